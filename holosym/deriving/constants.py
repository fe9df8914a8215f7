"""Small questions about the numbers in a derivation."""

from collections.abc import Iterable

from flint import fmpq, fmpz
from sympy import Expr, Rational, S, prime
from sympy.core.evalf import PrecisionExhausted

from holosym.errors import PrecisionError
from holosym.symbolic.atoms import Measured, dyadic_rational
from holosym.symbolic.spelling import brief


def as_rational(number: fmpq) -> Rational:
    return Rational.from_coprime_ints(int(number.p), int(number.q))


def content(numbers: Iterable[fmpq]) -> fmpq:
    """The greatest rational of which all the numbers are whole multiples."""
    top, bottom = fmpz(0), fmpz(1)
    for number in numbers:
        top, bottom = top.gcd(number.p), bottom.lcm(number.q)
    return fmpq(top, bottom)


def confirm_nonzero(expr: Expr) -> None:
    """A function that has significant digits at one point is not zero."""
    point = {atom: dyadic_rational(*atom.midpoint) for atom in expr.atoms(Measured)}
    for i, symbol in enumerate(sorted(expr.free_symbols, key=str)):
        point[symbol] = Rational(prime(20 + i), prime(40 + 3 * i))
    try:
        value = expr.xreplace(point).evalf(30, strict=True, maxn=1000)
    except PrecisionExhausted:
        value = S.Zero
    if value.is_zero is not False or not value.is_finite:
        raise PrecisionError(f"{brief(expr)} cannot be told from zero: simplify the constants")
