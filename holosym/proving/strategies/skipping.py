"""A long sum of a hypergeometric term, without the terms that cannot matter."""

from typing import NamedTuple, Self

from flint import ctx
from sympy import Expr, S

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
from holosym.walking.skipping import FARTHEST, LongSum, Selection

LONG = 50_000  # terms, below which finding those that matter costs as much as summing them all
HEAVY_BITS = 1_000  # a sum that cancels by more than this may well cancel down to its end terms
STEPS_PER_BIT = 22  # for terms that lose 1/32 a step


class _Survey(NamedTuple):
    terms: LongSum
    selection: Selection
    steps: range
    singles: list[int]  # the irregular steps, whose terms are always added


class BySkipping(Strategy):
    """It gives way to the other strategies unless it spares at least half of the terms."""

    def __init__(self, goal: Goal, settings: Settings) -> None:
        super().__init__(goal, settings)
        self.walk = goal.walk()
        self._in_full = settings._replace(may_skip=False)

    @classmethod
    def of(cls, goal: Goal, settings: Settings, precision: int | None) -> Self | None:
        compiled, n = goal.subject, goal.at
        if not (isinstance(compiled, Compiled) and _is_plain_sum(compiled)):
            return None
        is_long = n is S.Infinity or (isinstance(n, int) and n - compiled.start >= LONG)
        is_wanted = precision and settings.may_skip and settings.method == "auto"
        return cls(goal, settings) if is_long and is_wanted else None

    def enclose(self, numeric: Numeric) -> list[Ball]:
        if not (found := self._select(numeric)):
            return numeric.answer(self.goal, self._in_full)
        terms, selection, steps, singles = found
        parts = [terms.total(kept, self.settings) for kept in selection.kept]
        parts += [numeric.value(self.walk.forcing(k)[0]) for k in singles]
        total = sum(parts, selection.error)
        if total.contains(0) and ctx.prec > HEAVY_BITS:
            # The prover spends on an exact value what it has spent on balls. Let it count what
            # they would cost in the end, so that it does not have to get there by doubling.
            with working_precision(max(ctx.prec, min(selection.height, 10**9))):
                numeric.seconds += numeric.plan(self.walk, steps, self.settings).seconds
        return [total]

    def exact(self, exact: Exact) -> list[Expr]:
        return exact.answer(self.goal, self._in_full)

    def plan(self, evaluator: Evaluator) -> Plan | None:
        if not (found := self._select(evaluator.balls())):
            return evaluator.plan_for(self.goal, self._in_full)
        longest = max(
            found.selection.kept, key=lambda steps: steps.stop - steps.start, default=range(0)
        )
        return evaluator.balls().plan(self.walk, longest, self.settings)

    def _select(self, domain: BallDomain) -> _Survey | None:
        walk, start, n = self.walk, self.walk.compiled.start, self.goal.at
        is_series = not isinstance(n, int)
        terms = LongSum(domain, walk, max(abs(start), abs(n) if isinstance(n, int) else FARTHEST))
        stop = n if isinstance(n, int) else self._end_of_series(terms)
        if stop is None or walk.restarts is None:
            return None
        steps = range(start, stop)
        singles = sorted(k for k in walk.restarts if k in steps)
        firsts = [start, *(k + 1 for k in singles)]
        stretches = list(filter(None, map(range, firsts, [*singles, stop])))
        probes = [*singles, *(stretch.start for stretch in stretches)]
        if not stretches or any(is_undefined(walk.forcing(k)[0]) for k in probes):
            return None
        if not doubts.is_sound(walk, start, None if is_series else stop - 1, domain.value):
            return None
        if (selection := terms.select(stretches, is_series)) is None:
            return None
        kept = sum(kept.stop - kept.start for kept in selection.kept)
        # A series would stop by itself after its largest terms, so only those before them count.
        spared = max((k.start for k in selection.kept), default=stop) if is_series else stop - kept
        if spared - start <= kept:
            return None
        domain.job(walk, steps)  # so that the cap on the precision counts every term
        return _Survey(terms, selection, steps, singles)

    def _end_of_series(self, terms: LongSum) -> int | None:
        """An index past all the terms that matter, unless those come soon anyway."""
        soon = max(self.walk.compiled.start, 0) + LONG
        if (falling := terms.falling_from(soon)) is None or falling == soon:
            return None
        return max([falling, *(self.walk.restarts or ())]) + STEPS_PER_BIT * (ctx.prec + 16)


def _is_plain_sum(compiled: Compiled) -> bool:
    """Whether it is the partial sums of one hypergeometric term, from the empty sum on."""
    equations, start = compiled.system.equations, compiled.start
    if not equations or compiled.order != 2 or compiled.system.unknowns != 1:
        return False
    is_sum = equations.rules[0].coefficients == (1,) and not equations.poles
    return is_sum and equations.given == (((0, start), 0),) and equations.first_step == start
