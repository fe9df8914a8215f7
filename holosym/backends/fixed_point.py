"""Forward differences of balls, carried out exactly on integers.

G(t) = Σ_i binomial(t, i) D_i. If |D_i - d_i u| ≤ e_i u for integers d_i, e_i and a unit u, then

    |G(t) - u Σ_i binomial(t, i) d_i| ≤ u Σ_i binomial(t, i) e_i.

Both sums are integer polynomials in t, so exact additions give the midpoint of each G(t) and its
radius. Polynomials whose errors are alike share u and the e_i.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import repeat
from operator import add, mul
from typing import NamedTuple

from flint import arb, ctx, fmpz

from holosym.algebra.packing import binomial_bits, packed_values, value_bits

ALIKE_BITS = 12  # errors this close are shared, at the cost of as many bits


class _Group(NamedTuple):
    """Tables in fixed point. Each has a slot of `width` bits, where a `bias` keeps it positive."""

    members: list[int]
    unit: arb
    tables: list[list[fmpz]]  # the radii, then each member's midpoints
    widths: list[int]
    bias: fmpz


def sample(tables: list[list[arb]], count: int) -> tuple[arb, Iterator[Sequence[arb]]]:
    """A scale s, and balls for (G_0(t), G_1(t), ...) / s, t < count, given their differences.

    The scale is the unit of the largest group, whose entries then need no multiplication.
    """
    if not all(all(map(arb.is_finite, table)) for table in tables):
        return arb(1), repeat([arb.nan()] * len(tables), count)
    growth = binomial_bits(count, max(map(len, tables)))
    groups = [_round(members, tables, growth) for members in _alike(tables)]
    scale = max(groups, key=lambda group: len(group.members)).unit if groups else arb(1)
    return scale, _rows([table[0] / scale for table in tables], groups, scale, count)


def _rows(
    first: list[arb], groups: list[_Group], scale: arb, count: int
) -> Iterator[Sequence[arb]]:
    widths = [width for group in groups for width in group.widths]
    for run in packed_values([table for group in groups for table in group.tables], widths, count):
        columns: list[Iterable[arb]] = [repeat(constant, len(run[0])) for constant in first]
        slots = iter(run)
        for members, unit, _, _, bias in groups:
            errors = list(map(arb, repeat(-bias), next(slots)))
            for e in members:
                columns[e] = map(add, errors, next(slots))
                if unit is not scale:
                    columns[e] = map(mul, columns[e], repeat(unit / scale))
        yield from zip(*columns, strict=True)


def _alike(tables: list[list[arb]]) -> list[list[int]]:
    """Groups of the tables that are not constant. The longest come first."""
    groups: dict[int, list[tuple[list[arb], list[int]]]] = defaultdict(list)
    for e, table in enumerate(tables):
        radii = [table[i].rad() for i in (0, len(table) // 2, -1)]
        for leader, members in groups[len(table)]:
            pairs = zip(radii, leader, strict=True)
            if all(a <= b * 2**ALIKE_BITS and b <= a * 2**ALIKE_BITS for a, b in pairs):
                members.append(e)
                break
        else:
            groups[len(table)].append((radii, [e]))
    return [members for n in sorted(groups, reverse=True) if n > 1 for _, members in groups[n]]


def _round(members: list[int], tables: list[list[arb]], growth: list[int]) -> _Group:
    """Round to multiples of a unit that is fine enough for the most accurate difference.

    Any unit gives true bounds. The floor on it keeps the integers short when the differences
    span a huge range, as they do for a huge or tiny x.
    """
    levels = zip(*(map(arb.rad, tables[e]) for e in members), strict=True)
    radii = [(r, int(f)) for r, f in map(arb.man_exp, map(max, levels))]
    midpoints = [
        [(m, int(e)) for m, e in map(arb.man_exp, map(arb.mid, tables[i]))] for i in members
    ]
    needs = [f + r.bit_length() - 2 for r, f in radii if r]
    needs += [
        table[i][1] for i, (r, _) in enumerate(radii) if not r for table in midpoints if table[i][0]
    ]
    top = max(
        (e + m.bit_length() for table in (radii, *midpoints) for m, e in table if m), default=0
    )
    unit = max(min(needs, default=0), top - 2 * (ctx.prec + max(growth)))

    def floor(m: fmpz, e: int) -> fmpz:
        return m >> min(unit - e, m.bit_length()) if e < unit else m and m << (e - unit)

    # One more unit for the midpoints' rounding, which an exact table may not need.
    is_cut = any(e < unit and m for table in midpoints for m, e in table)
    rounded = [[int(is_cut) - floor(-r, f) for r, f in radii]]
    rounded += [[floor(m, e) for m, e in table] for table in midpoints]
    sizes = [value_bits(table, growth) for table in rounded]
    width = max(sizes[1:]) + 1
    bias = fmpz(1) << (width - 1)
    for table in rounded[1:]:
        table[0] += bias
    return _Group(members, arb((1, unit)), rounded, [sizes[0], *[width] * len(members)], bias)
