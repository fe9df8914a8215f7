"""Derivatives in a parameter, by differentiating the recurrence.

By Leibniz's rule, the partial derivatives of a sequence up to some orders solve a coupled system
with the poles of its own recurrence, and no others. A closed form would often add one: SymPy's for
the derivative of a Legendre polynomial divides by x² - 1, and that for x^n by x.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import cache, lru_cache
from itertools import product
from math import comb, prod

import sympy
from sympy import Basic, Derivative, Dummy, Expr, Pow, Product, S, Sum, Symbol, cancel

from holosym import limits
from holosym.errors import ArgumentError
from holosym.symbolic.atoms import K
from holosym.symbolic.equations import Equations, Rule
from holosym.symbolic.families import FAMILIES, POLYNOMIALS, direct_value
from holosym.symbolic.term import Handle, Term

Orders = tuple[int, ...]  # of a partial derivative, in each parameter
Lowest = Mapping[Symbol, int]  # symbols that are whole numbers, and the least that each can be

# Sequences that begin with 1, by term m + 1 over term m, as a fraction. Their order comes last.
RATIOS: dict[type, Callable[[Expr, Expr], tuple[Expr, Expr]]] = {
    Pow: lambda m, x: (x, S.One),
    sympy.RisingFactorial: lambda m, x: (x + m, S.One),
    sympy.FallingFactorial: lambda m, x: (x - m, S.One),
    sympy.binomial: lambda m, x: (x - m, m + 1),
}
NAMED = {*POLYNOMIALS, sympy.fibonacci, sympy.tribonacci} - {sympy.assoc_legendre}
TWO_SIDED = {sympy.chebyshevt, sympy.chebyshevu, sympy.fibonacci, *RATIOS}


def resolved(expr: Expr, counts: Sequence[tuple[Symbol, Expr]]) -> Expr:
    """The derivative, so many times in each variable, as far as it can be carried out."""
    for variable, count in counts:
        expr = _with_terms(expr, variable, {}).diff((variable, count))
    return expr


def partial(term: Term, place: int) -> Expr:
    """The derivative of a term in the parameter at that place among its values."""
    if term.equations.is_fractional:
        return _of_quotient(term, place)
    base, orders = term.equations.derived_from or (term.equations, (0,) * len(term.values))
    block, own = divmod(term.component, len(base.names))
    raised = tuple(order + (i == place) for i, order in enumerate(_up_to(orders)[block]))
    equations = differentiated(base, raised)
    return Term(Handle(equations, len(equations.names) - len(base.names) + own), *term.args[1:])


@lru_cache(maxsize=128)
def differentiated(base: Equations, orders: Orders) -> Equations:
    """The system of every partial derivative up to these orders. The highest come last."""
    if base.minimal:
        raise ArgumentError(
            f"the derivative of a minimal solution is not known from {base.names[0]}'s recurrence: "
            "give all the initial values in place of minimal=True"
        )
    count = len(base.names)
    size = prod(order + 1 for order in orders) * count * base.depth
    limits.check_size("the order", size, limits.ORDER, "ask for a lower derivative")
    blocks, lowest = _up_to(orders), {K: base.origin}

    @cache
    def diff(expr: Expr, by: Orders) -> Expr:
        if not any(by):
            return expr
        place = next(i for i, order in enumerate(by) if order)
        lower = diff(expr, (*by[:place], by[place] - 1, *by[place + 1 :]))
        return _with_terms(lower, base.parameters[place], lowest).diff(base.parameters[place])

    def weight(coefficient: Expr, whole: Orders, part: Orders) -> Expr:
        if not (ways := prod(map(comb, whole, part))):
            return S.Zero
        return ways * diff(coefficient, tuple(a - b for a, b in zip(whole, part, strict=True)))

    def rule(old: Rule, whole: Orders) -> Rule:
        weights = (weight(c, whole, part) for part in blocks for c in old.coefficients)
        return Rule(tuple(weights), diff(old.forcing, whole))

    return replace(
        base,
        names=tuple(_name(name, base.parameters, by) for by in blocks for name in base.names),
        rules=tuple(rule(old, by) for by in blocks for old in base.rules),
        given=tuple(
            ((block * count + j, at), diff(value, by))
            for block, by in enumerate(blocks)
            for (j, at), value in base.given
        ),
        outputs=tuple((len(blocks) - 1) * count + j for j in base.outputs),
        derived_from=(base, orders),
    )


def _of_quotient(term: Term, place: int) -> Expr:
    """A fractional linear recurrence gives a = p/q for a linear system, so a' = (p' - a q')/q."""
    equations, old = term.equations, Dummy()
    if len(equations.given) != 1:
        raise ArgumentError(f"to differentiate {term}, give it one initial value and no more")
    (((_, start), value),) = equations.given
    lines = cancel(equations.rules[0].forcing.xreplace({equations.previous: old})).as_numer_denom()
    linear = replace(
        equations,
        names=("numerator", "denominator"),
        rules=tuple(Rule((line.diff(old), line.subs(old, 0)), S.Zero) for line in lines),
        poles=(),
        given=(((0, start), value), ((1, start), S.One)),
    )
    if (parameter := equations.parameters[place]) not in linear.parameters:
        return S.Zero
    values, place = [term.values[x] for x in linear.parameters], linear.parameters.index(parameter)
    p, q = (Term(Handle(linear, j), term.position, *values) for j in range(2))
    return (partial(p, place) - term * partial(q, place)) / q


def _up_to(orders: Orders) -> list[Orders]:
    return list(product(*(range(order + 1) for order in orders)))


def _name(name: str, parameters: Sequence[Symbol], orders: Orders) -> str:
    """P_x, P_xx, P_xy."""
    below = "".join(str(x) * order for x, order in zip(parameters, orders, strict=True))
    return f"{name}_{below}" if below else name


def _with_terms(expr: Basic, x: Symbol, lowest: Lowest) -> Basic:
    """The expression with each named sequence that depends on x as a term of its recurrence."""
    if isinstance(expr, Derivative):
        expr = resolved(expr.expr, expr.variable_count)
    if not expr.args or isinstance(expr, Derivative) or x not in expr.free_symbols:
        return expr
    if isinstance(expr, Sum | Product):
        bounds = {k: lower.p for k, lower, _ in expr.limits if lower.is_Integer}
        others = {k: low for k, low in lowest.items() if k not in expr.variables}
        return expr.func(_with_terms(expr.function, x, others | bounds), *expr.limits)
    args = [_with_terms(arg, x, lowest) for arg in expr.args]
    if expr.func in NAMED and _is_whole(args[0], x):
        return _term(expr.func, args[0], args[1:])
    if expr.func in RATIOS and _is_whole(args[1], x) and _suits(expr.func, args[1], lowest):
        return _term(expr.func, args[1], args[:1])
    if expr.func is sympy.harmonic and _is_whole(args[0], x):
        k = Dummy("k")
        return Sum(k ** -args[1], (k, 1, args[0]))
    return expr if tuple(args) == expr.args else expr.func(*args)


def _is_whole(position: Expr, x: Symbol) -> bool:
    """Whether it is a whole number wherever its symbols are, of which x is none."""
    is_plain = all(number.is_Integer for number in position.atoms() if not number.is_Symbol)
    return is_plain and not position.has(x) and bool(position.is_polynomial())


def _suits(func: type, position: Expr, lowest: Lowest) -> bool:
    """SymPy differentiates powers and binomials of any order. Those need to be known as whole."""
    if func is sympy.binomial:
        return position.free_symbols <= {K, *lowest}
    if func is Pow:
        if position.is_Integer or not position.free_symbols <= set(lowest):
            return False
        rising = {k: low + Dummy(nonnegative=True) for k, low in lowest.items()}
        return bool(position.xreplace(rising).is_nonnegative)
    return True


def _term(func: type, position: Expr, values: Sequence[Expr]) -> Term:
    return Term(Handle(_equations_of(func, len(values)), 0), position, *values)


@cache
def _equations_of(func: type, count: int) -> Equations:
    """The recurrence of a named sequence, whose parameters sort in the order of its arguments."""
    parameters = sympy.symbols("a b x")[3 - count :]
    if func in RATIOS:
        ratio, leading = RATIOS[func](K, *parameters)
        older, initial = [-ratio], [S.One]
    else:
        *older, leading = map(S, FAMILIES[func](K, *parameters)[0])
        initial = [direct_value(func, m, list(parameters)) for m in range(len(older))]
    rule = Rule(tuple(-c / leading for c in older), S.Zero)
    return Equations(
        names=("power" if func is Pow else func.__name__,),
        depth=len(older),
        rules=(rule,),
        poles=() if leading.is_number else (leading,),
        given=tuple(((0, m), value) for m, value in enumerate(initial)),
        start=0,
        origin=0,
        first_step=0,
        index=Symbol("n"),
        floor=None if func in TWO_SIDED else 0,
    )


Term.partial = partial
