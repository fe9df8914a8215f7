import pickle

import pytest
from flint import arb
from sympy import (
    Float,
    I,
    Rational,
    Sum,
    catalan,
    exp,
    factorial,
    fibonacci,
    harmonic,
    laguerre,
    latex,
    legendre,
    log,
    pi,
    sqrt,
)

import holosym as hs
from tests.oracles import APERY, LEGENDRE, assert_digits, k, n, x

MOTZKIN = "(n+2)*a(n) = (2*n+1)*a(n-1) + 3*(n-1)*a(n-2), a(0) = a(1) = 1"
INVOLUTIONS = "a(n) = a(n-1) + (n-1)*a(n-2), a(0) = a(1) = 1"


def test_motzkin_numbers():
    result = hs.asymptotics(MOTZKIN, dps=50)
    (constant,) = result.expr.atoms(Float)
    assert_digits(constant, lambda: (27 / arb.pi()).sqrt() / 2, 50)
    series = 1 - Rational(39, 16) / n + Rational(2665, 512) / n**2
    assert result.expr.xreplace({constant: 1}) == 3**n * series / n ** Rational(3, 2)
    assert result.remainder == 3**n / n ** Rational(9, 2)
    assert r"O\left(" in latex(result) and result._repr_latex_()
    assert pickle.loads(pickle.dumps(result)) == result


@pytest.mark.parametrize(
    ("expr", "expected", "remainder"),
    [
        (
            factorial(n),
            sqrt(2 * pi) * sqrt(n) * n**n * exp(-n) * (1 + 1 / (12 * n)),
            n**n * exp(-n) / n ** Rational(3, 2),
        ),
        (
            catalan(n),
            4**n * (1 - 9 / (8 * n)) / sqrt(pi) / n ** Rational(3, 2),
            4**n / n ** Rational(7, 2),
        ),
        (fibonacci(n), ((1 + sqrt(5)) / 2) ** n / sqrt(5), ((sqrt(5) - 1) / 2) ** n),
        (Sum(k, (k, 1, n)), n**2 / 2 + n / 2, None),
    ],
    ids=str,
)
def test_what_is_known_exactly_stays_exact(expr, expected, remainder):
    result = hs.asymptotics(expr, terms=2)
    assert not result.expr.has(Float) and (result.expr / expected).simplify() == 1
    assert remainder is None or (result.remainder / remainder).simplify() == 1


def test_logarithms():
    result = hs.asymptotics(harmonic(n), terms=4, dps=30)
    constant = result.expr - log(n) - 1 / (2 * n) + 1 / (12 * n**2)
    assert_digits(constant, arb.const_euler, 30)
    assert result.remainder == n**-4


@pytest.mark.parametrize(
    ("expr", "values"),
    [
        (APERY, {}),
        (INVOLUTIONS, {}),
        (LEGENDRE, {"x": Rational(2, 3)}),
        (LEGENDRE, {"x": 0.3}),
        (LEGENDRE, {"x": 1 + I}),
        (laguerre(n, x), {"x": 2}),
        (harmonic(n) ** 2 * legendre(n, x), {"x": 2}),
        (Sum((-1) ** k * harmonic(k) / k, (k, 1, n)), {}),
        ("a(n) = a(n-1) + a(n-2) + a(n-3)*n/(n+1), a(0) = a(1) = a(2) = 1", {}),
    ],
    ids=str,
)
def test_the_error_has_the_size_of_the_remainder(expr, values):
    result = hs.asymptotics(expr, terms=4, dps=60, **values)
    ratios = []
    for index in (10**6, 10**8):
        term = hs.evaluate(expr, index, dps=60, **values)
        at = {n: Float(index, 80)}
        ratios.append(
            abs((term - result.expr.xreplace(at)).n(60)) / result.remainder.xreplace(at).n(20)
        )
    assert 1e-5 < max(ratios) < 100


def test_a_real_wave_is_written_without_i():
    assert not hs.asymptotics(LEGENDRE, x=Rational(1, 3)).expr.has(I)


def test_bad_input():
    with pytest.raises(hs.ArgumentError, match="x="):
        hs.asymptotics(LEGENDRE)
    with pytest.raises(hs.ArgumentError, match="terms"):
        hs.asymptotics(APERY, terms=0)
    with pytest.raises(hs.PrecisionError, match="cannot be decided"):
        hs.asymptotics("a(n) = (n+2)*a(n-1) - n*a(n-2) - 1, a(0) = a(1) = 1")
