"""The recurrences of SymPy's named sequences, in their order m.

Each entry gives ([c_0, ..., c_r], g) with c_0 f(m) + ... + c_r f(m + r) = g. Its arguments are m
and the function's other arguments.
"""

import math
from collections.abc import Callable

import sympy
from sympy import Expr, S

Relation = tuple[list[Expr], Expr]


def _jacobi(m: Expr, a: Expr, b: Expr, x: Expr) -> Relation:
    s = 2 * m + a + b + 2
    return [
        2 * (m + a + 1) * (m + b + 1) * (s + 2),
        -(s + 1) * (s * (s + 2) * x + a**2 - b**2),
        2 * (m + 2) * (m + a + b + 2) * s,
    ], 0


def _laguerre(m: Expr, a: Expr, x: Expr) -> Relation:
    return [m + a + 1, x - 2 * m - a - 3, m + 2], 0


def _legendre(m: Expr, mu: Expr, x: Expr) -> Relation:
    return [m + mu + 1, -(2 * m + 3) * x, m - mu + 2], 0


def _cylinder(m: Expr, x: Expr) -> Relation:
    return [x, -2 * (m + 1), x], 0


def _fibonacci(m: Expr, x: Expr = 1) -> Relation:
    return [-1, -x, 1], 0


def _tribonacci(m: Expr, x: Expr = 1) -> Relation:
    return [-1, -x, -(x**2), 1], 0


def _harmonic(m: Expr, s: Expr = 1) -> Relation:
    return [-1, 1], (m + 1) ** -s


POLYNOMIALS: dict[type, Callable[..., Relation]] = {
    sympy.legendre: lambda m, x: _legendre(m, 0, x),
    sympy.assoc_legendre: _legendre,
    sympy.chebyshevt: lambda m, x: ([1, -2 * x, 1], 0),
    sympy.chebyshevu: lambda m, x: ([1, -2 * x, 1], 0),
    sympy.hermite: lambda m, x: ([2 * (m + 1), -2 * x, 1], 0),
    sympy.hermite_prob: lambda m, x: ([m + 1, -x, 1], 0),
    sympy.laguerre: lambda m, x: _laguerre(m, 0, x),
    sympy.assoc_laguerre: _laguerre,
    sympy.gegenbauer: lambda m, a, x: ([m + 2 * a, -2 * (m + a + 1) * x, m + 2], 0),
    sympy.jacobi: _jacobi,
}

NUMBERS: dict[type, Callable[..., Relation]] = {
    sympy.fibonacci: _fibonacci,
    sympy.lucas: _fibonacci,
    sympy.tribonacci: _tribonacci,
    sympy.harmonic: _harmonic,
    sympy.subfactorial: lambda m: ([-(m + 1), 1], -(S.NegativeOne**m)),
}

BESSEL: dict[type, Callable[..., Relation]] = {
    sympy.besselj: _cylinder,
    sympy.bessely: _cylinder,
    sympy.hankel1: _cylinder,
    sympy.hankel2: _cylinder,
    sympy.besseli: lambda m, x: ([-x, 2 * (m + 1), x], 0),
    sympy.besselk: lambda m, x: ([-x, -2 * (m + 1), x], 0),
    sympy.jn: lambda m, x: _cylinder(m + S.Half, x),
    sympy.yn: lambda m, x: _cylinder(m + S.Half, x),
}

INCOMPLETE: dict[type, Callable[..., Relation]] = {
    sympy.lowergamma: lambda m, x: ([-m, 1], -(x**m) * sympy.exp(-x)),
    sympy.uppergamma: lambda m, x: ([-m, 1], x**m * sympy.exp(-x)),
    sympy.expint: lambda m, x: ([x, m], sympy.exp(-x)),
}

DISCRETE = POLYNOMIALS | NUMBERS
FAMILIES = DISCRETE | BESSEL | INCOMPLETE


def _jacobi_sum(n: int, a: Expr, b: Expr, x: Expr) -> Expr:
    """Σ C(n + a, n - s) C(n + b, s) ((x - 1)/2)^s ((x + 1)/2)^(n-s). SymPy takes seconds for it."""
    terms = []
    for s in range(n + 1):
        falling = [*(n + a - i for i in range(n - s)), *(n + b - i for i in range(s))]
        terms.append(sympy.Mul(math.comb(n, s), *falling, (x - 1) ** s, (x + 1) ** (n - s)))
    return sympy.Add(*terms) / (2**n * math.factorial(n))


def direct_value(func: type, order: int, others: list[sympy.Symbol]) -> Expr:
    """A polynomial or number at a whole order, by SymPy; NaN where SymPy gives it no value."""
    if func is sympy.fibonacci and others and order < 1:
        return S.NegativeOne ** (order + 1) * sympy.fibonacci(-order, *others) if order else S.Zero
    if func is sympy.jacobi and order >= 0:
        return _jacobi_sum(order, *others)
    try:
        value = func(order, *others)
    except ValueError:
        return S.NaN
    return S.NaN if value.has(func) else value
