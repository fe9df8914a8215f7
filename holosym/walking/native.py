"""A product of balls in the kernel, by one thread or by several that share its set-up."""

import os
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from itertools import accumulate
from typing import Any, TypeVar

from holosym.algebra.polymatrix import PolyMatrix
from holosym.algebra.protocols import Ball
from holosym.algorithms.native import NativeProduct, Report
from holosym.algorithms.pairing import is_paired, pair
from holosym.algorithms.point import Point
from holosym.backends.arithmetic import Arithmetic
from holosym.backends.ball import Balls
from holosym.backends.precision import standing_aside
from holosym.kernel.balls import OutOfRange, Packed
from holosym.kernel.loading import native
from holosym.planning.native import pairs
from holosym.planning.plan import Plan
from holosym.walking.progress import Meter, metered

WORTH_A_THREAD = 0.001  # seconds of estimated work

T = TypeVar("T")


class _GivenUp(Exception):
    """Ends a thread's task, once another has failed or was interrupted."""


def native_product(
    M: PolyMatrix,
    H: Arithmetic,
    z: Sequence[Any],
    steps: range,
    plan: Plan,
    start: list[Ball],
    threads: int = 1,
    progress: bool | None = False,
) -> list[Ball] | None:
    """The product over the steps, times a matrix given row by row. None if the kernel cannot."""
    kernel, m, width = native(), plan.step, len(start) // M.size
    if not (kernel and steps):
        return None
    if pairs(plan.job, m) and is_paired(M, steps, m):
        M, u, steps, unpaired = pair(M, Point(H, z), steps)
        z, m, start = u.values, m // 2, [unpaired[i // width] * x for i, x in enumerate(start)]
    assert plan.working_precision is not None
    try:
        product = NativeProduct(kernel, M, z, steps, m, plan.working_precision)
        packed = product.pack(start)
    except OutOfRange:
        return None
    if plan.seconds < WORTH_A_THREAD and not progress:
        product.find_differences()
        end = product.fold_tightly(range(product.blocks), packed, plan.job.bits)
        return product.unpack(end, width)

    end, *later = _in_threads(product, packed, plan, min(threads, os.cpu_count() or 1), progress)
    entries = product.unpack(end, width)
    for subproduct in later:
        piece = H.matrix(M.size, M.size, product.unpack(subproduct, M.size))
        entries = list((piece * H.matrix(M.size, width, entries)).entries())
    return entries


def identity(H: Arithmetic, size: int) -> list[Any]:
    return [H.integer(int(place % (size + 1) == 0)) for place in range(size * size)]


def _in_threads(
    product: NativeProduct,
    start: tuple[Packed, ...],
    plan: Plan,
    threads: int,
    progress: bool | None,
) -> list[list[Packed]]:
    """The first piece times `start`, and then the product of each later piece."""
    pieces = _pieces(product.blocks, threads, plan)
    unit = product.pack(identity(Balls(product.precision, False), product.size))
    shares = [partial(product.find_differences, i, threads) for i in range(threads)]
    folds = [
        partial(product.fold_tightly, piece, unit if piece.start else start, plan.job.bits)
        for piece in pieces
    ]
    with metered(len(pieces[0]), plan.seconds, progress) as meter, standing_aside():
        _together(shares, None)
        return _together(folds, meter)


def _pieces(blocks: int, threads: int, plan: Plan) -> list[range]:
    """The first piece is applied to the vector. The others are matrices, and so are shorter."""
    if threads == 1:
        return [range(blocks)]
    shape = plan.job.shape
    ratio = shape.heavy_products / shape.heavy if shape.heavy else shape.size
    shares = [max(ratio, 1)] + [1] * (threads - 1)
    cuts = [0, *(round(blocks * share / sum(shares)) for share in accumulate(shares))]
    return list(filter(None, map(range, cuts, cuts[1:])))


def _together(tasks: Sequence[Callable[[Report], T]], meter: Meter) -> list[T]:
    """This thread takes the first task, and so sees an interrupt and has progress to show."""
    if len(tasks) == 1:
        return [tasks[0](meter)]
    is_wanted = True

    def check(_: int) -> None:
        if not is_wanted:
            raise _GivenUp

    with ThreadPoolExecutor(len(tasks) - 1) as pool:
        try:
            futures = [pool.submit(task, check) for task in tasks[1:]]
            return [tasks[0](meter), *(future.result() for future in futures)]
        finally:
            is_wanted = False
