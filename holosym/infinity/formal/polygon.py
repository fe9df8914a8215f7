"""Which formal solutions a recurrence has, from its Newton polygons.

Each is E(k) k^α Σ_j c_j(log k) k^(-j/ρ), where E is an `Exponential`. The degrees of the
coefficients give κ and λ. At a repeated λ, the same step on the operator in Δ gives the terms q_s
one by one, until the indicial polynomial is reached, whose roots are the α.
"""

from collections.abc import Callable, Iterator
from math import comb, lcm
from typing import NamedTuple

from flint import ctx, fmpq, fmpq_poly

from holosym.infinity.exact.errors import Unproved, explained
from holosym.infinity.exact.polynomials import (
    ZERO,
    Jet,
    Polynomial,
    Scalar,
    binomial_series,
    is_zero,
)
from holosym.infinity.exact.questions import as_integer
from holosym.infinity.exact.roots import roots
from holosym.infinity.formal.growth import FLAT, Exponential
from holosym.infinity.formal.operator import Operator

SHORT_PRECISION = 600  # bits


class Shape(NamedTuple):
    """One formal solution, E(k) k^α (log^m k / m! + ...), in powers of t = k^(-1/ρ)."""

    exponential: Exponential
    alpha: Scalar
    logs: int  # m
    rho: int
    lag: int  # the power of t at which the indicial polynomial stands in `shifts`
    repeats: dict[int, int]  # {j: the multiplicity of α - j/ρ as an exponent}, for j > 0

    @property
    def width(self) -> int:
        """More than the highest power of log k that can occur."""
        return self.logs + 1 + sum(self.repeats.values())


def shapes(operator: Operator) -> list[Shape]:
    """As many as the order."""
    found: list[Shape] = []
    degrees = {i: fmpq(1 - len(p)) for i, p in enumerate(operator.p) if p}
    for slope, edge in _edges(degrees):
        kappa, span = -slope, range(edge[0], edge[-1] + 1)
        characteristic = [operator.p[i][-1] if i in edge else ZERO for i in span]
        with explained("whether two characteristic roots are equal"):
            bases = roots(operator.tower, characteristic)
        for base, count in bases:
            exponential = FLAT if kappa == 0 and base == 1 else Exponential(kappa, base)
            with explained("which powers of the index occur at a repeated root"):
                found += _refined(operator, exponential, int(kappa.q), count, ZERO, ZERO)
    assert len(found) == operator.order
    return found


def top_degree(operator: Operator, kappa: fmpq) -> fmpq:
    return max(len(p) - 1 + kappa * i for i, p in enumerate(operator.p) if p)


def shifts(
    operator: Operator,
    exponential: Exponential,
    rho: int,
    length: int,
    convert: Callable[[Scalar], Scalar] = lambda x: x,
) -> list[Polynomial]:
    """The series in t of p_i(k) E(k + i) / E(k), all divided by the highest power of k."""
    kappa, top, series = exponential.kappa, top_degree(operator, exponential.kappa), []
    for i, p in enumerate(operator.p):
        polynomial, power = [ZERO] * length, convert(exponential.base) ** i
        for degree, c in enumerate(p):
            if (place := int((top - kappa * i - degree) * rho)) < length:
                polynomial[place] = convert(c) * power
        if i and (kappa or exponential.q):
            logarithm = [ZERO] * length
            for m, place in enumerate(range(rho, length, rho), 1):
                logarithm[place] = convert(kappa * fmpq((-i) ** (m + 1), m * (m + 1)))
            for s, q in exponential.q.items():
                lead = int(s * rho)
                for place, c in enumerate(
                    binomial_series(s, i, rho, length + lead)[rho:], rho - lead
                ):
                    logarithm[place] += convert(q) * c
            polynomial = (Jet(polynomial) * Jet(logarithm).exp()).c
        series.append(polynomial)
    return series


def _edges(heights: dict[int, fmpq]) -> Iterator[tuple[fmpq, list[int]]]:
    """The lower convex hull from the right: minus each edge's slope, and the points on it."""
    right = max(heights)
    while right > min(heights):
        slopes = {i: (h - heights[right]) / (right - i) for i, h in heights.items() if i < right}
        least = min(slopes.values())
        edge = sorted([right, *(i for i, slope in slopes.items() if slope == least)])
        yield least, edge
        right = edge[0]


def _refined(
    operator: Operator, exponential: Exponential, rho: int, count: int, height: fmpq, slope: fmpq
) -> Iterator[Shape]:
    """The `count` solutions that begin with `exponential`.

    With that factor taken out, the operator is Σ D_l(t) Δ^l. It is known that D_count has the size
    k^-height, and that each lower D_l is smaller than k^-(height + (count - l) slope).
    """
    length = int((height + count) * rho) + 1
    A = shifts(operator, exponential, rho, length)
    D = [
        [sum((comb(i, order) * a[h] for i, a in enumerate(A)), ZERO) for h in range(length)]
        for order in range(count + 1)
    ]
    heights = {count: height}
    for order in range(count):
        first = int(((height + (count - order) * slope) * rho).floor()) + 1
        places = range(first, length - 1 - order * rho)
        if (place := next((h for h in places if not is_zero(D[order][h])), None)) is not None:
            heights[order] = fmpq(place, rho)
    regular = count
    for steeper, edge in _edges(heights):
        if steeper >= 1:
            break
        regular, s = edge[0], 1 - steeper
        leading = [
            D[i][int(heights[i] * rho)] if i in edge else ZERO for i in range(regular, edge[-1] + 1)
        ]
        for root, times in roots(operator.tower, leading):
            longer = Exponential(
                exponential.kappa, exponential.base, {**exponential.q, s: root / s}
            )
            level = heights[regular] + (regular - times) * steeper
            yield from _refined(operator, longer, lcm(rho, int(s.q)), times, level, steeper)
    if regular:
        lag = int((heights[regular] + regular) * rho)
        indicial, falling = [ZERO] * (regular + 1), fmpq_poly([1])
        for order in range(regular + 1):  # Δ^l k^α is about α (α - 1) ... (α - l + 1) k^(α - l)
            for i, c in enumerate(falling.coeffs()):
                indicial[i] += c * D[order][lag - order * rho]
            falling *= fmpq_poly([-order, 1])
        with explained("whether two exponents differ by an integer"):
            yield from _regular(operator, exponential, rho, lag, indicial)


def _regular(
    operator: Operator, exponential: Exponential, rho: int, lag: int, indicial: Polynomial
) -> Iterator[Shape]:
    exponents = roots(operator.tower, indicial)
    for alpha, count in exponents:
        gaps = [(as_integer((alpha - other) * rho), times) for other, times in exponents]
        repeats = {gap: times for gap, times in gaps if gap is not None and gap > 0}
        # A short exponent saves time on long numbers, and makes a sum's constant solution exact.
        if ctx.prec > SHORT_PRECISION or (exponential is FLAT and operator.kills_constants):
            alpha = shortened(alpha)
        for logs in range(count):
            yield Shape(exponential, alpha, logs, rho, lag, repeats)


def shortened(x: Scalar) -> Scalar:
    """x as a plain rational number, if it is easily seen to be one."""
    try:
        twelfths = as_integer(12 * x)
    except Unproved:
        return x
    return x if twelfths is None else fmpq(twelfths, 12)
