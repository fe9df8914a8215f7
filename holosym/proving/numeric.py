"""One attempt at a numerical answer, at FLINT's current precision."""

from collections.abc import Callable, Sequence
from operator import add, mul

from flint import arb, ctx
from sympy import (
    Abs,
    CRootOf,
    Expr,
    Mul,
    RisingFactorial,
    S,
    factorial,
    factorial2,
    gamma,
    lowergamma,
)

from holosym import limits
from holosym.algebra.protocols import Ball
from holosym.backends.ball import may_be_pole
from holosym.errors import ArgumentError, PrecisionError
from holosym.functions.gamma import gamma as gamma_ball
from holosym.functions.hyper import lower_gamma_as_series
from holosym.planning.plan import Plan
from holosym.planning.tuning import multiplication_seconds
from holosym.proving import elementary
from holosym.proving.choosing import chosen
from holosym.proving.dispatch import choose
from holosym.proving.goal import Goal
from holosym.proving.strategy import Numeric, no_value
from holosym.symbolic.atoms import LargePower, Measured, is_undefined
from holosym.symbolic.branching import CHOICES
from holosym.symbolic.gammas import QUOTIENTS
from holosym.symbolic.spelling import brief
from holosym.walking.balls import BallDomain, real_if_possible
from holosym.walking.route import Route
from holosym.walking.settings import Settings


class NumericEvaluator(Numeric):
    """With `nudge`, each float is moved by about its last bit, to see what that decides."""

    def __init__(self, settings: Settings, backend: str = "flint", nudge: bool = False) -> None:
        super().__init__(settings, backend)
        self._inner, self._nudge = settings._replace(insist=False), nudge
        self._known: dict[Expr, tuple[int, Ball]] = {}
        self.inputs: dict[Measured, float] = {}  # floats and balls, and the bits they were read at

    def answer(self, goal: Goal, settings: Settings) -> list[Ball]:
        return list(map(real_if_possible, choose(goal, settings, ctx.prec).enclose(self)))

    def plan_for(self, goal: Goal, settings: Settings) -> Plan | None:
        return choose(goal, settings, ctx.prec).plan(self)

    def domain(self, route: Route) -> BallDomain:
        return self

    def balls(self) -> BallDomain:
        return self

    def value(self, expr: Expr) -> Ball:
        if (known := self._known.get(expr)) and known[0] >= ctx.prec:
            return known[1]
        if not expr.args or expr.is_Add or expr.is_Mul or expr.is_Pow:
            ball = real_if_possible(self.formula(expr, self._inner))
        else:
            (ball,) = self.answer(Goal(expr, {}), self._inner)
        self._known[expr] = ctx.prec, ball
        return ball

    def may_fold(self, number: Measured) -> bool:
        self.inputs[number] = float("inf")
        return not self._nudge

    def formula(self, expr: Expr, settings: Settings) -> Ball:
        if expr.is_Rational:
            self.span += expr.p.bit_length() + expr.q.bit_length()
            return elementary.rational(expr)
        if isinstance(expr, Measured):
            return self._measured(expr)
        if expr in elementary.CONSTANTS:
            return elementary.CONSTANTS[expr]()
        if is_undefined(expr):
            raise no_value()
        if expr.is_Add or expr.is_Mul:
            return self._combined(add if expr.is_Add else mul, expr.args)
        if expr.is_Pow or expr.func is LargePower:
            return elementary.power(self.value(expr.args[0]), expr.args[1], self.value)
        if expr.func in CHOICES and expr.func is not Abs:
            if (simpler := chosen(expr, self.value)) is not None and simpler is not expr:
                return self.value(simpler)
            if expr.func not in elementary.FUNCTIONS:
                return arb.nan()
        if expr.func in elementary.FUNCTIONS:
            self._check_function_cost()
            return elementary.call(expr.func, list(map(self.value, expr.args)))
        if isinstance(expr, CRootOf):
            return elementary.root(expr)
        if expr.func in (gamma, factorial):
            return gamma_ball(self, expr.args[0] + (1 if expr.func is factorial else 0), settings)
        if expr.func is lowergamma:
            return self.value(lower_gamma_as_series(*expr.args))
        if expr.func in QUOTIENTS and expr.func is not factorial2:
            return self._quotient(expr)
        if missing := sorted(map(str, expr.free_symbols)):
            raise ArgumentError(
                f"{missing[0]} has no value: give {missing[0]}=..., or leave out dps and prec"
            )
        raise PrecisionError(
            f"holosym has no proved evaluation of {brief(expr)}: pass its value as a ball"
        )

    def _combined(self, operation: Callable[[Ball, Ball], Ball], parts: Sequence[Expr]) -> Ball:
        """A sum or a product. It stops at the first part that may be undefined."""
        total = self.value(parts[0])
        for part in parts[1:]:
            if not total.is_finite():
                return arb.nan()
            total = operation(total, self.value(part))
        return total

    def _quotient(self, expr: Expr) -> Ball:
        z, n = expr.args[0], expr.args[-1]
        if expr.func is RisingFactorial and z.is_Integer and z <= 0 and n.is_Integer:
            # Both gamma functions have poles, so reflect.
            return self._gammas([(1 - z, 1), (1 - z - n, -1)]) * (-1) ** (n.p % 2)
        return self._gammas(QUOTIENTS[expr.func](*expr.args))

    def _gammas(self, factors: list[tuple[Expr, int]]) -> Ball:
        """A pole below the line gives 0, once every factor above it is known to be finite."""
        if any(exponent < 0 and z.is_Integer and z <= 0 for z, exponent in factors):
            above = [z for z, exponent in factors if exponent > 0]
            if not any(z.is_Integer and z <= 0 for z in above):
                return arb.nan() if any(may_be_pole(self.value(z)) for z in above) else arb(0)
        return self.value(Mul(*(gamma(z, evaluate=False) ** S(e) for z, e in factors)))

    def _measured(self, number: Measured) -> arb:
        """A float gets a radius of one working bit. How that grows bounds the float's influence."""
        mantissa, top = number.midpoint[0], number.exponent
        self.span += number.bits + min(abs(top), limits.CONSTANT_BITS)
        self.inputs[number] = max(self.inputs.get(number, 0), ctx.prec)
        if number.is_ball:
            return arb(number.midpoint, number.radius)
        ball = arb(number.midpoint, (1, top - ctx.prec))
        if self._nudge:  # each by another amount, so that two nudges do not cancel
            ball += arb((1, top - number.bits - 1)) * (1 + (mantissa % 1009) / 1009)
        return ball

    def _check_function_cost(self) -> None:
        if ctx.prec > elementary.DEAR_BITS:
            limits.check_cost(20 * ctx.prec, 200 * multiplication_seconds(ctx.prec), self.cure)
