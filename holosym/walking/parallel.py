"""Running tasks on other processes, or on any `concurrent.futures.Executor`."""

import os
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor, Future, as_completed
from contextlib import contextmanager, nullcontext
from typing import Any

from holosym import limits
from holosym.backends.precision import standing_aside
from holosym.planning.plan import Plan
from holosym.walking.pool import processes
from holosym.walking.progress import bar

WORTH_A_PROCESS = 0.05  # seconds of estimated work, below which starting processes costs more
FEW_PROCESSES = 8  # are started as asked; more only where there are cores for them


class Cluster(Executor):
    """A Dask client as an executor that can say how wide it is."""

    def __init__(self, client: Any) -> None:
        self.client, self._executor = client, client.get_executor(pure=False)

    def submit(self, function: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Future[Any]:
        return self._executor.submit(function, *args, **kwargs)


def is_worthwhile(plan: Plan, workers: int | Executor) -> bool:
    """An executor is running already, so it is used for anything that can be split."""
    if plan.method == "power" or plan.steps < 2:
        return False
    return isinstance(workers, Executor) or (workers > 1 and plan.seconds > WORTH_A_PROCESS)


def width(workers: Any) -> int:
    """How many tasks can run at once.

    A bare executor has no public way to say. These are the only private names of Dask and of
    `concurrent.futures` in use; without them, the work is cut for this machine's cores.
    """
    cores = os.cpu_count() or 1
    if isinstance(workers, int):
        return min(workers, max(cores, FEW_PROCESSES))
    client = workers.client if isinstance(workers, Cluster) else getattr(workers, "_client", None)
    if client is not None and hasattr(client, "nthreads"):
        return max(len(client.nthreads()), 1)
    return getattr(workers, "_max_workers", None) or cores


def split(steps: range, workers: Any) -> list[range]:
    """One piece for each worker: every piece repeats the method's set-up."""
    length = steps.stop - steps.start
    count = min(width(workers), length)
    cuts = [steps.start + length * i // count for i in range(count + 1)]
    return list(map(range, cuts, cuts[1:]))


def run(
    function: Callable[..., Any],
    tasks: Sequence[tuple[Any, ...]],
    workers: Any,
    progress: bool | None,
) -> list[Any]:
    """The results of function(*task), in order."""
    with under_way(function, tasks, workers) as futures:
        return results(futures, progress)


@contextmanager
def under_way(
    function: Callable[..., Any], tasks: Sequence[tuple[Any, ...]], workers: Any
) -> Iterator[list[Future[Any]]]:
    """Start the tasks. An error or an interrupt in the block gives them up."""
    is_number = isinstance(workers, int)
    pool = processes(min(width(workers), len(tasks))) if is_number else nullcontext(workers)
    with pool as executor:
        changes = limits.changes()
        with standing_aside():
            futures = [executor.submit(_within, changes, function, *task) for task in tasks]
        try:
            yield futures
        except BaseException:
            for future in futures:
                future.cancel()
            raise


def results(futures: list[Future[Any]], progress: bool | None) -> list[Any]:
    """Wait for them all. The first to fail raises its error at once."""
    with standing_aside():
        for future in bar(as_completed(futures), len(futures), progress, "task"):
            future.result()
    return [future.result() for future in futures]


def _within(changes: dict[str, float], function: Callable[..., Any], *task: Any) -> Any:
    """What a worker runs: the task, within its caller's limits."""
    with limits.imposed(changes):
        return function(*task)
