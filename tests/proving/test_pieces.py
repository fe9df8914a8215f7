"""Long sums of periodic, piecewise and polynomial terms."""

import math

import pytest
import sympy
from flint import arb
from sympy import (
    Abs,
    Eq,
    I,
    KroneckerDelta,
    Max,
    Min,
    Mod,
    Piecewise,
    Product,
    Rational,
    S,
    Sum,
    binomial,
    ceiling,
    factorial,
    fibonacci,
    floor,
    frac,
    oo,
    pi,
)

import holosym as hs
from tests.oracles import assert_digits, k, n, x

j = sympy.Symbol("j")
FAR = 10**18
PRIME = 1_000_003

TERMS = [
    (k**2 * floor(k / 3), lambda i: i * i * (i // 3)),
    (ceiling((5 - 2 * k) / 3), lambda i: -((2 * i - 5) // 3)),
    (floor(floor(k / 2) ** 2 / 3), lambda i: (i // 2) ** 2 // 3),
    (k * Mod(k, 2500), lambda i: i * (i % 2500)),
    (k * floor((7 - k) / 2500), lambda i: i * ((7 - i) // 2500)),
    (Mod(k**2 + 1, -5) + 4 * frac(k / 4), lambda i: (i * i + 1) % -5 + i % 4),
    (k * (-1) ** (k * (k - 1) / 2), lambda i: -i if i % 4 > 1 else i),
    (k**3 * (-1) ** floor((k - 1) / 3), lambda i: -(i**3) if (i - 1) // 3 % 2 else i**3),
    (Abs(k**2 - 1000 * k + 999), lambda i: abs(i * i - 1000 * i + 999)),
    (Min(k, 70, 4000 - k) * Max(k, 9), lambda i: min(i, 70, 4000 - i) * max(i, 9)),
    (Piecewise((k, k < 100 * pi), (1, True)), lambda i: i if i < 315 else 1),
    (Piecewise((k, Eq(Mod(k, 3), 1)), (-2, True)), lambda i: i if i % 3 == 1 else -2),
    (k * KroneckerDelta(k**2, 49 * k), lambda i: 49 * (i == 49)),
    (binomial(k, 3) * (-1) ** k, lambda i: i * (i - 1) * (i - 2) // 6 * (-1) ** (i % 2)),
]


@pytest.mark.parametrize(("term", "value"), TERMS, ids=[str(row[0]) for row in TERMS])
def test_split_sums_against_a_loop(term, value):
    total, expected = Sum(term, (k, -7, n)), sum(map(value, range(-7, 12_002)))
    assert hs.evaluate(total, 12_001) == expected
    assert hs.evaluate(total, 12_001, modulus=PRIME) == expected % PRIME
    assert_digits(hs.evaluate(total, 12_001, dps=20), expected, 20)
    if not term.has(2500, Rational(-1, 2500)):
        assert hs.evaluate(total - Sum(term, (k, -7, n - 1)), FAR) == value(FAR)


def test_polynomials_over_huge_ranges():
    assert hs.evaluate(Sum(2 * k, (k, 0, 10**10))) == 100000000010000000000
    assert hs.evaluate(1 + Sum(k**3, (k, 1, n)), FAR) == 1 + (FAR * (FAR + 1) // 2) ** 2
    assert hs.evaluate(Sum(k + x, (k, 1, n)), FAR) == FAR * x + FAR * (FAR + 1) // 2
    assert hs.evaluate(Sum(j, (j, 1, k), (k, 1, n)), FAR) == math.comb(FAR + 2, 3)
    assert hs.evaluate(Sum(k**2, (k, 1, n)), FAR + 1, modulus=6) == (
        (FAR + 1) * (FAR + 2) * (2 * FAR + 3) // 6 % 6
    )
    expected = ((FAR - 1) * pow(2, FAR + 1, PRIME) + 2) % PRIME
    assert hs.evaluate(Sum(k * 2**k, (k, 1, n)), FAR, modulus=PRIME) == expected
    assert hs.evaluate("a(n) = a(n-1) + 2*n, a(0) = 0", FAR) == FAR * (FAR + 1)
    assert hs.evaluate("a(n) = a(n-1) + floor(n/2), a(0) = 0", FAR) == FAR**2 // 4


def test_infinite_sums():
    halves = Sum(S.Half ** floor(k / 2), (k, 1, oo))
    assert hs.evaluate(halves) == 3
    assert_digits(hs.evaluate(halves, dps=30), 3, 30)
    assert hs.evaluate(Sum(k**2 / 3**k, (k, 0, oo))) == Rational(3, 2)
    assert hs.evaluate(Sum(Piecewise((k, k < 5), (0, True)), (k, 0, oo))) == 10
    assert hs.evaluate(Sum(S.Half ** Abs(k), (k, -oo, oo))) == 3
    assert_digits(
        hs.evaluate(Sum(I ** (k**2) / factorial(k), (k, 0, oo)), dps=30).as_real_imag()[1],
        lambda: arb(1).sinh(),
        30,
    )


def test_classes_that_diverge_apart():
    character = Piecewise((1, Eq(Mod(k, 4), 1)), (-1, Eq(Mod(k, 4), 3)), (0, True))
    assert_digits(hs.evaluate(Sum(character / k, (k, 1, oo)), dps=20), lambda: arb.pi() / 4, 20)
    with pytest.raises((hs.PrecisionError, hs.DivergenceError)):
        hs.evaluate(Sum(character, (k, 1, oo)), dps=20)
    with pytest.raises(hs.DivergenceError):
        hs.evaluate(Sum(Mod(k, 2) / k, (k, 1, oo)), dps=20)


@pytest.mark.parametrize("term", [floor(k / 3), Abs(k - 77), Mod(k, 2)], ids=str)
def test_a_pole_is_named_by_the_users_index(term):
    with pytest.raises(hs.SingularityError, match="k = 4001"):
        hs.evaluate(Sum(term / (k - 4001), (k, 0, 9000)), dps=10)


@pytest.mark.parametrize(
    "term",
    [
        Mod(k, 2) / (k - 900),
        KroneckerDelta(k, 7) * factorial(899 - k),
        Max(k - 900, -5) / (k - 900),
        floor(k / 2 - 450) / (k - 900),
    ],
    ids=str,
)
def test_a_piece_hides_no_pole(term):
    with pytest.raises(hs.SingularityError, match="k = 900"):
        hs.evaluate(Sum(term, (k, 0, 5000)), dps=10)
    with pytest.raises(hs.SingularityError, match="k = 900"):
        hs.terms(term, 1000, dps=10)


def test_a_variable_that_is_declared_positive():
    p = sympy.Symbol("p", positive=True, integer=True)
    assert hs.evaluate(Sum(Mod(p, 2) * 0 ** (p - 1), (p, 1, n)), 5000) == 1


def test_products_and_lists():
    assert hs.evaluate(Product(Max(k, 3), (k, 0, n)), 2000) == 27 * math.factorial(2000) // 2
    sequence = Piecewise((7, Eq(n, 0)), (1 / (n - 80), n < 80), (fibonacci(n), True))
    expected = [7, *(Rational(1, i - 80) for i in range(1, 80)), *map(fibonacci, range(80, 200))]
    assert hs.terms(sequence, 200) == expected
    assert hs.evaluate(sequence, FAR, modulus=97) == hs.evaluate(fibonacci(n), FAR, modulus=97)


@pytest.mark.parametrize("options", [{}, {"dps": 10}], ids=str)
def test_a_piece_that_is_zero_hides_no_pole(options):
    hidden = 900 + sympy.log(6) - sympy.log(2) - sympy.log(3)
    with pytest.raises(hs.PrecisionError):
        hs.evaluate(Sum(Mod(k, 2) / (k - x), (k, 0, 5000)), x=hidden, **options)
    with pytest.raises(hs.SingularityError):
        hs.evaluate(Sum(Mod(k, 2) / (2**k - 1024), (k, 0, 1100)), **options)
