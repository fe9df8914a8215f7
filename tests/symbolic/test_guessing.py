from fractions import Fraction
from math import factorial

import pytest
from sympy import latex, primerange

import holosym as hs
from tests.oracles import APERY, apery


def test_the_apery_recurrence_from_forty_terms():
    rec = hs.guess([apery(i) for i in range(40)])
    assert (hs.compile(rec).companion - hs.compile(APERY).companion).expand().is_zero_matrix
    assert hs.evaluate(rec, 200) == int(apery(200))
    assert rec.guessed and "guessed from 40 terms" in repr(rec) and "guessed" in latex(rec)
    assert not APERY.guessed


@pytest.mark.parametrize(
    ("term", "order"),
    [
        (lambda i: 7, 1),
        (lambda i: 0, 1),
        (lambda i: factorial(i) * (i - 4), 1),
        (lambda i: sum(Fraction(1, m) for m in range(1, i + 1)), 2),
        (lambda i: 0 if i % 2 else factorial(i), 2),
        (lambda i: 99 if i == 2 else 2**i, 1),
    ],
)
def test_a_guess_predicts_later_terms(term, order):
    rec = hs.guess(map(term, range(2, 26)), start=2)
    assert rec.order == order and hs.terms(rec, 40) == [term(i) for i in range(2, 40)]


@pytest.mark.parametrize(
    "terms", [list(primerange(600)), [1, 1, 2], [], [apery(i) for i in range(12)]]
)
def test_too_few_terms_or_no_recurrence(terms):
    with pytest.raises(hs.NotHolonomicError, match="more terms are needed"):
        hs.guess(terms)


def test_floats_are_refused():
    with pytest.raises(hs.ArgumentError, match="exact rationals"):
        hs.guess([0.1 * 2**i for i in range(20)])
