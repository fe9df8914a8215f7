"""Exact arithmetic: the integers, and polynomials over them in symbols or algebraic numbers."""

from collections.abc import Iterable, Sequence
from typing import Any

from flint import fmpz, fmpz_mat, fmpz_mpoly, fmpz_poly

from holosym.algebra.matrix import AnyMatrix, Matrix, balanced_product
from holosym.algebra.polymatrix import polynomial_ring
from holosym.backends.arithmetic import Arithmetic

CONTENT_BITS = (8_000, 130_000)  # between these sizes of an entry, a gcd costs less than it saves


class Integers(Arithmetic):
    """Z. If the product matters only up to a factor (`projective`), common factors are removed."""

    def __init__(self, projective: bool = False) -> None:
        self.projective = projective

    def integer(self, value: int | fmpz) -> fmpz:
        return fmpz(value)

    def combine(self, coefficients: fmpz_mat, values: Sequence[fmpz]) -> list[fmpz]:
        return (coefficients * fmpz_mat(len(values), 1, values)).entries()

    def tree(self, blocks: Iterable[AnyMatrix]) -> AnyMatrix:
        return (
            balanced_product(blocks, _primitive_product)
            if self.projective
            else super().tree(blocks)
        )

    def polynomial(self, coefficients: list[fmpz]) -> fmpz_poly:
        return fmpz_poly(coefficients)

    def evaluate_at(self, polynomial: fmpz_poly, points: range) -> list[fmpz]:
        """By a remainder tree: the values are the remainders modulo each k - point."""
        levels = [[fmpz_poly([-point, 1]) for point in points]]
        while len(below := levels[-1]) > 1:
            pairs = zip(below[::2], [*below[1::2], 1], strict=False)
            levels.append([left * right for left, right in pairs])
        remainders = [polynomial]
        for level in reversed(levels):
            remainders = [remainders[i // 2] % divisor for i, divisor in enumerate(level)]
        return [remainder[0] for remainder in remainders]


def remove_content(values: list[Any]) -> list[Any]:
    """Divide integers, or polynomials, by their greatest common divisor."""
    content = values[-1]
    for value in values[:-1]:
        if content == 1:
            return values
        content = content.gcd(value)
    return [value // content for value in values] if content else values


def _primitive_product(later: Matrix, earlier: Matrix) -> Matrix:
    product = later * earlier
    if CONTENT_BITS[0] < product.cells[-1].bit_length() < CONTENT_BITS[1]:
        return product.like(remove_content(product.cells))
    return product


class Polynomials(Arithmetic):
    """Z[x_0, x_1, ...], modulo a monic `relation` in x_0 if that is an algebraic number."""

    def __init__(self, variables: int, relation: fmpz_mpoly | None = None) -> None:
        self.ring, self.relation = polynomial_ring(variables), relation

    def __reduce__(self) -> tuple[Any, ...]:
        relation = None if self.relation is None else self.pack(self.relation)
        return _restore, (self.ring.nvars() - 1, relation)

    def integer(self, value: int | fmpz) -> fmpz_mpoly:
        return self.ring.constant(value)

    def matrix(self, rows: int, columns: int, entries: list[fmpz_mpoly]) -> Matrix:
        return Matrix(rows, columns, entries, self.integer(0), self.relation)

    def pack(self, element: fmpz_mpoly) -> Any:
        return element.to_dict()

    def unpack(self, packed: Any) -> fmpz_mpoly:
        return self.ring.from_dict(packed)


def _restore(variables: int, relation: Any) -> Polynomials:
    return Polynomials(variables, relation and polynomial_ring(variables).from_dict(relation))
