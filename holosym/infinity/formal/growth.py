"""The growth of a formal solution, and how two of them compare."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

from flint import acb, arb, fmpq

from holosym.infinity.exact.errors import Undecided
from holosym.infinity.exact.numbers import ball, conjugate
from holosym.infinity.exact.polynomials import ONE, ZERO, Scalar, is_zero
from holosym.infinity.exact.questions import real_sign
from holosym.infinity.formal.stirling import any_log

MOST_STRETCHES = 400


@dataclass(frozen=True, eq=False)
class Exponential:
    """(k/e)^(κ k) λ^k exp(Σ q_s k^s), with a rational κ and rational s between 0 and 1."""

    kappa: fmpq = ZERO
    base: Scalar = ONE  # λ
    q: Mapping[fmpq, Scalar] = field(default_factory=dict)

    def __mul__(self, other: "Exponential") -> "Exponential":
        if self is FLAT or other is FLAT:
            return other if self is FLAT else self
        q = {s: self.q.get(s, ZERO) + other.q.get(s, ZERO) for s in {*self.q, *other.q}}
        return Exponential(self.kappa + other.kappa, self.base * other.base, q)

    @cached_property
    def inverse(self) -> "Exponential":
        if self is FLAT:
            return self
        return Exponential(-self.kappa, 1 / self.base, {s: -c for s, c in self.q.items()})

    @cached_property
    def log_base(self) -> acb:
        """Some logarithm of λ. For whole k it does not matter which."""
        return any_log(ball(self.base))

    def log(self, k: int) -> acb:
        total = k * self.log_base + sum(ball(c) * arb(k) ** s for s, c in self.q.items())
        return total + self.kappa * k * (arb(k).log() - 1) if self.kappa else total

    def equals(self, other: "Exponential") -> bool:
        if self is other:
            return True
        differences = [
            self.kappa - other.kappa,
            self.base - other.base,
            *self._gaps(other).values(),
        ]
        return all(ball(d).contains(0) for d in differences) and all(map(is_zero, differences))

    def compare(self, other: "Exponential") -> int:
        """1 if this is larger in modulus by more than every power of k, -1 if the other is."""
        return self._first_difference(other)[1]

    def _first_difference(self, other: "Exponential") -> tuple[int, int]:
        """The place of the first of κ, |λ| and the Re q_s that differs, and the sign."""
        gaps = self._gaps(other)
        if self.kappa != other.kappa:
            return 0, 1 if self.kappa > other.kappa else -1
        if self is not other:
            a, b = (x.base * conjugate(x.base) for x in (self, other))
            for place, difference in enumerate([a - b, *gaps.values()], 1):
                if sign := real_sign(difference):
                    return place, sign
        return 2 + len(gaps), 0

    def _gaps(self, other: "Exponential") -> dict[fmpq, Scalar]:
        powers = sorted({*self.q, *other.q}, reverse=True)
        return {s: self.q.get(s, ZERO) - other.q.get(s, ZERO) for s in powers}

    def slopes(self, other: "Exponential", is_exact: bool) -> list[tuple[fmpq | None, arb]]:
        """log |self / other| as Σ c (k log k - k or k^s), the steepest first, as pairs (s, c).

        With `is_exact`, the leading coefficients that are zero are proved to be.
        """
        pairs = [
            (None, arb(self.kappa - other.kappa)),
            (ONE, self.log_base.real - other.log_base.real),
            *((s, ball(gap).real) for s, gap in self._gaps(other).items()),
        ]
        if not is_exact and self is not other:
            return pairs
        pairs = pairs[self._first_difference(other)[0] :]
        if pairs and pairs[0][1].contains(0):
            raise Undecided("two rates of growth are too close for this precision")
        return pairs


FLAT = Exponential()


def rise(slopes: list[tuple[fmpq | None, arb]], power: arb, first: int, last: int | None) -> arb:
    """A bound on f(k) - f(l) for first ≤ l ≤ k ≤ last, where f is `slopes` plus power · log k.

    The derivative of f is Σ c_m b_m(x), with positive b_m whose ratios b_m / b_{m+1} increase.
    So from any x on, a negative c_m can be handed down as c_m b_m(x) / b_{m+1}(x). What is then
    still positive is integrated, over stretches that double until little is left.
    """
    terms = [(s, c.upper()) for s, c in [*slopes, (ZERO, power)]]
    total, x = arb(0), first
    for _ in range(MOST_STRETCHES):
        carried, positive = arb(0), []
        for s, c in terms:
            slope = _slope(s, x)
            c = (c + carried / slope).upper()
            carried = c * slope if c < 0 else arb(0)
            if c > 0:
                positive.append((s, c))
        if not positive:
            return total
        if last is not None:
            rest = sum(c * (_shape(s, last) - _shape(s, x)) for s, c in positive)
            if rest < 1 or 2 * x >= last or positive[0] == terms[0]:
                return total + rest
        total += sum(c * (_shape(s, 2 * x) - _shape(s, x)) for s, c in positive)
        x *= 2
    return arb.pos_inf() if last is None else total + rest


def _shape(s: fmpq | None, x: int) -> arb:
    if s is None:
        return x * (arb(x).log() - 1)
    return arb(x) ** s if s else arb(x).log()


def _slope(s: fmpq | None, x: int) -> arb:
    if s is None:
        return arb(x).log()
    return s * arb(x) ** (s - 1) if s else 1 / arb(x)
