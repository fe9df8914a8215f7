"""Terms below the given values."""

from fractions import Fraction

import pytest
from flint import arb
from sympy import (
    Eq,
    Matrix,
    Rational,
    Sum,
    besselj,
    chebyshevt,
    factorial,
    fibonacci,
    hermite,
    legendre,
    lucas,
    rf,
)

import holosym as hs
from tests.oracles import FIBONACCI, LEGENDRE, RISING, a, assert_digits, b, k, n, x


def test_bessel_functions_from_high_orders_down():
    equation = Eq(a(n - 1), 2 * n * a(n) - a(n + 1))
    rec = hs.Recurrence(equation, a(n), {10: besselj(10, 1), 11: besselj(11, 1)})
    for order in (0, 9, -3):
        assert_digits(hs.evaluate(rec, order, dps=30), lambda o=order: arb(1).bessel_j(o), 30)


def test_exact_terms_residues_and_symbols():
    assert [hs.evaluate(FIBONACCI, -i) for i in range(7)] == [0, 1, -1, 2, -3, 5, -8]
    assert hs.evaluate(FIBONACCI, -(10**5), modulus=1009) == -fibonacci(10**5) % 1009
    assert hs.evaluate(RISING, -2) == 1 / (x**2 - 3 * x + 2)
    assert FIBONACCI(-5).doit() == 5 and hs.evaluate(Sum(FIBONACCI(k), (k, -4, 1))) == 0
    assert hs.explain(FIBONACCI, -(10**6)).steps == 10**6


def test_a_forcing_term_a_system_and_a_formula():
    assert hs.evaluate("a(n) = 2*a(n-1) + n*3^n, a(3) = 1", 1) == Fraction(-29)
    pell = [Eq(a(n + 1), a(n) + 2 * b(n)), Eq(b(n + 1), a(n) + b(n)), Eq(a(0), 1), Eq(b(0), 0)]
    assert hs.evaluate(pell, -3) == Matrix([[1, 2], [1, 1]]) ** -3 * Matrix([1, 0])
    assert hs.evaluate(hs.Recurrence(pell, b(n)), -3) == 5
    assert hs.evaluate(hs.Recurrence.from_matrix([[2]], k, [1]), -2) == Matrix([Rational(1, 4)])
    assert hs.evaluate(hs.Recurrence(Eq(a(n), 2**n + n), a(n)), -2) == Rational(-7, 4)


@pytest.mark.parametrize(
    "expr", [fibonacci(n), lucas(n), legendre(n, x), chebyshevt(n, x), rf(x, n), n * 2**n], ids=str
)
@pytest.mark.parametrize("index", [-5, -40])
def test_families_that_extend_to_negative_orders(expr, index):
    assert hs.evaluate(expr * x, index, x=47) == (expr * x).subs(n, index).subs(x, 47)


@pytest.mark.parametrize(
    "source",
    [
        LEGENDRE,
        factorial(n),
        hermite(n, x),
        hs.Recurrence(FIBONACCI.equation, a(n), [0, 1], start=0),
        hs.Recurrence.from_matrix([[1, 1], [1, 1]], k, [1, 0]),
        "a(n) = 2*a(n-1) for n > 0, a(0) = 1",
        "a(n) = n*a(n-1), a(0) = 1",
        "a(n) = (n + 1)*a(n-1)/(n + 1), a(0) = 1",
        hs.guess([1, 2, 4, 8, 16, 32, 64, 128]),
    ],
    ids=range(9),
)
def test_what_forbids_it(source):
    with pytest.raises(hs.InitialValueError, match="starts at") as caught:
        hs.evaluate(source, -2)
    assert caught.value.index == -2


def test_a_stated_range_may_reach_below_the_given_values():
    text = "a(n) = 2*a(n-1) for n >= 1, a(3) = 8"
    assert hs.evaluate(text, 0) == 1
    with pytest.raises(hs.InitialValueError, match="starts at n = 0"):
        hs.evaluate(text, -1)
