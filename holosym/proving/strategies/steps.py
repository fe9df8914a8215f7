"""A recurrence whose forcing term has values but no recurrence, as in a(n) = a(n - 1) + √n."""

from typing import Self

from sympy import Dummy, Expr, Integer, Mul, Pow, S, Sum

from holosym import limits
from holosym.algebra.protocols import Ball
from holosym.compiler.compiled import Compiled, compile_homogeneous, is_holonomic
from holosym.planning.plan import Plan
from holosym.proving.goal import Goal
from holosym.proving.strategies.walk import ByWalk
from holosym.proving.strategy import Evaluator, Exact, Numeric, Strategy
from holosym.symbolic.atoms import K
from holosym.symbolic.equations import Equations
from holosym.symbolic.instantiate import instantiate, iterated
from holosym.symbolic.term import Term
from holosym.walking.settings import Settings

FAR = 10**6


class BySteps(Strategy):
    """Each step is taken singly, with its forcing term evaluated there.

    Where the recurrence only states a formula, or adds one up, that formula or sum is evaluated.
    """

    def __init__(self, goal: Goal, settings: Settings, term: Term, indices: range) -> None:
        super().__init__(goal, settings)
        self._term, self._indices = term, indices

    @classmethod
    def of(cls, goal: Goal, settings: Settings, precision: int | None) -> Self | None:
        if isinstance(goal.subject, Compiled):
            equations = goal.subject.system.equations
            is_far = isinstance(goal.at, int) and goal.at > FAR and settings.method == "auto"
            if not (is_far and equations and _is_explicit(equations, goal.indices[0])):
                return None
            return cls(goal, settings, Term.of(equations, 0, K), goal.indices)
        if not isinstance(term := goal.subject, Term) or is_holonomic(term.equations):
            return None
        indices = None if term.equations.is_fractional else goal.own_terms
        return None if indices is None else cls(goal, settings, term, indices)

    def enclose(self, numeric: Numeric) -> list[Ball]:
        early, late = self._parts()
        balls = early.enclose(numeric) if early else []
        return balls + (numeric.answer(late, self.settings) if late else [])

    def exact(self, exact: Exact) -> list[Expr]:
        early, late = self._parts()
        values = early.exact(exact) if early else []
        return values + (exact.answer(late, self.settings) if late else [])

    def plan(self, evaluator: Evaluator) -> Plan | None:
        _, late = self._parts()
        return evaluator.plan_for(late, self.settings) if late else None

    def _parts(self) -> tuple[ByWalk | None, Goal | None]:
        """The terms that take single steps, and the later ones that a formula gives."""
        equations, indices = self._term.equations, self._indices
        values = {s: instantiate(v, self.goal.values) for s, v in self._term.values.items()}
        first, late = _first_regular(equations), None
        if (formula := _formula(equations, first)) is not None:
            count = len(range(indices.start, min(first, indices.stop), indices.step))
            indices, later = indices[:count], indices[count:]
            if later:
                at = later.start if later.start == later[-1] else later
                late = Goal(formula, values, at, equations.index)
        if not indices:
            return None, late
        what = "the number of steps, since the forcing term has no recurrence,"
        steps = indices[-1] - equations.origin
        limits.check_size(what, steps, limits.SINGLE_STEPS, "ask for an earlier term")
        goal = Goal(compile_homogeneous(equations), values, indices, sequence=self._term.component)
        return ByWalk(goal, self.settings._replace(insist=False)), late


def _first_regular(equations: Equations) -> int:
    """The index from which on the rules give every term."""
    last_irregular = max([equations.first_step - 1, *equations.irregular_steps])
    return max(last_irregular + equations.depth + 1, equations.start)


def _is_explicit(equations: Equations, n: int) -> bool:
    """Whether term n has a formula that needs no walk, though there is a recurrence."""
    first = _first_regular(equations)
    if n < first or equations.is_vector or _formula(equations, first) is None:
        return False
    coefficients, forcing = equations.rules[0]
    return not any(coefficients) or (not equations.poles and bool(forcing.is_polynomial(K)))


def _formula(equations: Equations, first: int) -> Expr | None:
    """The terms from `first` on, if the rule is a(n) = f(n) or a(n) = a(n - 1) + f(n)."""
    if len(equations.rules) > 1:
        return None
    ((coefficients, forcing),), index = equations.rules, equations.index
    # A divisor that has cancelled from the rule is still a pole.
    divisors = [factor for pole in equations.poles for factor in (pole, Pow(pole, -1))]

    def at(position: Expr) -> Expr:
        here = {K: position - equations.depth}
        value = instantiate(forcing, here)
        if not divisors:
            return value
        return Mul(value, *(instantiate(factor, here) for factor in divisors), evaluate=False)

    if not any(coefficients):
        return at(index)
    if coefficients == (S.One,) and (before := equations.values.get((0, first - 1))) is not None:
        variable = Dummy(index.name)
        return before + iterated(Sum, at(variable), variable, Integer(first), index)
    return None
