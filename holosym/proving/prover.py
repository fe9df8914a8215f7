"""The loop that proves digits: try, judge, and choose what to try next."""

import math

from sympy import Expr

from holosym.algebra.protocols import Ball
from holosym.backends.ball import accuracy
from holosym.backends.precision import working_precision
from holosym.errors import LimitError, PrecisionError
from holosym.limits import Budget
from holosym.proving.attempts import Attempt, Record, Verdict
from holosym.proving.exact import ExactEvaluator
from holosym.proving.goal import Goal, covering
from holosym.proving.numeric import NumericEvaluator
from holosym.proving.sensitivity import warn_of_decisive_floats
from holosym.symbolic.atoms import Measured
from holosym.walking.settings import Settings

SPARE_BITS = 8  # proved beyond the target, so that rounding stays within the promise
FIRST_GUARD = 16
LEAST_RAISE = 256  # bits, while a ball holds zero
LONG_LIST, FEW_TERMS = 64, 8


def first_precision(bits: int) -> int:
    return bits + SPARE_BITS + FIRST_GUARD


class Prover:
    """Proves `bits` of a goal. With `settle_for_less`, an input ball's width may cut that."""

    def __init__(
        self, goal: Goal, settings: Settings, bits: int, settle_for_less: bool = False
    ) -> None:
        self.goal, self._settle_for_less = goal, settle_for_less
        self.record = Record(bits, bits + SPARE_BITS)
        # What to try next:
        self.settings, self.precision = settings, first_precision(bits)
        self.exact_values: list[Expr] | None = None
        self._may_be_exact = True
        self._inputs: dict[Measured, float] = {}

    def prove(self) -> list[Ball]:
        """Balls with SPARE_BITS of relative accuracy beyond those asked for."""
        while True:
            attempt = self._try()
            verdict = self.record.judge(attempt)
            if verdict is Verdict.PROVED:
                self._warn(attempt)
                return attempt.balls
            if verdict is Verdict.TOO_WIDE and (balls := self._mended(attempt)):
                return balls
            if not self._choose_next(attempt, verdict):
                return self._give_up(verdict)

    def _try(self) -> Attempt:
        numeric = NumericEvaluator(self.settings)
        try:
            with working_precision(self.precision):
                if self.exact_values is None:
                    balls = numeric.answer(self.goal, self.settings)
                    self._inputs = numeric.inputs
                else:
                    balls = list(map(numeric.value, self.exact_values))
        except LimitError as error:
            if not self.record.best:
                raise
            raise self.record.failure(f"more precision is past the limits ({error})") from None
        worst = min(map(accuracy, balls), default=math.inf)
        return Attempt(self.precision, balls, worst, self._inputs, numeric.span, numeric.seconds)

    def _mended(self, attempt: Attempt) -> list[Ball] | None:
        """A long list whose wide terms are few, or far apart, with those proved on their own.

        So a term that is zero, or nearly, does not raise the precision of all the others.
        """
        indices = self.goal.at
        if not isinstance(indices, range) or len(indices) < LONG_LIST:
            return None
        balls, width = list(attempt.balls), len(attempt.balls) // len(indices)
        accuracies = list(map(accuracy, balls))
        wide = sorted(
            {i // width for i, bits in enumerate(accuracies) if bits < self.record.needed}
        )
        parts = [range(i, i + 1) for i in wide] if len(wide) <= FEW_TERMS else [covering(wide)]
        if sum(map(len, parts)) > len(indices) // 2 + 1:
            return None
        settings = self.settings._replace(insist=False)
        for part in parts:
            at = indices[part.start : part.stop : part.step]
            goal = self.goal._replace(at=at if len(at) > 1 else at[0])
            proved = Prover(goal, settings, self.record.bits, self._settle_for_less).prove()
            for j, i in enumerate(part):
                balls[i * width : (i + 1) * width] = proved[j * width : (j + 1) * width]
        worst = min(bits for bits in accuracies if bits >= self.record.needed)
        self._warn(attempt._replace(balls=balls, accuracy=worst))
        return balls

    def _choose_next(self, attempt: Attempt, verdict: Verdict) -> bool:
        """Exact values, more precision, or another method. False if nothing is left to try."""
        # A ball that holds zero may be zero, and one that stalls may sit on a jump of a floor.
        is_at_a_jump = self.record.stalls > 0 and not self.record.has_input_balls
        needs_algebra = attempt.accuracy == -math.inf or is_at_a_jump
        if needs_algebra and self._find_exact_values(is_last=verdict is not Verdict.TOO_WIDE):
            return True
        if verdict is Verdict.TOO_WIDE:
            self.precision = min(self.record.cap, self.precision + self._missing_bits(attempt))
            return True
        if verdict is Verdict.STUCK and self.settings.method == "auto":
            # Expanded blocks widen a ball the most, and binary splitting has none.
            self.settings = self.settings._replace(method="binary_splitting", step=None)
            self.record.stalls = 0
            return True
        return False

    def _missing_bits(self, attempt: Attempt) -> int:
        if attempt.accuracy > 0:
            return int(self.record.needed - attempt.accuracy) + 2 * FIRST_GUARD
        return max(self.precision, LEAST_RAISE)

    def _find_exact_values(self, is_last: bool) -> bool:
        """Look for them once that costs no more than going on, and at some more at the end."""
        if not self._may_be_exact:
            return False
        spent = self.record.seconds
        budget = Budget(10 + 100 * spent if is_last else 0.002 + 2 * spent)
        settings = Settings(progress=self.settings.progress)
        try:
            self.exact_values = ExactEvaluator(settings, budget=budget).answer(self.goal, settings)
        except LimitError:  # the next budget may do
            return False
        except PrecisionError:  # a series that does not end, or a question left undecided
            pass
        self._may_be_exact = False
        return self.exact_values is not None

    def _give_up(self, verdict: Verdict) -> list[Ball]:
        record = self.record
        if verdict is Verdict.CAPPED:
            raise record.failure(
                f"the precision reached its cap of {record.cap:,} bits. The value may be zero, "
                "or at a pole, by an identity between its constants: simplify those first"
            )
        if self._settle_for_less and min(map(accuracy, record.best)) > SPARE_BITS:
            return record.best
        raise record.failure(
            "a ball among the input is too wide: narrow it, or ask for fewer digits"
        )

    def _warn(self, attempt: Attempt) -> None:
        if self.exact_values is not None:  # their radii say nothing of the floats
            attempt = attempt._replace(accuracy=0, inputs=dict.fromkeys(attempt.inputs, math.inf))
        warn_of_decisive_floats(self.goal, self.settings, attempt)
