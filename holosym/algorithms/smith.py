"""Smith's summation of a hypergeometric series (section 4.1), with scalar divisions.

It serves M = [[q(k) h(x), b(k) f(x)], [0, a(k) g(x)]], the step of (partial sum, next term). The
top left entry must be the system's denominator: then it is never zero, and the product may be
returned divided by it.
"""

from collections.abc import Iterator
from math import prod

from flint import fmpz, fmpz_mat, fmpz_poly

from holosym.algebra.polymatrix import PolyMatrix
from holosym.algebra.protocols import AnyMatrix
from holosym.algorithms.point import Point


def separate(M: PolyMatrix) -> tuple[list[fmpz_poly], fmpz_mat] | None:
    """[q, b, a] and the coefficients of h, f and g, if M has the form above."""
    if M.size != 2 or M.entries[2] or not all(M.entries[e] for e in (0, 1, 3)):
        return None
    in_k, in_x = [], []
    for weights in (M.expansion.weights[e] for e in (0, 1, 3)):
        first = next(w for w in weights if w)
        common = first // first.content()
        multiples = [w.leading_coefficient() // common.leading_coefficient() for w in weights]
        if any(w != common * c for w, c in zip(weights, multiples, strict=True)):
            return None
        in_k.append(common)
        in_x.append(multiples)
    return in_k, fmpz_mat(in_x)


def blocks(M: PolyMatrix, z: Point, steps: range, m: int) -> Iterator[AnyMatrix]:
    """Sum from the last term back, so that the scalars keep O(log n) bits."""
    H, parts = z.arithmetic, separate(M)
    assert parts is not None, "the planner checks the form"
    (q, b, a), in_x = parts
    h, f, g = z.combine(in_x, M.expansion.monomials)
    w = Point(H, [g / h])
    total, scalars = H.integer(0), H.integer(1)
    for first in reversed(steps[::m]):
        ks = list(map(fmpz, range(first, min(first + m, steps.stop))))
        numerators, denominators = list(map(a, ks)), list(map(q, ks))
        total = total * w.power((m,))
        for j in reversed(range(len(ks))):
            total = total * H.integer(numerators[j]) + w.power((j,)) * H.integer(b(ks[j]))
            total = total / H.integer(denominators[j])
        scalars = scalars * H.integer(prod(numerators)) / H.integer(prod(denominators))
    ratio = scalars * w.power((len(steps),))
    yield H.matrix(2, 2, [H.integer(1), total * f / h, H.integer(0), ratio])
