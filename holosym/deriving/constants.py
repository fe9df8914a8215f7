"""Small questions about the numbers in a derivation."""

from collections.abc import Iterable

from flint import fmpq, fmpz
from sympy import Expr, Rational, prime

from holosym.errors import PrecisionError, SingularityError
from holosym.symbolic.atoms import Measured, dyadic_rational
from holosym.symbolic.instantiate import instantiate
from holosym.symbolic.spelling import brief
from holosym.symbolic.term import Term

FEW_BITS = 20


def as_rational(number: fmpq) -> Rational:
    return Rational.from_coprime_ints(int(number.p), int(number.q))


def content(numbers: Iterable[fmpq]) -> fmpq:
    """The greatest rational of which all the numbers are whole multiples."""
    top, bottom = fmpz(0), fmpz(1)
    for number in numbers:
        top, bottom = top.gcd(number.p), bottom.lcm(number.q)
    return fmpq(top, bottom)


def confirm_nonzero(expr: Expr) -> None:
    """A function that has proved digits at one point is not zero."""
    point = {atom: dyadic_rational(*atom.midpoint) for atom in expr.atoms(Measured)}
    for i, symbol in enumerate(sorted(expr.free_symbols, key=str)):
        point[symbol] = Rational(prime(20 + i), prime(40 + 3 * i))
    try:
        is_nonzero = not Term.evaluator(instantiate(expr, point), FEW_BITS).is_zero
    except (PrecisionError, SingularityError):
        is_nonzero = False
    if not is_nonzero:
        raise PrecisionError(f"{brief(expr)} cannot be told from zero: simplify the constants")
