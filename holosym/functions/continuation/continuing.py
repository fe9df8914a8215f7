"""The value of a solution at the end of a path: the choice of method, the precision, the run."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from flint import acb, arb, ctx
from sympy import Expr

from holosym import limits
from holosym.algebra.protocols import Ball
from holosym.backends.ball import log2
from holosym.backends.precision import working_precision
from holosym.errors import ArgumentError, LimitError, SingularityError
from holosym.functions.continuation.burst import Burst
from holosym.functions.continuation.crossing import Crossing, Departure, Jump, NoLimitShown
from holosym.functions.continuation.germ import Germ
from holosym.functions.continuation.itinerary import Hop, Itinerary
from holosym.functions.continuation.operator import is_short
from holosym.functions.continuation.site import Site
from holosym.planning.choose import BIT_BURST
from holosym.planning.plan import Plan, closed_form
from holosym.symbolic.spelling import brief
from holosym.walking.balls import real_if_possible
from holosym.walking.progress import watched
from holosym.walking.settings import Settings

GUARD, GUARD_PER_HOP = 24, 2  # bits; the second for each order of the equation
CHEAP_HUMP = 1024  # bits of cancellation that are allowed for before they are seen
HOP_SECONDS = 0.001  # to set up one series
FAR_TERMS_PER_BIT = 50  # a series with more is long because of its point or its parameters
PATIENCE = 500  # such a series may take this share of the limit on time: three minutes of a day
CURE = "ask for fewer digits, or for a point nearer to the origin"


class Continuation:
    """A solution, given by its `germ` at the origin, along the segments through `points`.

    Its derivative of order `derivative`, which is below the order of the equation, is wanted at
    the last point; with `stops`, at each of them. `loss` is the number of bits that will cancel, if
    the caller can tell.
    """

    def __init__(
        self,
        origin: Site,
        germ: Germ,
        points: Sequence[Expr],
        settings: Settings,
        derivative: int = 0,
        stops: bool = False,
        loss: int | None = None,
    ) -> None:
        self._origin, self._germ, self._derivative, self._loss = origin, germ, derivative, loss
        self._goal, self._points = ctx.prec, points
        self._operator, self._judge = origin.operator, origin.operator.judge
        self._itinerary = Itinerary(origin, points, stops)
        self._method = settings.method
        if settings.method == BIT_BURST:
            settings = settings._replace(method="auto")
        # A method is for the last hop. The others have short steps, and no use for most methods.
        self._settings, self._on_the_way = settings, settings._replace(method="auto", step=None)
        if derivative >= self._operator.order:
            raise ArgumentError(
                f"holosym has no derivative of order {derivative} of this function, as its forcing "
                "term has several branches: differentiate the equation instead"
            )
        if derivative and any(hop.is_limit for hop in self._itinerary.hops):
            raise SingularityError(
                f"{brief(points[-1])} is a singular point, where holosym takes the limit of the "
                "function and not of its derivatives: choose a point beside it"
            )

    @property
    def has_hops(self) -> bool:
        """If not, the value is that at the origin, and the caller knows it."""
        return bool(self._itinerary.hops)

    @property
    def is_one_long_hop(self) -> bool:
        """Whether the end is a long number that the series at the origin reaches."""
        hops = self._itinerary.hops
        return len(hops) == 1 and not is_short(hops[0].stop)

    def enclose(self) -> Ball:
        """A ball with about the current precision, unless the value is too close to zero."""
        return self.values()[-1][1]

    def values(self) -> list[tuple[Expr, Ball]]:
        """The end of each hop, with the value there if it is wanted."""
        if not self._itinerary.hops:
            return []
        *earlier, last = self._attempts()
        for precision, crossings in earlier:
            with working_precision(precision), suppress(NoLimitShown):
                values = self._run(crossings or self._crossings()[0])
                if values[-1][1].rel_accuracy_bits() > 0:
                    return values
        with working_precision(last[0]):
            return self._run(last[1] or self._crossings()[0])

    def _attempts(self) -> list[tuple[int, list[Crossing] | None]]:
        """The precisions to try, with their hops if those are at hand.

        Terms that grow before they fall may cancel, and the value may be as far below 1 as they
        are above it. Only a run shows that, so a large allowance is made only once it is needed.
        """
        spare = min(ctx.prec // 256, CHEAP_HUMP)  # which costs next to nothing
        precision = ctx.prec + self._guard() + spare + (self._loss or 0)
        with working_precision(precision):
            crossings, _ = self._crossings()
            hump = sum(crossing.hump for crossing in crossings)
        if hump <= spare + GUARD // 2 or self._loss is not None:
            return [(precision, crossings)]
        if hump <= CHEAP_HUMP:
            return [(precision + hump, None)]
        hump += hump // 16
        return [(precision, crossings), (precision + hump, None), (precision + 2 * hump, None)]

    def plan(self) -> Plan:
        """The plan of the main product, with the counts and the time of them all."""
        with working_precision(self._attempts()[0][0]):
            crossings, stages = self._crossings()
            plans = self._plans(crossings)
        if not plans:
            return closed_form(ctx.prec)
        main = plans[-1] if self._method != "auto" else max(plans, key=lambda plan: plan.seconds)
        return replace(
            main,
            method=BIT_BURST if stages > 1 or self._method == BIT_BURST else main.method,
            formula=main.formula + (f", in one of {len(plans)} products" if plans[1:] else ""),
            nonscalar=sum(plan.nonscalar for plan in plans),
            scalar=sum(plan.scalar for plan in plans),
            coefficient=sum(plan.coefficient for plan in plans),
            seconds=sum(plan.seconds for plan in plans),
            memory=max(plan.memory for plan in plans),
        )

    def _guard(self) -> int:
        """Bits for the rounding errors, and for the difference of the end from a singular point."""
        hops, room = self._itinerary.hops, self._itinerary.room
        guard = GUARD + GUARD_PER_HOP * self._operator.order * len(hops)
        if hops and room.is_finite() and room > 0:
            with working_precision(64):
                guard += max(0, log2(self._judge.ball(hops[-1].stop) / room + 1))
        return guard

    def _crossings(self) -> tuple[list[Crossing], int]:
        """The hops, with the last one replaced by as many stages of bit-burst as pay."""
        if not self._itinerary.hops:
            return [], 0
        *hops, last = self._itinerary.hops
        crossings = [self._crossing(hop, False) for hop in hops]
        if last.is_limit or is_short(last.stop) or self._method not in ("auto", BIT_BURST):
            return [*crossings, self._crossing(last, True)], 0
        burst = Burst(last, self._itinerary.room, self._crossing, self._seconds)
        approach = burst.stages() if self._method == BIT_BURST else burst.quickest()
        return crossings + approach, len(approach) - 1

    def _crossing(self, hop: Hop, is_last: bool) -> Crossing:
        count = self._derivative + 1 if is_last else self._operator.order
        short = not is_last or is_short(hop.stop)
        if hop.start != hop.site.centre:
            is_analytic = hop.is_limit and not self._itinerary.ends_at_wall
            return Jump(hop, count, short, is_analytic)
        if hop.site is self._origin:
            return Departure(hop, count, short, self._germ, self._itinerary.heading)
        return Crossing(hop, count, short, hop.site.families)

    def _seconds(self, crossings: Sequence[Crossing]) -> float:
        return sum(plan.seconds + HOP_SECONDS for plan in self._plans(crossings))

    def _plans(self, crossings: Sequence[Crossing]) -> list[Plan]:
        return [plan for c in crossings for plan in c.plans(self._settings_for(c))]

    def _settings_for(self, crossing: Crossing) -> Settings:
        is_last = crossing.hop.stop == self._itinerary.hops[-1].stop
        return self._settings if is_last else self._on_the_way

    def _afford(self, crossings: Sequence[Crossing]) -> float:
        """The estimated time. Work that a far point causes has a lower limit than other work."""
        plans, seconds = self._plans(crossings), self._seconds(crossings)
        terms = max((plan.steps for plan in plans), default=0)
        if terms > FAR_TERMS_PER_BIT * self._goal and not limits.affordable(0, PATIENCE * seconds):
            raise LimitError(
                f"the point or a parameter is too large to sum the series: its {terms:.2g} terms "
                f"would take about {seconds:.2g} seconds. Use an asymptotic formula, or allow it "
                f"with holosym.set_limits(seconds={2 * PATIENCE * seconds:.1g})"
            )
        limits.check_cost(max((plan.memory for plan in plans), default=0), seconds, CURE)
        return seconds

    def _run(self, crossings: Sequence[Crossing]) -> list[tuple[Expr, Ball]]:
        steps, seconds, progress = iter(crossings), self._afford(crossings), self._settings.progress
        if len(crossings) > 1:  # one bar for them all
            steps = watched(steps, len(crossings), seconds, progress)
            progress = progress and None
        derivatives, values, is_real = list[acb](), [], self._is_real()
        for crossing in steps:
            settings = self._settings_for(crossing)._replace(progress=progress)
            derivatives = crossing.run(derivatives, settings)
            if not all(value.is_finite() for value in derivatives):
                return [(crossing.hop.stop, arb.nan()) for crossing in crossings]
            value = derivatives[self._derivative]
            values.append((crossing.hop.stop, value.real if is_real else real_if_possible(value)))
        return values

    def _is_real(self) -> bool:
        """Then so is the solution on the path, though a detour takes the hops off the axis."""
        numbers = [self._origin.centre, *self._points]
        for exponent, coefficients in self._germ:
            if not exponent.is_Integer:
                return False
            numbers += coefficients.values()
        return self._operator.is_real and all(self._judge.ball(n).imag.is_zero() for n in numbers)
