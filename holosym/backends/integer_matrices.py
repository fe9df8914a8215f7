"""Integer matrices in two forms: FLINT's numbers, and the kernel's while their length suits it."""

from collections.abc import Iterable
from types import ModuleType

from flint import fmpz

from holosym.algebra.matrix import Matrix, balanced_product
from holosym.kernel.integers import PackedMatrix, longest_factor
from holosym.kernel.loading import native

IntegerMatrix = Matrix | PackedMatrix

PACKED_BITS = 2**13  # shorter numbers are not worth carrying to the kernel


def product_of(matrices: Iterable[IntegerMatrix]) -> IntegerMatrix:
    """The balanced product ... M_2 M_1 M_0."""
    return balanced_product(matrices, _multiply)


def quotient_of(matrix: IntegerMatrix, divisor: fmpz) -> PackedMatrix | None:
    """The exact quotient. None if there is a remainder, or if this is no work for the kernel."""
    kernel = _kernel_for(divisor.bit_length(), matrix)
    return _packed(kernel, matrix).over(divisor) if kernel else None


def unpacked(matrix: IntegerMatrix) -> Matrix:
    if isinstance(matrix, Matrix):
        return matrix
    cells = matrix.entries()
    return Matrix(len(cells) // matrix.columns, matrix.columns, cells, fmpz())


def bits_of(matrix: IntegerMatrix) -> int:
    """About the length of the longest entry, and at least 1."""
    if isinstance(matrix, PackedMatrix):
        return max(1, matrix.bits)
    return max(1, *map(fmpz.bit_length, matrix.cells))


def last_of(matrix: IntegerMatrix) -> fmpz:
    return matrix.last if isinstance(matrix, PackedMatrix) else matrix.cells[-1]


def _multiply(later: IntegerMatrix, earlier: IntegerMatrix) -> IntegerMatrix:
    if kernel := _kernel_for(min(bits_of(later), bits_of(earlier)), later):
        return _packed(kernel, later) * _packed(kernel, earlier)
    return unpacked(later) * unpacked(earlier)


def _kernel_for(bits: int, matrix: IntegerMatrix) -> ModuleType | None:
    """The kernel, if it is the place to multiply or divide the matrix by numbers of this length."""
    kernel = native() if bits > PACKED_BITS or isinstance(matrix, PackedMatrix) else None
    return kernel if kernel and bits <= longest_factor(kernel) else None


def _packed(kernel: ModuleType, matrix: IntegerMatrix) -> PackedMatrix:
    if isinstance(matrix, PackedMatrix):
        return matrix
    return PackedMatrix.of(kernel, matrix.columns, matrix.cells)
