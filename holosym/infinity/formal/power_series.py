"""A solution as a series in t = k^(-1/ρ): G(k) = E(k) k^α, and S is Σ_j c_j t^j k^ε.

J coefficients cost J² operations. This serves fractional powers of k, and exact expansions.
"""

from collections.abc import Callable

from flint import acb, acb_poly, arb, fmpq

from holosym.infinity.exact.numbers import ball
from holosym.infinity.exact.polynomials import (
    ZERO,
    Jet,
    Polynomial,
    Scalar,
    binomial_series,
    jet,
    parts,
)
from holosym.infinity.formal.majorants import Majorant, norm
from holosym.infinity.formal.operator import Operator
from holosym.infinity.formal.polygon import Shape, shifts, top_degree
from holosym.infinity.formal.solutions import (
    Estimates,
    Solution,
    first_coefficient,
    next_coefficient,
    remembered,
)


def coefficients(
    operator: Operator, shape: Shape, terms: int, convert: Callable[[Scalar], Scalar] = lambda x: x
) -> list[Scalar]:
    """The first c_j: as `Number`s, or as whatever `convert` makes of those.

    The operator takes the term t^j k^ε to a column, t^j k^ε Σ_i A_i(t) (1 + i t^ρ)^(α + ε - j/ρ).
    That begins with the indicial polynomial at t^(j + lag), so c_j clears the residual there.
    """
    rho, lag, width = shape.rho, shape.lag, shape.width
    A = shifts(operator, shape.exponential, rho, terms + lag, convert)
    summands: list[list[list[Polynomial]]] = []  # by j mod ρ, by the power of ε, and by i
    residual = [[ZERO] * terms for _ in range(width)]
    c = [first_coefficient(shape)]
    for j in range(terms):
        if j < rho:
            summands.append(_summands(A, convert(shape.alpha - fmpq(j, rho)), rho, width))
        else:
            for by_shift in summands[j % rho]:
                _divide(by_shift, rho, terms + lag - j)
        column = [
            [sum(entries[1:], entries[0]) for entries in zip(*by_shift, strict=True)][lag:]
            for by_shift in summands[j % rho]
        ]
        if j:
            known = jet([row[j] for row in residual], width)
            c.append(next_coefficient(shape, j, known, [row[0] for row in column]))
        for m, factor in enumerate(parts(c[j])):
            for row, entries in zip(residual[m:], column, strict=False):
                row[j:] = [a + factor * b for a, b in zip(row[j:], entries, strict=False)]
    return c


def _summands(
    A: list[Polynomial], exponent: Scalar, rho: int, width: int
) -> list[list[Polynomial]]:
    """The coefficients of ε^m in each A_i(t) (1 + i t^ρ)^(exponent + ε)."""
    length = len(A[0])
    by_power: list[list[Polynomial]] = [[] for _ in range(width)]
    for i, a in enumerate(A):
        series, logarithm = Jet(binomial_series(exponent, i, rho, length)) * Jet(a), [ZERO] * length
        for m, place in enumerate(range(rho, length, rho), 1):
            logarithm[place] = -fmpq((-i) ** m, m)
        for m, by_shift in enumerate(by_power):
            series = Jet(logarithm) * series / m if m else series
            by_shift.append(series.c)
    return by_power


def _divide(by_shift: list[Polynomial], rho: int, length: int) -> None:
    """Cut series i to the length, and divide it by 1 + i t^ρ, in place."""
    for i, series in enumerate(by_shift):
        del series[length:]
        for h in range(rho, length) if i else ():
            series[h] -= i * series[h - rho]


class PowerSeries(Solution):
    def extend(self, terms: int) -> None:
        if len(self.c) < terms:
            self.c = [c * acb(1) for c in coefficients(self.operator, self.shape, terms, ball)]

    @remembered
    def values(self, k: int, count: int) -> list[acb]:
        rows = [acb_poly(list(row)) for row in zip(*map(parts, self.c), strict=True)]
        values, here = [], self.log_growth(k)
        for i in range(k, k + count):
            t, logarithm, total = 1 / arb(i).root(self.shape.rho), arb(i).log(), acb(0)
            for m, row in zip(range(len(rows), 0, -1), rows, strict=True):
                total = total * logarithm / m + row(t)
            values.append(total * (self.log_growth(i) - here).exp() if i > k else total)
        return values

    def log_envelope(self, k: int) -> acb:
        return self.log_growth(k)

    def in_powers(self, j: int) -> Scalar:
        self.extend(j + 1)
        return self.c[j]

    @remembered
    def estimates(self, N: int) -> Estimates | None:
        """The residual is analytic in t, with a zero of known order: Schwarz's lemma bounds it."""
        rho, r = self.shape.rho, self.operator.order
        if 2 * r > N:
            return None
        logs = Majorant(arb(N), 1) if self.has_logs else Majorant(arb(1))
        sizes = acb_poly(list(map(norm, self.c)))
        top = top_degree(self.operator, self.shape.exponential.kappa)
        order, best, k = fmpq(len(self.c) + self.shape.lag, rho), arb.pos_inf(), arb(N)
        while k >= 2 * r:
            bound = (self._on_circle(k, sizes, top) * (k / N) ** order).upper()
            if not bound < best:
                break
            best, k = bound, k / 2
        size = sizes(1 / arb(N).root(rho)).real
        return Estimates(arb(1), logs * size, logs * Majorant(best * arb(N) ** top, top - order))

    def _on_circle(self, k: arb, sizes: acb_poly, top: fmpq) -> arb:
        """A bound on the sum of the columns with their coefficients, for |t|^ρ = 1/k."""
        E, total = self.shape.exponential, arb(0)
        for i, p in enumerate(self.operator.balls):
            x = i / k
            exponent = abs(E.kappa) * i * x - (abs(self.alpha) + self.has_logs) * (1 - x).log()
            exponent += sum(abs(ball(q)) * s * k**s * x / (1 - x) for s, q in E.q.items())
            polynomial = acb_poly([abs(c) for c in p.coeffs()])(k).real * k ** (E.kappa * i - top)
            series = sizes(1 / (k - i).root(self.shape.rho)).real
            total += polynomial * abs(ball(E.base)) ** i * exponent.exp() * series
        return total
