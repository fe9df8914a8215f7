"""The naive algorithm (section 2): one step at a time."""

from collections.abc import Iterator

from holosym.algebra.matrix import AnyMatrix
from holosym.algebra.polymatrix import PolyMatrix
from holosym.algorithms.point import Point


def blocks(M: PolyMatrix, z: Point, steps: range, m: int = 1) -> Iterator[AnyMatrix]:
    """Yield M(z, k) for each k, by Horner's rule in k."""
    leading, *lower = reversed(z.substitute(M))
    for k in map(z.arithmetic.integer, steps):
        S = leading
        for A in lower:
            S = S * k + A
        yield S
