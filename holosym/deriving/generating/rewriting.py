"""The functions that a generating function may hold, in terms of a few.

Those few are powers, exp, sin, cos, hyper, integrals, and the `PRIMITIVES`, which are known by
their derivatives.
"""

from collections.abc import Callable
from functools import lru_cache

import sympy
from sympy import (
    Add,
    Derivative,
    Dummy,
    Expr,
    Integral,
    Mul,
    Poly,
    Product,
    Rational,
    S,
    Sum,
    Symbol,
    cos,
    exp,
    gamma,
    hyper,
    log,
    pi,
    roots,
    sin,
)

from holosym import limits
from holosym.deriving.budget import CURE
from holosym.deriving.telescoping import Unproved, recurrence_of_sum
from holosym.errors import NotHolonomicError
from holosym.symbolic.atoms import K
from holosym.symbolic.families import POLYNOMIALS
from holosym.symbolic.instantiate import instantiate, peel
from holosym.symbolic.spelling import brief

MOST_DERIVATIVES = 50
PRIMITIVES = (
    *(log, sympy.asin, sympy.acos, sympy.atan, sympy.acot, sympy.asec, sympy.acsc),
    *(sympy.asinh, sympy.acosh, sympy.atanh, sympy.acoth),
    *(sympy.erf, sympy.erfc, sympy.erfi, sympy.Si, sympy.Shi, sympy.fresnels, sympy.fresnelc),
)


def _pfq(upper: list[Expr], lower: list[Expr], z: Expr) -> Expr:
    return hyper(upper, lower, z, evaluate=False)


def _bessel(sign: int, order: Expr, z: Expr) -> Expr:
    if order.is_Rational:
        limits.check_size("the order of a Bessel function", int(abs(order)), limits.DEGREE, CURE)
    if order.is_Integer and order < 0:
        return S(sign) ** order * _bessel(sign, -order, z)
    return (z / 2) ** order / gamma(order + 1) * _pfq([], [order + 1], sign * z**2 / 4)


def _airy(z: Expr, even: Expr, odd: Expr) -> Expr:
    first, second = (_pfq([], [Rational(b, 3)], z**3 / 9) for b in (2, 4))
    return even * first / gamma(Rational(2, 3)) + odd * z * second / gamma(Rational(1, 3))


def _polylog(s: Expr, z: Expr) -> Expr | None:
    if not (s.is_Integer and abs(s) <= limits.ORDER):
        return None
    upper, lower = ([S.One] * s, [S(2)] * s) if s >= 0 else ([S(2)] * -s, [S.One] * -s)
    return z * _pfq([S.One, *upper], lower, z)


def _elliptic_e(m: Expr, *incomplete: Expr) -> Expr | None:
    return None if incomplete else pi / 2 * _pfq([-S.Half, S.Half], [S.One], m)


_RULES: dict[type, Callable[..., Expr | None]] = {
    sympy.sinh: lambda z: (exp(z) - exp(-z)) / 2,
    sympy.cosh: lambda z: (exp(z) + exp(-z)) / 2,
    sympy.tanh: lambda z: (exp(z) - exp(-z)) / (exp(z) + exp(-z)),
    sympy.coth: lambda z: (exp(z) + exp(-z)) / (exp(z) - exp(-z)),
    sympy.sech: lambda z: 2 / (exp(z) + exp(-z)),
    sympy.csch: lambda z: 2 / (exp(z) - exp(-z)),
    sympy.tan: lambda z: sin(z) / cos(z),
    sympy.cot: lambda z: cos(z) / sin(z),
    sympy.sec: lambda z: 1 / cos(z),
    sympy.csc: lambda z: 1 / sin(z),
    sympy.sinc: lambda z: sin(z) / z,
    sympy.besselj: lambda order, z: _bessel(-1, order, z),
    sympy.besseli: lambda order, z: _bessel(1, order, z),
    sympy.airyai: lambda z: _airy(z, 3 ** Rational(-2, 3), -(3 ** Rational(-1, 3))),
    sympy.airybi: lambda z: _airy(z, 3 ** Rational(-1, 6), 3 ** Rational(1, 6)),
    sympy.elliptic_k: lambda m: pi / 2 * _pfq([S.Half, S.Half], [S.One], m),
    sympy.elliptic_e: _elliptic_e,
    sympy.polylog: _polylog,
}


def rewritten(expr: Expr, x: Symbol) -> Expr | None:
    """The same function with its outermost operation replaced, if there is a rule for that."""
    if expr.func in _RULES:
        if any(x in order.free_symbols for order in expr.args[:-1]):
            return None
        return _RULES[expr.func](*expr.args)
    if expr.is_Pow and x in expr.exp.free_symbols:
        return exp(expr.exp * log(expr.base), evaluate=False)
    if expr.func in POLYNOMIALS and expr.args[0].is_Integer:
        limits.check_size("the degree", abs(expr.args[0]), limits.ORDER, "use a smaller one")
        expanded = instantiate(expr, {}, eager=True)
        return None if expanded.func is expr.func else expanded
    if isinstance(expr, Sum | Product):
        is_series = isinstance(expr, Sum) and peel(expr)[3] is S.Infinity
        return _summed(expr, x) if is_series else _written_out(expr)
    return None


def _written_out(expr: Sum | Product) -> Expr | None:
    body, k, lower, upper = peel(expr)
    if not ((count := upper - lower + 1).is_Integer and count >= 0):
        return None
    limits.check_size("the number of terms of a sum of series", count, limits.DEGREE, "use fewer")
    parts = (instantiate(body, {k: lower + i}) for i in range(count))
    return Add(*parts) if isinstance(expr, Sum) else Mul(*parts)


@lru_cache(maxsize=16)
def _summed(expr: Sum, x: Symbol) -> Expr | None:
    """Σ c(k) u^k as a pFq at a multiple of u, after the first terms, if c is hypergeometric."""
    body, k, lower, _ = peel(expr)
    weight, powers = body.as_independent(x, as_Add=False)
    front, u = S.One, S.One
    for factor in Mul.make_args(powers):
        base, exponent = factor.as_base_exp()
        if base.has(k) or not (slope := exponent.diff(k)).is_Integer:
            return None
        front, u = front * base ** exponent.subs(k, 0), u * base**slope
    if not lower.is_Integer:
        return None
    try:
        once = Sum(instantiate(weight, {k: K}), (k, 0, 0))
        equations = recurrence_of_sum(once, k, int(lower)).equations
    except Unproved:
        return None
    if equations.depth > 1:
        return None
    (ratio,) = equations.rules[0].coefficients
    last = max(n for _, n in equations.values)
    terms = [instantiate(weight, {k: S(n)}) * u**n for n in range(lower, last + 1)]
    top, bottom = (Poly(p, K) for p in instantiate(ratio, {K: K + last}).as_numer_denom())
    upper, below = ([-root for root in roots(p, multiple=True)] for p in (top, bottom))
    if (len(upper), len(below)) != (max(top.degree(), 0), bottom.degree()):
        return None
    z, ends = top.LC() / bottom.LC() * u, any(a.is_Integer and a <= 0 for a in upper)
    if len(upper) == len(below) and not ends and (abs(z.subs(x, 0)) - 1).is_positive:
        raise refusal(expr, f"diverges near {x} = 0")
    tail = _pfq([S.One, *upper], below, z) if top else S.One
    return front * Add(*terms[:-1], terms[-1] * tail)


def outer_derivative(expr: Expr) -> Expr:
    """f'(u), for one of the `PRIMITIVES` at u."""
    z = Dummy()
    return expr.func(z).diff(z).xreplace({z: expr.args[0]})


def integrand(expr: Integral, x: Symbol) -> tuple[Expr, Expr]:
    """g and u, where the integral is that of g(x) dx from 0 to u. An indefinite one has u = x."""
    *inner, (t, *ends) = expr.limits
    body = Integral(expr.function, *inner) if inner else expr.function
    lower, upper = [S.Zero, *ends][-2:] if ends else (S.Zero, t)
    if lower != 0 or (t != x and x in body.free_symbols) or (t != x and not ends):
        raise refusal(expr, f"is not an integral from 0 of a function that is free of {x}")
    return body.subs(t, x), upper


def differentiated(expr: Derivative, x: Symbol) -> Expr:
    """The function of which `expr` is the first derivative in x."""
    if not expr.derivative_count.is_Integer:
        raise refusal(expr, "is a derivative of an order that is not known")
    limits.check_size(
        "the order of a derivative", int(expr.derivative_count), MOST_DERIVATIVES, CURE
    )
    if set(expr.variables) != {x}:
        raise refusal(expr, f"is a derivative in another variable than {x}")
    order = expr.derivative_count - 1
    return Derivative(expr.expr, (x, order)) if order else expr.expr


def refusal(part: Expr, reason: str) -> NotHolonomicError:
    """For a part of a generating function that has no known differential equation."""
    return NotHolonomicError(
        f"{brief(part)} {reason}, so holosym can derive no recurrence for the coefficients: "
        "if they have one, give it to holosym.Recurrence"
    )
