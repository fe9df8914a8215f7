"""A ring in which given expressions can be computed with exactly.

Algebraic numbers become polynomials in one algebraic integer θ, so that a zero among them is seen.
Where that field is too large, roots of integers become products of independent radicals instead.
Anything else (a symbol, pi, a Bessel function) is a free variable. An identity in this ring holds
for the true values too; the converse may fail, and `is_faithful` says when it cannot.
"""

from collections.abc import Iterable
from math import prod

from flint import fmpq_poly, fmpz, fmpz_mpoly, fmpz_poly
from sympy import Expr, expand, expand_mul

from holosym import limits
from holosym.algebra.polymatrix import polynomial_ring
from holosym.algebra.relations import Relations
from holosym.compiler import fields
from holosym.compiler.fractions import Converter, Fraction, Structure, common_factor, times, to_expr
from holosym.symbolic.atoms import K, Measured


class FormalRing:
    """Z[K, θ or radicals, free variables], modulo the `relation` of the algebraic ones."""

    def __init__(self, expressions: Iterable[Expr]) -> None:
        structure = Structure(group=False)
        leaves = structure.generators(expressions)
        floats = [leaf for leaf in leaves if isinstance(leaf, Measured) and not leaf.is_ball]
        numbers = [leaf for leaf in leaves if leaf.is_number]
        algebraic = [x for x in numbers if fields.is_small_field([x])]
        roots = list(filter(fields.is_radical, numbers))
        field = None
        if algebraic and fields.is_small_field(algebraic) and not set(algebraic) < set(roots):
            field = fields.number_field(tuple(algebraic))
        algebraic = algebraic if field else roots
        free = [leaf for leaf in leaves if leaf not in floats and leaf not in algebraic]

        self.variables = free
        self.is_faithful = all(leaf.is_Symbol for leaf in free)
        self.relation: Relations | None = None
        self.has_theta = field is not None
        self._minimal: fmpq_poly | None = None
        images = self._with_theta(*field) if field else self._with_radicals(algebraic)
        ring, one = self.ring, self.ring.constant(1)
        known = dict(zip(algebraic, images, strict=True))
        known |= {leaf: self._dyadic(*leaf.midpoint) for leaf in floats}
        known |= {leaf: (x, one) for leaf, x in zip(free[::-1], ring.gens()[::-1], strict=False)}
        self.fraction = Converter(structure, ring, known, self.relation)

    def _with_theta(
        self, theta: Expr, minimal: fmpq_poly, numbers: list[fmpq_poly]
    ) -> list[Fraction]:
        """Build the ring with θ before the free variables, and give the numbers in it."""
        self._minimal, self.variables = minimal, [theta, *self.variables]
        self.ring = polynomial_ring(len(self.variables))
        self.relation = Relations([self._in_theta(self._minimal)[0]])
        return list(map(self._in_theta, numbers))

    def _with_radicals(self, numbers: list[Expr]) -> list[Fraction]:
        """The same with a variable for each radical, if there are any."""
        radicals, powers = fields.radicals(numbers)
        self.variables = [*(radical.value for radical in radicals), *self.variables]
        self.ring = polynomial_ring(len(self.variables))
        if not radicals:
            return []
        one, xs = self.ring.constant(1), self.ring.gens()[1 : len(radicals) + 1]
        self.relation = Relations([x**r.degree - r.base for x, r in zip(xs, radicals, strict=True)])
        return [(prod(map(pow, xs, row), start=one) % self.relation, one) for row in powers]

    def to_expr(self, numerator: fmpz_mpoly, denominator: fmpz_mpoly) -> Expr:
        """An expanded polynomial, or a reduced quotient of two."""
        if self.relation is not None:
            numerator, denominator = self._rationalise(numerator, denominator)
        if denominator.is_constant():
            return self._expanded(numerator, denominator.leading_coefficient())
        common = common_factor(numerator, denominator)
        common *= -1 if denominator.leading_coefficient() < 0 else 1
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
        if self._minimal is None or degree < 1 or any(denominator.degrees()[2:]):
            return numerator, denominator
        rest = (0,) * (len(self.variables) - 1)
        polynomial = fmpz_poly([denominator[(0, i, *rest)] for i in range(degree + 1)])
        content = polynomial.content()
        inverse, norm = fields.reciprocal(polynomial // content, self._minimal.numer())
        numerator = times(numerator, self._in_theta(fmpq_poly(inverse))[0], self.relation)
        return numerator, self.ring.constant(norm * content)

    def _in_theta(self, polynomial: fmpq_poly) -> Fraction:
        theta, coefficients = self.ring.gen(1), polynomial.numer().coeffs()
        numerator = sum((c * theta**i for i, c in enumerate(coefficients)), self.ring.constant(0))
        return numerator, self.ring.constant(polynomial.denom())

    def _dyadic(self, mantissa: int, exponent: int) -> Fraction:
        limits.check_size("a float's exponent", abs(exponent), limits.PRECISION, "rescale it")
        shifted = fmpz(mantissa) << max(exponent, 0), fmpz(1) << max(-exponent, 0)
        return self.ring.constant(shifted[0]), self.ring.constant(shifted[1])
