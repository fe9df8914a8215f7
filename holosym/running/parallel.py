"""Running tasks on other processes, or on any `concurrent.futures.Executor`."""

import os
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor, Future, ProcessPoolExecutor, as_completed
from contextlib import contextmanager
from typing import Any

from holosym.backends.precision import standing_aside
from holosym.planning.plan import Plan
from holosym.running.progress import bar

WORTH_A_PROCESS = 0.05  # seconds of estimated work, below which starting processes costs more


def is_worthwhile(plan: Plan, workers: int | Executor) -> bool:
    """An executor is running already, so it is used for anything that can be split."""
    if plan.method == "power" or plan.steps < 2:
        return False
    return isinstance(workers, Executor) or (workers > 1 and plan.seconds > WORTH_A_PROCESS)


def width(workers: Any) -> int:
    """How many tasks can run at once. Executors have no public way to say."""
    if isinstance(workers, int):
        return workers
    if client := getattr(workers, "_client", None):  # Dask
        return max(len(client.nthreads()), 1)
    return getattr(workers, "_max_workers", None) or os.cpu_count() or 1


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
    with _executor(workers, len(tasks)) as executor:
        with standing_aside():
            futures = [executor.submit(function, *task) for task in tasks]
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


@contextmanager
def _executor(workers: int | Executor, tasks: int) -> Iterator[Executor]:
    if isinstance(workers, Executor):
        yield workers
        return
    with ProcessPoolExecutor(min(workers, tasks)) as pool:
        try:
            yield pool
        except BaseException:  # after an interrupt, do not wait for the work to finish
            for process in list(pool._processes.values()):
                process.terminate()
            raise
