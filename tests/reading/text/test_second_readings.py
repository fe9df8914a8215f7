"""Text with a second reading is read as its writer meant, or refused."""

import pytest
from sympy import Rational

import holosym as hs

DOUBLED = "a(0)=2, a(n)=n*a(n-1)"  # 2 n!


@pytest.mark.parametrize(
    "text",
    [
        *(DOUBLED + tag for tag in ["    (2.1)", " (2.1)", " [3]", "    (2.1) [3]", "\t(12)"]),
        *(DOUBLED + tag for tag in ["  (3-4)", "  (2a)", ", (7)", " (*)", " [3, 4].", "\n(5)"]),
        *(tag + DOUBLED for tag in ["(2) ", "(2.1)\t", "[3] ", "1. ", "2) ", "(iv) ", "(b) "]),
        "(1) a(0) = 2\n(2) a(n) = n a(n-1)",
        "a(0) = 2    (1)\na(n) = n a(n-1)    (2)",
        "a(n) = a(n-1)*n  (4), a(0) = 2",
        r"$$a_n = n a_{n-1} \qquad (2.1)$$ $$a_0 = 2 \tag{2.2} \label{eq:start}$$",
        *(f"{mark} a(0) = 2\n{mark} a(n) = n*a(n-1)" for mark in "-*+•–>"),
        "Twice the factorials\n- a(n) = n*a(n-1), a(0) = 2",
        "## Facts\n\n- `a(n) = n*a(n-1)`\n- `a(0) = 2`\n- n > 0",
        "Notes\n- a{\\left(n \\right)} = n a{\\left(n - 1 \\right)}, a_0 = 2",
        "- $a_n = n a_{n-1}$, $a_0 = 2$",
        "Number of words with k=2, mod nothing: a(n) = n*a(n-1), a(0) = 2",
        "a(0) = 2\n-a(n) + n*a(n-1) = 0",
        "a(0) = 2\n(n + 1)*a(n-1)\n  - a(n-1) - a(n) = 0",
        "a(0) = 2\na(n) = (n + 1)*a(n-1)\n  - a(n-1)",
        "Doubled factorials (A052849), version 2\n=====\n\n" + DOUBLED,
        "Factorial\nRecurrence:\na(n) = n*a(n-1)\nInitial value: a(0) = 2",
        "Euler's numbers: " + DOUBLED + ". - _A. O'Contributor_, Jan 01 2020",
        "Größen für 2n!: " + DOUBLED,
        *(f"{mark} a(n) = 7\n{DOUBLED} {mark} twice n!" for mark in ["#", "%", "//"]),
        "(* two\nlines *) a[0] = 2; (* a[1] = 3 *) a[n_] := n a[n-1]",
        "/* start */ a(0) = 2; % 3\na(n) = n*a(n-1)",
        "Let a(0) = 2. For n > 0, a(n) = n*a(n-1).",
        "FOR N >= 1: A(N) = N*A(N-1) WITH A(0) = 2",
        '"a(0) = 2, a(n) = n*a(n-1)"',
        "𝑎(0) = 2, 𝑎(𝑛) = 𝑛𝑎(𝑛−1)",
        "a[0] == 2 && a[n] == n a[n-1]",
        r"\begin{align} a_0 &= 2 \\ a_n &= n~a_{n-1} & n \ge 1 \end{align}",
        "a(0) = 2, a(n) = [(n+1)*a(n-1) - a(n-1)]*[n^2 + 1]/(n^2 + 1)",
        r"a_0 = \sqrt[3]{8}, a_n = {\frac{2n}{2}} a_{n-1}",
        "a(0) = ⌊5/2⌋, a(n) = a(n-1)(n)",
        "a(0) = sqrt (4), a(n) = n*a(n-1) * (1)",
        "a(0)=2,2*a(n)=2*n*a(n-1)",
    ],
)
def test_what_surrounds_a_formula_is_no_part_of_it(text):
    assert hs.evaluate(text, 5) == 240


def test_a_list_item_under_a_heading():
    assert hs.evaluate("Recurrences\n- a(n) = n*a(n-1) - 1, a(0) = 2", 5) == 34


def test_a_bracketed_number_inside_a_formula_is_a_factor():
    assert hs.evaluate("a(n) = (0.5)*a(n-1) + 3(2)^n, a(0) = 1", 1) == Rational(13, 2)
    assert hs.evaluate("a(n) = a(n-1)(-2), a(0) = 1", 3) == -8


@pytest.mark.parametrize(
    ("text", "advice"),
    [
        ("a(n) = [n/2]", "floor"),
        ("a(n) = a(n-1) + [x*n]", "floor"),
        ("a(n) = [3*a(n-1)/2]", "floor"),
        ("a(n) = a(n-1) + {n/2}", "two ways"),
        ("a(n) = [x^n]*a(n-1)", "two ways"),
        ("a(n) = J_2(n)/24", "function or a factor"),
        ("a(n) = a(n-1) + sigma_{1}(n+1)", "function or a factor"),
        ("a(n) = phi(6)*a(n-1)", "function or a factor"),
        ("a(n) = p*a(n-1) + p(n)", "function or a factor"),
        (r"a_n = \gamma a_{n-1} + \gamma (n+1)", "function or a factor"),
        ("a_n = a_{n-1}(r)", "argument or a factor"),
        ("P_n(1/2) = n P_{n-1}(1/2) + 1", "argument or a factor"),
        ("a_n = a_{n-1} + a_2n", "in the subscript"),
        ("a(n) = a(n-1) + 2^-2n", "in the exponent"),
        ("a(n) = √2n*a(n-1)", "root reach"),
        ("a(n) = e*a(n-1) + 2e-1", "power of ten"),
        ("a(n) = a(n-1) (1.05)", "number of an equation"),
        ("a(n) = n*a(n-1)(2.1)", "number of an equation"),
        ("a(n) = n*a(n-1)   (I)", "number of an equation"),
        ("a(n) = n*a(n-1) (Catalan)", "number of an equation"),
        ("(2)a(n) = n*a(n-1)", "number of an equation"),
        ("2.1   a(n) = n*a(n-1)", "number of an equation"),
        ("- a(n) = n*a(n-1) - 1", "bullet or a minus"),
        ("Title\n- a(n) + n*a(n-1) = 0", "bullet or a minus"),
        (r"- a{\left(n \right)} = n a{\left(n - 1 \right)}", "bullet or a minus"),
        ("a(n) = n^2 (from the second term on)", "from"),
        ("a(n) = a(n-1) + n % 2", "operator or a comment"),
        ("a(n) = a(n-1) + n // 2", "operator or a comment"),
        ("a(n) = a(n-1) + n // 2, a(0) = 1", "operator or a comment"),
        ("a(n) = a(n-1) + n % 2 for n > 1", "operator or a comment"),
        ("a(n) = a(n-1) + 5%", "cannot read"),
        ("a(n) = a(n-1) + n#", "cannot read"),
        ("a(n) ~ n^2", "cannot read"),
        ("a(n) = a(n-1) & n", "too many"),
        ("For even n:\na(n) = n*a(n-1)", "even"),
        ("a(n) = n*a(n-1)\nexcept at the primes", "except"),
        ("a(n) = 0,5*a(n-1)", "decimal comma"),
        ("a(n) = a(n-1), a(0) = 1,5", "decimal comma"),
        ("a(n) = b(n-1) + 0,5*b(n-2)", "decimal comma"),
        ("1, 1, 2, 5, 14, 42, ...", "guess"),
        ("# A000108\n0 1\n1 1\n2 2\n3 5\n", "guess"),
    ],
)
def test_a_second_reading_is_refused(text, advice):
    with pytest.raises(hs.ParseError, match=advice):
        hs.parse(text)


def test_an_i_that_gets_a_value_is_a_parameter():
    assert hs.evaluate("a(n) = i^n", 3, i=2) == 8 and hs.evaluate("a(n) = i^n", 2) == -1
