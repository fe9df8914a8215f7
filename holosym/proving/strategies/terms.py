"""A finite sum or product, one term after another."""

from typing import Any, Self

from sympy import Basic, Product, Sum, Tuple

from holosym.proving.goal import Goal
from holosym.proving.numbers import Numbers, OverNumbers
from holosym.proving.rationals import OPERATIONS
from holosym.proving.termwise import FEW_TERMS, Termwise
from holosym.symbolic.branching import CHOICES
from holosym.symbolic.instantiate import peel
from holosym.walking.settings import Settings


class ByTerms(OverNumbers):
    """For terms that have values, though no recurrence."""

    @classmethod
    def of(cls, goal: Goal, settings: Settings, precision: int | None) -> Self | None:
        return cls(goal, settings) if _indices(goal) is not None else None

    def _compute(self, numbers: Numbers[Any]) -> list[Any]:
        node, indices = self.goal.expr, _indices(self.goal)
        assert indices is not None
        body, variable, _, _ = peel(node)
        return [Termwise(numbers, self.goal.values).iterated(node.func, body, variable, indices)]


class ByFewTerms(ByTerms):
    """A few rational terms are added up sooner than their recurrence is derived."""

    @classmethod
    def of(cls, goal: Goal, settings: Settings, precision: int | None) -> Self | None:
        if settings.method != "auto" or (indices := _indices(goal)) is None:
            return None
        if indices.stop - indices.start > FEW_TERMS or not _is_plain(goal.expr):
            return None
        values = [goal.values.get(symbol, symbol) for symbol in goal.expr.free_symbols]
        return cls(goal, settings) if all(value.is_Rational for value in values) else None


def _indices(goal: Goal) -> range | None:
    """The range of the outermost sum or product, if its bounds are integers in order."""
    if goal.at is not None or not isinstance(goal.subject, Sum | Product):
        return None
    _, lower, upper = goal.subject.limits[-1]
    if lower.is_Integer and upper.is_Integer and lower.p <= upper.p + 1:
        return range(lower.p, upper.p + 1)
    return None


def _is_plain(expr: Basic) -> bool:
    if not expr.args:
        return bool(expr.is_Rational or expr.is_Symbol or expr.is_Boolean)
    is_known = expr.func in OPERATIONS or expr.func in CHOICES
    return (is_known or isinstance(expr, Sum | Product | Tuple)) and all(map(_is_plain, expr.args))
