import pytest
from sympy import (
    CRootOf,
    I,
    N,
    Rational,
    S,
    beta,
    cos,
    degree,
    exp,
    expand,
    minimal_polynomial,
    pi,
    root,
    sin,
    sqrt,
    tan,
)

import holosym as hs
from holosym.compiler.fields import degree_bound
from holosym.compiler.formal import FormalRing
from tests.oracles import x

ROOTS = sqrt(2) + sqrt(3) + sqrt(10) + root(12, 3) + root(18, 5) + I
RECIPROCAL = "a(n) = a(n-1)/(n + x), a(0) = 1"


@pytest.mark.parametrize(
    "number",
    [
        cos(pi / 7),
        sin(pi / 7),
        tan(pi / 9),
        exp(I * pi / 5),
        sqrt(1 + root(2, 3)) + I,
        S.GoldenRatio,
        CRootOf(x**3 - x - 1, 0),
    ],
)
def test_the_bound_on_the_degree_holds(number):
    assert degree(minimal_polynomial(number, x)) <= degree_bound([number]) <= 12


def test_only_plainly_algebraic_numbers_join_a_field():
    assert not FormalRing([beta(S.Half, -S.Half, evaluate=False)]).is_faithful
    assert not FormalRing([ROOTS + cos(pi / 97)]).is_faithful


def test_a_zero_among_many_radicals_is_seen():
    zero = ROOTS**3 - expand(ROOTS**3)
    ring = FormalRing([zero])
    assert ring.is_faithful and not ring.fraction(zero)[0]
    with pytest.raises(hs.SingularityError):
        hs.evaluate(RECIPROCAL, 3, x=zero - 2)


@pytest.mark.parametrize(
    "value", [ROOTS, root(2, 3) + I / 3, cos(pi / 7), Rational(2, 3) * sqrt(5)]
)
def test_division_by_algebraic_numbers(value):
    z = N(value, 60)
    expected = 1 / ((z + 1) * (z + 2))
    assert abs(N(N(hs.evaluate(RECIPROCAL, 2, x=value), 50) / expected - 1)) < 1e-40


@pytest.mark.parametrize("other", [I, sqrt(2), (-2 + 2 * I) ** Rational(8, 3)], ids=str)
def test_a_rational_number_in_disguise_joins_a_field(other):
    disguised = (-2 + 2 * I) ** Rational(4, 3)  # (1 + i)^4
    expected = (16 if other.has(-2 + 2 * I) else other) - 4
    for values in ({"x": disguised, "y": other}, {"x": other, "y": disguised}):
        assert hs.evaluate("a(n) = a(n-1) + x + y, a(0) = 0", 3, **values) == 3 * expected
