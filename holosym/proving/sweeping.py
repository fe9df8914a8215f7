"""A first attempt at 53 bits of many terms, or of terms at many points, in the kernel's doubles.

One route is found with the varying parameters left as symbols. Whatever is special about a point
or a term, the sweep leaves it unproved, and the `Prover` takes it.
"""

from collections.abc import Callable, Mapping, Sequence
from functools import partial, reduce
from operator import add, mul

from flint import acb, arb, fmpz_mpoly
from sympy import Expr, Pow, Symbol

from holosym.algebra.expansion import collect
from holosym.algebra.protocols import Ball
from holosym.backends.precision import working_precision
from holosym.errors import HolosymError, UndefinedTermError
from holosym.kernel import doubles
from holosym.kernel.doubles import Column, Polynomial, Readings, pointwise
from holosym.kernel.loading import native
from holosym.proving.goal import Goal
from holosym.proving.numeric import NumericEvaluator
from holosym.proving.unfolding import unfolded
from holosym.reading.scalars import DOUBLE, Reader
from holosym.symbolic.atoms import K
from holosym.symbolic.instantiate import instantiate
from holosym.walking import doubts
from holosym.walking.listing import Listing
from holosym.walking.route import Route
from holosym.walking.settings import Settings
from holosym.walking.walk import Walk

# A float gets a radius of one such bit, so a term with 61 right bits is not decided by its last.
PRECISION = 102
STEPS_PER_VALUE, STEPS_PER_POINT, LANES = 30, 20_000, 8  # past which a product is quicker

Points = Mapping[Symbol, Sequence[complex]]


def swept(
    goal: Goal, indices: Sequence[int] | None, points: Points, settings: Settings
) -> Readings | None:
    """The terms at some ascending indices, or a constant, for each of the `points`.

    The goal has no values for their symbols. None if the sweep does not suit it.
    """
    kernel = native()
    if kernel is None or settings.method != "auto" or settings.step is not None:
        return None
    try:
        while not goal.is_compiled:
            if (inner := unfolded(goal)) is None:
                return None
            goal = inner
        if indices is None and not isinstance(goal.at, int):
            return None
        with working_precision(PRECISION):
            columns = Columns(points, settings)
            arguments = _arguments(goal, indices or goal.indices, columns)
            return doubles.sweep(kernel, *arguments) if arguments else None
    except HolosymError:  # the prover will say what is wrong, if that holds at these points
        return None


class Columns:
    """The values of expressions at every point. One that is undefined there gives NaN."""

    def __init__(self, points: Points, settings: Settings) -> None:
        self.points, self.numeric = points, NumericEvaluator(settings)
        self.count = max(map(len, points.values()), default=1)
        self._known = {symbol: list(map(_ball, values)) for symbol, values in points.items()}

    def of(self, expr: Expr) -> Column:
        if expr not in self._known:
            self._known[expr] = self._of(expr)
        return self._known[expr]

    def _of(self, expr: Expr) -> Column:
        if not expr.free_symbols:
            return [self.numeric.value(expr)]
        if expr.is_Add or expr.is_Mul:
            return reduce(partial(pointwise, add if expr.is_Add else mul), map(self.of, expr.args))
        if expr.is_Pow and expr.exp.is_Integer:
            return [ball**expr.exp.p for ball in self.of(expr.base)]
        return [self._at(expr, point) for point in range(self.count)]

    def _at(self, expr: Expr, point: int) -> Ball:
        values = {s: Reader().value(column[point], s) for s, column in self.points.items()}
        try:
            return self.numeric.value(instantiate(expr, values))
        except UndefinedTermError:
            return arb.nan()

    def at(self, point: int) -> Callable[[Expr], Ball]:
        return lambda expr: (column := self.of(expr))[point % len(column)]

    def polynomial(self, entry: fmpz_mpoly, generators: Sequence[Expr]) -> Polynomial:
        coefficients: Polynomial = [[arb()] for _ in range(entry.degrees()[0] + 1)]
        for exponents, weights in collect(entry).items():
            powers = [
                self.of(g) for g, e in zip(generators, exponents, strict=True) for _ in range(e)
            ]
            monomial = reduce(partial(pointwise, mul), powers or [[arb(1)]])
            for i, weight in enumerate(weights.coeffs()):
                if weight:
                    term = pointwise(mul, monomial, [arb(weight)])
                    coefficients[i] = pointwise(add, coefficients[i], term)
        return coefficients


def _ball(number: complex) -> Ball:
    if isinstance(number, complex) and number.imag:
        return acb(_ball(number.real), _ball(number.imag))
    return arb(number.real, abs(number.real) * 2.0**-PRECISION)


def _arguments(goal: Goal, indices: Sequence[int], columns: Columns) -> tuple | None:
    """Those of `doubles.sweep`, if the route is one regular stretch from known values."""
    walk = goal.walk()
    cleared, order = walk.cleared, walk.compiled.order
    ends = range(indices[0], indices[-1] + 1)
    worthwhile = STEPS_PER_VALUE * len(indices) + STEPS_PER_POINT * min(columns.count, LANES)
    if order > doubles.LARGEST_ORDER or max(abs(ends[0]), abs(ends[-1])) >= doubles.LARGEST_INDEX:
        return None
    route = Listing(walk, ends, goal.sequence, goal.eager).route
    first, last = route.steps
    is_known = all(isinstance(row.constant, Expr) for row in route.first)
    if not is_known or route.legs != route.stretches or last - first > worthwhile:
        return None
    if first <= -doubles.LARGEST_INDEX:
        return None
    if not doubts.is_sound(walk, first, last, columns.numeric.value):
        return None
    entries = {
        divmod(place, order): columns.polynomial(entry, walk.point)
        for place, entry in enumerate(cleared.numerator.entries)
        if entry
    }
    denominator = columns.polynomial(cleared.denominator, walk.point)
    start = [columns.of(row.constant) for row in route.first]
    points = _regular_points(route, columns)
    if any(number.bits < DOUBLE and not number.is_ball for number in columns.numeric.inputs):
        return None  # its last bit may decide a term, which the prover would warn of
    return entries, denominator, start, first, _wanted(walk, indices, goal.sequence), points


def _regular_points(route: Route, columns: Columns) -> list[int]:
    """The points at which no step can be singular, and nothing divides by zero."""
    walk, symbols = route.walk, columns.points.keys()
    compiled, points = walk.compiled, list(range(columns.count))
    if not symbols:
        return points
    given = compiled.system.equations.values.values() if compiled.system.equations else ()
    parts = [*compiled.system.basis, *given, *walk.values.values()]
    divisors = {p.base for part in parts for p in part.atoms(Pow) if p.exp.is_negative}
    for factor in {*compiled.poles.factors, *compiled.guards.factors, *divisors}:
        factor = instantiate(factor, walk.values)
        if factor.free_symbols.isdisjoint(symbols):
            continue
        if factor.free_symbols - {K, *symbols} or not factor.is_rational_function(K):
            continue  # a divisor in a sum, or a sequence: the guards have its zeros
        points = [p for p in points if not doubts.may_vanish(factor, *route.steps, columns.at(p))]
    return points


def _wanted(
    walk: Walk, indices: Sequence[int], sequence: int | None
) -> tuple[list[int], list[int]]:
    """The state and the component of each value. Past the first state, they keep in step."""
    last, usual = walk.place(indices[-1], sequence)
    lag, order = indices[-1] - last, walk.compiled.order
    early = [walk.place(n, sequence) for n in indices[:order]]
    places = [k for k, _ in early for _ in usual] + [
        n - lag for n in indices[order:] for _ in usual
    ]
    components = [i for _, own in early for i in own] + usual * len(indices[order:])
    return places, components
