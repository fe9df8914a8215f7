"""Sums that hold n, against direct summation."""

import pickle
import random
from math import comb

import mpmath
import pytest
import sympy
from sympy import Eq, Function, Rational, S, Sum, factorial, floor, hyper, oo, rf, sqrt, symbols

import holosym as hs
from holosym.deriving.telescoping import zeilberger
from tests.soak.case import POLE
from tests.soak.generators import telescoping

n, k, j, x, y = symbols("n k j x y")
a = Function("a")


def C(top, bottom):
    return sympy.binomial(top, bottom, evaluate=False)


APERY = Sum(C(n, k) ** 2 * C(n + k, k) ** 2, (k, 0, n))
FRANEL = Sum(C(n, k) ** 3, (k, 0, n))


def directly(expr, index, values=()):
    ((variable, lower, upper),) = expr.limits
    steps = range(lower.subs(n, index), upper.subs(n, index) + 1)
    here = {n: S(index), **dict(values)}
    return sum(expr.function.xreplace({**here, variable: S(i)}).doit() for i in steps)


def test_apery():
    compiled = hs.compile(APERY)
    assert compiled.order == 2 and compiled.recurrence.initial == {a(0): 1, a(1): 5}
    equation = compiled.recurrence.equation
    known = n**3 * a(n) - (34 * n**3 - 51 * n**2 + 27 * n - 5) * a(n - 1) + (n - 1) ** 3 * a(n - 2)
    assert sympy.expand(equation.lhs - equation.rhs - known) == 0
    assert hs.delta(APERY, 2) == hs.delta(compiled.recurrence, 2)
    assert hs.evaluate(pickle.loads(pickle.dumps(compiled)), 5) == 819005


@pytest.mark.parametrize(
    "body, lower, upper",
    [
        (C(4 * n + 2, n - k) * (4 * k + 2), 0, n),  # a boundary term
        (1 / (3 * n + 4 * k), 1, n),
        (C(14, k) * C(n, k), 0, 7),
        (C(n - k, 4 * k), 0, n),
        (C(2 * n - 3 * k + 1, n - k) * k / (n - k + 1), 1, n),  # the top turns negative
        ((-1) ** k / C(n, k), 0, floor(n / 2)),
        (C(n, k) * (C(n, k) - C(n, k - 1)) ** 2, 0, n),
        (C(n, k) + n * factorial(k), 0, n),
        (C(-S.Half, k) ** 2 * C(n, k), 0, n),
        (C(n / 2, k) * C(n, k), 0, n),
        (C(n, floor(k / 2)) * k, 0, n),
        (C(n, k) * sqrt(2) ** k, floor(n / 3), n),
        (C(n - 12, k) * C(n, k), 0, n),  # its form changes at n = 12
        (C(2 * n, n + k) ** 2, -n, n),
        (C(n, k) / (1 + k / (n + 1)), 0, n),
        (k**2 * floor(k / 2), 1, n),
        (1 / factorial(3 * k + 1), 0, floor((n - 1) / 3)),
        (1 / k, n + 1, 2 * n),
        (sympy.catalan(k) * C(n, 2 * k), 0, floor(n / 2)),
        (sympy.factorial2(2 * k - 1) * C(n, 2 * k), 0, n),
        (sympy.ff(n, k) * rf(S.Half, n - k), 0, n),
    ],
    ids=str,
)
def test_against_direct_summation(body, lower, upper):
    expr = Sum(body, (k, lower, upper))
    found = hs.terms(hs.compile(expr), 46)
    for index in (*range(16), 45):
        assert sympy.expand(found[index] - directly(expr, index)) == 0


def test_parameters():
    shifted = Sum(C(n, k) / (n + k + x * y), (k, 0, n))
    assert hs.evaluate(hs.compile(shifted, n), 12, x=5, y=2) == directly(shifted, 12, {x: 5, y: 2})
    assert hs.compile(Sum(C(x, k) * C(y, n - k), (k, 0, n)), n).order == 1
    legendre = Sum(C(n, k) * C(n + k, k) * ((x - 1) / 2) ** k, (k, 0, n))
    assert hs.evaluate(hs.compile(legendre), 7) == sympy.legendre(7, x)
    for point in (S(1), S(-1), Rational(2, 3)):
        assert hs.terms(legendre, 20, x=point)[19] == sympy.legendre(19, point)


@pytest.mark.parametrize("point", [S(0), S(-1), S(-5), S(7), sympy.I, sqrt(2) - 3], ids=str)
def test_values_at_which_the_general_recurrence_is_singular(point):
    for expr in (Sum(C(x, k) * C(n, k) * (x**2 + 1) ** k, (k, 0, n)), Sum(C(n + x, k), (k, 0, n))):
        found = hs.terms(expr, 17, x=point)[16]
        assert sympy.expand(found - sympy.expand_func(directly(expr, 16, {x: point}))) == 0


def test_a_pole_that_the_closed_form_hides_is_still_a_pole():
    with pytest.raises(hs.SingularityError):
        hs.terms(Sum(n / ((k + x) * (k + x + 1)), (k, 0, n)), 40, x=-20)


def test_hyper():
    assert hs.compile(hyper([-n, -n, n + 1, n + 1], [1, 1, 1], 1)).recurrence == (
        hs.compile(APERY).recurrence
    )
    motzkin = hs.compile(hyper([-n / 2, (1 - n) / 2], [2], 4))
    assert (motzkin.order, hs.evaluate(motzkin, 20)) == (2, 50852019)
    narayana = hs.compile(hyper([1 - n, 2 - n], [2], 1))  # it does not end at n = 0
    assert hs.evaluate(narayana, 11) == comb(20, 10) // 11


@pytest.mark.parametrize(
    "upper, lower, z",
    [
        ([n, 1], [2 * n + 1], x),
        ([n + 1], [3], S(5)),
        ([n, S.Half], [n + 2], S(-7)),
        ([], [n + 1], x),
    ],
    ids=str,
)
def test_a_hyper_that_does_not_end(upper, lower, z):
    values = {"x": Rational(1, 3)} if z == x else {}
    found = hs.evaluate(hs.compile(hyper(upper, lower, z), n), 25, dps=20, **values)
    with mpmath.workdps(30):
        rows = ([S(c).subs(n, 25) for c in row] for row in (upper, lower))
        expected = mpmath.hyper(*rows, mpmath.mpmathify(z.subs(x, Rational(1, 3))))
        assert abs(found / expected - 1) < 1e-18


def test_a_series_has_to_converge():
    compiled = hs.compile(Sum(C(n + k, k) / 3**k, (k, 0, oo)))
    assert abs(hs.evaluate(compiled, 20, dps=20) / Rational(3, 2) ** 21 - 1) < 1e-18
    for z in (S(2), S(-1), x):
        with pytest.raises(hs.NotHolonomicError, match="converges"):
            hs.compile(Sum(C(n + k, k) * z**k, (k, 0, oo)), n)


def test_an_infinite_limit_past_the_last_term():
    assert hs.evaluate(hs.compile(Sum(C(n, k) ** 2, (k, 0, oo))), 30) == comb(60, 30)
    dixon = hs.compile(Sum((-1) ** k * C(2 * n, n + k) ** 3, (k, -oo, oo)))
    assert (dixon.order, hs.evaluate(dixon, 20)) == (1, comb(60, 20) * comb(40, 20))


def test_within_expressions_sums_and_recurrences():
    franel = [sum(comb(i, m) ** 3 for m in range(i + 1)) for i in range(42)]
    product = hs.compile(FRANEL * FRANEL.subs(n, n + 1) / factorial(n))
    assert hs.evaluate(product, 40) == franel[40] * franel[41] / factorial(40)
    partial = Sum(FRANEL.subs(n, j), (j, 0, n))
    assert hs.evaluate(hs.compile(partial), 40) == sum(franel[:41])
    forced = hs.Recurrence(Eq(a(n), a(n - 1) + FRANEL), a(n), [1])
    assert hs.evaluate(forced, 40) == sum(franel[:41])


def test_terms_and_far_residues():
    assert hs.terms(FRANEL, 600)[599] == sum(comb(599, i) ** 3 for i in range(600))
    p = 1_000_003  # the sum is Σ (-1)^k = 1 at n = p - 1, and 2 at n = p
    assert hs.evaluate(FRANEL, p - 1, modulus=p) == 1
    assert hs.evaluate(FRANEL, p, modulus=p) == 2


@pytest.mark.parametrize(
    "body", [C(n, k) * sympy.harmonic(k), C(n, k) / (n**2 + k**2 + 1), k**n * C(n, k)], ids=str
)
def test_what_is_not_proved_is_summed_for_each_n(body):
    expr = Sum(body, (k, 0, n))
    with pytest.raises(hs.NotHolonomicError, match="give n a value"):
        hs.compile(expr)
    assert hs.terms(expr, 14)[13] == directly(expr, 13)


def test_a_wrong_certificate_is_never_used(monkeypatch):
    solve = zeilberger._solve

    def spoilt(*arguments):
        weights = solve(*arguments)
        return weights and weights | {(-1, 0): weights[-1, 0] + 1}

    monkeypatch.setattr(zeilberger, "_solve", spoilt)
    expr = Sum(C(n, k) ** 2 * 17**k, (k, 0, n))
    with pytest.raises(hs.NotHolonomicError, match="certificate"):
        hs.compile(expr)
    assert hs.terms(expr, 20)[19] == directly(expr, 19)


def test_a_derivation_is_bounded():
    with pytest.raises(hs.LimitError):
        hs.compile(Sum(C(n, k) * C(n + 10**6, k), (k, 0, n)))
    with hs.set_limits(seconds=0.05), pytest.raises(hs.LimitError, match="derivation"):
        hs.compile(Sum(C(n, k) ** 40, (k, 0, n)))


@pytest.mark.parametrize("seed", range(30))
def test_random_sums_past_every_singular_index(seed):
    rng = random.Random(seed)
    expr, total = (telescoping.random_hyper if seed % 5 == 0 else telescoping.random_sum)(rng)
    values = {"x": telescoping.POINT} if expr.has(x) else {}
    try:
        compiled = hs.compile(expr, n)
    except hs.NotHolonomicError:
        assert POLE in map(total, range(20, 26))
        return
    last = max(term.args[0] for term in compiled.recurrence.initial)
    for index in (*range(last + 2 * compiled.order + 3), 2 * last + 50):
        if (expected := total(index)) is POLE:
            with pytest.raises(hs.SingularityError):
                hs.evaluate(compiled, index, **values)
        else:
            assert hs.evaluate(compiled, index, **values) == Rational(expected)


def test_a_derived_recurrence_does_not_run_below_its_start():
    for source in (Sum(C(n, k), (k, 0, n)), 2**n):
        with pytest.raises(hs.InitialValueError):
            hs.evaluate(hs.compile(source).recurrence, -1)
    with pytest.raises(hs.InitialValueError):
        hs.evaluate(hs.Recurrence.from_generating_function(1 / (1 - 2 * x), x), -1)


def test_a_step_that_may_be_singular_is_summed_directly():
    expr = Sum(C(n, k) * C(2 * k, k) * x**k / (n + k + 1), (k, 0, n))
    found = hs.terms(expr, 18, x=sympy.log(4) / sympy.log(2) - 2, dps=10)[17]
    assert abs(found - Rational(1, 18)) < 1e-10


@pytest.mark.parametrize("body", [C(1000 * n, k), C(n, k) / (n - 10**9), C(n, (k + x + y) ** 200)])
def test_what_is_out_of_reach_is_refused_at_once(body):
    with pytest.raises((hs.LimitError, hs.NotHolonomicError)):
        hs.compile(Sum(body, (k, 0, n)), n)
