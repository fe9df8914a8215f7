"""A goal that is written as an expression, as one for the engine or as a simpler expression."""

from collections.abc import Callable

from sympy import (
    Dummy,
    Expr,
    Product,
    Rational,
    RisingFactorial,
    S,
    Sum,
    ceiling,
    harmonic,
    hyper,
    polygamma,
)

from holosym.compiler.compiled import compile_equations, compile_expression
from holosym.compiler.identities import whole_if_possible
from holosym.compiler.source import compile_subject
from holosym.deriving.generating import one_coefficient
from holosym.deriving.iterated import partial_results
from holosym.errors import ArgumentError, LimitError, NotHolonomicError
from holosym.functions.hyper import as_sum
from holosym.functions.rising import rising_walk
from holosym.proving.goal import Goal, Values
from holosym.symbolic.atoms import K, is_undefined
from holosym.symbolic.families import DISCRETE, INCOMPLETE
from holosym.symbolic.gammas import QUOTIENTS, through_rising
from holosym.symbolic.instantiate import SMALL_ORDER, instantiate, iterated, peel
from holosym.symbolic.notation import Coefficient
from holosym.symbolic.term import Term


def unfolded(goal: Goal) -> Goal | None:
    """The same values as the terms of a compiled system, or as a simpler constant, if they are."""
    if goal.at is not None:
        return _sequence(goal)
    inner = _constant(goal.expr, goal.values)
    return inner if inner is None or isinstance(inner, Goal) else Goal(inner, {})


def _sequence(goal: Goal) -> Goal | None:
    """None if it has no recurrence within reach, so that each term is evaluated from its parts."""
    try:
        return Goal(compile_subject(goal.subject, goal.variable), goal.values, goal.at)
    except LimitError:
        return None
    except NotHolonomicError:
        whole = {s: value for s, value in goal.values.items() if value.is_Integer}
        if (simpler := instantiate(goal.expr, whole)) != goal.expr:  # as n^p is at p = 2
            return goal._replace(subject=simpler)
        if goal.at is S.Infinity:
            raise
        return None


def _constant(node: Expr, values: Values) -> Goal | Expr | None:
    """Only a sum, a product or a hypergeometric series may still hold symbols that have values."""
    if isinstance(node, hyper):
        return _iterated(*as_sum(node.ap, node.bq, node.argument, values))
    if isinstance(node, Sum | Product):
        return _iterated(node, values)
    if isinstance(node, Coefficient):
        return None if node.position.free_symbols else one_coefficient(node)
    if isinstance(node, Term):
        return None if node.position.free_symbols else _term(node)
    if node.func is harmonic and node.args[0].is_Integer and not node.args[-1].is_Integer:
        (order, exponent), k = node.args, Dummy("k")
        return iterated(Sum, k**-exponent, k, S.One, order) if order >= 0 else S.NaN
    if node.func in DISCRETE and node.args[0].is_Integer:
        order, *others = node.args
        compiled = compile_expression(node.func(K if order >= 0 else -K, *others, evaluate=False))
        return Goal(compiled, {}, abs(int(order)), eager=True)
    if node.func in INCOMPLETE and node.args[0].is_Rational and abs(node.args[0]) > SMALL_ORDER:
        return _from_near_zero(
            lambda order: node.func(order, node.args[1], evaluate=False), node.args[0]
        )
    if node.func is polygamma and node.args[1].is_Rational and abs(node.args[1]) > SMALL_ORDER:
        return _from_near_zero(lambda z: polygamma(node.args[0], z, evaluate=False), node.args[1])
    if node.func is RisingFactorial and node.args[1].is_Integer and node.args[1] >= 0:
        walk = rising_walk(node.args[0])
        return Goal(walk.compiled, walk.values, int(node.args[1]))
    return through_rising(node) if node.func in QUOTIENTS else None


def _from_near_zero(member: Callable[[Expr], Expr], position: Rational) -> Goal | None:
    """A member of a family, by its recurrence from a position between 0 and 1."""
    steps = int(ceiling(position)) - 1
    try:
        compiled = compile_expression(member(position - steps + (K if steps > 0 else -K)))
    except NotHolonomicError:
        return None
    return Goal(compiled, {}, abs(steps), eager=True)


def _term(term: Term) -> Goal | Expr:
    if not (n := whole_if_possible(term.position)).is_Integer:
        raise ArgumentError(f"{term} is not at a whole number, as far as can be shown: give one")
    if n != term.position:
        return Term(term.args[0], n, *term.args[2:])
    return Goal(compile_equations(term.equations), term.values, int(n), sequence=term.component)


def _iterated(node: Sum | Product, values: Values) -> Goal | Expr | None:
    body, k, lower, upper = peel(node)
    lower, upper = (whole_if_possible(instantiate(end, values)) for end in (lower, upper))
    values = {symbol: value for symbol, value in values.items() if symbol != k}
    is_sum = isinstance(node, Sum)

    def between(body: Expr, lower: Expr, upper: Expr) -> Expr:
        return instantiate(iterated(node.func, body, k, lower, upper), values)

    if (upper - lower).free_symbols:
        return None
    if lower is S.NegativeInfinity:
        mirrored = instantiate(body, {k: -k})
        if upper is S.Infinity:
            right, left = between(body, S.Zero, upper), between(mirrored, S.One, upper)
            return right + left if is_sum else right * left
        return between(mirrored, -upper, S.Infinity)
    if not (upper - lower).is_Integer and upper is not S.Infinity:
        raise NotHolonomicError(
            f"{node} does not run over a finite range of whole steps: use floor() or a finite limit"
        )
    if is_undefined(body):
        return S.NaN
    if not lower.is_Integer:
        return between(instantiate(body, {k: k + lower}), S.Zero, upper - lower)
    if upper < lower - 1:  # Karr's convention, as in SymPy
        reverse = between(body, upper + 1, lower - 1)
        return -reverse if is_sum else 1 / reverse
    try:
        compiled = compile_equations(partial_results(node.func, body, k, int(lower)))
    except (NotHolonomicError, LimitError):
        if upper is S.Infinity:
            raise
        has_plain_bounds = node.limits[-1][1:] == (lower, upper)
        return (
            None if has_plain_bounds else Goal(iterated(node.func, body, k, lower, upper), values)
        )
    return Goal(compiled, values, upper if upper is S.Infinity else int(upper))
