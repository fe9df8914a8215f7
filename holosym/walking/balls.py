"""The numerical domain. Its values are balls at FLINT's current precision."""

from abc import abstractmethod
from collections.abc import Iterable, Sequence
from contextlib import AbstractContextManager
from operator import truediv
from typing import Any

from flint import acb, arb, ctx
from sympy import Expr

from holosym import limits
from holosym.algebra.polymatrix import polynomial_ring
from holosym.algebra.protocols import Ball
from holosym.backends.ball import Balls, log2
from holosym.backends.floats import FLOAT_BACKENDS
from holosym.backends.precision import ESTIMATE_PRECISION, working_precision
from holosym.compiler.cleared import Cleared
from holosym.errors import UndefinedTermError
from holosym.planning.job import Job, Kind
from holosym.planning.plan import Plan
from holosym.planning.shape import shape_of
from holosym.symbolic.atoms import Measured, dyadic_rational
from holosym.walking.domain import Domain, State, Terms
from holosym.walking.product import Product
from holosym.walking.route import Route
from holosym.walking.settings import Settings
from holosym.walking.walk import Steps, Walk

ALWAYS_FOLDED = 24  # bits of a rational parameter that joins the coefficients at any precision
FOLDED_SHARE = 64  # a longer one does if the precision is this many times its length


class BallDomain(Domain[Ball]):
    """`backend` is the arithmetic of the products. The evaluator above supplies `value`."""

    cure = "ask for fewer digits or an earlier term, or for a residue with modulus="

    def __init__(self, settings: Settings, backend: str = "flint") -> None:
        super().__init__(settings)
        self.backend = backend
        self.seconds = 0.0  # of estimated work so far
        self.span = 0.0  # the bits that the numbers would have had, unrounded
        self._folded: dict[Steps, tuple[Cleared, list[Expr]]] = {}

    @abstractmethod
    def value(self, expr: Expr) -> Ball:
        """A ball around a constant."""

    @abstractmethod
    def may_fold(self, number: Measured) -> bool:
        """Whether a short float may join the coefficients, without being read by `value`."""

    def term(self, walk: Walk, n: int, settings: Settings) -> list[Ball]:
        """Term n, by taking every step."""
        k, components = walk.place(n)
        state = self.follow(Route(walk, k, k), settings)
        return [quotient(state, i) for i in components]

    def integer(self, value: int) -> Ball:
        return arb(value)

    def fractions(self, constants: Sequence[Expr]) -> State[Ball]:
        balls: list[Ball | UndefinedTermError] = []
        for constant in constants:
            try:
                balls.append(self.value(constant))
            except UndefinedTermError as error:
                balls.append(error)
        return State(balls, arb(1))

    def fold(self, walk: Steps) -> tuple[Cleared, list[Expr]]:
        """Short rational parameters join the coefficients. Returns the matrix, and the others."""
        if walk not in self._folded:
            rationals = list(map(self._short_rational, walk.point))
            pairs = list(zip(walk.point, rationals, strict=True))
            cleared, rest = walk.cleared, [value for value, r in pairs if r is None]
            if len(rest) < len(pairs):
                ring = polynomial_ring(len(rest))
                variables, number = iter(ring.gens()[1:]), ring.constant
                fractions = [
                    (next(variables), number(1)) if r is None else (number(r.p), number(r.q))
                    for r in rationals
                ]
                cleared = cleared.substitute(fractions, ring)
            self._folded[walk] = cleared, rest
        return self._folded[walk]

    def _short_rational(self, value: Expr) -> Expr | None:
        longest = max(ALWAYS_FOLDED, ctx.prec // FOLDED_SHARE)
        if isinstance(value, Measured) and not value.is_ball:
            mantissa, exponent = value.midpoint
            if max(mantissa.bit_length(), abs(exponent)) <= longest and self.may_fold(value):
                return dyadic_rational(mantissa, exponent)
        if value.is_Rational and max(value.p.bit_length(), value.q.bit_length()) <= longest:
            return value
        return None

    def job(self, walk: Steps, steps: range) -> Job:
        cleared, rest = self.fold(walk)
        shape, n = shape_of(cleared.homogeneous[0]), steps.stop - steps.start
        last = max(abs(steps.start), abs(steps.stop))
        sizes = list(map(self._outline, rest))
        largest = min(max((abs(size) for size, _ in sizes), default=0), 10**18)
        self.span += min(n, 10**18) * (shape.growth(last) + shape.total_degree * largest)
        kind: Kind = "float" if self.backend in FLOAT_BACKENDS else "ball"
        is_complex = any(is_complex for _, is_complex in sizes)
        is_sum = cleared.numerator.entries[0] == cleared.denominator
        return Job(shape, kind, n, last, ctx.prec, is_complex, is_sum)

    def _outline(self, value: Expr) -> tuple[int, bool]:
        """Roughly log2 |value|, and whether it is complex."""
        if isinstance(value, Measured):
            return value.exponent, False
        with working_precision(ESTIMATE_PRECISION):
            z = self.value(value)
        return log2(z) if z.is_finite() and not z.is_zero() else 0, isinstance(z, acb)

    def guarded(self, plans: Iterable[Plan]) -> AbstractContextManager[Any]:
        """A product widens the initial values as it does its own errors: guard them alike.

        A plan past the limits will be refused, and its guard bits alone may take for ever.
        """
        taken = (plan for plan in plans if limits.affordable(plan.memory, plan.seconds))
        return working_precision(max((plan.working_precision or 0 for plan in taken), default=None))

    def afford(self, plan: Plan) -> None:
        super().afford(plan)
        self.seconds += plan.seconds

    def product(self, walk: Steps, plan: Plan, vector: list[Ball]) -> Product[Ball]:
        cleared, rest = self.fold(walk)
        assert plan.working_precision is not None
        with working_precision(plan.working_precision):
            point = list(map(self.value, rest))
        is_complex = any(isinstance(value, acb) for value in (*point, *vector))
        H = FLOAT_BACKENDS.get(self.backend, Balls)(plan.working_precision, is_complex)
        return Product(*cleared.homogeneous, H, point)

    def divided(self, terms: Terms[Ball]) -> Terms[Ball]:
        quotients = list(map(truediv, *terms))
        return Terms(quotients, [arb(1)] * len(quotients))


def quotient(state: State[Ball], i: int) -> Ball:
    """A component of the state, with all the bits that it was computed to."""
    value = state.numerator(i)
    if not state.denominator == 1:  # noqa: SIM201 (for balls, this is not the same as !=)
        with working_precision(max(ctx.prec, min(value.bits(), 2 * ctx.prec + 512))):
            value = value / state.denominator
    return real_if_possible(value)


def real_if_possible(ball: Ball) -> Ball:
    return ball.real if isinstance(ball, acb) and ball.imag.is_zero() else ball
