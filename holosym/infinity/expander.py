"""The expansion at infinity of an expression in the index K."""

from functools import reduce

from sympy import (
    Abs,
    Add,
    Expr,
    Mul,
    Sum,
    Symbol,
    cos,
    cosh,
    cot,
    coth,
    exp,
    log,
    sin,
    sinh,
    tan,
    tanh,
    together,
)

from holosym import limits
from holosym.compiler.compiled import Compiled, compile_equations, compile_expression
from holosym.compiler.source import start_of
from holosym.errors import LimitError, NotHolonomicError, SingularityError
from holosym.infinity.exact.constants import Constants
from holosym.infinity.exact.errors import Unproved, explained
from holosym.infinity.exact.polynomials import ONE, ZERO
from holosym.infinity.exact.questions import real_sign
from holosym.infinity.expansion import Algebra, Expansion, Scale
from holosym.infinity.formal.basis import smallest
from holosym.infinity.formal.growth import FLAT
from holosym.infinity.formal.solutions import Solution
from holosym.infinity.leap import Leap
from holosym.infinity.minimal import is_minimal_atom, minimal_atoms
from holosym.infinity.weights import expansion_of, is_constant
from holosym.symbolic.atoms import K, is_undefined
from holosym.symbolic.instantiate import instantiate, peel
from holosym.symbolic.term import Term
from holosym.walking.balls import BallDomain
from holosym.walking.settings import Settings
from holosym.walking.walk import Walk

ROUGH_BITS = 24  # for an expansion of which only the size matters
EXPONENTIAL = (cos, sin, tan, cot, cosh, sinh, tanh, coth)


class Expander:
    """Weights are found to `bits`, and expansions to `depth` powers of n.

    Each holonomic atom is expanded alone, unless `is_grouping`: then the holonomic parts of a sum
    or a product are taken as one sequence, whose own recurrence knows what cancels in it.
    """

    def __init__(
        self,
        domain: BallDomain,
        settings: Settings,
        bits: int,
        depth: int = 1,
        is_grouping: bool = False,
        constants: Constants | None = None,
    ) -> None:
        method = "auto" if settings.method == "asymptotic" else settings.method
        self.settings = settings._replace(method=method, insist=False)
        self.domain, self.bits, self.is_grouping = domain, bits, is_grouping
        self.constants = constants or Constants(domain.value)
        self.algebra = Algebra(self.constants, depth)
        self.leaps: list[Leap] = []  # those that it has made
        self._known: dict[Expr, Expansion] = {}

    def prepared(self, expr: Expr) -> Expr:
        """Over a common denominator, more of an expression is one holonomic sequence."""
        return together(expr) if self.is_grouping else expr

    def expand(self, expr: Expr) -> Expansion:
        if expr not in self._known:
            self._known[expr] = self._expand(expr)
        return self._known[expr]

    def _expand(self, expr: Expr) -> Expansion:
        algebra = self.algebra
        if not expr.has(K):
            if is_undefined(expr):
                raise SingularityError("the expression has a pole at these values: move off it")
            return algebra.constant(self.constants(expr))
        if expr == K:
            return Expansion([(Scale(FLAT, ONE), ONE)])
        if expr.is_Add or expr.is_Mul:
            parts = self._grouped(expr) if self.is_grouping else list(map(self.expand, expr.args))
            return algebra.add(*parts) if expr.is_Add else reduce(algebra.multiply, parts)
        if expr.is_Pow or expr.func is exp:
            return self._power(*expr.as_base_exp())
        if expr.func is log:
            return algebra.log(self.expand(expr.args[0]))
        if expr.func is Abs:
            inner = self.expand(expr.args[0])
            return algebra.power(algebra.multiply(inner, algebra.conjugate(inner)), ONE / 2)
        if expr.func in EXPONENTIAL:
            return self.expand(expr.rewrite(exp, deep=False))
        return self._sequence(expr)

    def _power(self, base: Expr, exponent: Expr) -> Expansion:
        algebra = self.algebra
        if not exponent.has(K):
            return algebra.power(self.expand(base), self.constants(exponent))
        if base.has(K):
            return algebra.exp(algebra.multiply(self.expand(exponent), self.expand(log(base))))
        slope = exponent.diff(K) if exponent.is_polynomial(K) else K
        if slope.has(K):
            return algebra.exp(self.expand(exponent * log(base)))
        ratio, start = (base**e for e in (slope, exponent.subs(K, 0)))
        if is_undefined(ratio):
            raise SingularityError("the expression has a pole at these values: move off it")
        return algebra.geometric(
            self.constants(ratio), ZERO if ratio == 0 else self.constants(start)
        )

    def _grouped(self, expr: Add | Mul) -> list[Expansion]:
        inside = [part for part in expr.args if _is_holonomic(part)]
        whole = expr.func(*inside)
        if sum(part.has(K) for part in inside) < 2 or not _is_holonomic(whole):
            return list(map(self.expand, expr.args))
        return [self._sequence(whole), *(self.expand(p) for p in expr.args if p not in inside)]

    def _sequence(self, expr: Expr) -> Expansion:
        if isinstance(expr, Term) and expr.position == K and not expr.equations.minimal:
            walk = Walk(compile_equations(expr.equations), expr.values)
            component = expr.component * expr.equations.depth
        else:
            walk, component = Walk(_compiled(expr), {}), 0

        self.leaps.append(leap := self.leap(walk, component))
        limits.check_cost(0, leap.seconds, "ask for fewer digits")
        return expansion_of(leap, self.algebra)

    def leap(
        self, walk: Walk, component: int, last: int | None = None, may_shift: bool = False
    ) -> Leap:
        """A leap that leaves out the formal solutions which minimal ones make too large."""
        system = walk.compiled.system
        has_minimal = any(map(minimal_atoms, system.basis))
        arguments = walk, component, self.settings, self.bits, last, may_shift and not has_minimal
        leap = Leap(self.domain, self.constants, *arguments)
        if not leap.operator.order or not has_minimal:
            return leap
        if system.equations is None:
            whole = instantiate(system.basis[0], walk.values)
            if is_minimal_atom(whole):
                leap.basis.restrict(smallest(leap.basis.solutions))
                return leap
            body = _last_term(whole)
        else:
            is_sum = system.equations.is_partial_sum
            body = instantiate(system.equations.rules[0].forcing, walk.values) if is_sum else None
        if body is not None:
            self._restrict_to_sum(leap, body)
        return leap

    def _restrict_to_sum(self, leap: Leap, body: Expr) -> None:
        """A partial sum is a constant, plus at most a power of k times its last term."""
        rough = Expander(self.domain, self.settings, ROUGH_BITS, constants=self.constants)
        try:
            size = rough.expand(body).size or Scale()
        except Unproved:
            return

        def may_occur(y: Solution) -> bool:
            E, alpha, *_ = y.shape
            if E.compare(size.exponential) <= 0 or is_constant(y):
                return True
            return (E.compare(FLAT) or real_sign(alpha)) < 0  # these need not be left out

        with explained("which of two solutions is the larger"):
            leap.basis.restrict(list(filter(may_occur, leap.basis.solutions)))


def _last_term(expr: Expr) -> Expr | None:
    """That of a sum up to K plus a constant."""
    if not isinstance(expr, Sum):
        return None
    body, variable, lower, upper = peel(expr)
    is_plain = not any(part.has(K) for part in (body, lower, upper - K))
    return instantiate(body, {variable: upper}) if is_plain else None


def _compiled(expr: Expr) -> Compiled:
    return compile_expression(expr, Symbol("n"), start_of(expr, K))


def _is_holonomic(expr: Expr) -> bool:
    try:
        _compiled(expr)
    except (NotHolonomicError, LimitError):
        return False
    return True
