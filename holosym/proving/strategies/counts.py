"""A sum, a product or a term whose bounds or position have to be computed first, as floor(√n)."""

from typing import Self

from flint import arb
from sympy import Expr, Integer, Product, Sum

from holosym import limits
from holosym.algebra.protocols import Ball
from holosym.backends.ball import floor_of
from holosym.errors import ArgumentError
from holosym.planning.plan import Plan
from holosym.proving.goal import Goal
from holosym.proving.strategy import Evaluator, Exact, Numeric, Strategy
from holosym.symbolic.branching import CHOICES
from holosym.symbolic.families import DISCRETE
from holosym.symbolic.gammas import QUOTIENTS
from holosym.symbolic.instantiate import PENDING, build, instantiate, iterated, peel
from holosym.symbolic.spelling import brief
from holosym.symbolic.term import Term
from holosym.walking.doubts import Enclose
from holosym.walking.settings import Settings

COMPUTED = (Term, *PENDING, *CHOICES, *QUOTIENTS)


class ByCounts(Strategy):
    """Finds the whole numbers, and hands the goal on with them in place."""

    @classmethod
    def of(cls, goal: Goal, settings: Settings, precision: int | None) -> Self | None:
        if goal.at is not None or not any(map(_is_computed, _counts(goal))):
            return None
        return cls(goal, settings)

    def enclose(self, numeric: Numeric) -> list[Ball]:
        goal = self._from_balls(numeric.value)
        return numeric.answer(goal, self.settings) if goal else [arb.nan()]

    def exact(self, exact: Exact) -> list[Expr]:
        counts = []
        for count in _counts(self.goal):
            if _is_computed(count) and not (count := exact.of_parts.formula(count)).is_Integer:
                raise self._refusal()
            counts.append(count)
        return exact.answer(self._with(counts), self.settings)

    def has_exact_value(self, exact: Exact) -> bool:
        return not any(count.is_Atom and count.is_infinite for count in _counts(self.goal))

    def plan(self, evaluator: Evaluator) -> Plan | None:
        goal = self._from_balls(evaluator.balls().value)
        return evaluator.plan_for(goal, self.settings) if goal else None

    def _from_balls(self, value: Enclose) -> Goal | None:
        """None while a ball is too wide to be one integer."""
        counts = []
        for count in _counts(self.goal):
            if _is_computed(count):
                ball = value(count)
                if ball.is_finite() and not ball.contains_integer():
                    raise self._refusal()
                if not ball.is_exact():
                    return None
                bits = int(ball.real.man_exp()[1])
                limits.check_size("log2 of an index", bits, limits.CONSTANT_BITS, "lower it")
                count = Integer(floor_of(ball.real))
            counts.append(count)
        return self._with(counts)

    def _with(self, counts: list[Expr]) -> Goal:
        node = self.goal.expr
        if isinstance(node, Sum | Product):
            body, variable, _, _ = peel(node)
            return self.goal._replace(subject=iterated(node.func, body, variable, *counts))
        if isinstance(node, Term):
            return self.goal._replace(subject=Term(node.args[0], *counts, *node.args[2:]))
        return self.goal._replace(subject=build(node.func, [*counts, *node.args[1:]]))

    def _refusal(self) -> ArgumentError:
        return ArgumentError(
            f"{brief(self.goal.expr)} needs a whole number as its bound or index: use floor()"
        )


def _counts(goal: Goal) -> list[Expr]:
    node = goal.expr
    if isinstance(node, Sum | Product):
        return [instantiate(end, goal.values) for end in node.limits[-1][1:]]
    if isinstance(node, Term):
        return [node.position]
    return [node.args[0]] if node.func in DISCRETE else []


def _is_computed(count: Expr) -> bool:
    return bool(count.args) and not count.free_symbols and count.has(*COMPUTED)
