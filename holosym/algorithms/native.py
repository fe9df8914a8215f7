"""`differences` and the fold of its blocks, in the kernel. Numbers cross the border once.

The C follows `differences.py`: expand W_m in Newton's basis, combine the powers of z into the
differences of the blocks, and run a table of additions.
"""

from collections.abc import Callable, Sequence
from itertools import accumulate
from math import prod
from operator import mul
from types import ModuleType
from typing import Any, NamedTuple, TypeAlias

from flint import acb

from holosym.algebra.polymatrix import PolyMatrix
from holosym.algebra.protocols import Ball
from holosym.algorithms.blocking import split
from holosym.algorithms.tables import Sized, kept
from holosym.kernel.balls import (
    LARGEST_EXPONENT,
    OutOfRange,
    Packed,
    accuracy,
    from_balls,
    from_integer,
    span,
    to_ball,
)

MOST_MONOMIALS = 2**18  # in the box that holds those of a block
LARGEST_INDEX = 2**50  # so that counts are exact as doubles
SURELY_TIGHT = 3  # rows, up to which a chain's bounds are never far too large

Report: TypeAlias = Callable[[int], None] | None  # told the blocks done; it may raise


class Stages(NamedTuple):
    """W_m, and the block of the steps that are left, in the kernel's memory."""

    expansions: tuple[tuple[object, int], ...]  # each with its number of blocks
    radices: tuple[int, ...]
    blocks: int
    growth: int  # bits that a step adds to the coefficients, at most


def radices(degrees: Sequence[int], m: int) -> tuple[int, ...]:
    """One more than the degree of a block in each parameter."""
    return tuple(m * degree + 1 for degree in degrees)


@kept
def _stages(M: PolyMatrix, m: int, kernel: ModuleType, steps: range) -> Sized[Stages]:
    n = steps.stop - steps.start
    box = radices(M.degrees[1:], min(m, n))
    if abs(steps.start) + abs(steps.stop) > LARGEST_INDEX or prod(box) > MOST_MONOMIALS:
        raise OutOfRange
    starts, rest = split(steps, m)
    firsts = list(filter(None, [starts, rest[:: len(rest) or 1]]))
    capsules, sizes, growths = zip(*(_expand(kernel, M, k, box) for k in firsts), strict=True)
    counts = list(map(len, firsts))
    expansions = tuple(zip(capsules, counts, strict=True))
    return Sized(Stages(expansions, box, sum(counts), max(growths)), sum(sizes))


def _expand(
    kernel: ModuleType, M: PolyMatrix, starts: range, box: tuple[int, ...]
) -> tuple[object, int, int]:
    """The blocks that begin at `starts`, their size, and the most bits that a step adds."""
    m = starts.step
    levels = min(m * M.degrees[0] + 1, len(starts))
    largest_node = max(abs(starts.start), abs(starts.start + m * levels))
    weights = list(accumulate(box, mul, initial=1))
    terms, norms = [], [0] * M.size
    for place, entry in enumerate(M.entries):
        row, column = divmod(place, M.size)
        for exponents, coefficient in entry.terms():
            power, *monomial = map(int, exponents)
            number = sum(map(mul, monomial, weights))
            terms.append((column, power, row, number, from_integer(coefficient)))
            norms[row] += abs(int(coefficient)) * (largest_node + 1) ** power
    growth = max(norms).bit_length()
    capsule, coefficients = kernel.expand(
        M.size, weights[-1], tuple(sorted(terms)), starts.start, m, levels, growth, None
    )
    return capsule, coefficients, growth


class NativeProduct:
    """The product of M(z, k) over some steps, in blocks of m and a shorter last one.

    Each share of `find_differences` must be done before a `fold`. Both release the interpreter's
    lock, and may run in several threads at once.
    """

    def __init__(
        self, kernel: ModuleType, M: PolyMatrix, z: Sequence[Any], steps: range, m: int, bits: int
    ) -> None:
        self.kernel, self.size, self.precision = kernel, M.size, bits
        self.is_complex = acb in map(type, z) and not all(value.imag.is_zero() for value in z)
        parts = [(value.real, value.imag) if self.is_complex else (value.real,) for value in z]
        point = from_balls([part for value in parts for part in value])
        expansions, box, self.blocks, growth = _stages(M, m, kernel, steps).table
        # An exponent moves by a step's coefficients and powers, and by what can cancel.
        powers = sum(M.degrees[1:]) * max(map(span, point), default=0)
        drift = growth + powers + 8 * bits + 256 * (M.degrees[0] + 4)
        if len(steps) * drift > LARGEST_EXPONENT // 2:
            raise OutOfRange
        self._setup = kernel.prepare(expansions, box, point, 1 + self.is_complex, bits, None)

    def find_differences(self, share: int = 0, shares: int = 1, report: Report = None) -> None:
        self.kernel.differences(self._setup, share, shares, report)

    def pack(self, entries: Sequence[Ball]) -> tuple[Packed, ...]:
        """A matrix given row by row. At a real point, imaginary parts are further columns."""
        width = len(entries) // self.size
        if width == 1 and not self.is_complex and acb not in map(type, entries):
            return from_balls(entries)
        columns = [entries[j::width] for j in range(width)]
        if self.is_complex or acb in map(type, entries):
            columns = [[*(x.real for x in column), *(x.imag for x in column)] for column in columns]
        return from_balls([x for column in columns for x in column])

    def fold(
        self, blocks: range, start: tuple[Packed, ...], is_tree: bool, report: Report = None
    ) -> list[Packed]:
        """Some of the blocks, times packed columns."""
        columns = len(start) // (self.size * (1 + self.is_complex))
        end: list[Packed] = self.kernel.fold(
            self._setup, blocks.start, blocks.stop, start, columns, is_tree, report
        )
        return end

    def fold_tightly(
        self, blocks: range, start: tuple[Packed, ...], bits: int, report: Report = None
    ) -> list[Packed]:
        """A chain; or a tree, if fewer than `bits` are left and the chain may be to blame.

        Many equal eigenvalues cost a chain a little in each block, and a tree some in each level.
        """
        end = self.fold(blocks, start, False, report)
        if self.size > SURELY_TIGHT:
            tree_loss = self.size * len(blocks).bit_length() ** 2 / 2
            if min(map(accuracy, end)) < min(bits, self.precision - tree_loss):
                end = self.fold(blocks, start, True, report)
        return end

    def unpack(self, packed: Sequence[Packed], count: int) -> list[Ball]:
        """The entries, row by row, of a matrix with `count` columns."""
        r, balls = self.size, list(map(to_ball, packed))
        if len(balls) == r:
            return balls
        if len(balls) == r * count:
            return [balls[j * r + i] for i in range(r) for j in range(count)]
        places = (2 * j * r + i for i in range(r) for j in range(count))
        return [acb(balls[place], balls[place + r]) for place in places]
