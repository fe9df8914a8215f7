"""Γ(z) = Γ(z + n) / z^(n) by Stirling's series (section 5.1), for Re z ≥ 0.

log Γ(w) = (w - 1/2) log w - w + log(2π)/2 + Σ_{k<N} B_2k / (2k (2k - 1) w^(2k-1)) + R_N(w),

|R_N(w)| ≤ 2 |B_2N| sec^(2N)(arg w / 2) / (2N (2N - 1) |w|^(2N-1)).
"""

import math
from bisect import bisect_left
from collections.abc import Callable
from functools import partial
from typing import cast

from flint import acb, arb, ctx
from sympy import Expr

from holosym import limits
from holosym.algebra.protocols import Ball
from holosym.algorithms.point import Point
from holosym.backends.ball import Balls
from holosym.backends.dots import Vector, dots
from holosym.backends.precision import working_precision
from holosym.functions.bernoulli import ALWAYS_EXACT, Coefficients
from holosym.functions.rising import rising_walk
from holosym.planning.tuning import multiplication_seconds
from holosym.walking.balls import BallDomain
from holosym.walking.progress import watched
from holosym.walking.settings import Settings

# |z + n| over the precision. The paper takes 0.22; a cheaper rising factorial pays for more.
# `python -m benchmarks shift` measures it.
SHIFT = 0.45
ROWS_AT_ONCE = 4  # that share a precision, and so the transforms of the powers

_coefficients = Coefficients()  # those of the last call that needed more; guarded by FLINT's lock


def is_prepared(size: float) -> bool:
    """Whether the Bernoulli numbers for an argument of log2 |z| = size are cached already."""
    size = max(size, math.log2(SHIFT * ctx.prec))
    N = _term_count(size, 0, ctx.prec)
    return N <= ALWAYS_EXACT or _coefficients.has(N, partial(_needed_bits, ctx.prec, size))


def gamma(domain: BallDomain, z: Expr, settings: Settings) -> Ball:
    value, reach = domain.value(z), max(SHIFT * ctx.prec, 20)
    n = 0
    if not value.abs_lower() > reach:
        x, y = float(value.real), float(value.imag)
        n = max(0, math.ceil(math.sqrt(max(reach**2 - y**2, 0)) - x))
    w = value + n
    result = ((w - 0.5) * w.log() - w + _series(w, settings.progress)).exp() * (2 * arb.pi()).sqrt()
    return result / domain.term(rising_walk(z), n, settings)[0] if n else result


def _term_bits(k: int, size: float) -> float:
    """About log2 of the k-th term, 2 (2k - 2)! / ((2π)^2k |w|^(2k-1)), where size = log2 |w|."""
    return (
        1 + math.lgamma(2 * k - 1) / math.log(2) - 2 * k * math.log2(math.tau) - (2 * k - 1) * size
    )


def _needed_bits(precision: int, size: float, k: int) -> int:
    return max(64, min(precision, precision + int(_term_bits(k, size)) + 32))


def _term_count(size: float, secant: float, precision: int) -> int:
    falling = range(1, int(2 ** min(size + 1 - secant, 40)))
    return 1 + bisect_left(
        falling, True, key=lambda k: _term_bits(k, size) + 2 * k * secant < -precision
    )


def _series(w: Ball, progress: bool | None) -> Ball:
    """The sum with its remainder, by rectangular splitting in 1/w², at a falling precision."""
    precision = ctx.prec
    with working_precision(64):
        modulus = w.abs_lower()
        secant = 1 / (acb(w).arg().abs_upper() / 2).cos()
        if not (modulus > 1 and secant < 1.5):
            return arb.nan()
        size = float(modulus.log()) / math.log(2)
        N = _term_count(size, math.log2(float(secant)), precision)
        # |B_2N| ≤ 4 (2N)! / (2π)^2N, and j! ≤ e j^(j + 1/2) e^-j
        bernoulli = (
            4 * arb(2 * N) ** (2 * N + 0.5) * arb(1 - 2 * N).exp() / (2 * arb.pi()) ** (2 * N)
        )
        error = arb(
            0, 2 * bernoulli * secant ** (2 * N) / (2 * N * (2 * N - 1) * modulus ** (2 * N - 1))
        )
    bits, seconds = limits.clamp(N) * precision, 2 * N * multiplication_seconds(precision)
    limits.check_cost(
        bits / 4,
        seconds,
        'ask for a smaller dps=, or use method="hypergeometric"',
    )
    needed = partial(_needed_bits, precision, size)
    for _ in watched(_coefficients.extend(N, needed), N, seconds / 2, progress):
        pass

    total = _sum(1 / (w * w), N - 1, needed, seconds / 10, progress)
    return total / w + (acb(error, error) if isinstance(w, acb) else error)


def _sum(
    u: Ball, count: int, needed: Callable[[int], int], seconds: float, progress: bool | None
) -> Ball:
    """Σ_{j<count} c_{j+1} u^j, by Horner's rule on the rows of coefficients."""
    rows, m, is_complex = _coefficients.rows, _coefficients.width, isinstance(u, acb)
    table = Point(Balls(ctx.prec, is_complex), [u])
    *powers, giant_step = (cast(Ball, table.power((j,))) for j in range(min(m, count) + 1))
    columns = [Vector([power.real for power in powers])]
    if is_complex:
        columns.append(Vector([power.imag for power in powers]))
    total, used = arb(0), range(-(-count // m))
    batches = [used[i : i + ROWS_AT_ONCE] for i in reversed(used[::ROWS_AT_ONCE])]
    for batch in watched(iter(batches), len(batches), seconds, progress):
        with working_precision(needed(batch[0] * m + 1)):
            numerators = [(rows[i].numerators, min(m, count - i * m)) for i in batch]
            parts = [dots(numerators, column) for column in columns]
            sums = list(map(acb, *parts)) if is_complex else parts[0]
            for i, row_sum in zip(reversed(batch), reversed(sums), strict=True):
                total = total * +giant_step + row_sum / rows[i].denominator
    return total
