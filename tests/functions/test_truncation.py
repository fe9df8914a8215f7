"""Series that are cut far too early, so that only the bound on the rest keeps the balls true."""

import pytest
from flint import acb, arb
from sympy import I, Rational, pi

import holosym as hs
from holosym.backends.precision import working_precision
from holosym.functions.continuation import local, truncation
from holosym.proving.numeric import NumericEvaluator
from holosym.walking.settings import Settings
from tests.soak.case import enclose

GAUSS = "x*(1 - x)*y'' + ({c} - ({a} + {b} + 1)*x)*y' - {a}*{b}*y = 0, y(0) = 1"


@pytest.mark.parametrize("extra", [0, 3, 20])
@pytest.mark.parametrize(
    ("text", "point", "oracle"),
    [
        ("y' = y, y(0) = 1", 5, acb.exp),
        ("(1 - x)*y' = 7*y, y(0) = 1", Rational(1, 2), lambda z: (1 - z) ** -7),
        ("x*y'' + y' + x*y = 0, y(0) = 1", 3 * I, lambda z: z.bessel_j(0)),
        ("(1 + x^2)*y'' + 2*x*y' = 0, y(0) = 0, y'(0) = 1", pi / 3 + I / 4, acb.atan),
        (GAUSS.format(a=1, b=1, c=2), Rational(999, 1000), lambda z: -(1 - z).log() / z),
        (GAUSS.format(a=1, b=1, c=3), 1, lambda z: acb(2)),
    ],
)
def test_the_bound_holds(monkeypatch, text, point, oracle, extra):
    def profile(self, start, drop):
        yield max(start + 1, self.least_terms) + extra, 0.0

    monkeypatch.setattr(truncation.Truncation, "profile", profile)
    monkeypatch.setattr(local, "MOST_ROUNDS", 1)
    with working_precision(200):
        try:
            ball = acb(NumericEvaluator(Settings()).value(hs.ODE(text)(point)))
        except hs.PrecisionError:
            assert extra < 20
            return
        assert not ball.is_finite() or ball.contains(oracle(acb(enclose(point))))
        assert not ball.rad() < arb(2) ** -150, "the series was not cut early"
        assert extra < 20 or ball.rad() < abs(ball.mid()) / 4
