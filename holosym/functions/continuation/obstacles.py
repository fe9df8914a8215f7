"""The singular points, and whether a segment stays clear of them."""

from collections.abc import Sequence
from typing import NamedTuple

from flint import acb, arb, ctx
from sympy import Expr, Float, I, S, expand_complex

from holosym.algebra.polymatrix import polynomial_ring
from holosym.compiler.fractions import Converter, Structure, to_expr
from holosym.functions.continuation.judge import as_number
from holosym.functions.continuation.operator import CENTRE, Operator, X, by_power, horner
from holosym.functions.continuation.roots import Factor, factors
from holosym.symbolic.atoms import K, Measured, dyadic_rational, shown
from holosym.symbolic.spelling import brief


class TooCoarse(Exception):
    """The balls are too wide to get past the singular point that this names."""


class Obstacle(NamedTuple):
    """A root of the leading coefficient. Unless it is a *wall*, the solution is analytic there."""

    ball: acb
    factor: Factor
    is_wall: bool

    def formula(self) -> Expr | None:
        judge = self.factor.operator.judge
        meeting = {f for f in self.factor.formulas() or () if judge.ball(f).overlaps(self.ball)}
        return meeting.pop() if len(meeting) == 1 else None

    def __str__(self) -> str:
        if (formula := self.formula()) is not None:
            return brief(shown(formula, K))
        real, imaginary = (
            S.Zero if part.contains(0) else Float(part.mid().str(10, radius=False), 10)
            for part in (self.ball.real, self.ball.imag)
        )
        return str(real + I * imaginary)


class Obstacles:
    def __init__(self, operator: Operator) -> None:
        self._operator = operator
        walls = [factor for factor, _ in factors(operator, operator.walls, X, operator.numbers)]
        others = [
            factor
            for factor, _ in factors(operator, operator.coefficients[-1], X, operator.numbers)
            if all(factor.polynomial != wall.polynomial for wall in walls)
        ]
        self._factors = [(f, True) for f in walls] + [(f, False) for f in others]
        self._counts: dict[Expr, tuple[int, int]] = {}

    def located(self) -> list[Obstacle]:
        """At the current precision."""
        return [
            Obstacle(ball, factor, is_wall)
            for factor, is_wall in self._factors
            for ball in factor.balls()
        ]

    def count_at(self, point: Expr) -> tuple[int, int]:
        """How many of the obstacles are exactly this point, and how many of those are walls."""
        if point not in self._counts:
            orders = [(self._order(factor, point), is_wall) for factor, is_wall in self._factors]
            walls = sum(order for order, is_wall in orders if is_wall)
            self._counts[point] = sum(order for order, _ in orders), walls
        return self._counts[point]

    def _order(self, factor: Factor, point: Expr) -> int:
        operator, polynomial, order = self._operator, factor.polynomial, 0
        numbers, at = {**operator.numbers, CENTRE: point}, operator.fraction(point, CENTRE)
        question = f"{brief(point)} is a singular point"
        while operator.is_zero(horner(by_power(polynomial, X), at), numbers, question):
            polynomial, order = polynomial.derivative(X), order + 1
        return order

    def other_than(self, point: Expr, located: Sequence[Obstacle]) -> list[Obstacle]:
        """Those that are not at the point."""
        ball = self._operator.judge.ball(point)
        others = [obstacle for obstacle in located if not obstacle.ball.overlaps(ball)]
        if len(located) - len(others) != self.count_at(point)[0]:
            raise TooCoarse(brief(point))
        return others

    def is_met(self, obstacle: Obstacle, a: Expr, b: Expr) -> bool:
        """Whether it is proved that the obstacle's factor has a root near it, between a and b.

        On the line a + u (b - a), the real and imaginary parts of the factor have a greatest common
        divisor. That is real, so a change of its sign shows a root.
        """
        judge, factor = self._operator.judge, obstacle.factor
        u = ((obstacle.ball - judge.ball(a)) / (judge.ball(b) - judge.ball(a))).real
        reach = 2 * u.rad() + abs(u.mid()) * arb((1, -ctx.prec // 2))
        ends = [(u.mid() - reach).mid(), (u.mid() + reach).mid()]
        if not (ends[0] > 0 and ends[1] < 1):
            return False
        numbers = [self._operator.number(c, factor.numbers) for c in factor.coefficients]
        if (formula := obstacle.formula()) is not None:  # which may be a double root
            numbers = [-formula, S.One]
        for divisor in _real_divisors(numbers, a, b):
            low, high = (judge.ball(divisor.xreplace({K: as_number(acb(end))})) for end in ends)
            if (low * high).imag.is_zero() and (low * high).real < 0:
                return True
        return False


def _real_divisors(coefficients: Sequence[Expr], a: Expr, b: Expr) -> list[Expr]:
    """Factors of a polynomial at a + K (b - a) in which i does not occur."""
    numbers = [_in_parts(number) for number in (*coefficients, a, b)]
    *coefficients, a, b = numbers
    structure = Structure(group=False)
    leaves = [I, *(leaf for leaf in structure.generators(numbers) if leaf is not I)]
    ring = polynomial_ring(len(leaves))
    variables = {leaf: (x, x**0) for leaf, x in zip(leaves, ring.gens()[1:], strict=True)}
    on_line = sum(c * (a + K * (b - a)) ** n for n, c in enumerate(coefficients))
    numerator, _ = Converter(structure, ring, variables)(on_line)
    real, imaginary = by_power(numerator % (ring.gen(1) ** 2 + 1), 1, 2)
    return [to_expr(factor, [K, *leaves]) for factor, _ in real.gcd(imaginary).factor()[1]]


def _in_parts(number: Expr) -> Expr:
    """With floats as rationals, and written as a + b·i as far as SymPy can."""
    floats = [atom for atom in number.atoms(Measured) if not atom.is_ball]
    number = number.xreplace({atom: dyadic_rational(*atom.midpoint) for atom in floats})
    return number if number.is_real else expand_complex(number)


def is_clear(z: acb, a: acb, b: acb) -> bool:
    """Whether it is proved that z is off the segment from a to b."""
    if abs(z - a) > abs(b - a):
        return True
    u = (z - a) / (b - a)
    return bool(u.imag > 0 or u.imag < 0 or u.real < 0 or u.real > 1)


def clearance(z: acb, obstacles: Sequence[Obstacle]) -> arb:
    """A lower bound for the distance from z to the obstacles; infinite if there are none."""
    return min(((z - obstacle.ball).abs_lower() for obstacle in obstacles), default=arb.pos_inf())
