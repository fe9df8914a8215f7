"""Far terms by the expansions at infinity, against Arb's functions and against the walk."""

import pytest
import sympy
from flint import acb, arb
from sympy import I, Matrix, Product, Rational, Sum, harmonic, hermite, laguerre, legendre, log, pi

import holosym as hs
from tests.oracles import APERY, LEGENDRE, assert_digits, assert_rounds_to, k, n, to_ball, x

INVOLUTIONS = "a(n) = a(n-1) + (n-1)*a(n-2), a(0) = a(1) = 1"


def test_legendre_at_a_trillion():
    value = hs.evaluate(LEGENDRE, 10**12, x=pi / 4, dps=40)
    assert_rounds_to(value, "3.10809035304355960052969765078e-7")


@pytest.mark.parametrize(("index", "dps"), [(10**6, 5), (10**9, 100), (10**18, 1000)])
def test_legendre_against_arb(index, dps):
    value = hs.evaluate(legendre(n, x), index, x=pi / 4, dps=dps)
    assert_digits(value, lambda: (arb.pi() / 4).legendre_p(index), dps)


@pytest.mark.parametrize("point", [10**50, Rational(1, 10**50), 1 - Rational(1, 10**6)])
def test_legendre_at_extreme_points(point):
    def expected():
        z, order = to_ball(point).real, arb(10**12 + 1)
        if z < 1:
            return z.legendre_p(order)
        root = z + (z * z - 1).sqrt()  # the leading term of a series in 1 / root²
        return (2 * order + 1).gamma() / (order + 1).gamma() ** 2 * (root / 4) ** order

    assert_digits(hs.evaluate(LEGENDRE, 10**12 + 1, x=point, dps=20), expected, 20)


def test_roots_far_to_the_left_cost_nothing():
    value = hs.evaluate("a(n) = a(n-1) + 1/(n + 10^12), a(0) = 0", 10**15, dps=30)
    assert_digits(value, lambda: arb(10**15 + 10**12 + 1).digamma() - arb(10**12 + 1).digamma(), 30)


def test_an_index_of_a_hundred_digits_agrees_with_darboux():
    def darboux():
        angle, index = (arb(1) / 3).acos(), arb(10) ** 100
        wave = ((index + 0.5) * angle - arb.pi() / 4).cos()
        return (2 / (arb.pi() * index * angle.sin())).sqrt() * wave

    assert_digits(hs.evaluate(LEGENDRE, 10**100, x="1/3", dps=60), darboux, 60)


def test_harmonic_numbers():
    value = hs.evaluate("h(n) = h(n-1) + 1/n, h(0) = 0", 10**12, dps=40)
    assert_rounds_to(value, "28.2082367808305810688224094630")
    value = hs.evaluate(harmonic(n) ** 2, 10**30, dps=80)
    assert_digits(value, lambda: (arb(10**30 + 1).digamma() + arb.const_euler()) ** 2, 80)


def test_a_product_whose_root_lies_far_beyond_the_index():
    collision = 1 - Product(1 - k / sympy.Integer(2) ** 256, (k, 0, n - 1))
    value = hs.evaluate(collision, 10**9, dps=40)
    assert_rounds_to(value, "4.31808427322913803514595361871e-60")


def test_a_product_that_passes_a_far_root():
    root = 10**14 + Rational(1, 3)
    value = hs.evaluate("a(n) = (n - r)*a(n-1), a(0) = 1", 10**15, r=root, dps=30)

    def expected():
        return (10**15 + 1 - to_ball(root)).gamma() / (1 - to_ball(root)).gamma()

    assert_digits(value, expected, 30)


def test_derangements_and_factorials():
    value = hs.evaluate("a(n) = n*a(n-1) + (-1)^n, a(0) = 1", 10**20, dps=50)
    assert_digits(value, lambda: arb(10**20 + 1).gamma() / arb(1).exp(), 50)


@pytest.mark.parametrize(
    ("expr", "values"),
    [
        (APERY, {}),
        (INVOLUTIONS, {}),
        ("a(n) = a(n-1) + (n-1)*(n-2)*a(n-3), a(0) = a(1) = a(2) = 1", {}),
        (LEGENDRE, {"x": 2 + I}),
        (LEGENDRE, {"x": 0.3}),
        (LEGENDRE, {"x": 1}),
        (LEGENDRE, {"x": -1}),
        (LEGENDRE, {"x": 1 - Rational(1, 1000)}),
        (laguerre(n, x), {"x": pi}),
        (laguerre(n, x), {"x": -1 + 2 * I}),
        (hermite(n, x), {"x": sympy.sqrt(2)}),
        (sympy.bessely(n, x), {"x": 3}),
        (legendre(n, x) ** 2 + legendre(2 * n + 1, x), {"x": pi / 5}),
        (Sum(harmonic(k) * sympy.cos(k) / k, (k, 1, n)), {}),
        (Sum(1 / (k + x) ** 2 + x**-k, (k, 0, n)), {"x": sympy.E}),
        (sympy.catalan(n) / 4**n + sympy.subfactorial(n) / sympy.factorial(n), {}),
        ("(n-40)*a(n) = n*a(n-1) + a(n-2), a(0) = a(1) = 1, a(40) = 7", {}),
    ],
    ids=str,
)
def test_the_leap_agrees_with_the_walk(expr, values):
    options = {"dps": 30, "backend": "flint", **values}
    leap = hs.evaluate(expr, 4001, method="asymptotic", **options)
    assert acb(leap).overlaps(acb(hs.evaluate(expr, 4001, method="binary_splitting", **options)))
    assert hs.explain(expr, 10**15, dps=30, **values).method == "asymptotic"


def test_a_system_gives_every_component():
    system = hs.Recurrence.from_matrix(Matrix([[1, 1 / (n + 1)], [0, -1]]), n, [0, 1])
    total, sign = hs.evaluate(system, 10**40 + 1, dps=30)
    assert_digits(total, lambda: arb(2).log(), 30)
    assert_digits(sign, -1, 30)


@pytest.mark.parametrize("backend", ["gmpy2", "mpmath"])
def test_other_backends(backend):
    value = hs.evaluate(LEGENDRE, 10**10, x=pi / 4, dps=30, backend=backend)
    assert_digits(value, lambda: (arb.pi() / 4).legendre_p(10**10), 30)


def test_an_input_ball_is_carried_through():
    ball = hs.evaluate(LEGENDRE, 10**12, x=arb(0.5, 2**-120), dps=15, backend="flint")
    assert isinstance(ball, arb)
    assert_digits(ball, lambda: arb(0.5).legendre_p(10**12), 15)


def test_terms_that_are_zero_by_parity():
    assert hs.evaluate(LEGENDRE, 10**20 + 1, x=0, dps=20) == 0


def test_auto_walks_where_that_is_quicker_or_the_only_proof():
    assert hs.explain(LEGENDRE, 1000, x=pi / 4, dps=1000).method != "asymptotic"
    assert hs.explain(LEGENDRE, 10**6, x=1 - Rational(1, 10**20), dps=30).method != "asymptotic"
    constant = "a(n) = (n+1)*a(n-1) - n*a(n-2), a(0) = a(1) = 1"  # its other solution grows as n!
    assert_digits(hs.evaluate(constant, 3000, dps=10), 1, 10)
    assert_digits(hs.evaluate(LEGENDRE, 5, x=2, dps=10, method="asymptotic"), Rational(743, 4), 10)


def test_an_undecided_double_root_is_not_taken_for_either():
    one = (log(6) - log(2)) / log(3)
    with pytest.raises(hs.PrecisionError, match="cannot be decided"):
        hs.evaluate(LEGENDRE, 10**12, x=one, dps=10, method="asymptotic")
    assert_digits(hs.evaluate(LEGENDRE, 10**5, x=one, dps=10), 1, 10)


def test_a_leap_skips_no_pole():
    with pytest.raises(hs.SingularityError):
        hs.evaluate("a(n) = a(n-1) + 1/(n - 1000), a(0) = 0", 10**7, dps=10)
    hidden = 10**6 * (log(6) - log(2)) / log(3)
    with pytest.raises(hs.HolosymError):
        hs.evaluate("a(n) = a(n-1)*n/(n - x), a(0) = 1", 10**15, x=hidden, dps=10)


def test_the_method_needs_a_precision():
    with pytest.raises(hs.ArgumentError, match="dps="):
        hs.evaluate(APERY, 1000, method="asymptotic")


@pytest.mark.parametrize("sign", [1, -1])
def test_a_root_of_a_vast_exponent_is_no_abort(sign):
    """FLINT aborts when it is asked for the floor of exp(10^400) as an integer."""
    text, vast = "a(n) = (n + x)*a(n-1), a(0) = 1", sympy.exp(10**400)
    with pytest.raises(hs.PrecisionError):
        hs.evaluate(text, 10**30, x=sign * vast, dps=10)
    value = hs.evaluate(text, 10**6, x=sign / vast, dps=10, method="asymptotic")
    assert_digits(value, lambda: arb(10**6 + 1).gamma(), 10)
    step = Sum(sympy.Heaviside(k - x), (k, 0, 10**6))
    assert hs.evaluate(step, x=sign / vast) == 10**6 + (sign < 0)
