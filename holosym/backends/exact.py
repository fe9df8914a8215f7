"""Exact arithmetic: the integers, and polynomials over them in symbols or algebraic numbers."""

from collections.abc import Iterable, Iterator, Sequence
from functools import reduce
from itertools import chain, islice
from typing import Any, cast

from flint import fmpz, fmpz_mat, fmpz_mpoly, fmpz_poly

from holosym.algebra.matrix import Matrix
from holosym.algebra.polymatrix import polynomial_ring
from holosym.algebra.protocols import AnyMatrix
from holosym.algebra.relations import Relations
from holosym.backends.arithmetic import Arithmetic
from holosym.backends.integer_matrices import (
    IntegerMatrix,
    bits_of,
    last_of,
    product_of,
    quotient_of,
    unpacked,
)
from holosym.kernel.integers import PackedMatrix

LONG_LEAF_BITS = 2**14  # a leaf as long as this is not merged before it joins the spine
MERGED = (1, 8)  # common factors are taken out of each leaf, and again after merging eight
EXACT_SHARE, GCD_SHARE = 1, 2  # the length of a subtree, over that of the product before it


class Integers(Arithmetic[fmpz]):
    """Z. If the product matters only up to a factor (`projective`), common factors are removed."""

    def __init__(self, projective: bool = False) -> None:
        self.projective = projective

    def integer(self, value: int | fmpz) -> fmpz:
        return value if isinstance(value, fmpz) else fmpz(value)

    def combine(self, coefficients: fmpz_mat, values: Sequence[fmpz]) -> list[fmpz]:
        return (coefficients * fmpz_mat(len(values), 1, values)).entries()

    def without_content(self, tables: list[list[fmpz]]) -> list[list[fmpz]]:
        content = reduce(fmpz.gcd, chain(*tables), fmpz()) if self.projective else 1
        return [[value // (content or 1) for value in table] for table in tables]

    def leaf(self, parts: list[PackedMatrix]) -> AnyMatrix:
        return cast(AnyMatrix, product_of(parts))

    def chain(self, blocks: Iterable[AnyMatrix], start: AnyMatrix) -> AnyMatrix:
        product = cast(IntegerMatrix, start)
        for block in cast(Iterable[IntegerMatrix], blocks):
            product = product_of([product, block])
        return unpacked(product)

    def tree(self, blocks: Iterable[AnyMatrix]) -> AnyMatrix:
        """Binary splitting whose first spine is taken by size, and kept free of common factors.

        Each subtree is about as long as the product before it. A sequence of integers, such as
        Apéry's, stays far shorter than its numerator and denominator would be, so the top levels
        of the tree are never formed.
        """
        rest = cast(Iterator[IntegerMatrix], iter(blocks))
        if not self.projective:
            return unpacked(product_of(rest))
        product = next(rest)
        for count in MERGED:
            rest = _merged(rest, count)
        for block in rest:
            # Dividing by the whole denominator is cheap; a proper gcd is worth doing less often.
            is_whole = abs(last_of(product)) == 1
            share = EXACT_SHARE if is_whole else GCD_SHARE
            leaves = 1 << int(share * bits_of(product) / bits_of(block)).bit_length()
            product = product_of([product, product_of(chain([block], islice(rest, leaves - 1)))])
            product, _ = _reduced(product, last_of(product), is_whole)
        return unpacked(product)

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


def _merged(blocks: Iterator[IntegerMatrix], count: int) -> Iterator[IntegerMatrix]:
    """Products of `count` blocks each, over their common factor. Long blocks stay apart.

    Products of equally many steps have nearly the same common factor. After the first few it is
    known, and a division finds it in place of a gcd.
    """
    content = None
    for first in blocks:
        if count > 1 and bits_of(first) > LONG_LEAF_BITS:
            yield first
            continue
        product = product_of(chain([first], islice(blocks, count - 1)))
        if content not in (1, -1):
            product, content = _reduced(product, content, is_likely=True)
        yield product


def _reduced(
    matrix: IntegerMatrix, multiple: fmpz | None, is_likely: bool
) -> tuple[IntegerMatrix, fmpz | None]:
    """As `remove_content`. If `multiple` is likely to be the gcd, the kernel tries it first."""
    if is_likely and multiple and (quotient := quotient_of(matrix, multiple)):
        return quotient, multiple
    matrix = unpacked(matrix)
    cells, content = remove_content(matrix.cells, multiple)
    return matrix.like(cells), content


def remove_content(values: list[Any], multiple: Any = None) -> tuple[list[Any], Any]:
    """Integers or polynomials over their gcd, and that gcd. `multiple` joins in the gcd."""
    content, quotients = multiple or next((v for v in reversed(values) if v), None), list[Any]()
    if content is None:
        return values, None
    for value in values:
        quotient, remainder = divmod(value, content)
        if remainder:  # the content is smaller than was thought: correct the quotients so far
            smaller = content.gcd(remainder)
            excess, content = content / smaller, smaller
            quotients = [earlier * excess for earlier in quotients]
            quotient = quotient * excess + remainder / smaller
        quotients.append(quotient)
    return quotients, content


class Polynomials(Arithmetic[fmpz_mpoly]):
    """Z[x_0, x_1, ...], modulo the `relation` of those variables that are algebraic numbers."""

    def __init__(self, variables: int, relation: Relations | None = None) -> None:
        self.ring, self.relation = polynomial_ring(variables), relation

    def __reduce__(self) -> tuple[Any, ...]:
        relation = list(map(self.pack, self.relation.polynomials)) if self.relation else []
        return _restore, (self.ring.nvars() - 1, relation)

    def integer(self, value: int | fmpz) -> fmpz_mpoly:
        return self.ring.constant(value)

    def matrix(self, rows: int, columns: int, entries: list[fmpz_mpoly]) -> Matrix:
        return Matrix(rows, columns, entries, self.integer(0), self.relation)

    def scan(
        self, blocks: Iterable[AnyMatrix], start: AnyMatrix, projective: bool
    ) -> Iterator[AnyMatrix]:
        column = cast(Matrix[fmpz_mpoly], start)
        for block in blocks:
            column = cast(Matrix[fmpz_mpoly], block) * column
            if projective:
                column = column.like(remove_content(column.cells)[0])
            yield column

    def pack(self, element: fmpz_mpoly) -> Any:
        return element.to_dict()

    def unpack(self, packed: Any) -> fmpz_mpoly:
        return self.ring.from_dict(packed)


def _restore(variables: int, relation: Any) -> Polynomials:
    polynomials = list(map(polynomial_ring(variables).from_dict, relation))
    return Polynomials(variables, Relations(polynomials) if polynomials else None)
