"""A small matrix over any ring, and the balanced product of many."""

import operator
from collections.abc import Callable, Iterable, Iterator
from typing import Any, Generic, TypeVar

from holosym.algebra.protocols import C

T = TypeVar("T")


class Matrix(Generic[C]):
    """A row-major matrix that skips zeros. Products are reduced by `modulus`, if there is one."""

    __slots__ = ("rows", "columns", "cells", "zero", "modulus")

    def __init__(
        self, rows: int, columns: int, cells: list[C], zero: C, modulus: Any = None
    ) -> None:
        self.rows, self.columns, self.cells = rows, columns, cells
        self.zero, self.modulus = zero, modulus

    def entries(self) -> list[C]:
        return self.cells

    def like(self, cells: list[C]) -> "Matrix[C]":
        """A matrix of the same shape and ring."""
        return Matrix(self.rows, self.columns, cells, self.zero, self.modulus)

    def __add__(self, other: "Matrix[C]") -> "Matrix[C]":
        return self.like(list(map(operator.add, self.cells, other.cells)))

    def __mul__(self, other: Any) -> "Matrix[C]":
        if not isinstance(other, Matrix):
            return self.like([cell * other if cell else cell for cell in self.cells])
        inner, width, right = self.columns, other.columns, other.cells
        cells = [self.zero] * (self.rows * width)
        for place, a in enumerate(self.cells):
            if a:
                target, source = place // inner * width, place % inner * width
                for j in range(width):
                    if b := right[source + j]:
                        total = cells[target + j]
                        cells[target + j] = total + a * b if total else a * b
        if self.modulus is not None:
            cells = [cell % self.modulus for cell in cells]
        return Matrix(self.rows, width, cells, self.zero, self.modulus)


def balanced_product(factors: Iterable[T], multiply: Callable[[T, T], T] = operator.mul) -> T:
    """The product ... F_2 F_1 F_0 by binary splitting.

    The tree is a stack that carries like a binary counter, so it holds O(log n) subproducts.

    >>> balanced_product("abcde", lambda later, earlier: f"({later}{earlier})")
    '(e((dc)(ba)))'
    """
    stack: list[T] = []
    for count, factor in enumerate(factors, 1):
        while not count & 1:
            factor = multiply(factor, stack.pop())
            count >>= 1
        stack.append(factor)
    product = stack.pop()
    while stack:
        product = multiply(product, stack.pop())
    return product


def balanced_images(
    factors: Iterable[T], start: T, multiply: Callable[[T, T], T] = operator.mul
) -> Iterator[T]:
    """F_0 v, F_1 F_0 v, ..., each by a tree of depth O(log n), at two products a factor in all.

    The stack is that of `balanced_product`. Each subproduct is applied to the image before it.

    >>> list(balanced_images("abcd", "v", lambda later, earlier: f"({later}{earlier})"))
    ['(av)', '((ba)v)', '(c((ba)v))', '(((dc)(ba))v)']
    """
    stack: list[T] = []
    images = [start]
    for count, factor in enumerate(factors, 1):
        while not count & 1:
            factor = multiply(factor, stack.pop())
            images.pop()
            count >>= 1
        stack.append(factor)
        images.append(multiply(factor, images[-1]))
        yield images[-1]
