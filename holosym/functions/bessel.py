"""Bessel's J and I, and the spherical j, at a high order: a power series for the engine."""

from collections.abc import Callable

from sympy import Expr, Mul, Pow, S, besseli, besselj, gamma, hyper, jn, pi, sqrt

from holosym.algebra.protocols import Ball
from holosym.backends.precision import ESTIMATE_PRECISION, working_precision
from holosym.symbolic.instantiate import build

BESSEL = (besselj, besseli, jn)


def is_past_turning_point(expr: Expr, value: Callable[[Expr], Ball]) -> bool:
    """Whether the order exceeds |x|, so that a walk up the orders would lose its digits.

    At a negative order that is not whole, the function is no longer the minimal solution.
    """
    order, x = expr.args
    if expr.func not in BESSEL or (order < 0 and (expr.func is jn or not order.is_Integer)):
        return False
    with working_precision(ESTIMATE_PRECISION):
        return not abs(value(x)) > int(abs(order))


def as_series(expr: Expr) -> Expr:
    """(x/2)^ν / Γ(ν + 1) · 0F1(; ν + 1; ∓x²/4), with ν = n + 1/2 and a factor for j_n."""
    order, x = expr.args
    sign = S.NegativeOne ** (order % 2) if order < 0 and expr.func is besselj else S.One
    order = abs(order)
    nu, factor = (order + S.Half, sqrt(pi) / 2) if expr.func is jn else (order, sign)
    series = hyper([], [nu + 1], x**2 / (4 if expr.func is besseli else -4), evaluate=False)
    power = build(Pow, [x / 2, order])
    return Mul(factor, power, series, Pow(gamma(nu + 1, evaluate=False), -1, evaluate=False))


def cancelled_bits(expr: Expr, value: Callable[[Expr], Ball]) -> int:
    """An estimate: the terms of J add up to about exp(x²/2ν) times their sum."""
    order, x = expr.args
    with working_precision(ESTIMATE_PRECISION):
        size = abs(value(x**2 / order))
    return int(0.8 * float(size.upper())) if size.is_finite() else 0
