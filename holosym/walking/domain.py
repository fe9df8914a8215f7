"""The walk along a route, in any domain of values.

Nothing is divided on the way: a state is a vector over one common denominator.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from contextlib import AbstractContextManager, nullcontext
from functools import reduce
from itertools import chain, islice
from operator import itemgetter, or_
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
from holosym.walking.walk import Steps, Walk

BATCH = 128  # states that are held at a time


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


class Terms(NamedTuple, Generic[E]):
    """Values in order, each a numerator over a denominator."""

    numerators: list[E]
    denominators: list[E]

    def add(self, state: State[E], components: Sequence[int]) -> None:
        self.numerators.extend(map(state.numerator, components))
        self.denominators.extend([state.denominator] * len(components))

    def gather(
        self, rows: Iterable[Sequence[E]], stride: int, components: Sequence[int]
    ) -> Sequence[E]:
        """Add from every `stride`-th row of numerators and their denominator. Gives the last."""
        wanted = islice(rows, stride - 1, None, stride)
        while batch := list(islice(wanted, BATCH)):
            self.numerators.extend(_columns(batch, components))
            self.denominators.extend(_columns(batch, [-1] * len(components)))
            last = batch[-1]
        return last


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
    def job(self, walk: Steps, steps: range) -> Job:
        """The product over some regular steps, for the planner."""

    @abstractmethod
    def product(self, walk: Steps, plan: Plan, vector: list[E]) -> Product[E]:
        """The matrix and the point, ready to be applied to a vector such as this one."""

    def divided(self, terms: Terms[E]) -> Terms[E]:
        """The terms of a list, over 1 in a domain that divides at no loss."""
        return terms

    def plan(self, walk: Steps, steps: range, settings: Settings) -> Plan:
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
        self, walk: Steps, steps: range, plan: Plan, state: State[E], settings: Settings
    ) -> State[E]:
        """The state after some regular steps. Undefined components count as zero."""
        self.afford(plan)
        vector = state.defined(self.integer(0))
        product = self.product(walk, plan, vector)
        numerators, denominator = product.apply(steps, plan, vector, settings)
        return State([*numerators], denominator * state.denominator)

    def follow(self, route: Route, settings: Settings) -> State[E]:
        """The state at the end of the route."""
        walk = route.walk
        plans = {leg: self.plan(walk, leg, settings) for leg in route.stretches}
        with self.guarded(plans.values()):
            state = self.single(route.first)
            for leg in route.legs:
                if isinstance(leg, range):
                    state = self.cross(walk, leg, plans[leg], state, settings)
                else:
                    state = self.single(leg, state)
        return state

    def cross(
        self, walk: Walk, steps: range, plan: Plan, state: State[E], settings: Settings
    ) -> State[E]:
        """As `advance`, but an undefined component passes its error on to those that need it."""
        if not any(map(_is_error, state.numerators)):
            return self.advance(walk, steps, plan, state, settings)
        errors = spread(walk.cleared.numerator, state, steps.stop - steps.start)
        if not all(errors[: walk.compiled.system.unknowns or 1]):
            state = self.advance(walk, steps, plan, state, settings)
        return marked(state, errors)

    def scan(
        self,
        walk: Walk,
        steps: range,
        stride: int,
        state: State[E],
        components: Sequence[int],
        found: Terms[E],
    ) -> State[E]:
        """As `advance`, and after every `stride` steps add some components to those `found`."""
        plan = self.plan(walk, steps, Settings("naive"))
        self.afford_list(plan, plan.steps // stride * len(components))
        vector = state.defined(self.integer(0))
        product = self.product(walk, plan, vector)
        own: Terms = Terms([], [])
        with product.H.active():
            last = own.gather(
                product.states(steps, plan, vector, self.settings), stride, components
            )
            release = product.H.release
            found.numerators.extend(map(release, own.numerators))
            found.denominators.extend([release(d) * state.denominator for d in own.denominators])
            *numerators, denominator = map(release, last)
            return State(numerators, denominator * state.denominator)

    def afford_list(self, plan: Plan, count: int) -> None:
        self.afford(plan)
        kept = limits.clamp(count) * plan.job.terms * plan.job.bits / 8
        limits.check_cost(kept, 0, "ask for fewer terms")

    def single(self, rows: list[Row], earlier: State[E] | None = None) -> State[E]:
        """The state after a single step. A row that needs an undefined value gets its error."""
        old = earlier or State([], self.integer(1))
        constants = list(dict.fromkeys(expr for row in rows for expr in row.expressions()))
        step, places = self.fractions(constants), {expr: i for i, expr in enumerate(constants)}

        def value(entry: Entry) -> E:
            if isinstance(entry, UndefinedTermError):
                raise entry
            return step.numerator(places[entry])

        def component(row: Row) -> E | UndefinedTermError:
            try:
                total = value(row.constant) * old.denominator
                return sum((value(w) * old.numerator(j) for j, w in row.weights), total)
            except UndefinedTermError as error:
                return error

        return State(list(map(component, rows)), step.denominator * old.denominator)


def _columns(rows: Sequence[Sequence[E]], places: Sequence[int]) -> Iterable[E]:
    """The entries at these places, row by row."""
    picked: Iterable[Any] = map(itemgetter(*places), rows)
    return picked if len(places) == 1 else chain.from_iterable(picked)


def _is_error(value: Any) -> bool:
    return isinstance(value, UndefinedTermError)


def marked(state: State[E], errors: list[Any]) -> State[E]:
    pairs = zip(errors, state.numerators, strict=True)
    return state._replace(numerators=[error or value for error, value in pairs])


def spread(M: PolyMatrix, state: State[E], count: int) -> list[Any]:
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
