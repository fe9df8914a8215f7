"""The coefficients c_k = B_2k / (2k (2k - 1)) of Stirling's series, cached between calls.

An exact B_2k has about 2k log2(k/8.5) bits, while late terms of the series need few. From the point
where that is cheaper, a coefficient comes from

    c_k = (-1)^(k+1) 2 (2k - 2)! ζ(2k) / (2π)^2k,   ζ(2k) = Σ_{j odd} j^-2k / (1 - 2^-2k),

with a short sum. That halves the number of exact ones, and cuts their cost by much more.
"""

import math
from collections.abc import Callable, Iterator
from functools import reduce
from operator import floordiv
from typing import NamedTuple

from flint import arb, fmpq, fmpz

from holosym.backends.dots import Vector
from holosym.backends.precision import working_precision

ZETA_BITS = 7  # a zeta sum may run up to 2^ZETA_BITS
BATCH = 1024
ALWAYS_EXACT = 300  # FLINT has this many almost for free


class Row(NamedTuple):
    """Consecutive coefficients over one denominator. Apart, an exact pair stays short."""

    numerators: Vector
    denominator: arb


class Coefficients:
    """c_1, c_2, ... in rows of one width, which is about the square root of their number."""

    def __init__(self) -> None:
        self.rows: list[Row] = []
        self.width = 1
        self._bits = [0.0]  # to which each is known

    def has(self, count: int, needed: Callable[[int], int]) -> bool:
        """A look at a few is enough: one that is known to too few bits only widens the result."""
        indices = range(count - 1, 0, -(count // 32 + 1))
        return count <= len(self._bits) and all(self._bits[k] >= needed(k) for k in indices)

    def extend(self, count: int, needed: Callable[[int], int]) -> Iterator[int]:
        """Get c_k for k < count, to needed(k) bits, which falls as k grows. Yields each new k."""
        if self.has(count, needed):
            return

        def generous(k: int) -> int:  # so that the next call, at much the same precision, is served
            return needed(k) + needed(1) // 64 + 64

        count += count // 64
        exact = next(
            (k for k in range(ALWAYS_EXACT, count) if generous(k) < 2 * k * ZETA_BITS), count
        )
        coefficients: list[fmpq | arb] = []
        for k in range(1, exact):
            if k % BATCH == 1:  # FLINT is quickest with many at once, and cannot be interrupted
                fmpq.bernoulli(2 * min(k + BATCH, exact), cache=True)
            coefficients.append(fmpq.bernoulli(2 * k, cache=True) / (2 * k * (2 * k - 1)))
            yield k
        for k, coefficient in enumerate(_by_zeta(range(exact, count), generous), exact):
            coefficients.append(coefficient)
            yield k
        width = math.isqrt(count)
        with working_precision(generous(1) + 64):
            rows = [_row(coefficients[i : i + width]) for i in range(0, count - 1, width)]
        bits = [math.inf] * exact + list(map(generous, range(exact, count)))
        self.rows, self.width, self._bits = rows, width, bits


def _row(coefficients: list[fmpq | arb]) -> Row:
    common = reduce(fmpz.lcm, (c.q for c in coefficients if isinstance(c, fmpq)), fmpz(1))
    numerators = [
        arb(c.p * (common // c.q)) if isinstance(c, fmpq) else c * common for c in coefficients
    ]
    return Row(Vector(numerators), arb(common))


def _by_zeta(indices: range, needed: Callable[[int], int]) -> Iterator[arb]:
    """The sums run in fixed point, where each power is rounded down by less than 3 units.

    An error e < 3 becomes at most e/j² + 1 by a division, and e/2 + 1 by a shift. The sum stops at
    a j ≤ 2^ZETA_BITS + 1 < 2k whose power came out as 0, so the rest is under 2 j^-2k < 6 units.
    """
    if not indices:
        return
    first, scale = indices[0], needed(indices[0])
    odd = range(3, 2**ZETA_BITS + 2, 2)
    squares = [fmpz(j * j) for j in odd]
    powers = [(fmpz(1) << scale) // square**first for square in squares]
    assert not powers[-1], "the caller starts where the sum is this short"
    with working_precision(scale + 64):
        ratio = -1 / (2 * arb.pi()) ** 2
        factor = -2 * arb(fmpz.fac_ui(2 * first - 2)) * ratio**first
    for k in indices:
        if (drop := scale - needed(k)) > 0:
            powers, scale = [power >> drop for power in powers], scale - drop
        while powers and not powers[-1]:
            powers.pop()
        with working_precision(scale + 64):
            total = arb(sum(powers, fmpz(1) << scale), 3 * len(odd) + 6) * arb((1, -scale))
            coefficient = factor * total / (1 - arb((1, -2 * k)))
            factor = factor * +ratio * (2 * k * (2 * k - 1))
        yield coefficient
        powers = list(map(floordiv, powers, squares))
