"""The limits that turn an impossible request into a `LimitError` before it costs anything.

GMP and FLINT abort the process when memory runs out, so sizes are estimated first.
"""

import math
import os
from dataclasses import dataclass
from numbers import Real

from holosym.errors import ArgumentError, LimitError

TEXT_LENGTH = 100_000  # characters
NESTING = 50  # brackets and operators, one inside another
ORDER = 200  # rows of the companion matrix
DEGREE = 2_000  # of a coefficient, in the index or in one parameter
TERMS = 200_000  # monomials of one coefficient, once expanded
CONSTANT_BITS = 10**7  # of a number that a formula such as 9^9^9 spells out
PRECISION = 10**9  # bits
SINGLE_STEPS = 20_000  # indices that have to be treated one at a time, in SymPy


def _default_memory() -> float:
    """Half of the machine's memory, or of the address space that this process may use."""
    try:
        import resource

        total = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")
        allowed = resource.getrlimit(resource.RLIMIT_AS)[0]
    except (ImportError, ValueError, OSError):
        return 4e9
    return (min(total, allowed) if allowed > 0 else total) / 2


@dataclass(frozen=True)
class Limits:
    """The limits that can be changed. As a context manager, it puts them back in force on exit."""

    memory: float
    seconds: float

    def __enter__(self) -> None:
        return None

    def __exit__(self, *error: object) -> None:
        set_limits(memory=self.memory, seconds=self.seconds)


_current = Limits(memory=_default_memory(), seconds=86_400.0)


def set_limits(*, memory: float | None = None, seconds: float | None = None) -> Limits:
    """Change the limits on estimated memory (in bytes) and work, and return the former ones.

    >>> with set_limits(memory=64e9, seconds=7 * 86400):
    ...     pass  # the former limits return at the end of the block
    """
    global _current
    for name, value in (("memory", memory), ("seconds", seconds)):
        if value is not None and not (isinstance(value, Real) and value > 0):
            raise ArgumentError(f"{name} must be a positive number, not {value!r}")
    former = _current
    _current = Limits(memory or former.memory, seconds or former.seconds)
    return former


def affordable(memory: float, seconds: float) -> bool:
    return memory <= _current.memory and seconds <= _current.seconds


def check_cost(memory: float, seconds: float, cure: str) -> None:
    """Refuse work whose estimated bytes or seconds are past the limits."""
    if not memory <= _current.memory:
        need, limit, name = f"{memory / 1e9:.3g} GB", f"{_current.memory / 1e9:.3g} GB", "memory"
    elif not seconds <= _current.seconds:
        need, limit, name = f"{seconds:.3g} seconds", f"{_current.seconds:.6g}", "seconds"
    else:
        return
    raise LimitError(
        f"this needs about {need}, and the limit is {limit}: {cure}, "
        f"or raise the limit with holosym.set_limits({name}=...)"
    )


def check_size(what: str, size: float, limit: int, cure: str) -> None:
    """Refuse a size that is past one of the fixed limits."""
    if size > limit:
        shown = f"{int(size):,}" if size < 1e15 else f"over 10^{int(math.log10(min(size, 1e300)))}"
        raise LimitError(f"{what} is {shown}, and the limit is {limit:,}: {cure}")


def clamp(count: int) -> float:
    """A count as a float for estimates, however large it is."""
    return float(min(count, 10**60))
