"""M = numerator / denominator with both over Z[x][k] (section 2 of the paper)."""

from collections.abc import Sequence
from functools import cached_property, partial, reduce
from itertools import accumulate
from math import prod

from flint import fmpz, fmpz_mpoly, fmpz_mpoly_ctx

from holosym import limits
from holosym.algebra.polymatrix import PolyMatrix
from holosym.algebra.relations import Relations
from holosym.compiler.fractions import CURE, Fraction, common_factor, height, terms_of_power, times


class Cleared:
    """A matrix of rational functions over one denominator."""

    def __init__(self, numerator: PolyMatrix, denominator: fmpz_mpoly) -> None:
        self.numerator, self.denominator = numerator, denominator

    @classmethod
    def of(cls, size: int, entries: Sequence[Fraction], poles: Sequence[fmpz_mpoly]) -> "Cleared":
        """Clear denominators. The `poles` divide the result's too, even if they would cancel."""
        denominator = reduce(_lcm, [*(q for _, q in entries), *poles])
        if denominator.leading_coefficient() < 0:
            denominator = -denominator
        numerators = [times(p, denominator / q) for p, q in entries]
        return cls(PolyMatrix(size, numerators), denominator)

    @cached_property
    def homogeneous(self) -> tuple[PolyMatrix, int | None]:
        """A matrix whose product holds the denominators' product too, and that diagonal place.

        If the denominator stands on the diagonal, alone in its row or column, the numerator serves
        as it is (section 5.2). Otherwise it gains a row and a column. The denominator 1 has none.
        """
        N, q, r = self.numerator, self.denominator, self.numerator.size
        if q.is_one():
            return N, None
        for i in range(r):
            lines = N.entries[i * r : (i + 1) * r], N.entries[i::r]
            if N.entries[i * r + i] == q and any(sum(map(bool, line)) == 1 for line in lines):
                return N, i
        zero = q * 0
        rows = [[*N.entries[i * r : (i + 1) * r], zero] for i in range(r)] + [[zero] * r + [q]]
        return PolyMatrix(r + 1, [entry for row in rows for entry in row]), r

    def substitute(
        self, values: Sequence[Fraction], ring: fmpz_mpoly_ctx, relation: Relations | None = None
    ) -> "Cleared":
        """Put a fraction a/b for each parameter, and multiply through by the powers of b."""
        polynomials = [*self.numerator.entries, self.denominator]
        columns = list(zip(*(p.degrees() for p in polynomials), strict=True))[1:]
        powers = [
            _homogeneous_powers(a, b, max(int(max(column)), 0), relation)
            for (a, b), column in zip(values, columns, strict=True)
        ]
        k, zero = ring.gen(0), ring.constant(0)
        multiply = partial(times, relation=relation)

        def image(polynomial: fmpz_mpoly) -> fmpz_mpoly:
            terms = (
                reduce(multiply, (row[e] for row, e in zip(powers, j, strict=True)), c * k**i)
                for (i, *j), c in polynomial.terms()
            )
            return sum(terms, zero)

        images = list(map(image, polynomials))
        content = reduce(fmpz.gcd, (p.content() for p in images)) or 1
        *entries, denominator = (p / content for p in images)
        return Cleared(PolyMatrix(self.numerator.size, entries), denominator)


def _homogeneous_powers(
    a: fmpz_mpoly, b: fmpz_mpoly, degree: int, relation: Relations | None
) -> list[fmpz_mpoly]:
    """b^degree, a b^(degree - 1), ..., a^degree."""
    if degree == 1:
        return [b, a]
    terms = max(terms_of_power(a, degree), terms_of_power(b, degree))
    if relation and relation.is_number(a) and relation.is_number(b):
        terms = min(terms, prod(relation.degrees))
    each = degree * max(height(a), height(b)) / 8 + 16
    limits.check_cost(2 * (degree + 1) * terms * each, 0, CURE)
    multiply = partial(times, relation=relation)
    up, down = (list(accumulate([p] * degree, multiply, initial=p**0)) for p in (a, b))
    return list(map(multiply, up, reversed(down)))


def _lcm(a: fmpz_mpoly, b: fmpz_mpoly) -> fmpz_mpoly:
    return times(a, b / common_factor(a, b))
