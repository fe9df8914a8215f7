"""Every step from the initial values on, as a matrix product."""

from functools import partial
from typing import Self

from flint import arb
from sympy import Expr

from holosym.algebra.protocols import Ball
from holosym.deriving.closure import ADDITION
from holosym.planning.plan import Plan
from holosym.proving.goal import Goal
from holosym.proving.strategy import Evaluator, Exact, Numeric, Strategy
from holosym.symbolic.atoms import K
from holosym.walking import doubts
from holosym.walking.balls import quotient
from holosym.walking.listing import Listing
from holosym.walking.settings import Settings


class ByWalk(Strategy):
    """Where a step may be singular and that is not decided, a formula is evaluated directly."""

    def __init__(self, goal: Goal, settings: Settings) -> None:
        super().__init__(goal, settings)
        self.walk = goal.walk()
        self.listing = Listing(self.walk, goal.indices, goal.sequence, goal.eager)
        self.route = self.listing.route

    @classmethod
    def of(cls, goal: Goal, settings: Settings, precision: int | None) -> Self | None:
        is_finite = isinstance(goal.at, int | range)
        return cls(goal, settings) if goal.is_compiled and is_finite else None

    def enclose(self, numeric: Numeric) -> list[Ball]:
        if doubts.is_sound(self.walk, *self.route.steps, numeric.value):
            if not self.listing.is_single:
                return self.listing.terms(numeric, self.settings).numerators
            state = numeric.follow(self.route, self.settings)
            return [quotient(state, i) for i in self.listing.components]
        if terms := self.goal.constants():
            return [numeric.answer(term, self._lenient)[0] for term in terms]
        return [arb.nan() for _ in self.goal.indices for _ in self.listing.components]

    def exact(self, exact: Exact) -> list[Expr]:
        is_sound = partial(doubts.is_sound, self.walk, *self.route.steps)
        is_doubtful = doubts.has_doubts(self.walk) and not exact.is_evident(is_sound)
        if (is_doubtful or self._oscillates()) and (terms := self.goal.constants()):
            return [exact.answer(term, self._lenient)[0] for term in terms]
        if is_doubtful:
            exact.require(is_sound, "a step may be at a pole")
        return exact.along(self.listing, self.settings)

    def plan(self, evaluator: Evaluator) -> Plan:
        domain = evaluator.domain(self.route)
        return domain.plan(self.walk, self.route.longest_stretch, self.settings)

    @property
    def _lenient(self) -> Settings:
        return self.settings._replace(insist=False)

    def _oscillates(self) -> bool:
        """sin(7) reads better than a polynomial in sin(1) and cos(1), which hides its zeros."""
        formula = self.walk.compiled.system.basis[0]
        return any(part.has(K) for part in formula.atoms(*ADDITION))
