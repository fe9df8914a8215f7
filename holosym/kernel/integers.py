"""Integer matrices in the kernel's form, which they keep from one product to the next."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from types import ModuleType

from flint import fmpz

from holosym.kernel.loading import native

LIMB_BITS = 64
Factor = tuple[bytes, bool, int]  # the magnitude, whether it is negative, and a shift of 0


def longest_factor(kernel: ModuleType) -> int:
    """The bits up to which the kernel multiplies faster than GMP, and in modest memory."""
    return 2**12 if kernel.NAME == "portable" else 2**24


def kernel_for_leaves(bits: float) -> ModuleType | None:
    """The kernel, if it should form the leaves of a product of this length.

    Portable C saves the Python path's set-up, but in the long run it loses to GMP.
    """
    kernel = native()
    return kernel if kernel and (kernel.NAME != "portable" or bits <= 2**17) else None


@dataclass(frozen=True, slots=True)
class PackedMatrix:
    """A row-major matrix that `kernel` multiplies."""

    kernel: ModuleType
    columns: int
    factors: tuple[Factor, ...]

    @classmethod
    def of(cls, kernel: ModuleType, columns: int, entries: Iterable[fmpz]) -> "PackedMatrix":
        return cls(kernel, columns, tuple(map(_factor, entries)))

    @classmethod
    def of_steps(
        cls, kernel: ModuleType, size: int, tables: Sequence[Sequence[fmpz]], bits: int, steps: int
    ) -> "PackedMatrix":
        """M(steps - 1) ... M(1) M(0), from the forward differences of each entry of M at 0.

        At each step, the absolute values in a row of M have to add up to less than 2^bits.
        """
        width = bits // LIMB_BITS + 1
        mask = (1 << LIMB_BITS * width) - 1
        packed = tuple(
            b"".join(_limbs(int(value) & mask, width) for value in table) for table in tables
        )
        return cls(kernel, size, kernel.multiply_steps(packed, size, bits, steps))

    def __mul__(self, other: "PackedMatrix") -> "PackedMatrix":
        factors = self.kernel.multiply_integers(self.factors, other.factors, self.columns)
        return PackedMatrix(self.kernel, other.columns, factors)

    def over(self, divisor: fmpz) -> "PackedMatrix | None":
        """The exact quotient by a divisor other than 0, or None if there is a remainder."""
        factors = self.kernel.divide_integers(self.factors, (_factor(divisor),))
        return None if factors is None else PackedMatrix(self.kernel, self.columns, factors)

    @property
    def last(self) -> fmpz:
        return _integer(self.factors[-1])

    @property
    def bits(self) -> int:
        """The length of the longest entry, in whole limbs."""
        return 8 * max(len(limbs) for limbs, _, _ in self.factors)

    def entries(self) -> list[fmpz]:
        return list(map(_integer, self.factors))


def _limbs(value: int, count: int) -> bytes:
    return value.to_bytes(count * LIMB_BITS // 8, "little")


def _factor(value: fmpz) -> Factor:
    count = (value.bit_length() + LIMB_BITS - 1) // LIMB_BITS
    return _limbs(int(abs(value)), count), value < 0, 0


def _integer(factor: Factor) -> fmpz:
    limbs, negative, _ = factor
    magnitude = fmpz(int.from_bytes(limbs, "little"))
    return -magnitude if negative else magnitude
