"""What the evaluators are asked."""

from collections.abc import Iterator
from typing import NamedTuple

from sympy import Expr, Integer, Product, Sum, hyper

from holosym.evaluation.nested import Values
from holosym.running.domain import State
from holosym.running.problem import Problem
from holosym.running.route import Route, Target
from holosym.symbolic.atoms import K
from holosym.symbolic.instantiate import instantiate


class Constant(NamedTuple):
    """An expression without an index, and values for its symbols."""

    expr: Expr
    values: Values

    def split(self) -> tuple[Expr, Values]:
        """The expression with the values put in, as far as that suits.

        A sum keeps its symbols, so that it is compiled once for all points. Whole numbers go in
        even there, since they may decide whether it is holonomic.
        """
        if not isinstance(self.expr, Sum | Product | hyper):
            return instantiate(self.expr, self.values), {}
        expr = instantiate(self.expr, {s: v for s, v in self.values.items() if v.is_Integer})
        if not isinstance(expr, Sum | Product | hyper):
            return instantiate(expr, self.values), {}
        return expr, {s: v for s, v in self.values.items() if not v.is_Integer}


class Listing(NamedTuple):
    """The terms from the start up to, not including, `stop`."""

    problem: Problem
    stop: int

    @property
    def size(self) -> int:
        """The number of values that it asks for."""
        start = self.problem.compiled.start
        return (self.stop - start) * Target(self.problem, start).size

    def route(self) -> Route:
        start = self.problem.compiled.start
        first, last = (Target(self.problem, n).place()[0] for n in (start, self.stop - 1))
        return Route(self.problem, last, first)

    def pick(self, route: Route, states: Iterator[State]) -> Iterator[tuple[int, State, int]]:
        """(index, state, component) for each value that is wanted."""
        k, state = route.origin, next(states)
        for n in range(self.problem.compiled.start, self.stop):
            at, components = Target(self.problem, n).place()
            while k < at:
                k, state = k + 1, next(states)
            yield from ((n, state, i) for i in components)


def closed_forms(question: Target | Listing) -> list[Constant] | None:
    """The terms of an expression one by one, each with its index put in."""
    problem, system = question.problem, question.problem.compiled.system
    if system.equations or (isinstance(question, Target) and question.eager):
        return None
    indices = [question.n] if isinstance(question, Target) else range(system.start, question.stop)
    return [Constant(system.basis[0], {**problem.values, K: Integer(n)}) for n in indices]


Question = Target | Listing | list[Constant]
