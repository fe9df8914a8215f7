"""Derivatives in a parameter, and what SymPy does with them."""

import pickle
import warnings

import mpmath
import numpy
import pytest
import sympy
from sympy import Derivative, Eq, Function, Rational, Sum, diff, factorial, lambdify, legendre

import holosym as hs
from tests.oracles import LEGENDRE, a, k, n, x, y

THIRD = Rational(1, 3)


def test_the_slope_of_a_legendre_polynomial():
    slope = hs.evaluate(LEGENDRE(n).diff(x), 100, x=THIRD, dps=30)
    assert str(slope) == "-3.44460926086236727966478917048"
    assert hs.evaluate(diff(LEGENDRE(20), x), x=THIRD) == legendre(20, x).diff(x).subs(x, THIRD)
    assert hs.evaluate(LEGENDRE(n).diff(x), 1000, x=1) == 1000 * 1001 // 2


@pytest.mark.parametrize("order", [1, 2, 3, 7])
def test_any_order(order):
    derivative = LEGENDRE(n).diff(x, order)
    assert hs.terms(derivative, 9) == [legendre(m, x).diff(x, order).expand() for m in range(9)]
    assert hs.compile(derivative).order <= 2 * (order + 1)


def test_mixed_derivatives_with_initial_values_and_forcing():
    equation = Eq((n + y) * a(n), x**2 * y * a(n - 1) + a(n - 2) / (x + 2) + x**n / factorial(n))
    rec = hs.Recurrence(equation, a(n), [sympy.sin(x * y), 1 / (1 + x)])
    values = [sympy.sin(x * y), 1 / (1 + x)]
    for m in range(2, 5):
        earlier = {a(m - 1): values[-1], a(m - 2): values[-2]}
        values.append(equation.rhs.subs(n, m).subs(earlier) / (m + y))
    assert rec(n).diff(x, y, x) == rec(n).diff(y, x, x)
    for point in ({x: 0, y: 2}, {x: THIRD, y: Rational(-1, 2)}):
        expected = values[4].diff(x, x, y).subs(point).evalf(40)
        assert abs(hs.evaluate(rec(n).diff(x, x, y), 4, subs=point, dps=30) / expected - 1) < 1e-29


def test_the_chain_rule_and_other_symbols():
    composed = (y * LEGENDRE(4, x * y**2)).diff(y)
    assert sympy.expand(composed.doit() - (y * legendre(4, x * y**2)).diff(y)) == 0
    assert LEGENDRE(n).diff(y) == 0 and isinstance(LEGENDRE(n).diff(n), Derivative)
    total = Sum(LEGENDRE(k) ** 2, (k, 0, n)).diff(x)
    assert hs.evaluate(total, 5, x=2) == sum(legendre(m, x) ** 2 for m in range(6)).diff(x).subs(
        x, 2
    )


def test_a_coupled_system_and_a_bridged_singular_step():
    system = hs.Recurrence.from_matrix([[x, 1], [0, x]], k, [0, 1])
    assert system(5).diff(x).doit() == sympy.Matrix([20 * x**3, 5 * x**4])
    bridged = hs.Recurrence(Eq((n - 2) * a(n), x * a(n - 1)), a(n), {0: 1, 2: x**5})
    assert hs.terms(bridged(n).diff(x), 5) == [0, -1, 5 * x**4, 6 * x**5, 7 * x**6 / 2]
    with pytest.raises(hs.SingularityError):
        hs.evaluate(hs.parse("a(n) = a(n-1)/(n - x), a(0) = 1")(n).diff(x), 5, x=3)


@pytest.mark.parametrize(
    "family",
    [
        legendre(n, x),
        sympy.chebyshevu(n, x),
        sympy.jacobi(n, x, 2 * x, THIRD),
        sympy.gegenbauer(n, x, x**2),
        sympy.assoc_laguerre(n, x, 2),
        sympy.fibonacci(n, x),
        sympy.rf(x, n),
        sympy.ff(2 * x, n),
        sympy.binomial(x, n),
        Sum(x**k / factorial(k), (k, 0, n)),
    ],
)
def test_named_families_have_no_false_poles(family):
    polynomial = hs.evaluate(family, 14)
    for point in (0, 1):
        expected = polynomial.diff(x, 2).subs(x, point)
        assert hs.evaluate(Derivative(family, x, 2), 14, x=point) == expected
        assert hs.terms(Derivative(family, x, 2), 15, x=point)[14] == expected


def test_a_fractional_linear_recurrence():
    erlang = hs.parse("B(n) = x*B(n-1)/(n + x*B(n-1)), B(0) = 1")
    closed = x**4 / 24 / sum(x**i / factorial(i) for i in range(5))
    assert hs.evaluate(erlang(n).diff(x, 2), 4, x=7) == closed.diff(x, 2).subs(x, 7)


def test_a_minimal_solution_is_refused():
    bessel = hs.parse("J(n+1) = 2*n/x*J(n) - J(n-1), J(0) = 1", minimal=True)
    with pytest.raises(hs.ArgumentError, match="minimal"):
        bessel(n).diff(x)


def test_it_prints_and_pickles():
    slope = LEGENDRE(n).diff(x, 2)
    assert str(slope) == "P_xx(n)" and sympy.latex(slope) == sympy.latex(Function("P_xx")(n))
    assert pickle.loads(pickle.dumps(slope)).diff(x) == LEGENDRE(n).diff(x, 3)


def test_too_high_an_order_is_refused():
    rec = hs.parse("a(n) = x*a(n-1) + a(n-60)", [1] * 60)
    with pytest.raises(hs.LimitError, match="lower derivative"):
        rec(n).diff(x, 3)


@pytest.mark.filterwarnings("error")
def test_nsolve():
    root = sympy.nsolve(LEGENDRE(20), x, 0.99, prec=50)
    extremum = sympy.nsolve(LEGENDRE(20).diff(x), x, 0.98, solver="newton")
    with mpmath.workdps(60):
        assert abs(mpmath.legendre(20, mpmath.mpf(root))) < 1e-47
    assert abs(legendre(20, x).diff(x).subs(x, Rational(extremum))) < 1e-10
    both = sympy.nsolve([LEGENDRE(2) - y, LEGENDRE(3, y)], [x, y], [0.9, 0.8])
    assert abs(both[1] ** 2 - 0.6) < 1e-14


def test_lambdify_at_arrays():
    orders, points = numpy.arange(6)[:, None], numpy.linspace(-1, 1, 5)
    table = lambdify((n, x), LEGENDRE(n).diff(x))(orders, points)
    expected = [[float(legendre(m, x).diff(x).subs(x, z)) for z in points] for m in range(6)]
    assert table.dtype == float and table.tolist() == expected
    assert lambdify(x, LEGENDRE(2))(numpy.arange(3)).tolist() == [-0.5, 1, 5.5]
    with pytest.warns(RuntimeWarning, match="dps="):
        assert lambdify(x, LEGENDRE(1000), "math")(10.0) == numpy.inf


def test_sympys_plot_leaves_out_a_pole():
    pytest.importorskip("matplotlib")
    term = hs.parse("a(n) = a(n-1)/x, a(0) = 1")(2).diff(x)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        figure = sympy.plot(term, (x, 0, 1), n=5, show=False)
        points, values = figure[0].get_data()
    assert numpy.isnan(values[0]) and numpy.allclose(values[1:], -2 / points[1:] ** 3)
