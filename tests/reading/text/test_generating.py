"""Generating functions in text, and whole OEIS entries."""

import json
from math import comb, factorial

import pytest
from sympy import legendre

import holosym as hs
from tests.oracles import x

CATALAN = [comb(2 * i, i) // (i + 1) for i in range(14)]


@pytest.mark.parametrize(
    "text",
    [
        "G.f.: (1-sqrt(1-4x))/(2x). - _A. Contributor_, Jan 01 2020",
        "Expansion of 2/(1 + sqrt(1 - 4*q)) in powers of q.",
        "Catalan numbers: O.g.f.: A(z) = [1-sqrt(1-4z)]/(2z) = 1 + z + 2z^2 + ...",
        "Conjecture: g.f. is 2F1(1/2, 1; 2; 4t). a(n) = A000984(n)/(n+1).",
        "G.f. A(x) satisfies: A(x) = 1 + x*A(x)^2.",
        "Expansion of g.f. A(x) satisfying x*A(x)^2 - A(x) + 1 = 0, with A(0) = 1.",
        "(2) G.f.: - (sqrt(1-4x) - 1)/(2x)",
        "Generating function of the Catalan numbers\nC(x) = 2/(1 + sqrt(1-4x))",
        "G.f. y = A(x) satisfies: (1) y = 1 + x*y^2 (Catalan numbers). [_A. Contributor_, talk]",
        "Expansion of 1 + x*c(x)^2, c(x) the g.f. for Catalan numbers, A000108.",
        "A(x) satisfies A = 1 + xA^2",
        "G.f. A(x) satisfies 0 = f(x, A(x)) where f(u, v) = u*v^2 - v + 1.",
        "G.f.: 1/(1 - x*c(x)), where c(x) = (1-sqrt(1-4*x))/(2*x) is the g.f. of A000108.",
        "G.f.: 1 + zC^2, where C is the generating function of the Catalan numbers.",
        "G.f.: 1/(1 - x*g) where g = 1 + x*g^2 is the g.f. of A000108.",
        "G.f.: B(x), where B(x) satisfies B(x) = 1/(1 - x*B(x)).",
        "Expansion of (1/x) * Series_Reversion( x*(1-x) ).",
        "G.f.: (1/x)*Integral_{t=0..x} 1/sqrt(1-4t) dt",
        "G.f.: Sum_{n>=0} (2n)!/(n!*(n+1)!) * x^n.",
        "E.g.f.: exp(2x)*(Bessel_I(0,2x) - I_1(2x)).",
        "Expansion of e.g.f. hypergeom([1/2], [2], 4*x).",
        r"$\sum_{n=0}^\infty c_n x^n = \frac{1 - \sqrt{1-4x}}{2x}$",
    ],
)
def test_one_series_in_many_spellings(text):
    assert hs.terms(text, 14) == CATALAN


def test_an_exponential_one_gives_n_factorial_times_the_coefficient():
    assert hs.evaluate("E.g.f.: 1/(1-2x)", 30) == 2**30 * factorial(30)
    assert hs.terms("Sum_{n>=0} a(n)*x^n/n! = e^x + sin x", 5) == [1, 2, 1, 0, 1]


def test_another_series_at_an_argument_of_its_own():
    text = "G.f.: g(x^2), where g(x) = 1 + x*g(x)^2"
    assert hs.terms(text, 8) == [1, 0, 1, 0, 2, 0, 5, 0]


def test_a_parameter():
    text = "Expansion of 1/sqrt(1 - 2*x*t + t^2) in powers of t"
    assert (hs.evaluate(text, 4) - legendre(4, x)).expand() == 0


def test_first_terms_pick_a_solution():
    text = "G.f. satisfies A(x)^2 = 1 + 2*x + x^2"
    with pytest.raises(hs.InitialValueError, match="several power series"):
        hs.parse(text)
    assert hs.terms(hs.parse(text, [-1]), 3) == hs.terms(text + ", A(0) = -1", 3) == [-1, -1, 0]
    assert hs.terms(hs.parse("G.f.: x/(1-2x)", [1], start=1), 4) == [1, 2, 4]


def test_early_terms_need_no_recurrence():
    text = "E.g.f.: 1/((1-x)(1-x^100)(1-x^200))"  # its order is past the limit
    assert hs.evaluate(text, 205) == 4 * factorial(205)


def test_a_reversion():
    assert hs.terms("Series reversion of x - x^2", 8) == [0, *CATALAN[:7]]


@pytest.mark.parametrize(("text", "part"), [("tan x", "tan"), ("exp(exp x - 1)", "exp")])
def test_what_is_not_holonomic_is_named(text, part):
    with pytest.raises(hs.NotHolonomicError, match=part):
        hs.parse("E.g.f.: " + text)


@pytest.mark.parametrize(
    ("text", "advice"),
    [
        ("G.f.: 1/sqrt(1-2*x*t+t^2)", "in powers of"),
        ("G.f.: 1/(1-x)(1-2x)", "above or below"),
        ("G.f.: x*F(x)/(1-x)", "not defined"),
        ("G.f.: 1/(1-n*x)", "cannot hold n"),
        ("G.f.: 1/(1-x) approximately", "approximately"),
        ("G.f.: C(x^2), where C = 1/(1-x)", "function or a factor"),
        ("Dirichlet g.f.: zeta(s)^2", "only ordinary and exponential"),
        ("L.g.f.: log(1+x)", "only ordinary and exponential"),
    ],
)
def test_doubt_is_refused(text, advice):
    with pytest.raises(hs.ParseError, match=advice):
        hs.parse(text)


DATA = ", ".join(map(str, CATALAN[1:]))
UNUSABLE = ["a(n) = A000984(n)/(n+1).", "a(n) ~ 4^n/n^(3/2).", "a(n) = 2^(n-1).", "G.f.: x/(1-3x)."]
RECURRENCE = "D-finite with recurrence (n+1)*a(n) = (4*n-2)*a(n-1)."


def page(formulas, name="Ways to cut a polygon into triangles."):
    lines = "\n".join(formulas)
    return (
        f"A999999\t\t{name}\n(Formerly M9999)\n12\n{DATA}\n(list; graph; refs)\nOFFSET\t\n1,2\n"
        f"COMMENTS\t\na(n) = n for n < 3.\nFORMULA\t\n{lines}\nMAPLE\t\na := n -> n;\nKEYWORD\tnonn"
    )


def internal(formulas, name="Ways to cut a polygon into triangles."):
    first, _, second = DATA.replace(" ", "").partition("132,")
    fields = [("S", first + "132,"), ("T", second), ("N", name), *(("F", f) for f in formulas)]
    return "\n".join(f"%{key} A999999 {line}" for key, line in [*fields, ("O", "1,2")])


def record(formulas, name="Ways to cut a polygon into triangles."):
    return json.dumps([{"data": DATA, "name": name, "formula": formulas, "offset": "1,2"}])


@pytest.mark.parametrize("dress", [page, internal, record])
@pytest.mark.parametrize(
    "formula",
    [RECURRENCE, "G.f.: (1-2x-sqrt(1-4x))/(2x).", "a(n) = Sum_{k=1..n} C(n,k)*C(n,k-1)/n."],
)
def test_an_entry_gives_its_first_formula_that_fits(dress, formula):
    entry = dress([*UNUSABLE, formula, "a(n) = C(2n,n)/(n+1)."])
    recurrence = hs.parse(entry)
    assert formula in str(recurrence) and not recurrence.guessed
    assert hs.terms(entry, 14) == CATALAN[1:] and hs.evaluate(entry, 30) == comb(60, 30) // 31


def test_the_name_of_an_entry_is_a_formula_too():
    assert "Nice" in str(hs.parse(page([RECURRENCE], "Nice numbers: a(n) = C(2n,n)/(n+1).")))


def test_a_conjecture_is_marked():
    assert hs.parse(page(["Conjectures from A. Contributor: (Start)", RECURRENCE, "(End)"])).guessed


def test_a_formula_that_misses_the_opening_terms_comes_last():
    late = "a(n) = C(2n,n)/(n+1) + 0^(n-1)."
    assert RECURRENCE in str(hs.parse(page([late, RECURRENCE])))
    assert hs.terms(page([late]), 14) == CATALAN[1:]


def test_an_entry_without_a_formula_that_fits():
    with pytest.raises(hs.ParseError, match="no formula of this entry"):
        hs.evaluate(page(UNUSABLE), 20)
