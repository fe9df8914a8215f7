"""Algorithm 1: the product by fast multipoint evaluation, and its improvement modulo a prime."""

from collections.abc import Iterator
from itertools import accumulate, chain, islice, repeat
from operator import mul, neg

from holosym.algebra.batch import Batch, in_pairs
from holosym.algebra.matrix import Matrix, balanced_product
from holosym.algebra.polymatrix import PolyMatrix
from holosym.algebra.protocols import AnyMatrix, Element
from holosym.algorithms import naive
from holosym.algorithms.blocking import pieces, split
from holosym.algorithms.point import Point
from holosym.backends.arithmetic import Arithmetic

LONGEST_SEED = 16  # doubling starts from blocks no longer than this, which are computed naively


def blocks(M: PolyMatrix, z: Point, steps: range, m: int) -> Iterator[AnyMatrix]:
    """Yield U(0), U(m), U(2m), ..., where U(k) is the product of m steps from steps[0] + k."""
    H = z.arithmetic
    starts, rest = split(steps, m)
    if starts:
        seed = m >> (m & -m).bit_length() - 1  # the odd part of m
        reach = max(len(starts), 2 * m * M.degrees[0] + 2)
        if seed <= LONGEST_SEED and (inverses := H.inverse_factorials(reach)):
            yield _by_doubling(M, z, starts, seed, inverses)
        else:
            yield from _by_remainders(M, z, starts)
    yield from naive.blocks(M, z, rest)


def _by_remainders(M: PolyMatrix, z: Point, starts: range) -> Iterator[AnyMatrix]:
    """The algorithm of Chudnovsky and Chudnovsky, as the paper states it."""
    H, r, m = z.arithmetic, M.size, starts.step
    coefficients = zip(*(A.entries() for A in z.substitute(M)), strict=True)
    entries, zero = [H.polynomial(list(c)) for c in coefficients], H.polynomial([])

    def T(i: int) -> Matrix:
        k_plus_i = H.polynomial([H.integer(starts[0] + i), H.integer(1)])
        return Matrix(r, r, [entry(k_plus_i) if entry else zero for entry in entries], zero)

    U = balanced_product(map(T, range(m)))
    # Evaluation is fastest, and its memory bounded, with about as many points as the degree.
    for t in pieces(range(len(starts)), max(2 * m * M.degrees[0], 16)):
        points = range(t.start * m, t.stop * m, m)
        for V in zip(*(H.evaluate_at(u, points) for u in U.cells), strict=True):
            yield H.matrix(r, r, list(V))


def _by_doubling(
    M: PolyMatrix, z: Point, starts: range, length: int, inverses: list[Element]
) -> AnyMatrix:
    """After Bostan, Gaudry and Schost: keep values in place of coefficients.

    Let V_l(t) be the product of the t-th run of l steps. It has degree l·d in t, so l·d + 1 values
    fix it, and further ones cost one convolution. Then V_2l(t) = V_l(2t + 1) V_l(2t).
    """
    H, d, r = z.arithmetic, M.degrees[0], M.size
    singles = naive.blocks(M, z, range(starts[0], starts[0] + length * (length * d + 1)))
    seeds = [balanced_product(islice(singles, length)).entries() for _ in range(length * d + 1)]
    V = Matrix(
        r,
        r,
        [Batch(column if any(column) else ()) for column in zip(*seeds, strict=True)],
        Batch(),
    )
    lagrange = _Lagrange(H, inverses)
    while length < starts.step:
        V = in_pairs(lagrange.extend(V, length * d, 2 * (2 * length * d + 1)))
        length *= 2
    V = lagrange.extend(V, length * d, len(starts))

    def at(t: int) -> AnyMatrix:
        return H.matrix(r, r, [values[t] if values else H.integer(0) for values in V.cells])

    leftovers, count = [], len(starts)
    while count:  # multiply the values together, a whole level of the tree at a time
        leftovers += [at(count - 1)] * (count % 2)
        V, count = in_pairs(V), count // 2
    return balanced_product(reversed(leftovers))


class _Lagrange:
    """Further values of a polynomial of degree e from its first e + 1, by Lagrange's formula

    f(t) = t! / (t - e - 1)! · Σ_i f(i) (-1)^(e-i) / (i! (e - i)! (t - i)).
    """

    def __init__(self, H: Arithmetic, inverses: list[Element]) -> None:
        self.H, self.inverses = H, inverses  # 1/0!, 1/1!, ...
        self.factorials = list(accumulate(range(1, len(inverses)), mul, initial=inverses[0]))
        self.reciprocals = H.polynomial(list(map(mul, self.factorials, inverses[1:])))

    def extend(self, V: Matrix[Batch], e: int, count: int) -> Matrix[Batch]:
        if count <= e + 1:
            return V.like([Batch(values[:count]) for values in V.cells])
        weights = list(map(mul, self.inverses[: e + 1], self.inverses[e::-1]))
        weights[(e + 1) % 2 :: 2] = map(neg, weights[(e + 1) % 2 :: 2])
        scales = list(map(mul, self.factorials[e + 1 : count], self.inverses))

        def extended(values: Batch) -> Batch:
            sums = self.H.polynomial(values * weights).mul_low(self.reciprocals, count - 1)
            later = chain(sums.right_shift(e).coeffs(), repeat(self.H.integer(0)))
            return Batch(chain(values, map(mul, scales, later)))

        return V.like([values and extended(values) for values in V.cells])
