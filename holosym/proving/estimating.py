"""Digits from gmpy2 or mpmath, which bound no error: two precisions have to agree."""

from flint import acb

from holosym.algebra.protocols import Ball
from holosym.backends.ball import accuracy
from holosym.backends.precision import working_precision
from holosym.proving.attempts import failure, precision_cap
from holosym.proving.goal import Goal
from holosym.proving.numeric import NumericEvaluator
from holosym.proving.prover import FIRST_GUARD, SPARE_BITS, Prover
from holosym.walking.settings import Settings

PROBE_BITS = 16


def estimate(
    goal: Goal, settings: Settings, bits: int, backend: str, settle_for_less: bool
) -> list[Ball]:
    """Midpoints in floating-point arithmetic, on which two precisions agree.

    A run in balls to a few digits comes first. It finds the true zeros and how much is lost, so
    that two runs cannot agree merely by losing the same small term.
    """
    probe = Prover(goal, settings, min(bits, PROBE_BITS), settle_for_less)
    probes = probe.prove()
    if all(ball.is_zero() for ball in probes):
        return probes
    # Only balls carry radii, and a probe that needed exact values has not measured the loss.
    if probe.record.has_input_balls or probe.exact_values is not None:
        return Prover(goal, settings, bits, settle_for_less).prove()

    def run(precision: int) -> list[Ball]:
        with working_precision(precision):
            values = NumericEvaluator(settings, backend).answer(goal, settings)
        return [p if p.is_zero() else v.mid() for p, v in zip(probes, values, strict=True)]

    precision, cap = probe.precision + bits, precision_cap(bits, probe.precision)
    while precision <= cap:
        coarse, fine = run(precision), run(precision + 2 * FIRST_GUARD)
        with working_precision(precision):
            spreads = [acb(a).union(acb(b)) for a, b in zip(coarse, fine, strict=True)]
        is_tight = min(map(accuracy, spreads)) >= bits + SPARE_BITS
        if is_tight and all(map(acb.overlaps, spreads, map(acb, probes))):
            return fine
        precision *= 2
    raise failure(f'two runs in {backend} do not agree: use backend="flint"', probes)
