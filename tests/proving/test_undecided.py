"""A question that is not decided (is this zero, an integer, a pole?) is never taken as decided."""

from fractions import Fraction
from math import prod

import mpmath
import pytest
import sympy
from flint import acb, arb, ctx
from sympy import (
    Rational,
    S,
    Sum,
    besselj,
    beta,
    binomial,
    factorial,
    factorial2,
    fibonacci,
    floor,
    gamma,
    log,
    oo,
    pi,
    rf,
    sin,
    sqrt,
)

import holosym as hs
from tests.oracles import a, assert_digits, k, n, run, x, y

TWO = (1 + sqrt(2)) ** 2 - 2 * sqrt(2) - 1  # which algebra can see
ZERO = log(6) - log(2) - log(3)  # which it cannot
EXACT_AND_NOT = pytest.mark.parametrize("options", [{}, {"dps": 10}], ids=str)


@pytest.mark.parametrize("q", [2, 3, 4, 8, 16])
def test_denominators_that_are_only_congruent(q):
    for first, second in [(4, 20), (3, 9), (2, 6), (5, 21), (6, 10)]:
        initial = [Fraction(1, first), Fraction(1, second)]
        for index in range(2, 12):
            value = run(lambda i, v: v[0] + v[1], initial, index)
            rec = hs.parse("a(n) = a(n-1) + a(n-2)", initial)
            if sympy.gcd(value.denominator, q) == 1:
                expected = value.numerator * pow(value.denominator, -1, q) % q
                assert hs.evaluate(rec, index, modulus=q) == expected
            else:
                with pytest.raises(hs.SingularityError):
                    hs.evaluate(rec, index, modulus=q)


@pytest.mark.parametrize("backend", ["gmpy2", "mpmath"])
def test_an_estimate_whose_probe_needed_exact_values(backend):
    rec = hs.parse("a(n) = (x - 1)*10^85*a(n-1) + 1", [1])
    value = hs.evaluate(rec, 1, x="1+10^-100", dps=30, backend=backend)
    assert_digits(value, 1 + Rational(1, 10**15), 30)


@EXACT_AND_NOT
@pytest.mark.parametrize("last", [6, 7, 50, oo])
def test_poles_that_cancel_in_the_matrix(last, options):
    with pytest.raises(hs.SingularityError, match="k = 6"):
        hs.evaluate(Sum(binomial(3, k) / binomial(5, k), (k, 0, last)), **options)


def test_poles_that_cancel_in_a_forcing_term():
    assert hs.evaluate(Sum(binomial(3, k) / binomial(5, k), (k, 0, 5))) == 2
    rec = hs.Recurrence(sympy.Eq(a(n), gamma(9 - n) / gamma(8 - n)), a(n))
    assert hs.terms(rec, 8) == [8 - i for i in range(8)]
    for index in (9, 10, 40):
        with pytest.raises(hs.SingularityError):
            hs.evaluate(rec, index)


@EXACT_AND_NOT
def test_an_algebraic_integer_in_disguise(options):
    assert_digits(hs.rising(-3, TWO, **options), 6, 10)
    assert_digits(hs.rising(TWO - 5, TWO, **options), 6, 10)
    assert_digits(hs.hyper([TWO - 4], [TWO - 4], 1, **options), Rational(5, 2), 10)
    assert_digits(hs.evaluate(rf(-3, x - y), x=TWO + pi, y=pi, **options), 6, 10)
    assert_digits(hs.evaluate(binomial(-3, x, evaluate=False), x=TWO, **options), 6, 10)
    assert_digits(hs.evaluate(Sum(k, (k, 0, TWO + 1)), **options), 6, 10)
    assert_digits(hs.evaluate(floor(x - y), x=TWO + sqrt(3), y=sqrt(3), **options), 2, 10)
    with pytest.raises(hs.SingularityError):
        hs.gamma(-TWO, **options)


def test_a_disguised_integer_has_a_residue():
    assert hs.evaluate(rf(x, n), 3, x=TWO, modulus=7) == 24 % 7


@EXACT_AND_NOT
@pytest.mark.parametrize(
    ("expr", "index", "point"),
    [
        (rf(-3, x), None, 2),
        (binomial(-3, x, evaluate=False), None, 2),
        (sympy.hyper([x], [x], 1, evaluate=False), None, -2),
        (Sum(rf(-2, k) / (k - x), (k, 0, oo)), None, 5),
        (Sum(rf(x, k + 1) / rf(x, k), (k, 0, n)), 9, -4),
        (Sum(gamma(x - k + 1) / gamma(x - k), (k, 0, n)), 9, 4),
        (gamma(x - n + 1) / gamma(x - n), 9, 4),
        ((x**2 - 1) / (x - 1) + n, 2, 1),
        (n / x, 0, 0),
        (n * gamma(x), 0, 0),
        (n * log(x) + 1, 3, 0),
        (floor(x), None, 1),
        ("a(n) = (n - x)*a(n-1)/(n - x), a(0) = 1", 5, 3),
    ],
    ids=str,
)
def test_an_integer_that_only_an_identity_shows_gives_no_number(expr, index, point, options):
    with pytest.raises(hs.PrecisionError):
        hs.evaluate(expr, index, x=point + ZERO, **options)


def test_a_hidden_pole_in_a_list_of_exact_terms():
    with pytest.raises(hs.PrecisionError, match="pole"):
        hs.terms("a(n) = (n - x)*a(n-1)/(n - x), a(0) = 1", 6, x=3 + ZERO)


def test_a_ball_around_an_integer_gives_no_number_where_that_matters():
    with pytest.raises(hs.PrecisionError):
        hs.rising(-3, arb(2, 1e-20), dps=10)
    with pytest.raises(hs.PrecisionError):
        hs.hyper([arb(-2, 1e-20), 1], [], 1, dps=10)  # which may end, and so may not diverge
    with pytest.raises(hs.PrecisionError):
        hs.evaluate(Sum(rf(-2, k) / (k - x), (k, 0, oo)), x=arb(5, 1e-20), dps=10)


@pytest.mark.parametrize("near", [ZERO, arb(0, 1e-30), pi / 10**200], ids=str)
def test_a_hidden_integer_does_no_harm_where_the_value_is_continuous(near):
    assert_digits(hs.hyper([near - 2], [1], 1, dps=20), Rational(-1, 2), 20)
    assert_digits(hs.evaluate(1 / (n - x), 10, x=near + 5, dps=20), Rational(1, 5), 20)
    assert_digits(hs.evaluate(1 + x**2, x=near, dps=20), 1, 20)


def test_a_parameter_close_to_a_pole_is_not_at_it():
    small = pi / 10**200
    series = Sum(rf(-2, k) / (k - x), (k, 0, oo))
    assert_digits(hs.evaluate(series, x=5 + small, dps=20), Rational(-11, 30), 20)
    assert hs.rising(-3, 2 + small, dps=10) == 0
    assert hs.evaluate(floor(x), x=1 - small) == 0


def test_only_a_proof_says_diverges():
    try:
        value = hs.evaluate(Sum(k / (k + 1000) ** 3 + 2**-k, (k, 1, oo)), dps=10)
    except hs.PrecisionError:
        return
    assert_digits(value, lambda: 1 + arb(2).zeta(1001) - 1000 * arb(3).zeta(1001), 10)


def test_poles_and_zeros_of_named_functions():
    assert hs.terms(beta(n + S.Half, -S.Half), 3) == [0, -pi, -3 * pi / 2]
    assert hs.evaluate(besselj(n, 0), 3) == 0 and hs.terms(besselj(n, 0), 3) == [1, 0, 0]
    assert hs.evaluate(factorial2(-n), 67) == Rational(-1, prod(range(1, 66, 2)))
    assert_digits(hs.evaluate(factorial2(-n), 69, dps=20), Fraction(1, prod(range(1, 68, 2))), 20)
    with pytest.raises(hs.SingularityError):
        hs.evaluate(fibonacci(n + 13, S.Half) / n, 0)
    with pytest.raises(hs.SingularityError):
        hs.evaluate(factorial2(-n), 68)


def test_oscillations_keep_their_zeros():
    assert hs.terms(sin(n + 2), 8) == [sin(i + 2) for i in range(8)]
    assert hs.evaluate(sin(n - 3), 3, dps=20) == 0 == hs.terms(sin(n - 3), 5, dps=20)[3]
    assert hs.evaluate(sin(n - 3) * factorial(n), 3, dps=20, method="naive") == 0


@pytest.mark.parametrize("ball", [arb(1e30, 1e29), arb("1e400", "1e500"), arb(0, "1e500")], ids=str)
def test_gamma_of_a_huge_ball(ball):
    with pytest.raises(hs.PrecisionError, match="too wide"):
        hs.gamma(ball, dps=10)


def test_balls_in_a_list_of_terms_and_around_zero():
    values = hs.terms(hs.parse("a(n) = x*a(n-1)", ["1/3"]), 4, x=arb(1.5, 1e-10))
    for i, value in enumerate(values):
        assert_digits(value, Rational(3, 2) ** i / 3, 5)
    assert_digits(hs.evaluate(1 + x**2, x=arb(0, 1e-20)), 1, 15)


def test_mpmaths_constants_and_intervals():
    assert_digits(hs.evaluate(x**n, 1, x=mpmath.pi, dps=40), arb.pi, 40)
    assert_digits(hs.evaluate(x**n, 1, x=mpmath.apery, dps=40), lambda: arb(3).zeta(), 40)
    assert_digits(hs.evaluate(x**n, 1, x=mpmath.khinchin, dps=10), arb.const_khinchin, 10)
    assert_digits(hs.evaluate(x**n, 2, x=mpmath.iv.pi, dps=10), lambda: arb.pi() ** 2, 10)
    assert_digits(hs.evaluate(x**n, 2, x=mpmath.iv.mpc(1, 2), dps=10), acb(-3, 4), 10)
    for vague in (mpmath.khinchin, mpmath.iv.mpf([1, 1.001])):
        with pytest.raises(hs.PrecisionError, match="too wide"):
            hs.evaluate(x**n, 1, x=vague, dps=40)


def test_an_undefined_summand_in_a_list_of_partial_sums():
    with pytest.raises(hs.SingularityError, match="k = 5"):
        hs.terms(Sum(rf(0, k) * binomial(3, k) / binomial(4, k), (k, 0, n)), 9)


def test_an_exact_value_that_is_too_dear_is_left_alone():
    z = Rational(27, 50) + 18 * sympy.I / 25
    value = hs.hyper([2 * sqrt(5) / 3, -6762], [2.68e-18], z, dps=5)

    def expected():
        return (acb(27, 36) / 50).hypgeom_2f1(2 * arb(5).sqrt() / 3, -6762, 2.68e-18)

    assert_digits(value, expected, 5)


@EXACT_AND_NOT
@pytest.mark.parametrize("last", [5, oo])
def test_a_zero_that_algebra_proves_does_not_cancel(last, options):
    zero = (log(2) ** 2 - 1) / (log(2) - 1) - log(2) - 1
    total = Sum(rf(x - 1, k) / rf(x - 3, k) * 10**k / factorial(k), (k, 0, last))
    with pytest.raises((hs.SingularityError, hs.PrecisionError)):
        hs.evaluate(total, x=zero, **options)


def test_an_astronomical_argument():
    value = hs.hyper([1, 1], [2], -sympy.exp(10**400), dps=12, backend="flint")
    with ctx.workprec(2000):
        z = arb(10**400).exp()
        assert value.overlaps((1 + z).log() / z) and value.rel_accuracy_bits() > 40
    assert hs.hyper([1, S.Half], [Rational(1, 3)], sympy.exp(10**400), dps=12).is_finite


CANCELLING = [
    ((k + x) / k, 0, 1),
    (k / (k + x), 0, 1),
    (x / k, 0, 0),
    (1 / k + x / k, -1, 0),
    (x * (1 + 1 / k), 0, 0),
    (x * gamma(k), 0, 0),
    (gamma(k + x) / gamma(k), 0, 1),
]


@EXACT_AND_NOT
@pytest.mark.parametrize("last", [3, 3000])
@pytest.mark.parametrize(("term", "value", "constant"), CANCELLING, ids=str)
def test_a_value_cancels_no_pole_of_a_summand(term, value, constant, last, options):
    with pytest.raises(hs.SingularityError):
        hs.evaluate(Sum(term, (k, 0, n)), last, x=value, **options)
    with pytest.raises(hs.SingularityError):
        hs.evaluate(Sum(term.subs(x, n + value), (k, 0, last)), 0, **options)
    assert hs.evaluate(Sum(term, (k, 1, n)), last, x=value) == constant * last


def test_a_value_cancels_no_pole_of_a_product_or_a_derived_sum():
    with pytest.raises(hs.SingularityError):
        hs.evaluate(sympy.Product((k + x) / (2 * k), (k, 1, n - 2)), 1, x=0)
    with pytest.raises(hs.SingularityError, match="k = 1"):
        hs.terms(Sum(binomial(n, k) * (k + x) / (k - 1), (k, 0, n)), 60, x=-1)
    with pytest.raises(hs.SingularityError, match="^n/n is undefined"):
        hs.evaluate((n + x) ** y / n, 0, x=0, y=1)


def test_a_pole_outside_the_range_does_cancel():
    assert hs.evaluate(Sum((k + x) / k, (k, 1, n)), 10**12, x=0) == 10**12
    assert hs.evaluate(Sum((k + x) / (k * 2**k), (k, 1, oo)), x=0) == 1


def test_a_factor_of_zero_hides_no_pole_inside_another():
    with pytest.raises(hs.PrecisionError):
        hs.evaluate(x * (1 + 1 / y), x=0, y=ZERO)
