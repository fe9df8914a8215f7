"""A progress bar for long work, when someone is there to see it."""

import sys
import threading
import time
import warnings
from collections.abc import Iterable, Iterator
from typing import TypeVar

DELAY = 2.0  # seconds before a bar appears unasked
TICK = 0.5
SURELY_SHORT = 0.05  # estimated seconds, below which not even a hidden bar is set up

T = TypeVar("T")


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


def bar(items: Iterable[T], total: int, progress: bool | None, unit: str) -> Iterator[T]:
    if progress is False or (progress is None and not _someone_is_watching()):
        yield from items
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

        threading.Thread(target=tick, daemon=True).start()
        try:
            for item in items:
                yield item
                shown.update()
        finally:
            finished.set()


def _someone_is_watching() -> bool:
    """Whether this is a terminal, or the kernel of a notebook."""
    if type(sys.stderr).__module__.startswith("ipykernel"):
        return True
    return hasattr(sys.stderr, "isatty") and sys.stderr.isatty()
