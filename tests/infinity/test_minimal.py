"""Minimal solutions, declared and known."""

import pickle

import pytest
from flint import acb, arb
from sympy import Eq, Function, I, Rational, Sum, besseli, besselj, cos, factorial, jn, oo, pi

import holosym as hs
from tests.oracles import assert_digits, assert_rounds_to, k, n, to_ball, x

J = Function("J")
CYLINDER = Eq(J(n + 1), 2 * n / x * J(n) - J(n - 1))
BESSEL = hs.Recurrence(CYLINDER, J(n), {J(0): besselj(0, x)}, minimal=True)
LEGENDRE_Q = "(n+1)*Q(n+1) = (2*n+1)*x*Q(n) - n*Q(n-1), Q(0) = 1"


def test_a_declared_minimal_solution():
    rec = hs.parse("J(n+1) = 2n*J(n) - J(n-1), J(0) = 1", minimal=True)
    assert_rounds_to(hs.evaluate(rec, 100, dps=40), "1.10191509171374976062014150369e-188")
    assert "minimal=True" in repr(rec) and pickle.loads(pickle.dumps(rec)) == rec


@pytest.mark.parametrize(
    ("index", "point", "dps"),
    [(0, 1, 20), (1, pi, 500), (30, 100, 30), (10**4, 2 + I, 30), (10**12, Rational(1, 3), 30)],
)
def test_against_arbs_bessel_function(index, point, dps):
    value = hs.evaluate(BESSEL, index, x=point, dps=dps)
    z = (lambda: acb.pi()) if point is pi else (lambda: to_ball(point))
    assert_digits(value, lambda: z().bessel_j(index), dps)


def test_it_may_be_scaled_at_any_index_and_listed():
    rec = hs.Recurrence(CYLINDER, J(n), {J(7): 1}, start=0, minimal=True)
    for i, value in enumerate(hs.terms(rec, 60, x=5, dps=25)):
        assert_digits(value, lambda i=i: arb(5).bessel_j(i) / arb(5).bessel_j(7), 25)


def test_it_may_be_smaller_by_a_power_or_a_logarithm_only():
    rec = hs.parse("(n+2)*a(n+2) = 2*(n+1)*a(n+1) - n*a(n), a(1) = 1", minimal=True)
    assert_digits(hs.evaluate(rec, 50, dps=30), Rational(1, 50), 30)
    assert_digits(hs.evaluate(hs.parse(LEGENDRE_Q, minimal=True), 50, x=1, dps=30), 1, 30)


def test_third_order():
    rec = hs.parse("a(n+3) = 10*a(n+2) - 31*a(n+1) + 30*a(n), a(0) = 1", minimal=True)
    assert_digits(hs.evaluate(rec, 200, dps=30), 2**200, 30)


def test_in_formulas_sums_and_limits():
    value = hs.evaluate(BESSEL(n + 1) / BESSEL(n), 5000, x=2, dps=30)
    assert_digits(value, lambda: arb(2).bessel_j(5001) / arb(2).bessel_j(5000), 30)
    value = hs.evaluate(Sum(BESSEL(2 * k), (k, 1, oo)), x=3, dps=30)
    assert_digits(value, lambda: (1 - arb(3).bessel_j(0)) / 2, 30)
    assert_digits(hs.evaluate(BESSEL(n) * factorial(n), oo, x=2, dps=30), 1, 30)


def test_there_may_be_none():
    with pytest.raises(hs.InitialValueError, match="no minimal solution"):
        hs.evaluate(hs.parse(LEGENDRE_Q, minimal=True), 5, x=pi / 4, dps=10)
    with pytest.raises(hs.PrecisionError, match="cannot be decided"):
        hs.evaluate(hs.parse(LEGENDRE_Q, minimal=True), 5, x=acb(0.5, arb(0, 1e-30)), dps=10)


def test_bad_input():
    with pytest.raises(hs.InitialValueError, match="exactly one"):
        hs.Recurrence(CYLINDER, J(n), [1, 2], minimal=True)
    with pytest.raises(hs.ArgumentError, match="homogeneous"):
        hs.parse("a(n) = n*a(n-1) + a(n-2) + 1, a(0) = 1", minimal=True)
    with pytest.raises(hs.PrecisionError, match="dps="):
        hs.evaluate(BESSEL, 5, x=1)
    with pytest.raises(hs.SingularityError, match="term 3"):
        rec = hs.parse("a(n+2) = n^2*a(n+1) + (n-3)*a(n), a(0) = 1", minimal=True)
        hs.evaluate(rec, 1, dps=10)


def test_besselj_at_a_high_order():
    value = hs.evaluate(besselj(n, pi), 10**5, dps=40)
    assert_rounds_to(value, "3.44185308569516576073626155557e-436962")


@pytest.mark.parametrize("order", [17, 100, 3000, -41, 10**9])
@pytest.mark.parametrize("point", [Rational(1, 7), -90, 3 - 200 * I])
def test_the_three_families(order, point):
    index = n if order > 0 else -n
    for family, method in ((besselj, acb.bessel_j), (besseli, acb.bessel_i)):
        value = hs.evaluate(family(index, x), abs(order), x=point, dps=30)
        assert_digits(value, lambda method=method: method(to_ball(point), order), 30)

    def spherical():
        z = to_ball(point)
        return (arb.pi() / 2).sqrt() / z.sqrt() * z.bessel_j(order + arb(0.5))

    assert_digits(hs.evaluate(jn(index, x), abs(order), x=point, dps=30), spherical, 30)


def test_a_list_of_orders():
    values = hs.terms(besselj(n, pi), 3000, dps=20)
    for i in (0, 3, 500, 2999):
        assert_digits(values[i], lambda i=i: arb.pi().bessel_j(i), 20)
    squares = hs.evaluate(besselj(2 * n + 1, 2) ** 2, range(0, 1000, 3), dps=20)
    assert_digits(squares[-1], lambda: arb(2).bessel_j(1999) ** 2, 20)


@pytest.mark.parametrize("dps", [30, 300])
@pytest.mark.parametrize(
    ("total", "expected"),
    [
        (Sum(besseli(k, 1), (k, 0, oo)), lambda: (arb(1).exp() + arb(1).bessel_i(0)) / 2),
        (Sum(besselj(k, pi) ** 2, (k, -oo, oo)), 1),
        (Sum(besselj(k, 3) * 2**k, (k, -oo, oo)), lambda: arb(2.25).exp()),
        (Sum((2 * k + 1) * jn(k, 10) ** 2, (k, 0, oo)), 1),
        (
            Sum(besselj(2 * k, 5) * cos(2 * k), (k, 1, oo)),
            lambda: ((5 * arb(1).sin()).cos() - arb(5).bessel_j(0)) / 2,
        ),
        (Sum(besseli(k, pi), (k, 0, 10**5)), lambda: (arb.pi().exp() + arb.pi().bessel_i(0)) / 2),
    ],
    ids=str,
)
def test_sums_over_the_order(total, expected, dps):
    assert_digits(hs.evaluate(total, dps=dps), expected, dps)


def test_a_sum_of_bessel_functions_may_diverge():
    with pytest.raises(hs.DivergenceError):
        hs.evaluate(Sum(besselj(k, 3) * factorial(k), (k, 0, oo)), dps=10)
