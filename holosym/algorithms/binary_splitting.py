"""Binary splitting (section 2.1): the leaves of the product tree.

The tree itself is `Arithmetic.tree`. Over balls, its lower levels are exact for short input, since
a ball is rounded only once it has outgrown the precision.
"""

from collections.abc import Iterator, Sequence
from itertools import islice, repeat
from operator import sub

from flint import fmpz

from holosym.algebra.differences import forward_differences
from holosym.algebra.matrix import AnyMatrix, balanced_product
from holosym.algebra.packing import binomial_bits, packed_values, value_bits
from holosym.algebra.polymatrix import PolyMatrix
from holosym.algorithms import naive
from holosym.algorithms.blocking import pieces, split
from holosym.algorithms.point import Point
from holosym.backends.arithmetic import Arithmetic


def blocks(M: PolyMatrix, z: Point, steps: range, m: int) -> Iterator[AnyMatrix]:
    """Yield leaves of m steps."""
    starts, rest = split(steps, m)
    if M.parameters or m == 1 or not starts:
        rest = steps
    else:
        yield from _integer_leaves(M, z.arithmetic, starts)
    singles = naive.blocks(M, z, rest)
    for _ in pieces(rest, m):
        yield balanced_product(islice(singles, m))


def _integer_leaves(M: PolyMatrix, H: Arithmetic, starts: range) -> Iterator[AnyMatrix]:
    """Over Z, an entry of a leaf is a value of a polynomial W_m(k), and additions give the next.

    The differences of W_m have a large common factor, much like m! for each degree in k.
    """
    W = M.block(starts.step)
    places = [place for place, entry in enumerate(W) if entry]
    polynomials = [W[place][()] for place in places]
    tables = [forward_differences([w(k) for k in starts[: len(w)]]) for w in polynomials]
    entries = [H.integer(0)] * len(W)
    for values in _values(H.without_content(tables), len(starts)):
        for place, value in zip(places, map(H.integer, values), strict=True):
            entries[place] = value
        yield H.matrix(M.size, M.size, entries.copy())


def _values(tables: list[list[fmpz]], count: int) -> Iterator[Sequence[fmpz]]:
    if not tables:
        yield from repeat((), count)
        return
    growth = binomial_bits(count, max(map(len, tables)))
    width = max(value_bits(table, growth) for table in tables) + 1
    bias = fmpz(1) << (width - 1)
    biased = [[table[0] + bias, *table[1:]] for table in tables]
    for columns in packed_values(biased, [width] * len(tables), count):
        yield from zip(*(map(sub, column, repeat(bias)) for column in columns), strict=True)
