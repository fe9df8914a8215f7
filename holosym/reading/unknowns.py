"""The unknown sequences of some equations: their index, their terms and their given values."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from sympy import (
    Expr,
    Indexed,
    Matrix,
    Symbol,
    default_sort_key,
)
from sympy.core.function import AppliedUndef

from holosym.errors import ArgumentError, InitialValueError, NotHolonomicError
from holosym.reading.scalars import Reader, whole_number
from holosym.symbolic.atoms import K, shown

APPLICATIONS = (AppliedUndef, Indexed)  # a(n) and a[n]


class Unknown(NamedTuple):
    """A sequence such as P(n, x): the function, where its index stands, and the other arguments."""

    head: Any
    slot: int
    others: tuple[Expr, ...]

    def position(self, expr: Any) -> Expr | None:
        """The index at which `expr` is a term of this sequence, if it is one."""
        if not isinstance(expr, APPLICATIONS):
            return None
        head, args = _parts(expr)
        if head != self.head:
            return None
        if len(args) == 1:
            return args[0]
        return args[self.slot] if args[: self.slot] + args[self.slot + 1 :] == self.others else None


def _parts(application: Expr) -> tuple[Any, tuple[Expr, ...]]:
    if isinstance(application, Indexed):
        return application.base, tuple(application.indices)
    return application.func, application.args


def find_index(expressions: list[Expr], terms: Sequence[Expr]) -> Symbol:
    """The symbol in the arguments of the unknowns; among several, the one that is shifted."""
    for term in terms:
        if not isinstance(term, APPLICATIONS):
            raise ArgumentError(f"the term must look like a(n), with a = Function('a'), not {term}")
    applications = {a for expr in expressions for a in expr.atoms(*APPLICATIONS)}
    arguments = [arg for a in terms or applications for arg in _parts(a)[1]]
    symbols = {symbol for arg in arguments for symbol in arg.free_symbols}
    if len(symbols) > 1:
        shifted = {arg for a in applications for arg in _parts(a)[1] if not arg.is_Symbol}
        symbols = {s for s in symbols if any(arg.has(s) for arg in shifted)} or symbols
    if not symbols:
        raise ArgumentError("no unknown sequence: write its terms as a(n), with a = Function('a')")
    if len(symbols) > 1:
        names = " and ".join(sorted(map(str, symbols)))
        raise NotHolonomicError(f"the unknown varies in {names}: a recurrence has one index")
    return symbols.pop()


def find_unknowns(zeros: list[Expr], terms: list[Expr], index: Symbol) -> list[Unknown]:
    """The sequences, beginning with those that are asked for."""
    found = [
        a
        for zero in zeros
        for a in sorted(zero.atoms(*APPLICATIONS), key=default_sort_key)
        if a.has(K)
    ]
    unknowns: dict[Unknown, Expr] = {}
    for application in [*terms, *sorted(found, key=lambda a: str(_parts(a)[0]))]:
        head, args = _parts(application)
        slot = next((i for i, arg in enumerate(args) if arg.has(K)), 0)
        unknowns.setdefault(Unknown(head, slot, args[:slot] + args[slot + 1 :]), application)
    if not zeros or not found:
        raise ArgumentError(f"no equation relates the terms of a sequence in {index}")
    if len(unknowns) != len(zeros):
        names = ", ".join(str(shown(a, index)) for a in unknowns.values())
        raise NotHolonomicError(
            f"{len(zeros)} equation(s) for the unknowns {names}: give one equation for each"
        )
    return list(unknowns)


def read_initial(
    unknowns: list[Unknown],
    stated: list[tuple[Expr, Expr]],
    initial: Any,
    start: int | None,
    reader: Reader,
    index: Symbol,
) -> tuple[dict[tuple[int, int], Expr], int]:
    """The given values by (sequence, index), and the start. `initial` wins over those `stated`."""
    start = None if start is None else whole_number(start, "start")
    if initial is None or isinstance(initial, Mapping):
        items = list((initial or {}).items())
    elif isinstance(initial, str) or not isinstance(initial, Iterable | Matrix):
        raise ArgumentError(f"initial must be a list or a dict of values, not {initial!r}")
    elif len(unknowns) > 1:  # one value for each sequence
        if len(values := list(initial)) > len(unknowns):
            raise InitialValueError(
                f"a list holds one value for each of the {len(unknowns)} sequences, and this has "
                f"{len(values)}: give further values in a dict, by their terms"
            )
        items = [(u.head(start or 0), v) for u, v in zip(unknowns, values, strict=False)]
    else:
        items = list(enumerate(initial, start or 0))
    given = _by_term(unknowns, stated, reader, index) | _by_term(unknowns, items, reader, index)
    if start is None:
        start = min((at for _, at in given), default=0)
    return given, start


def _by_term(
    unknowns: list[Unknown], items: list[tuple[Any, Any]], reader: Reader, index: Symbol
) -> dict[tuple[int, int], Expr]:
    given: dict[tuple[int, int], Expr] = {}
    for key, value in items:
        owners = [(j, at) for j, u in enumerate(unknowns) if (at := u.position(key)) is not None]
        if not owners and (isinstance(key, APPLICATIONS) or len(unknowns) > 1):
            raise InitialValueError(f"{key} is not a term of {unknowns[0].head}: check the name")
        j, at = owners[0] if owners else (0, key)
        at = whole_number(at, "the index of an initial value")
        name = f"{unknowns[j].head}({at})"
        exact = reader.value(value, name)
        if exact.has(index):
            raise InitialValueError(f"{name} = {value} holds the index {index}: give a value", at)
        if given.setdefault((j, at), exact) != exact:
            raise InitialValueError(f"{name} is given two different values: keep one", at)
    return given
