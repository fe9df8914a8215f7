"""A proved ball as a SymPy, gmpy2, mpmath or python-flint number."""

from typing import Any

from flint import acb, arb
from mpmath.libmp import from_man_exp
from sympy import Expr, Float, I, S

from holosym.backends.ball import Ball
from holosym.backends.floats import FLOAT_BACKENDS


def present(ball: Ball, bits: int, backend: str | None) -> Any:
    if backend == "flint":
        return ball
    if backend is not None:
        arithmetic = FLOAT_BACKENDS[backend](bits, isinstance(ball, acb))
        with arithmetic.active():
            return arithmetic.admit(ball)
    if isinstance(ball, acb):
        return _float(ball.real, bits) + _float(ball.imag, bits) * I
    return _float(ball, bits)


def _float(part: arb, bits: int) -> Expr:
    """The midpoint, to no more bits than are proved.

    A part of a complex number may be much smaller than the whole, and so known to fewer digits. It
    is left out if it cannot be told from zero. Either change is within a few radii.
    """
    if part.contains(0):
        return S.Zero
    bits = max(1, min(bits, part.rel_accuracy_bits() - 1))
    mantissa, exponent = map(int, part.mid().man_exp())
    return Float._new(from_man_exp(mantissa, exponent, bits, "n"), bits)
