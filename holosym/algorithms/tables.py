"""A bounded cache for the tables that depend on M but not on the point."""

import os
import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable
from functools import wraps
from operator import itemgetter
from typing import Any, Concatenate, Generic, NamedTuple, ParamSpec, TypeVar

from flint import fmpz_mat

from holosym.algebra.expansion import Expansion, Monomial
from holosym.algebra.polymatrix import PolyMatrix

CAPACITY = 300_000  # coefficients of all the tables together; some tens of megabytes
SMALLEST_CHARGE = 200  # so that small tables are bounded in number too

P = ParamSpec("P")
T = TypeVar("T")


class Sized(NamedTuple, Generic[T]):
    """A table that cannot be looked into, with the number of its coefficients."""

    table: T
    coefficients: int


_tables: OrderedDict[Hashable, tuple[Any, int]] = OrderedDict()
_lock = threading.Lock()

if hasattr(os, "register_at_fork"):  # a worker must not inherit the lock from another thread
    os.register_at_fork(
        before=_lock.acquire, after_in_parent=_lock.release, after_in_child=_lock.release
    )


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
        with _lock:
            _tables[key] = table, max(_coefficients(table), SMALLEST_CHARGE)
            excess = sum(map(itemgetter(1), _tables.values())) - CAPACITY
            while excess > 0:
                _, (_, charge) = _tables.popitem(last=False)
                excess -= charge
        return table

    return lookup


def _coefficients(table: Any) -> int:
    """The number of integers in a table."""
    if isinstance(table, Sized):
        return table.coefficients
    if isinstance(table, fmpz_mat):
        return table.nrows() * table.ncols()
    if isinstance(table, Expansion):
        return len(table.weights) * len(table.monomials) * table.length
    return sum(map(_coefficients, table)) if isinstance(table, list | tuple) else 0


def clear() -> None:
    with _lock:
        _tables.clear()


@kept
def expanded_product(M: PolyMatrix, length: int, first: int) -> tuple[fmpz_mat, list[Monomial]]:
    """The coefficients and the monomials of M(x, first + length - 1) ... M(x, first)."""
    U = M.product(range(first, first + length)).expansion
    return U.at(0), U.monomials
