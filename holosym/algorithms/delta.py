"""Algorithm 4: rectangular splitting by the difference Δ_m of successive blocks."""

from collections.abc import Iterator

from flint import fmpz_poly

from holosym.algebra.expansion import Expansion
from holosym.algebra.polymatrix import PolyMatrix
from holosym.algebra.protocols import AnyMatrix
from holosym.algebra.smith_delta import delta_table
from holosym.algorithms.blocking import single_block, split
from holosym.algorithms.point import Point
from holosym.algorithms.tables import expanded_product, kept


def blocks(M: PolyMatrix, z: Point, steps: range, m: int) -> Iterator[AnyMatrix]:
    """Yield the first block S, then S ← S + Δ_m(z, k). With m = 4 and M = x + k, it is Smith's."""
    starts, rest = split(steps, m)
    if starts:
        S = z.matrix(M.size, *expanded_product(M, m, steps.start))
        yield S
        if updates := starts[:-1]:
            Δ = _delta(M, m)
            for k in updates:
                S = S + z.evaluate(M.size, Δ, k)
                yield S
    yield from single_block(M, z, rest)


@kept
def _delta(M: PolyMatrix, m: int) -> Expansion:
    if M.parameters == 1 and M.entries == [sum(M.ring.gens())]:  # the rising factorial
        C = delta_table(m)
        return Expansion([{(v,): fmpz_poly([C[v, i] for i in range(m - v)]) for v in range(m)}])
    return Expansion(M.delta(m))
