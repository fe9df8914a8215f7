"""Generating functions against closed forms, SymPy's series, and power-series arithmetic."""

import pickle
import random
from math import comb

import pytest
import sympy
from sympy import (
    Derivative,
    Eq,
    Function,
    I,
    Integral,
    Rational,
    S,
    Sum,
    Symbol,
    asin,
    besseli,
    besselj,
    binomial,
    cos,
    cosh,
    elliptic_e,
    elliptic_k,
    exp,
    factorial,
    hyper,
    log,
    oo,
    pi,
    sin,
    sqrt,
    symbols,
    tan,
)

import holosym as hs
from holosym.deriving.generating import differential_equation
from holosym.symbolic.notation import Coefficient, Reversion
from tests.soak.generators import generating

n, k, x, y = symbols("n k x y")
A = Function("A")(x)
of = hs.Recurrence.from_generating_function
STOP = 30


def catalan(i):
    return comb(2 * i, i) // (i + 1)


@pytest.mark.parametrize(
    "source, term",
    [
        (1 / (1 - x - x**2), lambda i: sympy.fibonacci(i + 1)),
        ((1 + x) ** 5, lambda i: comb(5, i)),
        (S(7), lambda i: 7 * (i == 0)),
        (S(0), lambda i: 0),
        (x**20 / (1 - x), lambda i: int(i >= 20)),
        ((1 - sqrt(1 - 4 * x)) / (2 * x), catalan),
        (2 / (1 + sqrt(1 - 4 * x)), catalan),
        (Reversion(x - x**2, x) / x, catalan),
        (Reversion(y - y**2, y, x**2) / x**2, lambda i: catalan(i // 2) * (1 - i % 2)),
        (Eq(A, 1 + x * A**2), catalan),
        (Eq(x * A**2 - A + 1, 0), catalan),
        (Eq(A, 1 + x * A**3), lambda i: comb(3 * i, i) // (2 * i + 1)),
        (Eq(A, 1 + x * A ** Rational(3, 2)), lambda i: binomial(S(3) * i / 2, i) / (S(i) / 2 + 1)),
        (Eq(A, exp(x) + x * A), lambda i: sum(1 / factorial(j) for j in range(i + 1))),
        (Eq(A, 1 + (x - x**2) * (A**2 - 1)), lambda i: int(i == 0)),
        (sqrt(2 / (1 + sqrt(1 - 4 * x))), lambda i: binomial(2 * i + S.Half, i) / (4 * i + 1)),
        (2 / pi * elliptic_k(16 * x), lambda i: comb(2 * i, i) ** 2),
        (2 / pi * elliptic_e(16 * x), lambda i: comb(2 * i, i) ** 2 // (1 - 2 * i)),
        (hyper([S(1) / 3, S(2) / 3], [1], 27 * x), lambda i: comb(3 * i, i) * comb(2 * i, i)),
        (besseli(1, 2 * sqrt(x)) / sqrt(x), lambda i: 1 / (factorial(i) * factorial(i + 1))),
        (besselj(0, 2 * sqrt(x)) ** 2, lambda i: (-1) ** i * comb(2 * i, i) / factorial(i) ** 2),
        (
            sqrt(1 - x**2) / (sqrt(1 - x**2) + sqrt(1 - x) * sqrt(1 + x)),
            lambda i: S.Half * int(i == 0),
        ),
        (sympy.Si(x) / x, lambda i: sympy.re(I**i) / ((i + 1) * factorial(i + 1))),
        (hyper([-2, 1], [1], 1 - 3 * x), lambda i: 9 * (i == 2)),
        (1 / (1 - x) ** 300, lambda i: comb(i + 299, i)),
        ((1 + x) ** 10**9, lambda i: comb(10**9, i)),
        (cosh(sqrt(x)), lambda i: 1 / factorial(2 * i)),
        (-log(1 - x) / (1 - x), sympy.harmonic),
        (sympy.polylog(2, x) / (1 - x), lambda i: sympy.harmonic(i, 2)),
        (Integral(1 / sqrt(1 - 4 * y), (y, 0, x)) / x, catalan),
        (Derivative(1 / (1 - x), x, 2), lambda i: (i + 1) * (i + 2)),
        (Sum(factorial(k) * x**k, (k, 0, oo)), factorial),
        (Sum(binomial(2 * k - 1, k) * x**k, (k, 0, oo)), lambda i: comb(2 * i - 1, i) if i else 1),
        (Sum(x**k / (1 - x) ** (k + 1), (k, 1, oo)), lambda i: 2**i - 1),
        (1 / (1 - (1 + sqrt(2)) * x), lambda i: sympy.expand((1 + sqrt(2)) ** i)),
        (1 / (1 + I - x), lambda i: sympy.expand(((1 - I) / 2) ** (i + 1))),
    ],
    ids=str,
)
def test_ordinary(source, term):
    assert hs.terms(of(source, x), STOP) == [term(i) for i in range(STOP)]


@pytest.mark.parametrize(
    "source",
    [
        exp(1 + x) / (2 - x),
        sqrt(2 + x) * log(3 - x),
        sin(1 + x) * exp(x),
        x * cos(log(1 + x)),
        exp(asin(x)),
        besselj(1, 2 + x),
        2**x + sympy.erf(x),
        sympy.sinh(sqrt(2) * x) / (sqrt(2) * (1 - x)),
        sympy.acos(x) + sympy.asinh(x),
        exp(x) ** S.Half * sqrt(1 + x),
    ],
    ids=str,
)
def test_exponential_against_derivatives(source):
    found, derivative = hs.terms(of(source, x, exponential=True), 7), source
    for value in found:
        assert abs((value - derivative.subs(x, 0)).evalf(30, chop=True)) < 1e-20
        derivative = derivative.diff(x)


def test_parameters():
    legendre = of(1 / sqrt(1 - 2 * y * x + x**2), x)
    assert (legendre.order, legendre.parameters) == (2, (y,))
    assert hs.evaluate(legendre, 9) == sympy.legendre(9, y)
    assert hs.evaluate(of(exp(2 * x * y - x**2), x, exponential=True), 8) == sympy.hermite(8, y)
    assert hs.evaluate(of((1 + x) ** y, x), 5, y=Rational(1, 3)) == binomial(Rational(1, 3), 5)
    assert hs.evaluate(of(Eq(A, 1 + y * x * A**2), x), 6) == 132 * y**6
    assert hs.evaluate(of((1 + x) ** n, x), 2, subs={n: 10}) == 45
    assert float(hs.evaluate(of(1 / (1 - 0.3 * x), x), 3)) == pytest.approx(0.027)
    assert pickle.loads(pickle.dumps(legendre)) == legendre


def test_a_rational_function_has_constant_coefficients():
    a = Function("a")
    assert of((2 - x) / (1 - x - x**2), x).equation == Eq(a(n), a(n - 1) + a(n - 2))


def test_several_branches_are_listed_and_initial_picks_one():
    equation = Eq(A - A**2, x)
    with pytest.raises(hs.InitialValueError) as caught:
        of(equation, x)
    assert "0, 1, 1, 2, 5" in str(caught.value) and "1, -1, -1, -2, -5" in str(caught.value)
    assert hs.terms(of(equation, x, initial=[1]), 5) == [1, -1, -1, -2, -5]
    assert hs.terms(of(equation, x, initial={1: 1}), 5) == [0, 1, 1, 2, 5]
    with pytest.raises(hs.InitialValueError, match="no power series"):
        of(equation, x, initial=[0, 2])


def test_branches_that_share_first_terms():
    equation = Eq((A - 1 - x) ** 2, x**4 * (1 + 4 * x))
    assert hs.terms(of(equation, x, initial=[1, 1, -1]), 6) == [1, 1, -1, -2, 2, -4]
    with pytest.raises(hs.InitialValueError, match="several"):
        of(equation, x, initial=[1, 1])


def test_an_irrational_branch_has_to_be_named():
    with pytest.raises(hs.InitialValueError, match=r"sqrt\(2\)"):
        of(Eq(A**2, 2 + x), x)
    assert hs.terms(of(Eq(A**2, 2 + x), x, initial=[-sqrt(2)]), 2) == [-sqrt(2), -sqrt(2) / 4]


def test_a_root_in_an_equation_has_its_principal_value():
    assert hs.terms(of(Eq(A, 1 + x * sqrt(A)), x), 3) == [1, 1, S.Half]
    assert hs.terms(of(Eq(A, 1 - x * sqrt(A)), x), 3) == [1, -1, S.Half]


@pytest.mark.parametrize(
    "source, part",
    [
        (tan(x) + x, "tan(x)"),
        (exp(exp(x) - 1), "exp(exp(x)"),
        (x / (exp(x) - 1), "1/(exp(x) - 1)"),
        (1 / cos(x), "1/cos(x)"),
        (log(cos(x)), "log(cos(x))"),
        (sqrt(1 + sin(x)), "sqrt(sin(x) + 1)"),
        ((1 + x) ** x, "(x + 1)**x"),
        (sympy.LambertW(x), "LambertW(x)"),
        (Eq(A, x * exp(A)), "exp(A(x))"),
        (Eq(A, 1 + x * A.subs(x, x**2)), "A(x**2)"),
        (sympy.Product(1 / (1 - x**k), (k, 1, oo)), "Product"),
        (Eq(A, 1 + x + x * A.diff(x)), "Derivative(A(x), x)"),
        (Eq(A, 1 + Integral(A, x)), "Integral(A(x), x)"),
        (hyper([1, 1], [2], 1 - x), "hyper"),
        (1 / x + exp(x), "x^(-1)"),
        (1 / (1 - x) + x ** Rational(101, 2), "x^(101/2)"),
        (log(x), "log(x)"),
        (exp(1 / x), "exp(1/x)"),
    ],
    ids=str,
)
def test_a_refusal_names_the_part(source, part):
    with pytest.raises(hs.NotHolonomicError) as caught:
        of(source, x)
    assert part in str(caught.value)


def test_bad_input():
    for arguments in ((1 / (1 - x), "x"), ([1], x), (Eq(x, 1), x), (Symbol("x", real=True), x)):
        with pytest.raises(hs.ArgumentError):
            of(*arguments)
    with pytest.raises(hs.InitialValueError, match=r"a\(1\) = 1"):
        of(1 / (1 - x), x, initial=[1, 2])
    with pytest.raises(hs.HolosymError, match="zero"):
        of(1 / (sin(1) ** 2 + cos(1) ** 2 - 1 + x), x)
    with pytest.raises(hs.SingularityError):
        of(1 / (sqrt(1 - x) * sqrt(1 + x) - sqrt(1 - x**2)), x)


@pytest.mark.parametrize(
    "source",
    [1 / (1 - x - x**500), exp(x**10**9), besselj(10**7, x), Derivative(exp(x), (x, 10**5))],
)
def test_a_derivation_is_bounded(source):
    with pytest.raises(hs.LimitError):
        of(source, x)


def test_the_limit_on_seconds_holds_for_a_derivation():
    with hs.set_limits(seconds=0.01), pytest.raises(hs.LimitError, match="derivation"):
        of(Eq(A, 1 / (1 - x / (1 - x * A**3) ** 4)), x)


def test_a_coefficient():
    assert hs.evaluate(Coefficient((1 + x + x**2) ** n, x, n), 10) == 8953
    assert hs.evaluate(factorial(n) * Coefficient(tan(x), x, n), 9) == 7936
    assert hs.evaluate(Coefficient((x + 1 / x) ** (2 * n), x, 0), 6) == comb(12, 6)
    assert hs.evaluate(Coefficient(1 / (1 - y * x), x, n), 3, y=pi, dps=10) == (pi**3).evalf(10)
    assert hs.terms(Coefficient(1 / (1 - x) ** n, x, n - 1), 5) == [0, 1, 2, 6, 20]
    assert hs.compile(Coefficient(1 / sqrt(1 - 4 * x), x, 2 * n)).order == 1


def test_the_differential_equation():
    f = exp(x) * asin(x)
    residual = sum(p * f.diff(x, j) for j, p in enumerate(differential_equation(f, x)))
    assert sympy.simplify(residual) == 0


@pytest.mark.parametrize("seed", range(113, 133))
def test_random_functions_against_series_arithmetic(seed):
    source, expected = generating.random_function(random.Random(seed))
    assert hs.terms(of(source, x), len(expected)) == list(map(Rational, expected))


@pytest.mark.parametrize("function", [sympy.sqrt, sympy.log])
def test_a_series_that_leaves_a_branch_cut(function):
    """For x > 0 the principal value of sqrt(-1 - ix) is near -i, and at x = 0 it is i."""
    t = sympy.Symbol("t")
    for rest in (sympy.I * t, sympy.I * t**9, t * sympy.sqrt(t**2 - 1)):
        with pytest.raises(hs.NotHolonomicError, match="branch cut"):
            hs.Recurrence.from_generating_function(function(-1 - rest), t)
    along = function(-1 - t)
    expected = [along.diff(t, i).subs(t, 0) / sympy.factorial(i) for i in range(4)]
    assert hs.terms(hs.Recurrence.from_generating_function(along, t), 4) == expected
