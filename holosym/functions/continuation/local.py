"""One local series, summed by the engine."""

import math
from collections.abc import Mapping, Sequence
from functools import cached_property

from flint import acb, acb_poly, arb, ctx
from sympy import Expr, Pow

from holosym.backends.ball import log2
from holosym.backends.dots import scaled
from holosym.backends.precision import working_precision
from holosym.functions.continuation import truncation
from holosym.functions.continuation.companion import Companion
from holosym.functions.continuation.judge import length
from holosym.functions.continuation.once import plan_once
from holosym.functions.continuation.operator import EXPONENT, STEP, THETA, by_power, horner, reduced
from holosym.functions.continuation.site import Family, Site
from holosym.planning.plan import Plan
from holosym.planning.tapering import Stretch, Taper
from holosym.walking.domain import State
from holosym.walking.settings import Settings

Vector = list[acb]  # a number for each power of the logarithm
Free = Mapping[tuple[int, int], acb]  # the free coefficients of a family, by their (n, k)

MARGIN = 0.02  # of the estimated fall of the terms, for the estimate's own error
MOST_ROUNDS = 5  # of adding terms until the bound is small enough
TAPER = Taper((10_000, 100_000), MARGIN, patience=0.8)


class LocalSeries:
    """g = Σ y_n w^n for one family at a site, with its first `count` derivatives, at a given t."""

    def __init__(self, site: Site, family: Family, t: Expr, count: int, is_short: bool) -> None:
        self.site, self.family, self.count = site, family, count
        operator, period = site.operator, site.period
        self.domain, self.judge = operator.judge.domain, operator.judge
        self._w = t if period == 1 else Pow(t, period, evaluate=False)
        numbers = {**site.numbers, STEP: self._w, EXPONENT: family.exponent}
        if is_short and length(t) < math.inf:
            above, below = operator.short(t)
            step = reduced(above**period), below**period
        else:
            step = operator.ring.gen(STEP), operator.ring.constant(1)
        p, q = operator.fraction(family.exponent, EXPONENT)
        theta = p + q * period * operator.ring.gen(THETA), q
        rows = [horner(by_power(row, THETA, operator.order + 1), theta) for row in site.rows]
        self._companion = Companion(self.domain, rows, step, numbers, count, family.logs)
        self._rows = [acb_poly(operator.balls(by_power(row, THETA), numbers)) for row in rows]
        with working_precision(truncation.PRECISION):
            rough = [acb_poly([+c for c in row.coeffs()]) for row in self._rows]
            self._truncation = truncation.Truncation(rough, +self.judge.ball(self._w))
        self._start = max(family.roots) + 1  # the first of the regular steps that go on for ever

    @cached_property
    def _course(self) -> list[tuple[int, float]]:
        """The profile of the terms that have to be summed."""
        with working_precision(ctx.prec):
            drop = ctx.prec * (1 + MARGIN) + 8
            with working_precision(truncation.PRECISION):
                return list(self._truncation.profile(self._start, drop + self._lead))

    @cached_property
    def _lead(self) -> int:
        """The bits by which the first term of the last derivative is below that of the value."""
        missing = max(self.count - self._start, 0) + (self.count > 1)
        with working_precision(truncation.PRECISION):
            slope = self._truncation.slope(self._start + 0.25)
        return 0 if slope == truncation.STEEPEST else math.ceil(max(-slope, 0) * missing)

    @property
    def hump(self) -> int:
        """An estimate of the bits by which the terms grow before they fall."""
        return math.ceil(max(0, *(level for _, level in self._course)))

    @cached_property
    def stretches(self) -> list[Stretch]:
        """The regular steps after the last root, with fewer bits as the terms fall."""
        return list(TAPER.stretches(self._start, self._course, ctx.prec, self._lead))

    def plans(self, settings: Settings) -> list[Plan]:
        roots = sorted(self.family.roots)
        gaps = [Stretch(range(a + 1, b), ctx.prec) for a, b in zip(roots, roots[1:], strict=False)]
        plans = []
        for steps, precision in gaps + self.stretches:
            if steps:
                with working_precision(precision):
                    plans.append(self._plan(steps, settings))
        return plans

    def _plan(self, steps: range, settings: Settings) -> Plan:
        return plan_once(self.domain, self._companion, steps, settings)

    def sums(self, free: Free, settings: Settings) -> list[Vector]:
        """(θ + S)^j g for j < count, where θ = w d/dw."""
        zero = [acb(0)] * self.family.logs
        totals, state, n = [zero] * self.count, [zero] * (len(self._rows) - 1), 0
        for root in sorted(self.family.roots):
            totals, state = self._advance(
                totals, state, Stretch(range(n, root), ctx.prec), settings
            )
            totals, state = self._with_newest(totals, state, root), self._past(root, state, free)
            n = root + 1
        for stretch in self.stretches:
            totals, state = self._advance(totals, state, stretch, settings)
        for rounds_left in reversed(range(MOST_ROUNDS)):
            n = stretch.steps.stop
            result = self._with_newest(totals, state, n)
            errors, excess = self._errors(n, state, result)
            if excess <= 0 or not rounds_left:
                break
            with working_precision(truncation.PRECISION):
                *_, (stop, _) = self._truncation.profile(n, excess * (1 + MARGIN) + 8)
            stretch = Stretch(range(n, stop), min(ctx.prec, excess + 64))
            totals, state = self._advance(totals, state, stretch, settings)
        is_real = self._is_real() and all(value.imag.is_zero() for value in free.values())
        return [
            [value + acb(arb(0, error), 0 if is_real else arb(0, error)) for value in vector]
            for vector, error in zip(result, errors, strict=True)
        ]

    def _is_real(self) -> bool:
        numbers = [c for row in self._rows for c in row.coeffs()] + [self.judge.ball(self._w)]
        return all(number.imag.is_zero() for number in numbers)

    def _errors(self, n: int, state: list[Vector], sums: list[Vector]) -> tuple[list[arb], int]:
        """Bounds on the terms from n on, and the bits by which they would widen the sums."""
        precision, excess = ctx.prec, 0
        with working_precision(truncation.PRECISION):
            errors = self._truncation.errors(n, state, self.count)
            for vector, error in zip(sums, errors, strict=True):
                enough = sum(v.rad() + v.abs_upper() * arb((1, -precision)) for v in vector)
                if error.is_finite() and error > enough:
                    excess = max(excess, log2(error / enough) if enough > 0 else precision)
        return errors, min(excess, precision)

    def _advance(
        self, totals: list[Vector], state: list[Vector], stretch: Stretch, settings: Settings
    ) -> tuple[list[Vector], list[Vector]]:
        """Regular steps. Their sums start from zero, since they may be taken with fewer bits."""
        if not stretch.steps or all(value.is_zero() for vector in state for value in vector):
            return totals, state
        zeros = [[acb(0)] * self.family.logs] * self.count
        with working_precision(stretch.precision):
            start = State([*self._companion.spread([*zeros, *state])], arb(1))
            plan = self._plan(stretch.steps, settings)
            end = self.domain.advance(self._companion, stretch.steps, plan, start, settings)
            # One long division, and not one for each component.
            numerators = list(map(end.numerator, range(len(end.numerators))))
            vectors = self._companion.gather(scaled(numerators, arb(1) / end.denominator))
        return list(map(_sum, totals, vectors)), vectors[self.count :]

    def _with_newest(self, totals: list[Vector], state: list[Vector], n: int) -> list[Vector]:
        """The sums with term n - 1, which the state before step n still holds."""
        weighted, result = state[0], []
        for total in totals:
            result.append(_sum(total, weighted))
            weighted = _applied([acb(n - 1), acb(1)], weighted)
        return result

    def _past(self, n: int, state: list[Vector], free: Free) -> list[Vector]:
        """The step at a root of multiplicity m, where T_0(n + S) is S^m times a unit."""
        m, logs, w = self.family.roots[n], self.family.logs, self.judge.ball(self._w)
        newest = [free.get((n, k), acb(0)) * w**n for k in range(m)] + [acb(0)] * (logs - m)
        if logs > m:
            first, *others = (row(acb_poly([n - lag, 1])) for lag, row in enumerate(self._rows))
            known = [acb(0)] * logs
            for row, vector in zip(others, state, strict=True):
                known = _sum(known, _applied(row.coeffs(), vector))
            for k in reversed(range(m, logs)):
                later = sum(first[m + i - k] * newest[i] for i in range(k + 1, logs))
                newest[k] = -(known[k - m] * w + later) / first[m]
        return [newest, *([value * w for value in vector] for vector in state[:-1])]


def _sum(a: Vector, b: Vector) -> Vector:
    return [x + y for x, y in zip(a, b, strict=True)]


def _applied(polynomial: Sequence[acb], vector: Vector) -> Vector:
    """A polynomial in S, times a vector."""
    return [
        sum((c * value for c, value in zip(polynomial, vector[k:], strict=False)), acb(0))
        for k in range(len(vector))
    ]
