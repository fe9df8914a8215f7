"""At values where a summand has a pole or a jump, its general recurrence is not used."""

from fractions import Fraction
from math import comb

import pytest
from flint import arb
from sympy import Eq, Function, Sum, binomial, hyper, oo, sqrt, symbols

import holosym as hs

n, k, x, y, t = symbols("n k x y t")
a = Function("a")


def telescoping(shift):
    """Its closed form has no pole at shift = -2, though the terms k = 1 and k = 2 have."""
    return Sum(1 / ((k + shift) * (k + shift + 1)), (k, -3 * n, 3 * n))


def forced(forcing):
    return hs.Recurrence(Eq(a(n + 1), 2 * a(n) + forcing), a(n), [0])


@pytest.mark.filterwarnings("ignore::holosym.RoundingWarning")
@pytest.mark.parametrize(
    ("shift", "values"),
    [
        (x**2 - 4, {"x": sqrt(2)}),
        (x - y - 2, {"x": t, "y": t}),
        (x - y - 2, {"x": 0.3, "y": 0.3}),
        (x + y - 3, {"x": 0.7, "y": 1 - 0.7}),
        (x, {"x": arb(-2, 1e-20), "dps": 5}),
    ],
)
def test_a_pole_at_a_value_in_disguise_is_an_error(shift, values):
    with pytest.raises((hs.SingularityError, hs.PrecisionError)):
        hs.terms(telescoping(shift), 40, **values)


def test_a_float_that_is_off_the_poles_gives_the_sum():
    expected = sum(1 / ((i + Fraction(0.3)) * (i + Fraction(0.3) + 1)) for i in range(-117, 118))
    assert float(hs.terms(telescoping(x), 40, x=0.3)[39]) == pytest.approx(expected, rel=1e-15)


def test_a_jump_at_a_value_in_disguise_is_followed():
    series = hyper([-n, x**2 - 2], [2 * x**2 - 4], 2)  # which ends with its first term
    assert hs.terms(series, 40, x=sqrt(2)) == [1] * 40


def test_a_pole_in_a_forcing_term_is_an_error():
    with pytest.raises(hs.SingularityError):
        hs.evaluate(forced(telescoping(x)), 7, x=-2)


def test_a_jump_in_a_forcing_term_is_followed():
    assert hs.evaluate(forced(hyper([-n, x], [2 * x], 2)), 7, x=0) == 2**7 - 1
    vanishing = Sum(binomial(n, k) * binomial(x + k, x), (k, 0, n))  # at a negative whole x
    assert hs.terms(forced(vanishing), 8, x=-2) == [0] * 8


def test_a_forcing_term_that_is_a_polynomial_in_the_parameter_is_still_derived():
    compiled = hs.compile(forced(Sum(binomial(n, k) * binomial(x, k), (k, 0, n))))
    assert hs.evaluate(compiled, 7, x=3) == sum(2 ** (6 - m) * comb(m + 3, 3) for m in range(7))


def test_a_series_that_diverges_near_zero_is_no_generating_function():
    with pytest.raises(hs.NotHolonomicError, match="diverges"):
        hs.Recurrence.from_generating_function(Sum((x - 2) ** k, (k, 0, oo)), x)
