"""The processes that `workers=` starts. None outlives the call, or the process that made it."""

import ctypes
import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Iterator
from concurrent.futures import Executor, ProcessPoolExecutor
from contextlib import contextmanager, suppress
from multiprocessing.process import BaseProcess
from typing import Any

PR_SET_PDEATHSIG = 1  # of Linux's prctl


@contextmanager
def processes(count: int) -> Iterator[Executor]:
    """An executor for a block. After an error or an interrupt, its work is not waited for."""
    context: Any = _Recording()
    with ProcessPoolExecutor(count, context, initializer=_end_with_the_caller) as pool:
        try:
            yield pool
        except BaseException:
            for process in context.made:
                if process.is_alive():
                    process.kill()
            raise


class _Recording:
    """The default context of `multiprocessing`, with a list of the processes that it has made."""

    def __init__(self) -> None:
        self._context = multiprocessing.get_context()
        self.made: list[BaseProcess] = []

    def __getattr__(self, name: str) -> Any:
        return getattr(self._context, name)

    def Process(self, *args: Any, **kwargs: Any) -> BaseProcess:
        self.made.append(self._context.Process(*args, **kwargs))
        return self.made[-1]


def _end_with_the_caller() -> None:
    """Linux ends a worker at once. Elsewhere a thread does, after the current long operation."""
    if sys.platform == "linux":
        with suppress(OSError, AttributeError):
            ctypes.CDLL(None).prctl(PR_SET_PDEATHSIG, ctypes.c_ulong(signal.SIGKILL))
    threading.Thread(target=_watch_the_caller, daemon=True).start()


def _watch_the_caller() -> None:
    if caller := multiprocessing.parent_process():
        caller.join()
        os._exit(1)
