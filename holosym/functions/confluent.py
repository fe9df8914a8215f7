"""0F0, 0F1 and 1F1 at a large argument, by the asymptotic series of Tricomi's function.

    1F1(a; b; z) = Γ(b)/Γ(b - a) e^(±πia) z^-a V(a, b - a - 1, z)
                 + Γ(b)/Γ(a) z^(a-b) e^z V(b - a, a - 1, -z),

    V(a, c, z) = Σ_{k<n} u_k + R_n,   u_k = (a)_k (-c)_k / (k! (-z)^k).

The sign is that of Im z. docs/accuracy.md proves, for n ≥ max(Re c, 1 - Re a), that

    |R_n| ≤ |u_n| 2^(n - Re c + (n + Re a)/2) e^(π (|Im a| + |Im c|)).
"""

import math
from contextlib import suppress

from flint import acb, arb, ctx
from sympy import Dummy, Expr, I, Integer, S, Sum, factorial, gamma, rf, sqrt

from holosym import limits
from holosym.algebra.protocols import Ball
from holosym.backends.ball import log2
from holosym.backends.precision import ESTIMATE_PRECISION, working_precision
from holosym.functions.continuation.judge import Judge, Undecided
from holosym.functions.hypergeometric import Hypergeometric
from holosym.planning.plan import Plan, closed_form
from holosym.symbolic.instantiate import instantiate

LEAST_SIZE, LEAST_SIZE_PER_BIT = 10_000, 16  # of |z|: below either, the convergent series is quick
MOST_TERMS = 10**7
LARGEST_SIZE_BITS = 10**5  # of z, in e^z

k, first, second, point = (Dummy(name) for name in ("k", "a", "c", "z"))
TERM = rf(first, k) * rf(second, k) / factorial(k) * point**k


class Confluent:
    """The function as e^(-damping·z) 1F1(a; b; z), with Re z ≥ 0 or nearly so."""

    def __init__(self, function: Hypergeometric, judge: Judge) -> None:
        upper, lower, z = self._function = function
        self._judge, self._is_bessel = judge, len(upper) < len(lower)
        a, b, damping = (*upper, S.One)[0], (*lower, S.One)[0], S.Zero
        with working_precision(ESTIMATE_PRECISION):
            if self._is_bessel:  # 0F1(; b; z) = e^(-2√z) 1F1(b - 1/2; 2b - 1; 4√z)
                root = sqrt(z) if judge.ball(z).real.mid() > 0 else I * sqrt(-z)
                a, b, z, damping = b - S.Half, 2 * b - 1, 4 * root, S.Half
            if judge.ball(z).real.mid() < 0:  # Kummer's transformation
                a, z, damping = b - a, -z, 1 - damping
            self._side = 1 if judge.ball(z).imag.mid() > 0 else -1
        self._a, self._b, self._z, self._damping = a, b, z, damping
        self._terms = self._count_terms()

    @classmethod
    def of(cls, function: Hypergeometric, judge: Judge) -> "Confluent | None":
        """None unless the asymptotic series reaches the current precision."""
        if not len(function.upper) <= len(function.lower) <= 1:
            return None
        with working_precision(ESTIMATE_PRECISION):
            if not abs(judge.ball(function.z)) > LEAST_SIZE:
                return None
        found = cls(function, judge)
        return found if found._terms else None

    def _count_terms(self) -> int:
        """An n for which the bound on R_n holds and seems small enough; 0 if there is none."""
        precision = ctx.prec
        with working_precision(ESTIMATE_PRECISION):
            a, b, z = map(self._judge.ball, (self._a, self._b, self._z))
            turn, size = z.arg() * self._side / arb.pi(), abs(a) + abs(b) + 1
            is_large = abs(z) > max(LEAST_SIZE, LEAST_SIZE_PER_BIT * precision)
            if not (is_large and turn > -0.05 and turn < 0.55 and size < MOST_TERMS):
                return 0
            s, log_z = float(size.upper()), float(abs(z).log())
        n = math.ceil(s) + 1
        while n < MOST_TERMS and math.log(n) < log_z:
            log_term = 2 * (math.lgamma(s + n) - math.lgamma(s)) - math.lgamma(n + 1) - n * log_z
            if log_term / math.log(2) + 1.5 * n + 11 * s < -precision - 16:
                return n
            n += 1 + n // 8
        return 0

    def plan(self) -> Plan:
        return closed_form(ctx.prec)

    def enclose(self) -> Ball:
        a, b, ball = self._a, self._b, self._judge.ball
        with working_precision(ESTIMATE_PRECISION):
            size = log2(ball(self._z))
        limits.check_size("log2 |z|", size, LARGEST_SIZE_BITS, "use a smaller argument")
        with working_precision(ctx.prec + size + 32):  # for the exponential
            z, damping, total = ball(self._z), ball(self._damping), acb(0)
            if not (weight := self._gamma_quotient(b - a)).is_zero():
                power = (ball(a) * self._side).exp_pi_i() * z ** -ball(a) * (-damping * z).exp()
                total += weight * power * self._series(a, b - a - 1, self._z)
            if not (weight := self._gamma_quotient(a)).is_zero():
                power = z ** ball(a - b) * ((1 - damping) * z).exp()
                total += weight * power * self._series(b - a, a - 1, -self._z)
        upper, lower, argument = self._function
        is_real = all(ball(number).imag.is_zero() for number in (*upper, *lower, argument))
        return total.real if is_real else total

    def _gamma_quotient(self, c: Expr) -> acb:
        """Γ(b) / Γ(c), by formulas that have no pole where the quotient has none."""
        ball, b = self._judge.ball, self._b
        if self._is_bessel:  # b = 2c, and the duplication formula applies
            return 2 ** ball(b - 1) * ball(gamma(c + S.Half, evaluate=False)) / arb.pi().sqrt()
        with suppress(Undecided):
            whole = self._judge.as_integer(c, "a parameter is an integer")
            if whole is not None and whole <= 0:
                return acb(0)
        above = ball(gamma(b, evaluate=False))
        if ball(c).real.mid() > 0.5:
            return above / ball(gamma(c, evaluate=False))
        return above * ball(gamma(1 - c, evaluate=False)) * ball(c).sin_pi() / arb.pi()

    def _series(self, a: Expr, c: Expr, z: Expr) -> acb:
        """V(a, c, z)."""
        ball, n = self._judge.ball, self._terms
        values = {first: a, second: -c, point: -1 / z}
        total = ball(instantiate(Sum(TERM, (k, 0, n - 1)), values))
        last = ball(instantiate(TERM, {**values, k: Integer(n)}))
        with working_precision(ESTIMATE_PRECISION):
            doublings = n - ball(c).real + (n + ball(a).real) / 2
            turning = arb.pi() * (abs(ball(a).imag) + abs(ball(c).imag))
            error = arb(0, (abs(last) * 2**doublings * turning.exp()).abs_upper())
        return total + acb(error, error)
