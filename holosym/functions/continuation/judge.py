"""Questions about constants, answered with a proof or not at all."""

from flint import acb, arb, fmpz
from sympy import Expr, I, Rational, S

from holosym.backends.ball import only_integer
from holosym.backends.precision import working_precision
from holosym.compiler.formal import FormalRing
from holosym.errors import PrecisionError
from holosym.symbolic.atoms import Measured, dyadic_rational
from holosym.symbolic.spelling import brief
from holosym.walking.balls import BallDomain

PRECISIONS = (128, 2048, 32_768)  # tried in turn on a number that may be zero


class Undecided(PrecisionError):
    """Neither balls nor algebra answer the question."""


class Judge:
    """Balls prove that two numbers differ, and algebra that they are equal."""

    def __init__(self, domain: BallDomain) -> None:
        self.domain = domain

    def ball(self, number: Expr) -> acb:
        if number.is_Rational and number.q.bit_count() == 1:  # which spares a long division
            return acb(arb((number.p, 1 - number.q.bit_length())))
        return acb(self.domain.value(number))

    def is_zero(self, number: Expr, question: str) -> bool:
        """A free symbol counts as generic. `question` goes into the error, after "whether"."""
        if number.is_Rational or number.free_symbols:
            return simplified(number) == 0
        is_reduced = False
        for bits in PRECISIONS:
            with working_precision(bits):
                ball = self.ball(number)
            if ball.is_zero() or not ball.contains(0):
                return bool(ball.is_zero())
            if ball.is_finite() and not is_reduced:  # algebra may cancel a pole
                is_reduced = True
                ring = FormalRing([number])
                is_zero = not ring.fraction(number)[0]
                if is_zero or ring.is_faithful:
                    return is_zero
        raise Undecided(
            f"cannot tell whether {question}, as {brief(number)} cannot be told from zero: "
            "simplify the numbers, or give exact ones in place of balls"
        )

    def is_negative(self, number: Expr) -> bool:
        """Whether a rough ball shows that the real part is."""
        with working_precision(PRECISIONS[0]):
            return not number.free_symbols and bool(self.ball(number).real < 0)

    def as_integer(self, number: Expr, question: str) -> int | None:
        """The integer that the number is, or None if it is none."""
        if number.free_symbols:
            number = simplified(number)
        if number.is_Rational or number.free_symbols:
            return int(number) if number.is_Integer else None
        for bits in PRECISIONS:
            with working_precision(bits):
                ball = self.ball(number)
            if ball.is_finite() and not ball.contains_integer():
                return None
            if (nearest := only_integer(ball)) is not None:
                return int(nearest) if self.is_zero(number - int(nearest), question) else None
        raise Undecided(f"cannot tell whether {question}: give exact numbers in place of balls")

    def real_sign(self, number: Expr, question: str) -> int:
        """The sign of the real part."""
        with working_precision(PRECISIONS[0]):
            ball = self.ball(number).real
        if ball.is_zero() or ball > 0 or ball < 0:
            return int(ball > 0) - int(ball < 0)
        real = number.as_real_imag()[0]
        if self.is_zero(real, question):
            return 0
        bits = PRECISIONS[0]
        while True:  # it is not zero, so some precision shows its sign
            with working_precision(bits):
                ball = self.ball(real).real
            if ball > 0 or ball < 0:
                return 1 if ball > 0 else -1
            bits *= 4


def simplified(expr: Expr) -> Expr:
    """A normal form, in which a zero that algebra can see is 0."""
    if expr.is_Rational:
        return expr
    ring = FormalRing([expr])
    return ring.to_expr(*ring.fraction(expr))


def has_ball(expr: Expr) -> bool:
    return any(number.is_ball for number in expr.atoms(Measured))


def gaussian(number: Expr) -> tuple[Rational, Rational] | None:
    """The two parts of a number that is written as a + b·i with rational a and b."""
    real, rest = number.as_coeff_Add(rational=True)
    imaginary, unit = rest.as_coeff_Mul(rational=True)
    if rest == 0:
        return real, S.Zero
    return (real, imaginary) if unit is I else None


def length(number: Expr) -> float:
    """The bits of a Gaussian rational; infinite for any other number."""
    if (parts := gaussian(number)) is None:
        return float("inf")
    return int(max(n.bit_length() for part in parts for n in (part.p, part.q)))


def rounded(z: acb, unit: int) -> acb:
    """The point nearest to the midpoint whose two parts are multiples of 2^unit. It is exact."""
    parts = []
    for part in (z.real, z.imag):
        mantissa, exponent = part.mid().man_exp()
        if (excess := int(unit - exponent)) > mantissa.bit_length():
            mantissa = fmpz(0)
        elif excess > 0:
            mantissa, exponent = (mantissa + (fmpz(1) << (excess - 1))) >> excess, unit
        parts.append((mantissa, exponent))
    with working_precision(max(mantissa.bit_length() for mantissa, _ in parts) + 2):
        return acb(*parts)


def as_number(z: acb) -> Expr:
    """The midpoint, as a SymPy number."""
    real, imaginary = (map(int, part.mid().man_exp()) for part in (z.real, z.imag))
    return dyadic_rational(*real) + I * dyadic_rational(*imaginary)
