"""Algorithm 4 carried to its end: differences of every order, so that only additions are left.

An entry of the t-th block, G(t) = W_m(z, k_0 + m t), is a polynomial in t. After O(m²) scalar
multiplications for G(0), ΔG(0), Δ²G(0), ..., each further block costs O(m) additions. Algorithms 3
and 4 spend O(m) scalar multiplications on it. For balls the additions are exact, and
`backends.fixed_point` has the error bound.
"""

from collections.abc import Iterator
from functools import cache
from operator import mul
from typing import NamedTuple

from flint import fmpz, fmpz_mat, fmpz_poly

from holosym.algebra.expansion import Monomial, padded
from holosym.algebra.polymatrix import PolyMatrix
from holosym.algebra.protocols import AnyMatrix
from holosym.algorithms.blocking import single_block, split
from holosym.algorithms.pairing import is_paired, pair
from holosym.algorithms.point import Point
from holosym.algorithms.tables import kept


class Table(NamedTuple):
    """The differences of the entries of W_m, as polynomials in x.

    Δ^i G(0) is divisible by i! m^i. Leaving that factor out until the end shortens the scalars.
    """

    rows: list[tuple[fmpz_mat, list[Monomial]]]  # for each distinct entry, a row for each i
    factors: list[fmpz]  # i! m^i
    places: list[int]  # which distinct entry stands at each place of the matrix


def blocks(M: PolyMatrix, z: Point, steps: range, m: int) -> Iterator[AnyMatrix]:
    H = z.arithmetic
    if is_paired(M, steps, m):
        M, z, steps, unpaired = pair(M, z, steps)
        cells = [H.integer(0)] * M.size**2
        cells[:: M.size + 1] = unpaired
        yield H.matrix(M.size, M.size, cells)
        m //= 2
    starts, rest = split(steps, m)
    if starts:
        table = _table(M, m, steps.start, min(m * M.degrees[0] + 1, len(starts)))
        factors = list(map(H.integer, table.factors))
        differences = [list(map(mul, z.combine(*row), factors)) for row in table.rows]
        scale, samples = H.sample(differences, len(starts))
        scaled = (H.matrix(M.size, M.size, list(map(G.__getitem__, table.places))) for G in samples)
        first = next(scaled)
        yield first if scale == 1 else first * scale ** len(starts)  # for all the blocks at once
        yield from scaled
    yield from single_block(M, z, rest)


@kept
def _table(M: PolyMatrix, m: int, first: int, orders: int) -> Table:
    W = M.block(m, first)
    distinct = [entry for e, entry in enumerate(W) if entry not in W[:e]]
    newton = _newton_basis(m, m * M.degrees[0] + 1, orders)
    conversion = cache(lambda length: fmpz_mat([row[:length] for row in newton[:length]]))
    rows = []
    for entry in distinct:
        weights = entry or {(0,) * M.parameters: fmpz_poly()}
        length = max(1, *map(len, weights.values()))
        powers = fmpz_mat([padded(w, length) for w in weights.values()]).transpose()
        rows.append((conversion(length) * powers, list(weights)))
    factors = [fmpz.fac_ui(i) * m**i for i in range(orders)]
    return Table(rows, factors, [distinct.index(entry) for entry in W])


def _newton_basis(m: int, length: int, orders: int) -> list[list[fmpz]]:
    """Row i holds the divided differences of 1, k, k², ... at 0, m, ..., i m.

    Their generating function is y^i / ((1 - m y) ... (1 - i m y)).
    """
    rows = [[fmpz(1)] + [fmpz()] * (length - 1)]
    for i in range(1, orders):
        row, node = [fmpz()] * i, fmpz(i * m)
        for above in rows[-1][i - 1 : -1]:
            row.append(row[-1] * node + above)
        rows.append(row)
    return rows
