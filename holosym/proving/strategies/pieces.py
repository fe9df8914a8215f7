"""A long sum, product or list whose formula changes along the way, piece by piece."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

from flint import arb, fmpq
from sympy import Add, Dummy, Expr, Integer, Product, S, Sum, Symbol

from holosym.algebra.protocols import Ball
from holosym.deriving import pieces
from holosym.deriving.pieces import Comparison, Period, Piece
from holosym.errors import DivergenceError, PrecisionError, SingularityError
from holosym.planning.plan import Plan
from holosym.proving.goal import Goal, Values, constant
from holosym.proving.numbers import Balls, Numbers, exactly
from holosym.proving.strategy import Evaluator, Exact, Numeric, Strategy
from holosym.proving.termwise import FEW_TERMS, Termwise
from holosym.symbolic.atoms import K
from holosym.symbolic.instantiate import instantiate, iterated, peel
from holosym.walking.doubts import Enclose, possible_zeros
from holosym.walking.settings import Settings

TERMS_PER_PIECE = 500  # that take as long, one by one, as a piece takes to set up
MOST_CLASSES = 360  # of an infinite sum
LONG_LIST = 50


def _others(values: Values, k: Symbol) -> Values:
    return {symbol: value for symbol, value in values.items() if symbol != k}


@dataclass
class ByPieces(Strategy):
    """A sum or a product, split by range or by residue. Each piece is a goal of its own."""

    whole: Piece
    k: Symbol
    reason: Comparison | Period

    @classmethod
    def of(cls, goal: Goal, settings: Settings, precision: int | None) -> Self | None:
        if goal.at is not None or not isinstance(goal.subject, Sum | Product):
            return None
        body, k, lower, upper = peel(goal.subject)
        if not (lower.is_Integer and (upper is S.Infinity or upper.is_Integer)):
            return None
        whole = Piece(body, lower.p, upper.p if upper.is_Integer else None)
        if whole.last is not None and whole.last - whole.first <= FEW_TERMS:
            return None
        if pieces.divides_by_a_sequence(body, k):  # a piece with a factor 0 would hide its zeros
            return None
        values = _others(goal.values, k)
        if test := pieces.comparison_in(body, k, values):
            return cls(goal, settings, whole, k, test)
        if (period := pieces.period_in(body, k, values)) is None:
            return None
        if whole.last is None:
            pays = isinstance(goal.subject, Sum) and period.length <= MOST_CLASSES
        else:
            count = min(period.length, _levels(whole, period))
            pays = count * TERMS_PER_PIECE <= whole.last - whole.first
        return cls(goal, settings, whole, k, period) if pays else None

    def enclose(self, numeric: Numeric) -> list[Ball]:
        parts, suspects = self._pieces(numeric.value), self._suspects(numeric.value)
        if parts is None or suspects is None:
            return [arb.nan()]
        return self._checked(Balls(numeric, self.settings), parts, suspects)

    def exact(self, exact: Exact) -> list[Expr]:
        found: list[tuple[list[Piece], list[int]]] = []

        def splits(value: Enclose) -> bool:
            parts, suspects = self._pieces(value), self._suspects(value)
            if parts and suspects is not None:
                found.append((parts, suspects))
            return bool(found)

        exact.require(splits, "a term may be at a pole, or compare numbers that are not real")
        return exactly(exact, self.settings, lambda numbers: self._checked(numbers, *found[0]))

    def has_exact_value(self, exact: Exact) -> bool:
        if self.whole.last is None:
            try:
                self.exact(exact)
            except PrecisionError:
                return False
        return True

    def plan(self, evaluator: Evaluator) -> Plan | None:
        parts = [p for p in self._pieces(evaluator.balls().value) or [] if p.first != p.last]
        plans = (evaluator.plan_for(self._goal(part), self.settings) for part in reversed(parts))
        return next(filter(None, plans), None)

    def _pieces(self, value: Enclose) -> list[Piece] | None:
        whole, reason = self.whole, self.reason
        if isinstance(reason, Comparison):
            return pieces.by_comparison(whole, reason, value)
        if self._is_by_residue:
            return list(pieces.by_residue(whole, reason, self.k, self._variable))
        return list(pieces.by_value(whole, reason))

    @property
    def _is_by_residue(self) -> bool:
        reason = self.reason
        return isinstance(reason, Period) and reason.length <= _levels(self.whole, reason)

    @cached_property
    def _variable(self) -> Symbol:
        """That of the pieces. A class counts from 0, though k may be declared positive."""
        is_declared = self.k.is_zero is False or self.k.is_even is not None
        return Dummy(self.k.name) if self._is_by_residue and is_declared else self.k

    def _suspects(self, value: Enclose) -> list[int] | None:
        """The indices at which a ball or a hidden integer may put a pole. None if too many."""
        whole, found = self.whole, set[int]()
        for argument in pieces.opaque_arguments(whole.expr, self.k, self._values):
            zeros = possible_zeros(
                instantiate(argument, {self.k: K}), whole.first, whole.last, value
            )
            if zeros is None:
                return None
            found.update(zeros)
        return sorted(found)

    @property
    def _values(self) -> Values:
        return _others(self.goal.values, self.k)

    def _checked(self, numbers: Numbers[Any], parts: list[Piece], suspects: list[int]) -> list[Any]:
        """The whole, provided that its terms at the suspect indices have values."""
        terms = [self._term(numbers, self.whole.expr, self.k, k) for k in suspects]
        values = self._compute(numbers, parts)
        return [_provided(numbers, values[0], terms)] if terms else values

    def _compute(self, numbers: Numbers[Any], parts: list[Piece]) -> list[Any]:
        combine = numbers.total if self.goal.expr.func is Sum else numbers.product
        if (pole := pieces.first_pole(self.whole, self.k, self._values)) is not None:
            self._term(numbers, self.whole.expr, self.k, pole)  # for its error
        values = []
        for i, part in enumerate(parts):
            try:
                values.append(self._value(numbers, part))
            except SingularityError as error:
                if self._is_by_residue and error.index is not None:  # its k is not the user's
                    k = self.whole.first + i + len(parts) * error.index
                    self._term(numbers, self.whole.expr, self.k, k)
                raise
            except DivergenceError:
                if not self._is_by_residue:
                    raise
                return [self._in_groups(numbers, parts)]
        return [combine(values)]

    def _term(self, numbers: Numbers[Any], expr: Expr, variable: Symbol, at: int) -> Any:
        termwise = Termwise(numbers, self.goal.values)
        return termwise.iterated(self.goal.expr.func, expr, variable, range(at, at + 1))

    def _value(self, numbers: Numbers[Any], part: Piece) -> Any:
        if part.first != part.last:
            return numbers.terms(self._goal(part))[0]
        return self._term(numbers, part.expr, self._variable, part.first)

    def _in_groups(self, numbers: Numbers[Any], classes: list[Piece]) -> Any:
        """The classes may diverge and their sum converge, as in 1 + 0 - 1/3 + 0 + 1/5 ...

        The partial sums after whole periods have a limit if the series has. The others share it if
        the terms tend to zero, which they do in each class that converges with some signs.
        """
        grouped = self._value(numbers, Piece(Add(*(part.expr for part in classes)), 0, None))
        witnesses = []
        for part in classes:
            for signs in (S.NegativeOne**self._variable, S.One):
                try:
                    witnesses.append(self._value(numbers, part._replace(expr=signs * part.expr)))
                    break
                except DivergenceError:
                    pass
            else:
                raise PrecisionError(
                    "the terms of this series may not tend to zero, and then it has no sum: "
                    "if you mean them to be added period by period, write them so"
                )
        return _provided(numbers, grouped, witnesses)

    def _goal(self, part: Piece) -> Goal:
        last = S.Infinity if part.last is None else Integer(part.last)
        node = iterated(self.goal.expr.func, part.expr, self._variable, Integer(part.first), last)
        return self.goal._replace(subject=node)


def _provided(numbers: Numbers[Any], value: Any, witnesses: list[Any]) -> Any:
    """The value, or NaN if one of the witnesses is not proved finite."""
    return numbers.total([value, numbers.product([numbers.rational(fmpq(0)), *witnesses])])


def _levels(whole: Piece, period: Period) -> float:
    """The number of ranges on which the part's floor is constant."""
    if whole.last is None or not period.is_linear_floor:
        return float("inf")
    return int(abs(period.polynomial(whole.last) - period.polynomial(whole.first)).ceil()) + 1


@dataclass
class ByRanges(Strategy):
    """The terms of a sequence, or its limit, by the formula that holds on each range."""

    whole: Piece
    test: Comparison

    @classmethod
    def of(cls, goal: Goal, settings: Settings, precision: int | None) -> Self | None:
        if goal.at is None or goal.is_compiled:
            return None
        if goal.at is S.Infinity:
            whole = Piece(goal.expr, 0, None)
        else:
            whole = Piece(goal.expr, goal.indices[0], goal.indices[-1])
            is_long = whole.first + LONG_LIST < goal.indices[-1]
            if not (is_long or (goal.expr.is_Piecewise and whole.first > LONG_LIST)):
                return None
        test = pieces.comparison_in(goal.expr, goal.variable, goal.values)
        if test is None or test.offset != 0:
            return None
        if whole.last is not None and _may_hide_a_pole(goal, whole):
            return None
        return cls(goal, settings, whole, test) if _goals(goal, whole, test) != [goal] else None

    def enclose(self, numeric: Numeric) -> list[Ball]:
        return [ball for goal in self._goals for ball in numeric.answer(goal, self._lenient)]

    def exact(self, exact: Exact) -> list[Expr]:
        return [value for goal in self._goals for value in exact.answer(goal, self._lenient)]

    def plan(self, evaluator: Evaluator) -> Plan | None:
        return evaluator.plan_for(self._goals[-1], self._lenient)

    @property
    def _lenient(self) -> Settings:
        return self.settings._replace(insist=False)

    @property
    def _goals(self) -> list[Goal]:
        return _goals(self.goal, self.whole, self.test)


def _goals(goal: Goal, whole: Piece, test: Comparison) -> list[Goal]:
    parts = pieces.by_comparison(whole, test, arb)
    if parts is None:
        return [goal]
    if goal.at is S.Infinity:
        return [goal._replace(subject=parts[-1].expr)]
    goals, indices = [], goal.indices
    for expr, first, last in parts:
        assert last is not None
        inside = range(first + (indices.start - first) % indices.step, last + 1, indices.step)
        if inside and expr == whole.expr:
            goals.append(constant(expr, {**goal.values, goal.variable: Integer(first)}))
        elif inside:
            goals.append(goal._replace(subject=expr, at=inside if inside[1:] else inside[0]))
    return goals


def _may_hide_a_pole(goal: Goal, whole: Piece) -> bool:
    k, values = goal.variable, goal.values
    if pieces.divides_by_a_sequence(goal.expr, k) or pieces.opaque_arguments(goal.expr, k, values):
        return True
    return pieces.first_pole(whole, k, values) is not None
