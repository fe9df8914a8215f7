"""A proved bound on the tail of a holonomic series.

The terms are u(k) · v(k), where v(k + 1) = A(k) v(k). Rescale w_i = k^(s_i) v_i so that the new
matrix Â and row û are bounded as k → ∞: they become rational functions of t = 1/k with no pole at
0. Take a basis T in which the limit Â(0) is nearly diagonal. If ball arithmetic shows

    ‖T⁻¹ Â(t) T‖_∞ ≤ ρ < 1   and   ‖û(t) T‖_1 ≤ U   for all 0 ≤ t ≤ 1/N,

then the terms from N on add up to at most U ‖T⁻¹ w(N)‖_∞ / (1 - ρ). The check covers every later
k, so terms that shrink at first and grow later cannot deceive it. The choice of s, T, ρ and N is
heuristic, and only decides whether the check succeeds.
"""

import math
from collections.abc import Sequence
from functools import cached_property, reduce

import mpmath
from flint import acb, acb_mat, acb_poly, arb, ctx

from holosym.algebra.polymatrix import PolyMatrix
from holosym.algebra.protocols import Ball
from holosym.algorithms.point import Point
from holosym.backends.ball import Balls
from holosym.compiler.cleared import Cleared
from holosym.errors import PrecisionError

PRECISION = 128  # the caller sets it for every method of `Tail`
MOST_INTERVALS = 30_000
PLAIN_INTERVALS = 200  # after which the polynomials are evaluated with more care
SMALLEST_GAP = 2.0**-40  # between the limit of the ratio and 1


class Tail:
    """`cleared` is the step of (partial sum, v): its first row is (1, u), and the rest is A."""

    def __init__(self, cleared: Cleared, point: Sequence[Ball]) -> None:
        self.q, self.u, self.A = polynomials(cleared, point)
        self.is_real = not any(isinstance(value, acb) for value in point)
        self.scales = self._scales()
        self._intervals = 0
        self._proved: tuple[float, arb] = math.inf, arb()  # an N, with its U

    def growth(self, k: float) -> float:
        """An estimate of log2 |term(k + 1) / term(k)|."""
        q = self.q(k).mid()
        power = acb_mat([[a(k).mid() / q for a in row] for row in self.A])
        if len(self.A) == 1:
            return _log2(power)
        for _ in range(5):
            power = (power * power).mid()
        return (_log2(power * power) - _log2(power)) / 32

    @cached_property
    def limit(self) -> acb_mat | None:
        """Â(0), if Â is bounded."""
        return None if self.scales is None else self._scaled(arb(0))[1]

    @cached_property
    def norm(self) -> tuple[acb_mat, acb_mat, arb] | None:
        """T, T⁻¹ and ρ, if all the eigenvalues of Â(0) seem to lie inside the unit circle."""
        if self.limit is None or not all(entry.is_finite() for entry in self.limit.entries()):
            return None
        r = len(self.A)
        if r == 1:
            gap, T = float(1 - self.limit[0, 0].abs_upper().min(arb(1))), acb_mat([[1]])
        else:
            with mpmath.workprec(PRECISION):
                Q, U = mpmath.schur(mpmath.matrix(self.limit.mid().tolist()))
                gap = float(1 - max(abs(U[i, i]) for i in range(r)))
                above = max(sum(abs(U[i, j]) for j in range(i + 1, r)) for i in range(r))
                # Scaling column j by ε^j shrinks what stands above the diagonal.
                epsilon = min(1, max(gap, SMALLEST_GAP) / 2 / above) if above else 1
                T = acb_mat(
                    [[acb(mpmath.mpc(Q[i, j] * epsilon**j)) for j in range(r)] for i in range(r)]
                )
        return (T, T.inv(), 1 - arb(gap) / 16) if gap > SMALLEST_GAP else None

    def contracts(self, N: int) -> bool:
        """Whether the two inequalities can be shown from N on, by bisecting [0, 1/N]."""
        if self._proved[0] <= N:
            return True
        assert self.norm is not None and N > 0
        T, inverse, rho = self.norm
        waiting, U = [(arb(0), (1 / arb(N)).upper())], arb(0)
        while waiting:
            self._intervals += 1
            if self._intervals > MOST_INTERVALS:
                raise PrecisionError(
                    "found no bound for the tail of this series: sum it to a finite limit"
                )
            low, high = waiting.pop()
            u, A = self._scaled(low.union(high))
            weight = _largest_row(u * T)
            if _largest_row(inverse * A * T) <= rho and weight.is_finite():
                U = U.max(weight)
                continue
            middle = ((low + high) / 2).mid()
            too_narrow = (high - low) * 2**30 < high  # a pole is near
            if too_narrow or not _largest_row(inverse * self._scaled(high)[1] * T) < rho:
                return False
            waiting += [(low, middle), (middle, high)]
        self._proved = N, U
        return True

    def bound(self, N: int, v: Sequence[Ball]) -> arb:
        """A bound on the sum of the terms from N on, given v(N), once the series `contracts`."""
        assert self.norm is not None and self.scales is not None and self._proved[0] <= N
        _, inverse, rho = self.norm
        w = acb_mat([[value * arb(N) ** s] for value, s in zip(v, self.scales, strict=True)])
        return (self._proved[1] * _largest_row(inverse * w) / (1 - rho)).upper()

    def _scales(self) -> list[int] | None:
        """The least s with s_j ≥ deg u_j and s_j ≥ s_i + deg A_ij, by Bellman and Ford."""
        r, base = len(self.A), len(self.q)
        s = [max(0, len(u) - base) for u in self.u]
        edges = [
            (i, j, len(a) - base)
            for i, row in enumerate(self.A)
            for j, a in enumerate(row)
            if len(a)
        ]
        for _ in range(r + 1):
            if all(s[j] >= s[i] + degree for i, j, degree in edges):
                return s
            for i, j, degree in edges:
                s[j] = max(s[j], s[i] + degree)
        return None

    @cached_property
    def _in_t(self) -> tuple[acb_poly, list[list[acb_poly]]]:
        """The denominator and the numerators of (û, Â), as polynomials in t."""
        assert self.scales is not None
        base, s = len(self.q), self.scales

        def scaled(p: acb_poly, row: int, column: int) -> acb_poly:
            reverse = acb_poly([0] * (base + column - row - len(p)) + p.coeffs()[::-1])
            return reverse * acb_poly([1, 1]) ** row

        rows = zip([self.u, *self.A], [0, *s], strict=True)
        numerators = [[scaled(p, i, j) for p, j in zip(row, s, strict=True)] for row, i in rows]
        return scaled(self.q, 0, 0), numerators

    def _scaled(self, t: arb) -> tuple[acb_mat, acb_mat]:
        denominator, numerators = self._in_t
        at = _centred if self._intervals > PLAIN_INTERVALS else acb_poly.__call__
        q = at(denominator, t)
        u, *A = ([at(p, t) / q for p in row] for row in numerators)
        return acb_mat([u]), acb_mat(A)


def _centred(p: acb_poly, t: arb) -> acb:
    """p(t) by its Taylor series at the middle of t. Next to a cluster of roots, Horner's rule
    would give a ball that is wider than the value by as much as the terms cancel."""
    return p(acb_poly([t.mid(), 1]))(arb(0, t.rad()))


def polynomials(
    cleared: Cleared, point: Sequence[Ball]
) -> tuple[acb_poly, list[acb_poly], list[list[acb_poly]]]:
    """The common denominator q, and the numerators of u and A, as polynomials in k."""
    z, size = Point(Balls(ctx.prec, True), list(map(acb, point))), cleared.numerator.size
    (q,) = _in_k(z, PolyMatrix(1, [cleared.denominator]))
    entries = _in_k(z, cleared.numerator)
    u, *A = (entries[i * size + 1 : (i + 1) * size] for i in range(size))
    return q, u, A


def _in_k(z: Point, M: PolyMatrix) -> list[acb_poly]:
    coefficients = zip(*(A.entries() for A in z.substitute(M)), strict=True)
    return [acb_poly(list(c)) for c in coefficients]


def _largest_row(matrix: acb_mat) -> arb:
    """An upper bound for the norm ‖·‖_∞."""
    sums = [sum(map(acb.abs_upper, row), arb()) for row in matrix.tolist()]
    return reduce(arb.max, sums) if all(total.is_finite() for total in sums) else arb.pos_inf()


def _log2(matrix: acb_mat) -> float:
    size = _largest_row(matrix)
    return -1e18 if size.is_zero() else float(size.log()) / math.log(2) if size.is_finite() else 0.0
