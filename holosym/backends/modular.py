"""Arithmetic modulo any positive integer q."""

import operator
from collections.abc import Sequence
from itertools import accumulate
from math import prod
from typing import Any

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


class Residues(Arithmetic):
    """Z/qZ."""

    def __init__(self, modulus: int) -> None:
        self.modulus = modulus
        self._ring = fmpz_mod_ctx(modulus)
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
        factorial = prod(factors, start=self._ring(1))
        if not factorial or fmpz(int(factorial)).gcd(self.modulus) != 1:
            return None
        return list(accumulate(factors, operator.mul, initial=factorial.inverse()))[::-1]

    def pack(self, element: fmpz_mod) -> int:
        return int(element)

    def unpack(self, packed: int) -> fmpz_mod:
        return self._ring(packed)
