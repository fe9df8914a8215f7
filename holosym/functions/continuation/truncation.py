"""Where to cut a local series: an estimate of its terms, and a proved bound on what is cut off.

The series solves Σ_j p_j(w) (θ + S)^j y = 0, and its first N terms solve the same up to a residual
of size ρ τ^N at w = τW. If Σ_{j<r} |p_j / p_r| κ^(j-r) ≤ 1 for 0 ≤ τ ≤ 1, then the error e obeys

    |(θ + S)^j e| ≤ κ^(j-r+1) ρ / (min |p_r| · (N - κ - 1))   at w = W,

by Grönwall's inequality along the ray. docs/accuracy.md has the proof.
"""

import math
from collections.abc import Iterator, Sequence
from functools import cached_property

from flint import acb, acb_mat, acb_poly, arb, arb_poly

from holosym.backends.ball import log2
from holosym.errors import LimitError

PRECISION = 64  # the caller sets it for every method of `Truncation`
MOST_PIECES = 400  # of the ray
LARGEST_KAPPA = 10**500  # which ends the search: a series needs more terms than κ
SQUARINGS = 6  # of the companion matrix, to estimate its largest eigenvalue
STEEPEST = -1e12  # bits a term, where the series ends


class Truncation:
    """For the recurrence Σ_l rows[l](n - l + S) y_{n-l} = 0, at w = `step`."""

    def __init__(self, rows: Sequence[acb_poly], step: acb) -> None:
        self._rows, self._step, self._order = rows, step, rows[0].degree()

    def slope(self, n: float) -> float:
        """An estimate of log2 |term(n + 1) / term(n)|."""
        first, *others = (row(n - lag).mid() for lag, row in enumerate(self._rows))
        ratios = [-other / first for other in others]
        if len(ratios) == 1:
            size = _log2(ratios)
        else:
            shift = [[int(j == i) for j in range(len(ratios))] for i in range(len(ratios) - 1)]
            power = acb_mat([ratios, *shift]).mid()
            for _ in range(SQUARINGS):
                power = (power * power).mid()
            if (before := _log2(power.entries())) == STEEPEST:
                return STEEPEST
            size = (_log2((power * power).entries()) - before) / 2**SQUARINGS
        return max(size + _log2([self._step]), STEEPEST)

    def profile(self, start: int, drop: float) -> Iterator[tuple[int, float]]:
        """Estimates of log2 |term| from `start` on, until it is `drop` bits below its maximum."""
        n, level, peak, least = start, 0.0, 0.0, 1
        while n < 10**18:
            count = max(2, n // 3)
            slope = self.slope(n + count / 2 + 0.25)
            if level + slope * count <= peak - drop < level:
                count = min(count, max(least, math.ceil((level - peak + drop) / -slope)))
                least *= 2  # or a slope that changes quickly would make this crawl
                slope = self.slope(n + count / 2 + 0.25)
            n, level = n + count, level + slope * count
            peak = max(peak, level)
            yield n, level
            if level <= peak - drop and n >= self.least_terms:
                return

    @cached_property
    def least_terms(self) -> int:
        """An N from which `errors` gives finite bounds, if it ever does."""
        return 0 if self._on_ray is None else self._on_ray[0] + 3

    def errors(self, N: int, state: Sequence[Sequence[acb]], count: int) -> list[arb]:
        """Bounds on (θ + S)^j of the terms from N on, for j < count, given y_{N-l} W^(N-1)."""
        if self._on_ray is None or self.least_terms > N:
            return [arb.pos_inf()] * count
        kappa, least = self._on_ray
        reach, residual = self._step.abs_upper(), arb(0)
        for back, vector in enumerate(state, 1):
            size = sum((value.abs_upper() for value in vector), arb(0))
            for lag in range(back, len(self._rows)):
                majorant = arb_poly([c.abs_upper() for c in self._rows[lag].coeffs()])
                residual += reach ** (lag - back + 1) * majorant(abs(N - back) + 1) * size
        error = residual / (least * (N - kappa - 1))
        return [(error * arb(kappa) ** (j - self._order + 1)).upper() for j in range(count)]

    @cached_property
    def _on_ray(self) -> tuple[int, arb] | None:
        """κ and a lower bound for |p_r|, from Taylor expansions on pieces of the ray."""
        powers = [self._step**lag for lag in range(len(self._rows))]
        p = [
            acb_poly([row[j] * power for row, power in zip(self._rows, powers, strict=True)])
            for j in range(self._order + 1)
        ]
        kappa, least = 1, arb.pos_inf()
        waiting = [(arb(0.5), arb(0.5))]  # the middle of a piece, and half its length
        for _ in range(MOST_PIECES):
            middle, half = waiting.pop()
            piece = acb_poly([middle, half])
            leading, *rest = p[-1](piece).coeffs() or [acb(0)]
            lower = leading.abs_lower() - _total(rest)
            if not lower * 3 > leading.abs_upper():
                waiting += [(middle - half / 2, half / 2), (middle + half / 2, half / 2)]
                continue
            ratios = arb_poly([_total(q(piece).coeffs()) / lower for q in p[:-1]])
            if not ratios(1).is_finite():
                return None
            while not ratios(kappa) <= arb(kappa) ** self._order:
                kappa += 1 + kappa // 4
                if kappa > LARGEST_KAPPA:
                    raise LimitError(
                        "the point or a parameter is too large to sum the series: "
                        "use an asymptotic formula"
                    )
            least = least.min(lower.lower()) if least.is_finite() else lower.lower()
            if not waiting:
                return kappa, least
        return None


def _total(values: Sequence[acb]) -> arb:
    return sum((value.abs_upper() for value in values), arb(0))


def _log2(values: Sequence[acb]) -> float:
    size = _total(values)
    if not size.is_finite():
        return 0.0
    if size.is_zero():
        return STEEPEST
    exponent = log2(size)
    if abs(exponent) > -STEEPEST:  # it may not fit a float
        return STEEPEST if exponent < 0 else -STEEPEST
    return exponent + math.log2(float(size * arb((1, -exponent))))
