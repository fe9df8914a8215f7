"""Evenly spaced terms of a walk, in one pass along its route."""

from bisect import bisect_right
from itertools import takewhile

from holosym.walking.domain import Domain, State, Terms, marked, spread
from holosym.walking.route import Route
from holosym.walking.settings import Settings
from holosym.walking.walk import Walk

LONGEST_STRIDE = 64  # between terms further apart, a product is quicker than every step


class Listing:
    """Where the terms at some ascending indices stand on their route.

    The earliest may share the first state, and `head` has their components. Each of the others is
    the `components` of one of the states at `places`.
    """

    def __init__(
        self, walk: Walk, indices: range, sequence: int | None = None, eager: bool = False
    ) -> None:
        self.walk, self.indices = walk, indices
        first, _ = walk.place(indices[0], sequence)
        last, self.components = walk.place(indices[-1], sequence)
        self.route = Route(walk, last, first, eager)
        lag = indices[-1] - last
        early = list(takewhile(lambda n: walk.place(n, sequence)[0] != n - lag, indices))
        self.head = [i for n in early for i in walk.place(n, sequence)[1]]
        self.places = range(indices[len(early)] - lag, last + 1, indices.step)

    @property
    def is_single(self) -> bool:
        return self.indices[0] == self.indices[-1]

    def terms(self, domain: Domain, settings: Settings) -> Terms:
        """Every component of every term, in order."""
        found: Terms = Terms([], [])
        if self.is_single:
            found.add(domain.follow(self.route, settings), self.components)
            return found
        settings = settings._replace(method="auto", step=None)
        plans = [domain.plan(self.walk, leg, Settings("naive")) for leg in self.route.stretches]
        with domain.guarded(plans):
            state, k = domain.single(self.route.first), self.route.origin
        found.add(state, self.head)
        if k in self.places:
            found.add(state, self.components)
        for leg in self.route.legs:
            if isinstance(leg, range):
                state, k = self._stretch(domain, leg, state, found, settings), leg.stop
                continue
            with domain.guarded(plans):
                state, k = domain.single(leg, state), k + 1
            if k in self.places:
                found.add(state, self.components)
        with domain.guarded(plans):
            return domain.divided(found)

    def _stretch(
        self, domain: Domain, leg: range, state: State, found: Terms, settings: Settings
    ) -> State:
        """Add the terms that some regular steps lead to, and return the state after those."""
        walk, places, here = self.walk, self.places, leg.start
        stride, M = places.step, walk.cleared.numerator

        def cross(stop: int) -> State:
            steps = range(here, stop)
            if not steps:
                return state
            plan = domain.plan(walk, steps, settings)
            with domain.guarded([plan]):
                return domain.cross(walk, steps, plan, state, settings)

        wanted = places[bisect_right(places, leg.start) : bisect_right(places, leg.stop)]
        for k in wanted:
            if k - here == stride <= LONGEST_STRIDE and self._stays_defined(state):
                steps = range(here, wanted[-1])
                end = domain.scan(walk, steps, stride, state, self.components, found)
                state, here = marked(end, spread(M, state, len(steps))), steps.stop
                break
            state, here = cross(k), k
            found.add(state, self.components)
        return cross(leg.stop)

    def _stays_defined(self, state: State) -> bool:
        """If an undefined value ever reaches a term, it does within as many steps as the order."""
        M = self.walk.cleared.numerator
        reached = (spread(M, state, count) for count in range(1, M.size + 1))
        return not any(errors[i] for errors in reached for i in self.components)
