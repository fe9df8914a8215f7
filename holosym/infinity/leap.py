"""The leap: walk to some N, match the formal solutions there, and evaluate them further on."""

import math
from collections.abc import Collection
from functools import cached_property
from operator import mul
from typing import NamedTuple

from flint import acb, acb_mat, acb_poly, arb
from sympy import Expr

from holosym.algebra.protocols import Ball
from holosym.backends.precision import working_precision
from holosym.infinity.exact.constants import Constants
from holosym.infinity.exact.errors import Undecided, Unproved
from holosym.infinity.exact.numbers import ball
from holosym.infinity.exact.polynomials import (
    ZERO,
    Polynomial,
    Scalar,
    translated,
    trimmed,
    value_at,
)
from holosym.infinity.exact.roots import roots
from holosym.infinity.formal.basis import Basis, Bound, TooFar, estimated_seconds
from holosym.infinity.formal.growth import FLAT
from holosym.infinity.formal.majorants import least_share
from holosym.infinity.formal.operator import Operator, in_k
from holosym.infinity.formal.stirling import rising
from holosym.walking.balls import BallDomain, quotient
from holosym.walking.doubts import is_sound
from holosym.walking.route import Route, Row
from holosym.walking.settings import Settings
from holosym.walking.walk import Walk

FURTHEST = 10**11  # that the walk may be asked to go
GUARD = 12  # bits
ROUGH_BITS = 16  # that do for the expansions of solutions that have all but died out


class Match(NamedTuple):
    bound: Bound
    u: list[acb]  # at N; zero for the excluded solutions
    error: arb


class Leap:
    """The sequence b(k) that one component of a walk's state is, up to `last` or for ever.

    It is to be found to `bits`, and FLINT's precision has to exceed that by `extra_bits(last)`.
    With `may_shift`, every index here is that of the walk plus some `shift`.
    """

    def __init__(
        self,
        domain: BallDomain,
        constants: Constants,
        walk: Walk,
        component: int,
        settings: Settings,
        bits: int,
        last: int | None = None,
        may_shift: bool = False,
    ) -> None:
        self.domain, self.walk, self.component = domain, walk, component
        self.settings, self.bits = settings, bits
        self._constants = constants
        steps = walk.compiled.start, None if last is None else last - 1
        if not is_minimal(walk) and not is_sound(walk, *steps, domain.value):
            raise Undecided("it cannot be decided whether a step is singular")
        self.cleared, rest = domain.fold(walk)
        self._point = list(map(constants, rest))
        self.settled = _settled(walk, last)
        absent = self._absent() if last is None and not is_minimal(walk) else ()
        self.operator = Operator(constants.tower, self.cleared, self._point, component, absent)
        self.shift = self.operator.centre() if may_shift and self.operator.order else 0
        self.first = self.settled + self.operator.delay + self.shift  # where the operator begins
        self.last = None if last is None else last + self.shift
        self.most = FURTHEST if last is None else min(FURTHEST, last - self.operator.order)  # steps
        self.is_real = all(ball(x).imag.is_zero() for x in self._point)

    @cached_property
    def basis(self) -> Basis:
        return Basis(self.operator, self.last)

    @cached_property
    def denominator(self) -> Polynomial:
        q = trimmed(in_k(self.cleared.denominator, self._point))
        return translated(q, -self.shift) if self.shift else q

    @property
    def seconds(self) -> float:
        """An estimate."""
        rho = max((y.shape.rho for y in self.basis.solutions), default=1)
        degree = max(map(len, self.operator.p)) - 1
        return estimated_seconds(self.operator.order, degree, self.bits, rho)

    def regular(self) -> int:
        """An index from which the operator holds, and no step of the system is singular."""
        N, q = max(self.first, 16), acb_poly(list(map(ball, self.denominator)))
        while not least_share(q, N) > 0:
            if self.most + self.shift < N:
                raise TooFar("a step beyond the reach of the walk may be singular")
            N *= 2
        return N

    def fit(self, decay: float = 0) -> Bound:
        """Choose N and the lengths of the series."""
        bits, least = self.bits, self.regular()
        if self.basis.last is None and (faded := self._faded(least)):
            bits, least = ROUGH_BITS, faded
        return self.basis.fit(bits, least, self.most + self.shift, decay)

    def _faded(self, N: int) -> int | None:
        """For a sum, an index by which nothing is left of any solution but the constant."""
        others = [y for y in self.basis.allowed if y.shape.exponential is not FLAT]
        if not self.operator.kills_constants or len(others) != len(self.basis.allowed) - 1:
            return None
        if any(y in others for y in self.basis.top):
            return None
        while min(self.most, 64 * self.bits) > N:
            if all(y.log_growth(N).real < -0.7 * (self.bits + GUARD) for y in others):
                return N
            N += N // 8
        return None

    def match(self, bound: Bound) -> Match:
        solutions, allowed = self.basis.solutions, self.basis.allowed
        lost = 0
        if len(allowed) < len(solutions):  # rounding errors grow as the excluded solutions do
            sizes = {y: float(y.log_growth(bound.N).real) for y in solutions}
            lost = int((max(sizes.values()) - max(sizes[y] for y in allowed)) / math.log(2))
        state = acb_mat([[value] for value in self.values(bound.N, max(lost, 0))])
        u = bound.T.solve(state, nonstop=True).entries()
        u = [value if y in allowed else acb(0) for value, y in zip(u, solutions, strict=True)]
        return Match(bound, u, bound.error(u))

    def values(self, k: int, lost: int = 0) -> list[acb]:
        """b(k), b(k + 1), ..., as many as the order, by the walk."""
        k -= self.shift
        with working_precision(self.bits + GUARD + lost):
            state = self.domain.follow(Route(self.walk, k, k), self.settings)
            vector = [quotient(state, i) for i in range(len(state.numerators))]
        self.is_real &= not any(isinstance(value, acb) for value in vector)
        column, values = acb_mat([[value] for value in vector]), [acb(vector[self.component])]
        for i in range(k, k + self.operator.order - 1):
            *entries, q = (p(i) for p in self._polynomials)
            column = acb_mat(len(vector), len(vector), entries) * column / q
            values.append(column[self.component, 0])
        return values

    @cached_property
    def _polynomials(self) -> list[acb_poly]:
        polynomials = (*self.cleared.numerator.entries, self.cleared.denominator)
        return [acb_poly(list(map(ball, in_k(p, self._point)))) for p in polynomials]

    def exact_value(self, k: int) -> Scalar:
        """b(k) as a `Number`, step by step; None if a step on the way is undefined."""
        route, r = Route(self.walk, k, k), self.walk.compiled.order
        polynomials = [in_k(p, self._point) for p in self.cleared.numerator.entries]
        state: list[Scalar] = []
        for leg in (route.first, *route.legs):
            if isinstance(leg, range):
                for here in leg:
                    M, q = (
                        [value_at(p, here) for p in polynomials],
                        value_at(self.denominator, here),
                    )
                    state = [sum(map(mul, M[i * r :], state), ZERO) / q for i in range(r)]
            elif all(isinstance(row.constant, Expr) for row in leg):
                state = [self._combination(row, state) for row in leg]
            else:
                return None
        return state[self.component]

    def _combination(self, row: Row, state: list[Scalar]) -> Scalar:
        terms = (self._constants(weight) * state[j] for j, weight in row.weights)
        return sum(terms, self._constants(row.constant))

    def term(self) -> Ball:
        """b(last)."""
        assert self.last is not None
        if self.last < self.first + self.operator.order:
            raise TooFar("the index is too small")
        if self.operator.order == 0:
            self.values(min(self.regular(), self.last))  # which finds any pole on the way
            return arb(0)
        if self._is_in_a_gap():
            return arb(0)
        try:
            bound = self.fit()
        except TooFar:
            if self.operator.order > 1:
                raise
            value = self._by_gamma_functions()
        else:
            value = extrapolate(self.basis, self.match(bound), self.last)
        return value.real if self.is_real else value

    def _is_in_a_gap(self) -> bool:
        """Whether the operator links only every g-th term, and those on the way to `last` are 0."""
        assert self.last is not None
        gap = math.gcd(*(i for i, p in enumerate(self.operator.p) if p))
        if gap == 1 or not least_share(self.operator.balls[-1], N := self.regular()) > 0:
            return False
        if self.last < N:
            return False
        return all(value.is_zero() for value in self.values(N)[(self.last - N) % gap :: gap])

    def _by_gamma_functions(self) -> acb:
        """A first-order recurrence is a quotient of rising factorials, wherever its roots lie."""
        assert self.last is not None
        count = self.last - self.first

        def product(p: Polynomial) -> acb:
            factors = roots(self.operator.tower, p)
            powers = (rising(self.first - ball(root), count) ** e for root, e in factors)
            return math.prod(powers, start=ball(p[-1]) ** count)

        if product(self.denominator).contains(0):
            return acb(arb.nan())
        (start,), (top, bottom) = self.values(self.first), map(product, self.operator.p)
        return start * (-1) ** (count % 2) * top / bottom

    def _absent(self) -> Collection[int]:
        """The components that are exactly zero, and that only such components lead to."""
        with working_precision(self.bits):
            state = self.domain.follow(Route(self.walk, self.settled, self.settled), self.settings)
            r, entries = len(state.numerators), self.cleared.numerator.entries
            absent = {i for i in range(r) if quotient(state, i).is_zero()}
        while fed := {
            i for i in absent if any(entries[i * r + j] for j in range(r) if j not in absent)
        }:
            absent -= fed
        return absent


def is_minimal(walk: Walk) -> bool:
    equations = walk.compiled.system.equations
    return bool(equations and equations.minimal)


def extra_bits(last: int | None) -> int:
    """An error in λ is multiplied by n, and the exponential of n log n is taken."""
    length = abs(last or 0).bit_length()
    return 2 * GUARD + length + length.bit_length()


def extrapolate(basis: Basis, match: Match, n: int) -> acb:
    """The solution's value at n, which is N or more."""
    (bound, u, error), total = match, acb(0)
    error *= (bound.yardstick.log_growth(n) - bound.yardstick.log_growth(bound.N)).real.exp()
    for y, start, spread in zip(basis.solutions, u, bound.spreads, strict=True):
        if not start.is_zero():
            start *= (y.log_envelope(n) - y.log_envelope(bound.N)).exp()
        total += widened(start, error * spread) * y.values(n, 1)[0]
    return total


def widened(value: acb, radius: arb) -> acb:
    error = arb(0, radius.upper()) if radius.is_finite() else arb.nan()
    return value + acb(error, error)


def _settled(walk: Walk, last: int | None) -> int:
    """The index from which every step before `last` is regular."""
    equations = walk.compiled.system.equations
    if walk.poles is None or walk.restarts is None:
        raise Unproved("every step is singular at these values: substitute them first")
    steps = walk.poles | walk.restarts | (equations.irregular_steps if equations else set())
    return max([walk.compiled.start, *(k + 1 for k in steps if last is None or k < last)])
