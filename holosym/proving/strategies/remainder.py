"""Mod(a, m) for an integer a that is too long to write out, as its residue."""

from typing import Self

from sympy import (
    Dummy,
    Expr,
    Mod,
    Product,
    RisingFactorial,
    Sum,
    binomial,
    catalan,
    factorial,
    fibonacci,
    lucas,
    subfactorial,
    tribonacci,
)

from holosym.algebra.protocols import Ball
from holosym.planning.plan import Plan
from holosym.proving.goal import Goal
from holosym.proving.strategy import Evaluator, Exact, Numeric, Strategy
from holosym.symbolic.atoms import K, LargePower
from holosym.symbolic.instantiate import instantiate, peel
from holosym.symbolic.term import Term
from holosym.walking.settings import Settings

# Wherever they are defined at integers, these are integers.
WHOLE = (factorial, binomial, subfactorial, fibonacci, lucas, tribonacci)


class ByRemainder(Strategy):
    """The residue of a fraction is not its remainder, so a has to be an integer by its form."""

    @classmethod
    def of(cls, goal: Goal, settings: Settings, precision: int | None) -> Self | None:
        if goal.at is not None or goal.expr.func is not Mod or precision is not None:
            return None
        number, modulus = goal.expr.args
        is_apt = modulus.is_Integer and abs(modulus) > 1 and _is_whole(number, set())
        return cls(goal, settings) if is_apt else None

    def enclose(self, numeric: Numeric) -> list[Ball]:
        return [numeric.formula(self.goal.expr, self.settings)]

    def exact(self, exact: Exact) -> list[Expr]:
        number, modulus = self.goal.expr.args
        lenient = self.settings._replace(insist=False)
        (residue,) = exact.modulo(abs(int(modulus))).answer(Goal(number, {}), lenient)
        return [exact.formula(residue % modulus)]

    def plan(self, evaluator: Evaluator) -> Plan | None:
        return None


def _is_whole(expr: Expr, integers: set[Expr]) -> bool:
    if not expr.args:
        return bool(expr.is_Integer) or expr in integers
    if isinstance(expr, Sum | Product):
        body, variable, lower, upper = peel(expr)
        is_forward = lower.is_Integer and upper.is_Integer and lower <= upper
        if not is_forward:
            return False
        count = Dummy(integer=True, nonnegative=True)
        return _is_whole(instantiate(body, {variable: lower + count}), integers | {count})
    if isinstance(expr, Term):
        return _has_whole_terms(expr)
    if expr.is_Pow or expr.func in (LargePower, RisingFactorial):
        base, count = expr.args
        return bool(count.is_Integer and count >= 0) and _is_whole(base, integers)
    if expr.func is catalan:  # SymPy has -1/2 at -1
        return _is_whole(expr.args[0], integers) and bool(expr.args[0].is_nonnegative)
    is_closed = expr.is_Add or expr.is_Mul or expr.func in WHOLE
    return is_closed and all(_is_whole(arg, integers) for arg in expr.args)


def _has_whole_terms(term: Term) -> bool:
    """Whether its recurrence takes integers to integers, on the way forward to it."""
    equations = term.equations
    if not (term.position.is_Integer and term.position >= equations.start):
        return False
    integers = {K, *(symbol for symbol, value in term.values.items() if value.is_Integer)}
    rules = [part for rule in equations.rules for part in (*rule.coefficients, rule.forcing)]
    is_given = not equations.minimal and all(
        _is_whole(value, integers) for value in equations.values.values()
    )
    return is_given and all(_is_whole(part, integers) for part in rules)
