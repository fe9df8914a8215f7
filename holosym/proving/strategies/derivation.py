"""A sum that holds the index, through a recurrence that is derived for it where that pays."""

from dataclasses import dataclass
from typing import Self

from sympy import Expr, S, Sum

from holosym import limits
from holosym.algebra.protocols import Ball
from holosym.compiler.compiled import compile_equations
from holosym.compiler.source import start_of
from holosym.deriving.budget import SECONDS
from holosym.deriving.substitution import (
    DERIVABLE,
    delicate_symbols,
    with_inner_recurrences,
    with_recurrences,
)
from holosym.errors import HolosymError
from holosym.planning.plan import Plan
from holosym.proving.goal import Goal
from holosym.proving.strategy import Evaluator, Exact, Numeric, Strategy
from holosym.symbolic.atoms import K
from holosym.symbolic.instantiate import instantiate, peel
from holosym.symbolic.notation import Coefficient
from holosym.symbolic.term import Term
from holosym.walking import doubts
from holosym.walking.doubts import Enclose
from holosym.walking.settings import Settings
from holosym.walking.walk import Walk

# A derivation gets about the time that it may save, and is not begun with less than the least.
LEAST_SECONDS = 0.3
SECONDS_PER_SUM = 0.02  # that is evaluated on its own
SECONDS_PER_TERM = 1e-5  # of one sum in balls, where a recurrence allows a leap
SECONDS_PER_COEFFICIENT = 2e-3  # of a series, up to the one that is wanted


@dataclass
class ByDerivation(Strategy):
    """The `inner` goal has terms of recurrences in place of the sums.

    Where a step of one may be singular and that is not decided, each sum is evaluated directly.
    """

    inner: Goal
    doubtful: list[Walk]

    @classmethod
    def of(cls, goal: Goal, settings: Settings, precision: int | None) -> Self | None:
        if goal.is_compiled:
            return None
        seconds = min(_saving(goal, settings, precision), SECONDS)
        if seconds < LEAST_SECONDS or not goal.expr.has(*DERIVABLE):
            return None
        try:
            inner, walks = _derived(goal, seconds)
        except HolosymError:  # each sum is then evaluated on its own
            if goal.at is S.Infinity or settings.method == "asymptotic":
                raise
            return None
        doubtful = [walk for walk in walks if doubts.has_doubts(walk)]
        if not walks or not all(map(_is_regular, walks)) or (doubtful and goal.at is None):
            return None
        return cls(goal, settings, inner, doubtful)

    def enclose(self, numeric: Numeric) -> list[Ball]:
        goals = [self.inner] if self._is_sound(numeric.value) else self.goal.constants() or []
        return [ball for goal in goals for ball in numeric.answer(goal, self.settings)]

    def exact(self, exact: Exact) -> list[Expr]:
        is_sound = not self.doubtful or exact.is_evident(self._is_sound)
        goals = [self.inner] if is_sound else self.goal.constants() or []
        return [value for goal in goals for value in exact.answer(goal, self.settings)]

    def plan(self, evaluator: Evaluator) -> Plan | None:
        return evaluator.plan_for(self.inner, self.settings)

    def _is_sound(self, value: Enclose) -> bool:
        if self.goal.at is S.Infinity:  # there is no other way, and the walk reports its doubts
            return True
        return all(
            doubts.is_sound(walk, walk.compiled.start, None, value) for walk in self.doubtful
        )


def _saving(goal: Goal, settings: Settings, precision: int | None) -> float:
    """Roughly the seconds that a recurrence would save."""
    at = goal.at
    if at is None:
        if not isinstance(goal.expr, Sum):
            return 0
        body, _, lower, upper = peel(goal.expr)
        if not (lower.is_Integer and upper.is_Integer and body.has(*DERIVABLE)):
            return 0
        return SECONDS_PER_SUM * limits.clamp(int(upper - lower))
    if at is S.Infinity or settings.method == "asymptotic":
        return SECONDS
    count, last = (len(at), at[-1]) if isinstance(at, range) else (1, at)
    each = SECONDS_PER_TERM if precision is not None or count > 1 else 0
    if goal.expr.has(Coefficient):
        each = SECONDS_PER_COEFFICIENT
    return count * (SECONDS_PER_SUM + each * limits.clamp(last))


def _derived(goal: Goal, seconds: float) -> tuple[Goal, list[Walk]]:
    """The goal in terms of derived recurrences, and those at the goal's values.

    Rational values go in first, and so does any that may move a pole of the summand onto a whole k.
    """
    in_k = goal.expr if goal.at is None else instantiate(goal.expr, {goal.variable: K})
    delicate = delicate_symbols(in_k)
    early = {s: value for s, value in goal.values.items() if value.is_Rational or s in delicate}
    others = {symbol: value for symbol, value in goal.values.items() if symbol not in early}
    if any(value.free_symbols for value in early.values()):  # which `others` might replace again
        return goal, []
    if goal.at is None:
        given = instantiate(goal.expr, early)
        expr = with_inner_recurrences(given, seconds) if isinstance(given, Sum) else given
    else:
        given = instantiate(goal.expr, {**early, goal.variable: K})
        start = start_of(goal.expr, goal.variable)
        if goal.at is not S.Infinity and goal.indices[0] < start:
            return goal, []
        expr = with_recurrences(given, goal.variable, start, seconds, thorough=False)
    new = expr.atoms(Term) - given.atoms(Term)
    walks = [Walk(compile_equations(term.equations), others) for term in new]
    if goal.at is None:
        return Goal(expr, others), walks
    if isinstance(expr, Term) and expr.position == K:
        return Goal(compile_equations(expr.equations), others, goal.at), walks
    return goal._replace(subject=instantiate(expr, {K: goal.variable}), values=others), walks


def _is_regular(walk: Walk) -> bool:
    equations = walk.compiled.system.equations
    assert equations is not None
    if walk.poles is None:
        return False
    return all(k < equations.origin or k in equations.irregular_steps for k in walk.poles)
