"""The equations of the algebraic numbers among a ring's variables."""

from collections.abc import Sequence

from flint import fmpz_mpoly


class Relations:
    """Monic polynomials: the first in x_0 alone, the next in x_1 alone, and so on.

    `polynomial % relations` is the normal form, in which each x_i stays below its degree.
    """

    def __init__(self, polynomials: Sequence[fmpz_mpoly]) -> None:
        self.polynomials = list(polynomials)
        self.degrees = [int(p.total_degree()) for p in polynomials]

    def __rmod__(self, polynomial: fmpz_mpoly) -> fmpz_mpoly:
        present = polynomial.degrees()[1:]
        for relation, degree, own in zip(self.polynomials, self.degrees, present, strict=False):
            if own >= degree:
                polynomial %= relation
        return polynomial

    def is_number(self, polynomial: fmpz_mpoly) -> bool:
        """Whether it has no variables but the algebraic ones."""
        in_k, *degrees = polynomial.degrees()
        return in_k <= 0 and all(degree <= 0 for degree in degrees[len(self.degrees) :])
