"""The values of a solution at many points of an interval, in one pass each way from its origin."""

from typing import Any

from flint import arb
from sympy import Expr, Rational, Symbol

from holosym import limits
from holosym.algebra.protocols import Ball
from holosym.backends.ball import floor_of, log2
from holosym.backends.precision import working_precision
from holosym.errors import ArgumentError, PrecisionError
from holosym.functions.continuation.crossing import NoLimit, NoLimitShown
from holosym.functions.continuation.value import Value
from holosym.proving.numeric import NumericEvaluator
from holosym.reading.scalars import Reader, whole_number
from holosym.symbolic.instantiate import instantiate
from holosym.symbolic.solution import Solution
from holosym.walking.settings import Settings

MOST_POINTS = 2_000
FLOAT_RANGE = 1_000  # bits
PRECISIONS = (64, 512, 4096, 32_768)  # tried in turn
PLOTTED_BITS = 24  # of the largest value, to which every value is proved


def sample_points(interval: Any, count: Any) -> list[Expr]:
    """Evenly spaced from one end to the other. Those between the ends are short rationals."""
    ends = list(interval) if isinstance(interval, list | tuple) else []
    if len(ends) == 3 and isinstance(ends[0], Symbol | str):
        del ends[0]
    ends = [Reader().value(end, "an end of the interval") for end in ends]
    if len(ends) != 2 or any(end.free_symbols for end in ends):
        raise ArgumentError(f"the interval must be two numbers, such as (0, 10), not {interval!r}")
    count = whole_number(count, "points", 2)
    limits.check_size("the number of points", count, MOST_POINTS, "use fewer")
    with working_precision(PRECISIONS[1]):
        a, b = map(NumericEvaluator(Settings()).value, ends)
        if not (isinstance(a, arb) and isinstance(b, arb) and a < b):
            raise ArgumentError(f"the interval {interval!r} must be real, with its lower end first")
        size = max(abs(log2(b - a)), log2(abs(a) + 1))
        limits.check_size("log2 of the interval's size", size, FLOAT_RANGE, "rescale the variable")
        scale = 64 * count * Rational(2) ** -floor_of((b - a).log() / arb(2).log())
        inner = ((a + (b - a) * i / (count - 1)) * scale.p / scale.q for i in range(1, count - 1))
        return [ends[0], *(floor_of(z) / scale for z in inner), ends[1]]


def samples(solution: Solution, points: list[Expr], settings: Settings) -> dict[Expr, Ball]:
    """In the order of the points. Those at which the function has no limit are left out."""
    origin = instantiate(solution.equation.origin, solution.values)
    for bits in PRECISIONS:
        with working_precision(bits):
            numeric = NumericEvaluator(settings)
            middle, value = numeric.value(origin).real.mid(), Value(solution, numeric, settings)
            below = [point for point in points if numeric.value(point) < middle]
            found = _outward(value, below[::-1]) | _outward(value, points[len(below) :])
            if all(ball.is_finite() for ball in found.values()):
                tolerance = max(ball.abs_upper() for ball in found.values()) / 2**PLOTTED_BITS
                if all(ball.rad() <= tolerance for ball in found.values()):
                    return {point: found[point] for point in points if point in found}
    raise PrecisionError("the values cannot be proved: narrow the balls, or shorten the interval")


def _outward(value: Value, points: list[Expr]) -> dict[Expr, Ball]:
    try:
        return value.along(points)
    except (NoLimit, NoLimitShown):
        return value.along(points[:-1])
