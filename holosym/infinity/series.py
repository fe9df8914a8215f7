"""Summing a holonomic series: a matrix product for the terms, and a proved bound for the rest."""

import math
from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

from flint import acb, arb, ctx
from sympy import Expr, Integer

from holosym.algebra.protocols import Ball
from holosym.backends.ball import log2
from holosym.backends.precision import working_precision
from holosym.errors import DivergenceError, LimitError, PrecisionError, UndefinedTermError
from holosym.infinity import tails
from holosym.infinity.limit import series_limit
from holosym.infinity.splitting import split
from holosym.planning.tapering import Taper
from holosym.symbolic.atoms import K, is_undefined
from holosym.symbolic.instantiate import instantiate
from holosym.walking.balls import BallDomain, quotient
from holosym.walking.domain import State
from holosym.walking.doubts import is_sound
from holosym.walking.route import Route
from holosym.walking.settings import Settings
from holosym.walking.walk import Walk

MOST_TERMS = 10**14
PROFILE_ERROR = 0.001  # relative, of the estimated logarithm of a term
START_GUARD = 64  # bits, for the first term, whose radius the whole product widens
SLOW_TERMS, SLOW_TERMS_PER_BIT = 10**5, 300  # past both, the expansions at infinity are tried
TAPER = Taper((6_000, 25_000, 100_000), PROFILE_ERROR)


class Series(NamedTuple):
    """The limit of the partial sums that a walk gives."""

    walk: Walk

    @property
    def settled(self) -> int:
        """The index from which every step is regular. If the series ends, it has ended there."""
        if (restarts := self.walk.restarts) is None:
            raise PrecisionError(
                "every step of this series is singular at these values: substitute them first"
            )
        k = max([self.walk.compiled.start, *(k + 1 for k in restarts)])
        # If the terms are undefined from here on, the next step meets that error.
        return k + 1 if any(map(is_undefined, self.walk.forcing(k))) else k

    def remaining(self) -> list[Expr]:
        """The state behind the terms after `settled`. All zeros mean that there are none."""
        here = {**self.walk.values, K: Integer(self.settled)}
        return [instantiate(sequence, here) for sequence in self.walk.compiled.system.basis[1:]]


class Summation:
    """A partial sum `total` up to the index `k`, and the state `v` behind the next term."""

    def __init__(self, domain: BallDomain, series: Series, settings: Settings) -> None:
        self._wants_expansion = settings.method == "asymptotic" and settings.insist
        if settings.method == "asymptotic":
            settings = settings._replace(method="auto")
        self.domain, self.walk, self.settings = domain, series.walk, settings
        self.k = series.settled
        with working_precision(ctx.prec + START_GUARD):
            state = domain.follow(Route(self.walk, self.k, self.k), settings)
            self.total, *self.v = (quotient(state, i) for i in range(len(state.numerators)))

    @property
    def has_ended(self) -> bool:
        return all(value.is_zero() for value in self.v)

    @cached_property
    def tail(self) -> tails.Tail:
        cleared, point = self.domain.fold(self.walk)
        with working_precision(tails.PRECISION):
            return tails.Tail(cleared, list(map(self.domain.value, point)))

    @property
    def is_geometric(self) -> bool:
        """Whether every solution of the terms' recurrence seems to fall geometrically."""
        with working_precision(tails.PRECISION):
            return self.tail.norm is not None

    def limit(self) -> Ball:
        """The sum of the whole series."""
        if not is_sound(self.walk, self.walk.compiled.start, None, self.domain.value):
            return arb.nan()
        drop, precision = int(ctx.prec * (1 + PROFILE_ERROR)) + 4, ctx.prec
        while all(value.is_finite() for value in (self.total, *self.v)):
            if self.has_ended:
                return self.total
            if (total := self._by_expansion()) is not None:
                return total
            self.add_terms(self.course(drop))
            with working_precision(tails.PRECISION):
                bound, enough = self.tail.bound(self.k, self.v), _negligible(self.total, precision)
            if not bound > enough:
                return self._widened(self.total, bound)
            drop = min(precision, log2(bound / enough) + 8) if enough > 0 else precision
        return arb.nan()

    def _by_expansion(self) -> Ball | None:
        """The limit from the expansions at infinity, if the terms fall too slowly to do without."""
        if not self.is_geometric or self._wants_expansion:
            total = self._in_parts()
            return series_limit(self.domain, self.walk, self.settings) if total is None else total
        assert self.tail.norm is not None
        terms = ctx.prec / float(16 * (1 - self.tail.norm[2]))
        if terms < max(SLOW_TERMS, SLOW_TERMS_PER_BIT * ctx.prec):
            return None
        try:
            return series_limit(self.domain, self.walk, self.settings, int(terms / 4))
        except PrecisionError:
            return None

    def _in_parts(self) -> Ball | None:
        """Kind by kind, if there are several kinds of terms and at most one of them diverges."""
        sums, divergences, lenient = [], [], self.settings._replace(insist=False)
        for walk in split(self.walk, self.k):
            try:
                sums.append(Summation(self.domain, Series(walk), lenient).limit())
            except DivergenceError as error:
                divergences.append(error)
            except (PrecisionError, UndefinedTermError):
                return None
        if not sums or len(divergences) > 1:
            return None
        total = self._widened(sum(sums, self.total), arb(0))
        if divergences and total.is_finite():
            raise divergences[0]
        return arb.nan() if divergences else total

    def _widened(self, total: Ball, bound: arb) -> Ball:
        error, values = arb(0, bound), (self.total, *self.v)
        if self.tail.is_real and not any(isinstance(value, acb) for value in values):
            return total.real + error
        return total + acb(error, error)

    def course(self, drop: int) -> list[tuple[int, float]]:
        """The profile of the terms that have to be summed before the tail can take over."""
        with working_precision(tails.PRECISION):
            points = self._geometric_course(drop)
        if not points:
            raise LimitError(
                f"the tail of this series cannot be bounded within {MOST_TERMS:.0e} terms: "
                "move the argument away from the circle of convergence, or use smaller parameters"
            )
        return points

    def _geometric_course(self, drop: int) -> list[tuple[int, float]]:
        """Until the terms have fallen by `drop` bits, and provably go on so."""
        if self.tail.norm is None:
            raise PrecisionError("no bound for the tail: the terms do not fall geometrically")
        points, next_try = [], 1
        for k, level, peak in self._profile(drop):
            points.append((k, level))
            if level <= peak - drop and k >= next_try:
                if self.tail.contracts(k):
                    return points
                next_try = k + k // 4
        return []

    def course_to(self, stop: int) -> list[tuple[int, float]]:
        """The profile of the terms up to a given index."""
        points = []
        with working_precision(tails.PRECISION):
            for k, level, _ in self._profile(math.inf):
                points.append((min(k, stop), level))
                if k >= stop:
                    break
        return points

    def _profile(self, drop: float) -> Iterator[tuple[int, float, float]]:
        """Estimates of log2 |term| and of its maximum so far, on a geometric grid of indices."""
        k, level, peak = self.k, 0.0, 0.0
        while k < MOST_TERMS:
            step = max(1, abs(k) // 16)
            slope = self._slope(k, step)
            if level > peak - drop >= level + slope * step:  # stop where they have fallen enough
                step = math.ceil((level - peak + drop) / -slope)
                slope = self._slope(k, step)
            k, level = k + step, level + slope * step
            peak = max(peak, level)
            yield k, level, peak

    def _slope(self, k: int, step: int) -> float:
        """The mean growth over some steps."""
        return max(self.tail.growth(k + (step - 1) / 2), -1e9)

    def add_terms(self, course: list[tuple[int, float]]) -> None:
        """Go to the end of the course, with fewer bits as the terms fall below the largest."""
        for steps, precision in TAPER.stretches(self.k, course, ctx.prec):
            with working_precision(precision):
                start = State([arb(0), *self.v], arb(1))
                plan = self.domain.plan(self.walk, steps, self.settings)
                state = self.domain.advance(self.walk, steps, plan, start, self.settings)
                part, *self.v = (quotient(state, i) for i in range(len(state.numerators)))
            self.k, self.total = steps.stop, self.total + part


def _negligible(total: Ball, precision: int) -> arb:
    """An error that would not widen the total by much."""
    return total.rad().max(total.abs_upper() * arb((1, -precision)))
