"""Inputs on which users of other tools got wrong answers. Each has a second route."""

import sys
from fractions import Fraction

import gmpy2
import pytest
from flint import arb, fmpq
from sympy import (
    Eq,
    Rational,
    Sum,
    besselj,
    binomial,
    exp,
    factorial,
    gamma,
    latex,
    oo,
    sqrt,
    symbols,
)

import holosym as hs
from tests.oracles import LEGENDRE, a, assert_digits, assert_rounds_to, k, n, run, x


def test_second_order_with_a_growing_coefficient():
    rec = hs.Recurrence(Eq(a(n + 2), n * a(n + 1) + a(n)), a(n), [0, 1])
    assert (
        hs.evaluate(rec, 20)
        == 9634381345852650
        == run(lambda i, v: (i - 2) * v[0] + v[1], [0, 1], 20)
    )


def test_polynomial_forcing():
    rec = hs.Recurrence(Eq(a(n), 2 * a(n - 1) + 3 * n**2), a(n), {a(0): 1})
    assert (
        hs.evaluate(rec, 50) == 21392098230001738 == run(lambda i, v: 2 * v[0] + 3 * i * i, [1], 50)
    )


def test_the_start_index_matters():
    rec = hs.Recurrence(Eq(a(n + 1), (n * a(n) + 4) / (n + 1)), a(n), {a(1): 1})
    assert hs.evaluate(rec, 100) == Rational(397, 100) == 4 - Rational(3, 100)


def test_a_symbolic_result_is_expanded():
    rec = hs.Recurrence(Eq(a(n), x * a(n - 1) + (x - 1) * a(n - 2)), a(n), [0, 1])
    assert hs.evaluate(rec, 6) == x**5 + 4 * x**4 - x**3 - 6 * x**2 + 3 * x


def test_a_composite_modulus_that_shares_factors_with_the_denominators():
    rec = hs.Recurrence(
        Eq((n + 2) * a(n), (2 * n + 1) * a(n - 1) + 3 * (n - 1) * a(n - 2)), a(n), [1, 1]
    )
    exact = run(lambda i, v: ((2 * i + 1) * v[0] + 3 * (i - 1) * v[1]) // (i + 2), [1, 1], 10000)
    assert hs.evaluate(rec, 10000, modulus=10**14 + 7) == 61170619202295 == exact % (10**14 + 7)


def test_a_long_harmonic_number_prints():
    limit = sys.get_int_max_str_digits()
    value = hs.evaluate(hs.Recurrence(Eq(a(n), a(n - 1) + 1 / n), a(n), [0]), 100000)
    expected = fmpq.harmonic(100000)
    assert str(value) == str(expected) and len(str(value).split("/")[0]) == 43451
    assert latex(value) == rf"\frac{{{expected.p}}}{{{expected.q}}}"
    assert sys.get_int_max_str_digits() == limit


def test_a_pole_harms_only_the_terms_from_it_on():
    rec = hs.Recurrence(Eq(a(n), a(n - 1) / (n - 3)), a(n), [1])
    assert hs.evaluate(rec, 2) == Rational(1, 2)
    with pytest.raises(hs.SingularityError, match="index 3") as caught:
        hs.evaluate(rec, 3)
    assert caught.value.index == 3


def integral(first):
    return hs.Recurrence(Eq(a(n), 1 - n * a(n - 1)), a(n), [first])


def test_an_unstable_recurrence_from_a_constant():
    value = hs.evaluate(integral(1 - exp(-1)), 100, dps=30)
    assert_rounds_to(value, "0.00980485500537605115204325292252")
    assert_digits(value, lambda: arb(-1).hypgeom_1f1(1, 102) / 101, 30)


def test_an_unstable_recurrence_from_a_float_warns():
    first = 0.6321205588285577
    with pytest.warns(hs.RoundingWarning, match="float decides") as caught:
        value = hs.evaluate(integral(first), 25)
    assert caught[0].filename == __file__
    assert 1.85e8 < value < 1.95e8
    assert_digits(value, run(lambda i, v: 1 - i * v[0], [Fraction(first)], 25), 15)
    assert abs(hs.evaluate(integral(first), 5) - 0.14553294) < 1e-8  # and no warning here


def test_bessel_functions_upwards():
    rec = hs.Recurrence(
        Eq(a(n + 1), 2 * n / x * a(n) - a(n - 1)), a(n), [besselj(0, x), besselj(1, x)]
    )
    value = hs.evaluate(rec, 100, x=1, dps=30)
    assert_rounds_to(value, "8.43182878962670854923506365845e-189")
    assert_digits(value, lambda: arb(1).bessel_j(100), 30)


@pytest.mark.parametrize(
    ("point", "decimal"),
    [("0.9", "-0.0874931768791927665519495561539"), (0.9, "-0.0874931768791923465408976748096")],
)
def test_a_string_is_decimal_and_a_float_is_binary(point, decimal):
    value = hs.evaluate(LEGENDRE, 90, x=point, dps=30)
    assert_rounds_to(value, decimal)
    assert_digits(value, lambda: arb(fmpq(*Fraction(point).as_integer_ratio())).legendre_p(90), 30)


def test_laguerre_polynomials():
    alpha = symbols("alpha")
    rec = hs.Recurrence(
        Eq(n * a(n), (2 * n - 1 + alpha - x) * a(n - 1) - (n - 1 + alpha) * a(n - 2)),
        a(n),
        [1, 1 + alpha - x],
    )
    value = hs.evaluate(rec, 100, alpha=100, x=100, dps=30)
    assert_rounds_to(value, "5.11464760148589817807137914380e28")
    assert_digits(value, lambda: arb(100).laguerre_l(100, 100), 30)
    assert hs.evaluate(rec, 1, alpha=99, x=100, dps=30) is Rational(0)


@pytest.mark.parametrize(
    ("right", "part"),
    [
        (108 - (815 - 1500 / a(n - 2)) / a(n - 1), "a(n - 1)"),
        (2 * a(n / 2) + n, "a(n/2)"),
        (sqrt(2 / n) * a(n - 1), "sqrt(1/n)"),
        (a(n - 1) ** 2, "a(n - 1)**2"),
        (2**n * a(n - 1), "2**n"),
    ],
)
def test_what_is_not_holonomic_is_named(right, part):
    with pytest.raises(hs.NotHolonomicError) as caught:
        hs.Recurrence(Eq(a(n), right), a(n), [4, 5])
    assert part in str(caught.value)


def test_given_values_win_and_bridge_a_singular_index():
    text = (
        "(n−1)(n−69)a(n) + (n²+221n−513)a(n−1) + (−37n²+356n−312)a(n−2)\n"
        "+ (47n²−859n+2820)a(n−3) + 12(7n−30)(n−6)a(n−4) = 0, with a(0..5) = 0, 1, 0, 1, 1, 5."
    )
    assert hs.terms(text, 6) == [0, 1, 0, 1, 1, 5]
    assert hs.evaluate(text, 68) == 7934655097385627294026727891571
    with pytest.raises(hs.SingularityError, match=r"give a\(69\)"):
        hs.evaluate(text, 70)
    bridged = hs.parse(text, {69: 23934084108881097703241010585471})
    assert hs.evaluate(bridged, 70) == 72190710510973023433043105786775
    assert hs.evaluate(bridged, 70, modulus=10**6) == 786775
    assert_digits(hs.evaluate(bridged, 70, dps=20), 72190710510973023433043105786775, 20)


@pytest.mark.parametrize(
    ("point", "decimal"),
    [
        (Rational(-100), "3.72007597602083596295969580386e-44"),
        (Rational(19, 10), "6.68589444227926941607253072769"),
    ],
)
def test_the_exponential_series(point, decimal):
    value = hs.evaluate(Sum(point**k / factorial(k), (k, 0, oo)), dps=30)
    assert_rounds_to(value, decimal)
    assert_digits(value, lambda: arb(fmpq(point.p, point.q)).exp(), 30)


def test_zero_terms_at_both_ends_of_a_sum():
    total = Sum(k * binomial(51, k) * binomial(77, 64 - k) / binomial(128, 64), (k, 0, 64))
    direct = sum(i * gmpy2.comb(51, i) * gmpy2.comb(77, 64 - i) for i in range(65))
    assert hs.evaluate(total) == Rational(51, 2) == Rational(int(direct), int(gmpy2.comb(128, 64)))
    assert_digits(hs.evaluate(total, dps=40), Rational(51, 2), 40)


def test_a_sum_that_begins_at_a_pole_of_gamma():
    total = Sum(1 / gamma(k), (k, 0, n))
    assert (
        [hs.evaluate(total, i) for i in range(4)] == hs.terms(total, 4) == [0, 1, 2, Rational(5, 2)]
    )


def test_a_series_whose_term_ratio_tends_to_one():
    value = hs.evaluate(Sum(n / ((n + 2) * (n + 4) * (n + 8)), (n, 1, oo)), dps=50)
    assert_digits(value, Rational(4, 35), 50)


@pytest.mark.parametrize("options", [{}, {"dps": 15}])
def test_a_divergent_series(options):
    with pytest.raises(hs.DivergenceError):
        hs.evaluate(Sum(2**k, (k, 0, oo)), **options)


def test_terminating_hypergeometric_series():
    assert hs.hyper([-1, 2], [1], Rational(1, 2)) == 0
    assert hs.hyper([-1, 2], [1], 0.5, dps=30) is Rational(0)
    assert hs.hyper([2, -1], [-1], Rational(7, 10)) == Rational(12, 5)
    assert hs.hyper([-10, 11, -10], [1, -10], 1) == 1


def test_heavy_cancellation_in_a_confluent_series():
    value = hs.hyper([1000], [1], -100, dps=30)
    assert_rounds_to(value, "5.25894454373701691134474429015e-24")
    assert_digits(value, lambda: arb(-100).hypgeom_1f1(1000, 1), 30)


def test_rising_factorials():
    assert hs.rising(-10, 5) == -30240 == -10 * 9 * 8 * 7 * 6
    assert_rounds_to(
        hs.rising(Rational(1, 3), 1000, dps=30), "1.50187301862549965483691494154e2565"
    )
    value = hs.rising(18, Rational(2, 3), dps=30)
    assert_rounds_to(value, "6.82615401311255115579244663554")
    assert_digits(value, lambda: arb(18).rising(arb(2) / 3), 30)


@pytest.mark.parametrize("method", ["auto", "stirling", "hypergeometric"])
def test_gamma_of_a_decimal_string(method):
    value = hs.gamma("1.8", dps=50, method=method)
    assert str(value) == "0.93138377098024269890905675061476695451356941511295"
    assert_digits(value, lambda: (arb(9) / 5).gamma(), 50)
