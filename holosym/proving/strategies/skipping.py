"""A long sum of a hypergeometric term, without the terms that cannot matter."""

from typing import Self

from flint import ctx
from sympy import Expr

from holosym.algebra.protocols import Ball
from holosym.backends.precision import working_precision
from holosym.compiler.compiled import Compiled
from holosym.planning.plan import Plan
from holosym.proving.goal import Goal
from holosym.proving.strategy import Evaluator, Exact, Numeric, Strategy
from holosym.symbolic.atoms import is_undefined
from holosym.walking import doubts
from holosym.walking.balls import BallDomain
from holosym.walking.settings import Settings
from holosym.walking.skipping import LongSum, Selection

LONG = 50_000  # terms, below which finding those that matter costs as much as summing them all
HEAVY_BITS = 1_000  # a sum that cancels by more than this may well cancel down to its end terms


class BySkipping(Strategy):
    """It gives way to the other strategies unless it spares at least half of the terms."""

    def __init__(self, goal: Goal, settings: Settings) -> None:
        super().__init__(goal, settings)
        self.walk = goal.follow()
        self.steps = range(self.walk.compiled.start, goal.indices.start)
        self.singles = sorted(k for k in self.walk.restarts or () if k in self.steps)
        firsts = [self.steps.start, *(k + 1 for k in self.singles)]
        self.stretches = list(filter(None, map(range, firsts, [*self.singles, self.steps.stop])))
        self._in_full = settings._replace(may_skip=False)

    @classmethod
    def of(cls, goal: Goal, settings: Settings, precision: int | None) -> Self | None:
        compiled, n = goal.subject, goal.at
        if not (isinstance(n, int) and isinstance(compiled, Compiled) and _is_plain_sum(compiled)):
            return None
        is_wanted = precision and settings.may_skip and settings.method == "auto"
        return cls(goal, settings) if is_wanted and n - compiled.start >= LONG else None

    def enclose(self, numeric: Numeric) -> list[Ball]:
        if not (found := self._select(numeric)):
            return numeric.answer(self.goal, self._in_full)
        terms, selection = found
        parts = [terms.total(steps, self.settings) for steps in selection.kept]
        parts += [numeric.value(self.walk.forcing(k)[0]) for k in self.singles]
        total = sum(parts, selection.error)
        if total.contains(0) and ctx.prec > HEAVY_BITS:
            # The prover spends on an exact value what it has spent on balls. Let it count what
            # they would cost in the end, so that it does not have to get there by doubling.
            with working_precision(max(ctx.prec, min(selection.height, 10**9))):
                numeric.seconds += numeric.plan(self.walk, self.steps, self.settings).seconds
        return [total]

    def exact(self, exact: Exact) -> list[Expr]:
        return exact.answer(self.goal, self._in_full)

    def plan(self, evaluator: Evaluator) -> Plan | None:
        if not (found := self._select(evaluator.balls())):
            return evaluator.plan_for(self.goal, self._in_full)
        longest = max(found[1].kept, key=lambda steps: steps.stop - steps.start, default=range(0))
        return evaluator.balls().plan(self.walk, longest, self.settings)

    def _select(self, domain: BallDomain) -> tuple[LongSum, Selection] | None:
        walk, steps = self.walk, self.steps
        if walk.restarts is None or not self.stretches:
            return None
        probes = [*self.singles, *(stretch.start for stretch in self.stretches)]
        if any(is_undefined(walk.forcing(k)[0]) for k in probes):
            return None
        if not doubts.is_sound(walk, steps.start, steps.stop - 1, domain.value):
            return None
        domain.job(walk, steps)  # so that the cap on the precision counts every term
        terms = LongSum(domain, walk, self.stretches)
        if (selection := terms.select()) is None:
            return None
        kept = sum(kept.stop - kept.start for kept in selection.kept)
        return (terms, selection) if 2 * kept < steps.stop - steps.start else None


def _is_plain_sum(compiled: Compiled) -> bool:
    """Whether it is the partial sums of one hypergeometric term, from the empty sum on."""
    equations, start = compiled.system.equations, compiled.start
    if not equations or compiled.order != 2 or compiled.system.unknowns != 1:
        return False
    is_sum = equations.rules[0].coefficients == (1,) and not equations.poles
    return is_sum and equations.given == (((0, start), 0),) and equations.first_step == start
