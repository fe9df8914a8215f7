"""The recurrence of a local series and of its partial sums, as a matrix for the engine.

With T_l(n) = rows[l](exponent + period·(n + S)), the coefficients obey Σ_l T_l(n - l) y_{n-l} = 0.
Here y_n is the vector of the y[n, k], and S shifts it: (S y)[k] = y[k + 1]. The state before step n
holds, for the value W of w,

    the sums Σ_{m < n-1} (m + S)^j y_m W^m,   and   v_l = y_{n-l} W^(n-1) for l = 1, ..., s.

All v_l carry the same power of W, so the matrix has degree 1 in W. Its entries are polynomials in
S, and perhaps in i. Each becomes a block: the matrix of the multiplication by it.
"""

from collections.abc import Sequence
from functools import reduce
from itertools import product

from flint import acb, fmpz, fmpz_mpoly
from sympy import Expr

from holosym import limits
from holosym.algebra.polymatrix import PolyMatrix, polynomial_ring
from holosym.algebra.protocols import Ball
from holosym.compiler.cleared import Cleared
from holosym.compiler.fractions import Fraction
from holosym.functions.continuation.operator import (
    SHIFT,
    STEP,
    THETA,
    UNIT,
    Numbers,
    by_power,
    horner,
    reduced,
)
from holosym.walking.balls import BallDomain, real_if_possible


class Companion:
    """`Steps` for the engine. `rows` are the T_l as polynomials in n, which stands for θ."""

    def __init__(
        self,
        domain: BallDomain,
        rows: Sequence[fmpz_mpoly],
        step: Fraction,
        numbers: Numbers,
        sums: int,
        logs: int,
    ) -> None:
        self._logs, self._ring = logs, rows[0].context()
        columns = zip(*(p.degrees() for p in (*rows, step[0])), strict=True)
        used = [place for place, degrees in enumerate(columns) if max(degrees) > 0]
        self._places = [place for place in used if place >= STEP]
        # Among real numbers, i becomes a block of order 2. Among complex ones it is a parameter.
        is_real = not any(isinstance(domain.value(numbers[p]), acb) for p in self._places)
        self._parts = 2 if UNIT in used and is_real else 1
        if UNIT in used and not is_real:
            self._places.append(UNIT)
        self.point: list[Expr] = [numbers[place] for place in self._places]
        self.cleared = self._in_blocks(*self._matrix(rows, step, sums))

    def _matrix(
        self, rows: Sequence[fmpz_mpoly], step: Fraction, sums: int
    ) -> tuple[dict[tuple[int, int], fmpz_mpoly], fmpz_mpoly, int]:
        """The entries that are not zero, their denominator, and the order."""
        n, one = self._ring.gen(THETA), self._ring.constant(1)
        if self._logs > 1:
            n += self._ring.gen(SHIFT)
        first, *others = (
            self._tidy(horner(by_power(row, THETA, 1), (n - lag, one)))
            for lag, row in enumerate(rows)
        )
        inverse, norm = self._inverse(first)
        weights = [self._tidy(-row * inverse) for row in others]
        # Only an integer is cancelled: at a root of `norm`, the engine has to see a pole.
        common = reduce(fmpz.gcd, (p.content() for p in (norm, *weights)))
        norm, weights = norm / common, [weight / common for weight in weights]
        above, below = step
        denominator, entries = norm * below, {}
        for j in range(sums):
            entries[j, j] = denominator
            entries[j, sums] = denominator * (n - 1) ** j
        for lag, weight in enumerate(weights):
            entries[sums, sums + lag] = above * weight
            if lag:
                entries[sums + lag, sums + lag - 1] = above * norm
        return entries, denominator, sums + len(weights)

    def _tidy(self, polynomial: fmpz_mpoly) -> fmpz_mpoly:
        """With -1 for i², and 0 for S^logs."""
        if polynomial.degrees()[SHIFT] >= self._logs:
            polynomial %= self._ring.gen(SHIFT) ** self._logs
        return reduced(polynomial)

    def _inverse(self, first: fmpz_mpoly) -> Fraction:
        """1/T_0(n + S), over a denominator that is free of S, and of i if that makes blocks."""
        norm = by_power(first, SHIFT)[0]
        inverse = horner([norm**0] * self._logs, (norm - first, norm))  # a geometric series
        if self._parts == 1 or norm.degrees()[UNIT] < 1:
            return self._tidy(inverse), reduced(norm**self._logs)
        real, imaginary = by_power(norm, UNIT)
        conjugate = (real - imaginary * self._ring.gen(UNIT)) / real.gcd(imaginary)
        return self._tidy(inverse * conjugate**self._logs), reduced(
            (norm * conjugate) ** self._logs
        )

    def _in_blocks(
        self, entries: dict[tuple[int, int], fmpz_mpoly], denominator: fmpz_mpoly, order: int
    ) -> Cleared:
        logs, parts = self._logs, self._parts
        ring, width = polynomial_ring(len(self._places)), logs * parts
        size = order * width
        limits.check_size("the order of a step", size, limits.ORDER, "use a simpler equation")

        def pieces(polynomial: fmpz_mpoly) -> dict[tuple[int, int], fmpz_mpoly]:
            """By the powers of S and of i, in the engine's ring."""
            found: dict[tuple[int, int], dict[tuple[int, ...], fmpz]] = {}
            for powers, c in self._tidy(polynomial).terms():
                piece = found.setdefault((powers[SHIFT], powers[UNIT] if parts > 1 else 0), {})
                piece[(powers[THETA], *(powers[place] for place in self._places))] = c
            return {key: ring.from_dict(terms) for key, terms in found.items()}

        cells = [ring.constant(0)] * size**2
        for (row, column), entry in entries.items():
            for (shift, turn), piece in pieces(entry).items():
                for k, part in product(range(logs - shift), range(parts)):
                    i = row * width + k * parts + (part + turn) % 2
                    j = column * width + (k + shift) * parts + part
                    cells[i * size + j] = -piece if part + turn == 2 else piece
        return Cleared(PolyMatrix(size, cells), pieces(denominator)[0, 0])

    def spread(self, state: Sequence[Sequence[acb]]) -> list[Ball]:
        """A state as the engine's vector."""
        values = [value for vector in state for value in vector]
        if self._parts == 1:
            return list(map(real_if_possible, values))
        return [part for value in values for part in (value.real, value.imag)]

    def gather(self, vector: Sequence[Ball]) -> list[list[acb]]:
        """The engine's vector as a state."""
        values = [acb(*vector[i : i + self._parts]) for i in range(0, len(vector), self._parts)]
        return [values[i : i + self._logs] for i in range(0, len(values), self._logs)]
