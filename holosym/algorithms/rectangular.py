"""Algorithm 3: rectangular splitting of the matrix product."""

from collections.abc import Iterator
from math import prod

from flint import fmpz_mat, fmpz_poly

from holosym.algebra.expansion import Expansion, Monomial, padded
from holosym.algebra.polymatrix import PolyMatrix
from holosym.algebra.protocols import AnyMatrix
from holosym.algorithms.blocking import single_block, split
from holosym.algorithms.point import Point
from holosym.algorithms.tables import kept

LARGEST_TABLE = 40_000  # coefficients, of all the blocks together


def blocks(M: PolyMatrix, z: Point, steps: range, m: int) -> Iterator[AnyMatrix]:
    """Expand each block U in Z[x] by binary splitting, and yield S = U(z) from the power table."""
    starts, rest = split(steps, m)
    if starts and is_tabulated(steps.stop - steps.start, M.size, M.degrees[1:], m):
        yield from _from_one_table(M, z, starts)
    elif starts and M.is_shift_symmetric:
        yield from _by_taylor_shifts(M, z, starts)
    else:
        for k in starts:
            U = M.product(range(k, k + m))
            yield z.evaluate(M.size, U.expansion)
    yield from single_block(M, z, rest)


def _by_taylor_shifts(M: PolyMatrix, z: Point, starts: range) -> Iterator[AnyMatrix]:
    """Where M(x, k + m) = M(x + m, k), the next block is U(x + m)."""
    m = starts.step
    first = M.product(range(starts[0], starts[0] + m))
    powers = range(first.degrees[1] + 1)
    U = [fmpz_poly([entry[0, j] for j in powers]) for entry in first.entries]
    monomials, x_plus_m = [(j,) for j in powers], fmpz_poly([m, 1])
    for _ in starts:
        coefficients = fmpz_mat([padded(u, len(powers)) for u in U])
        yield z.matrix(M.size, coefficients, monomials)
        U = [u(x_plus_m) for u in U]


def is_tabulated(n: int, size: int, degrees: tuple[int, ...], m: int) -> bool:
    coefficients = n // m * size**2 * prod(m * degree + 1 for degree in degrees)
    return any(degrees) and m * m <= 4 * n and coefficients <= LARGEST_TABLE


def _from_one_table(M: PolyMatrix, z: Point, starts: range) -> Iterator[AnyMatrix]:
    """A short product keeps its blocks U, and evaluates them all at once."""
    r = M.size
    entries = z.combine(*_all_blocks(M, starts.step, starts))
    return (
        z.arithmetic.matrix(r, r, entries[i : i + r * r]) for i in range(0, len(entries), r * r)
    )


@kept
def _all_blocks(M: PolyMatrix, m: int, starts: range) -> tuple[fmpz_mat, list[Monomial]]:
    """The variation of section 3.1: U = W_m(x, k)."""
    W = Expansion(M.block(m))
    coefficients = [c for k in starts for c in W.at(k).entries()]
    return fmpz_mat(len(starts) * M.size**2, len(W.monomials), coefficients), W.monomials
