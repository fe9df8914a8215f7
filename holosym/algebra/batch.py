"""Many matrices held as one matrix of lists, so that the loop over them runs in C."""

from operator import add, mul
from typing import Any

from holosym.algebra.matrix import Matrix
from holosym.algebra.protocols import Element


class Batch(list[Element]):
    """The values of one entry at t = 0, 1, 2, ..., which add and multiply one by one.

    An entry that is always zero has none.
    """

    def __add__(self, other: Any) -> "Batch":  # type: ignore[override]
        return Batch(map(add, self, other))

    def __mul__(self, other: Any) -> "Batch":
        return Batch(map(mul, self, other))


def in_pairs(V: Matrix[Batch]) -> Matrix[Batch]:
    """V(2t + 1) V(2t) for each t. An odd one at the end is left out."""
    return V.like([Batch(v[1::2]) for v in V.cells]) * V.like([Batch(v[::2]) for v in V.cells])
