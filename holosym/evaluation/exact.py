"""Exact answers, and residues."""

import math
from collections.abc import Iterator
from functools import partial
from typing import Any

from flint import fmpz
from sympy import Dummy, Expr, Integer, Pow, Product, Rational, Sum, hyper

from holosym import limits
from holosym.backends.precision import working_precision
from holosym.compiler.compiled import compile_expression
from holosym.errors import LimitError, PrecisionError, SingularityError
from holosym.evaluation import deciding
from holosym.evaluation.nested import Values, resolve
from holosym.evaluation.numeric import NumericEvaluator
from holosym.evaluation.questions import Constant, Listing, Question, closed_forms
from holosym.planning.tuning import multiplication_seconds
from holosym.running import doubts
from holosym.running.domain import Domain, State
from holosym.running.lifting import residues
from holosym.running.problem import Problem, Settings
from holosym.running.rings import RingDomain
from holosym.running.route import Route, Target
from holosym.special.series import Series, Summation
from holosym.symbolic.atoms import K, LargePower, Measured, binds, is_undefined
from holosym.symbolic.closure import ADDITION
from holosym.symbolic.instantiate import instantiate, power_bits
from holosym.symbolic.spelling import brief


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
        return Target(Problem(compile_expression(_VALUE), {_VALUE: expr}), 0, eager=True)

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
            if binds(expr):
                return expr
            expr = deciding.decided(expr, [self.settle(arg) for arg in expr.args])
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
        if not ends:
            return None
        self._require_sound(series.problem, series.problem.compiled.start, None)
        return Target(series.problem, series.settled)

    def _require_sound(self, problem: Problem, first: int, last: int | None) -> None:
        if doubts.has_doubts(problem):
            is_sound = partial(doubts.is_sound, problem, first, last)
            deciding.require(is_sound, "a step may be at a pole")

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
        problem = route.problem
        is_sound = partial(doubts.is_sound, problem, *route.steps)
        is_doubtful = doubts.has_doubts(problem) and not deciding.is_evident(is_sound)
        is_direct = is_doubtful or _oscillates(problem.compiled.system.basis[0])
        if is_direct and (constants := closed_forms(question)):
            return [self._run(self.target(c), self._inner, modulus)[0] for c in constants]
        if is_doubtful:
            self._require_sound(problem, *route.steps)

        def wanted(domain: Domain) -> Iterator[tuple[int, State, int]]:
            if isinstance(question, Listing):
                return question.pick(route, domain.states(route))
            state = domain.walk(route, settings)
            return ((question.n, state, i) for i in components)

        ring = self.ring(route)
        if modulus is None:
            return [ring.to_expr(state, i) for _, state, i in wanted(ring)]
        found = residues(
            ring,
            route,
            modulus,
            lambda d: [(n, s.numerator(i), s.denominator) for n, s, i in wanted(d)],
        )
        return list(map(Integer, found))

    def ring(self, route: Route) -> RingDomain:
        return RingDomain(route, self.settle, self.settings, self._budget)


def _oscillates(expr: Expr) -> bool:
    """sin(7) reads better than a polynomial in sin(1) and cos(1), which would hide its zeros."""
    return any(part.has(K) for part in expr.atoms(*ADDITION))


_VALUE = Dummy("value")
_NO_VALUES: Values = {}
