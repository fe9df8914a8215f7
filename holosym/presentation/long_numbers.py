"""Results that print past Python's limit of 4300 digits, and that a notebook shows abridged.

The limit is left as it is. A long result comes as a twin of its usual SymPy type. SymPy prints it
like any other value where Python can, and GMP writes the digits where Python cannot.
"""

import math
import sys
from collections.abc import Callable
from itertools import repeat
from typing import Any

import gmpy2
from sympy import (
    EXRAW,
    Basic,
    Expr,
    Float,
    ImmutableMatrix,
    Integer,
    Matrix,
    Rational,
    Symbol,
    latex,
)
from sympy.polys.matrices import DomainMatrix
from sympy.printing.defaults import Printable
from sympy.printing.repr import ReprPrinter

from holosym.presentation.twins import plain, with_methods
from holosym.storage import reduction, register
from holosym.symbolic.internals import float_bits
from holosym.symbolic.spelling import abridged, spell, with_stand_ins

LONG_BITS = 10_000  # about 3000 digits
SLOW_DIGITS = 100_000  # past which Python, if its limit allows them, takes too long
SHOWN_RESULTS = 25  # at each end of an abridged list


def printable(value: Any) -> Any:
    """The same value, in a type that can be printed if it holds long numbers."""
    if isinstance(value, Matrix) and len(value):
        return _matrix([list(map(printable, row)) for row in value.tolist()])
    if not isinstance(value, Expr) or sum(map(_bits, _numbers(value))) <= LONG_BITS:
        return value
    _teach_ipython()
    return with_methods(value, _Long)


def all_printable(values: list[Any], bits: int | None) -> list[Any]:
    """The same for results of some precision, or exact ones. Short numbers pass at once."""
    if bits is not None and 2 * bits <= LONG_BITS:
        return values
    return [
        value if type(value) is Integer and value.p.bit_length() < LONG_BITS else printable(value)
        for value in values
    ]


def column(values: list[Expr]) -> Matrix:
    """A column of results that have been through `printable`."""
    return _matrix([[value] for value in values])


def _matrix(rows: list[list[Expr]]) -> Matrix:
    """A matrix that keeps the types of long entries, which SymPy would make plain."""
    if not any(isinstance(entry, _Long) for row in rows for entry in row):
        return Matrix(rows)
    entries = DomainMatrix(rows, (len(rows), len(rows[0])), EXRAW)
    return abridging(entries.to_Matrix())


def abridging(matrix: Matrix) -> Matrix:
    """The same matrix, which a notebook shows abridged."""
    return with_methods(matrix, _Abridged)


def abridging_list(results: list[Any]) -> list[Any]:
    """The same list, which a notebook shows abridged if it holds a long result."""
    is_long = any(map(issubclass, map(type, results), repeat(_Abridged)))
    return _AbridgedList(results) if is_long else results


def _teach_ipython() -> None:
    """Inside a list, a dict or an array, IPython finds a printer by a result's plain type."""
    shell = "IPython" in sys.modules and sys.modules["IPython"].get_ipython()
    if shell:
        printers = shell.display_formatter.formatters["text/plain"].type_printers
        printers.setdefault(Printable, _print_inside)
        if "numpy" in sys.modules:
            printers.setdefault(sys.modules["numpy"].ndarray, _print_inside)


def _notebook_text(value: Any) -> str:
    """Its `repr`, unless it is a long result or an array of objects that holds one."""
    if isinstance(value, _Abridged):
        return abridged(value._as_basic())
    if getattr(value, "dtype", None) == "O" and any(isinstance(v, _Abridged) for v in value.flat):
        with sys.modules["numpy"].printoptions(formatter={"object": _notebook_text}):
            return repr(value)
    return repr(value)


def _print_inside(value: Any, printer: Any, is_cycle: bool) -> None:
    first, *others = _notebook_text(value).splitlines() or [""]
    with printer.group():
        printer.text(first)
        for line in others:
            printer.break_()
            printer.text(line)


def _numbers(value: Expr) -> Any:
    return [value] if value.is_Rational or value.is_Float else value.atoms(Rational, Float)


def _bits(number: Expr) -> int:
    return float_bits(number) if number.is_Float else number.p.bit_length() + number.q.bit_length()


def _is_past_python(value: Expr) -> bool:
    digits = min(sys.get_int_max_str_digits() or SLOW_DIGITS, SLOW_DIGITS)
    integers = (part for r in _numbers(value) if r.is_Rational for part in (r.p, r.q))
    longest = max(map(abs, integers), default=0)
    return longest.bit_length() > digits * math.log2(10) - 1 and longest >= 10**digits


class _Abridged:
    __slots__ = ()

    def _as_basic(self: Any) -> Basic:
        return ImmutableMatrix(self) if isinstance(self, Matrix) else plain(self)

    def _repr_latex_(self) -> str:
        return rf"$\displaystyle {abridged(self._as_basic(), latex)}$"

    def _ipython_display_(self) -> None:
        """This comes before the printers of `init_printing`, which would typeset every digit."""
        from IPython.display import display

        forms = {"text/plain": abridged(self._as_basic()), "text/latex": self._repr_latex_()}
        display(forms, raw=True)

    def __reduce_ex__(self, protocol: Any) -> tuple[Any, ...]:
        return reduction("long result", plain(self))


class _AbridgedList(list[Any]):
    """A list of results. Its slices are abridged too, and it pickles as a plain one."""

    __slots__ = ()

    def __getitem__(self, place: Any) -> Any:
        found = super().__getitem__(place)
        return abridging_list(found) if isinstance(place, slice) else found

    def __reduce_ex__(self, protocol: Any) -> tuple[Any, ...]:
        return list, (list(self),)

    def _repr_pretty_(self, printer: Any, is_cycle: bool) -> None:
        printer.text(self._text())

    def _ipython_display_(self) -> None:
        from IPython.display import display

        display({"text/plain": self._text()}, raw=True)

    def _text(self) -> str:
        if (hidden := len(self) - 2 * SHOWN_RESULTS) > 1:
            head, tail = map(_short, self[:SHOWN_RESULTS]), map(_short, self[-SHOWN_RESULTS:])
            lines = [*head, f"...({hidden:,} more results)...", *tail]
        else:
            lines = list(map(_short, self))
        return "[" + ",\n ".join(lines) + "]"


def _short(value: Any) -> str:
    if isinstance(value, _Abridged):
        return abridged(value._as_basic())
    return abridged(value) if isinstance(value, Basic) else repr(value)


def _hook(name: str, write: Callable[[Expr, Any], Any]) -> property:
    """A printer's hook that exists only while Python cannot write the value's integers."""

    def method(self: Any) -> Any:
        if not _is_past_python(self):
            return getattr(super(_Long, self), name)
        return lambda printer, **options: write(plain(self), printer, **options)

    return property(method)


def _as_text(value: Expr, printer: Any, **options: Any) -> str:
    return spell(value, lambda short: printer._print(short, **options))


def _as_picture(value: Expr, printer: Any, **options: Any) -> Any:
    """The layout depends on the width of each number, so the stand-ins bear their digits."""
    return printer._print(with_stand_ins(value, lambda n: Symbol(gmpy2.digits(n))), **options)


class _LongRepr(ReprPrinter):
    def _print_Integer(self, number: Rational) -> str:
        return f"Integer({gmpy2.digits(number.p)})"

    def _print_int(self, number: int) -> str:
        return gmpy2.digits(number)


class _Long(_Abridged):
    __slots__ = ()

    _sympystr = _hook("_sympystr", _as_text)
    _latex = _hook("_latex", _as_text)
    _pretty = _hook("_pretty", _as_picture)
    _sympyrepr = _hook("_sympyrepr", lambda value, printer: _LongRepr().doprint(value))


register("long result", printable)
