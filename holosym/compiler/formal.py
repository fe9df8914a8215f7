"""A ring in which given expressions can be computed with exactly.

Algebraic numbers become polynomials in one algebraic integer θ, so that a zero among them is seen.
Anything else (a symbol, pi, a Bessel function) is a free variable. An identity in this ring holds
for the true values too; the converse may fail, and `is_faithful` says when it cannot.
"""

from collections.abc import Iterable
from functools import lru_cache
from math import lcm

from flint import fmpq_poly, fmpz, fmpz_mpoly
from sympy import Dummy, Expr, Poly, Pow, expand, expand_mul, primitive_element

from holosym import limits
from holosym.algebra.polymatrix import polynomial_ring
from holosym.compiler.fractions import Converter, Fraction, Structure, to_expr
from holosym.symbolic.atoms import K, Measured

MOST_ALGEBRAIC = 4  # numbers in one field; past that, finding θ can take SymPy minutes


class FormalRing:
    """Z[K, θ, free variables], modulo the minimal polynomial of θ."""

    def __init__(self, expressions: Iterable[Expr]) -> None:
        structure = Structure(group=False)
        leaves = structure.generators(expressions)
        floats = [leaf for leaf in leaves if isinstance(leaf, Measured) and not leaf.is_ball]
        algebraic = [leaf for leaf in leaves if leaf.is_number and _is_algebraic(leaf)]
        algebraic = algebraic if len(algebraic) <= MOST_ALGEBRAIC else []
        free = [leaf for leaf in leaves if leaf not in floats and leaf not in algebraic]

        self.ring = ring = polynomial_ring(bool(algebraic) + len(free))
        self.variables = free
        self.is_faithful = all(leaf.is_Symbol for leaf in free)
        self.relation = None
        one = ring.constant(1)
        known = {leaf: self._dyadic(*leaf.midpoint) for leaf in floats}
        known |= {leaf: (x, one) for leaf, x in zip(free[::-1], ring.gens()[::-1], strict=False)}
        if algebraic:
            theta, self._minimal, representations = _number_field(tuple(algebraic))
            self.variables = [theta, *free]
            self.relation = self._in_theta(self._minimal)[0]
            known |= dict(zip(algebraic, map(self._in_theta, representations), strict=True))
        self.fraction = Converter(structure, ring, known, self.relation)

    def to_expr(self, numerator: fmpz_mpoly, denominator: fmpz_mpoly) -> Expr:
        """An expanded polynomial, or a reduced quotient of two."""
        if self.relation is not None:
            numerator, denominator = self._rationalise(numerator, denominator)
        if denominator.is_constant():
            return self._expanded(numerator, denominator.leading_coefficient())
        common = numerator.gcd(denominator) * (-1 if denominator.leading_coefficient() < 0 else 1)
        numerator, denominator = numerator / common, denominator / common
        if len(denominator) == 1 and not self.is_faithful:  # a + b/pi, and not (a pi + b)/pi
            return expand_mul(self._expanded(numerator) / self._expanded(denominator), deep=False)
        if denominator.is_constant():
            return self._expanded(numerator, denominator.leading_coefficient())
        return self._expanded(numerator) / self._expanded(denominator)

    def _expanded(self, polynomial: fmpz_mpoly, divisor: fmpz | int = 1) -> Expr:
        expr = to_expr(polynomial, [K, *self.variables], divisor)
        if self.relation is None or not self.variables[0].is_Add:
            return expr
        return expand(expr, power_exp=False, power_base=False, log=False)

    def _rationalise(self, numerator: fmpz_mpoly, denominator: fmpz_mpoly) -> Fraction:
        """Clear θ from a denominator that holds nothing else."""
        numerator, denominator = numerator % self.relation, denominator % self.relation
        degree = denominator.degrees()[1]
        if degree < 1 or any(denominator.degrees()[2:]):
            return numerator, denominator
        rest = (0,) * (len(self.variables) - 1)
        polynomial = fmpq_poly([denominator[(0, i, *rest)] for i in range(degree + 1)])
        inverse, scale = self._in_theta(polynomial.xgcd(self._minimal)[1])
        return numerator * inverse % self.relation, scale

    def _in_theta(self, polynomial: fmpq_poly) -> Fraction:
        theta, coefficients = self.ring.gen(1), polynomial.numer().coeffs()
        numerator = sum((c * theta**i for i, c in enumerate(coefficients)), self.ring.constant(0))
        return numerator, self.ring.constant(polynomial.denom())

    def _dyadic(self, mantissa: int, exponent: int) -> Fraction:
        limits.check_size("a float's exponent", abs(exponent), limits.PRECISION, "rescale it")
        shifted = fmpz(mantissa) << max(exponent, 0), fmpz(1) << max(-exponent, 0)
        return self.ring.constant(shifted[0]), self.ring.constant(shifted[1])


def _is_algebraic(number: Expr) -> bool:
    """Whether it is an algebraic number of a degree that SymPy handles quickly."""
    if any(power.exp.is_Rational and power.exp.q > 64 for power in number.atoms(Pow)):
        return False
    if number.is_Function and any(n.q > 64 for n in number.atoms() if n.is_Rational):
        return False
    return bool(number.is_algebraic)


@lru_cache(maxsize=64)
def _number_field(numbers: tuple[Expr, ...]) -> tuple[Expr, fmpq_poly, list[fmpq_poly]]:
    """An algebraic integer θ, its minimal polynomial, and each number as a polynomial in θ."""
    minimal, weights, representations = primitive_element(numbers, Dummy(), ex=True, polys=True)
    coefficients = Poly(minimal).monic().all_coeffs()[::-1]
    scale = lcm(*(c.q for c in coefficients))
    unscaled = fmpq_poly([0, 1], scale)  # SymPy's primitive element is θ / scale

    def in_theta(lowest_first: Iterable[Expr]) -> fmpq_poly:
        terms = [fmpq_poly([int(c.numerator)], int(c.denominator)) for c in lowest_first]
        return sum((c * unscaled**i for i, c in enumerate(terms)), fmpq_poly())

    theta = scale * sum(w * number for w, number in zip(weights, numbers, strict=True))
    monic = in_theta(coefficients) * scale ** (len(coefficients) - 1)
    return theta, monic, [in_theta(reversed(rep)) for rep in representations]
