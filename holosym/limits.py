"""The limits that turn an impossible request into a `LimitError` before it costs anything.

GMP and FLINT abort the process when memory runs out, so sizes are estimated first.
"""

import math
import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import asdict, dataclass, replace
from numbers import Real
from pathlib import Path

from holosym.errors import ArgumentError, LimitError
from holosym.storage import stored_record

TEXT_LENGTH = 100_000  # characters
NESTING = 50  # brackets and operators, one inside another
ORDER = 200  # rows of the companion matrix
DEGREE = 2_000  # of a coefficient, in the index or in one parameter
TERMS = 200_000  # monomials of one coefficient, once expanded
CONSTANT_BITS = 10**7  # of a number that a formula such as 9^9^9 spells out
PRECISION = 10**9  # bits
SINGLE_STEPS = 20_000  # indices that have to be treated one at a time, in SymPy
SECONDS_PER_SYMPY_TERM, BYTES_PER_SYMPY_TERM = 1e-4, 1000  # of an expanded polynomial


def _default_memory() -> float:
    """Half of what the machine, the container and the process's own limits all allow."""
    try:
        import resource

        total = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")
        own = [resource.getrlimit(kind)[0] for kind in (resource.RLIMIT_AS, resource.RLIMIT_DATA)]
    except (ImportError, ValueError, OSError):
        return 4e9
    return min(size for size in (total, container_memory(), *own) if size > 0) / 2


def container_memory(root: Path = Path("/")) -> float:
    """The least memory limit on this process's control groups, of version 1 or 2, in bytes.

    A group is bound by those above it too. A container may see its own group as the topmost.
    """
    try:
        lines = (root / "proc/self/cgroup").read_text(errors="replace").splitlines()
    except OSError:
        return math.inf
    least = math.inf
    for line in lines:
        controllers, _, path = line.partition(":")[2].partition(":")
        if controllers and "memory" not in controllers.split(","):
            continue
        name = "memory.limit_in_bytes" if controllers else "memory.max"
        group = Path(path.lstrip("/"))
        for folder in (group, *group.parents):
            with suppress(OSError, ValueError):  # no such file, or "max"
                file = root / "sys/fs/cgroup" / controllers / folder / name
                least = min(least, int(file.read_text()))
    return least


@stored_record("limits")
@dataclass(frozen=True)
class Limits:
    """The limits that can be changed. As a context manager, it puts them back in force on exit."""

    memory: float
    seconds: float

    def __enter__(self) -> None:
        return None

    def __exit__(self, *error: object) -> None:
        set_limits(memory=self.memory, seconds=self.seconds)


class _Task(threading.local):
    limits: Limits | None = None  # its caller's, while this thread is a worker


_default = _current = Limits(memory=_default_memory(), seconds=86_400.0)
_set_by = os.getpid()
_task = _Task()


def set_limits(*, memory: float | None = None, seconds: float | None = None) -> Limits:
    """Change the limits on estimated memory (in bytes) and work, and return the former ones.

    >>> with set_limits(memory=64e9, seconds=7 * 86400):
    ...     pass  # the former limits return at the end of the block
    """
    global _current, _set_by
    for name, value in (("memory", memory), ("seconds", seconds)):
        if value is not None and not (isinstance(value, Real) and value > 0):
            raise ArgumentError(f"{name} must be a positive number, not {value!r}")
    former = _current
    _current = Limits(memory or former.memory, seconds or former.seconds)
    _set_by = os.getpid()
    return former


def current() -> Limits:
    return _task.limits or _current


def changes() -> dict[str, float]:
    """The limits in force that are not the defaults. A worker's machine has its own defaults."""
    in_force = asdict(current())
    return {name: value for name, value in in_force.items() if value != getattr(_default, name)}


@contextmanager
def imposed(changed: dict[str, float]) -> Iterator[None]:
    """Put a caller's `changes` in force, in this thread alone."""
    own = _current if _set_by == os.getpid() else _default  # what a fork copied may be out of date
    former, _task.limits = _task.limits, replace(own, **changed)
    try:
        yield
    finally:
        _task.limits = former


def affordable(memory: float, seconds: float) -> bool:
    allowed = current()
    return memory <= allowed.memory and seconds <= allowed.seconds


def check_cost(memory: float, seconds: float, cure: str) -> None:
    """Refuse work whose estimated bytes or seconds are past the limits."""
    allowed = current()
    if not memory <= allowed.memory:
        need, limit, name = f"{memory / 1e9:.3g} GB", f"{allowed.memory / 1e9:.3g} GB", "memory"
    elif not seconds <= allowed.seconds:
        need, limit, name = f"{seconds:.3g} seconds", f"{allowed.seconds:.6g}", "seconds"
    else:
        return
    raise LimitError(
        f"this needs about {need}, and the limit is {limit}: {cure}, "
        f"or raise the limit with holosym.set_limits({name}=...)"
    )


def check_size(what: str, size: float, limit: int, cure: str) -> None:
    """Refuse a size that is past one of the fixed limits."""
    if size > limit:
        count = int(min(size, 10**300))
        shown = f"{count:,}" if count < 10**15 else f"over 10^{int(math.log10(count))}"
        raise LimitError(f"{what} is {shown}, and the limit is {limit:,}: {cure}")


class Budget:
    """The estimated seconds that an optional exact computation has left, for all its parts."""

    def __init__(self, seconds: float = math.inf) -> None:
        self._left = seconds

    def spend(self, seconds: float) -> None:
        if seconds > self._left:
            raise LimitError("the exact value would take longer than more digits")
        self._left -= seconds


def clamp(count: float) -> float:
    """A count as a float for estimates, however large it is."""
    return float(min(count, 10**60))
