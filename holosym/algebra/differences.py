"""Values of polynomials at 0, 1, 2, ... from their forward differences, by additions alone."""

from collections.abc import Iterator, Sequence
from itertools import accumulate
from operator import sub

from holosym.algebra.protocols import C


def forward_differences(values: Sequence[C]) -> list[C]:
    """G(0), ΔG(0), Δ²G(0), ... from G(0), G(1), G(2), ..."""
    table = list(values)
    for order in range(1, len(table)):
        table[order:] = map(sub, table[order:], table[order - 1 : -1])
    return table


def forward_values(differences: Sequence[C], count: int, run: int) -> Iterator[list[C]]:
    """Yield G(0), ..., G(count - 1) in lists of `run`, given G(0), ΔG(0), Δ²G(0), ...

    Each level of the table is advanced `run` times before the next is touched, so the additions
    happen inside `accumulate`, on data that is in the cache.
    """
    table = list(differences)
    while count:
        del table[count:]  # a difference of order i first matters i values from now
        length = min(run, count)
        row = [table[-1]] * length
        for level in range(len(table) - 2, -1, -1):
            row = list(accumulate(row, initial=table[level]))
            table[level] = row.pop()
        yield row
        count -= length
