"""A far term from the expansions at infinity, in a time that hardly depends on the index."""

from dataclasses import replace
from functools import lru_cache
from typing import Self

from flint import ctx

from holosym import limits
from holosym.algebra.protocols import Ball
from holosym.backends.precision import working_precision
from holosym.compiler.compiled import Compiled
from holosym.errors import HolosymError, LimitError, PrecisionError, UndefinedTermError
from holosym.infinity.exact.errors import Unproved
from holosym.infinity.expander import Expander
from holosym.infinity.formal.basis import TooFar, estimated_seconds
from holosym.infinity.leap import Leap, extra_bits
from holosym.infinity.limit import PATIENCE, persevere
from holosym.infinity.minimal import minimal_atoms
from holosym.planning.plan import Plan, closed_form
from holosym.proving.goal import Goal
from holosym.proving.strategies.walk import ByWalk
from holosym.proving.strategy import Evaluator, Numeric
from holosym.walking.balls import BallDomain
from holosym.walking.settings import Settings

FEWEST_STEPS = 500  # below which `auto` does not even think of a leap
FEWEST_EASY_STEPS = 20_000  # the same at a low order, where the walk takes milliseconds
QUICK_WALK = 1.0  # seconds, that are worth spending as soon as a leap gives no digit
LONG_WALK = 3600.0  # seconds, past which a walk is no way out


class ByLeap(ByWalk):
    """It walks after all where that is quicker, or the index is too small for the expansions."""

    def __init__(self, goal: Goal, settings: Settings) -> None:
        super().__init__(goal, settings._replace(method="auto"))
        self._is_asked = settings.method == "asymptotic"
        self._for_parts = settings._replace(insist=False)
        self._insists = self._is_asked and settings.insist

    @classmethod
    def of(cls, goal: Goal, settings: Settings, precision: int | None) -> Self | None:
        if precision is None or not isinstance(goal.at, int) or not goal.is_compiled:
            return None
        is_free = settings.method == "auto" and settings.step is None
        steps = goal.at - goal.subject.start
        if settings.method == "asymptotic" or (is_free and steps >= _fewest_steps(goal.subject)):
            return cls(goal, settings)
        return None

    def enclose(self, numeric: Numeric) -> list[Ball]:
        span, bits = numeric.span, ctx.prec
        walk = numeric.plan(self.walk, self.route.longest_stretch, self.settings)
        obstacle: HolosymError | None = None
        # The cap on the precision follows the span, which only a walk that is taken may add to.
        walk_span, numeric.span = numeric.span, span
        if parts := self._in_parts(walk):
            return numeric.answer(parts, self._for_parts)
        try:
            values = self._values(numeric, walk)
        except (UndefinedTermError, TooFar, LimitError) as error:
            obstacle = error
        except Unproved as error:
            if self._insists:
                raise _refusal(error) from None
            obstacle = error
        else:
            if values and all(value.is_zero() or not value.contains(0) for value in values):
                return values
            is_part = not self.settings.insist and walk.seconds > LONG_WALK  # it may do as it is
            if (
                values
                and (bits < PATIENCE or is_part)
                and (self._insists or walk.seconds > QUICK_WALK)
            ):
                if not self._insists and walk.seconds < LONG_WALK:
                    numeric.span = walk_span
                return values
            if values:
                obstacle = Unproved(
                    "the term is zero, or far smaller than other solutions of its recurrence "
                    "(for the smallest one, see minimal=True)"
                )
                if self._insists:
                    raise _refusal(obstacle)
        try:
            return super().enclose(numeric)
        except LimitError as error:
            if obstacle is None or isinstance(obstacle, LimitError):
                raise
            raise LimitError(f"{error}. A leap does not get there, since {obstacle}") from None

    def plan(self, evaluator: Evaluator) -> Plan:
        walk, domain, bits = super().plan(evaluator), evaluator.balls(), ctx.prec
        if parts := self._in_parts(walk):
            return evaluator.plan_for(parts, self._for_parts) or closed_form(bits)
        try:
            with working_precision(bits + extra_bits(self.route.steps[1])):
                leaps = self._leaps(domain, walk, bits)
                return plan_of(leaps[0]) if leaps else walk
        except (Unproved, UndefinedTermError):
            return walk

    def _values(self, numeric: Numeric, walk: Plan) -> list[Ball]:
        """More precision may settle an undecided question, at less cost than a long walk."""
        bits = ctx.prec

        def attempt(precision: int, *_: object) -> list[Ball]:
            with working_precision(precision + extra_bits(self.route.steps[1])):
                return [leap.term() for leap in self._leaps(numeric, walk, bits)]

        return persevere(attempt) if self._is_asked or walk.seconds > QUICK_WALK else attempt(bits)

    def _in_parts(self, walk: Plan) -> Goal | None:
        """A formula with the index put in: its parts leap sooner than their closure would."""
        if not self._is_asked and walk.seconds < estimated_seconds(3, 1, ctx.prec):
            return None
        return terms[0] if (terms := self.goal.constants()) else None

    def _leaps(self, domain: BallDomain, walk: Plan, bits: int) -> list[Leap]:
        """One for each value, or none if the walk is quicker."""
        compiled, last = self.walk.compiled, self.route.steps[1] + 1
        # A walk along a minimal solution needs far more bits than its plan knows.
        is_forced = self._is_asked or any(map(minimal_atoms, compiled.system.basis))
        budget = walk.seconds / len(self.listing.components)
        degree = compiled.cleared.numerator.degrees[0]
        if not is_forced and estimated_seconds(compiled.order, degree, bits) > budget:
            return []
        expander = Expander(domain, self.settings, bits)
        leaps = [expander.leap(self.walk, i, last, may_shift=True) for i in self.listing.components]
        for leap in leaps:
            if not is_forced and leap.seconds > budget:
                return []
            if not is_forced:
                leap.most = min(leap.most, last // 3)
            limits.check_cost(0, leap.seconds, "ask for fewer digits")
        return leaps


@lru_cache(maxsize=256)
def _fewest_steps(compiled: Compiled) -> int:
    is_easy = compiled.order <= 2 and not any(map(minimal_atoms, compiled.system.basis))
    return FEWEST_EASY_STEPS if is_easy else FEWEST_STEPS


def plan_of(leap: Leap) -> Plan:
    """The plan of the walk to N, with the expansions' time added."""
    N = leap.first
    if leap.operator.order:
        try:
            N = leap.fit().N
        except TooFar:
            if leap.operator.order > 1:
                raise
    with working_precision(leap.bits):
        plan = leap.domain.plan(
            leap.walk, range(leap.walk.compiled.start, N - leap.shift), leap.settings
        )
    return replace(plan, method="asymptotic", seconds=plan.seconds + leap.seconds)


def _refusal(error: HolosymError) -> PrecisionError:
    return PrecisionError(f'method="asymptotic" cannot prove this term: {error}. Use method="auto"')
