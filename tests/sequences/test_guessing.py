import pickle
from fractions import Fraction
from math import comb, factorial

import pytest
from sympy import latex, primerange

import holosym as hs
from tests.oracles import APERY, a, apery, n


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


CATALAN = {i: comb(2 * i, i) // (i + 1) for i in range(3, 18)}
B_FILE = "# Catalan numbers\n\n" + "".join(f"{i} {c}\r\n" for i, c in CATALAN.items())


@pytest.mark.parametrize(
    "terms",
    [
        CATALAN,
        dict(reversed(CATALAN.items())),
        {a(i): c for i, c in CATALAN.items()},
        B_FILE,
        "n,a(n)\n" + "\n".join(f"{i},{c}" for i, c in CATALAN.items()),
    ],
    ids=range(5),
)
def test_terms_that_come_with_their_indices(terms):
    rec = hs.guess(terms)
    assert rec.start == 3 and hs.evaluate(rec, 30) == comb(60, 30) // 31


def test_lists_as_text_and_files(tmp_path):
    (tmp_path / "b.txt").write_text(B_FILE, encoding="utf-16")
    values = list(map(str, CATALAN.values()))
    texts = ["\n".join(values), ",".join(values), "{" + ", ".join(values) + ", ...}"]
    for terms in [tmp_path / "b.txt", *texts]:
        assert hs.guess(terms, start=3) == hs.guess(CATALAN)


@pytest.mark.parametrize(
    ("terms", "start", "advice"),
    [
        ({0: 1, 1: 1, 3: 5}, None, "term 2 is missing"),
        (CATALAN, 0, "leave out start"),
        (set(range(20)), None, "in order"),
        (b"1 2 3 4 5 6 7 8 9", None, "in order"),
        (B_FILE.replace("9 4862\r\n", ""), None, "index 9"),
        ("1, 10, 100, 1,000, 10,000", None, "inside a number"),
        ("1,2,,8,16", None, "missing"),
    ],
    ids=range(7),
)
def test_terms_whose_order_is_in_doubt(terms, start, advice):
    with pytest.raises(hs.HolosymError, match=advice):
        hs.guess(terms, start=start)


def test_a_common_factor_does_not_hide_a_failing_equation():
    ways = [1] + [0] * 29  # to pay with coins of 3, 5 and 17
    for coin in (3, 5, 17):
        for total in range(coin, 30):
            ways[total] += ways[total - coin]
    with pytest.raises(hs.NotHolonomicError):
        hs.guess(ways)


def test_irregular_opening_terms_become_initial_values():
    rec = hs.guess([7, 7, 7, *(2**i for i in range(3, 30))])
    assert rec.equation.lhs == a(n) - 2 * a(n - 1)
    assert hs.terms(rec, 6) == [7, 7, 7, 8, 16, 32]


def test_a_compiled_guess_is_still_a_guess():
    guessed = hs.guess([1, 1, 2, 5, 14, 42, 132, 429, 1430, 4862])
    assert pickle.loads(pickle.dumps(hs.compile(guessed))).recurrence.guessed
    assert not hs.compile(hs.Recurrence(guessed.equation, a(n), [1])).recurrence.guessed
