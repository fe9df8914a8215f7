"""Polynomials in Z[x][k], collected as Σ_j w_j(k) x^j, ready for a table of the powers of x."""

from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property

from flint import fmpz, fmpz_mat, fmpz_mpoly, fmpz_poly

from holosym.algebra.differences import forward_differences

Monomial = tuple[int, ...]  # the exponents j of the parameters
Collected = dict[Monomial, fmpz_poly]  # the w_j


def collect(polynomial: fmpz_mpoly) -> Collected:
    rows: dict[Monomial, list[fmpz | int]] = defaultdict(list)
    for exponents, coefficient in zip(polynomial.monoms(), polynomial.coeffs(), strict=True):
        row, power = rows[exponents[1:]], int(exponents[0])
        if not row:  # in lexical order the highest power of k comes first
            row.extend([0] * (power + 1))
        row[power] = coefficient
    return {tuple(map(int, monomial)): fmpz_poly(row) for monomial, row in rows.items()}


def shifted(polynomial: Collected, steps: int) -> Collected:
    """The polynomial at k + steps."""
    k_plus_steps = fmpz_poly([steps, 1])
    return {j: w(k_plus_steps) for j, w in polynomial.items()}


def padded(polynomial: fmpz_poly, length: int) -> list[fmpz]:
    """Its coefficients, with zeros up to a length."""
    return polynomial.coeffs() + [0] * (length - len(polynomial))


class Expansion:
    """Polynomials over common monomials: number e is Σ_j weights[e][j](k) x^monomials[j]."""

    def __init__(self, polynomials: Sequence[Collected]) -> None:
        zero = fmpz_poly()
        self.polynomials = polynomials
        self.monomials = sorted({j for polynomial in polynomials for j in polynomial})
        self.weights = [[p.get(j, zero) for j in self.monomials] for p in polynomials]
        self.length = max([1, *(len(w) for p in polynomials for w in p.values())])  # in k

    def at(self, k: int) -> fmpz_mat:
        """Evaluate with respect to k: a row of coefficients for each polynomial."""
        point = fmpz(k)
        return self._table([w(point) for row in self.weights for w in row])

    def differences(self, k: int) -> list[fmpz_mat]:
        """The forward differences at k, of every order, each laid out as by `at`."""
        return forward_differences([self.at(k + i) for i in range(self.length)])

    @cached_property
    def by_power_of_k(self) -> list[fmpz_mat]:
        """The coefficients of k^0, k^1, ..., each laid out as by `at`."""
        flat = [w for row in self.weights for w in row]
        return [self._table([w[i] for w in flat]) for i in range(self.length)]

    def _table(self, cells: list[fmpz]) -> fmpz_mat:
        return fmpz_mat(len(self.weights), len(self.monomials), cells)
