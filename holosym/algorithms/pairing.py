"""Halving the degree of a product whose factors commute and run in arithmetic progression.

If each entry of a diagonal M is A(x) + β k, the steps at equal distances i from the two ends a and
b of a range give

    (A + β (a + i)) (A + β (b - i)) = u + β² i (b - a - i),   with u = (A + β a) (A + β b).

So m steps have degree m/2 in u, which halves the power table and the scalar work on it. Where the
factors have one sign, nothing cancels. This covers every first-order recurrence with linear
coefficients: rising and falling factorials, binomials.
"""

from collections.abc import Iterator
from typing import NamedTuple

from holosym.algebra.polymatrix import PolyMatrix, polynomial_ring
from holosym.algebra.protocols import AnyMatrix
from holosym.algorithms.blocking import single_block
from holosym.algorithms.point import Point
from holosym.algorithms.tables import kept


class Paired(NamedTuple):
    """A product in u and i, and the steps that it leaves out."""

    M: PolyMatrix
    z: Point
    steps: range
    unpaired: Iterator[AnyMatrix]


def pair(M: PolyMatrix, z: Point, steps: range) -> Paired:
    """The first step stays alone: it may be tiny, and a table in fixed point would lose it."""
    head = steps[: 2 - (steps.stop - steps.start) % 2]  # which leaves an even number
    a, b = head.stop, steps.stop - 1
    paired, moving = _in_pairs(M, 1, a, b)
    ends = (z.evaluate(M.size, M.expansion, a) * z.evaluate(M.size, M.expansion, b)).entries()
    u = Point(z.arithmetic, [ends[place] for place in moving])
    return Paired(paired, u, range((b - a + 1) // 2), single_block(M, z, head))


@kept
def _in_pairs(M: PolyMatrix, m: int, a: int, b: int) -> tuple[PolyMatrix, list[int]]:
    """The matrix of the pairs, and the places of the entries whose u is a parameter."""
    moving = [
        place for place, entry in enumerate(M.entries) if any(d > 0 for d in entry.degrees()[1:])
    ]
    i, *parameters = polynomial_ring(len(moving)).gens()
    origin = (0,) * M.parameters
    entries = []
    for place, entry in enumerate(M.entries):
        A, slope = entry[(0, *origin)], entry[(1, *origin)]
        u = (
            parameters[moving.index(place)]
            if place in moving
            else (A + slope * a) * (A + slope * b)
        )
        entries.append(u + slope**2 * i * (b - a - i))
    return PolyMatrix(M.size, entries), moving
