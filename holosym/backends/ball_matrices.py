"""Ball matrices in two forms: Arb's, and the kernel's while long real numbers suit it."""

from contextlib import suppress
from types import ModuleType
from typing import Any, NamedTuple

from flint import arb_mat, ctx

from holosym.kernel.balls import OutOfRange, Packed, from_balls, to_ball
from holosym.kernel.integers import PackedMatrix, longest_factor

WORTH_THE_KERNEL = 2**14  # bits of precision, from which the numbers pay for their crossing
EXACT_SHARE = 4  # integers stay exact until they are this many times as long as the precision


class PackedBalls(NamedTuple):
    """A row-major matrix that `kernel` multiplies."""

    kernel: ModuleType
    columns: int
    cells: tuple[Packed, ...]


def suits(kernel: ModuleType) -> bool:
    return WORTH_THE_KERNEL <= ctx.prec <= longest_factor(kernel)


def stay_exact(parts: list[PackedMatrix]) -> bool:
    """While the product is not much longer than the precision, it is the quicker over Z."""
    longest = min(EXACT_SHARE * ctx.prec, 2 * longest_factor(parts[0].kernel))
    return sum(part.bits for part in parts) <= longest


def times(later: Any, earlier: Any) -> Any:
    """The product, at FLINT's precision. It is in the kernel's form if `later` is."""
    if isinstance(later, PackedMatrix | PackedBalls):
        if type(later) is type(earlier) is PackedMatrix and stay_exact([later, earlier]):
            return later * earlier
        with suppress(OutOfRange):
            return _rounded_product(_packed(later.kernel, later), _packed(later.kernel, earlier))
    return unpacked(later) * unpacked(earlier)


def unpacked(matrix: Any) -> Any:
    if isinstance(matrix, PackedMatrix):
        entries = matrix.entries()
    elif isinstance(matrix, PackedBalls):
        entries = list(map(to_ball, matrix.cells))
    else:
        return matrix
    return arb_mat(len(entries) // matrix.columns, matrix.columns, entries)


def _packed(kernel: ModuleType, matrix: Any) -> PackedBalls:
    if isinstance(matrix, PackedBalls):
        return matrix
    if isinstance(matrix, PackedMatrix):
        return PackedBalls(kernel, matrix.columns, tuple((*f, 0, 0) for f in matrix.factors))
    return PackedBalls(kernel, matrix.ncols(), from_balls(matrix.entries()))


def _rounded_product(a: PackedBalls, b: PackedBalls) -> PackedBalls:
    images = [a.kernel.apply(a.cells, b.cells[j :: b.columns], ctx.prec) for j in range(b.columns)]
    return b._replace(cells=tuple(cell for row in zip(*images, strict=True) for cell in row))
