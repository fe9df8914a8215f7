"""The naive algorithm (section 2): one step at a time."""

from collections.abc import Iterator
from itertools import chain

from holosym.algebra.differences import forward_values
from holosym.algebra.polymatrix import PolyMatrix
from holosym.algebra.protocols import AnyMatrix
from holosym.algorithms.point import Point

RUN = 16  # steps that are formed at a time


def blocks(M: PolyMatrix, z: Point, steps: range, m: int = 1) -> Iterator[AnyMatrix]:
    """Yield M(z, k) for each k. It is a polynomial in k, so additions lead from one to the next."""
    expansion = M.expansion
    table = [z.matrix(M.size, D, expansion.monomials) for D in expansion.differences(steps.start)]
    return chain.from_iterable(forward_values(table, steps.stop - steps.start, RUN))
