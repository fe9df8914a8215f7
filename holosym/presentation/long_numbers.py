"""Results that print past Python's limit of 4300 digits, and that a notebook shows abridged.

The limit is left as it is. A long result comes as a subclass of its usual SymPy type, equal to the
plain one, whose digits are written by GMP.
"""

from functools import cache
from typing import Any

from sympy import EXRAW, Expr, Float, ImmutableMatrix, Matrix, Rational, latex
from sympy.polys.matrices import DomainMatrix

from holosym.symbolic.spelling import abridged, spell

LONG_BITS = 10_000  # about 3000 digits


def printable(value: Any) -> Any:
    """The same value, in a type that can be printed if it holds long numbers."""
    if not isinstance(value, Expr):
        return value
    if sum(map(_bits, [value] if value.is_Number else value.atoms(Rational, Float))) <= LONG_BITS:
        return value
    kind = _long_type(value.__class__)
    if isinstance(value, Float):
        return kind._new(value._mpf_, value._prec)
    if value.is_Rational:
        return kind(value.p) if value.is_Integer else kind.from_coprime_ints(value.p, value.q)
    return kind._from_args(value.args) if value.is_Add or value.is_Mul else kind(*value.args)


def column(values: list[Expr]) -> Matrix:
    """A matrix that keeps the types of long entries, which SymPy would make plain."""
    if not any(isinstance(value, _Long) for value in values):
        return Matrix(values)
    rows = {i: {0: value} for i, value in enumerate(values) if value != 0}
    return _LongMatrix._fromrep(DomainMatrix(rows, (len(values), 1), EXRAW))


def _bits(number: Expr) -> int:
    return number._prec if number.is_Float else number.p.bit_length() + number.q.bit_length()


def _plain(value: Any) -> Expr:
    if isinstance(value, Matrix):
        return ImmutableMatrix(value.applyfunc(lambda v: _plain(v) if isinstance(v, _Long) else v))
    if isinstance(value, Float):
        return Float._new(value._mpf_, value._prec)
    return (
        Rational.from_coprime_ints(value.p, value.q)
        if value.is_Rational
        else value.func(*value.args)
    )


class _Abridged:
    __slots__ = ()

    def _repr_latex_(self) -> str:
        return rf"$\displaystyle {abridged(_plain(self), latex)}$"

    def _ipython_display_(self) -> None:
        """This comes before the printers of `init_printing`, which would typeset every digit."""
        from IPython.display import display

        display({"text/plain": abridged(_plain(self)), "text/latex": self._repr_latex_()}, raw=True)


class _LongMatrix(_Abridged, Matrix):
    pass


class _Long(_Abridged):
    __slots__ = ()

    def _sympystr(self, printer: Any) -> str:
        return spell(_plain(self))

    _sympyrepr = _sympystr

    def _latex(self, printer: Any) -> str:
        return spell(_plain(self), latex)

    def _pretty(self, printer: Any) -> Any:
        return printer.emptyPrinter(self)

    def __reduce_ex__(self, protocol: Any) -> tuple[Any, ...]:
        return printable, (_plain(self),)


@cache
def _long_type(base: type) -> Any:
    if issubclass(base, _Long):
        return base
    members = {
        "__slots__": (),
        "func": property(lambda self: base),
        "__eq__": lambda self, other: (
            _plain(self) == (_plain(other) if isinstance(other, _Long) else other)
        ),
        "__ne__": lambda self, other: not self.__eq__(other),
        "__hash__": lambda self: hash(_plain(self)),
    }
    return type(base.__name__, (_Long, base), members)
