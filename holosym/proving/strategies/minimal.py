"""Solutions that a forward walk would lose: those declared minimal, and Bessel's J and I."""

from typing import Self

from flint import ctx
from sympy import Expr, Integer, Product, Sum, besselj, jn

from holosym.algebra.protocols import Ball
from holosym.backends.precision import working_precision
from holosym.errors import PrecisionError
from holosym.functions.bessel import BESSEL, as_series, cancelled_bits, is_past_turning_point
from holosym.infinity.exact.errors import Unproved
from holosym.infinity.expander import Expander
from holosym.infinity.leap import Leap, extra_bits, is_minimal
from holosym.infinity.limit import persevere
from holosym.infinity.minimal import Minimal, descend, is_minimal_atom
from holosym.planning.plan import Plan
from holosym.proving.goal import Goal
from holosym.proving.strategies.closed_form import ByClosedForm
from holosym.proving.strategies.leap import plan_of
from holosym.proving.strategies.walk import ByWalk
from holosym.proving.strategy import Evaluator, Exact, Numeric, Strategy
from holosym.proving.unfolding import unfolded
from holosym.symbolic import families
from holosym.symbolic.atoms import K
from holosym.symbolic.instantiate import instantiate
from holosym.symbolic.term import Term
from holosym.walking.balls import BallDomain
from holosym.walking.settings import Settings
from holosym.walking.walk import before_start

SMALL_ORDER = 16  # up to which a Bessel function is an initial value, and walking forward is safe
LONGEST_STEP = 1000  # of a range of indices that is still filled in


class ByMinimal(Strategy):
    """The terms of a `Recurrence` with minimal=True."""

    @classmethod
    def of(cls, goal: Goal, settings: Settings, precision: int | None) -> Self | None:
        if not goal.is_compiled or not isinstance(goal.at, int | range):
            return None
        equations = goal.subject.system.equations
        if not equations or not equations.minimal:
            return None
        if equations.floor is not None and goal.indices[0] < equations.floor:
            raise before_start(equations.index, equations.floor, goal.indices[0])
        return cls(goal, settings)

    def enclose(self, numeric: Numeric) -> list[Ball]:
        indices = self.goal.indices

        def attempt(bits: int, *_: object) -> list[Ball]:
            with working_precision(bits + extra_bits(indices[-1])):
                solution = Minimal(self._leap(numeric, bits))
                if indices.step > LONGEST_STEP:
                    return [solution.terms(range(n, n + 1))[0] for n in indices]
                return solution.terms(_filled(indices))[:: indices.step]

        try:
            return persevere(attempt)
        except Unproved as error:
            raise PrecisionError(
                f"no minimal solution can be proved: {error}. Give exact values, or all the "
                "initial values and no minimal=True"
            ) from None

    def has_exact_value(self, exact: Exact) -> bool:
        return False

    def exact(self, exact: Exact) -> list[Expr]:
        raise PrecisionError(
            "a minimal solution is a limit, so it has no exact terms here: ask for digits with dps="
        )

    def plan(self, evaluator: Evaluator) -> Plan | None:
        with working_precision((bits := ctx.prec) + extra_bits(None)):
            return plan_of(Minimal(self._leap(evaluator.balls(), bits)).leap)

    def _leap(self, domain: BallDomain, bits: int) -> Leap:
        expander, walk = Expander(domain, self.settings, bits), self.goal.walk()
        assert is_minimal(walk)
        return Leap(domain, expander.constants, walk, 0, expander.settings, bits)


class ByMinimalParts(ByClosedForm):
    """A formula in such solutions has its index put in. J and I of a high order are series."""

    @classmethod
    def of(cls, goal: Goal, settings: Settings, precision: int | None) -> Self | None:
        if precision is None or goal.is_compiled or settings.method not in ("auto", "asymptotic"):
            return None
        if goal.at is None:
            is_taken = goal.expr.func in families.BESSEL and _is_high(goal.expr.args[0])
        else:
            is_finite = isinstance(goal.at, int | range) and bool(goal.indices)
            is_far = is_finite and abs(goal.indices[-1]) > SMALL_ORDER
            is_taken = is_far and any(part.has(goal.variable) for part in _parts(goal.expr))
        return cls(goal, settings) if is_taken else None

    def enclose(self, numeric: Numeric) -> list[Ball]:
        return [self._bessel(numeric)] if self.goal.at is None else super().enclose(numeric)

    def plan(self, evaluator: Evaluator) -> Plan | None:
        if self.goal.at is not None:
            return super().plan(evaluator)
        is_series = is_past_turning_point(self.expr, evaluator.balls().value)
        inner = Goal(as_series(self.expr), {}) if is_series else from_low_orders(self.expr)
        return evaluator.plan_for(inner, self.settings)

    def _bessel(self, numeric: Numeric) -> Ball:
        expr = self.expr
        if not is_past_turning_point(expr, numeric.value):
            return numeric.answer(from_low_orders(expr), self.settings._replace(insist=False))[0]
        extra = cancelled_bits(expr, numeric.value) if expr.func in (besselj, jn) else 0
        with working_precision(ctx.prec + extra + extra_bits(int(expr.args[0]))):
            return numeric.value(as_series(expr))


class ByDescent(ByWalk):
    """A list of orders of one such solution, backward from the highest."""

    @classmethod
    def of(cls, goal: Goal, settings: Settings, precision: int | None) -> Self | None:
        if precision is None or not isinstance(goal.at, range) or not goal.is_compiled:
            return None
        is_atom = not goal.subject.system.equations and is_minimal_atom(
            goal.subject.system.basis[0]
        )
        return cls(goal, settings) if is_atom and goal.at[-1] > SMALL_ORDER else None

    def enclose(self, numeric: Numeric) -> list[Ball]:
        step, indices = self.goal.indices.step, _filled(self.goal.indices)
        atom = instantiate(self.walk.compiled.system.basis[0], self.goal.values)

        def terms(at: range) -> list[Ball]:
            return [numeric.value(instantiate(atom, {K: Integer(k)})) for k in at]

        try:
            leap = Expander(numeric, self.settings, ctx.prec).leap(self.walk, 0)
        except Unproved:
            return terms(self.goal.indices)
        order = leap.operator.order
        if step > SMALL_ORDER or leap.first > indices[0] or not 0 < order < len(indices):
            return terms(self.goal.indices)
        return descend(leap, terms(indices[-order:]), indices)[::step]


def from_low_orders(expr: Expr) -> Goal:
    """A forward walk, which is stable for all but a minimal solution past its turning point."""
    order, x = expr.args
    sign, steps = (1 if order > 0 else -1), int(abs(order))
    goal = unfolded(Goal(expr.func(order + sign * (K - steps), x, evaluate=False), {}, steps))
    assert goal is not None
    return goal._replace(eager=True)


def _filled(indices: range) -> range:
    return range(indices[0], indices[-1] + 1)


def _is_high(order: Expr) -> bool:
    return bool(order.is_Rational and abs(order) > SMALL_ORDER)


def _parts(expr: Expr) -> list[Expr]:
    """The minimal solutions in a formula, outside its sums."""
    if isinstance(expr, Term):
        return [expr] if expr.equations.minimal else []
    if expr.func in BESSEL:
        return [expr]
    return [] if isinstance(expr, Sum | Product) else [p for a in expr.args for p in _parts(a)]
