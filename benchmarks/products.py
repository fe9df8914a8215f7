"""The kernel's long multiplication against GMP's, on each instruction set with vectors."""

import random
from collections.abc import Iterator
from functools import partial
from importlib import import_module

from gmpy2 import mpz

from benchmarks.timing import best_times, duration, print_table
from holosym.kernel.loading import available

LIMBS = (63, 625, 6250, 62_500)
# The order of the matrix, and whether only the top half is wanted. GMP has no such shortcut.
WORK = {"product": (1, False), "top half": (1, True), "2 × 2 by a vector, top half": (2, True)}


def _one(a: mpz, x: mpz) -> list[mpz]:
    return [a * x]


def _two(a: mpz, b: mpz, c: mpz, d: mpz, x: mpz, y: mpz) -> list[mpz]:
    return [a * x + b * y, c * x + d * y]


def _row(names: list[str], work: str, limbs: int) -> list[str]:
    r, is_top = WORK[work]
    dropped = limbs if is_top else 0
    a, b = ([random.randbytes(8 * limbs) for _ in range(count)] for count in (r * r, r))
    peer = partial(_one if r == 1 else _two, *(mpz.from_bytes(x, "little") for x in a + b))
    factors = tuple((x, False, -dropped) for x in a), tuple((x, False, 0) for x in b)
    kernels = [import_module(f"holosym.kernel._{name}") for name in names]
    calls = [partial(k.multiply_matrices, *factors, r, 2 * limbs + 1 - dropped) for k in kernels]
    for call in calls:
        for ours, theirs in zip(call(), peer(), strict=True):
            if abs(mpz.from_bytes(ours, "little") - (theirs >> 64 * dropped)) > is_top:
                raise SystemExit(f"the answers differ: {work}, {limbs} limbs")
    gmp, *times = best_times([peer, *calls], budget=0.5, least=5, most=5000)
    return [work, f"{64 * limbs:,}", duration(gmp), *(f"{gmp / time:.1f}" for time in times)]


def _rows(names: list[str], quick: bool) -> Iterator[list[str]]:
    for work in WORK:
        for limbs in LIMBS[:-1] if quick else LIMBS:
            yield _row(names, work, limbs)


def table(quick: bool) -> None:
    names = [name for name in available() if name != "portable"]
    print_table(["work", "bits", "GMP", *(f"over {name}" for name in names)], _rows(names, quick))
