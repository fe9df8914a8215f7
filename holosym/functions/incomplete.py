"""Γ(z) = γ(z, N) + Γ(z, N) by two hypergeometric series (section 5.2), for 1 ≤ Re z ≤ 2.

    γ(z, N) = N^z e^-N Σ_k N^k / (z (z + 1) ... (z + k))
    Γ(z, N) = N^(z-1) e^-N (Σ_{k<N} u_k + θ u_N),   u_k = (z - 1) ... (z - k) / N^k,   |θ| ≤ 1

The paper leaves the second out, and so needs N = p log 2 and 1.9 p terms. With it, half that N will
do: 1.24 p terms of the first series, and 0.35 p of the second at half the precision.
"""

import math

from flint import acb, arb, ctx
from sympy import Expr, Integer, Pow, Sum, ff, rf, symbols

from holosym.algebra.protocols import Ball
from holosym.backends.precision import working_precision
from holosym.compiler.compiled import compile_equations
from holosym.deriving.iterated import partial_results
from holosym.errors import ArgumentError
from holosym.functions.rising import rising_walk
from holosym.infinity.series import Series, Summation
from holosym.walking.balls import BallDomain
from holosym.walking.settings import Settings
from holosym.walking.walk import Walk

LARGEST_REAL, LARGEST_IMAGINARY = 10**9, 10**5
TERMS_PER_BIT = 1.24

x, N, k = symbols("x N k")


def suits(z: Ball) -> bool:
    return bool(abs(z.real) < LARGEST_REAL and abs(z.imag) < LARGEST_IMAGINARY)


def gamma(domain: BallDomain, z: Expr, settings: Settings) -> Ball:
    value = domain.value(z)
    if not suits(value):
        raise ArgumentError(
            'the hypergeometric series is too long at so large a z: use method="stirling"'
        )
    # Γ is smaller than the terms by e^(π|y|/2).
    height = abs(float(value.imag))
    with working_precision(ctx.prec + math.ceil(height * math.pi / 2 / math.log(2))):
        shift = math.floor(float(value.real)) - 1
        reduced = arb(1) if z - shift == 1 else _near_one(domain, z - shift, height, settings)
        factor = domain.term(
            rising_walk(z - max(shift, 0)), abs(shift), settings._replace(insist=False)
        )[0]
        return reduced * factor if shift >= 0 else reduced / factor


def _near_one(domain: BallDomain, z: Expr, height: float, settings: Settings) -> Ball:
    precision = ctx.prec
    cut = math.ceil(precision * math.log(2) / 2 + height) + 4
    if settings.method == "rectangular" and settings.step is None:
        settings = settings._replace(step=max(1, int(0.2 * (TERMS_PER_BIT * precision) ** 0.4)))

    def summation(term: Expr) -> Summation:
        compiled = compile_equations(partial_results(Sum, term, k, 0))
        return Summation(domain, Series(Walk(compiled, {x: z, N: Integer(cut)})), settings)

    lower = summation(N**k / rf(x, k + 1)).limit()
    with working_precision(max(64, precision - int((cut - 2 * height) / math.log(2)) + 32)):
        upper = summation(ff(x - 1, k) / N**k)
        upper.add_terms(upper.course_to(cut - 1))
        # Γ(z - N, N) ≤ N^(Re z - N - 1) e^-N, as Re z ≤ N + 1.
        error = arb(0, upper.v[0].abs_upper())
        rest = (upper.total + (acb(error, error) if isinstance(lower, acb) else error)) / cut
    return domain.value(Pow(cut, z, evaluate=False)) / arb.const_e() ** cut * (lower + rest)
