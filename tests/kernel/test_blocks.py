"""The loop over blocks, against GMP's integers, on every instruction set."""

import random
from fractions import Fraction

import pytest
from flint import acb, arb, ctx, fmpq
from gmpy2 import mpq, mpz

from holosym.algebra.polymatrix import PolyMatrix, polynomial_ring
from holosym.algorithms.native import NativeProduct
from holosym.kernel.balls import OutOfRange
from holosym.kernel.loading import available, native


@pytest.fixture(params=available())
def kernel(request, monkeypatch):
    monkeypatch.setenv("HOLOSYM_KERNEL", request.param)
    return native()


def integer(rng, bits):
    """Random, all ones, sparse, or just past a power of two."""
    bits = max(1, bits + rng.choice([0, 0, -1, 1]))
    kinds = [rng.getrandbits(bits), 2**bits - 1, 2**bits, 2**bits + 2 ** rng.randrange(bits)]
    return rng.choice(kinds) * rng.choice([1, -1])


def draw_matrix(rng, parameters):
    size, degree, ring = rng.randint(1, 3), rng.randint(0, 3), polynomial_ring(parameters)

    def entry():
        exponents = [
            (rng.randint(0, degree), *(rng.randint(0, 2) for _ in range(parameters)))
            for _ in range(rng.choice([0, 1, 2, 3]))
        ]
        return ring.from_dict({e: integer(rng, rng.choice([1, 3, 3, 64, 130])) for e in exponents})

    return PolyMatrix(size, [entry() for _ in range(size * size)])


def times(a, b):
    """Of complex numbers as pairs."""
    return a[0] * b[0] - a[1] * b[1], a[0] * b[1] + a[1] * b[0]


def plain_loop(M, z, steps, column):
    monomials = {}
    for exponents in {e[1:] for entry in M.entries for e in entry.monoms()}:
        value = 1, 0
        for base, exponent in zip(z, exponents, strict=True):
            for _ in range(exponent):
                value = times(value, base)
        monomials[exponents] = value
    for k in steps:
        new = [[mpz(0), mpz(0)] for _ in column]
        for place, entry in enumerate(M.entries):
            for exponents, c in entry.terms():
                term = times(monomials[exponents[1:]], column[place % M.size])
                for part in (0, 1):
                    new[place // M.size][part] += int(c) * mpz(k) ** int(exponents[0]) * term[part]
        column = new
    return column


def exactly(value):
    value = mpq(value)
    return arb((int(value.numerator), 1 - value.denominator.bit_length()))


def ball(pair, radius=0):
    real, imaginary = (arb(exactly(part), radius) for part in pair)
    return acb(real, imaginary) if pair[1] else real


def by_kernel(kernel, M, z, steps, m, bits, column, is_tree=False, cut=None, shares=1):
    product = NativeProduct(kernel, M, z, steps, m, bits)
    for share in range(shares):
        product.find_differences(share, shares)
    packed = product.pack(column)
    cut = round((cut or 0) * product.blocks)
    for blocks in filter(None, [range(cut), range(cut, product.blocks)]):
        packed = tuple(product.fold(blocks, packed, is_tree))
    return product.unpack(packed, 1)


def draw_steps(rng, longest):
    first = rng.choice([0, 0, 1, -7, -(10**6), 2**40])
    return range(first, first + rng.randint(1, longest))


@pytest.mark.parametrize("seed", range(60))
def test_integers_come_out_exactly_if_they_fit(kernel, seed):
    rng = random.Random(seed)
    M, is_complex = draw_matrix(rng, rng.choice([0, 1, 1, 2])), rng.random() < 0.3
    z = [
        (integer(rng, rng.choice([2, 48, 64, 200])), integer(rng, 5) * is_complex)
        for _ in range(M.parameters)
    ]
    steps, m = draw_steps(rng, 60), rng.choice([1, 2, 3, 5, 8])
    column = [(integer(rng, 70), 0) for _ in range(M.size)]
    options = {"is_tree": seed % 3 == 0, "cut": rng.random(), "shares": rng.randint(1, 3)}
    end = by_kernel(
        kernel, M, list(map(ball, z)), steps, m, 100_000, list(map(ball, column)), **options
    )
    for found, (real, imaginary) in zip(end, plain_loop(M, z, steps, column), strict=True):
        assert found.real == exactly(real) and found.imag == exactly(imaginary)


@pytest.mark.parametrize("seed", range(150))
def test_rounded_products_enclose_the_true_ones(kernel, seed):
    rng = random.Random(seed)
    M = draw_matrix(rng, rng.choice([0, 1, 1, 1, 2]))
    bits = rng.choice([2, 30, 63, 64, 65, 128, 191, 192, 500, 575, 640, 1000, 2500])
    is_complex, radius = rng.random() < 0.3, rng.choice([0, 0, Fraction(1, 2 ** (bits // 2))])

    def number(is_complex):
        length, scale = rng.choice([3, bits, bits + 70]), rng.choice([0, 0, 0, 3, -90, 300])
        unit = mpq(2) ** (scale - length)
        return integer(rng, length) * unit, integer(rng, length) * unit * is_complex

    def around(pair):
        """A ball with the number on its very edge."""
        shift = mpq(radius) * rng.choice([1, -1])
        return ball((pair[0] + shift, pair[1]), fmpq(radius.numerator, radius.denominator))

    z = [number(is_complex) for _ in range(M.parameters)]
    column = [number(rng.random() < 0.2) for _ in range(M.size)]
    steps, m = draw_steps(rng, 16 if bits > 600 else 40), rng.choice([1, 1, 2, 3, 6])
    options = {"is_tree": seed % 3 == 0, "cut": rng.choice([0, rng.random()])}
    with ctx.workprec(10_000):
        point, start = list(map(around, z)), list(map(around, column))
    end = by_kernel(kernel, M, point, steps, m, bits, start, **options)
    for found, (real, imaginary) in zip(end, plain_loop(M, z, steps, column), strict=True):
        assert found.real.contains(exactly(real)) and found.imag.contains(exactly(imaginary))


@pytest.mark.parametrize("bits", [47, 48, 49, 191, 192, 193, 383, 384, 385, 767, 768, 5000])
@pytest.mark.parametrize("sign", [1, -1])
def test_a_table_carries_through_digits_of_all_ones(kernel, bits, sign):
    """M adds a polynomial in k to the first component, so each value of the table is summed."""
    ring, degree = polynomial_ring(0), 14
    (k,), one = ring.gens(), ring.constant(1)
    polynomial = sign * (2**bits - 1) * sum(k**i for i in range(degree + 1))
    M = PolyMatrix(2, [one, polynomial, 0 * one, one])
    total, _ = by_kernel(kernel, M, [], range(100), 1, 10_000, [arb(0), arb(1)])
    powers = sum(mpz(j) ** i for j in range(100) for i in range(degree + 1))
    assert total == exactly(sign * (2**bits - 1) * powers)


@pytest.mark.parametrize("is_tree", [False, True])
@pytest.mark.parametrize("bits", [128, 3000])
def test_a_long_run_of_rotations_stays_tight(kernel, bits, is_tree):
    k, x = polynomial_ring(1).gens()
    M, n = PolyMatrix(2, [0 * k, k + 2, -k - 1, (2 * k + 3) * x]), 20_000
    with ctx.workprec(bits + 500):
        z = arb.pi() / 4
        _, value = by_kernel(kernel, M, [z], range(n - 1), 10, bits, [arb(1), z], is_tree)
        assert value.rel_accuracy_bits() > bits - 64
        assert value.contains(z.legendre_p(n) * arb.fac_ui(n))


def test_what_a_machine_word_cannot_hold_is_refused(kernel):
    k, x = polynomial_ring(1).gens()
    M = PolyMatrix(1, [x + k * k])
    for z, steps in [
        (arb.nan(), range(10)),
        (arb((1, 2**70)), range(10)),
        (arb((1, -(2**50))), range(1000)),
        (arb(1), range(2**63, 2**63 + 10)),
    ]:
        with pytest.raises(OutOfRange):
            NativeProduct(kernel, M, [z], steps, 2, 64)
