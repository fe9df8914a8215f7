"""`Compiled.recurrence`: one scalar recurrence for whatever compiles."""

import pytest
import sympy
from sympy import Eq, Function, Rational, Sum, factorial, fibonacci, harmonic, legendre, symbols

import holosym as hs

n, k, x = symbols("n k x")
a, b = symbols("a b", cls=Function)


@pytest.mark.parametrize(
    "source, order",
    [
        (factorial(n), 1),
        (sympy.S(0) * n + 5, 1),
        ((n - 7) * 2**n, 1),
        (sympy.binomial(6, n), 1),
        (fibonacci(n) ** 2, 3),
        (harmonic(n), 2),
        (legendre(n, x) ** 2, 3),
        (factorial(n) * Sum((-1) ** k / factorial(k), (k, 0, n)), 2),
        (n * Sum(sympy.binomial(n, k) ** 3, (k, 0, n)) + 1, 3),
        ("a(n) = n*a(n-1) + (-1)^n, a(0) = 1", 1),
        ("(n-3)*a(n) = a(n-1), a(0) = 1, a(3) = 10", 1),
    ],
    ids=str,
)
def test_it_gives_the_same_terms(source, order):
    recurrence, expected = hs.compile(source).recurrence, hs.terms(source, 16)
    assert isinstance(recurrence, hs.Recurrence) and recurrence.order == order
    assert hs.terms(recurrence, 16) == expected
    retyped = hs.Recurrence(recurrence.equation, initial=recurrence.initial)
    assert hs.terms(retyped, 16) == expected


def test_a_coupled_system_gives_its_first_sequence():
    pell = [Eq(a(n + 1), a(n) + 2 * b(n)), Eq(b(n + 1), a(n) + b(n)), Eq(a(0), 1), Eq(b(0), 0)]
    recurrence = hs.compile(pell).recurrence
    assert recurrence.equation == Eq(a(n), 2 * a(n - 1) + a(n - 2))
    assert recurrence.initial == {a(0): 1, a(1): 1}
    assert hs.evaluate(hs.compile(hs.Recurrence(pell, b(n))).recurrence, 5) == 29


def test_a_pole_stays_a_pole():
    recurrence = hs.compile(1 / (n - 5)).recurrence
    assert hs.evaluate(recurrence, 9) == Rational(1, 4)
    with pytest.raises(hs.SingularityError):
        hs.evaluate(recurrence, 5)


@pytest.mark.parametrize("source", [sympy.besselj(n, x), sympy.sin(n * x), 0.3**n + x * n], ids=str)
def test_values_that_are_not_rational(source):
    found = hs.evaluate(hs.compile(source).recurrence, 12, x=2, dps=12)
    assert float(found) == pytest.approx(float(source.subs({n: 12, x: 2})), rel=1e-10)


def test_a_series_among_the_initial_values():
    recurrence = hs.compile(2**n * Sum(1 / factorial(k), (k, 0, sympy.oo)) + 1).recurrence
    assert float(hs.evaluate(recurrence, 10, dps=15)) == pytest.approx(1024 * float(sympy.E) + 1)


def test_missing_initial_values_stay_missing():
    recurrence = hs.compile([Eq(a(n + 1), b(n)), Eq(b(n + 1), a(n) + b(n))]).recurrence
    assert recurrence.order == 2 and recurrence.initial == {}


def test_a_formula_with_given_values():
    recurrence = hs.compile("a(0) = 1, a(n) = Sum_{k=1..n} C(n,k)*C(n,k-1)*2^k/n").recurrence
    assert not recurrence.equation.has(Sum)
    assert hs.terms(recurrence, 9) == [1, 2, 6, 22, 90, 394, 1806, 8558, 41586]
