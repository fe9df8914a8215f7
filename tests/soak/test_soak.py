import signal
from fractions import Fraction

import pytest
from flint import arb
from sympy import Float, Integer, Rational, sqrt

import holosym as hs
from tests.soak.case import DIVERGENT, POLE, Case, EachOf, Outcome
from tests.soak.runner import NAMES, run_case, run_draw

pytestmark = pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="needs a CPU timer")
SEEDS = range(8)


@pytest.mark.parametrize("name", NAMES)
def test_a_short_soak(name):
    draws = [run_draw(name, seed) for seed in SEEDS]
    failures = [text for draw in draws for text in draw.failures]
    assert not failures, "\n".join(failures)
    assert any(draw.counts[Outcome.RIGHT] for draw in draws)


def give(result, **options):
    if isinstance(result, Exception):
        raise result
    return result


@pytest.mark.parametrize(
    ("expected", "result", "outcome"),
    [
        (Fraction(1, 3), Rational(1, 3), Outcome.RIGHT),
        (Fraction(1, 3), Rational(1, 3) + Rational(1, 10**500), Outcome.WRONG),
        (Fraction(1, 3), Float("0.33333333334"), Outcome.RIGHT),
        (Fraction(1, 3), Float("0.3333333334"), Outcome.WRONG),
        (Fraction(1, 10**500), Integer(0), Outcome.WRONG),
        (0, Float("1e-500"), Outcome.WRONG),
        (lambda: arb(8).sqrt(), 2 * sqrt(2), Outcome.RIGHT),
        (lambda: arb(8).sqrt(), 2 * sqrt(2) + Rational(1, 10**250), Outcome.WRONG),
        (1, arb(1, 1e-12), Outcome.RIGHT),
        (1, arb(1, 1e-3), Outcome.WRONG),
        (1, arb(1 + 1e-13, 1e-14), Outcome.WRONG),
        (lambda: arb(1, 0.5), Float(1), Outcome.UNCHECKED),
        ([1, 2], [Integer(1), Integer(3)], Outcome.WRONG),
        (EachOf([1, POLE]), Float(1), Outcome.POLE_MISSED),
        (POLE, hs.SingularityError(""), Outcome.RIGHT),
        (1, hs.PrecisionError(""), Outcome.REFUSED),
        (DIVERGENT, hs.DivergenceError(""), Outcome.RIGHT),
        (1, hs.DivergenceError(""), Outcome.FALSE_DIVERGENCE),
        (POLE, ZeroDivisionError(), Outcome.CRASH),
    ],
)
def test_the_verdicts(expected, result, outcome):
    assert run_case(Case(expected, give, result, dps=10))[0] is outcome


def test_a_stall_is_cut_short():
    def spin():
        while True:
            pass

    assert run_case(Case(1, spin).within(0.01))[0] is Outcome.STALL
