"""The paper's M(x, k): a square matrix over Z[x][k], where x stands for all the parameters."""

from collections.abc import Sequence
from functools import cached_property
from itertools import product
from operator import add
from typing import Any

from flint import fmpz, fmpz_mpoly, fmpz_mpoly_ctx, fmpz_poly

from holosym.algebra.expansion import Collected, Expansion, Monomial, collect, shifted
from holosym.algebra.matrix import Matrix, balanced_product


def polynomial_ring(parameters: int) -> fmpz_mpoly_ctx:
    """Z[k, x_0, x_1, ...]. The index k is always the first variable."""
    return fmpz_mpoly_ctx.get(("k", *(f"x{i}" for i in range(parameters))), "lex")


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
        return Expansion(list(map(collect, self.entries)))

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

    def block(self, m: int, offset: int = 0) -> list[Collected]:
        """The entries of W_m(x, k + offset), where W_m = M(x, k + m - 1) ... M(x, k + 1) M(x, k).

        One step at a time: a step has so few terms that this beats binary splitting in two
        variables for every m of use.
        """
        r, step = self.size, self.expansion.polynomials
        W = [shifted(entry, offset) for entry in step]
        for i in range(1, m):
            earlier, W = W, [{} for _ in W]
            for place, entry in enumerate(step):
                row, inner = divmod(place, r)
                for (a, v), column in product(shifted(entry, offset + i).items(), range(r)):
                    total = W[row * r + column]
                    for b, w in earlier[inner * r + column].items():
                        j = tuple(map(add, a, b))
                        total[j] = total[j] + v * w if j in total else v * w
        return [{j: w for j, w in entry.items() if w} for entry in W]

    def delta(self, m: int) -> list[Collected]:
        """The entries of Δ_m = W_m(x, k + m) - W_m(x, k)."""
        k_plus_m = fmpz_poly([m, 1])
        return [
            {j: w(k_plus_m) - w for j, w in entry.items() if len(w) > 1} for entry in self.block(m)
        ]

    def product(self, steps: range) -> "PolyMatrix":
        """The product of M(x, k) over the given k, by binary splitting in Z[x]."""
        r, zero = self.size, self.ring.constant(0)
        T = (Matrix(r, r, [e.subs({0: k}) if e else e for e in self.entries], zero) for k in steps)
        return PolyMatrix(r, balanced_product(T).cells)

    def __reduce__(self) -> tuple[Any, ...]:
        return _restore, (self.size, self.parameters, [e.to_dict() for e in self.entries])


def _restore(size: int, parameters: int, entries: list[dict[Monomial, fmpz]]) -> PolyMatrix:
    ring = polynomial_ring(parameters)
    return PolyMatrix(size, [ring.from_dict(entry) for entry in entries])
