"""The limit of a sequence or of an infinite product, from its expansion at infinity."""

from typing import Self

from flint import ctx
from sympy import Expr, S

from holosym.algebra.protocols import Ball
from holosym.backends.precision import working_precision
from holosym.compiler.compiled import Compiled
from holosym.errors import ArgumentError, PrecisionError
from holosym.infinity.exact.errors import Unproved
from holosym.infinity.exact.numbers import ball
from holosym.infinity.exact.polynomials import Scalar
from holosym.infinity.expander import Expander
from holosym.infinity.formula import exact_form
from holosym.infinity.leap import extra_bits
from holosym.infinity.limit import limit_of, patiently, persevere
from holosym.planning.plan import Plan
from holosym.proving.goal import Goal
from holosym.proving.strategies.leap import plan_of
from holosym.proving.strategy import Evaluator, Exact, Numeric, Strategy
from holosym.symbolic.atoms import K, symbols_of
from holosym.symbolic.instantiate import instantiate
from holosym.symbolic.term import Term
from holosym.walking.balls import BallDomain
from holosym.walking.settings import Settings

EXACT_BITS = 64  # for the balls that decide the questions on the way to an exact limit


class ByLimit(Strategy):
    """A limit is exact where every weight in it is. The limit of partial sums is a series."""

    @classmethod
    def of(cls, goal: Goal, settings: Settings, precision: int | None) -> Self | None:
        if goal.at is not S.Infinity:
            return None
        equations = goal.subject.system.equations if goal.is_compiled else None
        return None if equations and equations.is_partial_sum else cls(goal, settings)

    def enclose(self, numeric: Numeric) -> list[Ball]:
        limits = (ball(self._limit(numeric, expr)) for expr in sequences(self.goal))
        return [patiently(limit, self.settings) for limit in limits]

    def has_exact_value(self, exact: Exact) -> bool:
        return not any(map(unbound, sequences(self.goal))) and None not in self._formulas(exact)

    def exact(self, exact: Exact) -> list[Expr]:
        if names := [name for expr in sequences(self.goal) for name in unbound(expr)]:
            raise ArgumentError(f"a limit needs a value for each parameter: give {names[0]}=...")
        if None in (formulas := self._formulas(exact)):
            raise PrecisionError("this limit is not known exactly: ask for digits with dps=")
        return list(map(exact.formula, formulas))

    def plan(self, evaluator: Evaluator) -> Plan | None:
        bits = ctx.prec
        with working_precision(bits + extra_bits(None)):
            expander = Expander(evaluator.balls(), self.settings, bits)
            expander.expand(sequences(self.goal)[0])
            plans = [plan_of(leap) for leap in expander.leaps]
        return max(plans, key=lambda plan: plan.seconds, default=None)

    def _formulas(self, exact: Exact) -> list[Expr | None]:
        with working_precision(EXACT_BITS):
            return [exact_form(self._limit(exact.balls(), expr)) for expr in sequences(self.goal)]

    def _limit(self, domain: BallDomain, expr: Expr) -> Scalar:
        def attempt(bits: int, depth: int, is_grouping: bool) -> Scalar:
            return limit_of(Expander(domain, self.settings, bits, depth, is_grouping), expr)

        try:
            return persevere(attempt, may_group=True)
        except Unproved as error:
            raise PrecisionError(
                f"the limit cannot be proved: {error}. Give exact values, take the parts one by "
                "one, or ask for a far term"
            ) from None


def sequences(goal: Goal) -> list[Expr]:
    """The goal's sequences as expressions in K, with the values put in."""
    if not isinstance(subject := goal.subject, Compiled):
        return [instantiate(subject, {**goal.values, goal.variable: K})]
    if equations := subject.system.equations:
        outputs = equations.outputs if goal.sequence is None else [goal.sequence]
        return [instantiate(Term.of(equations, j, K), goal.values) for j in outputs]
    return [instantiate(subject.system.basis[0], goal.values)]


def unbound(expr: Expr) -> list[str]:
    return sorted(map(str, symbols_of(expr) - {K}))
