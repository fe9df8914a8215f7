"""The roots of a polynomial: balls around all of them, and formulas for some."""

from collections.abc import Sequence

from flint import acb, acb_mat, acb_poly, arb, ctx, fmpz_mpoly, fmpz_poly
from sympy import Expr, I, sqrt

from holosym.backends.precision import working_precision
from holosym.functions.continuation.judge import simplified
from holosym.functions.continuation.operator import Numbers, Operator


class Factor:
    """A factor of a polynomial in the variable at `place`, which may still have multiple roots."""

    def __init__(
        self, operator: Operator, polynomial: fmpz_mpoly, place: int, numbers: Numbers
    ) -> None:
        self.operator, self.polynomial, self.numbers = operator, polynomial, numbers
        self.coefficients = operator.trimmed(polynomial, numbers, place)
        self.degree = len(self.coefficients) - 1

    @property
    def is_rational(self) -> bool:
        return all(c.is_constant() for c in self.coefficients)

    def as_integers(self) -> fmpz_poly:
        return fmpz_poly([c.leading_coefficient() if c else 0 for c in self.coefficients])

    def formulas(self) -> list[Expr] | None:
        """The roots, if there are two at most."""
        if self.degree > 2:
            return None
        c, b, *a = (self.operator.number(part, self.numbers) for part in self.coefficients)
        if not a:
            return [_tidy(-c / b)]
        root = sqrt(_tidy(b**2 - 4 * a[0] * c))
        return [_tidy((sign * root - b) / (2 * a[0])) for sign in (1, -1)]

    def balls(self) -> list[acb]:
        """A ball for each root, counted with its multiplicity."""
        if self.degree > 1 and self.is_rational:
            return [
                root for root, count in self.as_integers().complex_roots() for _ in range(count)
            ]
        with working_precision(ctx.prec * self.degree):
            *lower, leading = self.operator.balls(self.coefficients, self.numbers)
            monic = [c / leading for c in lower]
            return [-monic[0]] if self.degree == 1 else _enclosures(monic)


def _tidy(number: Expr) -> Expr:
    """A Gaussian rational as a + b·i. Anything else stays as it is."""
    return simplified(number) if _is_gaussian(number) else number


def _is_gaussian(number: Expr) -> bool:
    if number.is_Add or number.is_Mul or (number.is_Pow and number.exp.is_Integer):
        return all(map(_is_gaussian, number.args))
    return number.is_Rational or number is I


def factors(
    operator: Operator, polynomial: fmpz_mpoly, place: int, numbers: Numbers
) -> list[tuple[Factor, int]]:
    """The factors that have roots, with their multiplicities."""
    found = [
        (Factor(operator, factor, place, numbers), int(count))
        for factor, count in polynomial.factor()[1]
        if factor.degrees()[place] > 0
    ]
    return [(factor, count) for factor, count in found if factor.degree > 0]


def _enclosures(monic: Sequence[acb]) -> list[acb]:
    """For p = x^n + Σ monic[j] x^j, and any distinct points z_j.

    With W_j = p(z_j) / ∏_{l≠j} (z_j - z_l), p is the characteristic polynomial of the matrix
    diag(z) - W (1 ... 1). By Gershgorin's theorem, m discs |x - z_j| ≤ n |W_j| that meet no others
    hold m roots. Each of them is replaced by the hull of all m.
    """
    n = len(monic)
    if not all(c.is_finite() for c in monic):
        return [acb(arb.nan())] * n
    shift = [[int(j == i + 1) for j in range(n)] for i in range(n - 1)]
    guesses = acb_mat([*shift, [-c.mid() for c in monic]]).eig(algorithm="approx")
    apart = arb((1, -(ctx.prec // (n + 1))))  # so that a multiple root gives distinct points
    points = [(z + (j + 1) * apart * (abs(z) + apart)).mid() for j, z in enumerate(guesses)]
    p, clusters = acb_poly([*monic, 1]), list[tuple[acb, int]]()
    for j, z in enumerate(points):
        correction = p(z)
        for other in points[:j] + points[j + 1 :]:
            correction /= z - other
        error = arb(0, n * correction.abs_upper())
        hull, count = z + acb(error, error), 1
        while met := [i for i, (ball, _) in enumerate(clusters) if ball.overlaps(hull)]:
            ball, more = clusters.pop(met[0])
            hull, count = hull.union(ball), count + more
        clusters.append((hull, count))
    return [hull for hull, count in clusters for _ in range(count)]
