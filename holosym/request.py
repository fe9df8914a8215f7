"""One call: what was asked, in which arithmetic, and the way from its question to its result."""

from collections.abc import Callable, Mapping
from functools import wraps
from typing import Any, ParamSpec, TypeVar

from holosym import limits
from holosym.backends.ball import Ball
from holosym.backends.floats import FLOAT_BACKENDS, current_precision
from holosym.backends.precision import holding
from holosym.errors import ArgumentError, LimitError
from holosym.evaluation.certify import SPARE_BITS, Certifier, accuracy
from holosym.evaluation.exact import ExactEvaluator
from holosym.evaluation.options import NAMES, read_options
from holosym.evaluation.questions import Question
from holosym.evaluation.source import Source
from holosym.presentation.long_numbers import column, printable
from holosym.presentation.rounding import present
from holosym.running.progress import start_clock
from holosym.symbolic.scalars import Reader

P = ParamSpec("P")
T = TypeVar("T")


def exclusive(function: Callable[P, T]) -> Callable[P, T]:
    """Hold the lock on precision for a whole call: SymPy changes mpmath's too, now and then."""

    @wraps(function)
    def call(*args: P.args, **kwargs: P.kwargs) -> T:
        with holding():
            start_clock()
            try:
                return function(*args, **kwargs)
            except RecursionError:
                raise LimitError("the expression is nested too deeply: simplify it") from None

    return call


class Request:
    """`keywords` are the options and the parameters; `point` adds more of the latter."""

    def __init__(
        self,
        expr: Any,
        has_index: bool,
        keywords: Mapping[str, Any],
        point: Mapping[Any, Any] | None = None,
        reader: Reader | None = None,
    ) -> None:
        options = {name: value for name, value in keywords.items() if name in NAMES}
        parameters = {name: value for name, value in keywords.items() if name not in NAMES}
        index, subs = options.pop("index", None), options.pop("subs", None)
        self.options = read_options(**options)
        self.source = source = Source(
            expr, index, subs, {**parameters, **(point or {})}, has_index, reader
        )
        self.bits = self.options.bits or source.bits or current_precision(self.options.backend)
        if self.options.modulus is not None and source.bits:
            raise ArgumentError("a float has no residue: with modulus=, give integers or rationals")
        if self.bits and source.unbound:
            name = min(map(str, source.unbound))
            cause = (
                "leave out dps, prec and backend"
                if not source.bits
                else "write the floats as rationals"
            )
            raise ArgumentError(
                f"{name} has no value: give {name}=..., or {cause} for a symbolic result"
            )
        if self.bits:
            limits.check_cost(4 * self.bits, 0, "ask for a smaller dps=")

    def adjust(self, **settings: Any) -> None:
        self.options = self.options._replace(settings=self.options.settings._replace(**settings))

    def term(self, n: Any) -> Question:
        return self.source.term(n, self.bits, self.options.settings.method == "auto")

    def compute(self, question: Question) -> list[Any]:
        """Exact values, or balls."""
        bits, _, backend, modulus, settings = self.options
        if self.bits is None:
            return ExactEvaluator(settings, modulus).answer(question)
        certifier = Certifier(question, settings, settle_for_less=bits is None)
        if backend in FLOAT_BACKENDS:
            return certifier.estimate(self.bits, backend)
        return certifier.prove(self.bits)

    def present(self, values: list[Any]) -> list[Any]:
        """One result for each term."""
        backend, width = self.options.backend, self.source.width
        if self.bits is not None:
            values = [
                present(ball, self._proved_bits(ball), backend, self.options.digits)
                for ball in values
            ]
        values = list(map(printable, values))
        if width is None:
            return values
        columns = [values[i : i + width] for i in range(0, len(values), width)]
        return columns if backend else list(map(column, columns))

    def answer(self, question: Question) -> list[Any]:
        return self.present(self.compute(question))

    def _proved_bits(self, ball: Ball) -> int:
        assert self.bits is not None
        return int(min(self.bits, accuracy(ball) - SPARE_BITS))
