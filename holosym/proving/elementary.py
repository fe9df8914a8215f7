"""Balls for the constants and functions that SymPy expressions are made of.

They serve parameters and initial values. Gamma functions, series and sequences are not here:
holosym computes those itself.
"""

from collections.abc import Callable
from functools import reduce
from operator import methodcaller
from typing import Any

import sympy
from flint import acb, arb, fmpq, fmpz_poly
from sympy import CRootOf, Expr, Rational, S

from holosym.algebra.protocols import Ball
from holosym.backends.ball import only_integer

DEAR_BITS = 10**6  # from here on, one function call is checked against the limits
HIGHEST_ROOT = 32  # up to here, a root is quicker than a logarithm and an exponential

CONSTANTS: dict[Expr, Callable[[], Ball]] = {
    S.Pi: arb.pi,
    S.Exp1: arb.const_e,
    S.EulerGamma: arb.const_euler,
    S.Catalan: arb.const_catalan,
    S.GoldenRatio: lambda: (1 + arb(5).sqrt()) / 2,
    S.ImaginaryUnit: lambda: acb(0, 1),
}


def _spherical(kind: str) -> Callable[[acb, acb], acb]:
    return lambda n, z: (arb.pi() / 2).sqrt() / z.sqrt() * getattr(z, kind)(n + 0.5)


def _lambert(z: acb, branch: acb) -> Ball:
    whole = only_integer(branch) if branch.is_exact() else None
    return arb.nan() if whole is None else z.lambertw(whole)


def _extreme(pick: Callable[[arb, arb], arb]) -> Callable[..., Ball]:
    def extreme(*numbers: acb) -> Ball:
        is_real = all(z.imag.is_zero() for z in numbers)
        return reduce(pick, (z.real for z in numbers)) if is_real else arb.nan()

    return extreme


_SAME_NAME = """exp log sin cos tan cot sec csc sinh cosh tanh coth sech csch asin acos atan asinh
    acosh atanh erf erfc erfi zeta conjugate arg elliptic_k"""
_RENAMED = {"Ei": "ei", "Si": "si", "Ci": "ci", "airyai": "airy_ai", "airybi": "airy_bi"}

# Each takes complex balls, and follows SymPy on its branch cuts.
FUNCTIONS: dict[Any, Callable[..., Ball]] = {
    **{getattr(sympy, name): getattr(acb, name) for name in _SAME_NAME.split()},
    **{getattr(sympy, name): methodcaller(method) for name, method in _RENAMED.items()},
    sympy.Abs: abs,
    sympy.re: lambda z: z.real,
    sympy.im: lambda z: z.imag,
    sympy.sign: acb.sgn,
    sympy.floor: lambda z: acb(z.real.floor(), z.imag.floor()),
    sympy.ceiling: lambda z: acb(z.real.ceil(), z.imag.ceil()),
    sympy.Max: _extreme(arb.max),
    sympy.Min: _extreme(arb.min),
    sympy.acot: lambda z: (1 / z).atan(),
    sympy.atan2: lambda y, x: (x + acb(0, 1) * y).arg() if x.imag == y.imag == 0 else arb.nan(),
    sympy.LambertW: lambda z, k=None: _lambert(z, acb(0) if k is None else k),
    sympy.elliptic_e: lambda *args: (
        acb.elliptic_e(*args) if len(args) == 1 else acb.elliptic_e_inc(*args)
    ),
    sympy.polygamma: lambda s, z: z.polygamma(s),
    sympy.polylog: lambda s, z: z.polylog(s),
    sympy.expint: lambda s, z: z.expint(s),
    sympy.uppergamma: lambda s, z: z.gamma_upper(s),
    sympy.besselj: lambda n, z: z.bessel_j(n),
    sympy.bessely: lambda n, z: z.bessel_y(n),
    sympy.besseli: lambda n, z: z.bessel_i(n),
    sympy.besselk: lambda n, z: z.bessel_k(n),
    sympy.hankel1: lambda n, z: z.bessel_j(n) + acb(0, 1) * z.bessel_y(n),
    sympy.hankel2: lambda n, z: z.bessel_j(n) - acb(0, 1) * z.bessel_y(n),
    sympy.jn: _spherical("bessel_j"),
    sympy.yn: _spherical("bessel_y"),
}


def rational(number: Rational) -> arb:
    return arb(number.p) if number.q == 1 else arb(number.p) / arb(number.q)


def call(function: Any, arguments: list[Ball]) -> Ball:
    """An argument that may be undefined leaves the value so, even for a bounded function."""
    if not all(argument.is_finite() for argument in arguments):
        return arb.nan()
    return FUNCTIONS[function](*map(acb, arguments))


def power(base: Ball, exponent: Expr, value: Callable[[Expr], Ball]) -> Ball:
    """The principal power."""
    if base.is_finite() and base.contains(0) and exponent.is_Rational and exponent > 0:
        disc = arb(0, 0 if base.is_zero() else (base.abs_upper() ** rational(exponent)).upper())
        return disc if isinstance(base, arb) and exponent.is_Integer else acb(disc, disc)
    if exponent.is_Integer:
        return base ** arb(exponent.p)
    if exponent.is_Rational and exponent.q <= HIGHEST_ROOT and isinstance(base, arb) and base > 0:
        return base.root(exponent.q) ** exponent.p
    if exponent.is_Rational and exponent.q == 2:
        return acb(base).sqrt() ** exponent.p
    return general_power(base, value(exponent))


def general_power(base: Ball, exponent: Ball) -> Ball:
    """The same for an exponent that is known only as a ball."""
    if not (base.is_finite() and exponent.is_finite()):
        return arb.nan()
    return (base if isinstance(base, arb) and base > 0 else acb(base)) ** exponent


def root(number: CRootOf) -> Ball:
    """The one root from FLINT that meets SymPy's isolating rectangle, once that is small enough."""
    polynomial = fmpz_poly([int(c) for c in reversed(number.poly.all_coeffs())])
    roots, width = [ball for ball, _ in polynomial.complex_roots()], Rational(1, 2**8)
    while True:
        centre = number.eval_rational(width, width).as_real_imag()
        box = acb(*(arb(rational(part), arb(fmpq(2, width.q))) for part in centre))
        if len(meeting := [ball for ball in roots if ball.overlaps(box)]) == 1:
            return meeting[0]
        width /= 2**8
