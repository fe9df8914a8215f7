"""`Call`: one call of a public function, from its arguments to its result."""

import math
from collections.abc import Mapping
from typing import Any

from flint import ctx
from sympy import S

from holosym import limits
from holosym.algebra.protocols import Ball
from holosym.api.differential import read_source
from holosym.api.options import read_backend, read_modulus, read_precision, read_settings
from holosym.backends.ball import accuracy
from holosym.backends.floats import FLOAT_BACKENDS, current_precision
from holosym.backends.precision import working_precision
from holosym.compiler.compiled import Compiled
from holosym.errors import ArgumentError
from holosym.planning.plan import Plan, closed_form
from holosym.presentation.long_numbers import all_printable, column
from holosym.presentation.rounding import present
from holosym.proving.deciding import revealed
from holosym.proving.estimating import estimate
from holosym.proving.exact import ExactEvaluator
from holosym.proving.goal import Goal, constant
from holosym.proving.numeric import NumericEvaluator
from holosym.proving.prover import SPARE_BITS, Prover, first_precision
from holosym.proving.strategy import Evaluator
from holosym.reading.scalars import Reader, whole_number

BYTES_PER_TERM, SECONDS_PER_TERM = 200, 1e-6  # of a list of results, at the least


def check_count(indices: range) -> None:
    """Refuse a list of results that would be past the limits."""
    count = limits.clamp(max((indices.stop - indices.start) // indices.step, 0))
    limits.check_cost(BYTES_PER_TERM * count, SECONDS_PER_TERM * count, "ask for fewer terms")


class Call:
    """Reads the arguments, states them as a `Goal`, has that computed, and presents the values.

    `bits` is the precision of the result, and None for an exact one.
    """

    def __init__(
        self,
        expr: Any,
        has_index: bool,
        options: Mapping[str, Any],
        parameters: Mapping[Any, Any],
        reader: Reader | None = None,
    ) -> None:
        asked, self.digits = read_precision(options)
        self.modulus = read_modulus(options.get("modulus"))
        self.backend = read_backend(options.get("backend"))
        self.settings = read_settings(options)
        self.source = read_source(expr, has_index, options, parameters, reader)
        self.values = {symbol: revealed(value) for symbol, value in self.source.values.items()}
        self.bits = asked or self.source.bits or current_precision(self.backend)
        self._settle_for_less = asked is None
        self._check()

    def term(self, n: Any) -> Goal:
        """The goal of term n, or of an expression without an index."""
        subject, index = self.source.subject, self.source.index
        if n is None:
            if isinstance(subject, Compiled):
                raise ArgumentError("which term? Give n, as in evaluate(recurrence, 100)")
            return constant(subject, self.values)
        if n is S.Infinity or (isinstance(n, float | str) and n in (math.inf, "oo", "∞")):
            return Goal(subject, self.values, S.Infinity, index)
        n = whole_number(n, "n")
        return Goal(subject, self.values, n, index)

    def before(self, stop: Any) -> range:
        """The indices from the start up to, not including, `stop`."""
        return range(self.source.start, whole_number(stop, "stop"))

    def over(self, indices: range) -> Goal:
        """The goal of the terms at some ascending indices."""
        check_count(indices)
        return Goal(self.source.subject, self.values, indices, self.source.index)

    def answer(self, goal: Goal) -> list[Any]:
        return self.present(self.compute(goal))

    def compute(self, goal: Goal) -> list[Any]:
        """Exact values, or balls."""
        if isinstance(goal.at, range) and not goal.at:
            return []
        if self.bits is None:
            return ExactEvaluator(self.settings, self.modulus).answer(goal, self.settings)
        if self.backend in FLOAT_BACKENDS:
            return estimate(goal, self.settings, self.bits, self.backend, self._settle_for_less)
        return Prover(goal, self.settings, self.bits, self._settle_for_less).prove()

    def present(self, values: list[Any]) -> list[Any]:
        """One result for each term."""
        if self.bits is not None:
            values = [present(v, self._proved_bits(v), self.backend, self.digits) for v in values]
        values, width = all_printable(values, self.bits), self.source.width
        if width is None:
            return values
        columns = [values[i : i + width] for i in range(0, len(values), width)]
        return columns if self.backend else list(map(column, columns))

    def plan(self, goal: Goal) -> Plan:
        """The plan for the main product of the first attempt."""
        evaluator: Evaluator
        if self.bits is None:
            evaluator = ExactEvaluator(self.settings, self.modulus)
        else:
            evaluator = NumericEvaluator(self.settings, self.backend or "flint")
        with working_precision(first_precision(self.bits or 0)):
            plan = evaluator.plan_for(goal, self.settings)
            return plan or closed_form(ctx.prec if self.bits else None)

    def _check(self) -> None:
        source = self.source
        if self.modulus is not None and source.bits:
            raise ArgumentError("a float has no residue: with modulus=, give integers or rationals")
        if self.bits is None:
            return
        if source.unbound:
            name = min(map(str, source.unbound))
            cure = (
                "write the floats as rationals"
                if source.bits
                else "leave out dps, prec and backend"
            )
            raise ArgumentError(
                f"{name} has no value: give {name}=..., or {cure} for a symbolic result"
            )
        limits.check_cost(4 * self.bits, 0, "ask for a smaller dps=")

    def _proved_bits(self, ball: Ball) -> int:
        assert self.bits is not None
        return int(min(self.bits, accuracy(ball) - SPARE_BITS))
