"""log Γ of a ball, with its derivatives, and long products of linear factors by it."""

import math

from flint import acb, arb, ctx, fmpq

from holosym.backends.ball import floor_of
from holosym.infinity.exact.polynomials import Scalar, jet


def log_gamma(z: acb, length: int = 1) -> Scalar:
    """The jet of log Γ(z + ε) - log √(2π) for Re z > 0, up to a multiple of 2πi.

    After M - 1 terms of Stirling's series at w, the rest is at most
    2 |B_2M| / (2M (2M - 1) (Re w)^(2M - 1)). That at w - 1 bounds each coefficient, by Cauchy.
    """
    if not z.is_finite():
        return jet([acb(arb.nan())] * length, length)
    least = ctx.prec // 2 + 8
    shift = 0 if z.real.mid() > least else least - floor_of(z.real)
    w, below = z + shift, (z.real + shift - 1).lower()
    if not below > least / 2:
        return jet([acb(arb.nan())] * length, length)
    M = _terms(float(below.log()))
    last = fmpq.bernoulli(2 * M, cache=True)
    x = jet([w, acb(1)], length)
    inverse, total = 1 / x, 0
    square = inverse * inverse
    for m in reversed(range(1, M)):
        total = square * total + arb.bernoulli(2 * m) / (2 * m * (2 * m - 1))
    total = (x - 0.5) * _log(w, length) - x + inverse * total
    error = arb(0, (abs(last) / (M * (2 * M - 1) * below ** (2 * M - 1))).upper())
    total += jet([acb(error, 0 if z.imag.is_zero() else error)] * length, length)
    if length > 1:
        return total - sum(_log(z + i, length) for i in range(shift))
    product, turns = acb(1), acb(0)
    for i in range(shift):  # a long product of complex balls would lose bits
        product *= z + i
        if i % 16 == 15 or i == shift - 1:
            turns, product = turns + any_log(product), acb(1)
    return total - turns


def any_log(z: acb) -> acb:
    """A logarithm on a branch that keeps clear of the ball."""
    return (-z).log() + acb(0, arb.pi()) if z.real.mid() < 0 else z.log()


def rising(z: acb, count: int) -> acb:
    """z (z + 1) ... (z + count - 1). The factors next to the imaginary axis are taken singly."""
    if not z.is_finite():
        return z
    crossing = -floor_of(z.real)
    left, right = (min(max(i, 0), count) for i in (crossing - 1, crossing + 1))
    product = math.prod((z + i for i in range(left, right)), start=acb(-1 if left % 2 else 1))
    for first, length in ((-z - (left - 1), left), (z + right, count - right)):
        if length:
            product *= (log_gamma(first + length) - log_gamma(first)).exp()
    return product


def _log(w: acb, length: int) -> Scalar:
    return jet([w.log(), *(-1 / (m * (-w) ** m) for m in range(1, length))], length)


def _terms(log_size: float) -> int:
    """About the least M that makes the bound 2^-precision."""
    M, slope = 1, math.log(2 * math.pi) + log_size
    while 2 * M * slope - log_size - math.lgamma(2 * M - 1) < ctx.prec * math.log(2):
        M += 1 + M // 16
    return M
