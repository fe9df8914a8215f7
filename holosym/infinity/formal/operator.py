"""One scalar recurrence Σ p_i(k) a(k + i) = 0 for a component of a system, at given values."""

from collections.abc import Collection, Sequence
from functools import cached_property, reduce
from math import prod

from flint import acb, acb_poly, fmpq, fmpz_mpoly

from holosym.backends.ball import floor_of
from holosym.compiler.cleared import Cleared
from holosym.infinity.exact.errors import Unproved, explained
from holosym.infinity.exact.numbers import Tower, ball
from holosym.infinity.exact.polynomials import ZERO, Polynomial, Scalar, translated, trimmed

MOST_TERMS = 30_000  # of a polynomial met in the elimination
FAR_ROOT, FURTHEST_ROOT = 64, 10**200


class Operator:
    """The polynomials p_0, ..., p_r, of which neither the first nor the last is zero.

    The recurrence holds from `delay` steps after the system's last irregular one. The components
    in `absent` are known to stay zero.
    """

    def __init__(
        self,
        tower: Tower,
        cleared: Cleared,
        point: Sequence[Scalar],
        component: int,
        absent: Collection[int] = (),
    ) -> None:
        relation = _relation(cleared, component, absent)
        with explained("whether a coefficient of its recurrence is zero"):
            p = [trimmed(in_k(coefficient, point)) for coefficient in relation]
        used = [i for i, coefficient in enumerate(p) if coefficient]
        if not used:
            raise Unproved("the recurrence degenerates at these values")
        self.tower, self.delay = tower, used[0]
        self.p = p[used[0] : used[-1] + 1]
        if self.delay:
            self.p = [translated(coefficient, -self.delay) for coefficient in self.p]
        self.kills_constants = not sum(relation)

    def centre(self) -> int:
        """Move the index k to k + shift, if that brings far roots close to 0. Returns the shift."""
        ends = [p for p in (self.p[0], self.p[-1]) if len(p) > 1]
        total = sum((ball(p[-2]) / ball(p[-1]) for p in ends), acb()).real
        mean = (total / max(sum(len(p) - 1 for p in ends), 1)).mid()
        if not FAR_ROOT < abs(mean) < FURTHEST_ROOT:
            return 0
        shift = floor_of(mean)
        moved = [translated(p, -shift) for p in self.p]
        if not 4 * max(map(_root_size, moved)) < max(map(_root_size, self.p)):
            return 0
        self.p = moved
        return shift

    @property
    def order(self) -> int:
        return len(self.p) - 1

    @cached_property
    def balls(self) -> list[acb_poly]:
        return [acb_poly(list(map(ball, coefficient))) for coefficient in self.p]


def in_k(polynomial: fmpz_mpoly, point: Sequence[Scalar]) -> Polynomial:
    """A polynomial in k and the parameters, with values for the latter."""
    coefficients = [ZERO] * (int(polynomial.degrees()[0]) + 1)
    for (i, *powers), c in polynomial.terms():
        factors = (x ** int(e) for x, e in zip(point, powers, strict=True) if e)
        coefficients[i] += prod(factors, start=fmpq(c))
    return coefficients


def _root_size(p: Polynomial) -> float:
    """About the modulus of the largest root."""
    ratios = ((ball(c) / ball(p[-1])).abs_upper() for c in reversed(p[:-1]))
    return max((float(ratio.root(i)) for i, ratio in enumerate(ratios, 1)), default=0.0)


def _relation(cleared: Cleared, component: int, absent: Collection[int]) -> list[fmpz_mpoly]:
    """The first linear relation between a(k), a(k + 1), ..., by elimination over Z[x][k].

    A row (v, w) stands for the identity v · c(k) = Σ w_i a(k + i), where c is the state.
    """
    N, r = cleared.numerator, cleared.numerator.size
    k, *parameters = N.ring.gens()
    zero, one = N.ring.constant(0), N.ring.constant(1)
    vector, scale = [one if j == component and j not in absent else zero for j in range(r)], one
    echelon: list[tuple[int, list[fmpz_mpoly]]] = []
    while True:
        order = len(echelon)
        row = [*vector, *(scale if i == order else zero for i in range(r + 1))]
        for pivot, earlier in echelon:
            if row[pivot]:
                common = row[pivot].gcd(earlier[pivot])
                a, b = earlier[pivot] / common, row[pivot] / common
                row = _primitive([a * x - b * y for x, y in zip(row, earlier, strict=True)])
        if not any(row[:r]):
            return _primitive(row[r : r + order + 1])
        echelon.append((min((j for j in range(r) if row[j]), key=lambda j: len(row[j])), row))
        *later, scale = (p.compose(k + 1, *parameters) for p in (*vector, scale))
        vector = [
            zero if j in absent else sum(v * m for v, m in zip(later, N.entries[j::r], strict=True))
            for j in range(r)
        ]
        *vector, scale = _primitive([*vector, scale * cleared.denominator])


def _primitive(row: list[fmpz_mpoly]) -> list[fmpz_mpoly]:
    if max(map(len, row)) > MOST_TERMS:
        raise Unproved("the system is too large to be turned into one recurrence")
    common = reduce(fmpz_mpoly.gcd, sorted(row, key=len))
    return row if common.is_one() else [p / common for p in row]
