"""Many integer difference tables side by side in one, so that one addition advances them all."""

from collections.abc import Iterator
from itertools import repeat
from operator import add, and_, lshift, rshift

from flint import fmpz

from holosym.algebra.differences import forward_values

# Sizes in bits, which follow the processor's caches and matter little within a factor of two.
ONE_INTEGER_BITS = 2**19  # a table up to this size is quickest with even its levels packed
RUN_BITS = 2**20
LONGEST_RUN = 256
RUN_LEVELS = 3  # a run is a multiple of 2^RUN_LEVELS, and so can be multiplied in pairs that often


def binomial_bits(count: int, levels: int) -> list[int]:
    """For each i, a number of bits that holds binomial(t, i) for all t ≤ count."""
    bits, binomial = [], 1
    for i in range(levels):
        bits.append(binomial.bit_length())
        binomial = binomial * (count - i) // (i + 1)
    return bits


def value_bits(table: list[fmpz], growth: list[int]) -> int:
    """A number of bits that holds every |G(t)|, given the `binomial_bits`."""
    return max(map(add, map(fmpz.bit_length, table), growth)) + len(table).bit_length()


def packed_values(
    tables: list[list[fmpz]], widths: list[int], count: int
) -> Iterator[list[list[fmpz]]]:
    """Yield, a run at a time, the values of each table. They must lie in [0, 2^width).

    Higher differences may be negative or overflow their slots: the update is linear, and only
    level 0 is ever read. With the longest tables first, the top levels are short integers.
    """
    levels, offset = [fmpz()] * max(map(len, tables), default=1), 0
    for table, width in zip(tables, widths, strict=True):
        levels[: len(table)] = map(add, levels, map(lshift, table, repeat(offset)))
        offset += width
    run = max(1, min(LONGEST_RUN, RUN_BITS // (offset or 1)) >> RUN_LEVELS) << RUN_LEVELS
    is_small = offset * len(levels) <= ONE_INTEGER_BITS
    runs = (
        _in_one_integer(levels, offset, count, run)
        if is_small
        else forward_values(levels, count, run)
    )
    return (_cut(values, widths) for values in runs)


def _in_one_integer(levels: list[fmpz], width: int, count: int, run: int) -> Iterator[list[fmpz]]:
    """With level i at bit i·width, one shift and one addition advance the whole table."""
    table, mask = fmpz(), (fmpz(1) << width) - 1
    for level in reversed(levels):
        table = (table << width) + level
    for done in range(0, count, run):
        values = []
        for _ in range(min(run, count - done)):
            values.append(table & mask)
            table += table >> width
        yield values


def _cut(values: list[fmpz], widths: list[int]) -> list[list[fmpz]]:
    """The slots of the values, lowest first, by cutting them in halves."""
    if not (half := len(widths) // 2):
        return [values]
    bits = sum(widths[:half])
    low = _cut(list(map(and_, values, repeat((fmpz(1) << bits) - 1))), widths[:half])
    return low + _cut(list(map(rshift, values, repeat(bits))), widths[half:])
