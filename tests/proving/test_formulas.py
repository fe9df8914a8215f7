"""If the parts of a formula have values, so has the whole."""

import math
from fractions import Fraction

import pytest
import sympy
from flint import arb
from sympy import (
    Abs,
    Eq,
    Heaviside,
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
    harmonic,
    log,
    lucas,
    pi,
    sqrt,
)

import holosym as hs
from tests.oracles import a, assert_digits, k, n, x

j = sympy.Symbol("j")
ZERO = log(6) - log(2) - log(3)  # which algebra cannot see
PRIME = 1_000_003
EXACT_AND_NOT = pytest.mark.parametrize("options", [{}, {"dps": 10}], ids=str)


def fib(i):
    return int(fibonacci(i))


def comb(top, bottom):
    return int(binomial(top, bottom))


RATIONAL = [
    (n**n + 1, lambda i: i**i + 1),
    (2 ** (n**2), lambda i: 2 ** (i * i)),
    (factorial(n**2) / factorial(n), lambda i: math.factorial(i * i) // math.factorial(i)),
    (fibonacci(n) / lucas(n), lambda i: Fraction(fib(i), int(lucas(i)))),
    (fibonacci(floor(n / 2)), lambda i: fib(i // 2)),
    (fibonacci(fibonacci(n)), lambda i: fib(fib(i))),
    (binomial(n, floor(n / 2)), lambda i: math.comb(i, i // 2)),
    ((-1) ** (n * (n - 1) / 2), lambda i: (-1) ** (i * (i - 1) // 2)),
    (floor(n * sqrt(2)), lambda i: math.isqrt(2 * i * i)),
    (floor(log(n + 1) / log(2)), lambda i: (i + 1).bit_length() - 1),
    (ceiling(n / 3) + frac(n / 4), lambda i: -(-i // 3) + Fraction(i % 4, 4)),
    (Mod(fibonacci(n), 7), lambda i: fib(i) % 7),
    (Abs(fibonacci(n) - 100), lambda i: abs(fib(i) - 100)),
    (Max(n**2, fibonacci(n), 5) - Min(n, 3), lambda i: max(i * i, fib(i), 5) - min(i, 3)),
    (KroneckerDelta(fibonacci(n), n**2), lambda i: int(fib(i) == i * i)),
    (Heaviside(n - pi), lambda i: int(i > 3)),
    (Piecewise((1 / n, n > 0), (7, True)), lambda i: Fraction(1, i) if i else 7),
    (
        Piecewise((n / 2, Eq(Mod(n, 2), 0)), (3 * n + 1, fibonacci(n) < 50), (0, True)),
        lambda i: i // 2 if i % 2 == 0 else 3 * i + 1 if fib(i) < 50 else 0,
    ),
    (Product(factorial(k), (k, 1, n)), lambda i: math.prod(map(math.factorial, range(i + 1)))),
    (Sum(k**n, (k, 1, n)), lambda i: sum(m**i for m in range(1, i + 1))),
    (Sum(k, (k, 1, floor(sqrt(n)))), lambda i: sum(range(math.isqrt(i) + 1))),
    (Sum(1 / fibonacci(k), (k, 1, n)), lambda i: sum(Fraction(1, fib(m + 1)) for m in range(i))),
    (
        Sum(1 / factorial(5 - k), (k, 0, n)),
        lambda i: sum(1 / factorial(5 - m) for m in range(i + 1)),
    ),
    (
        Sum(binomial(n - 3 * k, k), (k, 0, floor(n / 2))),
        lambda i: sum(comb(i - 3 * m, m) for m in range(i // 2 + 1)),
    ),
    (
        Sum(Product(j**k + n, (j, 1, k)), (k, 0, n)),
        lambda i: sum(math.prod(p**m + i for p in range(1, m + 1)) for m in range(i + 1)),
    ),
    (
        Sum(Mod(j * k, n + 1), (j, 0, k), (k, 0, n)),
        lambda i: sum(p * m % (i + 1) for m in range(i + 1) for p in range(m + 1)),
    ),
]


@pytest.mark.parametrize(("expr", "value"), RATIONAL, ids=[str(row[0]) for row in RATIONAL])
def test_rational_formulas(expr, value):
    expected = [S(value(i)) for i in range(16)]
    residues = [v.p * pow(v.q, -1, PRIME) % PRIME for v in expected]
    assert hs.terms(expr, 16) == expected
    assert hs.terms(expr, 16, modulus=PRIME) == residues
    for found, exact in zip(hs.terms(expr, 16, dps=20), expected, strict=True):
        assert_digits(found, exact, 20)
    for i in (0, 1, 7, 12, 15):
        assert hs.evaluate(expr, i) == expected[i]
        assert hs.evaluate(expr, i, modulus=PRIME) == residues[i]
        assert_digits(hs.evaluate(expr, i, dps=20), expected[i], 20)


def test_irrational_terms():
    total = Sum(sqrt(k), (k, 1, n))
    assert hs.evaluate(total, 8) == 3 + 3 * sqrt(2) + sqrt(3) + sqrt(5) + sqrt(6) + sqrt(7)
    assert_digits(
        hs.evaluate(total, 3000, dps=30), lambda: sum(arb(i).sqrt() for i in range(3001)), 30
    )
    assert_digits(
        hs.terms(sqrt(harmonic(n)), 501, dps=30)[-1],
        lambda: sum(1 / arb(i) for i in range(1, 501)).sqrt(),
        30,
    )


def test_a_parameter_as_an_exponent():
    assert hs.evaluate(harmonic(n, x), 5, x=2) == Rational(5269, 3600)
    assert hs.evaluate(harmonic(n, x), 3) == 1 + 2**-x + 3**-x
    assert hs.terms(n**x, 4, x=3) == [0, 1, 8, 27]
    assert_digits(
        hs.evaluate(harmonic(n, x), 50, x=pi, dps=30),
        lambda: sum(arb(i) ** -arb.pi() for i in range(1, 51)),
        30,
    )


def test_residues_of_values_too_long_to_write_out():
    far = 10**18
    assert hs.evaluate(n**n, far, modulus=PRIME) == pow(far, far, PRIME)
    quotient = hs.evaluate(fibonacci(2 * n) / lucas(n), far, modulus=PRIME)
    assert quotient == hs.evaluate(fibonacci(n), far, modulus=PRIME)
    expected = sum(pow(i, i, PRIME) for i in range(1, 5001)) % PRIME
    assert hs.evaluate(Sum(k**k, (k, 1, n)), 5000, modulus=PRIME) == expected


def test_remainders_of_values_too_long_to_write_out():
    assert hs.evaluate(Mod(2**n, n), 10**12) == pow(2, 10**12, 10**12)
    assert hs.evaluate(Mod(fibonacci(n), -1000), 10**18) == fib(10**18 % 1500) % -1000
    assert hs.evaluate(Mod(factorial(n - 1), n), PRIME) == PRIME - 1
    assert hs.evaluate(Mod(harmonic(n), 2), 20) == harmonic(20) - 2


def test_a_named_constant_is_floored():
    assert hs.terms(floor(sympy.E * factorial(n)), 5) == [2, 2, 5, 16, 65]


def test_a_jacobi_polynomial_with_the_index_in_a_parameter():
    values = hs.terms(sympy.jacobi(n, 1, -n - S.Half, 3), 16)
    for i, value in enumerate(values):
        series = sum(
            sympy.rf(-i, s)
            * sympy.rf(Rational(3, 2), s)
            / sympy.rf(2, s)
            / factorial(s)
            * (-1) ** s
            for s in range(i + 1)
        )
        assert value == (i + 1) * series


def test_a_residue_of_the_whole_where_a_part_has_none():
    assert hs.evaluate(fibonacci(2 * n) / lucas(n), 15, modulus=2) == fib(15) % 2
    assert hs.evaluate(sqrt(fibonacci(n)), 12, modulus=7) == 5
    with pytest.raises(hs.SingularityError):
        hs.evaluate(1 / fibonacci(n), 15, modulus=5)


@EXACT_AND_NOT
@pytest.mark.parametrize(
    "expr",
    [
        floor(n * x),
        Mod(n, x),
        KroneckerDelta(n, 2 * x),
        Heaviside(n - 2 * x),
        Piecewise((1, n > 2 * x), (0, True)),
        Piecewise((1, Eq(n, 2 * x)), (0, True)),
        Sum(floor(k * x), (k, 0, n)),
        Sum(k, (k, 0, floor(n * x))),
    ],
    ids=str,
)
def test_a_jump_that_cannot_be_decided(expr, options):
    with pytest.raises(hs.PrecisionError):
        hs.evaluate(expr, 2, x=1 + ZERO, **options)
    disguised = hs.evaluate(expr, 2, x=(sqrt(2) + 1) * (sqrt(2) - 1), **options)
    assert_digits(disguised, expr.subs({x: 1, n: 2}).doit(), 10)
    near = hs.evaluate(expr, 2, x=1 - sympy.exp(-400), **options)
    assert abs(near - expr.subs({x: 1 - Rational(1, 10**9), n: 2}).doit()).n() < 1e-6


@EXACT_AND_NOT
@pytest.mark.parametrize(
    ("expr", "words"),
    [
        (1 / fibonacci(n - 3), "pole"),
        (Mod(5, n - 3), "pole"),
        (Piecewise((1, n > 5)), "pole"),
        (sympy.atan(1 / (n - 3)), "pole"),
        (Sum(sqrt(k) / (k - 2), (k, 0, n)), "k = 2"),
        (Product(log(k), (k, 0, n)), "k = 0"),
    ],
    ids=str,
)
def test_poles(expr, words, options):
    with pytest.raises(hs.SingularityError, match=words):
        hs.evaluate(expr, 3, index=n, **options)


def test_symbols_stay():
    assert hs.evaluate(Piecewise((x**n, x > 0), (n, True)), 3) == Piecewise(
        (x**3, x > 0), (3, True)
    )
    assert hs.evaluate(Sum(x ** floor(k / 2), (k, 0, n)), 4) == 2 + 2 * x + x**2


@pytest.mark.parametrize("factor", [0, 1, 2, n])
def test_a_forcing_term_without_a_recurrence(factor):
    rec = hs.Recurrence(Eq(a(n), factor * a(n - 1) + floor(n / 2) * x), a(n), {0: 5, 3: 1})
    expected = [5]
    for i in range(1, 12):
        expected.append(1 if i == 3 else S(factor).subs(n, i) * expected[-1] + i // 2 * 3)
    assert hs.terms(rec, 12, x=3) == expected
    assert [hs.evaluate(rec, i, x=3) for i in range(12)] == expected
    assert hs.evaluate(rec(n) ** 2, 11, x=3, modulus=PRIME) == expected[11] ** 2 % PRIME
    assert_digits(hs.evaluate(rec, 11, x=3, dps=20), expected[11], 20)


@pytest.mark.parametrize(
    ("source", "part"),
    [
        (floor(n / 2), "floor(n/2) "),
        (Sum(sqrt(k), (k, 1, n)), "sqrt(k) "),
        (2 * Sum(log(k + 3), (k, 1, n + 1)), "log(k + 3) "),
        ("a(n) = a(n-1) + a(n-2) + sqrt(n), a(0) = a(1) = 1", "sqrt(n) "),
        ("a(n+1) = a(n) + log(n), a(1) = 1", "log(n) "),
    ],
    ids=str,
)
def test_compile_refuses_and_quotes_what_was_typed(source, part):
    for function in (hs.compile, lambda expr: hs.delta(expr, 2)):
        with pytest.raises(hs.NotHolonomicError) as caught:
            function(source)
        assert part in str(caught.value)


def test_a_node_that_sympy_refuses_to_evaluate():
    expr = sympy.Mod(sympy.binomial(n + 5, 5), sympy.Rational(-7, 2), evaluate=False)
    assert hs.terms(expr, 9) == [math.comb(i + 5, 5) % Fraction(-7, 2) for i in range(9)]


_REMAINDER = Mod(binomial(k + 2, 2), Rational(-7, 2), evaluate=False)


@pytest.mark.parametrize(
    "source",
    [
        Sum(_REMAINDER, (k, 0, n)),
        Sum(Mod(_REMAINDER, Rational(-7, 2), evaluate=False), (k, 0, n)),
        "Sum_{k=0..n} Mod(binomial(k+2, 2), -7/2)",
        "a(n) = a(n-1) + Mod(binomial(n+2, 2), -7/2), a(-1) = 0",
    ],
    ids=["sum", "nested", "text", "recurrence"],
)
def test_such_a_node_in_a_sum_or_a_recurrence(source):
    assert hs.evaluate(source, 6) == sum(math.comb(i + 2, 2) % Fraction(-7, 2) for i in range(7))


def test_the_remainder_of_a_sum_that_holds_a_fraction():
    total = sum(math.comb(2 * i, i) // (i + 1) for i in range(301))
    for first, value in ((0, Fraction(total)), (-1, total - Fraction(1, 2))):  # as in SymPy
        remainder = sympy.Mod(sympy.Sum(sympy.catalan(k), (k, first, n)), 7, evaluate=False)
        assert hs.evaluate(remainder, 300) == value % 7
