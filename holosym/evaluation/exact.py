"""Exact answers, and residues."""

import math
from collections.abc import Iterator
from typing import Any

from flint import fmpz
from sympy import Dummy, Expr, Integer, Pow, Product, Rational, Sum, hyper

from holosym import limits
from holosym.backends.precision import working_precision
from holosym.compiler.compiled import compile_expression
from holosym.compiler.formal import FormalRing
from holosym.compiler.fractions import to_expr
from holosym.errors import LimitError, PrecisionError, SingularityError
from holosym.evaluation.nested import Values, resolve
from holosym.evaluation.numeric import NumericEvaluator
from holosym.evaluation.questions import Constant, Listing, Question
from holosym.planning.tuning import multiplication_seconds
from holosym.running.domain import Domain, State
from holosym.running.lifting import residues
from holosym.running.problem import Problem, Settings
from holosym.running.rings import RingDomain
from holosym.running.route import Route, Target
from holosym.special.series import Series, Summation
from holosym.symbolic.atoms import K, LargePower, Measured, is_undefined
from holosym.symbolic.gammas import QUOTIENTS
from holosym.symbolic.instantiate import build, instantiate, power_bits
from holosym.symbolic.spelling import brief

NONZERO_PRECISIONS = (64, 1024, 16_384, 262_144)  # tried in turn on a transcendental denominator


class ExactEvaluator:
    """Gives SymPy values, or residues modulo `modulus`. Work past `budget` seconds is refused."""

    def __init__(
        self, settings: Settings, modulus: int | None = None, budget: float = math.inf
    ) -> None:
        self.settings, self._modulus, self._budget = settings, modulus, budget
        self._inner = settings._replace(insist=False)
        self._known: dict[Expr, Expr] = {}

    def answer(self, question: Question) -> list[Expr]:
        if isinstance(question, list):
            return [
                self._run(self.target(constant), self.settings, self._modulus)[0]
                for constant in question
            ]
        return self._run(question, self.settings, self._modulus)

    def target(self, constant: Constant) -> Target:
        """The product that a constant comes to; one of no steps if it needs none of its own."""
        expr, values = constant.split()
        resolved = resolve(expr, values)
        if isinstance(resolved, Series):
            resolved = self._finite(resolved) or self._refuse(resolved)
        if isinstance(resolved, Target):
            return resolved
        expr = instantiate(expr, values) if resolved is None else resolved
        if is_undefined(expr):
            raise SingularityError("the expression has a pole at these values: move off it")
        return Target(Problem(compile_expression(_VALUE), {_VALUE: expr}), 0)

    def settle(self, expr: Expr) -> Expr:
        """The constant, with every sum, term or large call in it computed."""
        if not expr.args or isinstance(expr, Measured):
            return expr
        if expr not in self._known:
            self._known[expr] = value = self._settle(expr)
            if is_undefined(value):
                raise SingularityError(f"{brief(expr)} has a pole at these values: move off it")
        return self._known[expr]

    def _settle(self, expr: Expr) -> Expr:
        if not isinstance(expr, Sum | Product | hyper):
            args = [self.settle(arg) for arg in expr.args]
            if expr.func in QUOTIENTS:  # their poles and zeros show only at plain integers
                args = list(map(_rational_if_possible, args))
            expr = expr if args == list(expr.args) else build(expr.func, args)
        if expr.func is LargePower:
            return self._large_power(*expr.args)
        if expr.is_Add or expr.is_Mul or expr.is_Pow:
            return expr
        resolved = resolve(expr, _NO_VALUES)
        if isinstance(resolved, Series):
            resolved = self._finite(resolved)
        if isinstance(resolved, Target):
            return self._run(resolved, self._inner, None)[0]
        return expr if resolved is None else self.settle(resolved)

    def _large_power(self, base: Expr, exponent: Rational) -> Expr:
        bits = limits.clamp(power_bits(base, exponent))
        seconds = 2 * multiplication_seconds(bits)
        limits.check_cost(bits / 2, seconds, RingDomain.cure)
        if seconds > self._budget:
            raise LimitError("the exact value would take longer than more digits")
        if not (base.is_Rational and exponent.is_Integer):
            return Pow(base, exponent)
        base = base if exponent > 0 else 1 / base
        return Rational.from_coprime_ints(
            *(int(fmpz(n) ** abs(exponent.p)) for n in (base.p, base.q))
        )

    def _finite(self, series: Series) -> Target | None:
        ends = all(self.settle(value) == 0 for value in series.remaining())
        return Target(series.problem, series.settled) if ends else None

    def _refuse(self, series: Series) -> Any:
        if not set(series.problem.compiled.parameters) - set(series.problem.values):
            with working_precision(64):  # that it diverges is the better message
                Summation(NumericEvaluator(self._inner), series, self._inner).course(1)
        raise PrecisionError(
            "this series does not end, so it has no exact sum here: ask for digits with dps="
        )

    def _run(
        self, question: Target | Listing, settings: Settings, modulus: int | None
    ) -> list[Expr]:
        if isinstance(question, Target):
            route, components = question.route()
        else:
            route = question.route()

        def wanted(domain: Domain) -> Iterator[tuple[int, State, int]]:
            if isinstance(question, Listing):
                return question.pick(route, domain.states(route))
            state = domain.walk(route, settings)
            return ((question.n, state, i) for i in components)

        ring = self.ring(route)
        if modulus is None:
            return [self._to_expr(ring, state, i) for _, state, i in wanted(ring)]
        found = residues(
            ring,
            route,
            modulus,
            lambda d: [(n, s.numerator(i), s.denominator) for n, s, i in wanted(d)],
        )
        return list(map(Integer, found))

    def ring(self, route: Route) -> RingDomain:
        return RingDomain(route, self.settle, self.settings, self._budget)

    def _to_expr(self, ring: RingDomain, state: State, i: int) -> Expr:
        value = ring.to_expr(state, i)
        if not ring.formal.is_faithful and not state.denominator.is_constant():
            self._prove_nonzero(to_expr(state.denominator, [K, *ring.formal.variables]))
        return value

    def _prove_nonzero(self, denominator: Expr) -> None:
        """An identity unknown to the ring, such as log 6 = log 2 + log 3, may hide a pole."""
        if denominator.free_symbols:
            return
        for precision in NONZERO_PRECISIONS:
            with working_precision(precision):
                ball = NumericEvaluator(self._inner).value(denominator)
            if ball.is_finite() and not ball.contains(0):
                return
        raise PrecisionError(
            "a denominator cannot be told from zero at these values: "
            "simplify them, or move off the pole"
        )


def _rational_if_possible(expr: Expr) -> Expr:
    if expr.is_Rational or expr.free_symbols:
        return expr
    ring = FormalRing([expr])
    reduced = ring.to_expr(*ring.fraction(expr))
    return reduced if reduced.is_Rational else expr


_VALUE = Dummy("value")
_NO_VALUES: Values = {}
