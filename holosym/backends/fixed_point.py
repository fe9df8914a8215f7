"""Forward differences of balls, carried out exactly on integers.

G(t) = Σ_i binomial(t, i) D_i. If |D_i - d_i u| ≤ e_i u for integers d_i, e_i and a unit u, then

    |G(t) - u Σ_i binomial(t, i) d_i| ≤ u Σ_i binomial(t, i) e_i.

Both sums are integer polynomials in t, so exact additions give the midpoint of each G(t) and its
radius. Differences of one order are packed side by side into one integer, which makes one
addition advance them all.
"""

import operator
from collections.abc import Iterator, Sequence
from itertools import repeat
from typing import NamedTuple

from flint import arb, ctx, fmpz

from holosym.algebra.differences import forward_values

RUN_BITS = 2**21  # a run of one level should stay within the processor's second-level cache
SHORTEST_RUN, LONGEST_RUN = 6, 256


class _Rounded(NamedTuple):
    unit: arb
    midpoints: list[fmpz]
    radii: list[fmpz]


class _Slot(NamedTuple):
    """The place of one integer polynomial in the packed table. A bias keeps it positive."""

    width: int
    bias: fmpz


def sample(tables: list[list[arb]], count: int) -> Iterator[Sequence[arb]]:
    """Yield balls for (G_0(t), G_1(t), ...), t < count, given the differences of each G."""
    if not all(difference.is_finite() for table in tables for difference in table):
        yield from repeat([arb.nan()] * len(tables), count)
        return
    # The longest tables go lowest, so that the levels which only they reach are short integers.
    moving = sorted((e for e, t in enumerate(tables) if len(t) > 1), key=lambda e: -len(tables[e]))
    if not moving:
        yield from repeat([table[0] for table in tables], count)
        return
    growth = _binomial_bits(count, len(tables[moving[0]]))
    rounded = [_round(tables[e], max(growth)) for e in moving]
    packed, slots = _pack([part for r in rounded for part in (r.radii, r.midpoints)], growth)
    run = max(SHORTEST_RUN, min(LONGEST_RUN, RUN_BITS // sum(slot.width for slot in slots)))
    for values in forward_values(packed, count, run):
        columns = [repeat(table[0], len(values)) for table in tables]
        parts = _unpack(values, slots)
        for e, (unit, _, _) in zip(moving, rounded, strict=True):
            radii, midpoints = next(parts), next(parts)
            columns[e] = map(operator.mul, map(arb, midpoints, radii), repeat(unit))  # type: ignore
        yield from zip(*columns, strict=True)


def _binomial_bits(count: int, levels: int) -> list[int]:
    """For each i, a number of bits that holds binomial(t, i) for all t ≤ count."""
    bits, binomial = [], 1
    for i in range(levels):
        bits.append(binomial.bit_length())
        binomial = binomial * (count - i) // (i + 1)
    return bits


def _round(table: list[arb], growth: int) -> _Rounded:
    """Round to multiples of a unit that is fine enough for the most accurate difference.

    Any unit gives true bounds. The floor on it keeps the integers short when the differences
    span a huge range, as they do for a huge or tiny x.
    """
    parts = [(*ball.mid().man_exp(), *ball.rad().man_exp()) for ball in table]
    live = [(m, int(e), r, int(f)) for m, e, r, f in parts if m or r]
    finest = min((f + r.bit_length() - 2 if r else e for _, e, r, f in live), default=0)
    largest = max((e + m.bit_length() if m else f + 30 for m, e, _, f in live), default=0)
    widest = max((f + 30 for _, _, r, f in live if r), default=largest)
    unit = max(finest, max(largest, widest) - 2 * (ctx.prec + growth))
    midpoints = [_scale(m, e - unit) for m, e, _, _ in parts]
    radii = [-_scale(-r, f - unit) + int(bool(m) and e < unit) for m, e, r, f in parts]
    return _Rounded(arb((1, unit)), midpoints, radii)


def _scale(mantissa: fmpz, exponent: fmpz) -> fmpz:
    """floor(mantissa · 2^exponent)."""
    if exponent >= 0:
        return mantissa << exponent if mantissa else mantissa
    return mantissa >> min(-exponent, mantissa.bit_length())


def _pack(tables: list[list[fmpz]], growth: list[int]) -> tuple[list[fmpz], list[_Slot]]:
    """One table for all. Only level 0 is ever read, so only its slots must not overflow."""
    packed, slots, offset = [fmpz()] * len(growth), [], 0
    for table in tables:
        largest = max(d.bit_length() + bits for d, bits in zip(table, growth, strict=False))
        width = largest + len(table).bit_length() + 1
        bias = fmpz(1) << (width - 1) if min(table) < 0 else fmpz()
        packed[0] += bias << offset
        for level, difference in enumerate(table):
            packed[level] += difference << offset
        slots.append(_Slot(width, bias))
        offset += width
    return packed, slots


def _unpack(values: list[fmpz], slots: list[_Slot]) -> Iterator[list[fmpz]]:
    for place, (width, bias) in enumerate(slots, 1):
        part = values
        if place < len(slots):
            part = list(map(operator.and_, values, repeat((fmpz(1) << width) - 1)))
            values = list(map(operator.rshift, values, repeat(width)))
        yield list(map(operator.sub, part, repeat(bias))) if bias else part
