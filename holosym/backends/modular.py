"""Arithmetic modulo any positive integer q."""

import operator
from collections.abc import Sequence
from itertools import accumulate
from math import prod
from typing import Any

import gmpy2
from flint import (
    fmpz,
    fmpz_mat,
    fmpz_mod,
    fmpz_mod_ctx,
    fmpz_mod_mat,
    fmpz_mod_poly,
    fmpz_mod_poly_ctx,
)

from holosym.backends.arithmetic import Arithmetic

QUICKLY_TESTED = 1024  # bits of a modulus whose test for primality goes unnoticed


class Residues(Arithmetic[fmpz_mod]):
    """Z/qZ. An element stands for its class, and need not be the least member of it.

    FLINT tests every modulus for primality, which takes minutes for a long one unless it is even.
    So a long odd q is worked with modulo 2q, whose sums and products are right modulo q.
    """

    def __init__(self, modulus: int) -> None:
        self.modulus = modulus
        is_slow = modulus & 1 and modulus.bit_length() > QUICKLY_TESTED
        self._ring = fmpz_mod_ctx(2 * modulus if is_slow else modulus)
        self._polynomials = fmpz_mod_poly_ctx(self._ring)

    def __reduce__(self) -> tuple[Any, ...]:
        return Residues, (self.modulus,)

    def integer(self, value: int | fmpz) -> fmpz_mod:
        return self._ring(value)

    def matrix(self, rows: int, columns: int, entries: Sequence[fmpz_mod]) -> fmpz_mod_mat:
        return fmpz_mod_mat(rows, columns, list(entries), self._ring)

    def combine(self, coefficients: fmpz_mat, values: Sequence[fmpz_mod]) -> list[fmpz_mod]:
        column = fmpz_mat(len(values), 1, list(map(int, values)))
        return list(map(self._ring, (coefficients * column).entries()))

    def polynomial(self, coefficients: list[fmpz_mod]) -> fmpz_mod_poly:
        return self._polynomials(coefficients)

    def evaluate_at(self, polynomial: fmpz_mod_poly, points: range) -> list[fmpz_mod]:
        return polynomial.multipoint_evaluate(list(points))

    def inverse_factorials(self, count: int) -> list[fmpz_mod] | None:
        factors = list(map(self._ring, range(count - 1, 0, -1)))
        factorial = fmpz(int(prod(factors, start=self._ring(1))))
        if self.modulus == 1 or factorial.gcd(self.modulus) != 1:
            return None
        last = self._ring(inverse(factorial, self.modulus))
        return list(accumulate(factors, operator.mul, initial=last))[::-1]

    def pack(self, element: fmpz_mod) -> int:
        return int(element)

    def unpack(self, packed: int) -> fmpz_mod:
        return self._ring(packed)


def inverse(unit: fmpz, modulus: int) -> fmpz:
    """1/unit, by GMP: Python's `pow` takes quadratic time, and FLINT's needs a context."""
    return fmpz(int(gmpy2.powmod(int(unit), -1, modulus)))
