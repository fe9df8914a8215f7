"""A recurrence at many points in pairs of doubles, with a proved bound. See `c/sweep.h`.

A *column* is a list with a ball for each point, or with one ball for them all.
"""

import math
from array import array
from collections.abc import Iterable, Mapping, Sequence
from itertools import chain, zip_longest
from operator import add, mul, neg
from types import ModuleType
from typing import Any, NamedTuple, TypeAlias

from flint import acb, arb

LARGEST_ORDER = 24  # of a real matrix; a complex one counts twice
LARGEST_INDEX = 2**52
PROVED_RADIUS = 2.0**-63  # of a reading, whose modulus is then at least 1/2 unless it is exactly 0

Column: TypeAlias = list[Any]
Polynomial: TypeAlias = list[Column]  # the coefficients of k^0, k^1, ...
Entries: TypeAlias = Mapping[tuple[int, int], Polynomial]


class Readings(NamedTuple):
    """Each value is 2^exponent (high + low), to within 2^exponent radius.

    They run through the `points`, then the values of one point, then the `parts` of one value: it
    has two if it is complex, which share their exponent.
    """

    points: list[int]
    parts: int
    high: Sequence[float]
    low: Sequence[float]
    radius: Sequence[float]
    exponent: Sequence[float]

    def unproved(self) -> list[int]:
        """The values that lack 61 right bits."""
        if max(self.radius) <= PROVED_RADIUS:
            return []
        return sorted({i // self.parts for i, r in enumerate(self.radius) if r > PROVED_RADIUS})

    def balls(self) -> list[arb] | list[acb]:
        parts = [
            (arb(high, radius) + low) * arb((1, int(exponent))) if radius < 1 else arb.nan()
            for high, low, radius, exponent in zip(*self[2:], strict=True)
        ]
        return parts if self.parts == 1 else list(map(acb, parts[::2], parts[1::2]))


def pointwise(operation: Any, left: Column, right: Column) -> Column:
    count = max(len(left), len(right))
    return list(map(operation, left * (count // len(left)), right * (count // len(right))))


def sweep(
    kernel: ModuleType,
    entries: Entries,
    denominator: Polynomial,
    start: Sequence[Column],
    first: int,
    wanted: tuple[Sequence[int], Sequence[int]],
    points: Sequence[int],
) -> Readings | None:
    """Components of the states of c(k + 1) = entries(k) c(k) / denominator(k), with c(first) given.

    `wanted` has an ascending k for each value, and its component. Those of the `points` at which a
    number is beyond the range of a double are left out. None if that is all, or the order too high.
    """
    columns = chain(start, denominator, *entries.values())
    parts = 2 if any(acb in map(type, column) for column in columns) else 1
    if len(start) * parts > LARGEST_ORDER:
        return None
    if parts == 2:
        entries, denominator, start = _as_real(entries, denominator, start)
    polynomials = [((0, 0), denominator), *entries.items()]
    shape = array("q", chain.from_iterable((*place, len(p)) for place, p in polynomials))
    split = [list(map(_split, c)) for c in chain(*(p[::-1] for _, p in polynomials), start)]
    for column in split:
        if None in column:
            points = [point for point in points if column[point % len(column)]]
    if not points:
        return None
    numbers = b"".join(_packed(column, points) for column in split)
    places, components = (array("q", row).tobytes() for row in wanted)
    arguments = len(start), parts, len(points), shape.tobytes(), numbers, first, places, components
    readings = memoryview(kernel.sweep(*arguments)).cast("d")
    return Readings(list(points), parts, *(readings[i::4] for i in range(4)))


def _split(ball: arb) -> tuple[float, float, float] | None:
    """A high part, a low part and a radius. The last allows for its own rounding, or underflow."""
    if ball.is_zero():
        return 0.0, 0.0, 0.0
    if not math.isfinite(high := float(ball)):
        return None
    rest = ball - high
    low = float(rest)
    radius = float((rest - low).abs_upper()) * (1 + 2**-50) + abs(high) * 2**-110 + 2**-1000
    return (high, low, radius) if math.isfinite(radius) else None


def _packed(column: list[Any], points: Sequence[int]) -> bytes:
    if len(column) == 1:
        return array("d", column[0]).tobytes() * len(points)
    return array("d", chain.from_iterable(map(column.__getitem__, points))).tobytes()


def _as_real(
    entries: Entries, denominator: Polynomial, start: Sequence[Column]
) -> tuple[Entries, Polynomial, list[Column]]:
    """The system of twice the order for the real and imaginary parts, over a real denominator."""
    if _is_nonzero(_part(denominator, "imag")):
        conjugate = [[acb(ball).conjugate() for ball in column] for column in denominator]
        entries = {place: _product(entry, conjugate) for place, entry in entries.items()}
        denominator = _product(denominator, conjugate)
    real: dict[tuple[int, int], Polynomial] = {}
    for (i, j), entry in entries.items():
        a, b = _part(entry, "real"), _part(entry, "imag")
        if _is_nonzero(a):
            real[2 * i, 2 * j] = real[2 * i + 1, 2 * j + 1] = a
        if _is_nonzero(b):
            real[2 * i + 1, 2 * j] = b
            real[2 * i, 2 * j + 1] = [list(map(neg, column)) for column in b]
    pairs = zip(_part(start, "real"), _part(start, "imag"), strict=True)
    return real, _part(denominator, "real"), list(chain.from_iterable(pairs))


def _part(columns: Iterable[Column], name: str) -> list[Column]:
    return [[getattr(ball, name) for ball in column] for column in columns]


def _is_nonzero(polynomial: Polynomial) -> bool:
    return not all(ball.is_zero() for column in polynomial for ball in column)


def _product(left: Polynomial, right: Polynomial) -> Polynomial:
    total: Polynomial = []
    for power, factor in enumerate(left):
        shifted = [[arb()]] * power + [pointwise(mul, factor, column) for column in right]
        total = [pointwise(add, a, b) for a, b in zip_longest(total, shifted, fillvalue=[arb()])]
    return total
