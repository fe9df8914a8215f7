"""a(k+1) = (α a + β)/(γ a + δ) as p/q, where p' = α p + β q and q' = γ p + δ q."""

from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache
from typing import Any, Self

from flint import arb, fmpq
from sympy import Expr, Integer, Poly, Pow, Rational, S

from holosym.algebra.protocols import Ball
from holosym.backends.precision import working_precision
from holosym.compiler.compiled import compile_equations
from holosym.errors import InitialValueError, SingularityError
from holosym.planning.plan import Plan
from holosym.proving.goal import Goal, Values
from holosym.proving.numbers import Balls, Numbers, exactly
from holosym.proving.orbits import Coefficients, Orbit
from holosym.proving.rationals import NotPlain
from holosym.proving.strategy import Evaluator, Exact, Numeric, Strategy
from holosym.reading import fractional
from holosym.symbolic.atoms import K
from holosym.symbolic.equations import Equations, Rule
from holosym.symbolic.instantiate import instantiate
from holosym.symbolic.term import Term
from holosym.walking.doubts import Enclose
from holosym.walking.settings import Settings

FIRST_PRECISION, LAST_PRECISION = 128, 2**16  # of the balls that look for poles in an exact walk


class ByQuotient(Strategy):
    """A term exists only if no divisor is zero at any step since the last given value."""

    def __init__(self, goal: Goal, settings: Settings, term: Term, indices: range) -> None:
        super().__init__(goal, settings)
        self._equations, self._indices = term.equations, indices
        self._values = {s: instantiate(v, goal.values) for s, v in term.values.items()}

    @classmethod
    def of(cls, goal: Goal, settings: Settings, precision: int | None) -> Self | None:
        if not isinstance(term := goal.subject, Term) or not term.equations.is_fractional:
            return None
        indices = goal.own_terms
        return None if indices is None else cls(goal, settings, term, indices)

    def enclose(self, numeric: Numeric) -> list[Ball]:
        orbit = Orbit(self._lines(self._values), numeric.value)
        for anchor, indices in self._stretches():
            start = numeric.value(self._given(anchor))
            if orbit.first_doubt(start, anchor, indices[-1]) is not None:
                return [arb.nan() for _ in self._indices]
        try:
            return self._quotients(Balls(numeric, self.settings))
        except NotPlain:
            return [arb.nan() for _ in self._indices]

    def exact(self, exact: Exact) -> list[Expr]:
        for anchor, indices in self._stretches():
            self._rule_out_poles(exact.of_parts, anchor, indices[-1])
        return exactly(exact, self.settings, self._quotients)

    def plan(self, evaluator: Evaluator) -> Plan | None:
        return evaluator.plan_for(self._pairs(*list(self._stretches())[-1]), self.settings)

    def _stretches(self) -> Iterator[tuple[int, range]]:
        """The indices, grouped by the given value that they depend on."""
        equations, indices = self._equations, self._indices
        anchors = equations.anchors
        while indices:
            place = bisect_right(anchors, indices[0])
            stop = anchors[place] if place < len(anchors) else indices.stop
            own = range(indices.start, min(stop, indices.stop), indices.step)
            anchor = anchors[place - 1] if place else None
            if anchor is None or anchor < min(equations.first_step, own[-1]):
                at = min(equations.start, indices[0]) if anchor is None else anchor + 1
                raise InitialValueError(
                    f"{equations.names[0]}({at}) is needed and has no value: "
                    "give it as an initial value",
                    at,
                )
            yield anchor, own
            indices = range(own[-1] + indices.step, indices.stop, indices.step)

    def _given(self, anchor: int) -> Expr:
        return instantiate(self._equations.values[0, anchor], self._values)

    def _lines(self, values: Values) -> list[tuple[Coefficients, Coefficients]]:
        return [
            ([instantiate(c, values) for c in u], [instantiate(c, values) for c in v])
            for u, v in _polynomials(self._equations)
        ]

    def _pairs(self, anchor: int, indices: range) -> Goal:
        at = indices if indices[1:] else indices[0]
        return Goal(compile_equations(_linear(self._equations, anchor)), self._values, at)

    def _quotients(self, numbers: Numbers[Any]) -> list[Any]:
        pairs = [value for part in self._stretches() for value in numbers.terms(self._pairs(*part))]
        inverses = (numbers.power(q, fmpq(-1)) for q in pairs[1::2])
        return [numbers.product([p, r]) for p, r in zip(pairs[::2], inverses, strict=True)]

    def _rule_out_poles(self, exact: Exact, anchor: int, stop: int) -> None:
        """Balls clear most steps, and the exact term decides at the rest.

        A divisor that is not zero at one value of its symbols is not zero as a function of them.
        """
        values = {s: self._values.get(s, s) for s in self._equations.parameters}
        symbols = sorted({s for value in values.values() for s in value.free_symbols}, key=str)
        sample = {symbol: Rational(1009 + 97 * i, 613 + i) for i, symbol in enumerate(symbols)}
        lines = self._lines({s: instantiate(value, sample) for s, value in values.items()})
        k, term, precision = anchor, self._given(anchor), FIRST_PRECISION
        while k < stop:
            with working_precision(precision):
                value = exact.balls().value
                doubt = Orbit(lines, value).first_doubt(value(instantiate(term, sample)), k, stop)
            if doubt is None:
                return
            self._check_step(exact, doubt, self._term(exact, anchor, doubt))
            k, precision = doubt + 1, min(2 * precision, LAST_PRECISION)
            term = self._term(exact, anchor, k)

    def _term(self, exact: Exact, anchor: int, n: int) -> Expr:
        p, q = exact.answer(self._pairs(anchor, range(n, n + 1)), Settings(progress=False))
        return p / q

    def _check_step(self, exact: Exact, k: int, term: Expr) -> None:
        for line in self._lines(self._values)[1:]:
            u, v = (sum(c * Integer(k) ** i for i, c in enumerate(p)) for p in line)
            try:
                exact.formula(Pow(u * term + v, -1))
            except SingularityError:
                name = f"{self._equations.names[0]}({k + 1})"
                raise SingularityError(
                    f"the recurrence divides by zero at index {k + 1}, and does not determine "
                    f"{name}: give {name} as an initial value to go past it",
                    k + 1,
                ) from None


class ByQuotientLimit(ByQuotient):
    """The limit of p/q, once the terms are shown to keep away from the poles for ever."""

    @classmethod
    def of(cls, goal: Goal, settings: Settings, precision: int | None) -> Self | None:
        if goal.at is not S.Infinity or goal._replace(at=0).own_terms is None:
            return None
        term, equations = goal.expr, goal.expr.equations
        if not equations.is_fractional:
            return None
        late = max([equations.first_step, *equations.anchors]) + 1
        return cls(goal, settings, term, range(late, late + 1))

    def enclose(self, numeric: Numeric) -> list[Ball]:
        if not self._has_no_pole(numeric.value):
            return [arb.nan()]
        return numeric.answer(self._limit(), self.settings)

    def exact(self, exact: Exact) -> list[Expr]:
        with working_precision(FIRST_PRECISION):
            doubt = self._first_doubt(exact.balls().value)
        if doubt is not None:
            self._rule_out_poles(exact.of_parts, self._anchor, doubt + 1)
            exact.require(self._has_no_pole, "a later term may be at a pole")
        return exact.answer(self._limit(), self.settings)

    def plan(self, evaluator: Evaluator) -> Plan | None:
        return evaluator.plan_for(self._limit(), self.settings)

    @property
    def _anchor(self) -> int:
        return next(self._stretches())[0]

    def _first_doubt(self, value: Enclose) -> int | None:
        orbit = Orbit(self._lines(self._values), value)
        return orbit.first_doubt(value(self._given(self._anchor)), self._anchor, None)

    def _has_no_pole(self, value: Enclose) -> bool:
        return self._first_doubt(value) is None

    def _limit(self) -> Goal:
        p, q = (Term.of(_linear(self._equations, self._anchor), j, K) for j in (0, 1))
        return Goal(p / q, self._values, S.Infinity)


@lru_cache(maxsize=64)
def _lines(equations: Equations) -> list[fractional.Line]:
    """The numerator, the denominator, and every other divisor."""
    previous = equations.previous
    lines = list(fractional.as_lines(equations.rules[0].forcing, previous))
    for pole in equations.poles:
        line = fractional.line(pole, previous)
        assert line is not None
        lines += [] if line in lines[1:] else [line]
    return lines


@lru_cache(maxsize=64)
def _polynomials(equations: Equations) -> list[list[Coefficients]]:
    return [[Poly(p, K).all_coeffs()[::-1] for p in line] for line in _lines(equations)]


@lru_cache(maxsize=64)
def _linear(equations: Equations, anchor: int) -> Equations:
    return replace(
        equations,
        names=("numerator", "denominator"),
        rules=tuple(Rule(tuple(line), S.Zero) for line in _lines(equations)[:2]),
        poles=(),
        given=(((0, anchor), equations.values[0, anchor]), ((1, anchor), S.One)),
        start=anchor,
        origin=anchor,
        first_step=anchor,
        outputs=(0, 1),
        is_vector=True,
    )
