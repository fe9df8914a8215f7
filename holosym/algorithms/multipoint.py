"""Algorithm 1: the product by fast multipoint evaluation, and its improvement modulo a prime."""

import operator
from collections.abc import Iterator
from itertools import accumulate

from holosym.algebra.matrix import AnyMatrix, Element, Matrix, balanced_product
from holosym.algebra.polymatrix import PolyMatrix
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
            yield from _by_doubling(M, z, starts, seed, inverses)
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
) -> list[AnyMatrix]:
    """After Bostan, Gaudry and Schost: keep values in place of coefficients.

    Let V_l(t) be the product of the t-th run of l steps. It has degree l·d in t, so l·d + 1 values
    fix it, and further ones cost one convolution. Then V_2l(t) = V_l(2t + 1) V_l(2t).
    """
    H, d = z.arithmetic, M.degrees[0]
    singles = naive.blocks(M, z, range(starts[0], starts[0] + length * (length * d + 1)))
    V = [balanced_product(next(singles) for _ in range(length)) for _ in range(length * d + 1)]
    while length < starts.step:
        length *= 2
        V = _extend(H, M.size, V, 2 * (length * d + 1), inverses)
        V = list(map(operator.mul, V[1::2], V[::2]))
    return _extend(H, M.size, V, len(starts), inverses)


def _extend(
    H: Arithmetic, r: int, V: list[AnyMatrix], count: int, inverses: list[Element]
) -> list[AnyMatrix]:
    """V(0), ..., V(count - 1) from V(0), ..., V(e), for degree e, by Lagrange's formula

    V(t) = t! / (t - e - 1)! · Σ_i V(i) (-1)^(e-i) / (i! (e - i)! (t - i)).
    """
    e = len(V) - 1
    if count <= len(V):
        return V[:count]
    factorials = list(
        accumulate(map(H.integer, range(1, count)), operator.mul, initial=inverses[0])
    )
    reciprocals = H.polynomial(list(map(operator.mul, factorials, inverses[1:count])))
    weights = list(map(operator.mul, inverses[: e + 1], inverses[e::-1]))
    weights[(e + 1) % 2 :: 2] = map(operator.neg, weights[(e + 1) % 2 :: 2])
    scales = list(map(operator.mul, factorials[e + 1 :], inverses))
    columns = []
    for values in zip(*(matrix.entries() for matrix in V), strict=True):
        sums = H.polynomial(list(map(operator.mul, values, weights))).mul_low(
            reciprocals, count - 1
        )
        column = list(map(operator.mul, sums.right_shift(e).coeffs(), scales))
        columns.append(column + [H.integer(0)] * (len(scales) - len(column)))
    return V + [H.matrix(r, r, list(row)) for row in zip(*columns, strict=True)]
