"""The gamma function on the whole plane: poles, reflection, and the choice of method."""

from collections import Counter

from flint import arb, ctx
from sympy import Expr

from holosym import limits
from holosym.algebra.protocols import Ball
from holosym.backends.ball import log2, may_be_pole
from holosym.backends.precision import working_precision
from holosym.errors import SingularityError
from holosym.functions import incomplete, stirling
from holosym.planning.tuning import multiplication_seconds
from holosym.symbolic.spelling import brief
from holosym.walking.balls import BallDomain
from holosym.walking.settings import Settings

# From these precisions in bits on, the series beats computing Bernoulli numbers; at a short
# rational z it beats even cached ones. `python -m benchmarks gamma` shows both methods.
SERIES_FIRST_CALL = 40_000
SERIES_RATIONAL = 8_000

# Bernoulli numbers for p bits cost as much as they save over p / BITS_PER_CALL calls.
BITS_PER_CALL = 100_000

_calls: Counter[int] = Counter()  # by the length of the precision


def is_repeated(bits: int) -> bool:
    """Note a call, and say whether there have been enough to pay for the Bernoulli numbers."""
    _calls[bits.bit_length()] += 1
    return _calls[bits.bit_length()] > max(bits // BITS_PER_CALL, 1)


def gamma(domain: BallDomain, z: Expr, settings: Settings) -> Ball:
    if z.is_Integer and z <= 0:
        raise pole(z)
    # Less than either method needs; this refuses before π and z are computed to all those bits.
    memory, seconds = ctx.prec**1.35 / 8, ctx.prec**0.7 * multiplication_seconds(ctx.prec)
    limits.check_cost(memory, seconds, "ask for a smaller dps=")
    value = domain.value(z)
    if not value.is_finite() or (may_be_pole(value) and value.rad() < 1):
        return arb.nan()
    size = max(log2(value), 0)
    limits.check_size("log2 |z|", size, limits.CONSTANT_BITS, "use a smaller argument")
    # The exponential turns an absolute error in log Γ, about z log z, into a relative one.
    with working_precision(ctx.prec + size + 2 * ctx.prec.bit_length() + size.bit_length()):
        if not domain.value(z).rad() < 4:  # Γ has no digit in common over so wide a ball
            return arb.nan()
        if value.real.mid() < 0:
            sine = domain.value(z).sin_pi()
            if sine.contains(0):
                return arb.nan()
            return arb.pi() / (sine * gamma(domain, 1 - z, settings))
        if _by_series(z, value, size, settings):
            return incomplete.gamma(domain, z, settings)
        return stirling.gamma(domain, z, settings)


def pole(z: Expr) -> SingularityError:
    return SingularityError(
        f"gamma has a pole at {brief(z)}: move off the integers 0, -1, -2, ...", int(z)
    )


def _by_series(z: Expr, value: Ball, size: int, settings: Settings) -> bool:
    if settings.gamma in ("stirling", "hypergeometric"):
        return settings.gamma == "hypergeometric"
    if not abs(value.real) < ctx.prec or not abs(value.imag) < ctx.prec / 50:
        return False
    if z.is_Rational and z.q.bit_length() <= 64:
        return ctx.prec >= SERIES_RATIONAL
    is_once = settings.gamma != "repeated" and not stirling.is_prepared(size)
    return is_once and ctx.prec >= SERIES_FIRST_CALL
