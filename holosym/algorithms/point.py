"""The values of the parameters, with their table of powers."""

from collections.abc import Sequence
from operator import sub

from flint import fmpz_mat

from holosym.algebra.expansion import Expansion, Monomial
from holosym.algebra.polymatrix import PolyMatrix
from holosym.algebra.protocols import AnyMatrix, Element
from holosym.backends.arithmetic import Arithmetic


class Point:
    """z = (z_0, z_1, ...) in an arithmetic H. A monomial is computed when it is first needed."""

    def __init__(self, arithmetic: Arithmetic, values: Sequence[Element]) -> None:
        self.arithmetic, self.values = arithmetic, values
        origin = (0,) * len(values)
        self._table = {origin: arithmetic.integer(1)}
        for i, value in enumerate(values):
            self._table[(*origin[:i], 1, *origin[i + 1 :])] = value

    def power(self, monomial: Monomial) -> Element:
        """z^monomial, at one nonscalar multiplication for each new entry of the table."""
        value = self._table.get(monomial)
        if value is None:
            half = tuple([exponent >> 1 for exponent in monomial])
            if not any(half):  # a product of distinct parameters: split off the first
                first = monomial.index(1)
                half = tuple(int(i == first) for i in range(len(monomial)))
            rest = tuple(map(sub, monomial, half))
            value = self._table[monomial] = self.power(half) * self.power(rest)
        return value

    def combine(self, coefficients: fmpz_mat, monomials: Sequence[Monomial]) -> list[Element]:
        """Evaluate a polynomial in x for each row of coefficients, by scalar operations alone."""
        return self.arithmetic.combine(coefficients, list(map(self.power, monomials)))

    def matrix(self, size: int, coefficients: fmpz_mat, monomials: Sequence[Monomial]) -> AnyMatrix:
        return self.arithmetic.matrix(size, size, self.combine(coefficients, monomials))

    def evaluate(self, size: int, expansion: Expansion, k: int = 0) -> AnyMatrix:
        """An expanded matrix at (z, k)."""
        return self.matrix(size, expansion.at(k), expansion.monomials)

    def substitute(self, M: PolyMatrix) -> list[AnyMatrix]:
        """The matrices A_i in M(z, k) = Σ A_i k^i."""
        expansion = M.expansion
        return [self.matrix(M.size, A, expansion.monomials) for A in expansion.by_power_of_k]
