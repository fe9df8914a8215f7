"""Terms before the start: a recurrence runs backward, and a formula is evaluated as it stands."""

from collections.abc import Callable
from typing import Self, TypeVar

from sympy import Expr

from holosym.algebra.protocols import Ball
from holosym.compiler.compiled import Compiled, compile_equations
from holosym.compiler.source import start_of
from holosym.deriving.reversal import extended, mirrored
from holosym.errors import InitialValueError, NotHolonomicError, UndefinedTermError
from holosym.planning.plan import Plan
from holosym.proving.goal import Goal
from holosym.proving.strategy import Evaluator, Exact, Numeric, Strategy
from holosym.symbolic.equations import Equations
from holosym.symbolic.spelling import brief
from holosym.walking.settings import Settings
from holosym.walking.walk import before_start

T = TypeVar("T")


class ByReversal(Strategy):
    """Where a term cannot be reached, the error is that it lies before the start."""

    def __init__(self, goal: Goal, settings: Settings, start: int) -> None:
        super().__init__(goal, settings)
        self._start = start
        indices = goal.indices
        count = -((indices.start - start) // indices.step)
        self._before, self._rest = indices[:count], indices[count:]
        is_compiled = isinstance(goal.subject, Compiled)
        self._equations = goal.subject.system.equations if is_compiled else None
        self._index = goal.subject.index if is_compiled else goal.variable

    @classmethod
    def of(cls, goal: Goal, settings: Settings, precision: int | None) -> Self | None:
        if not isinstance(goal.at, int | range):
            return None
        start = start_of(goal.subject, goal.variable)
        return cls(goal, settings, start) if goal.indices.start < start else None

    def enclose(self, numeric: Numeric) -> list[Ball]:
        return self._values(numeric.answer)

    def exact(self, exact: Exact) -> list[Expr]:
        return self._values(exact.answer)

    def plan(self, evaluator: Evaluator) -> Plan | None:
        return self._backward(lambda goal, settings: [evaluator.plan_for(goal, settings)])[0]

    def _values(self, answer: Callable[[Goal, Settings], list[T]]) -> list[T]:
        values, rest = self._backward(answer), self._rest
        return values + answer(self.goal._replace(at=rest), self.settings) if rest else values

    def _backward(self, answer: Callable[[Goal, Settings], list[T]]) -> list[T]:
        """The values before the start, in order."""
        equations, n = self._equations, self._before.start
        if equations and equations.floor is not None and n < equations.floor:
            raise before_start(self._index, min(self._start, equations.floor), n)
        goal = self.goal if isinstance(self.goal.at, int) else self.goal._replace(at=self._before)
        try:
            if equations:
                return self._by_recurrence(goal, equations, answer)
            lenient = self.settings._replace(insist=False)
            return [answer(term, lenient)[0] for term in goal.constants() or []]
        except UndefinedTermError:
            reason = "a step on the way back is singular" if equations else "it has no value there"
        except NotHolonomicError:
            if not equations:
                raise
            reason = "its equations cannot be solved for their oldest terms"
        raise InitialValueError(
            f"the sequence starts at {self._index} = {brief(self._start)}, and does not reach back "
            f"to {brief(n)}, as {reason}: ask for a later term, or give earlier initial values",
            n,
        )

    def _by_recurrence(
        self, goal: Goal, equations: Equations, answer: Callable[[Goal, Settings], list[T]]
    ) -> list[T]:
        before = self._before
        if not any(c for rule in equations.rules for c in rule.coefficients):
            formula = compile_equations(extended(equations, before.start))
            return answer(goal._replace(subject=formula), self.settings)
        at = (
            -goal.at if isinstance(goal.at, int) else range(-before[-1], 1 - before[0], before.step)
        )
        reverse = goal._replace(subject=compile_equations(mirrored(equations)), at=at)
        values = answer(reverse, self.settings)
        width = len(values) // len(before) or 1
        return [v for i in reversed(range(0, len(values), width)) for v in values[i : i + width]]
