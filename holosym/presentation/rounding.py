"""A proved ball as a SymPy, gmpy2, mpmath or python-flint number."""

import math
from typing import Any

from flint import acb, arb
from mpmath.libmp import MPZ, from_man_exp
from sympy import Expr, Float, S

from holosym.algebra.protocols import Ball
from holosym.backends.floats import FLOAT_BACKENDS
from holosym.backends.precision import working_precision
from holosym.kernel.doubles import Readings
from holosym.reading.scalars import DOUBLE
from holosym.symbolic.internals import new_complex, new_float

LOG10_2 = math.log10(2)
LARGEST_EXPONENT = 2**30  # past which a float logarithm no longer finds the leading digit
SHORT_PLACES = 400  # decimals up to which integers find the last digit sooner than balls


def present(ball: Ball, bits: int, backend: str | None, digits: int | None) -> Any:
    if backend == "flint":
        return ball
    if backend is not None:
        arithmetic = FLOAT_BACKENDS[backend](bits, isinstance(ball, acb))
        with arithmetic.active():
            return arithmetic.admit(ball)
    if isinstance(ball, acb):
        return new_complex(_float(ball.real, bits, digits), _float(ball.imag, bits, digits))
    return _float(ball, bits, digits)


def _float(part: arb, bits: int, digits: int | None) -> Expr:
    """The midpoint, to no more bits than are proved.

    A part of a complex number may be much smaller than the whole, and so known to fewer digits. It
    is left out if it cannot be told from zero. Either change is within a few radii.
    """
    accuracy = part.rel_accuracy_bits()
    if accuracy < 2 and part.contains(0) or part.is_zero():
        return S.Zero
    mantissa, exponent = part.mid().man_exp()
    proved = max(1, min(bits, accuracy - 1))
    return rounded(int(mantissa), int(exponent), proved, digits if proved == bits else None)


def rounded(mantissa: int, exponent: int, bits: int, digits: int | None) -> Float:
    """A number other than zero, to some bits that will be printed as so many digits."""
    parts = from_man_exp(mantissa, exponent, bits, "n")
    if digits and (side := _printed_side(abs(mantissa), exponent, parts, digits)):
        parts = from_man_exp(mantissa, exponent, bits, side)
    return new_float(parts, bits)


def floats(readings: Readings, bits: int, digits: int | None) -> list[Expr]:
    """Real readings as `Float`s. What stands for one that is not proved has no meaning."""
    exponents = map(int, readings.exponent)
    if digits or bits != DOUBLE:
        return [
            rounded(int(high * 2.0**106) + int(low * 2.0**106), exponent - 106, bits, digits)
            if abs(high) >= 0.5
            else S.Zero
            for high, low, exponent in zip(readings.high, readings.low, exponents, strict=True)
        ]
    results = []
    for high, exponent in zip(readings.high, exponents, strict=True):
        # The high part is the nearest double already, and in lowest terms its numerator is odd.
        mantissa = abs(high).as_integer_ratio()[0]
        length = mantissa.bit_length()
        parts = 1 if high < 0 else 0, MPZ(mantissa), exponent - length, length
        results.append(new_float(parts, DOUBLE) if length else S.Zero)
    return results


def _printed_side(mantissa: int, exponent: int, nearest: Any, digits: int) -> str | None:
    """The way to round, if the nearest float would print with another last digit than the value.

    A `Float` has only about three bits more than it prints, so rounding twice often goes wrong: to
    three digits, 1334961 becomes 1335040 and prints as 1.34e6. The float on the other side is
    within one bit of the value, and so well within 10^-digits.
    """
    if abs(exponent) > LARGEST_EXPONENT:
        return None
    places = digits - 1 - math.floor(math.log10(mantissa) + exponent * LOG10_2)
    pairs = (mantissa, exponent), (int(nearest[1]), nearest[2])
    if 0 <= places <= SHORT_PLACES and nearest[2] < 0 and exponent < 0:
        power = 10**places
        true, printed = [((m * power >> -e - 1) + 1) >> 1 for m, e in pairs]
    else:
        with working_precision(math.ceil(digits / LOG10_2) + 64):
            scale = arb(10) ** places
            true, printed = ((arb(pair) * scale + 0.5).mid().floor() for pair in pairs)
    return "d" if printed > true else "u" if printed < true else None
