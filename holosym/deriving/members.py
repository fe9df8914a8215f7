"""A named sequence, a sum, a product or `rec(n)`, as one member of a family with a relation."""

from collections.abc import Callable, Hashable
from typing import NamedTuple

from sympy import Add, Expr, Product, S, Sum, Symbol, assoc_legendre, factorial, polygamma

from holosym import limits
from holosym.symbolic.atoms import K
from holosym.symbolic.families import BESSEL, DISCRETE, FAMILIES, INCOMPLETE
from holosym.symbolic.instantiate import instantiate, iterated, peel
from holosym.symbolic.term import Handle, Term


class Relation(NamedTuple):
    """Σ coefficients[i] f(m + i) = forcing, wherever no guard is zero."""

    coefficients: list[Expr]
    forcing: Expr
    guards: list[Expr]


class Member(NamedTuple):
    """f(position), for the sequence f(m) = at(m)."""

    family: Hashable  # members of one family share their windows of basis terms
    position: Expr
    at: Callable[[Expr], Expr]
    relation: Callable[[Expr], Relation]
    is_reversible: bool = True  # whether the relation can be solved for f(m)
    # Its terms or its forcing in K, unshifted, and the symbol that K stands for.
    written: Callable[[], list[tuple[Expr, Symbol]]] = list


def as_member(expr: Expr) -> Member | None:
    """The member that `expr` is, if the index occurs in its position alone."""
    if isinstance(expr, Term) and not any(value.has(K) for value in expr.args[2:]):
        return None if expr.equations.is_fractional else _term(expr)
    if expr.func is polygamma:
        return _polygamma(*expr.args)
    if expr.func in INCOMPLETE and expr.args[1] == 0:  # there the relation may not hold
        return None
    if isinstance(expr, Sum | Product):
        return _iterated(expr)
    if expr.func in FAMILIES and not any(other.has(K) for other in expr.args[1:]):
        return _named(expr)
    return None


def _named(expr: Expr) -> Member:
    func, others = expr.func, expr.args[1:]

    vanishes = func in BESSEL and others[0] == 0  # there the usual relation has no newest term

    def relation(m: Expr) -> Relation:
        if vanishes:
            return Relation([S.Zero, S.One], S.Zero, [m + 1])
        coefficients, forcing = FAMILIES[func](m, *others)
        # Some families have no negative orders, and begin afresh at 0.
        guards = [m + i for i in range(1, len(coefficients))] if func in DISCRETE else []
        if func in INCOMPLETE:
            guards += [m, others[0]]
        if func is assoc_legendre:  # and these begin at |μ|
            guards.append(m + others[0] + 2)
        return Relation([S(c) for c in coefficients], S(forcing), guards)

    def at(m: Expr) -> Expr:
        return func(m, *others, evaluate=False)

    return Member((func, others), expr.args[0], at, relation, is_reversible=not vanishes)


def _polygamma(order: Expr, position: Expr) -> Member | None:
    """ψ^(s)(m + 1) - ψ^(s)(m) = (-1)^s s!/m^(s+1)."""
    if not (order.is_Integer and 0 <= order < limits.DEGREE):
        return None

    def at(m: Expr) -> Expr:
        return polygamma(order, m, evaluate=False)

    def relation(m: Expr) -> Relation:
        return Relation([-S.One, S.One], (-1) ** order * factorial(order) / m ** (order + 1), [m])

    return Member((polygamma, order), position, at, relation)


def _iterated(expr: Sum | Product) -> Member | None:
    body, variable, lower, upper = peel(expr)
    if body.has(K) or lower.has(K):
        return None

    def relation(m: Expr) -> Relation:
        last, guards = instantiate(body, {variable: m + 1}), [m + 2 - lower]
        if isinstance(expr, Sum):
            return Relation([-S.One, S.One], last, guards)
        return Relation([-last, S.One], S.Zero, [*guards, last])

    def at(m: Expr) -> Expr:
        return iterated(expr.func, body, variable, lower, m)

    term = instantiate(body, {variable: K})
    return Member((expr.func, term, lower), upper, at, relation, True, lambda: [(term, variable)])


def _term(term: Term) -> Member:
    equations, own, values = term.equations, term.component, term.args[2:]
    depth, rule = equations.depth, equations.rules[own]

    def at(m: Expr, component: int = own) -> Expr:
        return Term(Handle(equations, component), m, *values)

    def relation(m: Expr) -> Relation:
        here = {**term.values, K: m}
        c = [instantiate(coefficient, here) for coefficient in rule.coefficients]
        coupling = [a * at(m + i % depth, i // depth) for i, a in enumerate(c) if i // depth != own]
        special = equations.irregular_steps | set(range(equations.origin - depth, equations.start))
        ends = c if len(c) == 1 else []  # a first-order sequence ends where its ratio is zero
        return Relation(
            [*(-a for a in c[own * depth : (own + 1) * depth]), S.One],
            Add(instantiate(rule.forcing, here), *coupling),
            [*(instantiate(p, here) for p in equations.poles), *(m - k for k in special), *ends],
        )

    def written() -> list[tuple[Expr, Symbol]]:
        unshifted = {**term.values, K: K - equations.shift}
        return [(instantiate(rule.forcing, unshifted), equations.index)]

    is_reversible = len(equations.names) == 1 and rule.coefficients[0] != 0
    return Member((equations, values), term.position, at, relation, is_reversible, written)
