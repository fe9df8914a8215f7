"""A bounded cache for the tables that depend on M but not on the point."""

import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable
from functools import wraps
from typing import Any, Concatenate, ParamSpec, TypeVar

from holosym.algebra.expansion import Expansion
from holosym.algebra.polymatrix import PolyMatrix

CAPACITY = 300_000  # coefficients of all the tables together; some tens of megabytes
SMALLEST_CHARGE = 1_000  # so that small tables are bounded in number too

P = ParamSpec("P")
T = TypeVar("T")

_tables: OrderedDict[Hashable, tuple[Any, int]] = OrderedDict()
_lock = threading.Lock()


def kept(
    build: Callable[Concatenate[PolyMatrix, int, P], T],
) -> Callable[Concatenate[PolyMatrix, int, P], T]:
    """Keep what `build(M, m, ...)` derives from m steps of M. The least recently used goes first.

    Nothing is kept for a matrix without parameters, whose table would be part of the answer.
    """

    @wraps(build)
    def lookup(M: PolyMatrix, m: int, /, *args: P.args, **kwargs: P.kwargs) -> T:
        if not M.parameters:
            return build(M, m, *args, **kwargs)
        key = (build, M, m, args)
        with _lock:
            if key in _tables:
                _tables.move_to_end(key)
                return _tables[key][0]
        table = build(M, m, *args, **kwargs)
        charge = sum(map(bool, M.entries))
        for degree in M.degrees:
            charge *= m * degree + 1
        with _lock:
            _tables[key] = table, max(charge, SMALLEST_CHARGE)
            while sum(charge for _, charge in _tables.values()) > CAPACITY:
                _tables.popitem(last=False)
        return table

    return lookup


def clear() -> None:
    with _lock:
        _tables.clear()


@kept
def expanded_product(M: PolyMatrix, length: int, first: int) -> Expansion:
    """M(x, first + length - 1) ... M(x, first), in Z[x]."""
    return M.product(range(first, first + length)).expansion
