"""The paper's M(x, k): a square matrix over Z[x][k], where x stands for all the parameters."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Any

from flint import fmpz, fmpz_mat, fmpz_mpoly, fmpz_mpoly_ctx, fmpz_poly

from holosym.algebra.differences import forward_differences
from holosym.algebra.matrix import Matrix, balanced_product

Monomial = tuple[int, ...]  # the exponents of the parameters


def polynomial_ring(parameters: int) -> fmpz_mpoly_ctx:
    """Z[k, x_0, x_1, ...]. The index k is always the first variable."""
    return fmpz_mpoly_ctx.get(("k", *(f"x{i}" for i in range(parameters))), "lex")


def collect(polynomial: fmpz_mpoly) -> dict[Monomial, fmpz_poly]:
    """The w_j(k) in polynomial = Σ w_j(k) x^j."""
    rows: dict[Monomial, list[fmpz | int]] = defaultdict(list)
    for exponents, coefficient in zip(polynomial.monoms(), polynomial.coeffs(), strict=True):
        row, power = rows[exponents[1:]], int(exponents[0])
        if not row:  # in lexical order the highest power of k comes first
            row.extend([0] * (power + 1))
        row[power] = coefficient
    return {tuple(map(int, monomial)): fmpz_poly(row) for monomial, row in rows.items()}


class Expansion:
    """Polynomials collected in x: number e is Σ_j weights[e][j](k) x^monomials[j]."""

    def __init__(self, polynomials: Iterable[fmpz_mpoly]) -> None:
        collected = [collect(polynomial) for polynomial in polynomials]
        zero = fmpz_poly()
        self.monomials = sorted({monomial for terms in collected for monomial in terms})
        self.weights = [[terms.get(j, zero) for j in self.monomials] for terms in collected]
        self.length = max((len(w) for row in self.weights for w in row), default=1)  # in k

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


class PolyMatrix:
    """M(x, k), as its entries in row-major order."""

    def __init__(self, size: int, entries: Sequence[fmpz_mpoly]) -> None:
        self.size, self.entries = size, list(entries)
        self.ring = self.entries[0].context()
        self.parameters = self.ring.nvars() - 1

    @cached_property
    def degrees(self) -> tuple[int, ...]:
        """The degree in k, then in each parameter."""
        columns = zip(*(entry.degrees() for entry in self.entries), strict=True)
        return tuple(max(0, *map(int, column)) for column in columns)

    @cached_property
    def expansion(self) -> Expansion:
        return Expansion(self.entries)

    @cached_property
    def is_shift_symmetric(self) -> bool:
        """Whether M(x, k + m) = M(x + m, k), that is, M depends on x + k alone."""
        return self.parameters == 1 and all(
            entry.derivative(0) == entry.derivative(1) for entry in self.entries
        )

    @cached_property
    def is_progression(self) -> bool:
        """Whether M is diagonal, with entries A(x) + β k for integers β."""
        off_diagonal = (
            entry for place, entry in enumerate(self.entries) if place % (self.size + 1)
        )
        is_linear = all(entry.derivative(0).is_constant() for entry in self.entries)
        return (
            self.degrees[0] == 1 and any(self.degrees[1:]) and is_linear and not any(off_diagonal)
        )

    def shift(self, steps: int) -> "PolyMatrix":
        """M(x, k + steps)."""
        k, *x = self.ring.gens()
        moved = [entry.compose(k + steps, *x) if entry else entry for entry in self.entries]
        return PolyMatrix(self.size, moved)

    def block(self, m: int, offset: int = 0) -> "PolyMatrix":
        """W_m(x, k + offset), where W_m = M(x, k + m - 1) ... M(x, k + 1) M(x, k)."""
        return self._product(self.shift(offset + i).entries for i in range(m))

    def delta(self, m: int) -> "PolyMatrix":
        """Δ_m = W_m(x, k + m) - W_m(x, k)."""
        block = self.block(m)
        pairs = zip(block.shift(m).entries, block.entries, strict=True)
        return PolyMatrix(self.size, [later - earlier for later, earlier in pairs])

    def product(self, steps: range) -> "PolyMatrix":
        """The product of M(x, k) over the given k, by binary splitting in Z[x]."""
        return self._product([e.subs({0: k}) if e else e for e in self.entries] for k in steps)

    def _product(self, factors: Iterable[list[fmpz_mpoly]]) -> "PolyMatrix":
        r, zero = self.size, self.ring.constant(0)
        return PolyMatrix(r, balanced_product(Matrix(r, r, cells, zero) for cells in factors).cells)

    def __reduce__(self) -> tuple[Any, ...]:
        return _restore, (self.size, self.parameters, [e.to_dict() for e in self.entries])


def _restore(size: int, parameters: int, entries: list[dict[Monomial, fmpz]]) -> PolyMatrix:
    ring = polynomial_ring(parameters)
    return PolyMatrix(size, [ring.from_dict(entry) for entry in entries])
