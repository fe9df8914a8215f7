"""Binary splitting (section 2.1): the leaves of the product tree.

The tree itself is `Arithmetic.tree`. Over balls, its lower levels are exact for short input, since
a ball is rounded only once it has outgrown the precision.
"""

from collections.abc import Iterator

from flint import fmpz

from holosym.algebra.matrix import AnyMatrix, balanced_product
from holosym.algebra.polymatrix import PolyMatrix
from holosym.algorithms import naive
from holosym.algorithms.blocking import pieces, split
from holosym.algorithms.point import Point


def blocks(M: PolyMatrix, z: Point, steps: range, m: int) -> Iterator[AnyMatrix]:
    """Yield leaves of m steps. Over Z, each entry of a leaf is one value of a polynomial W_m(k)."""
    H = z.arithmetic
    starts, rest = split(steps, m)
    if M.parameters or not starts:
        singles = naive.blocks(M, z, steps)
        for piece in pieces(steps, m):
            yield balanced_product(next(singles) for _ in piece)
        return
    for length, firsts in ((m, starts), (len(rest), rest[:1])):
        if firsts:
            W = [sum(row) for row in M.block(length).expansion.weights]
            for k in map(fmpz, firsts):
                yield H.matrix(M.size, M.size, [H.integer(w(k) if w else 0) for w in W])
