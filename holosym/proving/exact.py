"""Exact answers, and residues."""

from contextlib import suppress

from flint import fmpz
from sympy import Add, Dummy, Expr, Integer, Mul, Piecewise, Pow, Product, Rational, Sum, hyper

from holosym import limits
from holosym.compiler.compiled import compile_expression
from holosym.compiler.fractions import to_expr
from holosym.errors import ArgumentError, SingularityError
from holosym.planning.plan import Plan
from holosym.planning.tuning import multiplication_seconds
from holosym.proving import deciding
from holosym.proving.dispatch import choose
from holosym.proving.goal import Goal
from holosym.proving.numbers import Residues
from holosym.proving.numeric import NumericEvaluator
from holosym.proving.rationals import to_fmpq
from holosym.proving.strategies.closed_form import ByClosedForm
from holosym.proving.strategies.remainder import ByRemainder
from holosym.proving.strategy import Exact, NoResidue, no_value
from holosym.symbolic.atoms import K, LargePower, Measured, binds, is_undefined
from holosym.symbolic.instantiate import is_pending, power_bits
from holosym.symbolic.internals import new_integers
from holosym.symbolic.notation import Coefficient
from holosym.symbolic.spelling import brief
from holosym.walking.balls import BallDomain
from holosym.walking.domain import Domain, Terms
from holosym.walking.lifting import Fractions, residues
from holosym.walking.listing import Listing
from holosym.walking.residues import ResidueDomain
from holosym.walking.rings import RingDomain
from holosym.walking.route import Route
from holosym.walking.settings import Settings

_VALUE = Dummy("value")
RING_OPERATIONS = (Add, Mul, Pow, LargePower)


def _check_defined(expr: Expr) -> Expr:
    if is_undefined(expr):
        raise no_value()
    return expr


class ExactEvaluator:
    """Gives SymPy values, or residues modulo `modulus`. Work past the `budget` is refused.

    `strategy.Exact` describes its methods.
    """

    is_evident = staticmethod(deciding.is_evident)
    require = staticmethod(deciding.require)

    def __init__(
        self, settings: Settings, modulus: int | None = None, budget: limits.Budget | None = None
    ) -> None:
        self.settings, self.modulus, self._budget = settings, modulus, budget or limits.Budget()
        self._inner = settings._replace(insist=False)
        self._known: dict[Expr, Expr] = {}
        # A part of a formula may have no residue although the whole has one.
        self.of_parts: Exact = self
        if modulus is not None:
            self.of_parts = ExactEvaluator(settings, None, self._budget)

    def answer(self, goal: Goal, settings: Settings) -> list[Expr]:
        return choose(goal, settings, None).exact(self)

    def plan_for(self, goal: Goal, settings: Settings) -> Plan | None:
        return choose(goal, settings, None).plan(self)

    def domain(self, route: Route) -> Domain:
        ring = self._ring(route)
        return ring if self.modulus is None else ResidueDomain(ring, self.modulus)

    def balls(self) -> BallDomain:
        return NumericEvaluator(self._inner)

    def formula(self, expr: Expr) -> Expr:
        """A walk of no steps brings it to the form of every other result."""
        if expr.is_Rational and self.modulus is None:
            return expr
        if self.modulus is not None and expr.func in RING_OPERATIONS:
            with suppress(NoResidue):
                return Integer(self.residue(expr))
        _check_defined(expr)
        goal = Goal(compile_expression(_VALUE), {_VALUE: expr}, 0, eager=True)
        return self.answer(goal, self._inner)[0]

    def residue(self, expr: Expr) -> int:
        numbers = Residues(self, self._inner)
        if expr.is_Rational:
            return numbers.rational(to_fmpq(expr))
        if expr.is_Add or expr.is_Mul:
            combine = numbers.total if expr.is_Add else numbers.product
            return combine(list(map(self.residue, expr.args)))
        if expr.func in RING_OPERATIONS:
            if not (exponent := self.of_parts.settle(expr.args[1])).is_Integer:
                raise NoResidue
            return numbers.power(self.residue(expr.args[0]), to_fmpq(exponent))
        try:
            return int(self.answer(Goal(expr, {}), self._inner)[0])
        except (ArgumentError, SingularityError):  # the exact value will tell whether it matters
            raise NoResidue from None

    def modulo(self, modulus: int) -> Exact:
        return ExactEvaluator(self.settings, modulus, self._budget)

    def spend(self, seconds: float) -> None:
        self._budget.spend(seconds)

    def along(self, listing: Listing, settings: Settings) -> list[Expr]:
        ring = self._ring(listing.route)
        if self.modulus is None:
            return self._to_exprs(ring, listing.terms(ring, settings))

        def fractions(domain: Domain) -> Fractions:
            indices = (n for n in listing.indices for _ in listing.components)
            terms = zip(indices, *listing.terms(domain, settings), strict=True)
            return [(n, fmpz(int(a)), fmpz(int(d))) for n, a, d in terms]

        return new_integers(residues(ring, listing.route, self.modulus, fractions))

    def settle(self, expr: Expr) -> Expr:
        if not expr.args or isinstance(expr, Measured):
            return _check_defined(expr)
        if expr not in self._known:
            self._known[expr] = self._settle(expr)
        if is_undefined(self._known[expr]):
            raise SingularityError(f"{brief(expr)} has a pole at these values: move off it")
        return self._known[expr]

    def _settle(self, expr: Expr) -> Expr:
        if isinstance(expr, Piecewise):
            return deciding.taken(expr, self.settle)
        if remainder := ByRemainder.of(Goal(expr, {}), self._inner, None):
            return remainder.exact(self.of_parts)[0]
        if not isinstance(expr, Sum | Product | hyper | Coefficient):
            if binds(expr):
                return expr
            expr = deciding.decided(expr, [self.settle(arg) for arg in expr.args])
        if expr.func is LargePower:
            return self._large_power(*expr.args)
        if expr.is_Add or expr.is_Mul or expr.is_Pow or not isinstance(expr, Expr):
            return expr
        strategy = choose(Goal(expr, {}), self._inner, None)
        if isinstance(strategy, ByClosedForm):
            return expr if strategy.expr == expr else self.settle(strategy.expr)
        evaluator = self.of_parts
        return strategy.exact(evaluator)[0] if strategy.has_exact_value(evaluator) else expr

    def _large_power(self, base: Expr, exponent: Expr) -> Expr:
        if is_pending(base) or is_pending(exponent):
            return Pow(base, exponent, evaluate=False)
        if not exponent.is_Rational or base in (0, 1, -1):
            return Pow(base, exponent)
        bits = limits.clamp(power_bits(base, exponent))
        seconds = 2 * multiplication_seconds(bits)
        limits.check_cost(bits / 2, seconds, RingDomain.cure)
        self._budget.spend(seconds)
        if not (base.is_Rational and exponent.is_Integer):
            return Pow(base, exponent)
        base = base if exponent > 0 else 1 / base
        return Rational.from_coprime_ints(
            *(int(fmpz(n) ** abs(exponent.p)) for n in (base.p, base.q))
        )

    def _ring(self, route: Route) -> RingDomain:
        return RingDomain(route, self.settle, self.settings, self._budget)

    def _to_exprs(self, ring: RingDomain, terms: Terms) -> list[Expr]:
        """An identity unknown to the ring, such as log 6 = log 2 + log 3, may hide a pole."""
        values = ring.to_exprs(terms)
        if not ring.formal.is_faithful:
            for denominator in terms.denominators:
                if not denominator.is_constant():
                    deciding.require_nonzero(to_expr(denominator, [K, *ring.formal.variables]))
        return values
