"""What holosym needs of SymPy and has no public name. `pyproject.toml` pins the versions tested.

The hooks that SymPy documents for subclasses count as public: `_sympystr` and its kin, a printer's
`_print`, `_eval_evalf` and `_hashable_content`.
"""

from collections.abc import Iterable
from typing import Any

from sympy import Add, Expr, Float, Integer, Mul, S


def float_bits(number: Float) -> int:
    """The precision that a `Float` carries."""
    return number._prec


def float_parts(number: Any) -> tuple[int, int, int, int]:
    """The sign, mantissa, exponent and mantissa's length of a `Float`, or of an mpmath real."""
    return number._mpf_


def new_float(parts: tuple[int, int, int, int], bits: int) -> Float:
    """The `Float` with these `float_parts`: an odd mantissa of mpmath's type, of `bits` at most.

    SymPy's constructor takes ten times as long, which is most of the time for a list.
    """
    number = object.__new__(Float)
    number._assumptions, number._mhash, number._args = Float.default_assumptions, None, ()
    number._mpf_, number._prec = parts, bits
    return number


def new_integers(values: Iterable[int]) -> list[Integer]:
    """`Integer` of each, without the hash of a long value that SymPy's cache would take."""
    numbers, new, assumptions = [], object.__new__, Integer.default_assumptions
    for value in values:
        if -2 < value < 2:  # these are singletons
            number = Integer(value)
        else:
            number = new(Integer)
            number._assumptions, number._mhash, number._args = assumptions, None, ()
            number.p = value
        numbers.append(number)
    return numbers


def new_complex(real: Expr, imaginary: Expr) -> Expr:
    """real + imaginary*I for two parts that are each a `Float` or 0, without SymPy's flattening."""
    if imaginary is S.Zero:
        return real
    term = Mul._from_args((imaginary, S.ImaginaryUnit), is_commutative=True)
    return term if real is S.Zero else Add._from_args((real, term), is_commutative=True)


def share_assumptions(subclass: Any, base: Any) -> None:
    """Let an object move between the two classes.

    An object starts with its class's table of assumptions, and copies it before it learns a fact,
    but only if it recognises the table. Otherwise it would teach that fact to the whole class.
    """
    if hasattr(base, "default_assumptions"):
        subclass.default_assumptions = base.default_assumptions
