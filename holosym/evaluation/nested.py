"""A constant that takes the engine to compute, such as a sum or a term, as a problem for it."""

from collections.abc import Mapping

from sympy import Add, Expr, Mul, Product, RisingFactorial, S, Sum, Symbol, hyper

from holosym import limits
from holosym.compiler.compiled import compile_equations, compile_expression
from holosym.compiler.identities import whole_if_possible
from holosym.errors import ArgumentError, NotHolonomicError
from holosym.running.problem import Problem
from holosym.running.route import Target
from holosym.special.hyper import as_sum
from holosym.special.rising import rising_target
from holosym.special.series import Series
from holosym.symbolic.atoms import K
from holosym.symbolic.closure import IndexInSummand
from holosym.symbolic.families import DISCRETE
from holosym.symbolic.gammas import QUOTIENTS, through_rising
from holosym.symbolic.instantiate import instantiate, peel
from holosym.symbolic.iterated import partial_results
from holosym.symbolic.term import Term

Values = Mapping[Symbol, Expr]


def resolve(node: Expr, values: Values) -> Target | Series | Expr | None:
    """A term to compute, a series to sum, or a simpler expression; None if it is none of these.

    Only a sum, a product or a hypergeometric series may still hold symbols that have `values`.
    """
    if isinstance(node, hyper):
        series, arguments = as_sum(node.ap, node.bq, node.argument, values)
        return _iterated(series, arguments)
    if isinstance(node, Sum | Product):
        return _iterated(node, values)
    if isinstance(node, Term):
        if node.position.free_symbols:
            return None
        if not (position := whole_if_possible(node.position)).is_Integer:
            raise ArgumentError(
                f"{node} is not at a whole number, as far as can be shown: give one"
            )
        problem = Problem(compile_equations(node.equations), node.values)
        return Target(problem, int(position), node.component)
    if node.func in DISCRETE and node.args[0].is_Integer:
        order, *others = node.args
        compiled = compile_expression(node.func(K if order >= 0 else -K, *others, evaluate=False))
        return Target(Problem(compiled, {}), abs(int(order)), eager=True)
    if node.func is RisingFactorial and node.args[1].is_Integer and node.args[1] >= 0:
        return rising_target(node.args[0], int(node.args[1]))
    return through_rising(node) if node.func in QUOTIENTS else None


def _iterated(node: Sum | Product, values: Values) -> Target | Series | Expr | None:
    body, k, lower, upper = peel(node)
    lower, upper = (whole_if_possible(instantiate(end, values)) for end in (lower, upper))
    values = {symbol: value for symbol, value in values.items() if symbol != k}
    is_sum = isinstance(node, Sum)

    def between(body: Expr, lower: Expr, upper: Expr) -> Expr:
        return instantiate(node.func(body, (k, lower, upper)), values)

    if (upper - lower).free_symbols:
        return None
    if lower is S.NegativeInfinity and is_sum:
        mirrored = instantiate(body, {k: -k})
        if upper is S.Infinity:
            return between(body, S.Zero, upper) + between(mirrored, S.One, upper)
        return between(mirrored, -upper, S.Infinity)
    if not (upper - lower).is_Integer and not (upper is S.Infinity and is_sum):
        raise NotHolonomicError(
            f"{node} does not run over a finite range of whole steps: use floor() or a finite limit"
        )
    if not lower.is_Integer:
        return between(instantiate(body, {k: k + lower}), S.Zero, upper - lower)
    if upper < lower - 1:  # Karr's convention, as in SymPy
        reverse = between(body, upper + 1, lower - 1)
        return -reverse if is_sum else 1 / reverse
    try:
        problem = Problem(
            compile_equations(partial_results(node.func, body, k, int(lower))), values
        )
    except IndexInSummand:  # an inner sum has a recurrence only once k is known
        if upper is S.Infinity:
            raise
        count = int(upper - lower) + 1
        limits.check_size("the number of inner sums", count, limits.SINGLE_STEPS, "use fewer")
        parts = (instantiate(body, {**values, k: lower + i}) for i in range(count))
        return (Add if is_sum else Mul)(*parts)
    return Series(problem) if upper is S.Infinity else Target(problem, int(upper))
