"""Long multiplication against GMP."""

import random
from concurrent.futures import ThreadPoolExecutor
from itertools import product

import pytest
from gmpy2 import mpz

from holosym.errors import LimitError

METHODS = ["scalar", "schoolbook", "transform", "auto"]
PATTERNS = ["random", "ones", "sparse", "runs", "power"]


def limbs(rng, size, pattern):
    """The bytes of a number. All but the first pattern make long carries or extreme sums."""
    if pattern == "random":
        return rng.randbytes(8 * size)
    if pattern == "ones":
        return b"\xff" * (8 * size)
    value = mpz(1) << 64 * size >> 1
    if pattern != "power" and size:
        for _ in range(5):
            bit = mpz(1) << rng.randrange(64 * size)
            value ^= bit if pattern == "sparse" else bit - 1
    return value.to_bytes(8 * size, "little")


def check(kernel, a, b, inner, size, method="auto"):
    """Factors are (bytes, negative, shift). Asserts all that product.h promises."""
    entries = kernel.multiply_matrices(tuple(a), tuple(b), inner, size, method)
    columns, modulus = len(b) // inner, mpz(1) << 64 * size
    assert len(entries) == len(a) // inner * columns
    for place, entry in enumerate(entries):
        i, j = divmod(place, columns)
        pairs = zip(a[i * inner : (i + 1) * inner], b[j::columns], strict=True)
        terms = [(value(x) * value(y), x[2] + y[2]) for x, y in pairs if x[0] and y[0]]
        below = 64 * max([0, *(-shift for _, shift in terms)])
        scaled = sum(term << 64 * shift + below for term, shift in terms)
        floor = scaled >> below
        allowed = [floor] if not below else [floor - 1, floor, floor + 1]
        if all(term >= 0 for term, _ in terms):
            allowed = [candidate for candidate in allowed if candidate >= 0]
        right = mpz.from_bytes(entry, "little") in [candidate % modulus for candidate in allowed]
        assert right, (method, place, size, [(len(x) // 8, *rest) for x, *rest in [*a, *b]])


def value(factor):
    magnitude = mpz.from_bytes(factor[0], "little")
    return -magnitude if factor[1] else magnitude


def check_pair(kernel, rng, m, n, pattern, method="auto"):
    """The whole product and its top half."""
    x, y, negative = limbs(rng, m, pattern), limbs(rng, n, pattern), rng.random() < 0.5
    for dropped in (0, max(m, n)):
        check(kernel, [(x, negative, -dropped)], [(y, False, 0)], 1, m + n + 1 - dropped, method)


@pytest.mark.parametrize("method", METHODS)
def test_each_small_size(kernel, method):
    rng = random.Random(1)
    for m, pattern in product(range(200), ["random", "ones"]):
        for n in (m, rng.randrange(m + 1), rng.randrange(500)):
            check_pair(kernel, rng, m, n, pattern, method)


@pytest.mark.parametrize("method", ["transform", "auto"])
def test_sizes_around_each_length_of_transform(kernel, method):
    rng = random.Random(2)
    for degree, depth in product([4, 5, 6, 7, 9], range(4, 10)):
        length = degree << depth
        for total in (length, length + 1, length + 2, length + length // 50):
            for pattern in ("ones", rng.choice(PATTERNS)):
                check_pair(kernel, rng, total // 2, total - total // 2, pattern, method)


@pytest.mark.parametrize("method", METHODS)
def test_matrices_with_signs_shifts_zeros_and_repeated_factors(kernel, method):
    rng = random.Random(3)
    for _ in range(400):
        rows, inner, columns = (rng.randint(1, 4) for _ in range(3))
        size = rng.choice([3, 20, 70, 150, 400 if method == "auto" else 40])
        sizes = [0, 1, rng.randint(1, size), size - 1, size, size, size]
        pool = [
            limbs(rng, rng.choice(sizes), rng.choice(PATTERNS)) for _ in range(rng.randint(1, 9))
        ]
        spread, cut = rng.choice([0, 2, 30, 3 * size]), rng.choice([0, size, 2 * size])
        a, b = (
            [(rng.choice(pool), rng.random() < 0.5, rng.randint(0, spread) - low) for _ in range(n)]
            for n, low in [(rows * inner, cut), (inner * columns, 0)]
        )
        check(kernel, a, b, inner, rng.choice([0, 1, size, 2 * size + 2 * spread + 9]), method)


@pytest.mark.parametrize("method", METHODS)
def test_terms_that_cancel(kernel, method):
    rng = random.Random(4)
    for size, pattern, dropped in product([5, 60, 300], PATTERNS, [0, 4]):
        x, y, one = limbs(rng, size, pattern), limbs(rng, size, pattern), limbs(rng, 1, "power")
        a = [(x, False, -dropped), (y, True, -dropped), (one, pattern < "r", 0)]
        check(kernel, a, [(y, False, 0), (x, False, 0), (one, False, 0)], 3, 2 * size + 20, method)


@pytest.mark.parametrize("negative", [False, True])
@pytest.mark.parametrize(
    ("method", "inner", "size"),
    [
        ("schoolbook", 4000, 1),
        ("schoolbook", 100, 118),
        ("auto", 4001, 1),
        ("auto", 400, 40),
        ("transform", 262, 998),
        ("auto", 263, 998),
    ],
)
def test_the_greatest_sums_that_a_method_takes(kernel, method, inner, size, negative):
    ones = limbs(None, size, "ones")
    for shift in (0, 1, 2, -size):
        a, b = [(ones, negative, shift)] * inner, [(ones, False, 2)] * inner
        check(kernel, a, b, inner, 2 * size + 5, method)


@pytest.mark.parametrize(
    ("size", "pattern"), [(70_000, "random"), (261_998, "ones"), (262_200, "ones")]
)
def test_millions_of_bits(kernel, size, pattern):
    rng = random.Random(5)
    x, y = limbs(rng, size, pattern), limbs(rng, size, pattern)
    check(kernel, [(x, False, 0)], [(y, False, 0)], 1, 2 * size)


def test_short_integers_times_long_powers(kernel):
    rng = random.Random(6)
    for longest, size in [(3, 700), (50, 2000), (120, 5000)]:
        rows, inner = 9, 12
        sizes = [rng.choice([0, rng.randint(1, longest)]) for _ in range(rows * inner)]
        a = [(limbs(rng, n, rng.choice(PATTERNS)), rng.random() < 0.5, -2) for n in sizes]
        b = [(limbs(rng, size, "random"), False, rng.randrange(3)) for _ in range(inner)]
        check(kernel, a, b, inner, size + longest + 2)


def test_terms_that_lie_far_apart(kernel):
    x = limbs(random.Random(7), 600, "random")
    near = kernel.multiply_matrices(((x, False, 0),), ((x, False, 0),), 1, 1200)
    for shift in (-(2**55), 2**55):
        a, b = ((x, False, 0), (x, False, shift)), ((x, False, 0), (x, False, shift))
        assert kernel.multiply_matrices(a, b, 2, 1200) == near


def test_threads_multiply_at_once(kernel):
    def multiply(seed):
        check_pair(kernel, random.Random(seed), 3000 + 500 * seed, 4000, "random")

    with ThreadPoolExecutor(4) as pool:
        assert len(list(pool.map(multiply, range(12)))) == 12


def test_a_failed_allocation_is_a_limit_error(kernel):
    one = ((limbs(None, 1, "ones"), False, 0),)
    with pytest.raises(LimitError, match="memory ran out"):
        kernel.multiply_matrices(one, one, 1, 2**54)
