"""Sums, products and formulas in n, in the ways that they are typed."""

from fractions import Fraction
from math import comb, factorial, prod

import pytest
from sympy import Rational, Sum, binomial, latex, sstr

import holosym as hs
from tests.oracles import k, n


def franel(i):
    return sum(comb(i, j) ** 3 for j in range(i + 1))


def fibonacci(i):
    return sum(comb(i - 1 - j, j) for j in range(i))


FRANEL = Sum(binomial(n, k) ** 3, (k, 0, n))


@pytest.mark.parametrize(
    "text",
    [
        "Franel numbers: a(n) = Sum_{k=0..n} C(n,k)^3. - _A. Contributor_, Jan 01 2020",
        "a(n) = sum_{k=0..n} C(n,k)^3, where C(m,k) denotes the binomial coefficient.",
        "a(n)=sum{j=0..n, binomial(n, j)binomial(n, n-j)^2}. G.f.: unknown.",
        "a(n) = Sum{k=0..n} C(n,k)^3 = Sum_{k=0..n} A007318(n,k)^3",
        "a(n) = Sum_{0<=k<=n} C(n,k)^3 (see the link)",
        "a(n) = Sum_{k=0..n, C(n,k)^3}. _A. Contributor_, Jan 01 2020",
        "a(n) = Sum_{k=0,...,n} C(n,k)^3",
        "a(n) = sum(k=0, n, binomial(n,k)^3)",
        "a := n -> add(binomial(n,k)^3, k=0..n): seq(a(n), n=0..20);",
        "Table[Sum[Binomial[n, k]^3, {k, 0, n}], {n, 0, 20}]",
        "a[n_] := 1 + Sum[Binomial[n, k]^3, {k, n}]",
        r"$$f_n = \sum\limits_{k=0}^n {n \choose k}^3$$",
        "∑_{k=0}^n C(n,k)³",
        "a(n) = (-1)^n*3F2(-n, -n, -n; 1, 1; -1)*(-1)^n",
        "hypergeom([-n, -n, -n], [1, 1], -1)",
        "HypergeometricPFQ[{-n, -n, -n}, {1, 1}, -1]",
        r"{}_3F_2\left(-n, -n, -n; 1, 1; -1\right)",
        sstr(FRANEL),
        latex(FRANEL),
    ],
)
def test_one_sum_in_many_spellings(text):
    assert hs.evaluate(text, 7) == hs.evaluate(hs.parse(text), 7) == franel(7)


@pytest.mark.parametrize(
    ("text", "term"),
    [
        ("n(n+1)/2", lambda i: sum(range(i + 1))),
        ("a(n) = (n-1)2^n + C(2n,n)", lambda i: (i - 1) * 2**i + comb(2 * i, i)),
        ("a(n) = n*(n mod 2) + ⌊n/3⌋", lambda i: i * (i % 2) + i // 3),
        ("a(n) = Sum_{k=0..n/2} C(n-k,k)", lambda i: fibonacci(i + 1)),
        ("a(n) = Sum_{k=0..[n/2]} C(n-k,k)", lambda i: fibonacci(i + 1)),
        ("a(n) = Sum_{k=n/2..n} C(k,n-k)", lambda i: fibonacci(i + 1)),
        (
            "a(n) = round(n^2/12) + 7*[n=0] + [n > 2]",
            lambda i: (i * i + 6) // 12 + 7 * (i == 0) + (i > 2),
        ),
        ("a(n) = ((1+i)^n + (1-i)^n)/2", lambda i: round(((1 + 1j) ** i).real)),
        ("a(n) = Sum_{0<k<n} k", lambda i: sum(range(i))),
        (
            "a(n) = Sum_{k=0..n} k! - k + 1",
            lambda i: sum(factorial(j) - j for j in range(i + 1)) + 1,
        ),
        ("a(n) = Sum_{k=0..n} C(n,k) - Sum_{k=0..n} 1", lambda i: 2**i - i - 1),
        ("a(n) = 1/(n+1) Sum_{k=0..n} C(n,k)^2", lambda i: comb(2 * i, i) // (i + 1)),
        ("a(n) = Sum_{i=0..n, j=0..i} C(n,i)*C(i,j)", lambda i: 3**i),
        (r"\sum_{k=0}^n (k+1)(k+2)", lambda i: 2 * comb(i + 3, 3)),
        ("a(n) = Product_{k=0..n-1} (3k+1)", lambda i: prod(range(1, 3 * i, 3))),
        ("Product_{k=1..n} (n+k) / Product_{k=1..n} k", lambda i: comb(2 * i, i)),
        ("a(n) = [x^n] (1+x)^(3n)", lambda i: comb(3 * i, i)),
        ("a(n) = n! * [x^n] exp(n*x)", lambda i: i**i),
        ("a(n) = coefficient of x^n in 1 + (1+x)^(2n) - 1.", lambda i: comb(2 * i, i)),
        ("a(n) = F(2n), where F(n) = A000045(n).", lambda i: fibonacci(2 * i)),
        ("a(n) = F(n+1), where F is the Fibonacci sequence.", lambda i: fibonacci(i + 1)),
        ("a(n) = b(2n) - r, where b(m) = r^m and r = 3", lambda i: 9**i - 3),
        ("a(n) = (i^n + (-i)^n)/2, where i is the imaginary unit", lambda i: [1, 0, -1, 0][i % 4]),
        (
            "a(0) = 7; a(n) = Sum_{k=0..n} C(n,k)^3/n, n > 0",
            lambda i: Fraction(franel(i), i) if i else 7,
        ),
        ("a(0) = 1, a(n) = a(n-1) + C(n,2)", lambda i: 1 + comb(i + 1, 3)),
    ],
)
def test_formulas_give_their_terms(text, term):
    assert hs.terms(text, 9) == [term(i) for i in range(9)]
    assert hs.evaluate(text, 20) == term(20)


@pytest.mark.parametrize(
    ("text", "term"),
    [
        ("Sum_{k=3..n} k", lambda i: sum(range(3, i + 1))),
        ("Product_{k=3..n} k", lambda i: prod(range(3, i + 1))),
        ("Sum_{k=2..n-2} C(n,k)", lambda i: sum(comb(i, j) for j in range(2, i - 1))),
        ("Sum_{k=n..4} k", lambda i: sum(range(i, 5))),
        ("Sum_{j=0..n} Sum_{k=3..j} k", lambda i: sum(sum(range(3, j + 1)) for j in range(i + 1))),
    ],
)
def test_a_range_that_runs_backwards_is_empty(text, term):
    assert hs.terms(text, 9) == [term(i) for i in range(9)]


def test_a_formula_starts_where_its_range_does():
    assert hs.terms("a(n) = 1/n for n >= 2", 4) == [Rational(1, 2), Rational(1, 3)]
    assert hs.terms("Table[Sum[Binomial[n, k]^3, {k, 0, n}], {n, 9}]", 4) == [2, 10, 56]
    with pytest.raises(hs.InitialValueError):
        hs.evaluate("a(n) = Sum_{k=0..n} C(n,k)^3, n >= 2", 1)
    with pytest.raises(hs.InitialValueError):
        hs.evaluate("a(n) = n^2 for n >= 0", -1)


def test_i_alone_is_a_parameter():
    assert hs.evaluate("a(n) = (1+i)^n", 2, i="0.1") == Rational(121, 100)


def test_a_cancelled_pole_stays_a_pole():
    with pytest.raises(hs.SingularityError):
        hs.evaluate("a(n) = (n-3)^2/(n-3)", 3)


def test_a_series_needs_no_index():
    assert str(hs.evaluate("Sum_{k>=0} x^k/k!", x=1, dps=10)) == "2.718281828"
    with pytest.raises(hs.ArgumentError, match="which term"):
        hs.evaluate("n^2")


def test_the_names_of_operators_are_not_reserved():
    assert hs.evaluate("sum(n) = sum(n-1) + n, sum(0) = 0", 4) == 10
    assert hs.evaluate("C(n,x) = x*C(n-1,x), C(0,x) = 1", 4, x=2) == 16


def test_runs_of_initial_values():
    assert hs.evaluate("a(1) = ... = a(3) = 1, a(n) = a(n-1) + a(n-3), n = 4, 5, ...", 6) == 4
    text = "a(n) = a(n-1) + a(n-2), with initial values 2, 1."
    assert hs.evaluate(hs.parse(text, start=0), 5) == hs.evaluate(hs.parse(text, start=1), 6) == 11
    with pytest.raises(hs.ParseError, match="at which index"):
        hs.parse(text)


@pytest.mark.parametrize(
    ("text", "advice"),
    [
        ("a(n) = Sum_{d|n} d", "range from one limit"),
        ("a(n) = Sum_{k=0..n, k even} k", "even"),
        ("a(n) = Sum_{k=0..n-1} a(k)", "not in a sum"),
        ("a(n) = Sum_{k=0..n} k + 1 + k", "outside"),
        ("a(n) = Sum_{k=0..n} 2^2k", "in the exponent"),
        ("a(n) = Sum_{k=0..n} T(n,k)", "not a known function"),
        ("a(n) = Product_{k=1..n} (3k+1)/n!", "inside the product"),
        ("a(n) = Product_{k=1..n} 2*k + 1", "how far"),
        ("a(n) = 2F1(-n, 1; 2)", "2F1 takes"),
        ("a(n) = n + 1 mod 2", "how far"),
        ("a(n) = sin n/2", "in brackets"),
        ("a(n) = F(n), where F is the shifted Fibonacci sequence", "cannot tell"),
        ("a(n) = r^n, where r = s + 1, s = r + 1", "by itself"),
        ("2*F(n) + n", "not a known function"),
        ("1/(1-x)", "G.f."),
        ("Partial sums of:\nn^2", "sums"),
    ],
)
def test_doubt_is_refused(text, advice):
    with pytest.raises(hs.ParseError, match=advice):
        hs.parse(text)
