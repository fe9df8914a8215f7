"""The limit of partial sums: a walk over the terms that matter, and a bound on the rest."""

from functools import partial
from typing import Self

from flint import ctx
from sympy import Expr, S

from holosym.algebra.protocols import Ball
from holosym.backends.precision import working_precision
from holosym.errors import PrecisionError
from holosym.infinity.series import Series, Summation
from holosym.planning.plan import Plan
from holosym.proving.goal import Goal
from holosym.proving.strategies.limit import ByLimit
from holosym.proving.strategy import Evaluator, Exact, Numeric, Strategy
from holosym.walking import doubts
from holosym.walking.settings import Settings


class BySeries(Strategy):
    """A series has an exact value here only if it ends."""

    def __init__(self, goal: Goal, settings: Settings) -> None:
        super().__init__(goal, settings)
        self.series = Series(goal.walk())

    @classmethod
    def of(cls, goal: Goal, settings: Settings, precision: int | None) -> Self | None:
        return cls(goal, settings) if goal.is_compiled and goal.at is S.Infinity else None

    def enclose(self, numeric: Numeric) -> list[Ball]:
        return [Summation(numeric, self.series, self.settings).limit()]

    def has_exact_value(self, exact: Exact) -> bool:
        return all(exact.settle(value) == 0 for value in self.series.remaining())

    def exact(self, exact: Exact) -> list[Expr]:
        walk = self.series.walk
        if self.has_exact_value(exact):
            if doubts.has_doubts(walk):
                is_sound = partial(doubts.is_sound, walk, walk.compiled.start, None)
                exact.require(is_sound, "a later term may be at a pole")
            return exact.answer(self.goal._replace(at=self.series.settled), self.settings)
        if not set(walk.compiled.parameters) - set(walk.values):
            with working_precision(64):  # that it diverges is the better message
                summation = Summation(exact.balls(), self.series, Settings())
                if not summation.is_geometric:
                    summation.limit()
        raise PrecisionError(
            "this series does not end, so it has no exact sum here: ask for digits with dps="
        )

    def plan(self, evaluator: Evaluator) -> Plan | None:
        summation = Summation(evaluator.balls(), self.series, self.settings)
        if not summation.has_ended and not summation.is_geometric:
            return ByLimit(self.goal, self.settings).plan(evaluator)
        last = summation.k if summation.has_ended else summation.course(ctx.prec)[-1][0]
        return evaluator.plan_for(self.goal._replace(at=last), self.settings)
