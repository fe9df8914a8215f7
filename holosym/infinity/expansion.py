"""Asymptotic expansions as values: Σ c · E(n) n^α log^m n + O(rest), and their arithmetic."""

from collections.abc import Iterable
from functools import cache, cmp_to_key
from math import factorial
from typing import NamedTuple

import sympy
from flint import acb, fmpq

from holosym.infinity.exact.constants import Constants
from holosym.infinity.exact.errors import Undecided, Unproved, explained
from holosym.infinity.exact.numbers import ball, conjugate
from holosym.infinity.exact.polynomials import ONE, ZERO, Scalar, binomial_series, is_zero
from holosym.infinity.exact.questions import as_rational, is_known_zero, real_sign
from holosym.infinity.formal.growth import FLAT, Exponential

MOST_TERMS = 2000


class Shallow(Unproved):
    """The terms at hand cancel. More of them may do it."""


class Scale(NamedTuple):
    """E(n) n^α log^m n."""

    exponential: Exponential = FLAT
    alpha: Scalar = ZERO
    logs: fmpq = ZERO


UNIT = Scale()
Item = tuple[Scale, Scalar]


class Expansion(NamedTuple):
    """The terms have distinct scales, the largest first, all larger than the rest.

    A coefficient may be zero, if that cannot be decided.
    """

    terms: list[Item]
    rest: Scale | None = None

    @property
    def size(self) -> Scale | None:
        """None for exactly zero."""
        return self.terms[0][0] if self.terms else self.rest


class Algebra:
    """The operations on expansions. Infinite series are cut after `depth` terms."""

    def __init__(self, constants: Constants, depth: int) -> None:
        self.constants, self.depth = constants, depth
        self._exponentials = [FLAT]  # all distinct, so that the same is the identical
        self._shared = cache(self._share)
        self._product = cache(lambda a, b: self._shared(a * b))
        self._order = cache(Exponential.compare)

    def _share(self, exponential: Exponential) -> Exponential:
        with explained("whether two rates of growth are equal"):
            known = next((e for e in self._exponentials if e.equals(exponential)), None)
        if known is None:
            self._exponentials.append(exponential)
        return known or exponential

    def compare(self, a: Scale, b: Scale) -> int:
        """The sign of log |a / b| at infinity, which is 0 where that stays bounded."""
        with explained("which of two terms is the larger"):
            order = self._order(a.exponential, b.exponential) or real_sign(a.alpha - b.alpha)
        return order or real_sign(a.logs - b.logs)

    def is_same(self, a: Scale, b: Scale) -> bool:
        if a.exponential is not b.exponential or a.logs != b.logs:
            return False
        with explained("whether two exponents are equal"):
            return is_zero(a.alpha - b.alpha)

    def times(self, a: Scale, b: Scale) -> Scale:
        return Scale(
            self._product(a.exponential, b.exponential), a.alpha + b.alpha, a.logs + b.logs
        )

    def collect(self, items: Iterable[Item], rests: Iterable[Scale | None] = ()) -> Expansion:
        key = cmp_to_key(self.compare)
        rest = max((scale for scale in rests if scale is not None), key=key, default=None)
        terms: list[Item] = []
        for scale, c in items:
            if c == 0 or (rest is not None and self.compare(scale, rest) <= 0):
                continue
            scale = scale._replace(exponential=self._shared(scale.exponential))
            place = next((i for i, (s, _) in enumerate(terms) if self.is_same(s, scale)), None)
            if place is None:
                terms.append((scale, c))
            else:
                terms[place] = scale, terms[place][1] + c
            if len(terms) > MOST_TERMS:
                raise Unproved("its expansion has too many terms")
        terms = [(scale, c) for scale, c in terms if not is_known_zero(c)]
        return Expansion(sorted(terms, key=lambda item: key(item[0]), reverse=True), rest)

    def constant(self, c: Scalar) -> Expansion:
        return self.collect([(UNIT, c)])

    def geometric(self, ratio: Scalar, start: Scalar) -> Expansion:
        """start · ratio^n."""
        with explained("whether the base of a power is zero"):
            if is_zero(ratio):
                return Expansion([])
        return self.collect([(Scale(Exponential(ZERO, ratio)), start)])

    def add(self, *parts: Expansion) -> Expansion:
        return self.collect(
            (item for part in parts for item in part.terms), (p.rest for p in parts)
        )

    def multiply(self, a: Expansion, b: Expansion) -> Expansion:
        pairs = ((a.size, b.rest), (a.rest, b.size))
        rests = [self.times(x, y) for x, y in pairs if x is not None and y is not None]
        items = ((self.times(s, t), c * d) for s, c in a.terms for t, d in b.terms)
        return self.collect(items, rests)

    def conjugate(self, a: Expansion) -> Expansion:
        def mirrored(scale: Scale) -> Scale:
            E = scale.exponential
            q = {s: conjugate(c) for s, c in E.q.items()}
            return Scale(
                Exponential(E.kappa, conjugate(E.base), q), conjugate(scale.alpha), scale.logs
            )

        return self.collect([(mirrored(scale), conjugate(c)) for scale, c in a.terms], [a.rest])

    def leading(self, a: Expansion) -> list[Item]:
        """The largest terms, of which one at least is not zero."""
        if not a.terms:
            raise (
                Shallow("all its known terms cancel") if a.rest else Unproved("it divides by zero")
            )
        top = [item for item in a.terms if not self.compare(item[0], a.terms[0][0])]
        if all(ball(c).contains(0) for _, c in top):
            raise Undecided(
                "it cannot be decided whether the coefficient of a leading term is zero"
            )
        return top

    def _split(self, a: Expansion) -> tuple[Scale, Scalar, Expansion]:
        """a = c · scale · (1 + small)."""
        (scale, c), *others = self.leading(a)
        if others:
            raise Unproved("it has a quotient, a root or a logarithm of a sequence that oscillates")
        inverse = Scale(scale.exponential.inverse, -scale.alpha, -scale.logs)
        return (
            scale,
            c,
            self.multiply(Expansion(a.terms[1:], a.rest), Expansion([(inverse, 1 / c)])),
        )

    def _series(self, small: Expansion, coefficients: list[Scalar]) -> Expansion:
        """Σ coefficients[j] small^j, for a series that converges and a `small` that tends to 0."""
        if (size := small.size) is None:
            return self.constant(coefficients[0])
        total = Expansion([], UNIT)
        for c in reversed(coefficients):
            total = self.add(self.multiply(total, small), self.constant(c))
        assert self.compare(size, UNIT) < 0
        return total

    def power(self, a: Expansion, y: Scalar) -> Expansion:
        """The principal power, with a constant exponent."""
        is_whole = isinstance(y, fmpq) and y.q == 1
        if is_whole and y >= 0:
            half = self.power(a, fmpq(y.p // 2)) if y > 1 else self.constant(ONE)
            square = self.multiply(half, half)
            return self.multiply(square, a) if y.p % 2 else square
        scale, c, small = self._split(a)
        E = scale.exponential
        if is_whole:
            base, c = E.base ** int(y.p), c ** int(y.p)
        else:
            self._check_branch(scale, c)
            base, c = (self._exp(y * self._log(x)) for x in (E.base, c))
        kappa, logs = (_rational(x * y) for x in (E.kappa, scale.logs))
        E = Exponential(kappa, base, {s: q * y for s, q in E.q.items()})
        lead = self.collect([(Scale(E, scale.alpha * y, logs), c)])
        return self.multiply(lead, self._series(small, binomial_series(y, 1, 1, self.depth + 1)))

    def log(self, a: Expansion) -> Expansion:
        scale, c, small = self._split(a)
        self._check_branch(scale, c)
        if scale.logs:
            raise Unproved("it has a logarithm of a logarithm")
        E = scale.exponential
        items = [
            (Scale(FLAT, ONE, ONE), E.kappa),
            (Scale(FLAT, ONE), self._log(E.base) - E.kappa),
            *((Scale(FLAT, s), q) for s, q in E.q.items()),
            (Scale(FLAT, ZERO, ONE), scale.alpha),
            (UNIT, self._log(c)),
        ]
        series = [ZERO, *(-fmpq((-1) ** j, j) for j in range(1, self.depth + 1))]
        return self.add(self.collect(items), self._series(small, series))

    def exp(self, a: Expansion) -> Expansion:
        if a.rest is not None and self.compare(a.rest, UNIT) >= 0:
            raise Shallow("an exponent is not known well enough")
        if self._plunges(a):
            return Expansion([], Scale(Exponential(-ONE * self.depth)))
        large = [item for item in a.terms if self.compare(item[0], UNIT) >= 0]
        kappa, linear, alpha, constant, q = ZERO, ZERO, ZERO, ZERO, {}
        for scale, c in large:
            form = (
                (as_rational(scale.alpha), scale.logs) if scale.exponential is FLAT else (None, 0)
            )
            if form == (1, 1):
                kappa = _rational(c)
            elif form == (1, 0):
                linear = c
            elif form == (0, 1):
                alpha = c
            elif form == (0, 0):
                constant = c
            elif form[0] is not None and 0 < form[0] < 1 and not form[1]:
                q[form[0]] = c
            else:
                raise Unproved("it has an exponential that no holonomic sequence grows like")
        E = Exponential(kappa, self._exp(linear + kappa), q)
        series = [fmpq(1, factorial(j)) for j in range(self.depth + 1)]
        small = self._series(Expansion(a.terms[len(large) :], a.rest), series)
        return self.multiply(self.collect([(Scale(E, alpha), self._exp(constant))]), small)

    def _plunges(self, a: Expansion) -> bool:
        """Whether it tends to -∞ faster than every multiple of n log n."""
        if not a.terms or any(not self.compare(s, a.terms[0][0]) for s, _ in a.terms[1:2]):
            return False
        (E, alpha, _), c = a.terms[0]
        return E is FLAT and isinstance(alpha, fmpq) and alpha > 1 and ball(c).real < 0

    def _check_branch(self, scale: Scale, c: Scalar) -> None:
        E, z = scale.exponential, ball(c)
        is_real = all(is_zero(x - conjugate(x)) for x in (E.base, scale.alpha, *E.q.values()))
        if not (is_real and ball(E.base).real > 0 and (z.real > 0 or not z.imag.contains(0))):
            raise Unproved("it has a root or a logarithm of a sequence that is not positive")

    def _exp(self, x: Scalar) -> Scalar:
        return self.constants.apply(sympy.exp, acb.exp, x)

    def _log(self, x: Scalar) -> Scalar:
        return self.constants.apply(sympy.log, acb.log, x)


def _rational(x: Scalar) -> fmpq:
    if (rational := as_rational(x)) is None:
        raise Unproved("it has an irrational power of a factorial or of a logarithm")
    return rational
