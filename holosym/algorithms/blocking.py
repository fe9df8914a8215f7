"""Cutting a range of steps into blocks of m, when m need not divide its length."""

from collections.abc import Iterator

from holosym.algebra.polymatrix import PolyMatrix
from holosym.algebra.protocols import AnyMatrix
from holosym.algorithms.point import Point
from holosym.algorithms.tables import expanded_product


def pieces(steps: range, m: int) -> Iterator[range]:
    """Consecutive ranges of m steps; the last may be shorter."""
    return (range(k, min(k + m, steps.stop)) for k in steps[::m])


def split(steps: range, m: int) -> tuple[range, range]:
    """The first index of each whole block, and the steps left after them."""
    end = steps.stop - (steps.stop - steps.start) % m
    return range(steps.start, end, m), range(end, steps.stop)


def single_block(M: PolyMatrix, z: Point, steps: range) -> Iterator[AnyMatrix]:
    """The product over a few steps, if there are any, through the table of powers."""
    if steps:
        yield z.matrix(M.size, *expanded_product(M, len(steps), steps.start))
