"""Values of differential equations, against closed forms and Arb."""

import random
from concurrent.futures import ThreadPoolExecutor

import pytest
import sympy
from flint import acb, arb, ctx
from sympy import E, I, Rational, Sum, exp, gamma, log, oo, pi, sqrt, symbols
from sympy.holonomic import expr_to_holonomic

import holosym as hs
from tests.soak.case import enclose

x, k = symbols("x k")
f = sympy.Function("f")
third, half = Rational(1, 3), Rational(1, 2)

AI = [1 / (3 ** (2 * third) * gamma(2 * third)), -1 / (3**third * gamma(third))]
AIRY = hs.ODE(f(x).diff(x, 2) - x * f(x), f(x), AI)
BESSEL = hs.ODE("x*f'' + f' + x*f = 0, f(0) = 1")
ARCTAN = hs.ODE("(1 + x^2)*y'' + 2*x*y' = 0, y(0) = 0, y'(0) = 1")
LOG = hs.ODE("x*y'' + y' = 0, y(1) = 0, y'(1) = 1")
GAUSS = hs.ODE("x*(1 - x)*y'' + (c - (a + b + 1)*x)*y' - a*b*y = 0, y(0) = 1")
LEGENDRE = "(1 - x^2)*y'' - 2*x*y' + n*(n + 1)*y = 0, y(0) = 1, y'(0) = 0"


def ball(ode, point, bits=120, **options):
    return acb(hs.evaluate(ode, x=point, prec=bits, backend="flint", **options))


def assert_encloses(result, expected, bits=120):
    """`expected` is a SymPy constant, or a function that gives a ball."""
    with ctx.workprec(2 * bits + 400):
        truth = acb(enclose(expected))
        assert truth.rel_accuracy_bits() > bits, "the oracle is too weak"
        assert result.overlaps(truth) and result.rel_accuracy_bits() >= bits


def test_known_values():
    assert str(hs.evaluate(AIRY, x=-20, dps=30)) == "-0.176406127077984689590192292219"
    assert str(hs.evaluate(BESSEL, x=100, dps=30)) == "0.0199858503042231224242283909508"


def test_a_sum_is_not_continued():
    with pytest.raises(hs.DivergenceError):
        hs.evaluate(Sum(2**k, (k, 0, oo)), dps=10)


@pytest.mark.parametrize(
    ("ode", "path", "point", "expected"),
    [
        (LOG, [I], -1, I * pi),
        (LOG, [-I], -1, -I * pi),
        (LOG, [I, -1, -I, 1, I, -1, -I], E, 1 + 4 * I * pi),
        (LOG, [], Rational(1, 10**80), -80 * log(10)),
        (LOG, [], 10**80 * I, 80 * log(10) + I * pi / 2),
        (LOG, [], -1 + I / 10**12, log(-1 + I / 10**12)),
        (LOG, [I, -1, -I], -I / 10**9, 3 * I * pi / 2 - 9 * log(10)),
        (ARCTAN, [1 + I, 2 * I, -1 + I], 0, pi),
        (ARCTAN, [-sqrt(2) + I, pi * I, 1 + I], 1, -3 * pi / 4),
        (ARCTAN, [], 10**30, sympy.atan(10**30)),
    ],
)
def test_the_path_picks_the_branch(ode, path, point, expected):
    assert_encloses(ball(ode, point, path=path), expected)


@pytest.mark.parametrize(
    ("text", "point", "expected"),
    [
        ("2*(x - 1)*y' = y, y(0) = 1", 1, 0),
        ("(1 - x^2)*y'' = x*y', y(0) = 0, y'(0) = 1", 1, pi / 2),
        ("(2 - x^2)*y'' = x*y', y(0) = 0, y'(0) = 1", sqrt(2), pi / sqrt(2)),
        ("(1 + x^2)*y'' + x*y' = 0, y(0) = 0, y'(0) = 1", I, I * pi / 2),
        ("x*y' = -log(1 - x), y(0) = 0", 1, pi**2 / 6),
        (LEGENDRE.replace("n*(n + 1)", "20"), -1, Rational(8, 3)),
    ],
)
def test_the_limit_at_a_singular_end(text, point, expected):
    result = ball(hs.ODE(text), point)
    if expected == 0:
        assert result.is_zero()
    else:
        assert_encloses(result, expected)


@pytest.mark.parametrize("c", [3, Rational(7, 2), 1 + pi])
def test_gauss_sum_with_and_without_logarithms(c):
    a, b = third, 2 * third
    expected = gamma(c) * gamma(c - a - b) / gamma(c - a) / gamma(c - b)
    assert_encloses(ball(GAUSS, 1, a=a, b=b, c=c), expected)


@pytest.mark.parametrize(
    ("text", "point", "expected"),
    [
        ("y'' + y = x, y(0) = 0, y'(0) = 0", 3, 3 - sympy.sin(3)),
        ("y' = (x - 1)*exp(x), y(0) = -2", 1, -E),
        ("y' = (x - 1)*exp(x), y(0) = -2", 5, 3 * E**5),
        ("y' = 2*(x - 1)*exp(x^2 - 2*x), y(0) = 1", 1, 1 / E),
        ("y' = (2*x^2 - 1)*exp(-x^2), y(0) = 0", 3, -3 / E**9),
        ("y' = x*cos(x)^2, y(0) = 0", pi, pi**2 / 4),
        ("y'' + y = sin(x), y(0) = 0, y'(0) = 0", 7, (sympy.sin(7) - 7 * sympy.cos(7)) / 2),
        ("y' = sin(x)/x, y(0) = 0", 10, lambda: arb(10).si()),
        ("y' = exp(-x^2), y(0) = 0", 1 + I, lambda: acb(1, 1).erf() * arb.pi().sqrt() / 2),
        ("y' = 1/x + sqrt(x), y(1) = 0", 4, log(4) + Rational(14, 3)),
        ("y' - y = cos(x), y(pi) = 1/2", 1, (sympy.sin(1) - sympy.cos(1)) / 2),
        ("x*y' + y = exp(x)", 2, (E**2 - 1) / 2),
    ],
)
def test_forcing_terms(text, point, expected):
    result = hs.evaluate(text, x=point, prec=120, backend="flint")
    assert_encloses(acb(result), expected)
    assert isinstance(result, arb) == bool(sympy.S(point).is_real)


def test_a_waypoint_where_only_the_homogeneous_equation_is_singular():
    ode = hs.ODE("y' = 2*(x - 1)*exp(x^2 - 2*x), y(0) = 1")
    assert_encloses(ball(ode, 3, path=[1, 1 + I, 1]), E**3)


def test_an_ode_as_a_forcing_term():
    integral = hs.ODE(f(x).diff(x) - x * ARCTAN(2 * x), f(x), [0])
    assert_encloses(ball(integral, 1), 5 * sympy.atan(2) / 8 - Rational(1, 4))


def test_a_forcing_term_has_its_principal_value_at_the_origin():
    for sign, expected in ((1, 0), (-1, 4 * sqrt(2) - 2)):  # sqrt(x) sqrt(x^3) = -x^2 for x < 0
        forcing = (sqrt(x) * sqrt(x**3) + sign * x**2) / x**2
        ode = hs.ODE(f(x).diff(x) - forcing, f(x), [1], origin=-1)
        assert_encloses(ball(ode, -2 * sqrt(2)), expected + 1)


def test_a_forcing_term_is_continued_too():
    ode = hs.ODE("y' = log(x), y(1) = -1")
    assert_encloses(ball(ode, 1, path=[I, -1, -I]), 2 * pi * I - 1)


@pytest.mark.parametrize("expr", [sympy.sin(x) / x, sqrt(x) * exp(x), log(x), sympy.erf(x)])
@pytest.mark.parametrize("point", [Rational(7, 2), -1 + I])
def test_holonomic_functions_of_sympy(expr, point):
    def expected():
        value = expr.subs(x, point).evalf(300)
        real, imaginary = (arb(str(part), "1e-280") for part in value.as_real_imag())
        return acb(real, imaginary)

    assert_encloses(ball(expr_to_holonomic(expr, x), point), expected)


def test_an_index_still_gives_a_taylor_coefficient():
    assert hs.evaluate(expr_to_holonomic(exp(x), x), 5) == Rational(1, 120)
    assert hs.terms(BESSEL, 5) == [1, 0, -Rational(1, 4), 0, Rational(1, 64)]
    assert hs.terms("y'' + y = x, y(0) = 0, y'(0) = 0", 6)[3:] == [
        Rational(1, 6),
        0,
        -Rational(1, 120),
    ]
    a, b, c = GAUSS.parameters
    assert hs.evaluate(GAUSS, 1) == a * b / c
    assert hs.evaluate(GAUSS, 9, a=1, b=1, c=2) == Rational(1, 10)


def test_a_singular_origin_takes_any_values_that_determine_a_series():
    bessel = x**2 * f(x).diff(x, 2) + x * f(x).diff(x) + (x**2 - k**2) * f(x)
    third_derivative = {f(x).diff(x, 3).subs(x, 0): -Rational(3, 8)}
    for initial in ([0, half], [None, half], third_derivative):
        assert_encloses(ball(hs.ODE(bessel, f(x), initial), 9, k=1), lambda: arb(9).bessel_j(1))


def test_exact_values():
    assert hs.evaluate(BESSEL, x=0) == 1
    assert hs.evaluate(LEGENDRE, x=half, n=2) == Rational(1, 4)
    assert hs.evaluate(LEGENDRE, x=1 / sqrt(3), n=2, dps=10) == 0
    with pytest.raises(hs.PrecisionError, match="dps"):
        hs.evaluate(BESSEL, x=1)


def test_a_derivative_at_a_singular_origin():
    slope = hs.ODE("x*y'' + 2*y' = y, y(0) = 1")(x).diff(x)
    assert hs.evaluate(slope, x=0) == half and float(hs.evaluate(slope, x=0, dps=5)) == 0.5
    root = hs.ODE(expr_to_holonomic(sqrt(x) * exp(x), x))
    assert hs.evaluate(root, x=0) == 0


def test_a_derivative_has_the_branch_of_its_path():
    ode = hs.ODE(f(x).diff(x) - log(x), f(x), [0], origin=-1 + I)
    assert_encloses(ball(ode(x).diff(x), -1 - I), log(-1 - I) + 2 * pi * I)


def test_a_ball_as_the_point():
    result = acb(hs.evaluate(AIRY, x=arb(-15, 1e-12), backend="flint"))
    with ctx.workprec(200):
        assert all(result.contains((arb(-15) + arb(d)).airy_ai()) for d in (-1e-12, 0, 1e-12))
    assert result.rad() < 1e-10


@pytest.mark.parametrize("point", [-300, 200, 150 * I])
def test_cancellation_is_made_up_for(point):
    assert_encloses(ball(AIRY, point), lambda: acb(enclose(point)).airy_ai())


@pytest.mark.parametrize(
    "method", ["auto", "bit_burst", "rectangular", "binary_splitting", "naive"]
)
@pytest.mark.parametrize("point", [pi, E - I * sqrt(2)])
def test_the_methods_agree(method, point):
    assert_encloses(ball(ARCTAN, point, 1200, method=method), lambda: enclose(point).atan(), 1200)
    if method != "auto":
        assert hs.explain(ARCTAN, x=point, prec=1500, method=method).method == method


def test_bit_burst_with_tapered_precision():
    result = ball(BESSEL, pi, 45_000, method="bit_burst")
    assert_encloses(result, lambda: arb.pi().bessel_j(0), 45_000)


@pytest.mark.parametrize("initial", [[0, 1], [1, 1]])
def test_bit_burst_of_a_sparse_series(initial):
    ode = hs.ODE("y'' + 2*x*y' = 0", initial)
    result = ball(ode, -pi / 3, 21_000, method="bit_burst")
    assert_encloses(result, lambda: initial[0] - (arb.pi() / 3).erf() * arb.pi().sqrt() / 2, 21_000)


def test_auto_turns_to_bit_burst_at_high_precision():
    airy = hs.ODE("y'' = x*y, y(0) = 1, y'(0) = 0")
    assert hs.explain(airy, x=sqrt(2), dps=10**6).method == "bit_burst"
    assert hs.explain(airy, x=pi, dps=3000).method not in ("bit_burst", "binary_splitting")


def test_the_engine_options_apply(capsys):
    with ThreadPoolExecutor(2) as pool:
        assert_encloses(ball(ARCTAN, 1, workers=pool, progress=True), pi / 4)
    assert "holosym" in capsys.readouterr().err
    with hs.set_limits(seconds=0.05), pytest.raises(hs.LimitError):
        hs.evaluate(ARCTAN, x=1, dps=10**5)
    with pytest.raises(hs.LimitError):
        hs.evaluate(AIRY, x=10**9, dps=10)
    with pytest.raises(hs.ArgumentError, match="bit_burst"):
        hs.evaluate("a(n) = n*a(n-1), a(0) = 1", 100, dps=10, method="bit_burst")


HIDDEN_ZERO = log(6) - log(2) - log(3)
DISGUISED_ZERO = (log(2) ** 2 - 1) / (log(2) - 1) - log(2) - 1  # which algebra can reduce


@pytest.mark.parametrize(
    ("ode", "options", "error", "words"),
    [
        (LOG, {"x": -1}, hs.SingularityError, r"point 0.*path=\[I\]"),
        (LOG, {"x": 2, "path": [0]}, hs.SingularityError, "point 0"),
        (ARCTAN, {"x": 2.5j}, hs.SingularityError, "point I"),
        ("(x^3 - pi)*y' = y, y(0) = 1", {"x": 2}, hs.SingularityError, "1.46459"),
        ("(x^4 + 1)*y' = y, y(0) = 1", {"x": 1 + I}, hs.SingularityError, "0.70710"),
        ("(x^2 - 2*sqrt(2)*x + 2)*y' = y, y(0) = 1", {"x": 2}, hs.SingularityError, "sqrt"),
        ("y' = sqrt(1 - x), y(0) = 1", {"x": 2}, hs.SingularityError, "point 1"),
        (LOG, {"x": 0}, hs.SingularityError, r"no limit.*log\(t\)"),
        ("x*y' = I*y, y(1) = 1", {"x": 0}, hs.SingularityError, "no limit"),
        ("x^2*y' = y, y(1) = 1", {"x": 0}, hs.SingularityError, "irregular"),
        ("x^2*y' = y, y(0) = 0", {"x": 1}, hs.SingularityError, "irregular"),
        ("y' = sqrt(x), y(0) = 0", {"x": 1}, hs.SingularityError, "forcing"),
        ("a*y'' + y' = y, y(0) = y'(0) = 1", {"x": 1, "a": 0}, hs.SingularityError, "drops out"),
        ("y'' = y, y(0) = 1", {"x": 1}, hs.InitialValueError, r"too few.*y'\(0\)"),
        ("x*y'' + y' + x*y = 0, y'(0) = 0", {"x": 1}, hs.InitialValueError, r"few.*y\(0\)"),
        ("y' = y, y(0) = 1, y'(0) = 2", {"x": 1}, hs.InitialValueError, r"y'\(0\) = 2 contra"),
        ("x*y' = y, y(0) = 1", {"x": 1}, hs.InitialValueError, r"y\(0\) = 1 contradicts"),
        ("x*y'' = y, y(0) = 1, y'(0) = 1", {"x": 1}, hs.InitialValueError, "logarithm"),
        ("x*y' = 1, y(0) = 1", {"x": 1}, hs.InitialValueError, "logarithm"),
        (LOG, {"x": 2, "path": 3}, hs.ArgumentError, "list of points"),
        (LOG, {}, hs.ArgumentError, "x="),
        (GAUSS, {"x": 2, "a": 1, "b": 1}, hs.ArgumentError, "c has no value"),
        # Questions that stay open.
        (LOG, {"x": acb(-1, arb(0, 1e-30))}, hs.PrecisionError, "which side"),
        (LOG, {"x": -1 + I * HIDDEN_ZERO}, hs.PrecisionError, "which side"),
        (LOG, {"x": HIDDEN_ZERO}, hs.PrecisionError, "singular point"),
        (GAUSS, {"x": 1, "a": 1, "b": 1, "c": 3 + HIDDEN_ZERO}, hs.PrecisionError, "integer"),
        ("x*y'' + 2*y' + x*y = 0, y(pi) = 0, y'(pi) = 1", {"x": 0}, hs.PrecisionError, "a limit"),
    ],
)
def test_errors_name_the_place_and_the_cure(ode, options, error, words):
    with pytest.raises(error, match=words):
        hs.evaluate(ode, dps=10, **options)


def test_an_open_question_that_does_not_matter():
    z = 1 - Rational(1, 1000)
    assert_encloses(ball(GAUSS, z, a=1, b=1, c=2 + HIDDEN_ZERO), log(1000) / z)


def test_a_denominator_that_vanishes_in_disguise():
    ode = hs.ODE("y'/(a*x + b) = y, y(0) = 1")
    with pytest.raises(hs.SingularityError, match="pole"):
        ball(ode, 1, a=DISGUISED_ZERO, b=log(3) * DISGUISED_ZERO)
    with pytest.raises(hs.PrecisionError, match="denominator"):
        ball(ode, 1, a=HIDDEN_ZERO, b=HIDDEN_ZERO)
    assert_encloses(ball(ode, 1, a=2, b=HIDDEN_ZERO), E)


def test_a_point_that_may_be_infinite():
    with pytest.raises(hs.PrecisionError, match="is finite"):
        ball(AIRY, 1 / HIDDEN_ZERO)


def test_a_point_whose_logarithm_is_no_float():
    ode = hs.ODE("y' = y, y(0) = 1")
    assert str(hs.evaluate(ode, x=exp(-(10**400)), dps=5)) == "1.0000"
    with pytest.raises(hs.LimitError, match="too large"):
        hs.evaluate(ode, x=exp(10**400), dps=5)


def test_a_parameter_named_path():
    assert_encloses(ball(hs.ODE("y' = path*y, y(0) = 1"), 1, path=2), E**2)


def random_point(rng, size=3):
    real, imaginary = (Rational(rng.randint(-7 * size, 7 * size), 7) for _ in range(2))
    return real + I * imaginary + rng.choice([0, 0, pi / 10])


def random_equation(rng):
    """With its singular points, which are Gaussian integers plus a half or a third."""
    order = rng.randint(1, 3)
    singular = [rng.randint(-2, 1) + half + I * (rng.randint(-2, 1) + third) for _ in range(2)]
    leading = sympy.prod(x - point for point in singular[: rng.randint(1, 2)])
    lower = [sum(rng.randint(-3, 3) * x**i for i in range(2)) for _ in range(order)]
    equation = sum(p * f(x).diff(x, j) for j, p in enumerate([*lower, leading]))
    return equation, order, singular


def encloses(corners, point):
    """Whether a point is in a triangle, or on its edge."""
    z, corners = complex(point), list(map(complex, corners))
    edges = zip(corners, corners[1:] + corners[:1], strict=True)
    sides = [((b - a).conjugate() * (z - a)).imag for a, b in edges]
    return min(sides) > -1e-9 or max(sides) < 1e-9


@pytest.mark.parametrize("seed", range(10))
def test_there_and_back_is_the_identity(seed):
    rng = random.Random(seed)
    equation, order, _ = random_equation(rng)
    initial = [rng.randint(1, 9) for _ in range(order)]
    a, b, j = random_point(rng, 2), random_point(rng, 2), rng.randrange(order)
    returned = hs.ODE(equation, f(x), initial)(x, path=[a, b, a]).diff(x, j)
    assert_encloses(ball(returned, 0, 60), initial[j], 60)


@pytest.mark.parametrize("seed", range(10))
def test_paths_that_enclose_no_singular_point_agree(seed):
    rng = random.Random(100 + seed)
    equation, order, singular = random_equation(rng)
    ode = hs.ODE(equation, f(x), [rng.randint(1, 9) for _ in range(order)])
    corners = [0, *singular]
    while any(encloses(corners, point) for point in singular):
        corners = [0, random_point(rng), random_point(rng)]
    assert ball(ode, corners[2], 60).overlaps(ball(ode, corners[2], 60, path=[corners[1]]))


@pytest.mark.parametrize("seed", range(8))
def test_arb_agrees(seed):
    rng = random.Random(seed)
    z, bits = random_point(rng, 8) + I / 11, rng.choice([30, 120, 400])
    method = rng.choice(["auto", "bit_burst", "differences"])
    a, b, c = (Rational(rng.randint(1, 12), rng.choice([1, 2, 5])) for _ in range(3))
    erf = hs.ODE("y'' + 2*x*y' = 0, y(0) = 0, y'(0) = 2/sqrt(pi)")

    def hypergeometric(z):
        integers = {"ab": (a - b).is_Integer, "abc": (a + b - c).is_Integer}
        return z.hypgeom_2f1(*map(enclose, (a, b, c)), **integers)

    for ode, oracle, values in [
        (AIRY, acb.airy_ai, {}),
        (BESSEL, lambda z: z.bessel_j(0), {}),
        (erf, acb.erf, {}),
        (GAUSS, hypergeometric, {"a": a, "b": b, "c": c}),
    ]:
        result = ball(ode, z, bits, method=method, **values)
        assert_encloses(result, lambda oracle=oracle: oracle(acb(enclose(z))), bits)
