"""First-order recurrences a(n) = (α a(n-1) + β)/(γ a(n-1) + δ)."""

import pickle
from fractions import Fraction

import pytest
import sympy
from flint import arb
from sympy import Eq, I, Rational, S, Sum, log, pi, sqrt

import holosym as hs
from tests.oracles import a, assert_digits, k, n, x

ERLANG = hs.Recurrence(Eq(a(n), x * a(n - 1) / (n + x * a(n - 1))), a(n), [1])
PRIME = 1_000_003
EVERY_KIND = pytest.mark.parametrize("options", [{}, {"dps": 10}, {"modulus": PRIME}], ids=str)


def loop(step, first, stop):
    values = [first]
    for i in range(1, stop):
        values.append(step(i, values[-1]))
    return values


@pytest.mark.parametrize(
    ("text", "step"),
    [
        ("a(n) = 7a(n-1)/(n + 7a(n-1))", lambda i, v: 7 * v / (i + 7 * v)),
        ("a(n+1) = 1 + 1/a(n)", lambda i, v: 1 + 1 / v),
        ("a(n) = (a(n-1) - 3)/(a(n-1) + 2/7)", lambda i, v: (v - 3) / (v + Fraction(2, 7))),
        ("a(n) = 1/(1/a(n-1) + 1/n)", lambda i, v: 1 / (1 / v + Fraction(1, i))),
        ("1/a(n) = 1/a(n-1) + n^2", lambda i, v: 1 / (1 / v + i * i)),
        ("a(n)*a(n-1) = n", lambda i, v: i / v),
    ],
)
def test_against_a_loop(text, step):
    expected = list(map(S, loop(step, Fraction(2), 70)))
    rec = hs.parse(text + ", a(0) = 2")
    assert hs.terms(rec, 70) == expected
    last = expected[-1]
    assert hs.evaluate(rec, 69) == rec(69).doit() == last
    assert hs.evaluate(rec, 69, modulus=PRIME) == last.p * pow(last.q, -1, PRIME) % PRIME
    assert_digits(hs.evaluate(rec, 69, dps=30), last, 30)
    assert hs.evaluate(Sum(rec(k), (k, 0, n)), 30) == sum(expected[:31])
    assert pickle.loads(pickle.dumps(rec)) == rec


def test_symbols_and_irrational_values():
    assert sympy.cancel(hs.evaluate(ERLANG, 2) - x**2 / (x**2 + 2 * x + 2)) == 0
    assert_digits(
        hs.evaluate(ERLANG, 500, x=100 * pi, dps=30),
        lambda: loop(lambda i, v: 1 / (1 + i / (100 * arb.pi() * v)), arb(1), 501)[-1],
        30,
    )
    assert hs.evaluate(ERLANG, 2, x=I) == -Rational(1, 5) + 2 * I / 5


def test_far_terms_need_no_look_at_each_step():
    assert hs.evaluate("a(n) = 2 - 1/a(n-1), a(0) = 2", 10**18) == 1 + Rational(1, 10**18 + 1)
    golden = hs.evaluate("a(n) = 1 + 1/a(n-1), a(0) = 1", 10**18, dps=30)
    assert_digits(golden, lambda: (1 + arb(5).sqrt()) / 2, 30)


@EVERY_KIND
@pytest.mark.parametrize(
    ("text", "pole"),
    [
        ("a(n) = 2 - 1/a(n-1), a(0) = 99/100", 100),
        ("a(n) = 1/(1 + 1/a(n-1)), a(0) = 0", 1),
        ("a(n) = (a(n-1) + 1)/((n - 40)*a(n-1)), a(0) = 1/7", 40),
        ("a(n) = (a(n-1)^2 - 1)/(a(n-1) - 1), a(0) = -5", 7),
    ],
)
def test_a_pole_on_the_way_is_not_stepped_over(text, pole, options):
    assert hs.evaluate(text, pole - 1, **options).is_finite
    for index in (pole, pole + 1, pole + 500):
        with pytest.raises(hs.SingularityError, match=f"index {pole},"):
            hs.evaluate(text, index, **options)


def test_poles_behind_identities():
    rec = hs.parse("a(n) = x - 1/a(n-1), a(0) = x")
    with pytest.raises(hs.SingularityError):
        hs.evaluate(rec, 9, x=sqrt(2), dps=10)
    with pytest.raises(hs.PrecisionError):
        hs.evaluate(rec, 9, x=1 + log(6) - log(2) - log(3))


def test_a_given_value_bridges_a_pole():
    rec = hs.parse("a(n) = 2 - 1/a(n-1), a(0) = 1/2, a(2) = 2")
    assert hs.terms(rec, 5) == [S.Half, 0, 2, Rational(3, 2), Rational(4, 3)]


def test_limits():
    assert hs.evaluate("a(n) = 1 + 1/a(n-1), a(0) = 1", sympy.oo) == (1 + sqrt(5)) / 2
    with pytest.raises(hs.SingularityError, match="index 10,"):
        hs.evaluate("a(n) = 2 - 1/a(n-1), a(0) = 9/10", sympy.oo, dps=10)
    with pytest.raises(hs.DivergenceError):
        hs.evaluate("a(n) = 1/a(n-1), a(0) = 2", sympy.oo, dps=10)


def test_what_is_refused():
    with pytest.raises(hs.NotHolonomicError, match="quotient"):
        hs.compile(ERLANG)
    with pytest.raises(hs.InitialValueError):
        hs.evaluate("a(n) = 1 + 1/a(n-1)", 5)
    with pytest.raises(hs.InitialValueError):
        hs.evaluate(ERLANG, -1, x=2)
    for right in ("a(n-1) + 1/a(n-1)", "1/a(n-2)", "2^n/a(n-1)"):
        with pytest.raises(hs.NotHolonomicError):
            hs.parse(f"a(n) = {right}, a(0) = 1")
