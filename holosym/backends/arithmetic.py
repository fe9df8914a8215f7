"""What an algorithm may ask of H, with the answers that serve any commutative ring."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, nullcontext
from itertools import chain
from typing import Any, Generic

from flint import fmpz, fmpz_mat

from holosym.algebra.differences import forward_values
from holosym.algebra.matrix import Matrix, balanced_product
from holosym.algebra.protocols import AnyMatrix, E, Polynomial
from holosym.kernel.integers import PackedMatrix

Samples = tuple[E, Iterator[Sequence[E]]]


class Arithmetic(ABC, Generic[E]):
    """A ring H. Its elements bring their own `+` and `*`; a subclass need only say `integer`."""

    @abstractmethod
    def integer(self, value: int | fmpz) -> E:
        """The image of an integer in H."""

    def active(self) -> AbstractContextManager[Any]:
        """The context, such as a precision, in which the operators of the elements work."""
        return nullcontext()

    def admit(self, value: Any) -> E:
        """An element from one of the caller's values, where those have another type."""
        return value

    def release(self, element: E) -> Any:
        return element

    def matrix(self, rows: int, columns: int, entries: list[E]) -> AnyMatrix:
        return Matrix(rows, columns, entries, self.integer(0))

    def leaf(self, parts: list[PackedMatrix]) -> AnyMatrix:
        """A block for `tree` or `chain`: the product of square integer matrices from the kernel."""
        r = parts[0].columns
        return balanced_product(
            self.matrix(r, r, list(map(self.integer, part.entries()))) for part in parts
        )

    def combine(self, coefficients: fmpz_mat, values: Sequence[E]) -> list[E]:
        """Σ_j c_j values[j] for each row c: the paper's scalar operations."""
        zero = self.integer(0)
        return [
            sum((value * self.integer(c) for c, value in zip(row, values, strict=True) if c), zero)
            for row in coefficients.tolist()
        ]

    def sample(self, tables: list[list[E]], count: int) -> Samples[E]:
        """Given the differences of each G: s, and (G_0(t), G_1(t), ...) / s for t < count."""
        columns = [chain.from_iterable(forward_values(table, count, 8)) for table in tables]
        return self.integer(1), zip(*columns, strict=True)

    def without_content(self, tables: list[list[fmpz]]) -> list[list[fmpz]]:
        """Integers over their common divisor, where a block matters only up to a factor."""
        return tables

    def chain(self, blocks: Iterable[AnyMatrix], start: AnyMatrix) -> AnyMatrix:
        """Apply the blocks to `start` one by one: r² products a block."""
        for block in blocks:
            start = block * start
        return start

    def scan(
        self, blocks: Iterable[AnyMatrix], start: AnyMatrix, projective: bool
    ) -> Iterator[AnyMatrix]:
        """What `chain` has after each block; if `projective`, up to a factor."""
        for block in blocks:
            yield (start := block * start)

    def tree(self, blocks: Iterable[AnyMatrix]) -> AnyMatrix:
        """Multiply the blocks by binary splitting: r³ products a block, of balanced sizes."""
        return balanced_product(blocks)

    def polynomial(self, coefficients: list[E]) -> Polynomial:
        """An element of H[k], where H has fast polynomial arithmetic."""
        raise NotImplementedError

    def evaluate_at(self, polynomial: Polynomial, points: range) -> list[E]:
        """Fast multipoint evaluation of a `polynomial`."""
        raise NotImplementedError

    def inverse_factorials(self, count: int) -> list[E] | None:
        """1/0!, ..., 1/(count - 1)!, if H holds them exactly."""
        return None

    def pack(self, element: E) -> Any:
        """The element as something that pickles, for another process."""
        return element

    def unpack(self, packed: Any) -> E:
        return packed
