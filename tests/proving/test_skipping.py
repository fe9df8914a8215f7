"""Long sums leave out the terms that cannot matter."""

import random

import pytest
from flint import arb, ctx
from sympy import I, Rational, Sum, binomial, exp, factorial, oo, pi, rf

import holosym as hs
from holosym.proving.strategies import skipping
from tests.oracles import assert_digits, assert_rounds_to, k, n, to_ball, x


def test_the_tail_of_a_binomial_distribution():
    trials, p = 10**9, Rational(3, 10)
    tail = Sum(binomial(trials, k) * p**k * (1 - p) ** (trials - k), (k, 0, n))
    assert_rounds_to(hs.evaluate(tail, 299_900_000, dps=30), "2.58487671729183541585485110910e-12")
    assert hs.explain(tail, 299_900_000, dps=30).steps < 10**6
    assert_digits(hs.evaluate(tail, 2 * trials, dps=30), 1, 30)


def test_a_poisson_distribution_and_a_tail_that_is_never_reached():
    mean = 10**7
    value = hs.evaluate(Sum(x**k / factorial(k), (k, 0, n)), 10**30, x=mean * pi, dps=20)
    assert_digits(value, lambda: (mean * arb.pi()).exp(), 20)


def test_heavy_cancellation_at_exact_input():
    value = hs.hyper([1, -(10**6)], [2], "1/2", dps=30)
    assert_digits(value, Rational(2, 10**6 + 1), 30)


def test_a_pole_among_the_small_terms_is_not_skipped():
    with pytest.raises(hs.SingularityError, match="k = 60000"):
        hs.evaluate(Sum(x**k / (k - 60_000), (k, 0, 10**5)), x="1/2", dps=10)


@pytest.mark.parametrize("seed", range(16))
def test_the_enclosure_holds_the_full_sum(seed, monkeypatch):
    """At so few bits, the bound on what is left out sets the radius."""
    monkeypatch.setattr(skipping, "LONG", 100)
    monkeypatch.setattr("holosym.walking.skipping.MARGIN", 0.3)
    rng = random.Random(seed)
    size = rng.randint(1500, 3000)
    shapes = [binomial(size, k), 1 / factorial(k), rf(size + pi, k) / factorial(k), 1]
    factors = [1, k - size // 3, 1 / (2 * k - size // 2 * 2 - 1), k**2 + 1]
    z = rng.choice([Rational(1, 3), Rational(5, 2), 700, (3 + I / 50) / 7, pi / 7])
    total = Sum(rng.choice(shapes) * rng.choice(factors) * x**k, (k, 0, size + 200))
    ball = hs.evaluate(total, x=z, prec=12, backend="flint")
    full = hs.evaluate(total, x=z, prec=400, backend="flint", method="naive")
    with ctx.workprec(500):
        assert to_ball(ball).contains(to_ball(full).mid())


def test_a_series_whose_largest_terms_lie_far_out():
    poisson = x**k * exp(-x) / factorial(k)
    assert_digits(hs.evaluate(Sum(poisson, (k, 0, oo)), x=10**10, dps=20), 1, 20)
    assert_digits(hs.evaluate(Sum(k * poisson, (k, 0, oo)), x=10**9, dps=20), 10**9, 20)


def test_a_tail_with_the_number_of_trials_as_the_index():
    tail = Sum(binomial(n, k) * x**k * (1 - x) ** (n - k), (k, 0, 299_900_000))
    assert_rounds_to(hs.evaluate(tail, 10**9, x="0.3", dps=20), "2.5848767172918354159e-12")
