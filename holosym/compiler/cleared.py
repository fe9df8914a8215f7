"""M = numerator / denominator with both over Z[x][k] (section 2 of the paper)."""

from collections.abc import Sequence
from functools import cached_property, reduce
from math import prod

from flint import fmpz, fmpz_mpoly, fmpz_mpoly_ctx

from holosym.algebra.polymatrix import PolyMatrix
from holosym.compiler.fractions import Fraction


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
        return cls(PolyMatrix(size, [p * (denominator / q) for p, q in entries]), denominator)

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
        self, values: Sequence[Fraction], ring: fmpz_mpoly_ctx, relation: fmpz_mpoly | None = None
    ) -> "Cleared":
        """Put a fraction a/b for each parameter, and multiply through by the powers of b."""
        polynomials = [*self.numerator.entries, self.denominator]
        columns = list(zip(*(p.degrees() for p in polynomials), strict=True))[1:]
        powers = [
            [a**e * b ** (max(column) - e) for e in range(max(column) + 1)]
            for (a, b), column in zip(values, columns, strict=True)
        ]
        k, zero = ring.gen(0), ring.constant(0)

        def image(polynomial: fmpz_mpoly) -> fmpz_mpoly:
            terms = (
                prod((row[e] for row, e in zip(powers, j, strict=True)), start=c * k**i)
                for (i, *j), c in polynomial.terms()
            )
            return sum(terms, zero) if relation is None else sum(terms, zero) % relation

        images = list(map(image, polynomials))
        content = reduce(fmpz.gcd, (p.content() for p in images)) or 1
        *entries, denominator = (p / content for p in images)
        return Cleared(PolyMatrix(self.numerator.size, entries), denominator)


def _lcm(a: fmpz_mpoly, b: fmpz_mpoly) -> fmpz_mpoly:
    return a * (b / a.gcd(b))
