"""Limits, read off an expansion. That there is none is said only where it is proved."""

from collections.abc import Callable
from itertools import combinations
from typing import TypeVar

from flint import ctx
from sympy import Expr

from holosym import limits
from holosym.algebra.protocols import Ball
from holosym.backends.precision import working_precision
from holosym.errors import DivergenceError, PrecisionError
from holosym.infinity.exact.errors import Undecided, Unproved
from holosym.infinity.exact.numbers import ball
from holosym.infinity.exact.polynomials import ZERO, Scalar
from holosym.infinity.expander import Expander
from holosym.infinity.expansion import UNIT, Algebra, Expansion, Shallow
from holosym.infinity.formal.growth import FLAT
from holosym.infinity.leap import FURTHEST, extra_bits
from holosym.infinity.weights import expansion_of
from holosym.walking.balls import BallDomain, real_if_possible
from holosym.walking.settings import Settings
from holosym.walking.walk import Walk

T = TypeVar("T")

PATIENCE = 3000  # bits, up to which a leap that gives no digit is tried again
MORE_BITS = (0, 200, 1500)  # that are tried while a question is undecided
MORE_DEPTH = (0, 2, 5, 12)  # that is tried while all terms cancel


def persevere(attempt: Callable[[int, int, bool], T], depth: int = 1, may_group: bool = False) -> T:
    """Call attempt(bits, depth, is_grouping) with more of each, until it decides its questions."""
    bits, failure = ctx.prec, None
    for more_bits in MORE_BITS:
        is_undecided = False
        for is_grouping in (False, True) if may_group else (False,):
            for more_depth in MORE_DEPTH:
                try:
                    with working_precision(bits + more_bits + extra_bits(None)):
                        return attempt(bits + more_bits, depth + more_depth, is_grouping)
                except Unproved as error:
                    failure = error if not is_grouping else failure
                    is_undecided |= isinstance(error, Undecided)
                    if not isinstance(error, Shallow):
                        break
        if not is_undecided:
            break
    assert failure is not None
    raise failure


def patiently(limit: Ball, settings: Settings) -> Ball:
    """The limit, unless it is the whole result and shows no digit at a high precision."""
    if settings.insist and ctx.prec > PATIENCE and limit.contains(0) and not limit.is_zero():
        raise PrecisionError(
            f"the digits cannot be proved: at {ctx.prec:,} bits the limit cannot be told from "
            "zero. It may be zero by an identity: add 1 to it to see that in digits",
            limit,
        )
    return limit


def limit_of(expander: Expander, expr: Expr) -> Scalar:
    """The limit of an expression in K."""
    algebra, expr = expander.algebra, expander.prepared(expr)
    try:
        expansion = expander.expand(expr)
    except Unproved:
        top, bottom = expr.as_numer_denom()
        if _oscillates(algebra, expander.expand(top), expander.expand(bottom)):
            raise DivergenceError(
                "there is no limit: the quotient oscillates for ever. Ask for a term"
            ) from None
        raise
    if reason := _divergence(algebra, expansion):
        raise DivergenceError(
            f"there is no limit: the sequence {reason}. Scale it, or see asymptotics for its growth"
        )
    return _constant_term(algebra, expansion)


def series_limit(domain: BallDomain, walk: Walk, settings: Settings, most: int = FURTHEST) -> Ball:
    """The limit of the partial sums that a walk gives, from at most so many of them."""

    def attempt(bits: int, depth: int, _: bool) -> Ball:
        expander = Expander(domain, settings, bits, depth)
        leap = expander.leap(walk, 0, may_shift=True)
        leap.most = min(leap.most, most)
        limits.check_cost(0, leap.seconds, "ask for fewer digits")
        expansion = expansion_of(leap, expander.algebra, wants_exact=False)
        if reason := _divergence(expander.algebra, expansion):
            raise DivergenceError(
                f"the series diverges: its partial sum {reason}. Sum it to a finite limit, or "
                "transform it to one that converges; holosym does not continue a sum analytically"
            )
        return real_if_possible(ball(_constant_term(expander.algebra, expansion)))

    try:
        return patiently(persevere(attempt), settings)
    except Unproved as error:
        raise PrecisionError(
            f"no bound for the tail of this series can be proved: {error}. Give exact values, "
            "split it, or sum it to a finite limit"
        ) from None


def _divergence(algebra: Algebra, expansion: Expansion) -> str | None:
    """Why there is no limit, if a term that is not zero shows it. Distinct scales cannot cancel."""
    for scale, c in expansion.terms:
        size = algebra.compare(scale, UNIT)
        if size >= 0 and not ball(c).contains(0) and not algebra.is_same(scale, UNIT):
            if not size:
                return "oscillates for ever"
            if algebra.compare(scale._replace(alpha=ZERO, logs=ZERO), UNIT) > 0:
                return "grows faster than any power"
            is_log = scale.exponential is FLAT and algebra.is_same(scale._replace(logs=ZERO), UNIT)
            return "grows like a logarithm" if is_log else "grows like a power"
    return None


def _constant_term(algebra: Algebra, expansion: Expansion) -> Scalar:
    lasting = [item for item in expansion.terms if algebra.compare(item[0], UNIT) >= 0]
    if not all(algebra.is_same(scale, UNIT) for scale, _ in lasting):
        raise Undecided(
            "it cannot be decided whether a term that does not settle has the coefficient zero"
        )
    if expansion.rest is not None and algebra.compare(expansion.rest, UNIT) >= 0:
        raise Shallow("all its known terms cancel, and the rest may still be large")
    return lasting[0][1] if lasting else ZERO


def _oscillates(algebra: Algebra, top: Expansion, bottom: Expansion) -> bool:
    """If top / bottom tends to L, the leading terms of top are L times those of bottom."""
    below = algebra.leading(bottom)
    if top.rest is not None and algebra.compare(top.rest, below[0][0]) >= 0:
        return False
    pairs = [
        (ball(next((a for s, a in top.terms if algebra.is_same(s, scale)), ZERO)), ball(b))
        for scale, b in below
    ]
    strangers = [
        c
        for s, c in top.terms
        if algebra.compare(s, below[0][0]) >= 0 and not any(algebra.is_same(s, t) for t, _ in below)
    ]
    minors = [a * d - b * c for (a, b), (c, d) in combinations(pairs, 2)]
    return not all(z.contains(0) for z in [*minors, *map(ball, strangers)])
