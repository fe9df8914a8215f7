"""The bit-burst algorithm (section 4.2): to a long number through ever longer truncations.

A hop of b bits and of size 2^-b needs p/b terms, each with O(b) bits. So binary splitting takes
quasi-linear time for it, and log p such hops reach any point.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import cache, cached_property

from flint import arb, ctx
from sympy import Expr

from holosym.backends.ball import log2
from holosym.functions.continuation.crossing import Crossing
from holosym.functions.continuation.itinerary import Hop
from holosym.functions.continuation.judge import as_number, has_ball, rounded
from holosym.functions.continuation.operator import X
from holosym.functions.continuation.site import Site
from holosym.planning.tuning import multiplication_seconds

FIRST_BITS, GROWTH = 8, 3  # a stage costs about GROWTH + 1, which makes 3 better than 2
LAST_TERMS = 128  # a hop with fewer terms than this is as quick with a long step
PLANNING_SECONDS = 0.02  # to prepare the stages and weigh them
PRODUCTS_PER_ENTRY = 16  # long products that bit-burst takes at least, for each entry of its matrix
DOUBT = 1.5  # the estimate of a long step from a long centre is low by about this factor
MEAN_STAGE = 0.75  # the later stages take about this share of the time of the second


class Burst:
    """The ways to take a hop whose stop is a long number, at least `room` from a singular point.

    `crossing(hop, is_last)` prepares a hop, and `seconds` estimates the time of some.
    """

    def __init__(
        self,
        hop: Hop,
        room: arb,
        crossing: Callable[[Hop, bool], Crossing],
        seconds: Callable[[Sequence[Crossing]], float],
    ) -> None:
        self._hop, self._room, self._crossing, self._seconds = hop, room, crossing, seconds
        self._between = cache(self._prepare)

    def quickest(self) -> list[Crossing]:
        """One long step, a short step and a tiny one, or all the stages."""
        is_ball = has_ball(self._hop.stop)  # which a tiny last step widens least
        direct = [self._between(None, None)]
        if (not is_ball and self._seconds(direct) < self._least_seconds()) or not self._points:
            return direct
        first, later = self._first, len(self._points) - self._first
        best = [self._between(None, first), self._between(first, None)]
        if not is_ball and self._seconds(direct) < DOUBT * self._seconds(best):
            best = direct
        if later > 1:
            opening, second = (self._seconds([self._between(*ends)]) for ends in self._ends()[:2])
            if opening + MEAN_STAGE * later * second < self._seconds(best):
                return self.stages()
        return best

    def _least_seconds(self) -> float:
        """A single hop that is quicker than this needs no comparison."""
        operator = self._hop.site.operator
        depth = max(int(a.degrees()[X]) - j for j, a in enumerate(operator.coefficients))
        entries = (depth + 2 * operator.order) ** 2
        return PLANNING_SECONDS + PRODUCTS_PER_ENTRY * entries * multiplication_seconds(ctx.prec)

    def stages(self) -> list[Crossing]:
        return [self._between(*ends) for ends in self._ends()]

    def _ends(self) -> list[tuple[int | None, int | None]]:
        places = [None, *range(self._first, len(self._points)), None]
        return list(zip(places, places[1:], strict=False))

    @cached_property
    def _first(self) -> int:
        """The truncation to begin with. A sparse series, as at an origin, can take a long one."""
        for i in range(len(self._points) - 1):
            in_two = self._seconds([self._between(None, i), self._between(i, i + 1)])
            if in_two < self._seconds([self._between(None, i + 1)]):
                return i
        return max(len(self._points) - 1, 0)

    def _prepare(self, i: int | None, j: int | None) -> Crossing:
        """The hop between two truncations, where None stands for the start or the stop."""
        hop = self._hop
        if i is not None:
            point = self._points[i]
            hop = Hop(Site(hop.site.operator, point, is_ordinary=True), point, hop.stop)
        return self._crossing(hop if j is None else hop._replace(stop=self._points[j]), j is None)

    @cached_property
    def _points(self) -> list[Expr]:
        return list(self._truncations())

    def _truncations(self) -> Iterator[Expr]:
        """They lie within room/256 of the stop, so the hops between them stay in one free disc."""
        judge = self._hop.site.operator.judge
        last, stop = judge.ball(self._hop.start), judge.ball(self._hop.stop)
        scale, bits = min(self._room, (stop - last).abs_lower()), FIRST_BITS
        while scale > 0 and (bits == FIRST_BITS or bits * LAST_TERMS < GROWTH * ctx.prec):
            unit = log2(scale) - 1 - bits
            point = rounded(stop, unit)
            if not stop.rad() < arb((1, unit - 2)):
                return
            if not point.overlaps(last):
                yield as_number(point)
            if point.overlaps(stop):
                return
            bits, last = GROWTH * bits, point
