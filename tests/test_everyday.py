"""Formulas that people brought to other projects. Each value is confirmed by mpmath or a loop."""

import mpmath
import pytest
import sympy
from sympy import (
    Eq,
    Product,
    Rational,
    S,
    Sum,
    Ynm,
    acos,
    binomial,
    exp,
    expint,
    factorial,
    floor,
    harmonic,
    hermite,
    hyper,
    jn,
    oo,
    pi,
    sqrt,
)

import holosym as hs
from tests.oracles import a, k, n, x

ERLANG = "0.0787408829695702548896707902238"
EPSILON = Rational(1, 10**10)


def erlang():
    terms = [mpmath.mpf(7) ** i / mpmath.factorial(i) for i in range(11)]
    return terms[-1] / sum(terms)


@pytest.mark.parametrize(
    ("expr", "index", "values", "digits", "reference"),
    [
        (x**n / factorial(n) / Sum(x**k / factorial(k), (k, 0, n)), 10, {"x": 7}, ERLANG, erlang),
        ("B(n) = x*B(n-1)/(n + x*B(n-1)), B(0) = 1", 10, {"x": 7}, ERLANG, erlang),
        (
            hs.Recurrence(Eq(a(n), x * a(n - 1) / (n + x * a(n - 1))), a(n), [1]),
            10,
            {"x": 7},
            ERLANG,
            erlang,
        ),
        (
            jn(n - 1, x) / jn(n, x) - n / x,
            5,
            {"x": 2},
            "2.84287882393665736247117752749",
            lambda: mpmath.besselj(4.5, 2) / mpmath.besselj(5.5, 2) - 2.5,
        ),
        (
            hermite(n, x) * exp(-(x**2) / 2) / sqrt(2**n * factorial(n) * sqrt(pi)),
            10,
            {"x": 1},
            "0.0614634448788304094005015641173",
            lambda: mpmath.pcfd(10, mpmath.sqrt(2)) / mpmath.sqrt(3628800 * mpmath.sqrt(mpmath.pi)),
        ),
        (
            Ynm(n, 2, acos(Rational(3, 5)), 0),
            10,
            {},
            "0.340150202851565753984672075973",
            lambda: mpmath.spherharm(10, 2, mpmath.acos(mpmath.mpf(3) / 5), 0),
        ),
        (
            expint(n, S.Half),
            5,
            {},
            "0.130977311695864847779318640127",
            lambda: mpmath.expint(5, 0.5),
        ),
    ],
    ids=["Erlang", "Erlang as text", "Erlang as a recurrence", "Mie", "Hermite", "Ynm", "expint"],
)
def test_digits(expr, index, values, digits, reference):
    assert str(hs.evaluate(expr, index, dps=30, **values)) == digits
    assert str(sympy.N(hs.evaluate(expr, index, **values), 30)) == digits
    with mpmath.workdps(50):
        assert abs(reference() / mpmath.mpf(digits) - 1) < 1e-29


@pytest.mark.parametrize(
    ("expr", "index", "values", "expected"),
    [
        (binomial(n, floor(n / 2)), 20, {}, 184756),
        ((-1) ** (n * (n - 1) / 2), 7, {}, -1),
        (Product(factorial(k), (k, 1, 7)), None, {}, 125411328000),
        (Sum(S.Half ** floor(k / 2), (k, 1, oo)), None, {}, 3),
        (Sum(2 * k, (k, 0, 10**10)), None, {}, 100000000010000000000),
        (hyper([-n, -n, n + 1, n + 1], [1, 1, 1], 1), 5, {}, 819005),
        (harmonic(n, x), 5, {"x": 2}, Rational(5269, 3600)),
    ],
    ids=str,
)
def test_exact_values(expr, index, values, expected):
    assert hs.evaluate(expr, index, **values) == expected
    assert abs(hs.evaluate(expr, index, dps=30, **values) / expected - 1) < 1e-29


def test_a_series_with_parameters_next_to_negative_integers():
    upper, lower = ([EPSILON - i for i in row] for row in (range(2, 6), range(6, 13)))
    assert str(hs.hyper(upper, lower, 10, dps=30)) == "-381757150618.821779124104194555"
    term = total = S.One
    for i in range(60):
        term *= sympy.prod(c + i for c in upper) / sympy.prod(c + i for c in lower) * 10 / (i + 1)
        total += term
    assert str(total.evalf(30)) == "-381757150618.821779124104194555"
