"""Binary splitting (section 2.1): the leaves of the product tree.

The tree itself is `Arithmetic.tree`. Over balls, its lower levels are exact for short input, since
a ball is rounded only once it has outgrown the precision.
"""

from collections.abc import Iterator
from itertools import islice, repeat
from operator import sub
from types import ModuleType

from flint import fmpz, fmpz_poly

from holosym.algebra.batch import Batch, in_pairs
from holosym.algebra.differences import forward_differences
from holosym.algebra.matrix import Matrix, balanced_product
from holosym.algebra.packing import RUN_LEVELS, binomial_bits, packed_values, value_bits
from holosym.algebra.polymatrix import PolyMatrix
from holosym.algebra.protocols import AnyMatrix
from holosym.algorithms import naive
from holosym.algorithms.blocking import pieces, split
from holosym.algorithms.point import Point
from holosym.backends.arithmetic import Arithmetic
from holosym.kernel.integers import PackedMatrix, kernel_for_leaves, longest_factor

CALL_BITS = 2**19  # of the product that one call of the kernel forms: an interrupt waits for it


def blocks(M: PolyMatrix, z: Point, steps: range, m: int) -> Iterator[AnyMatrix]:
    """Yield leaves of m steps."""
    if steps and m > 1 and not M.parameters:
        length = (steps.stop - steps.start) * _step_bits(_row_sums(M), steps)
        if kernel := kernel_for_leaves(length):
            yield from _native_leaves(kernel, M, z.arithmetic, steps, m)
            return
    starts, rest = split(steps, m)
    if M.parameters or m == 1 or not starts:
        rest = steps
    else:
        yield from _integer_leaves(M, z.arithmetic, starts)
    singles = naive.blocks(M, z, rest)
    for _ in pieces(rest, m):
        yield balanced_product(islice(singles, m))


def _polynomials(M: PolyMatrix) -> list[fmpz_poly]:
    return [entry.get((), fmpz_poly()) for entry in M.expansion.polynomials]


def _row_sums(M: PolyMatrix) -> list[fmpz_poly]:
    """Of the entries, with each coefficient taken positive."""
    r, majorants = M.size, [fmpz_poly(list(map(abs, w.coeffs()))) for w in _polynomials(M)]
    return [sum(majorants[i : i + r], fmpz_poly()) for i in range(0, r * r, r)]


def _step_bits(row_sums: list[fmpz_poly], steps: range) -> int:
    """At each of the steps, the absolute values in a row add up to less than 2 to this power."""
    farthest = max(abs(steps[0]), abs(steps[-1]))
    return max(1, *(row(farthest).bit_length() for row in row_sums))


def _native_leaves(
    kernel: ModuleType, M: PolyMatrix, H: Arithmetic, steps: range, m: int
) -> Iterator[AnyMatrix]:
    """The kernel multiplies the steps over Z. A very long leaf is put together from parts."""
    r, polynomials, row_sums = M.size, _polynomials(M), _row_sums(M)
    longest = min(CALL_BITS, 2 * longest_factor(kernel))

    def product(part: range, bits: int) -> PackedMatrix:
        tables = [forward_differences([w(k) for k in part[: len(w)]]) for w in polynomials]
        return PackedMatrix.of_steps(kernel, r, tables, bits, len(part))

    for leaf in pieces(steps, m):
        bits = _step_bits(row_sums, leaf)
        parts = pieces(leaf, max(1, longest // bits))
        yield H.leaf([product(part, bits) for part in parts])


def _integer_leaves(M: PolyMatrix, H: Arithmetic, starts: range) -> Iterator[AnyMatrix]:
    """In Python, short products are values of a polynomial W(k), and additions give the next.

    They come in batches, and the lowest levels of the tree are taken a whole batch at a time.
    """
    r, m = M.size, starts.step
    levels = batched_levels(m)
    W, short = M.block(m >> levels), range(starts[0], starts[-1] + m, m >> levels)
    places = [place for place, entry in enumerate(W) if entry]
    polynomials = [W[place][()] for place in places]
    tables = [forward_differences([w(k) for k in short[: len(w)]]) for w in polynomials]
    if not tables:
        yield H.matrix(r, r, [H.integer(0)] * (r * r))
        return
    # The differences of W have a large common factor, much like a factorial for each degree in k.
    for columns in _values(H.without_content(tables), len(short)):
        cells = dict(zip(places, columns, strict=True))
        V = Matrix(r, r, [cells.get(place, Batch()) for place in range(r * r)], Batch())
        for _ in range(levels):
            V = in_pairs(V)
        entries = [map(H.integer, values) if values else repeat(H.integer(0)) for values in V.cells]
        for leaf in islice(zip(*entries, strict=False), len(columns[0]) >> levels):
            yield H.matrix(r, r, list(leaf))


def batched_levels(m: int) -> int:
    """How often a leaf of m steps is halved into the products that W gives."""
    return max(j for j in range(RUN_LEVELS + 1) if j == 0 or (m % 2**j == 0 and m >> j >= 4))


def _values(tables: list[list[fmpz]], count: int) -> Iterator[list[Batch]]:
    growth = binomial_bits(count, max(map(len, tables)))
    width = max(value_bits(table, growth) for table in tables) + 1
    bias = fmpz(1) << (width - 1)
    biased = [[table[0] + bias, *table[1:]] for table in tables]
    for columns in packed_values(biased, [width] * len(tables), count):
        yield [Batch(map(sub, column, repeat(bias))) for column in columns]
