"""What is particular to one method."""

import random
from fractions import Fraction
from math import prod

import gmpy2
import pytest
from flint import acb, arb, ctx
from sympy import Eq, I, Rational, Sum, expand, factorial, oo, pi, rf, sqrt

import holosym as hs
from holosym.algorithms import rectangular
from tests.oracles import (
    APERY,
    BLOCK_METHODS,
    FIBONACCI,
    LEGENDRE,
    RISING,
    a,
    apery,
    assert_digits,
    k,
    n,
    run,
    x,
    y,
)


def test_the_main_job_agrees_with_arb_at_a_modest_working_precision(monkeypatch):
    from holosym.walking.product import Product

    used, apply = [], Product.apply
    monkeypatch.setattr(
        Product, "apply", lambda self, *args: used.append(self.H.precision) or apply(self, *args)
    )
    value = hs.evaluate(LEGENDRE, 10**5, x=sqrt(2) / 2, dps=1000)
    assert_digits(value, lambda: (arb(2).sqrt() / 2).legendre_p(10**5), 1000)
    assert used == [hs.explain(LEGENDRE, 10**5, x=sqrt(2) / 2, dps=1000).working_precision]
    assert used[0] < 2 * 3322


@pytest.mark.parametrize("method", BLOCK_METHODS)
@pytest.mark.parametrize("point", [pi, -300 - pi, pi + I / 7])
def test_the_rising_factorial_at_high_precision(method, point):
    value = hs.evaluate(RISING, 1003, x=point, dps=1200, method=method)
    ball = {
        pi: acb.pi,
        -300 - pi: lambda: -300 - acb.pi(),
        pi + I / 7: lambda: acb.pi() + acb(0, 1) / 7,
    }
    assert_digits(value, lambda: ball[point]().rising(1003), 1200)


@pytest.mark.parametrize("method", ["naive", "differences", "rectangular"])
def test_a_chain_of_blocks_keeps_its_radius_small(method):
    plan = hs.explain(LEGENDRE, 3000, x=pi / 4, dps=6000, method=method)
    ball = hs.evaluate(LEGENDRE, 3000, x=pi / 4, dps=6000, method=method, backend="flint")
    assert plan.fold == "chain" and ball.rel_accuracy_bits() < plan.working_precision
    with ctx.workprec(40_000):
        assert ball.contains((arb.pi() / 4).legendre_p(3000))


def test_exact_apery_numbers():
    assert hs.evaluate(APERY, 3000) == int(apery(3000))


def test_wilsons_theorem_near_ten_to_the_tenth():
    p = 10**10 + 19
    assert gmpy2.is_prime(p) and hs.explain(factorial(n), p - 1, modulus=p).method == "multipoint"
    assert hs.evaluate(factorial(n), p - 1, modulus=p) == p - 1


@pytest.mark.parametrize("q", [10**9 + 7, 2**64, 3**40, 10**9 * 7])
def test_multipoint_evaluation_for_any_modulus(q):
    expected = run(lambda i, v: (i * v[0] + (-1) ** i) % q, [1], 30011)
    text = "a(n) = n*a(n-1) + (-1)^n, a(0) = 1"
    assert hs.evaluate(text, 30011, modulus=q, method="multipoint") == expected


def test_a_small_modulus_needs_only_one_period():
    q, text = 1009, "a(n) = (n^2 + 1)*a(n-1) + a(n-2), a(0) = a(1) = 1"
    assert hs.evaluate(text, 20_000, modulus=q) == run(
        lambda i, v: ((i * i + 1) * v[0] + v[1]) % q, [1, 1], 20_000
    )
    derangements = "a(n) = n*a(n-1) + (-1)^n, a(0) = 1"  # periodic with period 2q
    assert hs.evaluate(derangements, 2 * q * 10**20 + 10, modulus=q) == 1334961 % q


def test_constant_matrices_take_a_logarithmic_number_of_products():
    assert hs.explain(FIBONACCI, 10**18, modulus=10**9 + 7).method == "power"
    assert hs.evaluate(FIBONACCI, 10**5) == int(gmpy2.fib(10**5))
    assert hs.evaluate(FIBONACCI, 15 * 10**17 + 10, modulus=10**9) == 55  # the Pisano period
    assert_digits(hs.evaluate(FIBONACCI, 10**18, dps=40), lambda: arb.fib(10**18), 40)
    assert hs.evaluate("a(n) = 2a(n-1) - a(n-2), a(0) = 0, a(1) = 3", 10**30) == 3 * 10**30
    assert hs.evaluate("a(n) = x*a(n-1), a(0) = 1", 10**12) == x ** (10**12)


@pytest.mark.parametrize("backend", [None, "gmpy2", "mpmath"])
@pytest.mark.parametrize("step", [None, 1, 7, 1000])
def test_smiths_summation(backend, step):
    series = Sum((k + 2) * (-(x**2) / 4) ** k / factorial(k) ** 2, (k, 0, oo))
    value = hs.evaluate(series, x=pi, dps=200, method="smith", step=step, backend=backend)
    assert_digits(
        value, lambda: 2 * arb.pi().bessel_j(0) - arb.pi() / 2 * arb.pi().bessel_j(1), 200
    )


@pytest.mark.parametrize(
    ("expr", "options"),
    [
        (LEGENDRE, {"method": "power", "x": 2}),
        (LEGENDRE, {"method": "smith", "x": 2, "dps": 20}),
        (LEGENDRE, {"method": "multipoint"}),
        (LEGENDRE, {"method": "multipoint", "x": pi, "backend": "gmpy2"}),
        (Sum(1 / factorial(k), (k, 0, n)), {"method": "smith"}),
        (
            "a(n) = n*a(n-1) + (-1)^n, a(0) = 1",
            {"method": "smith", "dps": 20},
        ),  # triangular, no sum
    ],
)
def test_a_method_that_does_not_suit_names_those_that_do(expr, options):
    with pytest.raises(hs.ArgumentError, match="needs.*These suit the input: auto, naive"):
        hs.evaluate(expr, 50, **options)


def test_binary_splitting_over_gaussian_rationals_and_polynomials():
    assert hs.evaluate(RISING, 30, x=I / 2, method="binary_splitting") == expand(rf(I / 2, 30))
    assert hs.evaluate(RISING, 30, method="binary_splitting") == expand(rf(x, 30))
    rec = hs.Recurrence(Eq(a(n + 1), a(n) / (x + n) + 1), a(n), [1])
    value = hs.evaluate(rec, 12, method="binary_splitting")
    assert value.subs(x, Rational(1, 3)) == run(
        lambda i, v: v[0] / (i - Fraction(2, 3)) + 1, [1], 12
    )


@pytest.mark.parametrize("seed", range(40))
def test_paired_steps(seed):
    rng = random.Random(seed)
    slope, start, count = rng.choice([1, -1, 3]), rng.randint(-20, 20), rng.randint(0, 70)
    top, bottom = x**2 + y + slope * n, rng.choice([1, 3, 2 * n + 1, y + 5 * n])
    rec = hs.Recurrence(Eq(a(n + 1), top / bottom * a(n)), a(n), [1], start=start)
    values = {
        x: Fraction(rng.getrandbits(99), 3**60),
        y: Fraction(1, 7 * 10 ** rng.choice([0, 90])),
    }
    expected = prod((top / bottom).subs({**values, n: i}) for i in range(start, start + count))
    options = {"subs": values, "method": "differences", "step": rng.randint(2, 12)}
    assert_digits(hs.evaluate(rec, start + count, dps=30, **options), Rational(expected), 30)
    del options["subs"][x]
    if count < 20:
        value = hs.evaluate(rec, start + count, **options)
        assert value.subs(x, 2) == hs.evaluate(rec, start + count, x=2, y=values[y], method="naive")


@pytest.mark.parametrize(
    "text", ["a(n) = (x+n)^2 a(n-1) + (x+n-3) a(n-2)", "a(n) = (x+n) a(n-1) / (2x+2n+1)"]
)
def test_taylor_shifts(text, monkeypatch):
    monkeypatch.setattr(rectangular, "LARGEST_TABLE", 0)
    rec = hs.parse(text, [1, 2], start=3)
    assert hs.compile(rec).cleared.homogeneous[0].is_shift_symmetric
    value = hs.evaluate(rec, 200, x=Fraction(3**40, 5**30), dps=50, method="rectangular", step=6)
    assert_digits(value, hs.evaluate(rec, 200, x=Fraction(3**40, 5**30), method="naive"), 50)


@pytest.mark.parametrize("q", [10**9, 6, 1009 * 997, 5003])
def test_a_modulus_with_small_primes(q):
    catalan = int(gmpy2.comb(40_000, 20_000) // 20_001)
    assert hs.evaluate("(n+1) a(n) = (4n-2) a(n-1), a(0) = 1", 20_000, modulus=q) == catalan % q
