"""Substitution that never lets SymPy start a long computation.

`factorial(n).subs(n, 10**9)` would not return. Here a costly call stays unevaluated, and the
evaluators later compute it with holosym's own engine, within the limits.
"""

from collections.abc import Mapping, Sequence
from typing import Any

from sympy import (
    Basic,
    Dummy,
    Expr,
    Function,
    Pow,
    Product,
    Rational,
    S,
    Sum,
    Symbol,
    Tuple,
    assoc_legendre,
    binomial,
    harmonic,
    hyper,
)

from holosym.symbolic.atoms import LargePower
from holosym.symbolic.families import DISCRETE, FAMILIES, direct_value
from holosym.symbolic.gammas import QUOTIENTS, through_rising
from holosym.symbolic.term import Term

SMALL_ORDER = 12  # of a polynomial that SymPy may expand
SMALL_ARGUMENT = 64  # of a factorial that SymPy may multiply out
SMALL_POWER_BITS = 20_000


def instantiate(expr: Basic, values: Mapping[Symbol, Expr], eager: bool = False) -> Basic:
    """Put in all the values at once. With `eager`, polynomials are expanded at any order."""
    if not expr.args:
        return values.get(expr, expr)
    if isinstance(expr, Sum | Product):
        return _iterated(expr, values)
    args = [instantiate(arg, values, eager) for arg in expr.args]
    if isinstance(expr, Term):
        term = Term(*args)
        given = term.equations.values.get((term.component, term.position))
        return term if given is None else instantiate(given, term.values)
    if all(new is old for new, old in zip(args, expr.args, strict=True)) and not eager:
        return expr
    return build(expr.func, args, eager)


def build(func: Any, args: Sequence[Expr], eager: bool = False) -> Expr:
    """func(*args), evaluated only as far as is cheap."""
    if func is Pow and args[1].is_Rational and power_bits(*args) > SMALL_POWER_BITS:
        return LargePower(*args)
    if func in QUOTIENTS and any(
        a.is_Rational and abs(a) > SMALL_ARGUMENT for a in _counts(func, args)
    ):
        held = Function.__new__(func, *args, evaluate=False)
        lowered = through_rising(held)
        return lowered if lowered is not None and not lowered.args else held
    if (func in QUOTIENTS and args[-1].free_symbols) or (func in FAMILIES and args[0].free_symbols):
        # SymPy's rules take a symbol for generic, and fail at integers: binomial(-3, k) gives zoo.
        return Function.__new__(func, *args, evaluate=False)
    if func is hyper:  # SymPy would cancel equal parameters, and with them the series' end
        return hyper(*args, evaluate=False)
    if func in DISCRETE and args[0].is_Integer:
        return _discrete(func, args, eager)
    try:
        return func(*args)
    except ValueError:  # how SymPy says that a function has no value there
        return S.NaN


def _counts(func: type, args: Sequence[Expr]) -> Sequence[Expr]:
    """The arguments on which the number of factors depends."""
    if func is binomial and args[0].is_Integer and args[1].is_Integer and args[0] >= 0:
        return [min(args[1], args[0] - args[1])]
    return args[-1:] if func.__name__ != "beta" else args


def power_bits(base: Expr, exponent: Rational) -> int:
    """Roughly the size of the numbers that SymPy would compute for base^exponent."""
    if base.is_Add:
        return 0
    numbers = [n for n in base.atoms(Rational) if abs(n) != 1 and n != 0]
    return abs(exponent.p) // exponent.q * sum(n.p.bit_length() + n.q.bit_length() for n in numbers)


def _discrete(func: type, args: Sequence[Expr], eager: bool) -> Expr:
    order, others = int(args[0]), list(args[1:])
    fixed = []  # an argument that SymPy needs as a number to expand the function at all
    if func in (assoc_legendre, harmonic) and others:
        fixed = [others.pop(0)]
        if not fixed[0].is_Integer:
            return Function.__new__(func, *args, evaluate=False)
        if func is assoc_legendre and abs(fixed[0]) > max(order, -order - 1):
            return S.Zero
    if abs(order) > SMALL_ORDER and not eager and (order > 0 or func is not harmonic):
        return Function.__new__(func, *args, evaluate=False)
    # Symbols first: for special parameters SymPy takes shortcuts that divide by zero.
    symbols = [Dummy() for _ in others]
    value = direct_value(func, order, fixed + symbols)
    return instantiate(value, dict(zip(symbols, others, strict=True)))


def peel(expr: Sum | Product) -> tuple[Expr, Symbol, Expr, Expr]:
    """The body, variable and bounds of the outermost sum or product."""
    *inner, (variable, lower, upper) = expr.limits
    return (expr.func(expr.function, *inner) if inner else expr.function), variable, lower, upper


def _iterated(expr: Sum | Product, values: Mapping[Symbol, Expr]) -> Expr:
    body, variable, lower, upper = peel(expr)
    lower, upper = instantiate(lower, values), instantiate(upper, values)
    inside = {s: value for s, value in values.items() if s != variable and body.has(s)}
    if upper - lower == -1:
        return S.Zero if isinstance(expr, Sum) else S.One
    if upper == lower:
        return instantiate(body, {**inside, variable: lower})
    if any(value.has(variable) for value in inside.values()):  # keep it from being captured
        inside[variable] = variable = Dummy(variable.name)
    return expr.func(instantiate(body, inside), Tuple(variable, lower, upper))
