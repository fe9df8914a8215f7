"""Halving the degree of a product whose factors commute and run in arithmetic progression.

If each entry of a diagonal M is A(x) + β k, the steps at equal distances j from a centre c give

    (A + β (c - j)) (A + β (c + j)) = u - β² j²,   with u = (A + β c)².

So m steps have degree m/2 in u, which halves the power table and the scalar work on it. This covers
every first-order recurrence with linear coefficients: rising and falling factorials, binomials.
"""

from collections.abc import Iterator
from typing import NamedTuple

from holosym.algebra.matrix import AnyMatrix
from holosym.algebra.polymatrix import PolyMatrix, polynomial_ring
from holosym.algorithms.blocking import single_block
from holosym.algorithms.point import Point
from holosym.algorithms.tables import kept


class Paired(NamedTuple):
    """A product in u and j, and the steps that it leaves out."""

    M: PolyMatrix
    z: Point
    steps: range
    unpaired: Iterator[AnyMatrix]


def pair(M: PolyMatrix, z: Point, steps: range) -> Paired:
    """The first step stays alone: it may be tiny, and would then be lost in u - β² j²."""
    head = steps[: 1 + (steps.stop - steps.start) % 2]  # which leaves an odd number
    radius = (steps.stop - head.stop) // 2
    centre = head.stop + radius
    paired, moving = _in_squares(M, 1, centre)
    middle = z.evaluate(M.size, M.expansion, centre)
    squares = [(value := middle.entries()[place]) * value for place in moving]
    unpaired = iter([middle, *single_block(M, z, head)])
    return Paired(paired, Point(z.arithmetic, squares), range(1, radius + 1), unpaired)


@kept
def _in_squares(M: PolyMatrix, m: int, centre: int) -> tuple[PolyMatrix, list[int]]:
    """The matrix of the u - β² j², and the places of the entries whose u is a parameter."""
    moving = [
        place for place, entry in enumerate(M.entries) if any(d > 0 for d in entry.degrees()[1:])
    ]
    j, *u = polynomial_ring(len(moving)).gens()
    origin = (0,) * M.parameters
    entries = []
    for place, entry in enumerate(M.entries):
        constant, slope = entry[(0, *origin)], entry[(1, *origin)]
        square = u[moving.index(place)] if place in moving else (constant + slope * centre) ** 2
        entries.append(square - (slope * j) ** 2)
    return PolyMatrix(M.size, entries), moving
