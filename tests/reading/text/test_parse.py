import random

import pytest
from sympy import Add, Eq, Rational, latex, mathematica_code, sstr, symbols

import holosym as hs
from tests.oracles import a, n, x

MOTZKIN, INVOLUTIONS, DERANGEMENTS = 2188, 9496, 1334961
FORMS = [
    ("D-finite with recurrence (n+3)*a(n+1) = (2*n+3)*a(n) + 3*n*a(n-1), n >= 1.", [1, 1], MOTZKIN),
    (
        "Conjecture: (n+2)*a(n) +(-2*n-1)*a(n-1) +3*(-n+1)*a(n-2)=0."
        " - _A. Contributor_, Jan 01 2020",
        [1, 1],
        MOTZKIN,
    ),
    ("(n+2)a(n) - (2n+1)a(n-1) - 3(n-1)a(n-2) = 0", [1, 1], MOTZKIN),
    ("a(0) = a(1) = 1, a(n) = a(n-1) + (n-1)*a(n-2), n >= 2.", None, INVOLUTIONS),
    ("a(n) = n*a(n-1) + (-1)^n for n > 0, with a(0) = 1.", None, DERANGEMENTS),
    ("0 = (n+1)*a(n) +a(n+1) -a(n+2)", [1, 1], INVOLUTIONS),
    ("a(n+1) = a(n) + n*a(n-1), a(-1) = 0, a(0) = 1", None, INVOLUTIONS),
    ("$$d_n=(n-1)(d_{n-1}+d_{n-2})$$ $$d_1=0,d_2=1$$", None, DERANGEMENTS),
    ("a(n) = a(n − 1) + (n − 1)·a(n − 2)", [1, 1], INVOLUTIONS),
    (
        "RecurrenceTable[{a[n] == a[n-1] + (n-1) a[n-2], a[0] == 1, a[1] == 1}, a, {n, 0, 10}]",
        None,
        INVOLUTIONS,
    ),
    ("a[n_] := a[n] = a[-1 + n] + (-1 + n)*a[-2 + n]", [1, 1], INVOLUTIONS),
    (
        "gfun:-rectoproc({a(n) - a(n-1) - (n-1)*a(n-2), a(0)=1, a(1)=1}, a(n), remember)",
        None,
        INVOLUTIONS,
    ),
    ("(n+4)*Sn^2 - (2*n+5)*Sn - 3*(n+1)", [1, 1], MOTZKIN),
    ("(n+4) S_n^2 - (2n+5) S_n - 3(n+1) = 0, M(0) = M(1) = 1", None, MOTZKIN),
    (
        r"\[ M_k = \frac{2k+1}{k+2} M_{k-1} + \dfrac{3\left(k-1\right)}{k+2}\cdot M_{k-2}"
        r" \quad \text{for } k \ge 2 \]",
        [1, 1],
        MOTZKIN,
    ),
    ("aₙ = n·aₙ₋₁ + (−1)ⁿ (n ≥ 1), a₀ = 1", None, DERANGEMENTS),
    ("a(n) = na(n-1) + (-1)**n\r\na(0) = 1\r\n", None, DERANGEMENTS),
    ("a[0] = 1; a[n_] := a[n] = n a[n - 1] + (-1)^n;", None, DERANGEMENTS),
    (
        "f := gfun:-rectoproc({u(n+1) = (n+1)*u(n) - (-1)^n, u(0) = 1}, u(n), remember):",
        None,
        DERANGEMENTS,
    ),
    ("Recurrence: {t(0)=1, t(1)=1, t(n+2) - t(n+1) - (n+1)*t(n) = 0.}", None, INVOLUTIONS),
    (
        "a(n) = a(n-1) +\n  (n-1)*a(n-2) for all n in Z. [DLMF]"
        " - _A. Contributor_, Jan 01 2020 (End)",
        {"a(0)": 1, 1: "1"},
        INVOLUTIONS,
    ),
    ("a(n) = a(n-1) + n! - (n-1)!, 2 <= n, a(1) = 1", None, 3628800),
]


@pytest.mark.parametrize(("text", "initial", "tenth"), FORMS)
def test_the_ways_people_type_a_recurrence(text, initial, tenth):
    assert hs.evaluate(hs.parse(text, initial), 10) == tenth


def test_parameters():
    assert (
        hs.evaluate("h_{n}(x) = 2xh_{n-1}(x) - 2(n-1)h_{n-2}(x), h_0 = 1, h_1 = 2x", 5, x=3) == 3816
    )
    assert (
        hs.evaluate("T(n, x) = 2x T(n-1, x) - T(n-2, x), T(0, x) = 1, T(1, x) = x", 2)
        == 2 * x**2 - 1
    )
    alpha, x1 = symbols("alpha x_1")
    assert hs.evaluate(r"a(n) = (α + x_1 n) a(n-1), a(0) = \alpha", 1) == alpha**2 + alpha * x1
    assert hs.evaluate("a(n) = 0.1*a(n-1), a(0) = 1e2", 3) == Rational(1, 10)
    assert hs.evaluate("a(n) = a(n-1) + 2b(n-1), b(n) = a(n-1) + b(n-1), a(0) = 1, b(0) = 0", 3)[
        :
    ] == [7, 5]


@pytest.mark.parametrize("name", "SNIECOQ")
def test_names_that_sympy_reserves_are_sequences(name):
    assert hs.evaluate(f"{name}(n) = {name}(n-1) + n(n+1), {name}(0) = 0", 3) == 20
    assert hs.evaluate(f"{name}_n = {name}_{{n-1}} + n(n+1)^2, {name}_0 = 0", 2) == 22


def test_a_stated_range_is_honoured():
    text = "a(n) = 2*a(n-1) for n > 2, a(0) = 1"
    with pytest.raises(hs.InitialValueError, match=r"a\(2\)"):
        hs.evaluate(text, 5)
    assert hs.evaluate(text + ", a(2) = 3", 5) == 24


@pytest.mark.parametrize(
    ("text", "place", "advice"),
    [
        ("U_n+1 = 2*Un + 1", "Un", "U(n+1)"),
        ("U_n+1 = 2*U_n + 1", "+1", "U(n+1)"),
        ("a(n) = a(n-1)/2n", "n", "a/(b*c)"),
        ("a(n) = a(n-1)/(n+1)(n+2)", "(n+2)", "a/(b*c)"),
        ("a(n) = 2^2n + a(n-1)", "n + a", "x^(2*n)"),
        ("a(n) = x(n+1)*a(n-1)", "x(", "x*(...)"),
        ("a(n) = (2*n9)*a(n-1)", "n9", "n*9"),
        ("a(n) = a(n-1) approximately", "approx", "not a known function"),
        ("a(n) = a(n-1) + 2*A000045(n)", "A000045", "another sequence"),
        ("a(n) = a(n-1), a(n) = 2*a(n-2)", "a(n) = 2", "too many"),
        ("a(n) = a(n-1) = 2*a(n-2)", "a(n)", "one '='"),
        ("a(n) = a(n-1), a(0) = 1, a(0) = 2", "a(0) = 2", "two different values"),
        ("a(n) = a(n-1) for n < 10", "n < 10", "lower bound"),
        ("a(n) = a(n-1) + 1/0", "0", "division by zero"),
        ("a(n) = 1 000*a(n-1)", "000", "operator is missing"),
        ("Sn*n - 1", "n - 1", "commute"),
        ("A(n, k) = A(n-1, k-1)", "A(n-1", "first argument"),
        ("a(n) = (n*a(n-1)", "", "expected ')'"),
        ("Conjecture: n*a(n) + 2*a(n-1)", "", "cut short"),
        ("a(n) = __import__('os').system('x')", "'os", "cannot read"),
        ("", "", "is empty"),
    ],
)
def test_doubt_is_refused_at_its_place(text, place, advice):
    with pytest.raises(hs.ParseError) as caught:
        hs.parse(text)
    assert advice in str(caught.value) and text[caught.value.position :].startswith(place)
    assert not text or str(caught.value).endswith("^")


@pytest.mark.parametrize("seed", range(100))
def test_printed_recurrences_are_read_back(seed):
    rng = random.Random(seed)

    def coefficient():
        terms = [
            Rational(rng.randint(-9, 9) or 1, rng.randint(1, 3))
            * n ** rng.randint(0, 3)
            * x ** rng.randint(0, 1)
            for _ in range(3)
        ]
        return (Add(*terms) or 1) / rng.choice([1, 1, n + 5, 2 * n + 1])

    order, top = rng.randint(1, 3), rng.randint(-1, 2)
    right = Add(*(coefficient() * a(n + top - i) for i in range(1, order + 1)))
    equation = Eq(a(n + top), right + rng.choice([0, n, (-1) ** n, 2**n]))
    initial = [rng.randint(-5, 5) for _ in range(order)]
    show = rng.choice(
        [
            sstr,
            latex,
            mathematica_code,
            lambda e: sstr(e).replace("**", "^").replace("*", "·").replace("-", "−"),
        ]
    )
    parsed = hs.parse(f"{show(equation.lhs)} = {show(equation.rhs)}", initial, start=2)
    assert hs.evaluate(parsed, 8) == hs.evaluate(hs.Recurrence(equation, a(n), initial, start=2), 8)


PIECES = [
    *"()[]{}+-*/^=,;.!_<>$ \n",
    "a(n)",
    "a(n-1)",
    "a(0)",
    "n",
    "x",
    "0",
    "1",
    "9",
    "99999",
    "1e9",
    "Sn",
    "for",
    "pi",
    "I",
    "sqrt",
    "gamma",
    "binomial(n,",
    "\\frac",
    "..",
    "²",
    "ₙ",
    "−",
    "\\",
    "√",
    "é",
    "\0",
    "b(n)",
    "^n",
]


def mutated(rng):
    text = rng.choice(FORMS)[0]
    for _ in range(rng.randint(1, 3)):
        place = rng.randint(0, len(text))
        text = text[:place] + rng.choice(["", *PIECES]) + text[place + rng.choice([0, 0, 1, 3]) :]
    return text


@pytest.mark.parametrize("seed", range(10))
def test_fuzzed_text_gives_a_result_or_an_error_of_ours(seed):
    rng, outcomes = random.Random(seed), set()
    for _ in range(150):
        text = (
            mutated(rng)
            if rng.random() < 0.8
            else "a(n)=" + "".join(rng.choices(PIECES, k=rng.randint(0, 8)))
        )
        try:
            with hs.set_limits(seconds=1):
                str(hs.evaluate(hs.parse(text, [1, 1]), 6))
            outcomes.add("result")
        except hs.HolosymError as error:
            outcomes.add("error" if str(error) else "silence")
    assert outcomes == {"result", "error"}
