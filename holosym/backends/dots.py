"""Dot products of long real balls, in the kernel where that is quicker than Arb."""

from collections.abc import Sequence
from contextlib import suppress
from functools import cached_property

from flint import arb, arb_mat, ctx

from holosym.algebra.protocols import Ball
from holosym.backends.ball_matrices import suits
from holosym.kernel.balls import ZERO, OutOfRange, Packed, from_balls, to_ball
from holosym.kernel.loading import native

WORTH_THE_KERNEL = 2500  # bits


def _has_quick_kernel() -> bool:
    kernel = native()
    return kernel is not None and kernel.NAME != "portable" and ctx.prec >= WORTH_THE_KERNEL


class Vector:
    """Real balls, held in the form that will probably be wanted. The other is made on demand."""

    def __init__(self, balls: list[arb]) -> None:
        self.packed: tuple[Packed, ...] | None = None
        if _has_quick_kernel():
            with suppress(OutOfRange):
                self.packed = from_balls(balls)
        if self.packed is None:
            self.balls = balls

    @cached_property
    def balls(self) -> list[arb]:
        assert self.packed is not None
        return list(map(to_ball, self.packed))


def dots(rows: Sequence[tuple[Vector, int]], column: Vector) -> list[arb]:
    """For each row and count, the sum of row[j] column[j] over j < count."""
    kernel, inner = native(), max(count for _, count in rows)
    packed = [row.packed[:count] + (ZERO,) * (inner - count) for row, count in rows if row.packed]
    if kernel and column.packed and len(packed) == len(rows):
        sums = kernel.apply(sum(packed, ()), column.packed[:inner], ctx.prec)
        return list(map(to_ball, sums))
    return [
        (arb_mat(1, count, row.balls[:count]) * arb_mat(count, 1, column.balls[:count]))[0, 0]
        for row, count in rows
    ]


def scaled(values: list[Ball], factor: Ball) -> list[Ball]:
    """The values, each times the factor. The kernel transforms that once."""
    kernel = native()
    if kernel and suits(kernel) and all(isinstance(x, arb) for x in (*values, factor)):
        with suppress(OutOfRange):
            products = kernel.apply(from_balls(values), from_balls([factor]), ctx.prec)
            return list(map(to_ball, products))
    return [value * factor for value in values]
