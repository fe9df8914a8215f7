"""From a path to the hops that follow it.

A hop starts at a short dyadic point, and goes about halfway to the nearest singular point. The
points leave the path a little, but each hop stays with its piece of the path in one disc that is
free of singular points, so that both lead to the same branch. Where the path ends near a regular
singular point, turns round one, or ends far out, one *jump* by the series there saves many hops.
"""

from collections.abc import Sequence
from itertools import takewhile
from typing import NamedTuple

from flint import acb, arb, ctx
from sympy import Expr, I, Rational, S

from holosym import limits
from holosym.backends.ball import log2
from holosym.backends.precision import working_precision
from holosym.errors import PrecisionError, SingularityError
from holosym.functions.continuation.corners import with_corners
from holosym.functions.continuation.judge import Undecided, as_number, has_ball, length, rounded
from holosym.functions.continuation.obstacles import (
    Obstacle,
    Obstacles,
    TooCoarse,
    clearance,
    is_clear,
)
from holosym.functions.continuation.operator import Operator, is_short
from holosym.functions.continuation.site import Site
from holosym.symbolic.atoms import K, shown
from holosym.symbolic.spelling import brief

FIRST_PRECISION, LAST_PRECISION = 64, 16_384  # for the geometry; long input raises the last
# Of the distance to the nearest singular point. Below FEW_BITS, a hop costs more than its terms.
STRIDE, LONG_STRIDE, STRETCH = 0.45, 0.62, 0.13  # the last hop may be stretched
FEW_BITS = 500
GRID_BITS = 3  # a point is rounded to this many bits of that distance
TURN_SHARE = 0.55  # of the radius of convergence at a singular point, within which a path may turn
JUMP_BITS = 2  # plus the order: a jump has to save this many halvings of the distance


class Hop(NamedTuple):
    """From `start` to `stop` by the series at `site`. Either may be the site's centre."""

    site: Site
    start: Expr
    stop: Expr
    is_limit: bool = False  # it ends at the centre, which is singular
    via: tuple[Expr, ...] = ()  # the corners of the path that a jump leaves out


class Itinerary:
    """The hops from the origin through `points`. With `stops`, they meet each of these exactly.

    `heading` is the direction in which the path leaves the origin, `room` is the distance from its
    end to the nearest other singular point, and `walls` are the ends at which the solution may be
    singular.
    """

    def __init__(self, origin: Site, points: Sequence[Expr], stops: bool = False) -> None:
        self._origin, self._stops = origin, stops
        self._operator: Operator = origin.operator
        self._judge, self._obstacles = self._operator.judge, Obstacles(self._operator)
        self._points = self._distinct([origin.centre, *points])
        self._sites: dict[Expr, Site | None] = {}
        self._may_jump = not any(map(has_ball, self._operator.numbers.values()))
        self._stride = LONG_STRIDE if ctx.prec < FEW_BITS else STRIDE
        self.hops: list[Hop] = []
        self.heading, self.room = S.One, arb.pos_inf()
        self.ends_at_wall = bool(self._obstacles.count_at(self._points[-1])[1])
        if len(self._points) > 1:
            self.heading = self._points[1] - self._points[0]
            self._plot()

    def _distinct(self, points: list[Expr]) -> list[Expr]:
        kept = points[:1]
        for point in points[1:]:
            try:
                is_repeated = self._judge.is_zero(point - kept[-1], "two points are the same")
            except Undecided:  # a segment of length zero does no harm
                is_repeated = False
            if not is_repeated:
                kept.append(point)
        return kept

    def _plot(self) -> None:
        for point in self._points[1:-1]:
            if self._obstacles.count_at(point)[1]:
                raise _on_the_way(brief(point), point, self._judge.ball(point))
        numbers = [*self._points, *self._operator.numbers.values()]
        longest = max((length(n) for number in numbers for n in number.atoms(Rational)), default=0)
        last, bits = LAST_PRECISION + 2 * ctx.prec + 4 * longest, FIRST_PRECISION
        while True:
            try:
                with working_precision(bits):
                    unknown = [z for z in self._points if not self._judge.ball(z).is_finite()]
                    if not unknown:
                        return self._march(self._obstacles.located())
                failure = _not_finite(unknown[0])
            except TooCoarse as error:
                failure = _too_near(error.args[0])
            if bits > last:
                raise failure
            bits *= 4

    def _march(self, located: list[Obstacle]) -> None:
        points = self._points
        for a, b in zip(points, points[1:], strict=False):
            self._check(a, b, [obstacle for obstacle in located if obstacle.is_wall], located)
        if not located and not self._stops:  # the solution is entire
            points = [points[0], points[-1]]
        points = with_corners(points, located, self._obstacles, self._judge)
        self.hops, self._located = [], located
        self.room = clearance(
            self._judge.ball(points[-1]), self._obstacles.other_than(points[-1], located)
        )
        while len(points) > 1:
            passed = self._turn(points)
            if not passed:
                self._follow(points[0], points[1], is_last=len(points) == 2)
            points = points[passed or 1 :]

    def _check(self, a: Expr, b: Expr, walls: list[Obstacle], located: list[Obstacle]) -> None:
        """Prove that no wall lies between a and b."""
        off_a, off_b = (set(map(id, self._obstacles.other_than(z, located))) for z in (a, b))
        for wall in walls:
            is_off_the_ends = id(wall) in off_a and id(wall) in off_b
            if is_off_the_ends and not is_clear(wall.ball, *map(self._judge.ball, (a, b))):
                if self._obstacles.is_met(wall, a, b):
                    raise _on_the_way(str(wall), wall.formula(), self._judge.ball(b - a))
                raise TooCoarse(wall)

    def _follow(self, a: Expr, b: Expr, is_last: bool) -> None:
        """Hop along one segment, from a point near a."""
        start, end = self._judge.ball(a), self._judge.ball(b)
        direction, u = end - start, arb(0)
        is_singular_end = is_last and self._obstacles.count_at(b)[0] > 0
        while True:
            limits.check_size(
                "the number of steps along the path",
                len(self.hops),
                limits.SINGLE_STEPS // 4,
                "keep the path away from the singular points",
            )
            here = self.hops[-1].stop if self.hops else self._origin.centre
            centre, on_path = self._judge.ball(here), start + u * direction
            others = self._located if self.hops else self._obstacles.other_than(here, self._located)
            radius = clearance(centre, others)
            if self.hops and is_last and self._jump(here, on_path, b, is_singular_end):
                return None
            is_in_reach = abs(end - centre) < (self._stride + STRETCH) * radius
            if not others or (is_in_reach and not is_singular_end):
                is_met = is_last or self._stops or is_short(b)
                return self._hop(
                    here, b if is_met else self._near(end, radius), radius, on_path, end
                )
            u = (u + self._stride * radius / abs(direction)).mid().min(arb(1))
            ahead = start + u * direction
            self._hop(here, self._near(ahead, radius), radius, on_path, ahead)

    def _near(self, z: acb, radius: arb) -> Expr:
        """A short point near z."""
        room = min(radius, clearance(z, self._located))
        if not room > z.rad() * 64:
            raise TooCoarse(self._nearest(z))
        return as_number(rounded(z, log2(room) - 1 - GRID_BITS))

    def _nearest(self, z: acb) -> Obstacle:
        return min(self._located, key=lambda obstacle: (z - obstacle.ball).abs_lower())

    def _hop(self, here: Expr, stop: Expr, radius: arb, *piece: acb) -> None:
        """Add a hop, once its end and its piece of the path are proved to lie in its disc."""
        centre = self._judge.ball(here)
        if not all(abs(z - centre) < radius for z in (*piece, self._judge.ball(stop))):
            raise TooCoarse(self._nearest(centre))
        if stop != here:
            site = Site(self._operator, here, is_ordinary=True) if self.hops else self._origin
            self.hops.append(Hop(site, here, stop))

    def _turn(self, points: list[Expr]) -> int:
        """Jump over the next segments if several stay near one singular point. Says how many."""
        if not (self.hops and self._may_jump and self._located) or self._stops or len(points) < 3:
            return 0
        nearest, here = self._nearest(self._judge.ball(points[1])), self.hops[-1].stop
        if (centre := nearest.formula()) is None:
            return 0
        reach = (
            clearance(nearest.ball, self._obstacles.other_than(centre, self._located)) * TURN_SHARE
        )

        def is_close(point: Expr) -> bool:
            distance = abs(self._judge.ball(point) - nearest.ball)
            return bool(distance > 0 and distance < reach)

        close = list(takewhile(is_close, points))
        if len(close) < 3 or not is_close(here):
            return 0
        is_met = len(close) == len(points) or is_short(close[-1])
        stop = close[-1] if is_met else self._near(self._judge.ball(close[-1]), reach)
        return len(close) - 1 if self._jump_by(centre, here, stop, close) else 0

    def _jump(self, here: Expr, on_path: acb, b: Expr, is_singular_end: bool) -> bool:
        """Finish by the series at a singular point, if that is possible and pays."""
        start, end = self._judge.ball(here), self._judge.ball(b)
        if is_singular_end:
            if not abs(start - end) * 2 < self.room or not abs(on_path - end) < self.room:
                return False
            self.hops.append(Hop(self._singular_end(b), here, b, is_limit=True))
            return True
        if not self._may_jump or not self._located:
            return False
        gain = 2 ** (JUMP_BITS + self._operator.order)
        reach = max(obstacle.ball.abs_upper() for obstacle in self._located)
        if abs(start) > 2 * reach and abs(end) > gain * abs(start):
            is_outward = (end / on_path).real > 1 and abs(start - on_path) * 4 < abs(start)
            return is_outward and self._jump_by(S.ComplexInfinity, here, b)
        nearest = self._nearest(end)
        lever, turn = start - nearest.ball, (end - nearest.ball) / (on_path - nearest.ball)
        if not (abs(turn) * gain < 1 and turn.real > -0.75 * abs(turn)):
            return False
        if (centre := nearest.formula()) is None or not abs(start - on_path) * 4 < abs(lever):
            return False
        room = clearance(nearest.ball, self._obstacles.other_than(centre, self._located))
        return abs(lever) * 2 < room and self._jump_by(centre, here, b)

    def _jump_by(self, centre: Expr, here: Expr, b: Expr, via: Sequence[Expr] = ()) -> bool:
        if centre not in self._sites:
            try:
                site = Site(self._operator, centre)
                self._sites[centre] = site if site.is_regular and site.families else None
            except Undecided:  # then the short hops will do
                self._sites[centre] = None
        if known := self._sites[centre]:
            self.hops.append(Hop(known, here, b, via=tuple(via)))
        return known is not None

    def _singular_end(self, b: Expr) -> Site:
        site = Site(self._operator, b)
        if not site.is_regular:
            raise SingularityError(
                f"the end {brief(b)} is an irregular singular point, where holosym cannot take a "
                "limit: choose a point beside it"
            )
        return site


def _on_the_way(name: str, point: Expr | None, direction: acb) -> SingularityError:
    side = I if abs(direction.real.mid()) >= abs(direction.imag.mid()) else S.One
    example = "" if point is None else f", such as path=[{brief(shown(point, K) + side)}]"
    return SingularityError(
        f"the path runs through the singular point {name}: go round it on the side that you mean, "
        f"with a list of points on the way{example}"
    )


def _too_near(name: object) -> PrecisionError:
    return PrecisionError(
        f"cannot tell on which side the path passes the singular point near {name}, or whether it "
        "meets it: go round it with path=[...], or give exact numbers in place of balls"
    )


def _not_finite(point: Expr) -> PrecisionError:
    return PrecisionError(
        f"cannot tell whether the point {brief(point)} is finite: "
        "see whether it divides by zero, and simplify it"
    )
