"""A solution in whole powers of k, as a series in φ_z(k) = Γ(k) / Γ(k + z).

Here G(k) = (Γ(k) / √(2π))^κ λ^k φ_s(k), and S is Σ_j c_j φ_{s - ε + j}(k) / φ_s(k). Since

    Δ φ_z = -z φ_{z+1}   and   (k + z - 1) φ_z = φ_{z-1},

the operator takes each φ_z to a few of its neighbours. So a coefficient costs a fixed number of
operations, and all that is left of the residual is a few known terms.
"""

from math import comb, factorial, prod

from flint import acb, acb_poly, arb, fmpq, fmpq_poly

from holosym.infinity.exact.numbers import ball
from holosym.infinity.exact.polynomials import ZERO, Jet, Scalar, jet, parts, value_at
from holosym.infinity.formal.majorants import Majorant, norm
from holosym.infinity.formal.operator import Operator
from holosym.infinity.formal.polygon import Shape
from holosym.infinity.formal.solutions import (
    Estimates,
    Solution,
    first_coefficient,
    next_coefficient,
    remembered,
)
from holosym.infinity.formal.stirling import log_gamma


class FactorialSeries(Solution):
    def __init__(self, operator: Operator, shape: Shape) -> None:
        super().__init__(operator, shape)
        self._kappa, self._base = int(shape.exponential.kappa), ball(shape.exponential.base)
        self._s = -self.alpha - fmpq(self._kappa, 2)
        self._z = jet([self._s, acb(-1)], shape.width)
        self._degree, bands = self._bands()
        # Each band as its Taylor coefficients in ε, which are polynomials in z.
        self._taylor = [_taylor(band, shape.width) for band in bands[shape.lag :]]
        self.c = [first_coefficient(shape) * acb(1)]

    def _bands(self) -> tuple[int, list[acb_poly]]:
        """d and B with Σ p_i(k) (Γ^κ λ^k φ_z)(k + i) = f(k) Γ(k)^κ λ^k Σ_h B_h(z) φ_{z+h-d}(k).

        f(k) is 1 / (k (k + 1) ... (k + r - 1))^|κ| for a negative κ, and otherwise 1.
        """
        r, kappa, p = self.operator.order, self._kappa, []
        for i, coefficient in enumerate(self.operator.balls):
            if kappa:
                factors = (acb_poly([m, 1]) for m in (range(i) if kappa > 0 else range(i, r)))
                coefficient *= prod(factors, start=acb_poly([1])) ** abs(kappa)
            p.append(coefficient * self._base**i)
        d = max(q.degree() for q in p)
        bands, rising = [acb_poly()] * (r + d + 1), acb_poly([1])
        for i in range(r + 1):
            # The coefficient of Δ^i, as Newton's series around k = 1 - i - z.
            q = sum((p[j] * comb(j, i) for j in range(i, r + 1)), acb_poly())
            q = q(acb_poly([1 - i, -1]))
            for order in range(q.degree() + 1):
                bands[d + i - order] += rising * q
                q = (q(acb_poly([-1, 1])) - q).truncate(q.degree()) * (arb(1) / (order + 1))
            rising *= acb_poly([-i, -1])
        return d, bands

    def _known(self, j: int) -> Scalar:
        """What the coefficients so far add to the residual's term j."""
        total, width = jet([], self.shape.width), self.shape.width
        for i in range(max(0, j - len(self._taylor) + 1), len(self.c)):
            band, z = self._taylor[j - i], self._s + i
            total += self.c[i] * (Jet([b(z) for b in band]) if width > 1 else band[0](z))
        return total

    def extend(self, terms: int) -> None:
        for j in range(len(self.c), max(terms, self._degree + 1)):
            indicial = [b(self._s + j) for b in self._taylor[0]]
            self.c.append(next_coefficient(self.shape, j, self._known(j), indicial))

    @remembered
    def values(self, k: int, count: int) -> list[acb]:
        sums, scale = [], acb(1)
        for i in range(k, k + count):
            total, z = self.c[-1], self._z + i
            for j in reversed(range(len(self.c) - 1)):
                total = total / (z + j) + self.c[j]
            sums.append(total * scale)
            scale = self._base * arb(i) ** (self._kappa + 1) / z * scale
        if not all(c == 0 for total in sums for c in parts(total)[:-1]):
            slopes = log_gamma(self._s + k, self.shape.width).c
            factor = Jet([c if m % 2 else -c for m, c in enumerate(slopes)]).exp()
            sums = [total * factor for total in sums]
        return [acb(parts(total)[-1]) for total in sums]

    @remembered
    def log_envelope(self, k: int) -> acb:
        total = k * self.shape.exponential.log_base
        if self._s.is_zero():
            return total + self._kappa * log_gamma(acb(k)) if self._kappa else total
        return total + (self._kappa + 1) * log_gamma(acb(k)) - log_gamma(self._s + k)

    @remembered
    def estimates(self, N: int) -> Estimates | None:
        s, J = abs(self._s), len(self.c)
        near = (s + self.has_logs).upper()  # bounds |z|
        if not 2 * near + 8 <= N:
            return None
        drift = ((s * s + s + arb(abs(self._kappa)) / 12) / (N - 1)).exp()
        logs = Majorant(arb(5 * N), 1) if self.has_logs else Majorant(arb(1))
        size, nearest = arb(0), N - near
        for c in reversed(self.c):
            size = size / nearest + norm(c)
        residual = arb(0)
        for j in reversed(range(J, J + len(self._taylor) - 1)):
            residual = residual / nearest + norm(self._known(j))
        fall, cleared = J + self.shape.lag - self._degree, min(self._kappa, 0) * self.operator.order
        residual *= arb(N) ** cleared / nearest**fall
        return Estimates(drift, logs * size, logs * Majorant(residual, cleared - fall))

    def in_powers(self, j: int) -> Scalar:
        self.extend(j + 1)
        # log Γ(k + z) has the terms (-1)^(m+1) B_{m+1}(z) / (m (m + 1) k^m).
        logarithm = [ZERO]
        for m in range(1, j + 1):
            B = fmpq_poly.bernoulli_poly(m + 1).coeffs()
            difference = value_at(B, self._z) - (self._kappa + 1) * B[0]
            logarithm.append(difference * fmpq((-1) ** m, m * (m + 1)))
        total = [ZERO] * (j + 1)
        for i in reversed(range(j + 1)):  # divide by k + z + i, and add c_i
            quotient = [self.c[i]]
            for m in range(j):
                quotient.append(total[m] - (self._z + i) * quotient[m] if m else total[m])
            total = quotient
        factor = Jet(logarithm).exp().c
        return sum(total[m] * factor[j - m] for m in range(j + 1))


def _taylor(p: acb_poly, length: int) -> list[acb_poly]:
    """The coefficients of p(z - ε)."""
    coefficients = []
    for m in range(length):
        coefficients.append(p * (arb((-1) ** m) / factorial(m)) if m else p)
        p = p.derivative()
    return coefficients
