"""`rec(n)` behaves as one of SymPy's own functions does."""

import copy
import pickle

import mpmath
import numpy
import pytest
import sympy
from sympy import N, Rational, lambdify, latex, legendre, mathml, pi, pretty, simplify

from tests.oracles import FIBONACCI, LEGENDRE, P, n, x, y

SETTINGS = [lambda v: v, lambda v: y * v, lambda v: 1 - v / y, lambda v: sympy.sqrt(v + 2) * v**2]


@pytest.mark.parametrize("put", SETTINGS)
def test_it_prints_as_a_function(put):
    for show in (str, pretty, mathml, lambda v: mathml(v, printer="presentation")):
        assert sorted(show(put(LEGENDRE(n + 1)))) == sorted(show(put(P(n + 1))))
    assert latex(P(n + 1)) in latex(put(LEGENDRE(n + 1)))


@pytest.mark.parametrize("put", SETTINGS)
def test_it_has_the_values_of_the_function(put):
    ours, theirs, point = put(LEGENDRE(n)), put(legendre(n, x)), {n: 6, x: Rational(1, 3), y: 2}
    exact = theirs.subs(point)
    assert ours.subs(point).doit() == exact == simplify(ours.subs(point))
    for value in (N(ours.subs(point), 30), ours.evalf(30, subs=point)):
        assert abs(value - exact) < 1e-28
    for other in (copy.copy(ours), copy.deepcopy(ours), pickle.loads(pickle.dumps(ours))):
        assert other == ours and other.subs(point).doit() == exact


@pytest.mark.parametrize("modules", [None, "math", "numpy", "mpmath", "sympy"])
@pytest.mark.parametrize("put", SETTINGS)
def test_lambdify(put, modules):
    function = lambdify((n, x, y), put(LEGENDRE(n)) + FIBONACCI(n), modules)
    expected = put(legendre(6, Rational(1, 4))).subs(y, 2) + 8
    assert float(function(6, 0.25, 2)) == pytest.approx(float(expected), rel=1e-14)


def test_lambdify_keeps_to_the_kind_of_number():
    at_arrays = lambdify((n, x), LEGENDRE(n), "numpy")(numpy.arange(3), numpy.array([[0.5], [2j]]))
    assert at_arrays.tolist() == [[1, 0.5, -0.125], [1, 2j, -6.5]]
    assert lambdify(x, LEGENDRE(2), "sympy")(pi) == 3 * pi**2 / 2 - Rational(1, 2)
    with mpmath.workdps(50):
        third = mpmath.mpf(1) / 3
        assert abs(lambdify(x, LEGENDRE(9), "mpmath")(third) - mpmath.legendre(9, third)) < 1e-48
