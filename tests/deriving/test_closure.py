"""Derived recurrences against SymPy's direct values."""

import random

import pytest
import sympy
from flint import arb
from sympy import (
    Eq,
    I,
    Product,
    Rational,
    Sum,
    assoc_laguerre,
    assoc_legendre,
    besseli,
    besselj,
    besselk,
    bessely,
    binomial,
    catalan,
    chebyshevt,
    chebyshevu,
    cos,
    exp,
    factorial,
    factorial2,
    ff,
    fibonacci,
    floor,
    gamma,
    gegenbauer,
    harmonic,
    hermite,
    hermite_prob,
    jacobi,
    laguerre,
    legendre,
    log,
    lucas,
    pi,
    rf,
    sin,
    sqrt,
    subfactorial,
)

import holosym as hs
from tests.oracles import APERY, BLOCK_METHODS, LEGENDRE, a, apery, assert_digits, j, k, n, x, y

HYPERGEOMETRIC = [
    rf(x, n),
    ff(x, n),
    ff(5, n),
    rf(-3, n),
    factorial(2 * n),
    binomial(2 * n, n),
    binomial(x, n),
    binomial(n, 3),
    binomial(-y, n),
    binomial(6, 2 * n),
    binomial(n - 3, n),
    1 / gamma(n - 2),
    gamma(n + Rational(1, 2)),
    gamma(n / 2 + 1),
    x**n,
    (-2) ** (3 * n - 1),
    x ** (2 - n),
    (n - 2) / (n + 1),
    catalan(n),
    factorial2(2 * n + 1),
    factorial2(n),
    rf(x + n, n),
    1 / factorial(4 - n),
    (n - 3) * factorial(n),
    rf(n, n),
    ff(2 * n, n),
]
NAMED = [
    legendre(n, x),
    assoc_legendre(n + 2, 2, x),
    assoc_legendre(n + 1, -1, x),
    chebyshevt(n, x),
    chebyshevu(n, x),
    hermite(n, x),
    hermite_prob(n, x),
    laguerre(n, x),
    assoc_laguerre(n, y, x),
    gegenbauer(n, y, x),
    jacobi(n, y, 2, x),
    harmonic(n),
    harmonic(n, 3),
    fibonacci(n),
    fibonacci(n + 1, x),
    lucas(n),
    subfactorial(n),
    legendre(n - 3, x),
    fibonacci(3 - n),
    chebyshevt(2 * n + 1, x),
    harmonic(3 * n),
    hermite(9 - n, x),
]
OTHERS = [
    besselj(n, x),
    bessely(n + 1, x),
    besseli(n - 2, x),
    besselk(n, x),
    besselj(n + y, x),
    sin(n * x + 1),
    cos(2 * n) * n,
    exp(I * n * x),
    sympy.jn(n, x),
    sympy.yn(n, x),
    sympy.hankel1(n, x),
    x ** (n / 2),
    Sum(binomial(n, k) ** 2 * binomial(n + k, k) ** 2, (k, 0, n)),
    Sum(binomial(n, k) * x**k * y ** (n - k), (k, 0, n)),
    Sum(binomial(n - k, k), (k, 0, floor(n / 2))),
    Sum(Sum(1 / (j * k), (j, 1, k)), (k, 1, n)),
    Sum(Sum(binomial(k, j) ** 3, (j, 0, k)) * binomial(n, k), (k, 0, n)),
    Sum(legendre(k, x) * legendre(n - k, y), (k, 0, n)),
    Sum((k - 2) * (k - 4) * binomial(3, k - 1), (k, 0, n)),
    Sum(1 / k, (k, n + 1, 2 * n)),
    n * Sum(k * n, (k, 3, n)),
    Sum(pi * x**k, (k, -2, 2 * n + 1)) * 2**n,
    Product(1 + x / k**2, (k, 1, n)),
    1 / Product(k + x, (k, 0, n)),
    Product(n + k, (k, 1, n)),
    Product(k - 3, (k, 1, n)) + 1,
    legendre(n + 1, x) - legendre(n - 1, x),
    x * fibonacci(n) - n**2,
    sqrt(2) * harmonic(n) ** 2,
    fibonacci(n + 40) - fibonacci(n),
    fibonacci(50 * n),
    sympy.Integer(7),
]
VALUES = {x: Rational(3, 7), y: Rational(5, 3)}


def direct(expr, index):
    """SymPy's value, with sums added up term by term."""

    def spell(part):
        if isinstance(part, Sum | Product):
            *inner, (variable, lower, upper) = part.limits
            body = part.func(part.function, *inner) if inner else part.function
            if upper < lower - 1:
                return -spell(Sum(body, (variable, upper + 1, lower - 1)))
            terms = [spell(body.subs(variable, i)) for i in range(lower, upper + 1)]
            return (sympy.Add if isinstance(part, Sum) else sympy.Mul)(*terms)
        return part.func(*map(spell, part.args)) if part.has(Sum, Product) else part

    return spell(expr.subs(n, index)).subs(VALUES)


def check(expr, stop):
    subs = {symbol: value for symbol, value in VALUES.items() if expr.has(symbol)}
    expected = [direct(expr, i) for i in range(stop)]
    exact = [*hs.terms(expr, stop, subs=subs), hs.evaluate(expr, stop - 1, subs=subs)]
    digits = [
        *hs.terms(expr, stop, subs=subs, dps=25),
        hs.evaluate(expr, stop - 1, subs=subs, dps=25),
    ]
    for truth, value, rounded in zip([*expected, expected[-1]], exact, digits, strict=True):
        assert value == truth or abs((value.evalf(60) / truth.evalf(60) - 1).evalf()) < 1e-40
        assert (
            rounded == truth if truth == 0 else abs((rounded / truth.evalf(40) - 1).evalf()) < 1e-24
        )


@pytest.mark.parametrize("expr", HYPERGEOMETRIC + NAMED + OTHERS, ids=str)
def test_each_kind_of_expression(expr):
    check(expr, 8)


def random_expression(rng, depth):
    if depth == 0:
        return rng.choice([e for e in HYPERGEOMETRIC + NAMED if not e.has(hermite(9 - n, x))])
    inner = random_expression(rng, depth - 1)
    match rng.choice(["sum", "product", "shift", "subsequence", "partial sums", "multiple"]):
        case "sum":
            return inner + random_expression(rng, 0)
        case "product":
            return inner * random_expression(rng, 0)
        case "shift":
            return inner.subs(n, n + rng.randint(1, 3))
        case "subsequence":
            return inner.subs(n, 2 * n + rng.randint(0, 1))
        case "partial sums":
            variable = sympy.Symbol(f"k{depth}")
            return Sum(inner.subs(n, variable), (variable, rng.randint(0, 1), n))
    return inner * (n - rng.randint(0, 4)) / (n + x)


@pytest.mark.parametrize("expr", HYPERGEOMETRIC + NAMED, ids=str)
def test_every_method_that_takes_an_expression_agrees(expr):
    for summed in (expr, Sum(expr.subs(n, k), (k, 0, n))):
        subs = {symbol: value for symbol, value in VALUES.items() if expr.has(symbol)}
        expected = direct(summed, 9).evalf(40)
        for method in [*BLOCK_METHODS, "power", "smith"]:
            try:
                value = hs.evaluate(summed, 9, subs=subs, dps=20, method=method, step=2)
            except hs.ArgumentError:
                assert method in ("power", "smith")
            else:
                assert abs(value - expected) <= 1e-20 * abs(expected)


@pytest.mark.parametrize("seed", range(80))
def test_random_expressions(seed):
    rng = random.Random(seed)
    check(random_expression(rng, rng.randint(1, 3)), 6)


@pytest.mark.parametrize(
    ("expr", "order"),
    [
        (binomial(2 * n, n) * x**n / (n + 1), 1),
        (factorial(n + 1) - factorial(n), 1),
        (legendre(n, x) ** 2, 3),
        (legendre(n + 1, x) - n * legendre(n - 1, x), 2),
        (legendre(3 * n, x), 2),
        (fibonacci(n) + 2**n, 3),
        (harmonic(n) + 1, 2),
        (Sum(harmonic(k) / k, (k, 1, n)), 3),
    ],
)
def test_the_order_stays_small(expr, order):
    assert hs.compile(expr).order == order


def test_a_pole_of_an_expression_harms_no_other_term():
    assert hs.evaluate(1 / (n - 3) + 2**n, 5) == Rational(65, 2)
    assert hs.evaluate(factorial(n - 5), 9) == 24
    for expr in (1 / (n - 3) + 2**n, factorial(n - 5), Sum(1 / (k - 2), (k, 0, n))):
        with pytest.raises(hs.SingularityError, match="= [23]"):
            hs.evaluate(expr, 3)


def test_special_values_of_the_parameters():
    assert hs.terms(1 / gamma(x + n), 6, x=-3) == [0, 0, 0, 0, 1, 1]
    assert hs.evaluate(Sum(binomial(-n, k), (k, 0, 3)), 3) == 1 - 3 + 6 - 10
    assert hs.terms(binomial(x, n), 4, x=-3) == [1, -3, 6, -10]
    assert hs.terms(besselj(n, x), 3, x=0) == hs.terms(x**n, 3, x=0) == [1, 0, 0]
    assert hs.evaluate(Sum(binomial(n, k) * x**k * (1 - x) ** (n - k), (k, 0, n)), 30000, x=1) == 1
    assert hs.evaluate(jacobi(n, y, j, x), 3, y=-1, j=-1) == x**3 / 2 - x / 2
    assert hs.terms(assoc_legendre(n, 2, x), 4, x=Rational(1, 2)) == [
        0,
        0,
        Rational(9, 4),
        Rational(45, 8),
    ]
    assert_digits(
        hs.evaluate(assoc_legendre(n, 20, x), 90, x="0.3", dps=30),
        lambda: (arb(3) / 10).legendre_p(90, 20),
        30,
    )


def test_a_summand_that_holds_the_index():
    total = Sum(binomial(n, k) ** 2 * binomial(n + k, k) ** 2, (k, 0, n))
    assert hs.evaluate(total, 500) == int(apery(500))
    assert hs.evaluate(total, 500, modulus=1009) == int(apery(500)) % 1009
    assert_digits(hs.evaluate(2 * total, 500, dps=50), int(2 * apery(500)), 50)
    assert hs.explain(total, 500).steps >= 499
    assert hs.compile(total).order == 2


def test_far_closed_forms():
    assert_digits(hs.evaluate(factorial(n), 10**15, dps=30), lambda: arb(10**15 + 1).gamma(), 30)
    assert_digits(
        hs.evaluate(binomial(2 * n, n) / 4**n, 10**12, dps=30),
        lambda: arb(2 * 10**12).bin(10**12) / arb(4) ** 10**12,
        30,
    )
    assert hs.evaluate(n**2 / (n + 1), 10**20) == Rational(10**40, 10**20 + 1)


def test_recurrences_inside_expressions():
    assert hs.evaluate(Sum((2 * k + 1) * APERY(k), (k, 0, n - 1)), 20) == int(
        sum((2 * i + 1) * apery(i) for i in range(20))
    )
    assert hs.evaluate(APERY(2 * n + 1) - APERY(n) ** 2, 9) == int(apery(19) - apery(9) ** 2)
    assert hs.terms(APERY(n - 2) * n, 5) == [2, 15, 292]
    assert hs.evaluate(LEGENDRE(n).subs(x, y**2) * n, 2) == 3 * y**4 - 1
    bridged = hs.Recurrence(Eq(a(n), a(n - 1) / (n - 3)), a(n), {0: 1, 3: 7})
    assert hs.evaluate(Sum(bridged(k), (k, 0, n)), 5) == Rational(37, 2)


@pytest.mark.parametrize(
    "forcing", [(-1) ** n, 2**n, factorial(n), harmonic(n), x**n * n, binomial(3, n)], ids=str
)
def test_forcing_terms(forcing):
    rec, value = hs.Recurrence(Eq(a(n), n * a(n - 1) + forcing), a(n), [1]), 1
    for i in range(1, 10):
        value = i * value + forcing.subs(n, i)
    assert hs.evaluate(rec, 9) == value.expand()


@pytest.mark.parametrize(
    ("expr", "part"),
    [
        (n**n + 1, "n**n"),
        (log(n + 1) * 2**n, "log(n + 1)"),
        (2 ** (n**2), "2**(n**2)"),
        (sqrt(n), "sqrt(n)"),
        (1 / fibonacci(n), "1/fibonacci(n)"),
        (factorial(n**2), "factorial(n**2)"),
        (Sum(sqrt(k), (k, 1, n)), "sqrt(k) "),
        (Product(factorial(k), (k, 1, n)), "factorial(k)"),
    ],
)
def test_what_is_not_holonomic_is_shown(expr, part):
    with pytest.raises(hs.NotHolonomicError) as caught:
        hs.compile(expr)
    assert part in str(caught.value)


def test_finding_the_index():
    assert hs.evaluate(rf(x, k), 3, x=2) == hs.evaluate(rf(2, k), 3) == 24
    assert hs.evaluate(rf(x, k), 2, index=k) == hs.evaluate(rf(x, n), 2) == x**2 + x
    assert hs.evaluate(binomial(n, k), 2, subs={n: 6}) == 15
    assert hs.evaluate(1 / gamma(sympy.Symbol("m", positive=True, integer=True)), 0) == 0
    with pytest.raises(hs.ArgumentError, match="which of k, x is the index"):
        hs.evaluate(rf(x, k), 3)


def test_an_exact_sine_keeps_its_argument():
    assert hs.evaluate(2**n * sympy.sin(n * x), 7) == 128 * sympy.sin(7 * x)
