"""Substitution respects binding, and every kind of SymPy symbol."""

import pytest
from sympy import (
    CRootOf,
    Derivative,
    Dummy,
    Eq,
    Idx,
    IndexedBase,
    Integral,
    Lambda,
    Limit,
    MatrixSymbol,
    RootSum,
    Subs,
    Sum,
    Symbol,
    Wild,
    exp,
    factorial,
    sin,
)

import holosym as hs
from tests.oracles import a, assert_rounds_to, n, x, y

A = IndexedBase("A")


@pytest.mark.parametrize("i", [Idx("i"), Idx("i", 9), Dummy("i"), Wild("i")], ids=repr)
def test_any_symbol_may_be_summed_over_or_be_the_index(i):
    assert hs.evaluate(Sum(i**2, (i, 1, n)), 3) == 14
    assert hs.evaluate(factorial(i) * x, 3, index=i) == 6 * x
    assert hs.evaluate(factorial(i) * x, 3, index="i", x=2) == 12


@pytest.mark.parametrize("c", [A[0], Dummy("c"), Idx("c"), Wild("c")], ids=repr)
def test_any_symbol_may_be_a_parameter(c):
    rec = hs.Recurrence(Eq(a(n + 1), (c + n) * a(n)), a(n), [1])
    assert rec.parameters == (c,)
    assert hs.evaluate(rec, 3, subs={c: 2}) == 24 == hs.evaluate(rec, 3).subs(c, 2)
    assert hs.evaluate(c * factorial(n), 3, subs={c: 2}) == 12
    assert float(hs.evaluate(c * factorial(n), 3, subs={c: 2}, dps=5)) == 12


def test_an_element_of_a_matrix_symbol_is_a_parameter():
    c = MatrixSymbol("M", 2, 2)[0, 1]
    assert hs.evaluate(c * factorial(n), 3, subs={c: 2}) == 12
    assert hs.evaluate(c * factorial(n), 3) == 6 * c


def test_symbols_of_one_name_stay_apart():
    twin = Dummy("n")
    assert hs.evaluate(twin**n, 3, subs={twin: 2}) == 8
    assert hs.evaluate(n**twin, 3, index=twin) == n**3
    with pytest.raises(hs.ArgumentError, match="two symbols"):
        hs.evaluate(twin**n, 3, index="n")


def test_bound_variables_get_no_value():
    value = hs.evaluate(x**n * CRootOf(x**3 - x - 1, 0), 2, x=2, dps=15)
    assert_rounds_to(value, "5.29887182897898")
    assert hs.evaluate(Subs(x**2, x, 3) * x**n, 1, x=5) == 45
    assert hs.evaluate(Subs(n**2, n, 3) * 2**n, 1) == 18


@pytest.mark.parametrize(
    "part",
    [
        Integral(x * y, (x, 0, 1)),
        Integral(x * y, (x, 0, x)),
        Derivative(x**3 * y, x),
        Limit(sin(x * y) / x, x, 0),
        RootSum(x**3 - x - 1, Lambda(x, x**2 * y), auto=False),
        Sum(x * y, (x, 0, 3)),
    ],
    ids=str,
)
@pytest.mark.parametrize("value", [7, x], ids=str)
def test_a_value_is_not_captured(part, value):
    expected = (part.doit() * x**2).subs({x: 5, y: value}, simultaneous=True)
    difference = hs.evaluate(part * x**n, 2, x=5, y=value).doit() - expected
    assert abs(difference.subs(x, 3).evalf(30, chop=True)) < 1e-20


@pytest.mark.parametrize(
    "expr",
    [
        Symbol("_k") * exp(n),
        Symbol("p", commutative=False) * Symbol("q", commutative=False) * n,
    ],
    ids=str,
)
def test_what_cannot_be_substituted_in_is_refused(expr):
    with pytest.raises(hs.ArgumentError):
        hs.evaluate(expr, 3, index=n)
