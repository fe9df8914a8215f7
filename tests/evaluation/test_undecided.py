"""A question that is not decided (is this zero, an integer, a pole?) is never taken as decided."""

from fractions import Fraction

import pytest
import sympy

import holosym as hs
from tests.oracles import run


@pytest.mark.parametrize("q", [2, 3, 4, 8, 16])
def test_denominators_that_are_only_congruent(q):
    for first, second in [(4, 20), (3, 9), (2, 6), (5, 21), (6, 10)]:
        initial = [Fraction(1, first), Fraction(1, second)]
        for index in range(2, 12):
            value = run(lambda i, a: a[0] + a[1], initial, index)
            rec = hs.parse("a(n) = a(n-1) + a(n-2)", initial)
            if sympy.gcd(value.denominator, q) == 1:
                expected = value.numerator * pow(value.denominator, -1, q) % q
                assert hs.evaluate(rec, index, modulus=q) == expected
            else:
                with pytest.raises(hs.SingularityError):
                    hs.evaluate(rec, index, modulus=q)
