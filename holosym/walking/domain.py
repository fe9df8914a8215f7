"""The walk along a route, in any domain of values.

Nothing is divided on the way: a state is a vector over one common denominator.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, nullcontext
from functools import reduce
from operator import or_
from typing import Any, Generic, NamedTuple

from sympy import Expr

from holosym import limits
from holosym.algebra.polymatrix import PolyMatrix
from holosym.algebra.protocols import E
from holosym.errors import UndefinedTermError
from holosym.planning.choose import choose, objection
from holosym.planning.job import Job
from holosym.planning.plan import Plan
from holosym.walking.product import Product
from holosym.walking.route import Entry, Route, Row
from holosym.walking.settings import Settings
from holosym.walking.walk import Walk


class State(NamedTuple, Generic[E]):
    numerators: list[E | UndefinedTermError]
    denominator: E

    def numerator(self, i: int) -> E:
        if isinstance(value := self.numerators[i], UndefinedTermError):
            raise value
        return value

    def defined(self, zero: E) -> list[E]:
        """The numerators, with zeros for the undefined ones."""
        return [zero if isinstance(v, UndefinedTermError) else v for v in self.numerators]


class Domain(ABC, Generic[E]):
    """Where the values live: balls, an exact ring or residues."""

    cure = "ask for an earlier term"  # what to tell a user who is past the limits

    def __init__(self, settings: Settings) -> None:
        self.settings = settings

    @abstractmethod
    def integer(self, value: int) -> E: ...

    @abstractmethod
    def fractions(self, constants: Sequence[Expr]) -> State[E]:
        """Some constants over one denominator, with its error for each that is undefined."""

    @abstractmethod
    def job(self, walk: Walk, steps: range) -> Job:
        """The product over some regular steps, for the planner."""

    @abstractmethod
    def product(self, walk: Walk, plan: Plan, vector: list[E]) -> Product[E]:
        """The matrix and the point, ready to be applied to a vector such as this one."""

    def tidy(self, state: State[E]) -> State[E]:
        """The same state, kept from growing where many are wanted."""
        return state

    def plan(self, walk: Walk, steps: range, settings: Settings) -> Plan:
        job = self.job(walk, steps)
        if not settings.insist and objection(settings.method, job):
            return choose(job)
        return choose(job, settings.method, settings.step)

    def afford(self, plan: Plan) -> None:
        limits.check_cost(plan.memory, plan.seconds, plan.cure(self.cure))

    def guarded(self, plans: Iterable[Plan]) -> AbstractContextManager[Any]:
        """The context for a walk with these plans."""
        return nullcontext()

    def advance(
        self, walk: Walk, steps: range, plan: Plan, state: State[E], settings: Settings
    ) -> State[E]:
        """The state after some regular steps. Undefined components count as zero."""
        self.afford(plan)
        vector = state.defined(self.integer(0))
        product = self.product(walk, plan, vector)
        numerators, denominator = product.apply(steps, plan, vector, settings)
        return State([*numerators], denominator * state.denominator)

    def follow(self, route: Route, settings: Settings) -> State[E]:
        """The state at the end of the route."""
        walk, compiled = route.walk, route.walk.compiled
        plans = {leg: self.plan(walk, leg, settings) for leg in route.stretches}
        with self.guarded(plans.values()):
            state = self._single(route.first, State([], self.integer(1)))
            for leg in route.legs:
                if not isinstance(leg, range):
                    state = self._single(leg, state)
                    continue
                if not any(map(_is_error, state.numerators)):
                    state = self.advance(walk, leg, plans[leg], state, settings)
                    continue
                errors = _spread(compiled.cleared.numerator, state, leg.stop - leg.start)
                if not all(errors[: compiled.system.unknowns or 1]):
                    state = self.advance(walk, leg, plans[leg], state, settings)
                state = _marked(state, errors)
        return state

    def states(self, route: Route) -> Iterator[State[E]]:
        """Every state on the route, in one pass."""
        walk, state = route.walk, self._single(route.first, State([], self.integer(1)))
        yield state
        for leg in route.legs:
            if not isinstance(leg, range):
                yield (state := self._single(leg, state))
                continue
            plan = self.plan(walk, leg, Settings("naive"))
            self.afford(plan)
            kept = limits.clamp(plan.steps) * plan.job.terms * plan.job.bits / 8
            limits.check_cost(kept, 0, "ask for fewer terms")
            product = self.product(walk, plan, state.defined(self.integer(0)))
            for apply in product.single_steps(leg, plan, self.settings):
                errors = _spread(walk.compiled.cleared.numerator, state, 1)
                numerators, denominator = apply(state.defined(self.integer(0)))
                state = self.tidy(State([*numerators], denominator * state.denominator))
                yield (state := _marked(state, errors))

    def _single(self, rows: list[Row], old: State[E]) -> State[E]:
        """The state after a single step. A row that needs an undefined value gets its error."""
        constants = list(dict.fromkeys(expr for row in rows for expr in row.expressions()))
        step = self.fractions(constants)

        def value(entry: Entry) -> E:
            if isinstance(entry, UndefinedTermError):
                raise entry
            return step.numerator(constants.index(entry))

        def component(row: Row) -> E | UndefinedTermError:
            try:
                total = value(row.constant) * old.denominator
                return sum((value(w) * old.numerator(j) for j, w in row.weights), total)
            except UndefinedTermError as error:
                return error

        return State(list(map(component, rows)), step.denominator * old.denominator)


def _is_error(value: Any) -> bool:
    return isinstance(value, UndefinedTermError)


def _marked(state: State[E], errors: list[Any]) -> State[E]:
    pairs = zip(errors, state.numerators, strict=True)
    return state._replace(numerators=[error or value for error, value in pairs])


def _spread(M: PolyMatrix, state: State[E], count: int) -> list[Any]:
    """For each component, the error of an undefined value that reaches it in `count` steps."""
    r, undefined = M.size, [j for j, value in enumerate(state.numerators) if _is_error(value)]
    if not undefined:
        return [None] * r

    def after(later: list[int], earlier: list[int]) -> list[int]:
        return [reduce(or_, (earlier[j] for j in range(r) if row >> j & 1), 0) for row in later]

    # Rows as bit masks of the components that they depend on, raised to the power `count`.
    step = [sum(1 << j for j in range(r) if M.entries[i * r + j]) for i in range(r)]
    power = [1 << i for i in range(r)]
    for bit in bin(count)[2:]:
        power = after(step, after(power, power)) if bit == "1" else after(power, power)
    return [next((state.numerators[j] for j in undefined if row >> j & 1), None) for row in power]
