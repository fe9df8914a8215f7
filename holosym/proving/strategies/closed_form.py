"""A formula from the values of its parts, with the index put in first."""

from typing import Any, Self

from sympy import Expr, Product, RisingFactorial, Sum, factorial, gamma, lowergamma, polygamma

from holosym.algebra.protocols import Ball
from holosym.planning.plan import Plan
from holosym.proving.goal import Goal
from holosym.proving.numbers import Balls, Numbers, exactly
from holosym.proving.strategies.polynomial import shape_of
from holosym.proving.strategy import Evaluator, Exact, Numeric, Strategy
from holosym.proving.termwise import FEW_TERMS, Termwise
from holosym.proving.unfolding import unfolded
from holosym.symbolic.families import FAMILIES
from holosym.symbolic.instantiate import instantiate, peel
from holosym.symbolic.term import Term
from holosym.walking.settings import Settings

FAR_STEPS, FAR_STEPS_PER_BIT = 10**6, 20  # past both, two gamma functions beat the product
LONG_PART = 20_000  # takes the place of FAR_STEPS for one rising factorial in a formula


class ByClosedForm(Strategy):
    """Each part that is a sum, a term or a named sequence gets a strategy of its own."""

    @classmethod
    def of(cls, goal: Goal, settings: Settings, precision: int | None) -> Self | None:
        if goal.is_compiled:
            return None
        if goal.at is None:
            is_better = precision is not None and _is_by_gamma(goal.expr, settings, precision)
        else:
            is_better = isinstance(goal.at, int) and _is_direct(goal, goal.at, settings, precision)
        return cls(goal, settings) if is_better else None

    def enclose(self, numeric: Numeric) -> list[Ball]:
        if self.goal.at is None:
            return [numeric.formula(self.expr, self.settings)]
        if isinstance(self.goal.at, range):
            return self._each(Balls(numeric, self.settings))
        return [numeric.answer(term, self.settings)[0] for term in self._terms()]

    def exact(self, exact: Exact) -> list[Expr]:
        if self.goal.at is None:
            return [exact.formula(self.expr)]
        if isinstance(self.goal.at, range):
            return exactly(exact, self.settings, self._each)
        return [exact.answer(term, self.settings)[0] for term in self._terms()]

    def plan(self, evaluator: Evaluator) -> Plan | None:
        """That of the first part that needs a product."""
        if self.goal.at is not None:
            return evaluator.plan_for(self._terms()[0], self.settings)
        if self.expr.func in (gamma, factorial) and self.settings.method != "auto":
            parts = [inner] if (inner := unfolded(self.goal)) else []
        else:
            parts = [Goal(arg, {}) for arg in self.expr.args if isinstance(arg, Expr) and arg.args]
        plans = (evaluator.plan_for(part, self.settings) for part in parts)
        return next(filter(None, plans), None)

    @property
    def expr(self) -> Expr:
        """The constant."""
        expr, values = self.goal.expr, self.goal.values
        return instantiate(expr, values) if values else expr

    def _each(self, numbers: Numbers[Any]) -> list[Any]:
        goal = self.goal
        return Termwise(numbers, goal.values).terms(goal.expr, goal.variable, goal.indices)

    def _terms(self) -> list[Goal]:
        return self.goal.constants() or []


def _is_far(steps: int, precision: int) -> bool:
    return steps > max(FAR_STEPS, FAR_STEPS_PER_BIT * precision)


def _is_by_gamma(expr: Expr, settings: Settings, precision: int) -> bool:
    """Whether the gamma function gives digits of a constant sooner than a product would."""
    if expr.func is RisingFactorial and expr.args[1].is_Integer:
        return settings.method == "auto" and expr.args[1] > max(
            LONG_PART, FAR_STEPS_PER_BIT * precision
        )
    return expr.func in (gamma, factorial, lowergamma, polygamma)


def _has_quicker_part(goal: Goal, n: int, precision: int | None) -> bool:
    """Whether a part has a formula that beats the walk: a sum of a polynomial, or a series."""
    if n <= FEW_TERMS:
        return False
    if precision is not None and goal.expr.has(lowergamma):
        return True
    sums = map(peel, goal.expr.atoms(Sum))
    return any(shape_of(body, k, goal.values) for body, k, _, _ in sums)


def _is_direct(goal: Goal, n: int, settings: Settings, precision: int | None) -> bool:
    """Whether to put n into an expression, and not to derive a recurrence for all of it."""
    expr = goal.expr
    if isinstance(expr, Sum | Product | Term):
        return True
    if settings.method == "auto" and _has_quicker_part(goal, n, precision):
        return True
    if settings.method != "auto" or expr.has(Sum, Product, Term, *FAMILIES):
        return False
    if precision is None:
        return _is_far(n, 0) and bool(expr.is_rational_function(goal.variable))
    return _is_far(n, 10 * precision)
