"""pFq by its differential equation, where the series is slow or does not converge."""

import math
from collections.abc import Sequence
from itertools import zip_longest
from typing import NamedTuple

from flint import acb, arb, ctx
from sympy import Dummy, Expr, I, Integer, Mul, Pow, S, Symbol, hyper

from holosym.backends.ball import may_be_pole
from holosym.backends.precision import ESTIMATE_PRECISION, working_precision
from holosym.functions.continuation.continuing import Continuation
from holosym.functions.continuation.germ import Branch
from holosym.functions.continuation.judge import Judge, Undecided, simplified
from holosym.functions.continuation.operator import Operator, is_short
from holosym.functions.continuation.site import Site
from holosym.planning.choose import BIT_BURST
from holosym.symbolic.atoms import K
from holosym.symbolic.spelling import brief
from holosym.walking.settings import Settings

# Inside the circle, the series is summed if it needs no more terms than the largest of these.
PLAIN_TERMS, PLAIN_TERMS_PER_BIT, PLAIN_TERMS_PER_PARAMETER = 20_000, 40, 8
PLAIN_SIZE = 0.75  # of z, below which it always is
PFAFF_SIZE = 0.95  # of z/(z - 1)
LARGE_ROOT = 10_000  # of z, in a confluent series: about the index of the largest term
BURST_FROM = 100_000  # bits, from which bit-burst may beat the plain series at a long z


class Hypergeometric(NamedTuple):
    """pFq(upper; lower; z) for p ≤ q + 1, where no parameter is 0, -1, -2, ..."""

    upper: Sequence[Expr]
    lower: Sequence[Expr]
    z: Expr

    @property
    def rank(self) -> int:
        """The terms are about z^k / k!^rank."""
        return len(self.lower) + 1 - len(self.upper)

    def with_poles_shown(self, judge: Judge) -> Expr | None:
        """If a lower parameter is 0, -1, ... in disguise, the function with plain integers.

        It is not continuous in the parameters there, so no formula for the others will do.
        """

        def plain(c: Expr) -> Expr:
            with working_precision(ESTIMATE_PRECISION):
                if not may_be_pole(judge.ball(c)):
                    return c
            whole = judge.as_integer(c, f"the parameter {brief(c)} is an integer")
            return Integer(whole) if whole is not None and whole <= 0 else c

        lower = list(map(plain, self.lower))
        if lower == list(self.lower):
            return None
        return hyper(list(map(plain, self.upper)), lower, self.z, evaluate=False)

    def needs_continuation(self, judge: Judge, method: str) -> bool:
        """Whether the plain series diverges, or is likely to be slower."""
        with working_precision(ESTIMATE_PRECISION):
            size = abs(judge.ball(self.z))
        if self.rank == 0 and self._is_at_one(judge):
            return False
        if not size.is_finite() or size.contains(0):  # a wide ball may hold any z
            return self.rank == 0 and not size < 1
        is_burst_of_use = all(map(is_short, (*self.upper, *self.lower))) and not is_short(self.z)
        if method == BIT_BURST or (method == "auto" and is_burst_of_use and ctx.prec >= BURST_FROM):
            return True
        if self.rank:
            return bool(size.root(self.rank) > max(LARGE_ROOT, ctx.prec))
        return not (size < PLAIN_SIZE or (size < 1 and self._converges_soon(judge)))

    def transformed(self, judge: Judge) -> Expr | None:
        """2F1 at z/(z - 1), by Pfaff's formula, if the series is quick there and was not at z."""
        if (len(self.upper), len(self.lower)) != (2, 1):
            return None
        (a, b), (c,), z = self
        with working_precision(ESTIMATE_PRECISION):
            ball = judge.ball(z)
            is_nearer = ball.real < 0 and abs(ball / (ball - 1)) < PFAFF_SIZE
            if not (is_nearer and abs(ball) > PLAIN_SIZE):
                return None
        w = simplified(z / (z - 1)) if is_short(z) else z / (z - 1)
        if Hypergeometric([a, c - b], [c], w).needs_continuation(judge, "auto"):
            return None
        power = Pow(1 - z, -a, evaluate=False)
        return Mul(power, hyper([a, c - b], [c], w, evaluate=False), evaluate=False)

    def _is_at_one(self, judge: Judge) -> bool:
        """There the series converges exactly if the function has a limit."""
        try:
            return judge.is_zero(self.z - 1, "z is 1")
        except Undecided:  # the path will say what is wrong
            return False

    def _converges_soon(self, judge: Judge) -> bool:
        drop = ctx.prec * math.log(2)
        most = max(PLAIN_TERMS, PLAIN_TERMS_PER_BIT * ctx.prec)
        with working_precision(ESTIMATE_PRECISION):
            upper, lower = (
                list(map(judge.ball, row)) for row in (self.upper, [*self.lower, S.One])
            )
            if not all(c.is_finite() for c in upper + lower):
                return True
            largest = max(float(c.abs_upper()) for c in upper + lower)
            k, level, peak = 0, 0.0, 0.0
            while k < min(max(most, PLAIN_TERMS_PER_PARAMETER * largest), 1e15):
                count = 1 + k // 4
                middle = k + count / 2 - 0.25
                ratio = math.prod(
                    (a + middle) / (b + middle) for a, b in zip(upper, lower, strict=True)
                )
                level += count * float(abs(ratio * judge.ball(self.z)).mid().log())
                k, peak = k + count, max(peak, level)
                if level < peak - drop:
                    return True
        return False

    def continuation(self, judge: Judge, settings: Settings) -> Continuation:
        origin = Site(self._operator(judge), S.Zero)
        if self.rank:
            path, loss = [self.z], self._cancellation(judge)
        else:
            path, loss = self._principal_path(judge), None
        return Continuation(origin, [Branch(S.Zero, {0: S.One})], path, settings, loss=loss)

    def _operator(self, judge: Judge) -> Operator:
        """θ ∏ (θ + b - 1) - z ∏ (θ + a). Parameters that share one long number keep it as one."""
        symbols: dict[Expr, Symbol] = {}

        def abstract(c: Expr) -> Expr:
            offset, rest = c.as_coeff_Add(rational=True)
            factor, core = rest.as_coeff_Mul(rational=True)
            if is_short(c):
                return c
            if core == 1 or not (is_short(offset) and is_short(factor)):
                offset, factor, core = S.Zero, S.One, c
            return offset + factor * symbols.setdefault(core, Dummy())

        left = _in_derivatives([S.Zero, *(abstract(b) - 1 for b in self.lower)])
        right = _in_derivatives(list(map(abstract, self.upper)))
        pairs = enumerate(zip_longest(left, right, fillvalue=S.Zero))
        coefficients = [(b - K * a) * K**j for j, (b, a) in pairs]
        return Operator(coefficients, {s: value for value, s in symbols.items()}, judge)

    def _principal_path(self, judge: Judge) -> list[Expr]:
        """To z without crossing the cut from 1 to ∞. A point on the cut is reached from below."""
        z = self.z
        with working_precision(ESTIMATE_PRECISION):
            ball = judge.ball(z)
            if ball.real < 1 or abs(ball.imag) * 2 > abs(ball.real):
                return [z]
        try:
            if judge.real_sign(z - 1, "z is to the left of 1") < 0:
                return [z]
        except Undecided:  # either way will do, if z is not real
            pass
        side = judge.real_sign(-I * z, f"z = {brief(z)} lies on the branch cut") or -1
        turn = [S.Half, 1 + side * I / 4]
        return [*turn, z] if abs(ball - 1) < 0.5 else [*turn, 3 * S.Half, z]

    def _cancellation(self, judge: Judge) -> int | None:
        """With w = z^(1/rank), the largest term is about e^(rank |w|), the sum e^(rank Re w)."""
        with working_precision(ESTIMATE_PRECISION):
            z = judge.ball(self.z)
            root = acb(z.real.mid(), abs(z.imag.mid())).root(self.rank)
            if not abs(root) > LARGE_ROOT:
                return None
            loss = self.rank * (abs(root) - root.real.max(arb(0))) / arb(2).log()
            return int(min(float(loss) * 1.001, 1e12)) + 256


def _in_derivatives(shifts: Sequence[Expr]) -> list[Expr]:
    """The c_j with ∏ (θ + shift) = Σ c_j z^j (d/dz)^j."""
    coefficients = [S.One]
    for shift in shifts:
        pairs = enumerate(zip([*coefficients, S.Zero], [S.Zero, *coefficients], strict=True))
        coefficients = [((j + shift) * same + below).expand() for j, (same, below) in pairs]
    return coefficients
