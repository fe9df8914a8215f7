"""What an `ODE` reads, and how it behaves as an object."""

import copy
import math
import pickle

import pytest
from sympy import Eq, Function, I, Rational, exp, lambdify, latex, nsolve, pi, sin, symbols
from sympy.holonomic import expr_to_holonomic

import holosym as hs
from holosym.cli import main

x, t, a = symbols("x t a")
y = Function("y")
AIRY = hs.ODE(y(x).diff(x, 2) - x * y(x), y(x), [1, 0])
SLOPE = y(x).diff(x).subs(x, 0)


@pytest.mark.parametrize(
    "arguments",
    [
        (Eq(y(x).diff(x, 2), x * y(x)), y(x), {y(0): 1, SLOPE: 0}),
        (Eq(y(x).diff(x, 2), x * y(x)), None, (1, 0)),
        (Eq(y(x).diff(x, 2), x * y(x)), y, [1, 0]),
        (Eq(y(x).diff(x, 2), x * y(x)), [1, 0]),
        ([Eq(y(0), 1), Eq(y(x).diff(x, 2), x * y(x)), Eq(SLOPE, 0)],),
        ("y'' = x*y, y(0) = 1, y'(0) = 0",),
        ("y'' = x*y, y(0) = 5", None, [1, 0]),
        ("y″ − xy = 0 with y(0) = 1 and y′(0) = 0",),
        ("y''(x) = x y(x)\ny(0) = 1\ny'(0) = 0",),
        ("d^2y/dx^2 = xy; y(0) = 1; y'(0) = 0",),
        ("d²y/dx² = xy; y(0) = 1; y'(0) = 0",),
        (r"$\frac{d^2 y}{dx^2} = x y$, $y(0) = 1$, $y^{\prime}(0) = 0$",),
        (latex(y(x).diff(x, 2) - x * y(x)) + " = 0", [1, 0]),
        (str(y(x).diff(x, 2) - x * y(x)), [1, 0]),
        ("y(x).diff(x, 2) - x*y(x)", [1, 0]),
        ("diff(y(x), x$2) = x*y(x), y(0) = 1, D(y)(0) = 0",),
        ("dsolve({diff(y(x), x, x) = x*y(x), y(0) = 1, D(y)(0) = 0}, y(x))",),
        ("DSolve[{y''[x] == x y[x], y[0] == 1, y'[0] == 0}, y[x], x]",),
        ("y^{(2)} = x y, y(0) = 1, y^(1)(0) = 0",),
        (latex(AIRY),),
        (str(AIRY)[4:-1],),
    ],
)
def test_spellings(arguments):
    assert hs.ODE(*arguments) == AIRY


@pytest.mark.parametrize(
    ("text", "variable", "parameters"),
    [
        ("x'' + k*x = 0", "t", "k"),
        (r"\ddot{u} + \omega^2 u = 0", "t", "omega"),
        ("w' = z*w", "z", ""),
        ("u'(r) = r*x*u(r), u(a) = 1", "r", "a x"),
        ("y' = k*y, y(a) = 1", "x", "a k"),
        ("(1 - x^2)y'' - 2xy' + n(n + 1)y = 0", "x", "n"),
    ],
)
def test_the_variable_and_the_parameters(text, variable, parameters):
    ode = hs.parse(text)
    assert str(ode.variable) == variable and list(map(str, ode.parameters)) == parameters.split()


@pytest.mark.parametrize(
    ("arguments", "error", "words"),
    [
        (("y' = y^2, y(0) = 1",), hs.NotHolonomicError, r"not linear, because of -y\(x\)\*\*2"),
        ((y(x).diff(x, 2) + sin(y(x)),), hs.NotHolonomicError, r"sin\(y\(x\)\)"),
        ((y(x).diff(x) * y(x) - 1,), hs.NotHolonomicError, "not linear"),
        (("y' = sin(x)*y",), hs.NotHolonomicError, "not a rational function"),
        ((y(x).diff(x) - y(x - 1),), hs.NotHolonomicError, r"y\(x - 1\)"),
        ((y(x) - x, y(x)), hs.ArgumentError, "no derivative"),
        ((y(x).diff(x) - y(x), y(x), 1), hs.ArgumentError, "must be a list"),
        ((y(x).diff(x) - y(x), y(x), {0: 1}), hs.ArgumentError, r"y\(0\)"),
        ((y(x).diff(x) - y(x), y(x), [x]), hs.InitialValueError, "must not depend"),
        ((5,), hs.ArgumentError, "not a differential equation"),
        (("y'' = y, y(0) = 1, y(1) = 2",), hs.InitialValueError, "both 0 and 1"),
        (("y' = y, y(0) = 1, y(0) = 2",), hs.InitialValueError, "two different values"),
        (("u' = v, v' = -u",), hs.ParseError, "one unknown"),
        (("y' = t*x*y",), hs.ParseError, "is the variable t or x"),
        (("y' = y(1 + x)",), hs.ParseError, "for a product"),
        (("y' = kx*y",), hs.ParseError, r"k\*x"),
        (("y' = g(x)*y",), hs.ParseError, "not a known function"),
        (("y' = y^(2)",), hs.ParseError, "a power"),
        (("d^2y/dx = y",), hs.ParseError, "orders"),
        (("y'(0) = 1",), hs.ParseError, "equation"),
        (("y = x",), hs.ParseError, "no derivative"),
    ],
)
def test_bad_equations(arguments, error, words):
    with pytest.raises(error, match=words):
        hs.ODE(*arguments)


def test_forms_that_become_linear_and_rational():
    for equation in (y(x).diff(x) / y(x) - 1, exp(x) * (y(x).diff(x) - y(x))):
        assert str(hs.evaluate(hs.ODE(equation, y(x), [1]), x=1, dps=10)) == "2.718281828"
    sturm = hs.ODE((x * y(x).diff(x)).diff(x, evaluate=False), y(x), [0, 1], origin=1)
    assert str(hs.evaluate(sturm, x=2, dps=10)) == "0.6931471806"


def test_attributes():
    ode = hs.ODE("y'' = a*y, y(pi) = 1, y'(pi) = 0.5")
    assert (ode.order, ode.term, ode.origin, ode.parameters) == (2, y(x), pi, (a,))
    assert ode.initial == {y(pi): 1, y(x).diff(x).subs(x, pi): Rational(1, 2)}
    assert hs.ODE(ode.equation, ode.term, ode.initial) == ode
    assert "y''" in ode._repr_latex_()


def test_it_is_immutable_and_can_be_stored():
    with pytest.raises(AttributeError):
        AIRY.order = 3
    with_floats = hs.ODE(y(x).diff(x) - 0.1 * y(x) - sin(x), y(x), [0.3], origin=0.7)
    for value in (
        AIRY,
        with_floats,
        with_floats(t, path=[I]) + AIRY(t),
        hs.ODE(expr_to_holonomic(x ** Rational(1, 3))),
    ):
        stored = pickle.dumps(value)
        assert pickle.loads(stored) == copy.deepcopy(value) == value
        assert hash(pickle.loads(stored)) == hash(value)
        assert b"holosym.symbolic" not in stored and b"holosym.sequences" not in stored


def test_a_call_is_a_sympy_expression():
    growth = hs.ODE("y' = a*y, y(0) = 1")
    assert growth(t).free_symbols == {t, a} and str(growth(t, 2)) == "y(t, 2)"
    assert str((growth(t) + 1).subs({t: 1, a: 2}).evalf(15)) == "8.38905609893065"
    assert str(hs.evaluate(growth(t**2, 2).diff(t), t=1, dps=10)) == "29.55622440"
    assert AIRY(x).diff(x, 2) == x * AIRY(x) and AIRY(0).doit() == 1
    with pytest.raises(hs.ArgumentError):
        growth(t).diff(a)


@pytest.mark.filterwarnings("ignore::holosym.RoundingWarning")  # true of any root
def test_lambdify_and_nsolve():
    wave = hs.ODE("y'' = -a*y, y(0) = 1, y'(0) = 0")
    assert lambdify((x, a), wave(x).diff(x), "math")(0.3, 4) == pytest.approx(-2 * math.sin(0.6))
    assert nsolve(wave(x, 1), x, 1.5) == pytest.approx(math.pi / 2)


def test_a_float_sets_the_precision():
    assert abs(hs.evaluate("y' = y, y(0) = 1", x=0.1) - 1.1051709180756477) < 1e-15


def test_the_command(capsys):
    assert main(["y'' = x*y, y(0) = 1, y'(0) = 0", "x=1", "--dps", "12"]) == 0
    assert main(["y'' = x*y, y(0) = 1, y'(0) = 0", "6"]) == 0
    assert main(["x*y' = 1, y(1) = 0", "x=-1", "--path", "-I", "--dps", "5"]) == 0
    assert capsys.readouterr().out.split() == ["1.17229997006", "1/180", "-3.1416*I"]
    assert main(["x*y' = 1, y(1) = 0", "x=-1", "--dps", "5"]) == 1
    assert "singular point 0" in capsys.readouterr().err


def test_plot_function():
    from matplotlib.figure import Figure

    def drawn(*arguments, **options):
        axes = hs.plot_function(*arguments, ax=Figure().subplots(), **options)
        return [line.get_xydata().tolist() for line in axes.lines]

    (sine,) = drawn("y'' = -a*y, y(0) = 0, y'(0) = 2", (-pi, 7.5), a=4, points=12)
    assert len(sine) == 12 and sine[-1][0] == 7.5
    assert all(height == pytest.approx(math.sin(2 * place), abs=1e-9) for place, height in sine)
    (logarithm,) = drawn("x*y'' + y' = 0, y(1) = 0, y'(1) = 1", 0, 2, points=9)
    assert logarithm == [[i / 4, pytest.approx(math.log(i / 4))] for i in range(1, 9)]
    real, imaginary = drawn("y' = I*y, y(0) = 1", (x, 1, 2), points=3)
    assert (real[0][1], imaginary[0][1]) == pytest.approx((math.cos(1), math.sin(1)))
    with pytest.raises(hs.SingularityError, match="point 1"):
        drawn("(x - 1)*y' = -y, y(0) = 1", (0, 2.1), points=4)
    with pytest.raises(hs.ArgumentError, match="interval"):
        drawn(AIRY, (1, 0))
