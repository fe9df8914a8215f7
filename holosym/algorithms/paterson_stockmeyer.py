"""Algorithm 2: expand a subproduct in Z[x], then evaluate it by Paterson and Stockmeyer."""

from collections import defaultdict
from collections.abc import Iterator

from flint import fmpz_mat

from holosym.algebra.expansion import Monomial
from holosym.algebra.polymatrix import PolyMatrix
from holosym.algebra.protocols import AnyMatrix
from holosym.algorithms.blocking import pieces
from holosym.algorithms.point import Point


def blocks(M: PolyMatrix, z: Point, steps: range, m: int) -> Iterator[AnyMatrix]:
    """Yield U(z) for each subproduct U of m² steps, with a table of the powers up to x^m."""
    for piece in pieces(steps, m * m):
        U = M.product(piece).expansion
        columns = U.at(0).transpose().tolist()
        # Write U as a rectangular array: Σ_i (Σ_{j<m} U_{im+j} x^j) (x^m)^i.
        array: dict[Monomial, dict[Monomial, list[int]]] = defaultdict(dict)
        for monomial, column in zip(U.monomials, columns, strict=True):
            array[tuple(e // m for e in monomial)][tuple(e % m for e in monomial)] = column
        rows = {
            i: z.matrix(M.size, fmpz_mat(list(row.values())).transpose(), list(row))
            for i, row in array.items()
        }
        yield _horner(rows, z, m, 0) if rows else z.evaluate(M.size, U)


def _horner(rows: dict[Monomial, AnyMatrix], z: Point, m: int, variable: int) -> AnyMatrix:
    """Σ_i rows[i] (z^m)^i, by Horner's rule in one variable after another."""
    if variable == len(z.values):
        return next(iter(rows.values()))
    giant_step = tuple(m * (v == variable) for v in range(len(z.values)))
    total = None
    for exponent in range(max(i[variable] for i in rows), -1, -1):
        if total is not None:
            total = total * z.power(giant_step)
        if part := {i: row for i, row in rows.items() if i[variable] == exponent}:
            value = _horner(part, z, m, variable + 1)
            total = value if total is None else total + value
    assert total is not None
    return total
