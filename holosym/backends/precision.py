"""python-flint's precision is one global for the whole process; this module guards it.

A thread holds the lock for as long as it has the precision changed, and puts the precision back
before it lets go. Threads lose nothing by taking turns, since FLINT keeps the GIL anyway.
"""

import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from flint import ctx

ESTIMATE_PRECISION = 64  # bits, for a ball that only steers a choice


class _Turn(threading.local):
    outside: int | None = None  # the precision to restore, while this thread holds the lock


_lock = threading.Lock()
_turn = _Turn()


class working_precision:
    """Run a block, which may nest, with FLINT's precision at `bits`; None leaves it as it is."""

    __slots__ = ("_bits", "_former", "_is_outermost")

    def __init__(self, bits: int | None) -> None:
        self._bits = bits

    def __enter__(self) -> None:
        self._is_outermost = _turn.outside is None
        if self._is_outermost:
            _lock.acquire()
            _turn.outside = ctx.prec
        self._former = ctx.prec
        ctx.prec = self._bits or self._former

    def __exit__(self, *error: object) -> None:
        ctx.prec = self._former
        if self._is_outermost:
            _turn.outside = None
            _lock.release()


def holding() -> working_precision:
    """Hold the lock, with the precision as the user has it."""
    return working_precision(None)


@contextmanager
def standing_aside() -> Iterator[None]:
    """Let other threads compute while this one waits for them."""
    outside, inside = _turn.outside, ctx.prec
    if outside is None:
        yield
        return
    ctx.prec, _turn.outside = outside, None
    _lock.release()
    try:
        yield
    finally:
        _lock.acquire()
        ctx.prec, _turn.outside = inside, outside


def _start_afresh() -> None:
    """A forked child has one thread, so nobody else can hold the lock there."""
    global _lock
    _lock = threading.Lock()
    if _turn.outside is not None:
        _lock.acquire()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_start_afresh)
