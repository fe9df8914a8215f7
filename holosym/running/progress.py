"""A progress bar for long work, when someone is there to see it."""

import sys
import warnings
from collections.abc import Iterable, Iterator
from typing import TypeVar

from holosym.planning.plan import Plan

DELAY = 2.0  # seconds before a bar appears unasked
SURELY_SHORT = 0.1  # estimated seconds, below which not even a hidden bar is set up

T = TypeVar("T")


def watched(blocks: Iterator[T], plan: Plan, progress: bool | None) -> Iterator[T]:
    if not progress and plan.seconds < SURELY_SHORT:
        return blocks
    return bar(blocks, plan.blocks, progress, "block")


def bar(items: Iterable[T], total: int, progress: bool | None, unit: str) -> Iterator[T]:
    if progress is False or (progress is None and not _someone_is_watching()):
        yield from items
        return
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # in a notebook without widgets, text will do
        from tqdm.auto import tqdm
    delay = 0 if progress else DELAY
    with tqdm(items, "holosym", total, unit=unit, delay=delay, leave=bool(progress)) as shown:
        yield from shown


def _someone_is_watching() -> bool:
    """Whether this is a terminal, or the kernel of a notebook."""
    if type(sys.stderr).__module__.startswith("ipykernel"):
        return True
    return hasattr(sys.stderr, "isatty") and sys.stderr.isatty()
