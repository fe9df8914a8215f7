"""Ranges, lists and arrays, for the index and for parameters."""

import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from math import comb

import numpy
import pytest
from flint import acb, arb, ctx
from sympy import Float, Rational, Sum, besselj, factorial, fibonacci, hermite, legendre, pi, rf

import holosym as hs
from tests.oracles import FIBONACCI, LEGENDRE, k, n, x, y

LAST_BIT_BUT_ONE = 2.0**-52


@pytest.fixture(params=["", "off"])
def either_kernel(request, monkeypatch):
    monkeypatch.setenv("HOLOSYM_KERNEL", request.param)


def assert_right(values, truth, *arrays):
    """`truth` gives a ball from one element of each array."""
    with ctx.workprec(3000):
        for value, *point in numpy.broadcast(values, *arrays):
            expected = truth(*(part.item() for part in point))
            assert abs(acb(value.item()) - expected) <= abs(expected) * LAST_BIT_BUT_ONE, point


@pytest.mark.parametrize("expr", [LEGENDRE, legendre(n, x)])
def test_floats_in_give_floats_out(expr, either_kernel):
    points = numpy.linspace(-1, 1, 21)
    values = hs.evaluate(expr, 301, x=points)
    assert values.dtype == numpy.float64 and values.shape == (21,) and values[10] == 0
    assert_right(values, lambda z: arb(z).legendre_p(301), points)


def test_complex_floats(either_kernel):
    points = numpy.array([0.3 + 0.1j, -2j, 0.5, 1.25 - 1e-9j])
    values = hs.evaluate(LEGENDRE, 40, x=points)
    assert values.dtype == numpy.complex128
    assert_right(values, lambda z: acb(z).legendre_p(40), points)
    quotients = hs.evaluate("a(n) = a(n-1)/(n + x), a(0) = 1", 30, x=points)
    assert_right(quotients, lambda z: 1 / (acb(z) + 1).rising(30), points)


def test_the_index_and_the_parameters_broadcast(either_kernel):
    orders, points = numpy.array([[7], [0], [50], [7], [1]]), numpy.linspace(-0.9, 1.3, 4)
    table = hs.evaluate(LEGENDRE, orders, x=points)
    assert table.shape == (5, 4)
    assert_right(table, lambda m, z: arb(z).legendre_p(m), orders, points)
    paired = hs.evaluate(LEGENDRE, range(4), x=points)
    assert_right(paired, lambda m, z: arb(z).legendre_p(m), range(4), points)
    both = hs.evaluate(rf(x * y, n), 6, subs={x: points[:, None]}, y=numpy.array([0.7, 3.1]))
    assert_right(both, lambda a, b: (arb(a) * b).rising(6), points[:, None], [0.7, 3.1])


def test_special_points_and_unstable_recurrences(either_kernel):
    points = numpy.array([-3.0, -0.0, 0.1, 2.0, 40.5])
    assert_right(hs.evaluate(rf(x, n), 5, x=points), lambda z: arb(z).rising(5), points)
    assert_right(hs.evaluate(besselj(n, x), 30, x=points), lambda z: acb(z).bessel_j(30), points)
    sums = hs.evaluate(Sum(x**k / factorial(k), (k, 0, n)), 400, x=points)
    assert_right(sums, lambda z: arb(z).exp(), points)


def test_a_pole_among_the_points_is_named(either_kernel):
    for expr in ("a(n) = a(n-1)/(n + x), a(0) = 1", n / (x + 2)):
        with pytest.raises(hs.SingularityError) as caught:
            hs.evaluate(expr, 5, x=numpy.array([0.5, -2.0]))
        assert caught.value.__notes__ == ["This is at x = -2."]


def test_a_value_beyond_the_range_of_a_float(either_kernel):
    with pytest.warns(RuntimeWarning, match="2 values .* dps="):
        values = hs.evaluate(hermite(n, x), numpy.array([2, 400, 401]), x=0.5)
    assert values[0] == -1 and numpy.isinf(values[1:]).all()
    with pytest.warns(RuntimeWarning, match="dps="):
        assert hs.evaluate(x**n, 2000, x=numpy.array([0.25, 1.0])).tolist() == [0, 1]


def test_digits_or_exact_input_give_sympy_numbers():
    exact = hs.evaluate(LEGENDRE, numpy.arange(4), x=numpy.array([[2], [3]]))
    assert exact.dtype == object and exact.tolist() == [
        [legendre(m, z) for m in range(4)] for z in (2, 3)
    ]
    digits = hs.evaluate(LEGENDRE, 9, x=numpy.array([0.1, 0.7]), dps=40)
    for value, point in zip(digits, (0.1, 0.7), strict=True):
        assert isinstance(value, Float) and abs(value / legendre(9, Rational(point)) - 1) < 1e-40
    assert hs.evaluate(LEGENDRE, 2, x=[pi, Fraction(1, 3)]) == [legendre(2, pi), Rational(-1, 3)]


@pytest.mark.parametrize(
    "indices",
    [
        range(12),
        range(5, 60, 7),
        range(500, 0, -100),
        range(-4, 4),
        range(0),
        [30, 2, 2, 3, 5, 1000, 1001],
        (8,),
    ],
)
def test_a_range_or_a_list_gives_a_list(indices):
    expected = [fibonacci(i) for i in indices]
    assert hs.evaluate(FIBONACCI, indices) == expected
    assert hs.evaluate(fibonacci(n), indices, modulus=1000) == [f % 1000 for f in expected]
    for value, truth in zip(hs.evaluate(FIBONACCI, indices, dps=25), expected, strict=True):
        assert abs(value - truth) <= abs(truth) / 10**25


def test_a_singular_term_between_those_asked_for_does_no_harm():
    assert hs.evaluate(1 / (n - 3), [1, 2, 4]) == [Rational(-1, 2), -1, 1]
    assert hs.evaluate(1 / (n - 3), range(0, 7, 2)) == [Rational(1, i - 3) for i in (0, 2, 4, 6)]


def test_a_few_far_terms_need_no_walk():
    values = hs.evaluate(factorial(n), range(10**12, 10**12 + 2), dps=10)
    assert abs(values[1] / values[0] / (10**12 + 1) - 1) < 1e-9


def test_vectors_get_a_last_axis(either_kernel):
    system = hs.Recurrence.from_matrix([[x, 1], [0, x]], k, [0, 1])
    assert hs.evaluate(system, 3, x=numpy.array([0.5, 2.0])).tolist() == [[0.75, 0.125], [12, 8]]
    assert hs.evaluate(system, numpy.arange(2), x=5).tolist() == [[0, 1], [1, 5]]


def test_the_special_functions_take_arrays():
    points = numpy.array([0.3, -2.5, 7.0])
    assert_right(hs.gamma(points), lambda z: arb(z).gamma(), points)
    assert_right(hs.rising(points, 9), lambda z: arb(z).rising(9), points)
    assert_right(hs.hyper([1], [2], points), lambda z: arb(z).expm1() / z, points)
    assert hs.rising(-2, range(4)) == [1, -2, 2, 0] and hs.gamma([1, 5]) == [1, 24]
    assert hs.rising(x + 1, 2, x=[1, 2]) == [6, 12]
    with pytest.raises(hs.SingularityError):
        hs.gamma(numpy.array([1.5, -3.0]))
    with pytest.raises(hs.ArgumentError, match="column of indices"):
        hs.terms(LEGENDRE, 3, x=points)


def test_workers_share_the_points():
    with ThreadPoolExecutor(2) as pool:
        table = hs.evaluate(
            rf(x, n) / factorial(n), numpy.arange(3)[:, None], x=numpy.arange(1, 5), workers=pool
        )
    assert table.tolist() == [[comb(z + m - 1, m) for z in range(1, 5)] for m in range(3)]


@pytest.mark.parametrize(
    ("index", "points", "message"),
    [
        (numpy.arange(3), numpy.ones(2), "do not broadcast"),
        ([1, 2, 3], [1, 2], "do not broadcast"),
        (3, numpy.array([0.5, numpy.nan]), "finite"),
        (numpy.array([1.5]), 0.5, "whole number"),
        (3, numpy.array([True]), "must be a number"),
        (None, numpy.ones(2), "which term"),
    ],
)
def test_bad_input(index, points, message):
    with pytest.raises(hs.ArgumentError, match=message):
        hs.evaluate(LEGENDRE, index, x=points)


def test_empty_and_endless_input():
    assert hs.evaluate(LEGENDRE, 3, x=numpy.empty((0, 2))).shape == (0, 2)
    with pytest.raises(hs.LimitError):
        hs.evaluate(LEGENDRE, range(10**30), x=1)


def test_numpy_is_optional():
    script = (
        "import sys; sys.modules['numpy'] = None; import holosym as hs;"
        "rec = 'a(n) = x*a(n-1), a(0) = 1';"
        "print(hs.evaluate(rec, [1, 3], x=[2, 5]), hs.terms(rec, 40, x=0.5)[2])"
    )
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert done.stdout == "[2, 125] 0.250000000000000\n", done.stderr


@pytest.mark.parametrize("start", [2**52 - 3, -(2**52), -(2**52) - 2])
def test_indices_at_the_edge_of_the_sweeps_range(start):
    values = hs.evaluate(f"a(n+1) = x*a(n), a({start}) = 1", start + 3, x=numpy.array([2.0, -1.0]))
    assert values.tolist() == [8.0, -1.0]
