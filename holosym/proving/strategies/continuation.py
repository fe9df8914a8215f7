"""A function at a point: the solution of a differential equation, or pFq."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Self

from flint import arb
from sympy import Expr, hyper

from holosym.algebra.protocols import Ball
from holosym.compiler.identities import whole_if_possible
from holosym.errors import PrecisionError
from holosym.functions.confluent import Confluent
from holosym.functions.continuation.continuing import Continuation
from holosym.functions.continuation.judge import Judge, has_ball
from holosym.functions.continuation.value import Value
from holosym.functions.hypergeometric import Hypergeometric
from holosym.planning.plan import Plan
from holosym.proving.goal import Goal
from holosym.proving.strategy import Evaluator, Exact, Numeric, Strategy
from holosym.proving.unfolding import unfolded
from holosym.symbolic.instantiate import instantiate
from holosym.symbolic.solution import Solution
from holosym.walking.balls import BallDomain
from holosym.walking.settings import Settings

NO_EXACT_VALUE = "this function has no exact value here: ask for digits with dps="
STEERING_BITS = 16


class ByContinuation(Strategy):
    """A solution has an exact value at its origin, and wherever it is a polynomial."""

    @classmethod
    def of(cls, goal: Goal, settings: Settings, precision: int | None) -> Self | None:
        is_solution = goal.at is None and isinstance(goal.subject, Solution)
        return cls(goal, settings) if is_solution else None

    def enclose(self, numeric: Numeric) -> list[Ball]:
        solution = self.goal.expr
        if _has_cancelled([*solution.path, *solution.values.values()], numeric):
            return [arb.nan()]
        with _in_balls(numeric):
            return [self._value(numeric).enclose()]

    def has_exact_value(self, exact: Exact) -> bool:
        return self._value(exact.balls()).exact() is not None

    def exact(self, exact: Exact) -> list[Expr]:
        if (value := self._value(exact.balls()).exact()) is not None:
            return [exact.formula(value)]
        if self.goal.expr.free_symbols:
            return [self.goal.expr]
        raise PrecisionError(NO_EXACT_VALUE)

    def plan(self, evaluator: Evaluator) -> Plan | None:
        if self.goal.expr.free_symbols:
            return None
        with _in_balls(evaluator.balls()) as domain:
            return self._value(domain).plan()

    def _value(self, domain: BallDomain) -> Value:
        return Value(self.goal.expr, domain, self.settings)


@dataclass
class ByHypergeometric(Strategy):
    """A pFq that does not end: by its series where that is quick, and by other means elsewhere."""

    function: Hypergeometric

    @classmethod
    def of(cls, goal: Goal, settings: Settings, precision: int | None) -> Self | None:
        node = goal.subject
        if goal.at is not None or not isinstance(node, hyper) or len(node.ap) > len(node.bq) + 1:
            return None
        upper, lower, (z,) = (
            [whole_if_possible(instantiate(c, goal.values)) for c in row]
            for row in (node.ap, node.bq, [node.argument])
        )
        if any(c.free_symbols for c in (*upper, *lower, z)) or _ends([*upper, *lower], z):
            return None
        return cls(goal, settings, Hypergeometric(upper, lower, z))

    def enclose(self, numeric: Numeric) -> list[Ball]:
        upper, lower, z = self.function
        if _has_cancelled([*upper, *lower, z], numeric):
            return [arb.nan()]
        with _in_balls(numeric):
            plain = self.function.with_poles_shown(Judge(numeric))
        if plain is not None:
            return [numeric.value(plain)]
        if (formula := self._transformed(numeric)) is not None:
            return [numeric.value(formula)]
        with _in_balls(numeric):
            if way := self._other_way(numeric):
                return [way.enclose()]
        return numeric.answer(self._series(), self.settings)

    def has_exact_value(self, exact: Exact) -> bool:
        return _ends(list(map(exact.settle, self.function.upper)), exact.settle(self.function.z))

    def exact(self, exact: Exact) -> list[Expr]:
        if not self.has_exact_value(exact) and self._is_continued(Judge(exact.balls())):
            raise PrecisionError(NO_EXACT_VALUE)
        return exact.answer(self._series(), self.settings)

    def plan(self, evaluator: Evaluator) -> Plan | None:
        if (formula := self._transformed(evaluator.balls())) is not None:
            return evaluator.plan_for(Goal(formula.args[1], {}), self.settings)
        with _in_balls(evaluator.balls()) as domain:
            if way := self._other_way(domain):
                return way.plan()
        return evaluator.plan_for(self._series(), self.settings)

    def _transformed(self, domain: BallDomain) -> Expr | None:
        return self.function.transformed(Judge(domain)) if self.settings.method == "auto" else None

    def _other_way(self, domain: BallDomain) -> Confluent | Continuation | None:
        judge = Judge(domain)
        if asymptotic := Confluent.of(self.function, judge):
            return asymptotic
        is_continued = self._is_continued(judge)
        return self.function.continuation(judge, self.settings) if is_continued else None

    def _is_continued(self, judge: Judge) -> bool:
        return self.function.needs_continuation(judge, self.settings.method)

    def _series(self) -> Goal:
        series = unfolded(self.goal)
        assert series is not None
        return series


def _has_cancelled(numbers: list[Expr], numeric: Numeric) -> bool:
    """Whether one is known too roughly to steer by, so that more bits have to come first."""
    exact = (n for n in numbers if n.args and not n.free_symbols and not has_ball(n))
    with _in_balls(numeric):
        balls = list(map(numeric.value, exact))
    return any(z.is_finite() and z.rad() * 2**STEERING_BITS > 1 + abs(z.mid()) for z in balls)


def _ends(parameters: list[Expr], z: Expr) -> bool:
    """Whether the series stops, at a zero or at a pole."""
    return z == 0 or any(c.is_Integer and c <= 0 for c in parameters)


@contextmanager
def _in_balls(domain: BallDomain) -> Iterator[BallDomain]:
    """The bounds that steer a continuation need radii, whatever the backend."""
    backend, domain.backend = domain.backend, "flint"
    try:
        yield domain
    finally:
        domain.backend = backend
