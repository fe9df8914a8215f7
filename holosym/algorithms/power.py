"""Binary exponentiation, for a matrix that does not depend on k."""

from collections.abc import Iterator

from holosym.algebra.polymatrix import PolyMatrix
from holosym.algebra.protocols import AnyMatrix
from holosym.algorithms.point import Point


def blocks(M: PolyMatrix, z: Point, steps: range, m: int = 1) -> Iterator[AnyMatrix]:
    (S,) = z.substitute(M)
    return squares(S, steps.stop - steps.start)


def squares(S: AnyMatrix, n: int) -> Iterator[AnyMatrix]:
    """Yield S^(2^i) for each bit i of n."""
    while n:
        if n & 1:
            yield S
        if n := n >> 1:
            S = S * S
