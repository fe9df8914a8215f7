"""Substitution that never lets SymPy start a long computation.

`factorial(n).subs(n, 10**9)` would not return. Here a costly call stays unevaluated, and the
evaluators later compute it with holosym's own engine, within the limits.
"""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from sympy import (
    Add,
    Basic,
    Contains,
    Derivative,
    Dummy,
    Expr,
    Function,
    FunctionClass,
    I,
    Indexed,
    Mod,
    Mul,
    Piecewise,
    Pow,
    Product,
    Rational,
    RisingFactorial,
    S,
    Subs,
    Sum,
    Symbol,
    Tuple,
    Ynm,
    andre,
    assoc_legendre,
    bell,
    bernoulli,
    beta,
    binomial,
    cancel,
    cos,
    euler,
    exp,
    expint,
    gamma,
    genocchi,
    harmonic,
    hyper,
    lowergamma,
    pi,
    polygamma,
    uppergamma,
    zeta,
)

from holosym import limits
from holosym.symbolic import branching
from holosym.symbolic.atoms import K, LargePower, binds, is_opaque, is_undefined
from holosym.symbolic.cancelling import cancelled_from, keeping_poles
from holosym.symbolic.differentiating import resolved
from holosym.symbolic.families import BESSEL, DISCRETE, FAMILIES, INCOMPLETE, direct_value
from holosym.symbolic.gammas import QUOTIENTS, through_rising
from holosym.symbolic.term import Term

SMALL_ORDER = 12  # of a polynomial that SymPy may expand
SMALL_ARGUMENT = 64  # of a factorial that SymPy may multiply out
SMALL_POWER_BITS = 20_000

LARGEST_FOREIGN = 5_000  # order of a number that only SymPy computes
LARGEST_ZETA = 500  # argument at which SymPy may write it in Bernoulli numbers

FOREIGN = (andre, bell, bernoulli, euler, genocchi)
PENDING = (Sum, Product, hyper, LargePower, *DISCRETE)


def instantiate(expr: Basic, values: Mapping[Symbol, Expr], eager: bool = False) -> Basic:
    """Put in all the values at once, for free symbols only.

    With `eager`, polynomials are expanded at any order.
    """
    if not expr.args:
        return values.get(expr, expr)
    if isinstance(expr, Sum | Product):
        return _iterated(expr, values)
    if expr.is_Piecewise:
        return _piecewise(expr, lambda part: instantiate(part, values, eager))
    if isinstance(expr, Contains):
        return instantiate(branching.as_relations(expr), values)
    if binds(expr):
        return _under_binding(expr, values)
    args = [instantiate(arg, values, eager) for arg in expr.args]
    if isinstance(expr, Term):
        term = Term(*args)
        given = term.equations.values.get((term.component, term.position))
        return term if given is None else instantiate(given, term.values)
    if all(new is old for new, old in zip(args, expr.args, strict=True)) and not eager:
        return expr
    return build(expr.func, args, eager)


def replaced(expr: Basic, parts: Mapping[Basic, Basic]) -> Basic:
    """The expression with whole parts exchanged, other than inside a sum or the like."""
    if expr in parts:
        return parts[expr]
    if not expr.args or binds(expr):
        return expr
    if expr.is_Piecewise:
        return _piecewise(expr, lambda part: replaced(part, parts))
    args = [replaced(arg, parts) for arg in expr.args]
    return expr if tuple(args) == expr.args else build(expr.func, args)


def _piecewise(expr: Piecewise, change: Callable[[Basic], Basic]) -> Expr:
    """A branch that is not taken is not even looked at."""
    pairs = []
    for value, condition in expr.args:
        if (condition := change(condition)) is not S.false:
            pairs.append((change(value), condition))
        if condition is S.true:
            break
    if not pairs:
        return S.NaN
    return pairs[0][0] if pairs[0][1] is S.true else branching.held(Piecewise, *pairs)


def _under_binding(expr: Basic, values: Mapping[Symbol, Expr]) -> Basic:
    """A symbol with parts, such as A[0], or an expression with variables of its own."""
    if expr in values:
        return values[expr]
    if isinstance(expr, Indexed):
        element = expr.base[tuple(instantiate(index, values) for index in expr.indices)]
        return values.get(element, element)
    if isinstance(expr, Subs):
        point = [instantiate(value, values) for value in expr.point]
        return instantiate(expr.expr, {**values, **dict(zip(expr.variables, point, strict=True))})
    if isinstance(expr, Derivative) and not (derived := _derived(expr, values)).has(Derivative):
        return instantiate(derived, values)
    free = {symbol: values[symbol] for symbol in expr.free_symbols if symbol in values}
    if not free:
        return expr
    incoming = {symbol for value in free.values() for symbol in value.free_symbols}
    if captured := incoming & expr.atoms(Symbol):
        renamed = {symbol: Dummy(symbol.name) for symbol in captured - expr.free_symbols}
        expr = expr.xreplace(renamed).as_dummy()
    return expr.subs(free, simultaneous=True)


def _derived(derivative: Derivative, values: Mapping[Symbol, Expr]) -> Expr:
    """Whole numbers go in first, as x^n has a derivative at x = 0 only once n is known."""
    fixed = derivative.expr.free_symbols.difference(*(v.free_symbols for v in derivative.variables))
    whole = {s: v for s, v in values.items() if s in fixed and (v.is_Integer or v == K)}
    return resolved(instantiate(derivative.expr, whole), derivative.variable_count)


def build(func: Any, args: Sequence[Expr], eager: bool = False) -> Expr:
    """func(*args), evaluated only as far as is cheap, and needs no decision about a constant."""
    if func is Mul:
        return _product(args)
    if func is Add:
        return keeping_poles(Add, args)
    if func is Pow and args[1].is_Rational and power_bits(*args) > SMALL_POWER_BITS:
        return LargePower(*args)
    if func is Pow and not args[1].is_Integer and any(map(is_pending, args)):
        return LargePower(*args)
    if func in branching.CHOICES:
        return _choice(func, args)
    if func in FOREIGN and args[0].is_Integer:
        what = f"the order of {func}, which has no recurrence here,"
        limits.check_size(what, abs(args[0].p), LARGEST_FOREIGN, "compute it with SymPy")
    if func in QUOTIENTS and any(
        a.is_Rational and abs(a) > SMALL_ARGUMENT for a in _counts(func, args)
    ):
        held = Function.__new__(func, *args, evaluate=False)
        lowered = through_rising(held)
        return lowered if lowered is not None and not lowered.args else held
    if _needs_a_decision(func, args):
        return Function.__new__(func, *args, evaluate=False)
    if func is hyper:  # SymPy would cancel equal parameters, and with them the series' end
        return hyper(*args, evaluate=False)
    if func in DISCRETE and args[0].is_Integer:
        return _discrete(func, args, eager)
    if func in BESSEL and args[0].is_Rational and abs(args[0]) > SMALL_ARGUMENT and args[1] != 0:
        return Function.__new__(func, *args, evaluate=False)  # SymPy would work out (-x)^order
    if func in INCOMPLETE and not is_undefined(args[1]):
        return _incomplete(func, *args)
    if func is polygamma:
        return _polygamma(*args)
    if func is Ynm and args[0].is_Integer and args[1].is_Integer:
        return _spherical_harmonic(*args)
    if isinstance(func, FunctionClass) and issubclass(func, Function):
        if any(arg is S.ComplexInfinity for arg in args):
            return S.NaN
        is_long = func is zeta and any(a.is_Rational and abs(a) > LARGEST_ZETA for a in args)
        if is_long or any(map(is_pending, args)):
            return Function.__new__(func, *args, evaluate=False)
    try:
        return func(*args)
    except (ValueError, ZeroDivisionError):  # how SymPy says that a function has no value there
        return S.NaN


def is_pending(expr: Basic) -> bool:
    """Whether it is a constant that SymPy would compute at length just to learn its sign."""
    return bool(expr.args) and expr.has(*PENDING) and not expr.free_symbols


def _choice(func: Any, args: Sequence[Expr]) -> Basic:
    """SymPy chooses exactly among rational numbers. Anything else is left to be proved."""
    if func in branching.RELATIONS and not all(arg.is_Rational for arg in args):
        return branching.held(func, *args)
    if any(map(is_undefined, args)) or (func is Mod and args[1] == 0):
        return S.NaN
    if all(arg.is_Rational for arg in args):
        return func(*args)
    choice = branching.held(func, *args)
    return branching.rebuildable(choice) if func is Mod else choice


def _needs_a_decision(func: Any, args: Sequence[Expr]) -> bool:
    """SymPy's rules take what is not visibly an integer for none: binomial(-3, k) gives zoo."""
    if func in QUOTIENTS:
        is_polynomial = args[-1].is_Integer and func is not beta
        return bool(args[-1].free_symbols) or (not is_polynomial and any(map(is_opaque, args)))
    return func in FAMILIES and bool(args[0].free_symbols)


def _product(factors: Sequence[Expr]) -> Expr:
    if any(factor is S.ComplexInfinity for factor in factors):
        is_indeterminate = any(factor == 0 or is_undefined(1 / factor) for factor in factors)
        return S.NaN if is_indeterminate else S.ComplexInfinity
    return keeping_poles(Mul, factors)


def _counts(func: type, args: Sequence[Expr]) -> Sequence[Expr]:
    """The arguments on which the number of factors depends."""
    if func is binomial and args[0].is_Integer and args[1].is_Integer and args[0] >= 0:
        return [min(args[1], args[0] - args[1])]
    return args[-1:] if func is not beta else args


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


def _incomplete(func: type, order: Expr, x: Expr) -> Expr:
    """An incomplete gamma function or an exponential integral. SymPy takes 0 as always regular."""
    if func is lowergamma and order.is_Integer and order <= 0:
        return S.ComplexInfinity
    if x == 0 and order.is_Rational:
        if order <= (1 if func is expint else 0):
            return S.ComplexInfinity
        if func is uppergamma:
            return build(gamma, [order])
        return 1 / (order - 1) if func is expint else S.Zero
    if not order.is_Rational or abs(order) > SMALL_ORDER or is_pending(x):
        return Function.__new__(func, order, x, evaluate=False)
    symbol = Dummy()
    value = func(order, symbol)
    if value.func is func:
        return Function.__new__(func, order, x, evaluate=False)
    return instantiate(value, {symbol: x})


def _polygamma(order: Expr, z: Expr) -> Expr:
    if is_undefined(order) or is_undefined(z) or (z.is_Integer and z <= 0):
        return S.ComplexInfinity
    is_small = all(a.is_Rational and abs(a) <= SMALL_ORDER for a in (order, z))
    return polygamma(order, z, evaluate=is_small)


def _spherical_harmonic(n: Expr, m: Expr, theta: Expr, phi: Expr) -> Expr:
    """Y_n^m in the associated Legendre function, with SymPy's normalisation."""
    if abs(m) > n:
        return S.Zero if n >= 0 else S.NaN
    factorials = build(RisingFactorial, [n - abs(m) + 1, 2 * abs(m)])
    scale = build(Pow, [(2 * n + 1) / (4 * pi * factorials), S.Half])
    legendre = build(assoc_legendre, [n, abs(m), build(cos, [theta])])
    return build(Mul, [S.NegativeOne ** min(m, 0), scale, build(exp, [I * m * phi]), legendre])


def cancels(expr: Expr) -> bool:
    """Whether it is zero as a rational function. `cancel` expands everything, so it comes last."""
    if expr.is_Mul:
        return any(map(cancels, expr.args))
    if expr.is_Pow and expr.exp.is_Integer:
        return expr.exp.p > 0 and cancels(expr.base)
    if not expr.is_Add:
        return expr == 0
    symbols = sorted(expr.free_symbols, key=str)
    for spacing in (0, 100):
        sample = instantiate(expr, {x: S(1 + spacing * i) for i, x in enumerate(symbols, 1)})
        if (sample.is_Rational and sample != 0) or sample.has(LargePower):
            return False
    return cancel(expr) == 0


def peel(expr: Sum | Product) -> tuple[Expr, Symbol, Expr, Expr]:
    """The body, variable and bounds of the outermost sum or product."""
    *inner, (variable, lower, upper) = expr.limits
    body = expr.function
    for limit in inner:
        body = iterated(expr.func, body, *limit)
    return body, variable, lower, upper


def iterated(func: type, body: Expr, variable: Symbol, lower: Expr, upper: Expr) -> Expr:
    """A sum or a product. SymPy's constructor would rewrite each `Piecewise`, and decide on it."""
    inner = body.args if body.func is func else (body,)
    node = Expr.__new__(func, *inner, Tuple(variable, lower, upper))
    node.is_commutative = body.is_commutative
    return node


def _iterated(expr: Sum | Product, values: Mapping[Symbol, Expr]) -> Expr:
    body, variable, lower, upper = peel(expr)
    lower, upper = instantiate(lower, values), instantiate(upper, values)
    inside = {s: value for s, value in values.items() if s != variable}
    if not body.has(Indexed):  # A[k] may turn into an A[0] that has a value
        inside = {s: value for s, value in inside.items() if body.has(s)}
    if upper - lower == -1:
        return S.Zero if isinstance(expr, Sum) else S.One
    if upper == lower:
        return instantiate(body, {**inside, variable: lower})
    if any(value.has(variable) for value in inside.values()):  # keep it from being captured
        inside[variable] = variable = Dummy(variable.name)
    body = instantiate(body, inside)
    if lower.is_Integer and (upper is S.Infinity or (upper.is_Integer and lower < upper)):
        body = cancelled_from(lower, body, variable)
    return iterated(expr.func, body, variable, lower, upper)
