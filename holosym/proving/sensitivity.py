"""The warning that the last bit of a float decides an answer."""

import sys
import warnings

from holosym.algebra.protocols import Ball
from holosym.backends.ball import accuracy
from holosym.backends.precision import working_precision
from holosym.errors import RoundingWarning
from holosym.proving.attempts import Attempt
from holosym.proving.goal import Goal
from holosym.proving.numeric import NumericEvaluator
from holosym.walking.settings import Settings

TRUSTED_BITS = 10  # if a float's last bit leaves fewer than these, it decides the answer
MOST_DOUBLINGS = 8
STEPS_PER_TERM = 200  # of a list, that take as long as one term on its own


def warn_of_decisive_floats(goal: Goal, settings: Settings, attempt: Attempt) -> None:
    """Each float was read with a radius of one working bit, so the radii mostly rule it out."""
    if not settings.advice:
        return
    floats = {number: read for number, read in attempt.inputs.items() if not number.is_ball}
    enough = max((read - x.bits + TRUSTED_BITS for x, read in floats.items()), default=None)
    if enough is None or attempt.accuracy > enough:
        return
    lost = attempt.precision - int(min(attempt.accuracy, attempt.precision))
    suspects = _suspects(goal, attempt.balls, enough)
    if any(_is_sensitive(part, settings, balls, lost + 64) for part, balls in suspects):
        warnings.warn(
            f"the rounding of a {min(number.bits for number in floats)}-bit float decides this "
            "answer. It is right for the float's exact binary value; pass a Rational, a string or "
            "a SymPy expression for the number you mean",
            RoundingWarning,
            stacklevel=user_frame(),
        )


def _suspects(goal: Goal, balls: list[Ball], enough: float) -> list[tuple[Goal, list[Ball]]]:
    """The goal with its balls; or of a long list, the few terms that are not accurate enough."""
    if not isinstance(indices := goal.at, range):
        return [(goal, balls)]
    width = len(balls) // len(indices)
    wide = {i // width for i, ball in enumerate(balls) if accuracy(ball) <= enough}
    if not wide or len(wide) * STEPS_PER_TERM > len(indices):
        return [(goal, balls)]
    return [(goal._replace(at=indices[i]), balls[i * width : (i + 1) * width]) for i in wide]


def _is_sensitive(goal: Goal, settings: Settings, balls: list[Ball], precision: int) -> bool:
    """Whether nudging the floats moves a value by much. A true zero is taken as meant."""
    for doublings in range(MOST_DOUBLINGS):
        with working_precision(precision << doublings):
            nudged = NumericEvaluator(settings, nudge=True).answer(goal, settings)
            pairs = [(a, b) for a, b in zip(nudged, balls, strict=True) if not b.is_zero()]
            moves = [abs(after / before - 1) * 2**TRUSTED_BITS for after, before in pairs]
        if any(move > 1 for move in moves) or all(move < 2 for move in moves):
            return any(move > 1 for move in moves)
    return True


def user_frame() -> int:
    """The stack level of the nearest caller outside this package."""
    level, frame = 1, sys._getframe(1)
    while frame.f_back and frame.f_globals.get("__name__", "").startswith("holosym."):
        level, frame = level + 1, frame.f_back
    return level
