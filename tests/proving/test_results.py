"""What goes in, and what comes back."""

import warnings
from decimal import ROUND_HALF_UP, Context, Decimal
from fractions import Fraction

import flint
import gmpy2
import mpmath
import numpy as np
import pytest
import sympy
from flint import acb, arb, ctx
from sympy import CRootOf, Eq, Float, I, Integer, Rational, cos, legendre, log, pi, sin, sqrt

import holosym as hs
from holosym.proving.elementary import FUNCTIONS
from tests.oracles import LEGENDRE, RISING, a, assert_digits, n, to_ball, x

AT_THREE_EIGHTHS = legendre(12, Rational(3, 8))


@pytest.mark.parametrize(
    "value",
    [
        Fraction(3, 8),
        Decimal("0.375"),
        "0.375",
        "3/8",
        " 375e-3 ",
        Rational(3, 8),
        gmpy2.mpq(3, 8),
        flint.fmpq(3, 8),
    ],
    ids=repr,
)
def test_exact_input_gives_the_exact_value(value):
    assert hs.evaluate(LEGENDRE, 12, x=value) == AT_THREE_EIGHTHS


@pytest.mark.parametrize(
    "value", [3, np.int8(3), gmpy2.mpz(3), gmpy2.xmpz(3), flint.fmpz(3), np.array(3)], ids=repr
)
def test_integers_of_every_kind(value):
    assert hs.evaluate(RISING, value, x=value) == 60


@pytest.mark.parametrize(
    ("value", "bits"),
    [
        (0.375, 53),
        (complex(0.375), 53),
        (np.float64(0.375), 53),
        (np.float32(0.375), 24),
        (np.complex64(0.375), 24),
        (Float("0.375", 50), 169),
        (mpmath.mpf(0.375), 53),
        (mpmath.mpc(0.375), 53),
        (gmpy2.mpfr(0.375, 200), 200),
        (gmpy2.mpc(0.375), 53),
        (arb(0.375), 53),
        (acb(0.375), 53),
    ],
    ids=repr,
)
def test_floating_point_input_sets_the_precision(value, bits):
    result = hs.evaluate(LEGENDRE, 12, x=value)
    assert result == Float(AT_THREE_EIGHTHS, precision=bits)
    assert_digits(hs.evaluate(LEGENDRE, 12, x=value, dps=70), AT_THREE_EIGHTHS, 70)


def test_mpmaths_constants_are_floats_at_its_precision():
    assert hs.evaluate(RISING, 1, x=mpmath.pi) == Float(3.141592653589793)


@pytest.mark.parametrize(
    ("backend", "real", "complex_"),
    [("flint", arb, acb), ("gmpy2", gmpy2.mpfr, gmpy2.mpc), ("mpmath", mpmath.mpf, mpmath.mpc)],
)
def test_a_backend_returns_its_own_type(backend, real, complex_):
    value = hs.evaluate(LEGENDRE, 300, x="0.3", prec=500, backend=backend)
    assert type(value) is real
    assert_digits(value, lambda: (arb(3) / 10).legendre_p(300), 150)
    value = hs.evaluate(LEGENDRE, 300, x="1+2j", dps=40, backend=backend)
    assert type(value) is complex_
    assert_digits(value, lambda: acb(1, 2).legendre_p(300), 40)
    assert hs.evaluate(LEGENDRE, 301, x=0, backend=backend) == 0
    assert [float(v) for v in hs.terms(RISING, 4, x=2, backend=backend)] == [1, 2, 6, 24]


@pytest.mark.parametrize("backend", ["gmpy2", "mpmath"])
def test_estimates_are_not_fooled_by_a_term_that_both_precisions_lose(backend):
    rec = hs.Recurrence(Eq(a(n + 2), a(n + 1) - a(n) + x**2), a(n), [1, 1 + x])
    value = hs.evaluate(rec, 2, x=pi / 10**200, dps=20, backend=backend)
    assert_digits(value, lambda: arb.pi() / arb(10) ** 200, 20)


def test_a_backend_brings_its_own_precision():
    with mpmath.workdps(60):
        assert_digits(hs.evaluate(LEGENDRE, 12, x="3/8", backend="mpmath"), AT_THREE_EIGHTHS, 60)


def test_a_small_part_of_a_complex_result_shows_no_unproved_digit():
    value = hs.evaluate(RISING, 50, x=pi + I * pi / 10**25, dps=30)
    part = value.coeff(I)
    with ctx.workprec(500):
        truth = acb(arb.pi(), arb.pi() / arb(10) ** 25).rising(50).imag
        assert abs(to_ball(part) / truth - 1) < arb(2) ** (2 - part._prec)


@pytest.mark.parametrize("backend", [None, "flint", "mpmath"])
@pytest.mark.parametrize(
    ("expr", "index", "point"),
    [
        (LEGENDRE, 2, 1 / sqrt(3)),
        (LEGENDRE, 3, sqrt(15) / 5),
        (LEGENDRE, 4, sqrt(Rational(3, 7) - 2 * sqrt(Rational(6, 5)) / 7)),
        (LEGENDRE, 5, CRootOf(63 * x**4 - 70 * x**2 + 15, 3)),
        (sympy.chebyshevt(n, x), 1002, sqrt(2) / 2),
        (sympy.chebyshevt(n, x), 7, cos(pi / 14)),
        (sympy.fibonacci(n + 1, x), 2000, I),
        ("a(n) = a(n-1) - x, a(0) = 1000x", 1000, pi),
        ("a(n) = a(n-1) - x/3, a(0) = 100x", 300, 0.1),
    ],
)
def test_a_true_zero_is_zero(expr, index, point, backend):
    value = hs.evaluate(expr, index, x=point, dps=30, backend=backend)
    assert value == 0 and (backend or value is Integer(0))


def test_a_value_very_close_to_zero_is_not_zero():
    value = hs.evaluate(LEGENDRE, 2, x=1 / sqrt(3) + Rational(1, 10**5000), dps=20)
    assert_digits(value, lambda: arb(3).sqrt() / arb(10) ** 5000, 20)


def test_a_zero_that_cannot_be_proved_is_an_error_with_the_enclosure():
    with pytest.raises(hs.PrecisionError, match="cap") as caught:
        hs.evaluate(RISING, 3, x=sin(1) ** 2 + cos(1) ** 2 - 2, dps=20)
    assert caught.value.enclosure.contains(0) and caught.value.enclosure.rad() < arb(10) ** -1000


@pytest.mark.parametrize("options", [{}, {"dps": 20}])
def test_a_pole_hidden_by_an_identity_gives_no_number(options):
    with pytest.raises(hs.PrecisionError, match="pole"):
        hs.evaluate("a(n) = a(n-1)/(x + n - 2), a(0) = 1", 4, x=log(6) - log(2) - log(3), **options)


def test_a_ball_limits_the_accuracy():
    ball = arb(0.625, 1e-40)
    assert_digits(
        hs.evaluate(LEGENDRE, 500, x=ball, dps=25), lambda: arb(0.625).legendre_p(500), 25
    )
    with pytest.raises(hs.PrecisionError, match="too wide") as caught:
        hs.evaluate(LEGENDRE, 500, x=ball, dps=50)
    with ctx.workprec(400):
        assert all(
            caught.value.enclosure.contains((arb(0.625) + d).legendre_p(500))
            for d in (-1e-40, 1e-40)
        )
    with pytest.raises(hs.PrecisionError, match="too wide"):
        hs.evaluate(LEGENDRE, 500, x=ball, dps=50, backend="mpmath")
    best = hs.evaluate(LEGENDRE, 500, x=ball)
    assert 80 < best._prec < 133
    assert_digits(best, lambda: (arb(0.625) + 1e-40).legendre_p(500), int(best._prec * 0.3) - 1)


def test_two_equal_balls_are_not_one_number():
    with pytest.raises(hs.PrecisionError):
        hs.evaluate("a(n) = a(n-1), a(0) = x - y", 3, x=arb(1, 1e-10), y=arb(1, 1e-10), dps=5)
    with pytest.raises(hs.PrecisionError):
        hs.gamma(arb(-2, 1e-10), dps=5)


def test_a_decisive_float_warns_at_any_precision_and_place():
    text = "a(n) = x*a(n-1) - a(n-2), a(0) = 1, a(1) = 1/3"
    for options in ({}, {"dps": 3000}, {"backend": "mpmath"}):
        with pytest.warns(hs.RoundingWarning):
            hs.evaluate(text, 60, x=10 / 3, **options)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert_digits(hs.evaluate(LEGENDRE, 10**5, x=0.3), lambda: arb(0.3).legendre_p(10**5), 15)


ARGUMENTS = [Rational(1, 3), Rational(-7, 3), Rational(7, 3), 7 * I / 3, -7 * I / 3, I / 3 - 2]


@pytest.mark.parametrize("function", FUNCTIONS, ids=lambda f: f.__name__)
def test_each_function_follows_sympy_on_and_off_its_cuts(function):
    for z in ARGUMENTS:
        if function in (sympy.atan2, sympy.Max, sympy.Min) and not z.is_real:
            continue
        is_unary = 1 in (function.nargs or {1}) and function not in (sympy.Max, sympy.Min)
        args = (z,) if is_unary else (Integer(2), z)
        expected = function(*args).expand(func=function in (sympy.jn, sympy.yn)).evalf(30)
        value = hs.evaluate(function(*args, evaluate=False), dps=20)
        assert abs((value - expected).evalf()) <= 1e-19 * abs(expected)


def test_a_function_without_a_proved_evaluation_is_refused():
    with pytest.raises(hs.PrecisionError, match="no proved evaluation of mathieuc"):
        hs.evaluate(RISING, 3, x=sympy.mathieuc(1, 2, 3), dps=10)


def test_terms_in_every_mode():
    exact = [legendre(i, Rational(1, 3)) for i in range(40)]
    assert hs.terms(LEGENDRE, 40, x="1/3") == exact
    assert hs.terms(LEGENDRE, 6) == [legendre(i, x) for i in range(6)]
    assert hs.terms(LEGENDRE, 40, x="1/3", modulus=35) == [
        v.p * pow(v.q, -1, 35) % 35 for v in exact
    ]
    for value, expected in zip(hs.terms(LEGENDRE, 40, x="1/3", dps=30), exact, strict=True):
        assert_digits(value, expected, 30)
    assert hs.terms(sympy.chebyshevt(n, x), 8, x=sqrt(2) / 2, dps=9)[2::4] == [0, 0]
    assert hs.terms(LEGENDRE, 0) == hs.terms(LEGENDRE, -5) == [] and hs.terms(LEGENDRE, 1) == [1]


def test_subs_serves_names_that_clash_with_options():
    step = sympy.Symbol("step")
    assert hs.evaluate(sympy.rf(step, n), 3, subs={step: 2}, step=2) == 24
    assert hs.evaluate(RISING, 2, x=step + 1) == step**2 + 3 * step + 2


def test_the_printed_digits_are_those_of_the_true_value():
    for index in range(20, 220):
        exact = int(gmpy2.fac(index)) * (-1) ** index
        for dps in (1, 3, 15):
            expected = Context(prec=dps, rounding=ROUND_HALF_UP).create_decimal(exact)
            assert (
                Decimal(str(hs.evaluate((-1) ** n * sympy.factorial(n), index, dps=dps)))
                == expected
            )
