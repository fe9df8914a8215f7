"""Halving the degree of a product whose factors commute and run in arithmetic progression.

If each entry of a diagonal M is A(x) + β k, the steps at equal distances i from the two ends a and
b of a range give

    (A + β (a + i)) (A + β (b - i)) = u + β² i (b - a - i),   with u = (A + β a) (A + β b).

So m steps have degree m/2 in u, which halves the power table and the scalar work on it. Where the
factors have one sign, nothing cancels. This covers every first-order recurrence with linear
coefficients: rising and falling factorials, binomials.
"""

from typing import Any, NamedTuple

from flint import fmpz

from holosym.algebra.polymatrix import PolyMatrix, polynomial_ring
from holosym.algorithms.point import Point
from holosym.algorithms.tables import kept


class Paired(NamedTuple):
    """A product in u and i, and the steps that it leaves out."""

    M: PolyMatrix
    z: Point
    steps: range
    unpaired: list[Any]  # the diagonal of their product


def is_paired(M: PolyMatrix, steps: range, m: int) -> bool:
    return M.is_progression and 2 <= m < steps.stop - steps.start


def pair(M: PolyMatrix, z: Point, steps: range) -> Paired:
    """The first step stays alone: it may be tiny, and a table in fixed point would lose it."""
    head = 2 - (steps.stop - steps.start) % 2  # which leaves an even number
    a, b = steps.start + head, steps.stop - 1
    paired, moving, slopes = _in_pairs(M, 1, a, b)
    H, r = z.arithmetic, M.size
    firsts = z.combine(M.expansion.at(steps.start), M.expansion.monomials)[:: r + 1]

    def entry(i: int, k: int) -> Any:
        return firsts[i] + H.integer(slopes[i] * (k - steps.start))

    u = Point(H, [entry(i, a) * entry(i, b) for i in moving])
    unpaired = firsts if head == 1 else [firsts[i] * entry(i, a - 1) for i in range(r)]
    return Paired(paired, u, range((b - a + 1) // 2), unpaired)


@kept
def _in_pairs(M: PolyMatrix, m: int, a: int, b: int) -> tuple[PolyMatrix, list[int], list[fmpz]]:
    """The matrix of the pairs, the rows whose u is a parameter, and the β of each row."""
    diagonal, origin = M.entries[:: M.size + 1], (0,) * M.parameters
    moving = [row for row, entry in enumerate(diagonal) if max(entry.degrees()[1:]) > 0]
    slopes = [entry[(1, *origin)] for entry in diagonal]
    i, *parameters = polynomial_ring(len(moving)).gens()
    entries = [0 * i] * M.size**2
    for row, (entry, slope) in enumerate(zip(diagonal, slopes, strict=True)):
        A = entry[(0, *origin)]
        u = parameters[moving.index(row)] if row in moving else (A + slope * a) * (A + slope * b)
        entries[row * (M.size + 1)] = u + slope**2 * i * (b - a - i)
    return PolyMatrix(M.size, entries), moving, slopes
