"""Sums that hold the index, and coefficients of series, as terms of their derived recurrences."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import lru_cache

from sympy import Basic, Dummy, Expr, Pow, Product, Sum, Symbol, binomial, ceiling, floor, hyper

from holosym.deriving.budget import SECONDS, Budget
from holosym.deriving.generating import coefficients_of
from holosym.deriving.telescoping import Unproved, recurrence_of_sum
from holosym.errors import LimitError, NotHolonomicError
from holosym.symbolic.atoms import K, shown
from holosym.symbolic.equations import Equations, Rule
from holosym.symbolic.gammas import QUOTIENTS
from holosym.symbolic.instantiate import instantiate, iterated, peel
from holosym.symbolic.notation import Coefficient
from holosym.symbolic.spelling import brief
from holosym.symbolic.term import Term

DERIVABLE = (Sum, hyper, Coefficient)

_Z = Dummy("z")


def with_recurrences(
    expr: Basic, index: Symbol, start: int, seconds: float = SECONDS, thorough: bool = True
) -> Basic:
    """An expression in K that is the same from K = start on, with what the closure lacks derived.

    `index` is the name under which K is shown. All the derivations share the `seconds`. Unless it
    is `thorough`, it leaves what is quicker to evaluate directly: a series that does not end, and a
    sum whose only obstacle is a floor.
    """
    if not expr.has(*DERIVABLE):
        return expr
    return _Substitution(index, start, Budget(seconds), thorough)(expr)


def delicate_symbols(expr: Basic) -> set[Symbol]:
    """The parameters at some values of which a summand may have a pole or a jump.

    The recurrence for general values need not show either. binomial(x, k) is a polynomial in x.
    """
    parts = [lower for series in expr.atoms(hyper) for lower in series.bq]
    for node in expr.atoms(Sum):
        for part in node.function.atoms(Pow, *QUOTIENTS):
            if part.is_Pow:
                arguments = [] if part.exp.is_nonnegative else [part.base]
            else:
                arguments = part.args[1:] if part.func is binomial else part.args
            if any(argument.has(K, *node.variables) for argument in (*arguments, *part.args[:1])):
                parts += arguments
    return {symbol for part in parts for symbol in part.free_symbols} & expr.free_symbols - {K}


def derived_forcing(forcing: Expr, equations: Equations) -> Expr:
    """A forcing term of the user's with its sums derived, if they can be.

    The inner sums of a sum are left alone: whether deriving them pays depends on its length. So
    are sums with delicate parameters, whose values are not known yet.
    """
    if equations.names in (("sum",), ("product",)) or delicate_symbols(forcing):
        return forcing
    try:
        return with_recurrences(forcing, equations.index, equations.origin, SECONDS / 4, False)
    except (NotHolonomicError, LimitError):
        return forcing


@dataclass
class _Substitution:
    index: Symbol
    start: int
    budget: Budget
    thorough: bool

    def __call__(self, expr: Basic) -> Basic:
        if not expr.has(K) or not expr.has(*DERIVABLE):
            return expr
        if isinstance(expr, Coefficient):
            return self._coefficient(expr)
        if isinstance(expr, hyper):
            return self._hypergeometric(expr) if expr.ap.has(K) or expr.bq.has(K) else expr
        if isinstance(expr, Sum | Product):
            return self._iterated(expr)
        if not (expr.is_Add or expr.is_Mul or expr.is_Pow):
            return expr
        return expr.func(*map(self, expr.args))

    def _iterated(self, expr: Sum | Product) -> Expr:
        body, variable, lower, upper = peel(expr)
        outside, inside = body.as_independent(variable, as_Add=False)
        if inside.has(K) or lower.has(K) or (isinstance(expr, Product) and body.has(K)):
            return self._derived(expr) if isinstance(expr, Sum) else expr
        has_floor = any(part.has(K, variable) for part in expr.atoms(floor, ceiling))
        if has_floor and self.thorough and isinstance(expr, Sum):
            return self._derived(expr)
        if (derived := self.in_summand(inside, variable, lower)) == inside:
            return expr
        return iterated(expr.func, outside * derived, variable, lower, upper)

    def in_summand(self, body: Expr, variable: Symbol, lower: Expr) -> Expr:
        """The inner sums of a summand, as sequences in its variable."""
        if not (lower.is_Integer and body.has(*DERIVABLE)):
            return body
        inner = _Substitution(variable, int(lower), self.budget, self.thorough)
        return instantiate(inner(instantiate(body, {variable: K})), {K: variable})

    def _hypergeometric(self, node: hyper) -> Expr:
        """Outside its disc of convergence, pFq has the recurrence that it has for a general z."""
        z = node.argument
        try:
            return self._derived(node)
        except NotHolonomicError:
            if not self.thorough or z.is_Symbol or z.has(K) or z in (0, 1):
                raise
        general = self._derived(hyper(node.ap, node.bq, _Z, evaluate=False))
        return Term.of(_with_values(general.equations, {_Z: z}), 0, K)

    def _derived(self, node: Sum | hyper) -> Term:
        try:
            equations = _outcome(node, self.index, self.start, self.thorough).equations(self.budget)
        except Unproved as reason:
            raise NotHolonomicError(
                f"{brief(shown(node, self.index))} has no proved recurrence in {self.index}, as "
                f"{reason}: give {self.index} a value, as evaluate and terms do"
            ) from None
        return Term.of(equations, 0, K)

    def _coefficient(self, node: Coefficient) -> Expr:
        position, slope = node.position, node.position.diff(K)
        first = position.subs(K, self.start)
        is_forward = slope.is_Integer and slope > 0 and first.is_Integer and first >= 0
        if node.function.has(K) or not is_forward:
            return node
        series = Coefficient(node.function, node.variable, K)
        return Term.of(_outcome(series, K, 0, False).equations(self.budget), 0, position)


def _with_values(equations: Equations, values: Mapping[Symbol, Expr]) -> Equations:
    ((coefficients, forcing),) = equations.rules
    return replace(
        equations,
        rules=(Rule(tuple(instantiate(c, values) for c in coefficients), forcing),),
        poles=tuple(instantiate(pole, values) for pole in equations.poles),
        given=tuple((key, instantiate(value, values)) for key, value in equations.given),
    )


def with_inner_recurrences(node: Sum, seconds: float) -> Expr:
    """A sum without the index, in which each sum that holds its variable is derived."""
    body, variable, lower, upper = peel(node)
    body = _Substitution(variable, 0, Budget(seconds), False).in_summand(body, variable, lower)
    return iterated(Sum, body, variable, lower, upper)


class _Outcome:
    """What one derivation has come to, so that a retry with more digits does not repeat it."""

    def __init__(self, node: Expr, index: Symbol, start: int, endless: bool) -> None:
        self._node, self._index, self._start = node, index, start
        self._endless = endless
        self._equations: Equations | None = None
        self._failure = (0.0, "")  # the seconds that did not suffice, and what was said

    def equations(self, budget: Budget) -> Equations:
        if self._equations is None:
            if budget.seconds <= self._failure[0]:
                raise LimitError(self._failure[1])
            try:
                self._equations = self._derive(budget.remaining())
            except LimitError as error:
                self._failure = budget.seconds, str(error)
                raise
        return self._equations

    def _derive(self, seconds: float) -> Equations:
        node = self._node
        if isinstance(node, Coefficient):
            return coefficients_of(node.function, node.variable, seconds=seconds).equations
        return recurrence_of_sum(node, self._index, self._start, seconds, self._endless).equations


_outcome = lru_cache(maxsize=128)(_Outcome)
