import random
from fractions import Fraction

import pytest
import sympy
from flint import acb, arb, ctx, fmpq
from sympy import I, Rational, pi, sqrt

import holosym as hs
from holosym.functions.bernoulli import Coefficients
from tests.oracles import BLOCK_METHODS, assert_digits, to_ball, x


def draw(rng, huge):
    long = Fraction(rng.getrandbits(400), 2**400 + 1)
    real = rng.choice(
        [
            long * 3,
            -long * 60,
            Fraction(rng.randint(1, 90), 7),
            long / 10**80,
            long * huge,
            -long * huge,
            -rng.randint(0, 30) + long / 10**90,
        ]
    )
    imaginary = rng.choice(
        [0, 0, 0, long, -long * 40, long / 10**60, long * min(huge, 300) if huge < 10**9 else huge]
    )
    return Rational(real) + I * Rational(imaginary), lambda: acb(
        to_ball(real).real, to_ball(imaginary).real
    )


@pytest.mark.parametrize("seed", range(60))
@pytest.mark.parametrize(("method", "huge"), [("stirling", 10**40), ("hypergeometric", 10**4)])
def test_gamma_against_arb(method, huge, seed):
    rng = random.Random(seed)
    (z, ball), dps = draw(rng, huge), rng.choice([15, 15, 50, 300, 1000, 3000])
    value = hs.gamma(z, dps=dps, method=method, backend=rng.choice([None, None, "flint", "mpmath"]))
    assert_digits(value, lambda: ball().gamma(), dps)


@pytest.mark.parametrize("seed", range(80))
def test_rising_against_arb(seed):
    rng = random.Random(seed)
    (z, ball), dps = draw(rng, 10**30), rng.choice([15, 50, 300, 3000])
    count = rng.choice(
        [
            0,
            1,
            rng.randint(2, 2000),
            -rng.randint(1, 300),
            10**20,
            Fraction(rng.randint(-99, 99), 101),
        ]
    )
    assert_digits(hs.rising(z, count, dps=dps), lambda: ball().rising(to_ball(count)), dps)


@pytest.mark.parametrize("method", BLOCK_METHODS)
def test_the_series_under_each_product_method(method):
    assert_digits(hs.gamma(sqrt(2), dps=200, method=method), lambda: arb(2).sqrt().gamma(), 200)


@pytest.mark.parametrize("z", [pi, Rational(1, 3)])
def test_the_automatic_choice_at_high_precision(z):
    for _ in range(2):  # the second call may go another way
        assert_digits(
            hs.gamma(z, dps=10_000), lambda: (arb.pi() if z is pi else arb(1) / 3).gamma(), 10_000
        )


def test_exact_values():
    assert hs.gamma(1001) == sympy.factorial(1000) and hs.gamma(Rational(-3, 2)) == 4 * sqrt(pi) / 3
    assert hs.gamma(Rational(1, 3)) == sympy.gamma(Rational(1, 3)) and hs.gamma(x) == sympy.gamma(x)
    assert hs.gamma(Rational(201, 2)) == sympy.gamma(Rational(201, 2))
    assert hs.rising(x, 2) == x**2 + x and hs.rising(5, -2) == Rational(1, 12)
    assert hs.rising(-3, 10**30) == hs.rising(-3, Rational(1, 2), dps=10) == 0
    assert_digits(
        hs.rising(-(10**9), 10**7 + 1, dps=20), lambda: -arb(10**9 - 10**7).rising(10**7 + 1), 20
    )
    for method in ("stirling", "hypergeometric"):
        assert_digits(hs.gamma(5, dps=20, method=method), 24, 20)


@pytest.mark.parametrize(
    "z", [0, -7, -3.0, "-2", arb(-4), complex(-1, 0), (1 + sqrt(2)) * (1 - sqrt(2))]
)
def test_poles(z):
    with pytest.raises(hs.SingularityError, match="pole"):
        hs.gamma(z, dps=20)


def test_poles_of_the_rising_factorial():
    for z, count in [(3, -5), (Rational(1, 2), Rational(-3, 2))]:
        for options in ({}, {"dps": 20}):
            with pytest.raises(hs.SingularityError):
                hs.rising(z, count, **options)


def test_the_series_refuses_a_huge_argument():
    with pytest.raises(hs.ArgumentError, match="stirling"):
        hs.gamma(10**40 * pi, dps=20, method="hypergeometric")


def test_coefficients_from_zeta_sums_enclose_the_exact_ones():
    coefficients = Coefficients()
    assert len(list(coefficients.extend(700, lambda k: 9000 - 12 * k))) >= 699
    with ctx.workprec(20_000):
        balls = [p / row.denominator for row in coefficients.rows for p in row.numerators.balls]
        for k, ball in enumerate(balls[:699], 1):
            exact = arb(fmpq.bernoulli(2 * k) / (2 * k * (2 * k - 1)))
            assert ball.overlaps(exact) and ball.rel_accuracy_bits() > 9000 - 12 * k
    assert not coefficients.rows[-2].numerators.balls[0].is_exact()
