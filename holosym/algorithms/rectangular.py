"""Algorithm 3: rectangular splitting of the matrix product."""

from collections.abc import Iterator

from flint import fmpz_mat, fmpz_poly

from holosym.algebra.expansion import padded
from holosym.algebra.matrix import AnyMatrix
from holosym.algebra.polymatrix import PolyMatrix
from holosym.algorithms.blocking import single_block, split
from holosym.algorithms.point import Point


def blocks(M: PolyMatrix, z: Point, steps: range, m: int) -> Iterator[AnyMatrix]:
    """Expand each block U in Z[x] by binary splitting, and yield S = U(z) from the power table."""
    starts, rest = split(steps, m)
    if starts and M.is_shift_symmetric:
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
