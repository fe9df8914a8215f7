"""Exact matrix products and quotients, against GMP and against plain loops."""

import math
import random
from fractions import Fraction
from itertools import product

import pytest
from flint import fmpz, fmpz_mat, fmpz_poly
from gmpy2 import mpz

import holosym as hs
from holosym.algebra.differences import forward_differences
from holosym.algorithms import binary_splitting
from holosym.kernel.integers import PackedMatrix

APERY = hs.parse("n^3 a(n) = (34n^3 - 51n^2 + 27n - 5) a(n-1) - (n-1)^3 a(n-2)", [1, 5])


def integer(rng, bits):
    """Random, all ones, sparse, or with many trailing zeros, and of either sign."""
    top, some = 1 << bits, rng.randint(0, bits)
    choices = [rng.getrandbits(bits), top - 1, top, top + 1, top - (1 << some)]
    return fmpz(rng.choice([*choices, rng.getrandbits(some) << bits - some]) * rng.choice([1, -1]))


def length(rng):
    return 64 * rng.choice([0, 1, 2, 3, 30, 63, 64, 65, 200, 700]) + rng.choice([0, 0, 1, 63, 20])


def test_products(kernel):
    rng = random.Random(1)
    for _ in range(100):
        rows, inner, columns = (rng.randint(1, 3) for _ in range(3))
        a, b = ([integer(rng, length(rng)) for _ in range(inner * n)] for n in (rows, columns))
        expected = fmpz_mat(rows, inner, a) * fmpz_mat(inner, columns, b)
        found = PackedMatrix.of(kernel, inner, a) * PackedMatrix.of(kernel, columns, b)
        assert found.entries() == expected.entries()


def test_quotients_are_exact_or_refused(kernel):
    rng = random.Random(2)
    for _ in range(300):
        divisor = integer(rng, length(rng)) or fmpz(1)
        quotients = [integer(rng, length(rng)) for _ in range(rng.randint(1, 4))]
        values = [quotient * divisor for quotient in quotients]
        assert PackedMatrix.of(kernel, 1, values).over(divisor).entries() == quotients
        values[0] += fmpz(rng.choice([1, -1])) << rng.randint(0, values[0].bit_length() + 70)
        found = PackedMatrix.of(kernel, 1, values).over(divisor)
        assert (found is None) == bool(mpz(int(values[0])) % int(divisor))


def test_products_of_steps(kernel):
    rng = random.Random(3)
    for r, bits, steps in product([1, 2, 4], [1, 40, 64, 300], [1, 2, 7, 30, 129]):
        entries = [
            fmpz_poly([integer(rng, bits) for _ in range(rng.randint(0, 4))]) for _ in range(r * r)
        ]
        start = rng.choice([0, -steps // 2, 10**25])
        matrices = [fmpz_mat(r, r, [w(k) for w in entries]) for k in range(start, start + steps)]
        norm = max(sum(map(abs, row)) for M in matrices for row in M.tolist())
        tables = [forward_differences([w(start + i) for i in range(len(w))]) for w in entries]
        found = PackedMatrix.of_steps(kernel, r, tables, max(norm.bit_length(), 1), steps)
        assert found.entries() == math.prod(reversed(matrices)).entries()


@pytest.mark.parametrize("value", [2**63 - 1, 2**63, 2**64 - 1, 1 - 2**63, -(2**63), 1 - 2**64])
def test_steps_that_reach_their_bound(kernel, value):
    for steps in (1, 2, 23, 24, 25, 64):
        found = PackedMatrix.of_steps(kernel, 1, [[fmpz(value)]], value.bit_length(), steps)
        assert found.entries() == [value**steps]


@pytest.mark.parametrize("step", [None, 3, 700, 10**6])
def test_exact_terms(kernel, step):
    n = 2500 if kernel.NAME == "portable" else 6000  # portable C takes only short products
    apery, term = mpz(0), mpz(1)
    for k in range(n + 1):
        apery += term**2
        term = term * (n - k) * (n + k + 1) // (k + 1) ** 2
    assert int(hs.evaluate(APERY, n, step=step)) == apery

    harmonic = hs.evaluate(hs.parse("a(n) = a(n-1) + 1/n, a(0) = 0"), n, step=step)
    assert Fraction(harmonic.p, harmonic.q) == sum(Fraction(1, k) for k in range(1, n + 1))


@pytest.mark.parametrize("options", [{}, {"modulus": 10**9 + 7}, {"dps": 50}])
def test_a_leaf_in_parts_agrees_with_the_python_path(kernel, monkeypatch, options):
    monkeypatch.setattr(binary_splitting, "CALL_BITS", 3000)
    options = {"method": "binary_splitting", "step": 400, **options}
    found = hs.evaluate(APERY, 1500, **options)
    monkeypatch.setenv("HOLOSYM_KERNEL", "off")
    assert found == hs.evaluate(APERY, 1500, **options)
