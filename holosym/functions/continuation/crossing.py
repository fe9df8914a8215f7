"""One hop: from the derivatives of a solution at its start to those at its stop."""

from collections.abc import Sequence
from math import comb, factorial

from flint import acb, acb_mat, arb
from sympy import Expr, S

from holosym.errors import PrecisionError, SingularityError
from holosym.functions.continuation.germ import Germ
from holosym.functions.continuation.itinerary import Hop
from holosym.functions.continuation.judge import gaussian, simplified
from holosym.functions.continuation.local import Free, LocalSeries, Vector
from holosym.functions.continuation.site import Family, Site
from holosym.planning.plan import Plan
from holosym.symbolic.spelling import brief
from holosym.walking.settings import Settings


class NoLimit(SingularityError):
    """The function has none at the end of the path."""


class NoLimitShown(PrecisionError):
    """A part of the solution that has no limit may or may not be there."""


class Crossing:
    """A hop that gives `count` derivatives. With `is_short`, its step joins the coefficients."""

    def __init__(self, hop: Hop, count: int, is_short: bool, families: Sequence[Family]) -> None:
        self.hop, self.site, self.judge = hop, hop.site, hop.site.operator.judge
        self.count, self.families = count, families
        self.series = [] if hop.is_limit else self._series(hop.stop, count, is_short)

    def _series(self, point: Expr, count: int, is_short: bool) -> list[LocalSeries]:
        t = self._local(point)
        return [LocalSeries(self.site, family, t, count, is_short) for family in self.families]

    def _local(self, point: Expr) -> Expr:
        """The local variable t."""
        if not self.site.is_infinite:
            return point - self.site.centre
        return 1 / point if gaussian(point) is None else simplified(1 / point)

    def plans(self, settings: Settings) -> list[Plan]:
        return [plan for series in self.series for plan in series.plans(settings)]

    @property
    def hump(self) -> int:
        return max((series.hump for series in self.series), default=0)

    def _sum(
        self, free: Sequence[Free], powers: Sequence[acb], log: acb, settings: Settings
    ) -> list[acb]:
        """The derivatives at the stop, given t^exponent for each family, and log t."""
        totals = [acb(0)] * self.count
        for series, own, power in zip(self.series, free, powers, strict=True):
            if not all(value.is_zero() for value in own.values()):
                values = self._thetas(series.family, series.sums(own, settings), log)
                totals = [total + power * v for total, v in zip(totals, values, strict=True)]
        return self._derivatives(totals, self.hop.stop)

    def _thetas(self, family: Family, sums: Sequence[Vector], log: acb) -> list[acb]:
        """(t d/dt)^j of a family's solution, over t^exponent."""
        period, exponent = self.site.period, self.judge.ball(family.exponent)
        logs = [(period * log) ** k / factorial(k) for k in range(family.logs)]
        in_w = [sum(value * power for value, power in zip(v, logs, strict=True)) for v in sums]
        return [
            sum(comb(j, i) * period**i * exponent ** (j - i) * in_w[i] for i in range(j + 1))
            for j in range(len(sums))
        ]

    def _derivatives(self, thetas: Sequence[acb], point: Expr) -> list[acb]:
        """(d/dx)^j = θ (θ - 1) ... (θ - j + 1) / t^j. At infinity it has -θ for θ, and x for t."""
        is_infinite = self.site.is_infinite
        lever = self.judge.ball(point if is_infinite else self._local(point))
        falling = [-v if is_infinite and j % 2 else v for j, v in enumerate(thetas)]
        derivatives = []
        for j in range(len(thetas)):
            derivatives.append(falling[0] / lever**j if j else falling[0])
            falling = [b - j * a for a, b in zip(falling, falling[1:], strict=False)]
        return derivatives

    def run(self, derivatives: Sequence[acb], settings: Settings) -> list[acb]:
        """From an ordinary point, which is the centre."""
        t, period = self.judge.ball(self._local(self.hop.stop)), self.site.period
        free = []
        for family in self.families:
            orders = {n: int(family.exponent) + n * period for n in family.roots}
            free.append({(n, 0): derivatives[j] / factorial(j) for n, j in orders.items()})
        return self._sum(free, [t ** int(f.exponent) for f in self.families], acb(0), settings)


def families_of(origin: Site, germ: Germ) -> list[tuple[Family, dict[tuple[int, int], Expr]]]:
    """Those that occur in a solution, with their free coefficients."""
    present = []
    for exponent, coefficients in germ:
        for family in origin.power_series(exponent, sorted(coefficients)):
            first = int(family.exponent - exponent)
            free = {(n, 0): coefficients[first + n * origin.period] for n in family.roots}
            if any(value != 0 for value in free.values()):
                present.append((family, free))
    return present


class Departure(Crossing):
    """The first hop. A power t^λ is the principal one in the direction `heading`."""

    def __init__(self, hop: Hop, count: int, is_short: bool, germ: Germ, heading: Expr) -> None:
        present = families_of(hop.site, germ)
        self._heading, self._free = heading, [free for _, free in present]
        super().__init__(hop, count, is_short, [family for family, _ in present])

    def run(self, derivatives: Sequence[acb], settings: Settings) -> list[acb]:
        ball = self.judge.ball
        t, heading = ball(self._local(self.hop.stop)), ball(self._heading)
        powers = [
            t ** int(exponent)
            if exponent.is_Integer
            else heading ** ball(exponent) * (t / heading) ** ball(exponent)
            for exponent, _, _ in self.families
        ]
        free = [{place: ball(value) for place, value in own.items()} for own in self._free]
        return self._sum(free, powers, acb(0), settings)


class Jump(Crossing):
    """A hop by the solutions at a singular point, in powers and logarithms of t / t(start)."""

    def __init__(self, hop: Hop, count: int, is_short: bool, is_analytic: bool) -> None:
        super().__init__(hop, count, is_short, hop.site.families)
        self._is_analytic = is_analytic  # whether the solution is known to be so at the centre
        self._basis = self._series(hop.start, hop.site.operator.order, is_short=True)

    def plans(self, settings: Settings) -> list[Plan]:
        basis = [series.plans(settings) * len(series.family.places) for series in self._basis]
        return super().plans(settings) + [plan for plans in basis for plan in plans]

    @property
    def hump(self) -> int:
        return max(series.hump for series in self._basis)

    def run(self, derivatives: Sequence[acb], settings: Settings) -> list[acb]:
        free = self._match(derivatives, settings)
        if self.hop.is_limit:
            return [self._limit(free)]
        hop, ball = self.hop, self.judge.ball
        t = [ball(self._local(point)) for point in (hop.start, *hop.via, hop.stop)]
        log = sum((after / before).log() for before, after in zip(t, t[1:], strict=False))
        powers = [
            (t[-1] / t[0]) ** int(exponent) if exponent.is_Integer else (ball(exponent) * log).exp()
            for exponent, _, _ in self.families
        ]
        return self._sum(free, powers, log, settings)

    def _match(self, derivatives: Sequence[acb], settings: Settings) -> list[Free]:
        """The free coefficients of the solution that has these derivatives at the start."""
        columns = []
        for series in self._basis:
            for place in series.family.places:
                thetas = self._thetas(series.family, series.sums({place: acb(1)}, settings), acb(0))
                columns.append(self._derivatives(thetas, self.hop.start))
        wanted = acb_mat([[value] for value in derivatives])
        weights = iter(acb_mat(columns).transpose().solve(wanted, nonstop=True).entries())
        return [{place: next(weights) for place in family.places} for family in self.families]

    def _limit(self, free: Sequence[Free]) -> acb:
        """The coefficient of t^0, if every part that has no limit is absent."""
        centre, limit, doubt = brief(self.site.centre), acb(0), None
        question = f"an exponent at {centre} has a positive real part"
        t = self.judge.ball(self._local(self.hop.start))
        for family, own in zip(self.families, free, strict=True):
            for (n, k), weight in own.items():
                exponent = family.exponent + n * self.site.period
                if k == 0 and self.judge.is_zero(exponent, question):
                    limit = weight * t ** (n * self.site.period)
                elif self._is_analytic or weight.is_zero():
                    continue
                elif self.judge.real_sign(exponent, question) <= 0:
                    doubt = _behaviour(exponent, k)
                    if not weight.contains(0):
                        raise NoLimit(
                            f"the function has no limit at the singular point {centre}, where it "
                            f"has a term in {doubt} at a distance t: choose a point beside it"
                        )
        if doubt:
            raise NoLimitShown(
                f"cannot tell whether the function has a limit at the singular point {centre}, as "
                f"its term in {doubt} at a distance t cannot be told from zero: give the initial "
                "values at that point, or choose a point beside it"
            )
        return limit if all(w.is_finite() for own in free for w in own.values()) else acb(arb.nan())


def _behaviour(exponent: Expr, logs: int) -> str:
    factors = [] if exponent is S.Zero else [f"t^({brief(exponent)})"]
    if logs:
        factors.append("log(t)" if logs == 1 else f"log(t)^{logs}")
    return " ".join(factors)
