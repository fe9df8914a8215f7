"""Limits of sequences, quotients and products."""

import math

import pytest
from flint import acb, arb
from sympy import (
    Abs,
    E,
    I,
    Product,
    Rational,
    Sum,
    binomial,
    catalan,
    cos,
    exp,
    factorial,
    fibonacci,
    harmonic,
    legendre,
    log,
    oo,
    pi,
    sin,
    sqrt,
    subfactorial,
)

import holosym as hs
from tests.oracles import APERY, LEGENDRE, assert_digits, k, n, x

CONVERGENTS = "u(n) = (34n^3 + 51n^2 + 27n + 5) u(n-1) - n^6 u(n-2)"
p, q = (hs.parse(CONVERGENTS, {-1: a, 0: b}) for a, b in ((1, 5), (0, 1)))
MOTZKIN = hs.parse("(n+2)*a(n) = (2*n+1)*a(n-1) + 3*(n-1)*a(n-2), a(0) = a(1) = 1")
INVOLUTIONS = hs.parse("a(n) = a(n-1) + (n-1)*a(n-2), a(0) = a(1) = 1")
HARMONIC = hs.parse("n*h(n) = (2*n-1)*h(n-1) - (n-1)*h(n-2), h(0) = 0, h(1) = 1")


@pytest.mark.parametrize(
    ("expr", "expected"),
    [
        (harmonic(n) - log(n), arb.const_euler),
        (p(n) / q(n), lambda: 6 / arb(3).zeta()),
    ],
    ids=str,
)
def test_a_thousand_digits(expr, expected):
    assert_digits(hs.evaluate(expr, oo, dps=1000), expected, 1000)


@pytest.mark.parametrize(
    ("expr", "expected"),
    [
        (HARMONIC(n) - log(n), arb.const_euler),
        (harmonic(2 * n) - harmonic(n), lambda: arb(2).log()),
        (Sum(1 / (k + pi), (k, 0, n)) - log(n), lambda: -arb.pi().digamma()),
        (subfactorial(n) / factorial(n), lambda: arb(-1).exp()),
        (MOTZKIN(n) * n ** Rational(3, 2) / 3**n, lambda: (27 / arb.pi()).sqrt() / 2),
        (n * (MOTZKIN(n + 1) / MOTZKIN(n) - 3), Rational(-9, 2)),
        (APERY(n) ** (1 / n), lambda: 17 + 12 * arb(2).sqrt()),
        (
            INVOLUTIONS(n) / sqrt(factorial(n)) * n ** Rational(1, 4) / exp(sqrt(n)),
            lambda: (8 * arb.pi() * arb(1).exp()) ** -0.25,
        ),
        (Abs(legendre(n + 1, I) / legendre(n, I)), lambda: 1 + arb(2).sqrt()),
        (
            Sum(binomial(2 * k, k) ** 2 / 16**k, (k, 0, n)) - log(n) / pi,
            lambda: (arb.const_euler() + arb(16).log()) / arb.pi(),
        ),
        ("a(n) = a(n-1)/2 + n/(n+1), a(0) = 7", 2),
        (Product(1 - 1 / (4 * k**2), (k, 1, n)), lambda: 2 / arb.pi()),
    ],
    ids=str,
)
def test_limits(expr, expected):
    assert_digits(hs.evaluate(expr, oo, dps=40), expected, 40)


@pytest.mark.parametrize(
    ("expr", "expected"),
    [
        (factorial(n) * E**n / n**n / sqrt(n), sqrt(2 * pi)),
        ((1 + 1 / n) ** n, E),
        (n * sin(pi / n), pi),
        (fibonacci(n + 1) / fibonacci(n), (1 + sqrt(5)) / 2),
        (harmonic(n) / log(n), 1),
        (factorial(n) * exp(-(n**2)), 0),
        (catalan(n + 1) / catalan(n), 4),
        (legendre(n, Rational(1, 3)), 0),
        ("a(n) = 2*a(n-1) - 1, a(0) = 1", 1),
    ],
    ids=str,
)
def test_exact_limits(expr, expected):
    assert hs.evaluate(expr, oo) == expected


def test_parameters_and_spellings():
    value = hs.evaluate(LEGENDRE(n + 1) / LEGENDRE(n), math.inf, x=1.25, dps=20)
    assert_digits(value, 2, 20)
    assert hs.evaluate(n / (n + 1), "oo") == 1
    with pytest.raises(hs.ArgumentError, match="x="):
        hs.evaluate(LEGENDRE, oo)
    with pytest.raises(hs.PrecisionError, match="dps="):
        hs.evaluate(p(n) / q(n), oo)
    assert hs.explain(p(n) / q(n), oo, dps=30).method == "asymptotic"


@pytest.mark.parametrize(
    ("factor", "first", "expected"),
    [
        (1 - 1 / (4 * k**2), 1, lambda: 2 / arb.pi()),
        (1 + 1 / k**2, 1, lambda: arb.pi().sinh() / arb.pi()),
        ((k**3 - 1) / (k**3 + 1), 2, Rational(2, 3)),
        (1 - x**2 / k**2, 1, lambda: arb(3).sqrt().sinc_pi()),
        (1 - x**2 / k**2 + x**5 / k**5 - x**7 / k**7, 1, lambda: quintic()),
        (1 - 1 / k, 2, 0),
        (1 - 9 / k**2, 1, 0),
        ((k - 3) * k, 1, 0),
    ],
    ids=str,
)
def test_infinite_products(factor, first, expected):
    values = {"x": sqrt(3)} if factor.has(x) else {}
    assert_digits(hs.evaluate(Product(factor, (k, first, oo)), dps=50, **values), expected, 50)


def quintic():
    """The product of (1 - 3/k²)(1 + √3^5/k^5)."""
    z = arb(3).sqrt()
    roots = (z * (acb(2 * i + 1) / 5).exp_pi_i() for i in range(5))
    return z.sinc_pi() * math.prod((1 - root).rgamma() for root in roots)


def test_wallis_is_exact():
    assert hs.evaluate(Product(1 - 1 / (4 * k**2), (k, 1, oo))) == 2 / pi


@pytest.mark.parametrize(
    "expr",
    [
        harmonic(n),
        (-1) ** n,
        cos(n) + 1 / n,
        APERY,
        n**I,
        harmonic(n) - log(n) * (1 + Rational(1, 10**80)),
        legendre(n + 1, pi / 4) / legendre(n, pi / 4),
        Product(1 + 1 / k, (k, 1, n)),
    ],
    ids=str,
)
def test_there_is_no_limit(expr):
    with pytest.raises(hs.DivergenceError, match="no limit"):
        hs.evaluate(expr, oo, dps=10)


@pytest.mark.parametrize(
    "expr",
    [
        harmonic(n) - log(n) * (log(6) - log(2)) / log(3),
        ((log(6) - log(2)) / log(3)) ** n,
        "a(n) = (n+2)*a(n-1) - n*a(n-2) - 1, a(0) = a(1) = 1",
    ],
    ids=str,
)
def test_a_limit_that_exists_is_never_denied(expr):
    with pytest.raises(hs.PrecisionError, match="cannot be proved: it cannot be decided"):
        hs.evaluate(expr, oo, dps=10)
