"""A series of many kinds of terms, as several series of few. Their recurrences are far shorter."""

from collections import defaultdict

from sympy import Add, Expr, Mul, Sum, cos, cosh, exp, sin, sinh

from holosym.compiler.compiled import compile_equations
from holosym.deriving.iterated import partial_results
from holosym.symbolic.atoms import K
from holosym.symbolic.instantiate import instantiate
from holosym.walking.walk import Walk

LEAST_ORDER = 6  # of a system that is worth splitting
MOST_PARTS = 64


def split(walk: Walk, after: int) -> list[Walk]:
    """The sums of the terms after an index, kind by kind; none if that would not help."""
    equations = walk.compiled.system.equations
    if equations is None or walk.compiled.order < LEAST_ORDER:
        return []
    term = instantiate(equations.rules[0].forcing, {K: K - 1})
    waves = {f: f.rewrite(exp, deep=False) for f in term.atoms(cos, sin, cosh, sinh) if f.has(K)}
    kinds: dict[Expr, list[Expr]] = defaultdict(list)
    for part in _addends(term.xreplace(waves)):
        factors = Mul.make_args(part)
        kinds[Mul(*(f for f in factors if not f.is_rational_function(K)))].append(part)
    if not 1 < len(kinds) <= MOST_PARTS:
        return []
    sums = (partial_results(Sum, Add(*parts), K, after + 1) for parts in kinds.values())
    return [Walk(compile_equations(partial), walk.values) for partial in sums]


def _addends(expr: Expr) -> list[Expr]:
    """Multiplied out, except for the rational functions."""
    if expr.is_rational_function(K):
        return [expr]
    if expr.is_Add:
        return [addend for part in expr.args for addend in _addends(part)]
    if expr.is_Mul:
        factors = expr.args
    elif expr.is_Pow and expr.exp.is_Integer and expr.exp > 0:
        factors = (expr.base,) * expr.exp
    else:
        return [expr]
    products = [Mul()]
    for addends in map(_addends, factors):
        products = list(Add.make_args(Add(*(a * b for a in products for b in addends))))
    return products
