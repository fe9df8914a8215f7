"""Raising the precision until the digits are proved."""

import math
import sys
import warnings

from flint import acb, arb
from sympy import Expr

from holosym import limits
from holosym.backends.ball import Ball
from holosym.backends.precision import working_precision
from holosym.errors import LimitError, PrecisionError, RoundingWarning
from holosym.evaluation.exact import ExactEvaluator
from holosym.evaluation.numeric import NumericEvaluator
from holosym.evaluation.questions import Constant, Question
from holosym.running.problem import Settings
from holosym.symbolic.atoms import Measured

SPARE_BITS = 8  # proved beyond the target, so that rounding stays within the promise
FIRST_GUARD = 16
PROBE_BITS = 16
TRUSTED_BITS = 10  # if a float's last bit leaves fewer than these, it decides the answer


def first_precision(bits: int) -> int:
    return bits + SPARE_BITS + FIRST_GUARD


def precision_cap(bits: int, span: float) -> int:
    """`span` is the length of the numbers if unrounded, which bounds most cancellation."""
    return int(min(2**16 + 8 * bits + 4 * span, limits.PRECISION))


def accuracy(ball: Ball) -> float:
    """The relative accuracy in bits. Exact zero has it all, and a ball around zero none."""
    if ball.is_zero():
        return math.inf
    return ball.rel_accuracy_bits() if ball.is_finite() and not ball.contains(0) else -math.inf


class Certifier:
    """The attempts at one question. With `settle_for_less`, a ball's width may cut the target."""

    def __init__(
        self, question: Question, settings: Settings, settle_for_less: bool = False
    ) -> None:
        self.question, self.settings, self._settle_for_less = question, settings, settle_for_less
        self.precision = 0  # of the last attempt
        self._seconds = 0.0
        self._may_be_exact, self._has_balls, self._is_by_exact = True, False, False

    def prove(self, bits: int) -> list[Ball]:
        """Balls with `bits` + SPARE_BITS of relative accuracy."""
        question, settings, goal = self.question, self.settings, bits + SPARE_BITS
        inputs: dict[Measured, float] = {}
        self.precision, best, stalls, cap = first_precision(bits), list[Ball](), 0, 0
        while True:
            evaluator = NumericEvaluator(settings)
            try:
                with working_precision(self.precision):
                    balls = evaluator.answer(question)
            except LimitError as error:
                if not best:
                    raise
                raise _failure(f"more precision is past the limits ({error})", best) from None
            self._seconds += evaluator.seconds
            inputs = (
                evaluator.inputs if question is self.question else dict.fromkeys(inputs, math.inf)
            )
            self._has_balls |= any(number.is_ball for number in inputs)
            worst = min(map(accuracy, balls), default=math.inf)
            if worst >= goal:
                self._check_floats(inputs, balls, worst if question is self.question else 0)
                return balls
            # A series takes more terms at a higher precision, so a cap that followed its span
            # would never be reached. The first attempt that gets through fixes it.
            is_through = best and all(ball.is_finite() for ball in best)
            if not is_through and self.precision <= precision_cap(bits, 0):
                cap = precision_cap(bits, evaluator.span)
            wide = [pair for pair in zip(balls, best, strict=False) if accuracy(pair[0]) < goal]
            stalls = 0 if not best or any(_is_much_tighter(*pair) for pair in wide) else stalls + 1
            best = [_tighter(*pair) for pair in zip(balls, best or balls, strict=True)]
            is_stuck = self._has_balls and stalls > (worst == -math.inf) * 3
            is_last = is_stuck or self.precision >= cap
            if (worst == -math.inf or stalls) and (values := self._exact(is_last)) is not None:
                question = [Constant(value, {}) for value in values]
                self._is_by_exact = True
            elif is_stuck and settings.method == "auto":  # expanded blocks widen a ball the most
                settings, stalls = settings._replace(method="binary_splitting", step=None), 0
            elif is_stuck and self._settle_for_less and min(map(accuracy, best)) > SPARE_BITS:
                return best
            elif is_stuck:
                raise _failure(
                    "a ball among the input is too wide: narrow it, or ask for fewer digits", best
                )
            elif is_last:
                raise _failure(
                    f"the precision reached its cap of {cap:,} bits. The value may be zero, "
                    "or at a pole, by an identity between its constants: simplify those first",
                    best,
                )
            else:
                missing = goal - worst + 2 * FIRST_GUARD if worst > 0 else max(self.precision, 256)
                self.precision = min(cap, self.precision + int(missing))

    def estimate(self, bits: int, backend: str) -> list[Ball]:
        """Midpoints in floating-point arithmetic, on which two precisions agree.

        A run in balls to a few digits comes first. It finds the true zeros and how much is lost,
        so that two runs cannot agree merely by losing the same small term.
        """
        probes = self.prove(min(bits, PROBE_BITS))
        # Only balls carry radii, and a probe that needed exact values has not measured the loss.
        if self._has_balls or self._is_by_exact:
            self._may_be_exact = True
            return self.prove(bits)
        precision, cap = self.precision + bits, precision_cap(bits, self.precision)

        def run(precision: int) -> list[Ball]:
            with working_precision(precision):
                values = NumericEvaluator(self.settings, backend).answer(self.question)
            return [
                probe if probe.is_zero() else v.mid()
                for probe, v in zip(probes, values, strict=True)
            ]

        if all(probe.is_zero() for probe in probes):
            return probes
        while precision <= cap:
            coarse, fine = run(precision), run(precision + 2 * FIRST_GUARD)
            with working_precision(precision):
                spreads = [
                    a.union(b) for a, b in zip(map(acb, coarse), map(acb, fine), strict=True)
                ]
            if min(map(accuracy, spreads)) >= bits + SPARE_BITS and all(
                map(acb.overlaps, spreads, map(acb, probes))
            ):
                return fine
            precision *= 2
        raise _failure(f'two runs in {backend} do not agree: use backend="flint"', probes)

    def _exact(self, is_last: bool) -> list[Expr] | None:
        """A ball around zero may hide a true zero. Look, once that costs no more than going on."""
        if not self._may_be_exact:
            return None
        budget = 10 + 100 * self._seconds if is_last else 0.002 + 2 * self._seconds
        try:
            values = ExactEvaluator(
                Settings(progress=self.settings.progress), budget=budget
            ).answer(self.question)
        except LimitError:
            return None
        except PrecisionError:  # a series that does not end
            values = None
        self._may_be_exact = False
        return values

    def _check_floats(self, inputs: dict[Measured, float], balls: list[Ball], worst: float) -> None:
        """Warn if a float's last bit decides the answer. Mostly, the radii rule that out."""
        floats = {number: read for number, read in inputs.items() if not number.is_ball}
        if all(read - worst < number.bits - TRUSTED_BITS for number, read in floats.items()):
            return
        shortest = min(number.bits for number in floats)
        if self._is_sensitive(balls, self.precision - int(min(worst, self.precision)) + 64):
            warnings.warn(
                f"the rounding of a {shortest}-bit float decides this answer. It is right for "
                "the float's exact binary value; pass a Rational, a string or a SymPy expression "
                "for the number you mean",
                RoundingWarning,
                stacklevel=_user_frame(),
            )

    def _is_sensitive(self, balls: list[Ball], precision: int) -> bool:
        """Whether nudging the floats moves a value by much. A true zero is taken as meant."""
        for attempt in range(8):
            with working_precision(precision << attempt):
                nudged = NumericEvaluator(self.settings, nudge=True).answer(self.question)
                pairs = [(a, b) for a, b in zip(nudged, balls, strict=True) if not b.is_zero()]
                moves = [abs(after / before - 1) * 2**TRUSTED_BITS for after, before in pairs]
            if any(move > 1 for move in moves) or all(move < 2 for move in moves):
                return any(move > 1 for move in moves)
        return True


def _radius(ball: Ball) -> arb:
    return ball.rad() if ball.is_finite() else arb.pos_inf()


def _tighter(new: Ball, old: Ball) -> Ball:
    return old if _radius(old) < _radius(new) else new


def _is_much_tighter(new: Ball, old: Ball) -> bool:
    return bool(new.is_finite() and (not old.is_finite() or new.rad() * 4 < old.rad()))


def _failure(reason: str, best: list[Ball]) -> PrecisionError:
    worst = min(best, key=accuracy)
    return PrecisionError(
        f"the digits cannot be proved: {reason}. The best enclosure is {worst.str(20)}",
        best[0] if len(best) == 1 else best,
    )


def _user_frame() -> int:
    """The stack level of the nearest caller outside this package."""
    level, frame = 1, sys._getframe(1)
    while frame.f_back and frame.f_globals.get("__name__", "").startswith("holosym."):
        level, frame = level + 1, frame.f_back
    return level
