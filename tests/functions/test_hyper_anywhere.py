"""pFq beyond its circle of convergence, near it, and at large arguments."""

import mpmath
import pytest
from flint import acb, arb
from sympy import I, Rational, Symbol, exp, hyper, log, pi, sqrt

import holosym as hs
from tests.functions.test_continuation import DISGUISED_ZERO, HIDDEN_ZERO, assert_encloses
from tests.soak.case import enclose

third, half = Rational(1, 3), Rational(1, 2)


def ball(a, b, z, bits=120, **options):
    return acb(hs.hyper(a, b, z, prec=bits, backend="flint", **options))


@pytest.mark.parametrize(
    ("a", "b", "z", "expected"),
    [
        ([third, half], [2], -5, "0.811769589901763075876809597446"),
        ([third, half], [2], "0.999999", "1.15959422962583286434549812908"),
        ([2, 3], [4], -1, "0.341116916640328143496607271251"),
        ([1, 1], [2], 3, "-0.231049060186648436472410707153 - 1.04719755119659774615421446109*I"),
    ],
)
def test_known_values(a, b, z, expected):
    assert str(hs.hyper(a, b, z, dps=30)) == expected


TINY = Rational(1, 10**40)
POINTS = [3, 3 + I * TINY, 1 + TINY, 1 - TINY, 1 - I * TINY, -(10**40), 10**40]


@pytest.mark.parametrize("z", [*POINTS, exp(I * pi / 3), 1 - pi * TINY, 1 + sqrt(2), -1 + I / 100])
def test_the_principal_branch(z):
    assert_encloses(ball([1, 1], [2], z), -log(1 - z) / z)
    a, b, c = third, I + half, sqrt(2)
    assert_encloses(
        ball([a, b], [c], z), lambda: acb(enclose(z)).hypgeom_2f1(*map(enclose, (a, b, c)))
    )


@pytest.mark.parametrize("z", [-7, 7, 1 - TINY, I, 10**9 * I])
def test_three_upper_parameters(z):
    assert_encloses(ball([1, 1, 1], [2, 2], z), lambda: acb(enclose(z)).polylog(2) / enclose(z))


def test_mpmath_agrees_on_the_cut():
    with mpmath.workdps(40):
        expected = mpmath.hyper([(1, 3), (1, 5), 2], [(7, 2), (1, 2)], 2.5)
        result = hs.hyper([third, "1/5", 2], ["7/2", half], 2.5, dps=30, backend="mpmath")
        assert abs(result / expected - 1) < 1e-30


def test_inside_an_expression():
    z = Symbol("z")
    result = hs.evaluate(z * hyper([1, 1], [2], z), z=-9, prec=120, backend="flint")
    assert isinstance(result, arb)
    assert_encloses(acb(result), -log(10))


def test_a_disguised_point_on_the_cut():
    z = 2 + exp(I * pi / 3) + exp(-I * pi / 3)
    assert_encloses(ball([1, 1], [2], z), -log(-2) / 3)


@pytest.mark.parametrize("z", [3 + I * HIDDEN_ZERO, acb(3, arb(0, 1e-30)), 1 + HIDDEN_ZERO])
def test_the_side_of_the_cut_is_not_guessed(z):
    with pytest.raises(hs.PrecisionError):
        hs.hyper([1, 1], [2], z, dps=10)


def test_what_has_no_value_still_has_none():
    for a, b, z in [([1, 1], [2], 1), ([1, 1], [], half)]:
        with pytest.raises(hs.DivergenceError):
            hs.hyper(a, b, z, dps=10)
    with pytest.raises(hs.SingularityError):
        hs.hyper([1, 1], [-2], 5, dps=10)
    with pytest.raises(hs.PrecisionError, match="dps"):
        hs.hyper([1, 1], [2], 5)


def test_a_series_that_ends_or_falls_at_once_is_summed():
    assert hs.hyper([-2, 1], [1], 5) == 16
    assert str(hs.hyper([1, 1], [10**12], "0.999999", dps=15)) == "1.00000000000100"
    assert str(hs.hyper([1, 1], [10**12], -5, dps=15)) == "0.999999999995000"


@pytest.mark.parametrize(("a", "b"), [([third], [half]), ([1, half], [3])])
def test_bit_burst(a, b):
    result = ball(a, b, -pi / 7, 3000, method="bit_burst")
    assert_encloses(
        result, lambda: acb(-arb.pi() / 7).hypgeom(*(list(map(enclose, r)) for r in (a, b))), 3000
    )
    assert hs.explain(hyper(a, b, -pi / 7), prec=3000, method="bit_burst").method == "bit_burst"


@pytest.mark.parametrize(
    "z", [10**5, -(10**12), 10**30 * I, -(10**8) * (1 + I), 10**9 * exp(2 * I)]
)
@pytest.mark.parametrize(("a", "b"), [(third, Rational(5, 2)), (I - pi, -half), (3, 1), (40, half)])
def test_a_large_argument_of_1f1(a, b, z):
    assert_encloses(ball([a], [b], z), lambda: acb(enclose(z)).hypgeom_1f1(enclose(a), enclose(b)))


@pytest.mark.parametrize("z", [10**20, -(10**20), 10**14 * (I - 1), -(10**14) * I])
@pytest.mark.parametrize("b", [1, half, -Rational(3, 2), third + I])
def test_a_large_argument_of_0f1(b, z):
    assert_encloses(ball([], [b], z), lambda: acb(enclose(z)).hypgeom_0f1(enclose(b)))


def test_other_large_arguments_are_summed_or_refused_at_once():
    z = -2 * 10**8
    expected = lambda: (1 - (2 * arb(-z).sqrt()).cos()) / (-2 * z)  # noqa: E731
    assert_encloses(ball([1], [2, 3 * half], z), expected)
    with pytest.raises(hs.LimitError):
        hs.hyper([1, 1], [10**9], 5, dps=15)
    for z in (-(10**17), 10**20, 10**100):
        with pytest.raises(hs.LimitError):
            hs.hyper([1], [2, 3], z, dps=15)


@pytest.mark.parametrize("z", [10, 10**6, -(10**6)])
def test_a_pole_in_disguise_after_the_end(z):
    """1F1(-1; -3; z) = 1 + z/3, which is not the limit from nearby parameters."""
    zero = DISGUISED_ZERO
    assert_encloses(ball([zero - 1], [zero - 3], z), 1 + third * z)
    with pytest.raises(hs.SingularityError, match="pole"):
        ball([zero - 3], [zero - 1], z)
    with pytest.raises(hs.PrecisionError, match="is an integer"):
        ball([HIDDEN_ZERO - 1], [HIDDEN_ZERO - 3], z)


@pytest.mark.parametrize("z", [-5, 3 * I])
def test_an_argument_that_cancels_is_continued(z):
    """At a low precision its ball holds 0, where the series would serve."""
    vast = exp(200)
    disguised = (vast + 1) ** 2 - vast**2 - 2 * vast - 1 + z
    value = hs.hyper([1, 1], [2], disguised, dps=20)
    assert abs(value - (-log(1 - z) / z).evalf(30)) < 1e-19
    value = hs.evaluate("y' = y, y(0) = 1", x=disguised, dps=20)
    assert abs(value / exp(z).evalf(30) - 1) < 1e-19
