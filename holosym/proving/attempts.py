"""The attempts at one goal in balls, and what they have shown so far."""

import math
from enum import Enum, auto
from typing import NamedTuple

from flint import arb

from holosym import limits
from holosym.algebra.protocols import Ball
from holosym.backends.ball import accuracy
from holosym.errors import PrecisionError
from holosym.symbolic.atoms import Measured

STALLS_AROUND_ZERO = 3  # that are borne while a ball holds zero, since more bits may still show it


def precision_cap(bits: int, span: float) -> int:
    """`span` is the length of the numbers if unrounded, which bounds most cancellation."""
    return int(min(2**16 + 8 * bits + 4 * span, limits.PRECISION))


class Attempt(NamedTuple):
    """One evaluation at one precision."""

    precision: int
    balls: list[Ball]
    accuracy: float  # of the widest ball
    inputs: dict[Measured, float]  # the floats and balls that it read, and at how many bits
    span: float
    seconds: float  # by estimate


class Verdict(Enum):
    PROVED = auto()
    TOO_WIDE = auto()  # more precision may help
    STUCK = auto()  # it does not, since a ball is among the input
    CAPPED = auto()  # there is no more to be had


class Record:
    """Judges the attempts at `bits` of result, for which a ball needs an accuracy of `needed`."""

    def __init__(self, bits: int, needed: int) -> None:
        self.bits, self.needed = bits, needed
        self.best: list[Ball] = []  # the tightest ball so far for each value
        self.cap = 0  # on the precision
        self.stalls = 0  # the last attempts in a row that narrowed no wide ball by much
        self.seconds = 0.0
        self.has_input_balls = False

    def judge(self, attempt: Attempt) -> Verdict:
        self.seconds += attempt.seconds
        self.has_input_balls |= any(number.is_ball for number in attempt.inputs)
        if attempt.accuracy >= self.needed:
            return Verdict.PROVED
        self._fix_cap(attempt)
        self._compare(attempt.balls)
        borne = STALLS_AROUND_ZERO if attempt.accuracy == -math.inf else 0
        if self.has_input_balls and self.stalls > borne:
            return Verdict.STUCK
        return Verdict.CAPPED if attempt.precision >= self.cap else Verdict.TOO_WIDE

    def failure(self, reason: str) -> PrecisionError:
        return failure(reason, self.best)

    def _fix_cap(self, attempt: Attempt) -> None:
        """The first attempt that gets through fixes the cap.

        A series takes more terms at a higher precision, so a cap that followed its span would never
        be reached.
        """
        got_through = bool(self.best) and all(ball.is_finite() for ball in self.best)
        if not got_through and attempt.precision <= precision_cap(self.bits, 0):
            self.cap = precision_cap(self.bits, attempt.span)

    def _compare(self, balls: list[Ball]) -> None:
        if not self.best:
            self.best = balls
            return
        pairs = list(zip(balls, self.best, strict=True))
        wide = [(new, old) for new, old in pairs if accuracy(new) < self.needed]
        has_gained = any(_radius(new) * 4 < _radius(old) for new, old in wide)
        self.stalls = 0 if has_gained else self.stalls + 1
        self.best = [old if _radius(old) < _radius(new) else new for new, old in pairs]


def _radius(ball: Ball) -> Ball:
    return ball.rad() if ball.is_finite() else arb.pos_inf()


def failure(reason: str, best: list[Ball]) -> PrecisionError:
    worst = min(best, key=accuracy)
    return PrecisionError(
        f"the digits cannot be proved: {reason}. The best enclosure is {worst.str(20)}",
        best[0] if len(best) == 1 else best,
    )
