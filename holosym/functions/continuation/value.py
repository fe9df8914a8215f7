"""The value of a `Solution`: a ball, an exact number where there is one, or the plan."""

from collections.abc import Sequence
from contextlib import suppress

from flint import ctx
from sympy import Expr

from holosym.algebra.protocols import Ball
from holosym.errors import SingularityError
from holosym.functions.continuation.continuing import Continuation
from holosym.functions.continuation.crossing import NoLimitShown
from holosym.functions.continuation.judge import Judge, Undecided
from holosym.functions.continuation.sparse import Sparse
from holosym.functions.continuation.start import Start
from holosym.planning.choose import BIT_BURST
from holosym.planning.plan import Plan
from holosym.symbolic.atoms import K
from holosym.symbolic.instantiate import instantiate
from holosym.symbolic.solution import Solution
from holosym.walking.balls import BallDomain
from holosym.walking.settings import Settings

SPARSE_FROM = 20_000  # bits, below which a second set-up costs more than bit-burst gains by it


class Value:
    def __init__(self, solution: Solution, domain: BallDomain, settings: Settings) -> None:
        self._solution, self._domain, self._settings = solution, domain, settings
        self._judge = Judge(domain)
        self._start = Start(solution.equation, solution.values, self._judge)

    def _continuation(self, points: Sequence[Expr], stops: bool = False) -> Continuation:
        start, derivative = self._start, self._solution.derivative
        return Continuation(start.site, start.germ, points, self._settings, derivative, stops)

    def _way(self) -> Continuation | Sparse:
        start, path = self._start, self._solution.path
        continuation = self._continuation(path)
        may_burst = ctx.prec >= SPARSE_FROM and self._settings.method in ("auto", BIT_BURST)
        is_plain = continuation.is_one_long_hop and not self._solution.derivative
        if may_burst and is_plain and Sparse.suits(start.site, start.germ):
            return Sparse(start.site, start.germ, path[-1], self._settings)
        return continuation

    def enclose(self) -> Ball:
        try:
            if (way := self._way()).has_hops:
                return way.enclose()
            return self._domain.value(self._at_origin())
        except NoLimitShown:  # as for Legendre's polynomials at 1
            if (exact := self._of_polynomial()) is None:
                raise
            return self._domain.value(exact)

    def along(self, points: Sequence[Expr]) -> dict[Expr, Ball]:
        """In one pass, the values at those of the points that the hops meet."""
        values = dict(self._continuation(points, stops=True).values())
        if (origin := self._start.site.centre) in points:
            with suppress(SingularityError):
                values[origin] = self._domain.value(self._at_origin())
        return {point: values[point] for point in points if point in values}

    def plan(self) -> Plan:
        return self._way().plan()

    def exact(self) -> Expr | None:
        """At the origin, or of a polynomial."""
        origin, path = self._start.site.centre, self._solution.path
        with suppress(Undecided):
            if all(self._judge.is_zero(point - origin, "it is the origin") for point in path):
                return self._at_origin()
        return self._of_polynomial()

    def _at_origin(self) -> Expr:
        return self._start.at_origin(self._solution.derivative)

    def _of_polynomial(self) -> Expr | None:
        if (polynomial := self._start.polynomial) is None:
            return None
        derivative = polynomial.diff(K, self._solution.derivative)
        return instantiate(derivative, {K: self._solution.path[-1]})
