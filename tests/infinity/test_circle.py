"""Series on their circle of convergence, against closed forms in Arb."""

import random

import pytest
from flint import acb, arb
from sympy import (
    GoldenRatio,
    I,
    Rational,
    Sum,
    binomial,
    catalan,
    cos,
    exp,
    fibonacci,
    harmonic,
    laguerre,
    legendre,
    log,
    oo,
    pi,
    sin,
    sqrt,
)

import holosym as hs
from tests.oracles import assert_digits, k, to_ball, x

half = Rational(1, 2)


@pytest.mark.parametrize("dps", [3, 40, 700])
@pytest.mark.parametrize(
    ("term", "first", "expected"),
    [
        (1 / k**2, 1, lambda: arb.pi() ** 2 / 6),
        (1 / k**3, 10**6, lambda: arb(3).zeta(10**6)),
        (1 / k**2 - 1 / k**5, 1, lambda: arb(2).zeta() - arb(5).zeta()),
        (1 / (k * (k + 1)), 1, 1),
        (1 / (k - 5000 + sqrt(2)) ** 2, 0, lambda: acb(2).zeta(arb(2).sqrt() - 5000)),
        ((-1) ** k / (2 * k + 1), 0, lambda: arb.pi() / 4),
        (I**k / k, 1, lambda: -acb(1, -1).log()),
        (catalan(k) / 4**k, 0, 2),
        ((-1) ** k * (4 * k + 1) * binomial(2 * k, k) ** 3 / 64**k, 0, lambda: 2 / arb.pi()),
    ],
)
def test_classical_sums(term, first, expected, dps):
    assert_digits(hs.evaluate(Sum(term, (k, first, oo)), dps=dps), expected, dps)


@pytest.mark.parametrize("seed", range(40))
def test_the_theorems_of_gauss_and_kummer(seed):
    rng = random.Random(seed)

    def draw():
        real = Rational(rng.randint(-300, 300) * 77 + 1, rng.choice([77, 7 * 11**40]))
        return real + rng.choice([0, I * Rational(rng.randint(-90, 90), 7)])

    a, b, dps = draw(), draw() + Rational(1, 13), rng.choice([5, 30, 300])
    if seed % 2:
        c, z = a + b + rng.choice([Rational(1, 10**8), Rational(1, 3), Rational(101, 2)]), 1
        factors = [c, c - a - b], [c - a, c - b]
    else:
        b = b if b.as_real_imag()[0] < 0 else -b  # so that the terms tend to zero
        c, z = 1 + a - b, -1
        factors = [c, 1 + a / 2], [1 + a, 1 + a / 2 - b]

    def expected():
        (p, q), (r, s) = ([to_ball(value).gamma() for value in row] for row in factors)
        return p * q / (r * s)

    assert_digits(hs.hyper([a, b], [c], z, dps=dps), expected, dps)


@pytest.mark.parametrize("dps", [30, 300])
@pytest.mark.parametrize(
    ("term", "first", "expected"),
    [
        (harmonic(k) / k**2, 1, lambda: 2 * arb(3).zeta()),
        (harmonic(k) / (k + 1) ** 3, 0, lambda: arb.pi() ** 4 / 360),
        ((-1) ** k * harmonic(k) / k, 1, lambda: (arb(2).log() ** 2 - arb(2).zeta()) / 2),
        (cos(k) / k**2, 1, lambda: arb(2).zeta() - arb.pi() / 2 + 0.25),
        (sin(2 * k / 3) / k, 1, lambda: arb.pi() / 2 - arb(1) / 3),
        (exp(I * k) / (k + 1), 0, lambda: -(1 - acb(0, 1).exp()).log() / acb(0, 1).exp()),
        (((3 + 4 * I) / 5) ** k / k**2, 1, lambda: (acb(3, 4) / 5).polylog(2)),
        (((1 + sqrt(3) * I) / 2) ** k / k, 1, lambda: acb(0, arb.pi() / 3)),
        (1 / (pi * k + 1) ** 2, 0, lambda: arb(2).zeta(1 / arb.pi()) / arb.pi() ** 2),
        (1 / k**2 + 2**-k, 1, lambda: arb(2).zeta() + 1),
        (k / (k + 1000) ** 3 + 2**-k, 1, lambda: arb(2).zeta(1001) - 1000 * arb(3).zeta(1001) + 1),
        (sin(k) ** 5 / k**5, 1, lambda: 115 * arb.pi() / 384 - 0.5),
        (1 / (k + 10**30 * pi) ** 2, 0, lambda: arb(2).zeta(10**30 * arb.pi())),
        (1 / k**100, 2, lambda: arb(100).zeta(2)),
        (legendre(k, pi / 4), 0, lambda: (2 - arb.pi() / 2).rsqrt()),
        (fibonacci(k) / GoldenRatio**k / k**2, 1, lambda: fibonacci_series()),
    ],
)
def test_holonomic_terms(term, first, expected, dps):
    assert_digits(hs.evaluate(Sum(term, (k, first, oo)), dps=dps), expected, dps)


def fibonacci_series():
    ratio = (1 - arb(5).sqrt()) / (1 + arb(5).sqrt())
    return (arb(2).zeta() - ratio.polylog(2)) / arb(5).sqrt()


def test_a_series_with_fractional_powers():
    value = hs.evaluate(Sum(laguerre(k, 2) / (k + 1), (k, 0, oo)), dps=30)
    assert_digits(value, lambda: arb(2).exp() * arb(2).expint(1), 30)


def test_a_point_just_inside_the_circle_needs_few_terms():
    z = -1 + Rational(1, 10**11)
    value = hs.evaluate(Sum(x**k / k**2, (k, 1, oo)), x=z, dps=40)
    assert_digits(value, lambda: to_ball(z).polylog(2), 40)


@pytest.mark.parametrize(
    "term",
    [
        harmonic(k) / k,
        cos(k),
        cos(k) ** 2 / k,
        sin(k) ** 6 / k,
        1 / (pi * k + 1),
        (-1 - Rational(1, 10**60)) ** k / k**2,
        legendre(k, half) * k,
    ],
    ids=str,
)
def test_divergence_on_or_near_the_circle(term):
    with pytest.raises(hs.DivergenceError, match="diverges"):
        hs.evaluate(Sum(term, (k, 1, oo)), dps=15)


def test_a_sum_that_is_zero_is_given_up_early():
    with pytest.raises(hs.PrecisionError, match="cannot be told from zero") as caught:
        hs.evaluate(Sum(binomial(half, k) * (-1) ** k, (k, 0, oo)), dps=20)
    assert caught.value.enclosure.contains(0)


def test_a_hidden_one_is_not_taken_for_a_side_of_the_circle():
    z = -(log(6) - log(2)) / log(3)
    with pytest.raises(hs.PrecisionError, match="no bound for the tail"):
        hs.evaluate(Sum(x**k / k**2, (k, 1, oo)), x=z, dps=10)


def test_a_ball_that_may_leave_the_circle_gets_no_sum():
    with pytest.raises(hs.PrecisionError, match="no bound for the tail"):
        hs.evaluate(Sum(x**k / k**2, (k, 1, oo)), x=arb(1, 1e-30), dps=10)
