"""A formula at one whole number after another, for what has no recurrence or is too short for one.

The formula is turned into nested Python functions once. Each takes the quickest way that applies:
small rational numbers, then an operation on the values of its parts, then a table of a holonomic
part from the engine, and last the general evaluation of a constant.
"""

from collections.abc import Callable, Iterator
from typing import Generic, NoReturn

from flint import fmpq
from sympy import Expr, Function, Piecewise, Product, Sum, Symbol, polygamma

from holosym import limits
from holosym.compiler.compiled import is_holonomic
from holosym.compiler.source import compile_subject
from holosym.errors import HolosymError, SingularityError
from holosym.proving.goal import Goal, Values
from holosym.proving.numbers import Numbers, T
from holosym.proving.rationals import NotPlain, Point, plain, to_fmpq, to_rational
from holosym.proving.strategy import NoResidue
from holosym.symbolic.families import FAMILIES
from holosym.symbolic.gammas import QUOTIENTS
from holosym.symbolic.instantiate import instantiate, peel
from holosym.symbolic.term import Term

FEW_TERMS = 200  # are added up sooner than their recurrence is derived
SECONDS_PER_TERM = 1e-5
BATCH = 1024  # terms that are held at once
SHORTEST_TABLE = 8
STEPS_PER_ENTRY = 100  # that a table may take to reach its first index

Scope = frozenset[Symbol]  # the variables of the loops around a part


class Termwise(Generic[T]):
    """Evaluates formulas in some `numbers`, with `values` for the parameters."""

    def __init__(self, numbers: Numbers[T], values: Values) -> None:
        self._numbers, self._values = numbers, values
        self._point = {s: to_fmpq(value) for s, value in values.items() if value.is_Rational}
        self._loops: dict[Symbol, range] = {}  # those that are running
        self._whole: Expr | None = None  # the sequence that has come here for want of a better way

    def terms(self, expr: Expr, variable: Symbol, indices: range) -> list[T]:
        self._whole = expr
        term = self._term(expr, frozenset({variable}))
        name = f"the expression has a pole at {variable} = {{}}: keep {variable} off it"
        return list(self._each(term, self._point, variable, indices, name))

    def iterated(self, func: type, body: Expr, variable: Symbol, indices: range) -> T:
        """The sum or the product of the terms."""
        term = self._term(body, frozenset({variable}))
        return self._fold(func, term, self._point, variable, indices)

    def _each(
        self, term: Callable[[Point], T], point: Point, variable: Symbol, indices: range, pole: str
    ) -> Iterator[T]:
        seconds = limits.clamp((indices.stop - indices.start) // indices.step) * SECONDS_PER_TERM
        limits.check_cost(0, seconds, "there is no recurrence to use, so take fewer terms")
        self._numbers.spend(seconds)
        point = dict(point)
        self._loops[variable] = indices
        for index in indices:
            point[variable] = fmpq(index)
            try:
                yield term(point)
            except SingularityError as error:
                if error.index is not None:
                    raise
                raise SingularityError(pole.format(index), index) from None

    def _fold(
        self, func: type, term: Callable[[Point], T], point: Point, variable: Symbol, indices: range
    ) -> T:
        combine = self._numbers.total if func is Sum else self._numbers.product
        pole = f"the {func.__name__.lower()} has a pole at {variable} = {{}}: leave that index out"
        results: list[T] = []
        batch: list[T] = []
        held = 0.0
        for value in self._each(term, point, variable, indices, pole):
            batch.append(value)
            if len(batch) == BATCH:
                results.append(combine(batch))
                batch, held = [], held + self._numbers.size(results[-1])
                batches = limits.clamp(indices.stop - indices.start) / BATCH
                expected = held / len(results) * batches if func is Product else held
                limits.check_cost(2 * expected, 0, "ask for digits with dps=, or take fewer terms")
        return combine(results + batch)

    def _term(self, expr: Expr, scope: Scope) -> Callable[[Point], T]:
        """A part may have a pole where the whole has a value, as 1/(-1)! = 0 does."""
        quick = self._function(expr, scope)

        def term(point: Point) -> T:
            try:
                return quick(point)
            except SingularityError:
                return self._constant(expr, point)

        return term

    def _constant(self, expr: Expr, point: Point) -> T:
        values = {**self._values, **{s: to_rational(number) for s, number in point.items()}}
        return self._numbers.constant(instantiate(expr, values))

    def _function(self, expr: Expr, scope: Scope) -> Callable[[Point], T]:
        if not expr.free_symbols & scope:
            return self._once(expr)
        rational, small = self._numbers.rational, plain(expr, scope | self._point.keys())
        general = self._from_parts(expr, scope)

        def value(point: Point) -> T:
            if small:
                try:
                    return rational(small(point))
                except NotPlain:
                    pass
            try:
                return general(point)
            except NotPlain:
                return self._constant(expr, point)

        return value

    def _once(self, expr: Expr) -> Callable[[Point], T]:
        """A part that no loop changes. It is not evaluated unless its branch is taken."""
        known: list[T] = []

        def value(point: Point) -> T:
            if not known:
                known.append(self._constant(expr, self._point))
            return known[0]

        return value

    def _from_parts(self, expr: Expr, scope: Scope) -> Callable[[Point], T]:
        numbers, symbols = self._numbers, scope | self._point.keys()
        if expr.is_Add or expr.is_Mul:
            combine = numbers.total if expr.is_Add else numbers.product
            parts = [self._function(arg, scope) for arg in expr.args]
            return lambda point: combine([part(point) for part in parts])
        if expr.is_Pow and (exponent := plain(expr.exp, symbols)):
            base = self._function(expr.base, scope)
            return lambda point: numbers.power(base(point), exponent(point))
        if isinstance(expr, Sum | Product):
            return self._inner(expr, scope)
        if isinstance(expr, Piecewise):
            return self._piecewise(expr, scope)
        is_named = expr.func in FAMILIES or expr.func in QUOTIENTS or isinstance(expr, Term)
        is_named = is_named or expr.func is polygamma
        if is_named and len(variables := expr.free_symbols & scope) == 1:
            return self._tabulated(expr, *variables)
        is_call = isinstance(expr, Function) or expr.is_Pow
        is_call = is_call and all(isinstance(arg, Expr) for arg in expr.args)
        if is_call and (function := numbers.function(expr.func)):
            arguments = [self._term(arg, scope) for arg in expr.args]
            return lambda point: function(*[argument(point) for argument in arguments])
        return _not_plain

    def _piecewise(self, expr: Piecewise, scope: Scope) -> Callable[[Point], T]:
        symbols = scope | self._point.keys()
        branches = [(plain(c, symbols), self._function(value, scope)) for value, c in expr.args]

        def value(point: Point) -> T:
            for holds, branch in branches:
                if holds is None:
                    break
                if holds(point):
                    return branch(point)
            raise NotPlain

        return value

    def _inner(self, expr: Sum | Product, scope: Scope) -> Callable[[Point], T]:
        """A short inner sum is a loop. One whose terms do not change goes on where it stopped."""
        body, variable, *ends = peel(expr)
        lower, upper = (plain(end, scope | self._point.keys()) for end in ends)
        if not (lower and upper):
            return _not_plain
        term = self._term(body, scope | {variable})
        is_fixed = not body.free_symbols & scope - {variable}
        combine = self._numbers.total if expr.func is Sum else self._numbers.product
        last: list[tuple[range, T]] = []

        def value(point: Point) -> T:
            first, stop = lower(point), upper(point) + 1
            if first.q != 1 or stop.q != 1 or stop < first:
                raise NotPlain
            indices = range(int(first.p), int(stop.p))
            start, known = indices.start, []
            if last and last[0][0].start == indices.start and last[0][0].stop <= indices.stop:
                start, known = last[0][0].stop, [last[0][1]]
            if indices.stop - start > FEW_TERMS:
                result = self._constant(expr, point)
            else:
                rest = self._fold(expr.func, term, point, variable, range(start, indices.stop))
                result = combine([*known, rest])
            last[:] = [(indices, result)] if is_fixed else []
            return result

        return value

    def _tabulated(self, expr: Expr, variable: Symbol) -> Callable[[Point], T]:
        """A holonomic part in one variable. Each table reaches twice as far as the one before."""
        values = {s: value for s, value in self._values.items() if s != variable}
        table: dict[int, T] = {}
        has_failed = False

        def value(point: Point) -> T:
            nonlocal has_failed
            index, loop = int(point[variable].p), self._loops[variable]
            count = (loop.stop - index) // loop.step
            is_worthwhile = count >= SHORTEST_TABLE and 0 <= index <= STEPS_PER_ENTRY * count
            if index not in table and is_worthwhile and not has_failed:
                indices = range(index, min(loop.stop, 2 * index + BATCH), loop.step)
                if table:
                    size = 4 * self._numbers.size(table[max(table)]) * indices.stop
                    limits.check_cost(size, 0, "ask for digits with dps=, or take fewer terms")
                try:
                    terms = self._numbers.terms(self._table(Goal(expr, values, indices, variable)))
                    table.update(zip(indices, terms, strict=True))
                except (HolosymError, NoResidue):  # of some term, which may never be needed
                    has_failed = True
            if index not in table:
                raise NotPlain
            return table[index]

        return value

    def _table(self, goal: Goal) -> Goal:
        """The same terms, as a goal that does not come back to be evaluated term by term."""
        if goal.own_terms and not is_holonomic(goal.expr.equations):
            return goal
        compiled = goal._replace(subject=compile_subject(goal.expr, goal.variable))
        return compiled if goal.expr is self._whole else goal


def _not_plain(point: Point) -> NoReturn:
    raise NotPlain
