"""A progress bar for long work, when someone is there to see it."""

import sys
import threading
import time
import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from typing import TypeAlias, TypeVar

DELAY = 2.0  # seconds before a bar appears unasked
TICK = 0.5
SURELY_SHORT = 0.05  # estimated seconds, below which not even a hidden bar is set up

T = TypeVar("T")
Meter: TypeAlias = Callable[[int], None] | None  # is told how many items are done


class _Call(threading.local):
    started = 0.0


_call = _Call()


def start_clock() -> None:
    """A call may be many products. The delay counts from its start."""
    _call.started = time.monotonic()


def watched(items: Iterator[T], total: int, seconds: float, progress: bool | None) -> Iterator[T]:
    """The items of a stage that is estimated to take `seconds`."""
    if not progress and seconds < SURELY_SHORT:
        return items
    return bar(items, total, progress, "block")


def metered(total: int, seconds: float, progress: bool | None) -> AbstractContextManager[Meter]:
    """For a stage that counts its own blocks: the function to tell, if there is a bar."""
    if not progress and seconds < SURELY_SHORT:
        return nullcontext()
    return _meter(total, progress, "block")


def bar(items: Iterable[T], total: int, progress: bool | None, unit: str) -> Iterator[T]:
    with _meter(total, progress, unit) as meter:
        for done, item in enumerate(items, 1):
            yield item
            if meter:
                meter(done)


@contextmanager
def _meter(total: int, progress: bool | None, unit: str) -> Iterator[Meter]:
    if progress is False or (progress is None and not _someone_is_watching()):
        yield None
        return
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # in a notebook without widgets, text will do
        from tqdm.auto import tqdm
    delay = 0 if progress else max(0, _call.started + DELAY - time.monotonic())
    with tqdm(
        None, "holosym", total, unit=unit, delay=delay, leave=bool(progress), miniters=0
    ) as shown:
        finished = threading.Event()

        def tick() -> None:  # one item may take long, and the clock should run meanwhile
            while not finished.wait(TICK):
                shown.update(0)

        def meter(done: int) -> None:
            shown.update(done - shown.n)

        threading.Thread(target=tick, daemon=True).start()
        try:
            yield meter
            meter(total)
        finally:
            finished.set()


def _someone_is_watching() -> bool:
    """Whether this is a terminal, or the kernel of a notebook."""
    if type(sys.stderr).__module__.startswith("ipykernel"):
        return True
    return hasattr(sys.stderr, "isatty") and sys.stderr.isatty()
