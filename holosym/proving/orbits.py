"""Proofs that no denominator vanishes on the way through a(k+1) = (α a + β)/(γ a + δ).

The two linear sequences whose quotient it is pass through a pole without noticing. So the terms are
followed in balls, until they enter a half-line that they can never leave and that holds no pole.
"""

from collections.abc import Iterator, Sequence
from typing import Any

from flint import acb_poly, arb, arb_poly
from sympy import Expr

from holosym import limits
from holosym.algebra.protocols import Ball
from holosym.errors import PrecisionError
from holosym.walking.doubts import Enclose

SECONDS_PER_STEP = 5e-6
STEPS_TO_A_TRAP = 2**14
WORTH_A_PROOF = 32  # steps that are left

Coefficients = Sequence[Expr]  # of a polynomial in k, the constant first


class Orbit:
    """Each of the `lines` is u(k) a + v(k). The rule is the first over the second.

    The second and all later ones must not vanish.
    """

    def __init__(self, lines: Sequence[tuple[Coefficients, Coefficients]], value: Enclose) -> None:
        balls = [[list(map(value, polynomial)) for polynomial in line] for line in lines]
        self._is_real = all(isinstance(c, arb) for line in balls for p in line for c in p)
        kind = arb_poly if self._is_real else acb_poly
        self._above, *self._divisors = ([kind(p) for p in line] for line in balls)

    def first_doubt(self, a: Ball, first: int, stop: int | None) -> int | None:
        """The first step at which a divisor may be zero, from the term `a` at the first.

        Without a `stop`, the terms have to be trapped soon.
        """
        is_endless = stop is None
        if stop is None:
            stop = first + STEPS_TO_A_TRAP + WORTH_A_PROOF + 1
        (alpha, beta), (gamma, delta) = self._above, self._divisors[0]
        determinant = alpha * delta - beta * gamma
        for k in range(first, stop):
            done, at = k - first, arb(k)
            if done & (done - 1) == 0 and stop - k > WORTH_A_PROOF:
                if self._is_trapped(a, k):
                    return None
                if done >= 1024:
                    seconds = limits.clamp(stop - k) * SECONDS_PER_STEP
                    limits.check_cost(0, seconds, "each step may be at a pole, so take fewer")
            values = [u(at) * a + v(at) for u, v in self._divisors]
            if not all(value.is_finite() and not value.contains(0) for value in values):
                return k
            if (slope := gamma(at)).contains(0):
                a = (alpha(at) * a + beta(at)) / values[0]
            else:  # with one a in it, the ball grows only as the error does
                a = (alpha(at) - determinant(at) / values[0]) / slope
        if is_endless:
            raise PrecisionError(
                "the recurrence may divide by zero at a later index, so its limit cannot be "
                "proved: ask for a far term"
            )
        return None

    def _is_trapped(self, a: Ball, k: int) -> bool:
        """Whether a lies in some half-line {c + s b: b > 0} that every step from k on keeps."""
        if not (self._is_real and isinstance(a, arb) and a.is_finite()):
            return False
        later = arb_poly([k, 1])
        (alpha, beta), *divisors = (
            [p(later) for p in line] for line in (self._above, *self._divisors)
        )
        gamma, delta = divisors[0]
        for c in _landmarks(a):
            if (a - c).contains(0):
                continue
            s = 1 if a > c else -1
            signs = [_sign(u * s, u * c + v) for u, v in divisors]
            u, v = alpha - gamma * c, beta - delta * c  # the numerator of a(k + 1) - c
            if all(signs) and _sign(u * s, u * c + v) == s * signs[0]:
                return True
        return False


def _landmarks(a: arb) -> Iterator[arb]:
    """Simple numbers near a, as the ends of a half-line. They are only guesses."""
    yield arb(0)
    for scale in (1, 2, 16):
        below = (a.mid() * scale).floor().mid()
        yield from ((below + i) / scale for i in (-1, 0, 1))


def _sign(slope: Any, constant: Any) -> int:
    """That of slope(t) b + constant(t) for all b > 0 and t ≥ 0, or 0 if that is not evident."""
    for sign in (1, -1):
        has_one_sign = all(sign * c >= 0 for c in [*slope.coeffs(), *constant.coeffs()])
        if has_one_sign and (sign * slope[0] > 0 or sign * constant[0] > 0):
            return sign
    return 0
