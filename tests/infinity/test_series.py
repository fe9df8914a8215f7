import random
from fractions import Fraction
from math import prod

import pytest
import sympy
from flint import acb, arb, ctx
from sympy import (
    I,
    Rational,
    Sum,
    binomial,
    factorial,
    fibonacci,
    harmonic,
    hermite,
    legendre,
    oo,
    pi,
    sin,
    sqrt,
)

import holosym as hs
from tests.oracles import APERY, assert_digits, k, n, to_ball, x

half = Rational(1, 2)


def tenth():
    return arb.pi() / 10


@pytest.mark.parametrize(
    ("term", "lower", "expected"),
    [
        (harmonic(k) * x**k, 0, lambda: -(1 - tenth()).log() / (1 - tenth())),
        (fibonacci(k) * x**k, 0, lambda: tenth() / (1 - tenth() - tenth() ** 2)),
        (legendre(k, half) * x**k, 0, lambda: (1 - tenth() + tenth() ** 2).rsqrt()),
        (hermite(k, 3) * x**k / factorial(k), 0, lambda: (6 * tenth() - tenth() ** 2).exp()),
        (k**20 * x**k, 1, lambda: tenth().polylog(-20)),
        (x**k / k**2, 1, lambda: tenth().polylog(2)),
        (
            x**k * sin(k) / k,
            1,
            lambda: (tenth() * arb(1).sin() / (1 - tenth() * arb(1).cos())).atan(),
        ),
        (x**k / factorial(k), -5, lambda: tenth().exp()),
        (x**k / factorial(k - 40), 0, lambda: tenth() ** 40 * tenth().exp()),
        (binomial(2 * k, k) * (x / 4) ** k, 0, lambda: (1 - tenth()).rsqrt()),
        ((x / 3) ** k + x**k, 0, lambda: 1 / (1 - tenth()) + 1 / (1 - tenth() / 3)),
        (
            x ** (k / 2) / sympy.gamma(k / 2 + 1),
            0,
            lambda: tenth().exp() * (1 + tenth().sqrt().erf()),
        ),
        ((pi * x) ** k, 0, lambda: 1 / (1 - arb.pi() * tenth())),
    ],
)
def test_holonomic_power_series(term, lower, expected):
    assert_digits(hs.evaluate(Sum(term, (k, lower, oo)), x=pi / 10, dps=60), expected, 60)


def test_a_series_of_a_users_recurrence():
    value = hs.evaluate(Sum(APERY(k) / 100**k, (k, 0, oo)), dps=40)
    assert_digits(value, sum(term / 100**i for i, term in enumerate(hs.terms(APERY, 120))), 40)


def test_series_within_expressions():
    assert_digits(
        hs.evaluate(
            Sum((-1) ** (k - 1) / (k**3 * binomial(2 * k, k)), (k, 1, oo)) * 5 / 2, dps=3000
        ),
        lambda: arb(3).zeta(),
        3000,
    )
    assert_digits(
        hs.evaluate(Sum(k**n / factorial(k), (k, 1, oo)), 5, dps=30), lambda: 52 * arb(1).exp(), 30
    )
    assert_digits(hs.evaluate(Sum(2**k, (k, -oo, 3)), dps=20), 16, 20)
    value = hs.evaluate(sympy.hyper([x, 2 * x + 1], [x**2], 1 / x), x=pi, dps=100)
    assert_digits(
        value, lambda: (1 / arb.pi()).hypgeom_2f1(arb.pi(), 2 * arb.pi() + 1, arb.pi() ** 2), 100
    )


def test_functions_of_one_number_share_one_table_of_powers():
    plan = hs.explain(sympy.hyper([pi, 2 * pi + 1], [pi**2], 1 / pi), dps=5000)
    assert len(plan.job.shape.degrees) == 1 and plan.nonscalar < plan.steps / 2
    assert (
        hs.explain(sympy.hyper([half], [3], Rational(1, 3)), dps=50_000).method
        == "binary_splitting"
    )


def test_terms_that_shrink_at_first_and_grow_later():
    b = -200 + Rational(1, 10**300)
    value = hs.hyper([1], [b], 10, dps=20)
    assert_digits(value, lambda: arb(10).hypgeom_1f1(1, -200 + arb(10) ** -300), 20)
    value = hs.hyper([1, 1], [Rational(-2001, 2)], Rational(3, 5), dps=20)
    assert_digits(value, lambda: (arb(3) / 5).hypgeom_2f1(1, 1, -1000.5), 20)
    assert abs(value) > 1e100


def test_a_series_that_ends_is_exact():
    assert hs.evaluate(Sum(binomial(7, k) * x**k, (k, 0, oo))) == ((1 + x) ** 7).expand()
    assert hs.evaluate(Sum(binomial(70, k) * (-1) ** k, (k, 0, oo)), dps=30) is Rational(0)
    assert hs.hyper([-2], [], x) == 1 - 2 * x + x**2
    assert hs.hyper([-3, 5, 7], [], 0) == hs.hyper([0], [-2], 5) == 1
    assert hs.hyper([-2], [half], 3 * half + sqrt(6) / 2, dps=20) is Rational(0)
    with pytest.raises(hs.PrecisionError, match="dps="):
        hs.hyper([1], [2], 3)
    with pytest.raises(hs.SingularityError, match="lower parameter -2"):
        hs.hyper([-5], [-2], 1)


@pytest.mark.parametrize(
    "term",
    [factorial(k) / 1000**k, 1 / (k + 1), (-1) ** k, k, fibonacci(k), I**k * k, (1 + I) ** k],
    ids=str,
)
def test_divergence(term):
    with pytest.raises(hs.DivergenceError, match="diverges"):
        hs.evaluate(Sum(term, (k, 0, oo)), dps=15)


def test_a_sum_that_is_zero_by_an_identity_reaches_the_cap():
    sine = Sum((-1) ** k * pi ** (2 * k + 1) / factorial(2 * k + 1), (k, 0, oo))
    with pytest.raises(hs.PrecisionError, match="cap") as caught:
        hs.evaluate(sine, dps=30)
    assert caught.value.enclosure.contains(0)


def draw_parameter(rng):
    """A complex rational; long ones stay out of the coefficients, as expensive numbers do."""
    long = Fraction(rng.getrandbits(300), 2**300 + 1)
    real = rng.choice(
        [
            Fraction(rng.randint(1, 50), 7),
            long,
            long - rng.randint(1, 40),
            long * 1000,
            long / 10**50,
            -rng.randint(1, 9) + long / 10**60,
        ]
    )
    return Rational(real) + I * Rational(rng.choice([0, 0, 0, long * 5]))


def exact_ball(value):
    real, imaginary = value.as_real_imag()
    return acb(to_ball(real).real, to_ball(imaginary).real)


@pytest.mark.parametrize("seed", range(90))
def test_hyper_against_arb(seed):
    rng = random.Random(seed)
    p, q = rng.choice([(0, 0), (0, 1), (1, 1), (1, 2), (2, 2), (1, 0), (2, 1), (3, 2)])
    upper, lower = [draw_parameter(rng) for _ in range(p)], [draw_parameter(rng) for _ in range(q)]
    if q and rng.random() < 0.15:
        lower[0] = 10**40 + half
    size = rng.choice(
        [Rational(1, 10**70), half, Rational(4, 5)] if p > q else [Rational(1, 10**70), 1, 30, 400]
    )
    z = (
        size
        * rng.choice([1, -1, -1, (3 + 4 * I) / 5])
        * rng.choice([1, Rational(2**200, 2**200 + 1)])
    )
    dps = rng.choice([15, 50, 300, 3000] if p + q < 3 else [15, 50, 300])
    method = rng.choice(["auto", "auto", "rectangular", "differences", "binary_splitting"])
    value = hs.hyper(
        upper, lower, z, dps=dps, method=method, backend=rng.choice([None, "flint", "gmpy2"])
    )

    def expected():
        w, a, b = exact_ball(sympy.expand(z)), [*map(exact_ball, upper)], [*map(exact_ball, lower)]
        if lower[:1] != [10**40 + half]:
            return w.hypgeom(a, b)
        total, term = 0, acb(1)  # Arb finds no bound here; each term gains over 20 digits
        for i in range(dps // 10 + 5):
            total, term = (
                total + term,
                term * w * prod(c + i for c in a) / prod(c + i for c in [1, *b]),
            )
        return total

    assert_digits(value, expected, dps)


def test_the_enclosure_holds_the_sum_at_a_very_low_precision():
    for prec in range(2, 40):
        ball = hs.evaluate(Sum(k**3 * x**k, (k, 0, oo)), x="0.9", prec=prec, backend="flint")
        with ctx.workprec(200):
            assert ball.contains(arb(48690))
