"""Independent routes to expected values, and the objects that many tests share."""

from fractions import Fraction

import gmpy2
import mpmath
import sympy
from flint import acb, arb, ctx, fmpq
from sympy import Eq, Function, Rational, symbols

import holosym as hs

n, k, j, x, y = symbols("n k j x y")
a, b, P = symbols("a b P", cls=Function)

LEGENDRE = hs.Recurrence(
    Eq((n + 1) * P(n + 1), (2 * n + 1) * x * P(n) - n * P(n - 1)), P(n), {P(0): 1, P(1): x}
)
RISING = hs.Recurrence(Eq(a(n + 1), (x + n) * a(n)), a(n), [1])
APERY = hs.Recurrence(
    Eq(n**3 * a(n), (34 * n**3 - 51 * n**2 + 27 * n - 5) * a(n - 1) - (n - 1) ** 3 * a(n - 2)),
    a(n),
    [1, 5],
)
FIBONACCI = hs.Recurrence(Eq(a(n), a(n - 1) + a(n - 2)), a(n), [0, 1])

BLOCK_METHODS = [
    "naive",
    "binary_splitting",
    "multipoint",
    "paterson_stockmeyer",
    "rectangular",
    "delta",
    "differences",
]


def run(step, initial, stop, start=0):
    """Term `stop` of a(i) = step(i, [a(i-1), a(i-2), ...]), by a plain loop."""
    values = list(initial)
    for i in range(start + len(values), stop + 1):
        values.append(step(i, values[: -len(initial) - 1 : -1]))
    return values[stop - start]


def apery(index):
    return sum((gmpy2.comb(index, i) * gmpy2.comb(index + i, i)) ** 2 for i in range(index + 1))


def to_ball(value):
    """Any number that holosym returns, as a ball. Exact ones are rounded to FLINT's precision."""
    if isinstance(value, arb | acb):
        return acb(value)
    if isinstance(value, int | Fraction | Rational):
        return acb(fmpq(int(value.numerator), int(value.denominator)))
    if isinstance(value, gmpy2.mpc | mpmath.mpc):
        return to_ball(value.real) + acb(0, 1) * to_ball(value.imag)
    if isinstance(value, gmpy2.mpfr):
        return acb(arb(tuple(map(int, value.as_mantissa_exp()))))
    if hasattr(value, "_mpf_"):
        sign, mantissa, exponent, _ = value._mpf_
        return acb(arb((int(-mantissa if sign else mantissa), int(exponent))))
    imaginary = value.coeff(sympy.I)
    real = value.args[0] if value.is_Add else 0
    return acb(to_ball(real).real, to_ball(imaginary).real)


def assert_digits(value, expected, dps):
    """`expected` is a number, or a function that computes a ball at FLINT's precision."""
    for factor in (2, 8, 32, 128):
        with ctx.workprec(factor * (2 * dps + 100)):
            truth = to_ball(expected() if callable(expected) else expected)
            if truth.is_zero():
                assert value == 0
                return
            if truth.rel_accuracy_bits() > 3.33 * dps + 20:
                error = abs(to_ball(value) / truth - 1)
                assert error < arb(10) ** -dps, f"{error.str(5)} at {dps} digits"
                return
    raise AssertionError("the oracle is not accurate enough")


def assert_rounds_to(value, decimal):
    """Within a unit of the last place of a rounded decimal."""
    digits = len(decimal.lower().split("e")[0].lstrip("-0.").replace(".", ""))
    assert_digits(value, Rational(decimal), digits - 1)
