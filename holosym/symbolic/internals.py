"""What holosym needs of SymPy and has no public name. `pyproject.toml` pins the versions tested.

The hooks that SymPy documents for subclasses count as public: `_sympystr` and its kin, a printer's
`_print`, `_eval_evalf` and `_hashable_content`.
"""

from typing import Any

from sympy import Float, Integer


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


def new_integer(value: int) -> Integer:
    """`Integer(value)`, without the hash of a long value that SymPy's cache would take."""
    if -2 < value < 2:
        return Integer(value)
    number = object.__new__(Integer)
    number._assumptions, number._mhash, number._args = Integer.default_assumptions, None, ()
    number.p = value
    return number


def share_assumptions(subclass: Any, base: Any) -> None:
    """Let an object move between the two classes.

    An object starts with its class's table of assumptions, and copies it before it learns a fact,
    but only if it recognises the table. Otherwise it would teach that fact to the whole class.
    """
    if hasattr(base, "default_assumptions"):
        subclass.default_assumptions = base.default_assumptions
