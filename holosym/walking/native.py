"""A product of balls in the kernel, by one thread or by several that share its set-up."""

import os
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import nullcontext
from functools import partial
from itertools import accumulate
from typing import TypeVar

from flint import arb

from holosym.algebra.polymatrix import PolyMatrix
from holosym.algebra.protocols import Ball
from holosym.algorithms.native import NativeProduct, Report
from holosym.algorithms.pairing import is_paired, pair
from holosym.algorithms.point import Point
from holosym.backends.precision import standing_aside
from holosym.kernel.balls import OutOfRange
from holosym.kernel.loading import native
from holosym.planning.plan import Plan
from holosym.walking.progress import Meter, metered

WORTH_A_THREAD = 0.001  # seconds of estimated work

T = TypeVar("T")


class _GivenUp(Exception):
    """Ends a thread's task, once another has failed or was interrupted."""


def native_product(
    M: PolyMatrix,
    z: Point,
    steps: range,
    plan: Plan,
    start: list[Ball],
    threads: int = 1,
    progress: bool | None = False,
) -> list[Ball] | None:
    """The product over the steps, times a matrix given row by row. None if the kernel cannot."""
    kernel, H, m, width = native(), z.arithmetic, plan.step, len(start) // M.size
    if not (kernel and steps):
        return None
    if is_paired(M, steps, m):
        M, z, steps, unpaired = pair(M, z, steps)
        start, m = [unpaired[i // width] * x for i, x in enumerate(start)], m // 2
    is_long = plan.seconds > WORTH_A_THREAD
    threads = min(threads, os.cpu_count() or 1) if is_long else 1
    assert plan.working_precision is not None
    try:
        product = NativeProduct(kernel, M, z.values, steps, m, plan.working_precision)
        first = product.pack([start[j::width] for j in range(width)])
    except OutOfRange:
        return None

    pieces = _pieces(product.blocks, threads, plan)
    starts = [first]
    if len(pieces) > 1:
        identity = [[arb(i == j) for i in range(M.size)] for j in range(M.size)]
        starts += [product.pack(identity)] * (len(pieces) - 1)
    shares = [partial(product.find_differences, i, threads) for i in range(threads)]
    folds = [
        partial(product.fold_tightly, piece, columns, plan.job.bits)
        for piece, columns in zip(pieces, starts, strict=True)
    ]
    aside = standing_aside() if is_long else nullcontext()
    with metered(len(pieces[0]), plan.seconds, progress) as meter, aside:
        _together(shares, None)
        end, *later = _together(folds, meter)
    entries = product.unpack(end, width)
    for packed in later:
        piece = H.matrix(M.size, M.size, product.unpack(packed, M.size))
        entries = list((piece * H.matrix(M.size, width, entries)).entries())
    return entries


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
