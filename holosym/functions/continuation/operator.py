"""A linear differential operator at given values of its parameters, as integer polynomials."""

from collections.abc import Mapping, Sequence
from functools import reduce

from flint import acb, ctx, fmpz, fmpz_mpoly
from sympy import Expr, I, Pow, S, Symbol

from holosym import limits
from holosym.algebra.polymatrix import polynomial_ring
from holosym.compiler.fractions import Converter, Fraction, Structure, to_expr
from holosym.errors import SingularityError
from holosym.functions.continuation.judge import Judge, Undecided, gaussian, length
from holosym.symbolic.atoms import K, is_undefined
from holosym.symbolic.instantiate import instantiate

# The places of the ring's variables. After these come the operator's long numbers.
X, THETA, UNIT, SHIFT, STEP, CENTRE, EXPONENT = range(7)
RESERVED = 7

SHORT_BITS = 64  # a Gaussian rational of this length joins the coefficients at any precision
SHORT_SHARE = 64  # a longer one does if the precision is this many times its length

POLE = "a coefficient has a pole at these values: move off it"

Numbers = Mapping[int, Expr]  # what the variable at each place stands for


def is_short(number: Expr) -> bool:
    return length(number) <= max(SHORT_BITS, ctx.prec // SHORT_SHARE)


class Operator:
    """Σ_j coefficients[j](x) (d/dx)^j, for rational functions of K and values of their symbols.

    The polynomials lie in Z[x, θ, i, S, ...], with a variable for each number that is not short.
    i² is left as it is, so that they factor as the user wrote them.

    `walls` is a polynomial whose roots are the only points where the solution of interest may be
    singular. By default it is the leading coefficient. A common factor of the coefficients is
    dropped, unless the equation `is_forced`.
    """

    def __init__(
        self,
        coefficients: Sequence[Expr],
        values: Mapping[Symbol, Expr],
        judge: Judge,
        walls: Expr | None = None,
        is_forced: bool = False,
    ) -> None:
        self.judge, self.order = judge, len(coefficients) - 1
        self._structure = Structure(group=True)
        generators = self._structure.generators([*coefficients, walls or S.One])
        point = {generator: instantiate(generator, values) for generator in generators}
        if any(map(is_undefined, point.values())):
            raise SingularityError(POLE)
        long = list(dict.fromkeys(value for value in point.values() if not is_short(value)))
        self.ring = polynomial_ring(RESERVED - 1 + len(long))
        self.numbers: dict[int, Expr] = {UNIT: I, **dict(enumerate(long, RESERVED))}
        self._variables = {
            value: (self.ring.gen(place), self.ring.constant(1))
            for place, value in self.numbers.items()
        }
        known = {g: self._variables.get(value) or self.short(value) for g, value in point.items()}
        convert = Converter(self._structure, self.ring, known)
        for power in set().union(*(c.atoms(Pow) for c in coefficients)):
            if power.base.has(K) and power.exp < 0 and self._vanishes(convert(power.base)[0]):
                raise SingularityError(POLE)
        self.coefficients = self._cleared(list(map(convert, coefficients)))
        if not is_forced:
            common = reduce(fmpz_mpoly.gcd, self.coefficients)
            self.coefficients = [p / common for p in self.coefficients]
        self.walls = self.coefficients[-1] if walls is None else convert(walls)[0]

    def _vanishes(self, denominator: fmpz_mpoly) -> bool:
        """Whether it is zero for all x. One coefficient that is not settles the question."""
        doubt = None
        for coefficient in by_power(denominator, X):
            try:
                if not self.is_zero(coefficient, self.numbers, "a denominator vanishes"):
                    return False
            except Undecided as error:
                doubt = error
        if doubt:
            raise doubt
        return True

    def _cleared(self, fractions: list[Fraction]) -> list[fmpz_mpoly]:
        scale = reduce(lambda a, b: a * (b / a.gcd(b)), (q for _, q in fractions))
        polynomials = [p * (scale / q) for p, q in fractions]
        if not self.trimmed(polynomials[-1], self.numbers):
            raise SingularityError(
                "the highest derivative drops out of the equation at these values: "
                "put them in before you make the ODE"
            )
        degree = int(max(p.degrees()[X] for p in polynomials))
        limits.check_size(
            "the order plus the degree", self.order + degree, limits.ORDER, "use a simpler equation"
        )
        return polynomials

    @property
    def is_real(self) -> bool:
        """Whether the coefficients are evidently real."""
        long = [number for place, number in self.numbers.items() if place != UNIT]
        has_unit = any(reduced(p).degrees()[UNIT] > 0 for p in self.coefficients)
        return not has_unit and all(self.judge.ball(number).imag.is_zero() for number in long)

    def short(self, number: Expr) -> Fraction:
        """A Gaussian rational of any length."""
        parts = gaussian(number)
        assert parts is not None
        (a, b), (c, d) = ((fmpz(part.p), fmpz(part.q)) for part in parts)
        scale = b.lcm(d)
        return a * (scale // b) + c * (scale // d) * self.ring.gen(UNIT), self.ring.constant(scale)

    def fraction(self, number: Expr, place: int) -> Fraction:
        """A number in terms of the operator's own if possible, or as the variable at `place`."""
        if is_short(number):
            return self.short(number)
        leaves = self._structure.leaves(number)
        if leaves <= set(self._variables) and not leaves <= {I}:
            p, q = Converter(self._structure, self.ring, self._variables)(number)
            if q.is_constant():
                return p, q
        return self.ring.gen(place), self.ring.constant(1)

    def number(self, constant: fmpz_mpoly, numbers: Numbers) -> Expr:
        return to_expr(constant, [numbers.get(place, K) for place in range(self.ring.nvars())])

    def balls(self, polynomials: Sequence[fmpz_mpoly], numbers: Numbers) -> list[acb]:
        """The values of some constants, at the current precision."""
        values = []
        for polynomial in polynomials:
            total = acb(0)
            for exponents, coefficient in polynomial.terms():
                term = acb(coefficient)
                for place, exponent in enumerate(exponents):
                    if exponent:
                        term *= self.judge.ball(numbers[place]) ** exponent
                total += term
            values.append(total)
        return values

    def is_zero(self, constant: fmpz_mpoly, numbers: Numbers, question: str) -> bool:
        constant = reduced(constant)
        if not any(degree > 0 for degree in constant.degrees()[STEP:]):
            return not constant
        return self.judge.is_zero(self.number(constant, numbers), question)

    def trimmed(self, polynomial: fmpz_mpoly, numbers: Numbers, place: int = X) -> list[fmpz_mpoly]:
        """The coefficients of a polynomial in one variable, up to the last that is not zero."""
        coefficients = by_power(polynomial, place)
        while coefficients and self.is_zero(coefficients[-1], numbers, "a coefficient vanishes"):
            coefficients.pop()
        return coefficients


def by_power(polynomial: fmpz_mpoly, place: int, count: int = 0) -> list[fmpz_mpoly]:
    """The coefficients of 1, v, v², ... for the variable v at a place; at least `count` of them."""
    count = max(count, int(polynomial.degrees()[place]) + 1)
    parts: list[dict[tuple[int, ...], fmpz]] = [{} for _ in range(count)]
    for exponents, coefficient in polynomial.terms():
        parts[exponents[place]][(*exponents[:place], 0, *exponents[place + 1 :])] = coefficient
    return list(map(polynomial.context().from_dict, parts))


def horner(coefficients: Sequence[fmpz_mpoly], value: Fraction) -> fmpz_mpoly:
    """q^d Σ c_n (p/q)^n for a value p/q and d + 1 coefficients."""
    p, q = value
    total, scale = coefficients[-1], q**0
    for coefficient in reversed(coefficients[:-1]):
        scale = scale * q
        total = total * p + coefficient * scale
    return total


def reduced(polynomial: fmpz_mpoly) -> fmpz_mpoly:
    """With -1 for i²."""
    if polynomial.degrees()[UNIT] < 2:
        return polynomial
    return polynomial % (polynomial.context().gen(UNIT) ** 2 + 1)
