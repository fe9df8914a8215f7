"""All the formal solutions of an operator, and how well they follow its true solutions.

Write a true solution as a(k + i) = Σ_j T_ij(k) u_j(k) for 0 ≤ i < r, where T_ij(k) is
y_j(k + i) / G_j(k). Were the y_j exact, each weight u_j / G_j would be constant. `Bound` says how
far the weights can move after N. The proof is in docs/accuracy.md, under "The leap".
"""

import math
from collections.abc import Callable, Sequence
from functools import reduce
from typing import NamedTuple

from flint import acb, acb_mat, acb_poly, arb, ctx, fmpq

from holosym.backends.precision import working_precision
from holosym.infinity.exact.errors import Undecided, Unproved, explained
from holosym.infinity.exact.numbers import ball
from holosym.infinity.exact.questions import real_sign
from holosym.infinity.formal import majorants
from holosym.infinity.formal.factorial_series import FactorialSeries
from holosym.infinity.formal.growth import rise
from holosym.infinity.formal.majorants import Majorant, least_share
from holosym.infinity.formal.operator import Operator
from holosym.infinity.formal.polygon import shapes
from holosym.infinity.formal.power_series import PowerSeries
from holosym.infinity.formal.shortcuts import Constant, Mirrored, may_mirror
from holosym.infinity.formal.solutions import Solution
from holosym.planning.tuning import multiplication_seconds

BITS_PER_TERM = 6  # that a coefficient gains, where the series and the walk cost about the same
STEPS_PER_TERM = 300  # of the walk, that cost as much as one coefficient
MOST_TRIES = 60
WIDE = 12  # a degree, past which a power series may be the quicker one


class TooFar(Unproved):
    """The expansions do not hold to the precision before the index that is allowed."""


class Bound(NamedTuple):
    N: int
    T: acb_mat  # at N
    yardstick: Solution  # errors are measured against U(k), its |E(k) k^α| over that at N
    spreads: list[arb]  # K_j, by which |G_j| can outgrow U (or U outgrow it, if j is excluded)
    drifts: list[arb]
    leaks: list[Majorant]  # η_j(k): the share of u_j that goes astray in the step from k

    def error(self, u: Sequence[acb]) -> arb:
        """The e with |u_j(k) - u_j(N) G_j(k) / G_j(N)| ≤ K_j U(k) e; excluded u_j count as 0."""
        leaks = [leak.total(self.N) for leak in self.leaks]
        astray = sum((a * abs(b) for a, b in zip(leaks, u, strict=True)), arb())
        return (astray / (1 - sum(leaks))).upper()


class Basis:
    """The bounds are to hold up to the index `last`, or for ever if that is None."""

    def __init__(self, operator: Operator, last: int | None = None) -> None:
        self.operator, self.last = operator, last
        self.solutions = _solutions(operator)
        self.allowed = list(self.solutions)
        self._top: list[Solution] = []

    def restrict(self, allowed: list[Solution]) -> None:
        """Exclude the others, which are larger, and known to have no part in the sequence."""
        if len(allowed) < len(self.solutions):
            self.allowed, self.last, self._top = allowed, None, []

    @property
    def top(self) -> list[Solution]:
        """The allowed solutions that are the largest, but for powers of k."""
        if not self._top:
            self._top = extremes(self.allowed, by_exponential)
        return self._top

    def fit(self, bits: int, least: int, most: int, decay: float = 0) -> Bound:
        """A bound with Σ η_j under 2^-bits, whose leaks fall faster than k^-(1 + decay)."""
        r = self.operator.order
        slack = 6 + 3 * r * r + 12 * r * max(y.has_logs for y in self.solutions)
        terms, N = int((bits + slack) / BITS_PER_TERM + decay) + 3, max(least, 4 * r + 8)
        bound = None
        for _ in range(MOST_TRIES):
            if most < N:
                break
            terms, reach = self._balance(terms, bits + slack, most)
            N = max(N, reach)
            while most >= N and (bound := self.bound(N)) is None:
                N *= 2
            if most < N or bound is None:
                break
            slowest = max(float(arb(a.power).upper()) for a in bound.leaks)
            if (missing := slowest + 2 + decay) > 0:
                terms += math.ceil(min(missing, 2 * terms))
                continue
            leak = sum((a.total(N) for a in bound.leaks), arb())
            if leak < arb((1, -max(bits, 1))):
                return bound
            excess = float(leak.upper().log()) / math.log(2) + bits if leak.is_finite() else bits
            slack, N = slack + int(min(excess + 4, bits + slack)), N + N // 4
            terms += int(min(excess / BITS_PER_TERM, terms / 4))
        raise TooFar(
            "its expansions at infinity do not settle within the reach of a walk, as happens where "
            "two solutions nearly merge, or the coefficients have a large root"
        )

    def _balance(self, terms: int, bits: float, most: int) -> tuple[int, int]:
        """Take more terms for as long as that saves the walk more than it costs."""
        rho, former = max(y.shape.rho for y in self.solutions), math.inf
        while True:
            for y in self.solutions:
                y.extend(terms * y.shape.rho)
            with working_precision(majorants.PRECISION):
                reach = max(y.reach(bits) for y in self.solutions)
            if math.isnan(reach) or reach == math.inf:
                raise Undecided("two solutions cannot be told apart")
            cost = STEPS_PER_TERM * terms * (1 if rho == 1 else 1 + terms * rho**2 / 60)
            if reach < math.log(min(cost, most)) or reach > former - 0.2 or terms > 2 * bits:
                return terms, int(math.exp(min(reach, 200))) + 1
            terms, former = terms + terms // 2, reach

    def bound(self, N: int) -> Bound | None:
        """The bound for the terms at hand, which is of use if Σ η_j ≤ 1/2."""
        r, solutions = self.operator.order, self.solutions
        if (determinant := self._determinant(N)) is None:
            return None
        with working_precision(majorants.PRECISION):
            estimates = [e for y in solutions if (e := y.estimates(N))]
        if len(estimates) < r:
            return None
        T = acb_mat([y.values(N, r) for y in solutions]).transpose()
        volume, yardstick = abs(T.det()), self._yardstick(N)
        if not volume > 0:
            raise Undecided("two solutions cannot be told apart")
        rises = [self._rise(y, yardstick, N) for y in solutions]
        with working_precision(majorants.PRECISION):
            drifts = [e.drift for e in estimates]
            spreads = [drift * a.exp() for drift, a in zip(drifts, rises, strict=True)]
            steps = [_steps(y, N) for y in solutions]
            columns = [(e.size * e.drift).shifted(r, N) for e in estimates]
            cofactor = _cofactor(columns, [up.shifted(r, N) for up, _ in steps])
            inverse = (cofactor * determinant * (2 * math.prod(drifts) / volume)).shifted(1, N)
            p = self.operator.balls[-1]
            leading = abs(p[p.degree()]) * least_share(p, N) * arb(N) ** p.degree()
            inverse *= Majorant(1 / leading, -p.degree())
            _, back = _steps(yardstick, N)
            leaks = [
                inverse * e.residual * back.max(down * e.drift) * spread
                for e, (_, down), spread in zip(estimates, steps, spreads, strict=True)
            ]
        return Bound(N, T, yardstick, spreads, drifts, leaks)

    def _yardstick(self, N: int) -> Solution:
        if (last := self.last) is None:
            return extremes(self.top, by_power)[0]
        return max(self.solutions, key=lambda y: (y.log_growth(last) - y.log_growth(N)).real.mid())

    def _rise(self, y: Solution, yardstick: Solution, N: int) -> arb:
        a, b = (y, yardstick) if y in self.allowed else (yardstick, y)
        if a is b:
            return arb(0)
        with explained("which of two solutions is the larger"):
            slopes = a.shape.exponential.slopes(b.shape.exponential, self.last is None)
            is_level = self.last is None and not slopes and not by_power(a, b)
        return arb(0) if is_level else rise(slopes, (a.alpha - b.alpha).real, N, self.last)

    def _determinant(self, N: int) -> Majorant | None:
        """A bound on Π_j |E_j k^α_j| / Π_{l<k} |p_0(l) / p_r(l)|, over its value at N.

        The products of the E_j and of the leading terms of p_0 / p_r agree but for a power of k.
        """
        with working_precision(majorants.PRECISION):
            first, last = self.operator.balls[0], self.operator.balls[-1]
            top, bottom = (_in_reciprocal(p) for p in (first, last))
            a, share = top[1] - bottom[1], least_share(last, N)
            second = (top - bottom * acb_poly([1, a])).coeffs()[2:]
            curve = acb_poly([abs(c) for c in second])(1 / arb(N)).real / share
            slope = abs(a) + curve / N
            if not 2 * slope < N:
                return None
            kappa = first.degree() - last.degree()
            loss = (curve + slope**2 + abs(a) / 2 + arb(abs(kappa)) / 12) / (N - 1)
            power = sum(y.alpha.real for y in self.solutions) + fmpq(kappa, 2) - a.real
            return Majorant(loss.exp(), power)


def _solutions(operator: Operator) -> list[Solution]:
    """Each by the quickest means. The bands of a factorial series are as wide as the degree."""
    found, solutions = shapes(operator), list[Solution]()
    degree = max(map(len, operator.p)) - 1
    is_wide = degree > WIDE and ctx.prec / BITS_PER_TERM < degree * (2 + degree / 50)
    is_real = all(c.imag.is_zero() for p in operator.balls for c in p.coeffs())
    for shape in found:
        twins = [i for i, other in enumerate(found) if is_real and may_mirror(shape, other)]
        if len(twins) == 1 and twins[0] < len(solutions):
            solutions.append(Mirrored(shape, solutions[twins[0]]))
        elif Constant.fits(operator, shape):
            solutions.append(Constant(operator, shape))
        else:
            kind = PowerSeries if shape.rho > 1 or is_wide else FactorialSeries
            solutions.append(kind(operator, shape))
    return solutions


def estimated_seconds(order: int, degree: int, bits: int, rho: int = 1) -> float:
    """Roughly the time for the series of all solutions, and for a walk that balances it."""
    terms, product = bits / BITS_PER_TERM + 8, multiplication_seconds(bits)
    if rho > 1:
        return order * (order + 1) * (rho * terms) ** 2 * (2e-6 + 4 * product)
    return order * (1e-3 + (order + degree + 1) * terms * (1e-5 + 15 * product))


def by_exponential(a: Solution, b: Solution) -> int:
    return a.shape.exponential.compare(b.shape.exponential)


def by_power(a: Solution, b: Solution) -> int:
    return real_sign(a.shape.alpha - b.shape.alpha)


def extremes(
    solutions: Sequence[Solution], compare: Callable[[Solution, Solution], int], sign: int = 1
) -> list[Solution]:
    """All the largest in some respect; with sign = -1, all the smallest."""
    best = [solutions[0]]
    with explained("which of two solutions is the larger"):
        for y in solutions[1:]:
            if (order := sign * compare(y, best[0])) >= 0:
                best = [y] if order else [*best, y]
    return best


def smallest(solutions: Sequence[Solution]) -> list[Solution]:
    """Those that no other is negligible against."""
    small = extremes(extremes(solutions, by_exponential, -1), by_power, -1)
    return [y for y in small if not y.shape.logs]


def _in_reciprocal(p: acb_poly) -> acb_poly:
    """p(k) over its leading term, as a polynomial in 1/k."""
    *lower, leading = p.coeffs()
    return acb_poly([1, *(c / leading for c in reversed(lower))])


def _steps(y: Solution, N: int) -> tuple[Majorant, Majorant]:
    """Bounds on the modulus of the ratio of E(k) k^α from k to k + 1, and on its reciprocal."""
    E = y.shape.exponential
    wobble = (abs(y.alpha) + abs(E.kappa) / 2) / N
    wobble += sum(abs(ball(q)) * s * arb(N) ** (s - 1) for s, q in E.q.items())
    ratio, margin = abs(ball(E.base)) * arb(N) ** E.kappa, wobble.exp()
    return Majorant(ratio * margin, E.kappa), Majorant(margin / ratio, -E.kappa)


def _cofactor(columns: list[Majorant], ratios: list[Majorant]) -> Majorant:
    """A bound on the cofactors of the last row of a matrix with entries columns[j] · ratios[j]^i.

    Of the (r - 1)! products, none exceeds the one that gives the largest ratio the highest power.
    """
    r, bounds = len(columns), []
    for j in range(r):
        others = ratios[:j] + ratios[j + 1 :]
        sizes = enumerate(sorted(ratio.size.upper() for ratio in others))
        powers = enumerate(sorted(ratio.power for ratio in others))
        size = math.prod((size**i for i, size in sizes), start=arb(math.factorial(r - 1)))
        start = Majorant(size, sum(i * power for i, power in powers))
        bounds.append(math.prod(columns[:j] + columns[j + 1 :], start=start))
    return reduce(Majorant.max, bounds)
