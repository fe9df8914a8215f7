"""The terms of a long hypergeometric sum that matter, and a proved bound on the others.

On a regular stretch the terms are t(k) = u(k) v(k) / q(k), with v(k + 1) = v(k) a(k) / q(k). So
|t(k + 1)| - |t(k)| has the sign of the polynomial |a(k) u(k + 1)|² - |u(k) q(k + 1)|². Where balls
show that sign on a whole interval, the terms there are monotone. Those left out at its low end are
then each at most the first that is left out, which comes from the closed form.
"""

import math
from typing import NamedTuple

from flint import acb, acb_poly, arb, ctx
from sympy import Integer

from holosym.algebra.polymatrix import PolyMatrix
from holosym.algebra.protocols import Ball
from holosym.algorithms.point import Point
from holosym.backends.ball import Balls, log2
from holosym.backends.precision import working_precision
from holosym.symbolic.atoms import K
from holosym.symbolic.instantiate import instantiate
from holosym.walking.balls import BallDomain, quotient
from holosym.walking.domain import State
from holosym.walking.settings import Settings
from holosym.walking.walk import Walk

SHORTEST_PIECE = 64  # terms; one this short is summed if it is not shown to be monotone
MOST_PIECES = 1_000  # that are looked at
FARTHEST = 10**30  # where the terms of a series may begin to fall
MARGIN = 1.02  # on the estimated fall of the terms


class Piece(NamedTuple):
    """Terms that rise in modulus (a `trend` of 1), fall (-1), or are not known to do either."""

    steps: range
    trend: int

    @property
    def from_the_top(self) -> range:
        return self.steps[::-1] if self.trend > 0 else self.steps


class Selection(NamedTuple):
    kept: list[range]
    error: Ball  # a ball around 0 that holds the sum of the other terms
    height: int  # the bits by which the largest term exceeds those at the two ends


class LongSum:
    """The partial sums of one hypergeometric term, at indices up to `farthest` in modulus."""

    def __init__(self, domain: BallDomain, walk: Walk, farthest: int) -> None:
        self.domain, self.walk = domain, walk
        self._precision = 128 + 4 * farthest.bit_length()
        self._count_bits = farthest.bit_length() + 1
        with working_precision(self._precision):
            q, u, a, self._is_complex = self._polynomials()
            following = acb_poly([1, 1])
            self._above, self._below = a * u(following), u * q(following)
            self._gap = _square(self._above) - _square(self._below)

    def falling_from(self, first: int) -> int | None:
        """An index from `first` on, past which each regular step loses 1/32 of the term or more.

        The squares of the terms' ratio are then at most 15/16, since no coefficient of
        15 |below|² - 16 |above|² is negative after a shift to that index.
        """
        with working_precision(self._precision):
            margin = -(16 * self._gap + _square(self._below))
            if not margin.length() or not margin[margin.degree()].real > 0:
                return None
            while first < FARTHEST:
                shifted = margin(acb_poly([first, 1])).coeffs()
                if shifted[0].real > 0 and all(c.real >= 0 for c in shifted):
                    return first
                first *= 2
        return None

    def select(self, stretches: list[range], is_series: bool) -> Selection | None:
        """The terms that matter at the current precision; None if their shape is not clear.

        For a series, the last stretch has to end past `falling_from`.
        """
        drop = ctx.prec + self._count_bits
        with working_precision(self._precision):
            if (pieces := self._pieces(stretches)) is None:
                return None
            tops = [self._term(piece.from_the_top[0]) for piece in pieces]
            if not all(top.is_finite() for top in tops):
                return None
            levels = list(map(_level, tops))
            kept, bound = list[range](), arb(0)
            for piece, level in zip(pieces, levels, strict=True):
                count = self._worth_keeping(piece, level - max(levels) + drop)
                keep, rest = piece.from_the_top[:count], piece.from_the_top[count:]
                if rest:
                    bound += self._term(rest[0]).abs_upper() * _length(rest)
                if keep:
                    _join(kept, keep[::-1] if piece.trend > 0 else keep)
            if is_series:
                bound += 32 * self._term(stretches[-1].stop).abs_upper()
            ends = (stretches[0][0], stretches[-1][-1])
            height = max(levels) - max(_level(self._term(k)) for k in ends)
        error = arb(0, bound.upper()) if bound.is_finite() else arb.nan()
        is_complex = self._is_complex or any(isinstance(top, acb) for top in tops)
        height = int(height) if math.isfinite(height) else 0
        return Selection(kept, acb(error, error) if is_complex else error, height)

    def total(self, steps: range, settings: Settings) -> Ball:
        """The sum over some regular steps, from the closed form of its first term."""
        plan = self.domain.plan(self.walk, steps, settings)
        here = {**self.walk.values, K: Integer(steps.start)}
        with self.domain.guarded([plan]):
            first = self.domain.value(instantiate(self.walk.compiled.system.basis[1], here))
            start: State[Ball] = State([arb(0), first], arb(1))
            return quotient(self.domain.advance(self.walk, steps, plan, start, settings), 0)

    def _polynomials(self) -> tuple[acb_poly, acb_poly, acb_poly, bool]:
        """q, u and a, and whether a parameter is complex."""
        cleared, rest = self.domain.fold(self.walk)
        point = list(map(self.domain.value, rest))
        z = Point(Balls(ctx.prec, True), list(map(acb, point)))
        _, u, _, a = cleared.numerator.entries
        matrices = z.substitute(PolyMatrix(2, [cleared.denominator, u, u * 0, a]))
        q, u, _, a = map(acb_poly, map(list, zip(*(A.entries() for A in matrices), strict=True)))
        return q, u, a, any(isinstance(value, acb) for value in point)

    def _term(self, k: int) -> Ball:
        return self.domain.value(self.walk.forcing(k)[0])

    def _pieces(self, stretches: list[range]) -> list[Piece] | None:
        """Each stretch, bisected until its pieces are monotone or short."""
        pieces, waiting = list[Piece](), stretches[::-1]
        for _ in range(MOST_PIECES):
            if not waiting:
                return pieces
            steps = waiting.pop()
            half = _length(steps) // 2
            gap = self._gap(acb_poly([steps[half], 1]))(arb(0, half)).real
            trend = 1 if gap > 0 else -1 if gap < 0 else 0
            if not trend and 2 * half > SHORTEST_PIECE:
                waiting += [steps[half:], steps[:half]]
            elif pieces and (pieces[-1].steps.stop, pieces[-1].trend) == (steps.start, trend):
                pieces[-1] = Piece(range(pieces[-1].steps.start, steps.stop), trend)
            else:
                pieces.append(Piece(steps, trend))
        return None

    def _worth_keeping(self, piece: Piece, drop: float) -> int:
        """About how many terms from its top it takes until they have fallen by `drop` bits."""
        length, count, fallen = _length(piece.steps), 0, 0.0
        if not piece.trend:
            return length
        while fallen < drop * MARGIN and count < length:
            stride = min(count // 16 + 1, length - count)
            k = piece.from_the_top[count + stride // 2]
            ratio = abs(self._above(k) / self._below(k)).mid()
            fallen += stride * abs(float(ratio.log())) / math.log(2) if ratio > 0 else math.inf
            count += stride
        return count


def _square(p: acb_poly) -> acb_poly:
    """|p(k)|² for real k."""
    return p * acb_poly([c.conjugate(exact=True) for c in p.coeffs()])


def _level(term: Ball) -> float:
    return -math.inf if term.is_zero() else log2(term)


def _length(steps: range) -> int:
    """`len` stops at 2^63."""
    return abs(steps.stop - steps.start) if steps else 0


def _join(ranges: list[range], steps: range) -> None:
    if ranges and ranges[-1].stop == steps.start:
        steps = range(ranges.pop().start, steps.stop)
    ranges.append(steps)
