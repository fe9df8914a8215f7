"""Whatever was passed as `expr`, with its index and the values of its parameters."""

from collections.abc import Mapping
from functools import lru_cache
from typing import Any

from sympy import Basic, Expr, ImmutableMatrix, Integer, Product, Sum, Symbol

from holosym import limits
from holosym.compiler.compiled import Compiled, compile_equations, compile_expression
from holosym.errors import ArgumentError, LimitError
from holosym.evaluation.deciding import revealed
from holosym.evaluation.numeric import is_far
from holosym.evaluation.options import NAMES, hint
from holosym.evaluation.questions import Constant, Listing, Question
from holosym.running.problem import Problem
from holosym.running.route import Target, before_start
from holosym.symbolic.adapters import as_recurrence
from holosym.symbolic.atoms import K, Measured, symbols_of
from holosym.symbolic.closure import IndexInSummand
from holosym.symbolic.families import FAMILIES
from holosym.symbolic.instantiate import instantiate
from holosym.symbolic.recurrence import equations_of
from holosym.symbolic.scalars import Reader, whole_number
from holosym.symbolic.term import Term
from holosym.symbolic.text.statements import parse

_parse = lru_cache(maxsize=64)(parse)


class Source:
    """A recurrence, which is `compiled`, or else a SymPy `expr`, which may have no index at all."""

    def __init__(
        self,
        source: Any,
        index: Any,
        subs: Any,
        parameters: Mapping[str, Any],
        has_index: bool,
        reader: Reader | None = None,
    ) -> None:
        if subs is not None and not isinstance(subs, Mapping):
            raise ArgumentError(f"subs must be a dict from symbols to values, not {subs!r}")
        given, self._reader = [*(subs or {}).items(), *parameters.items()], reader or Reader()
        self._compiled = _compiled(source)
        if self._compiled:
            self.expr: Expr = None
            self.index = self._compiled.index
            self._reader.bits, symbols = self._compiled.bits, set(self._compiled.parameters)
            if index is not None and not _named(index, {self.index}):
                raise ArgumentError(
                    f"the index of this recurrence is {self.index}: leave out index={index}"
                )
        else:
            self.expr = self._reader.value(source, "the expression")
            inside = [*(t.equations for t in self.expr.atoms(Term)), *self.expr.atoms(Measured)]
            self._reader.bits = max([self.bits, *(part.bits for part in inside)])
            symbols = symbols_of(self.expr)
            if K in symbols:
                raise ArgumentError(f"holosym keeps the name {K} for itself: rename that symbol")
            self.index = _find_index(symbols, index, [k for k, _ in given]) if has_index else None
            symbols = symbols - {self.index}
        self.values = self._bind(symbols, given)
        self.unbound = (symbols - set(self.values)).union(*map(symbols_of, self.values.values()))

    @property
    def bits(self) -> int:
        """The precision of the floating-point input; 0 if there is none."""
        return self._reader.bits

    @property
    def width(self) -> int | None:
        """The length of a term, if terms are vectors."""
        equations = self._compiled and self._compiled.system.equations
        return len(equations.outputs) if equations and equations.is_vector else None

    @property
    def start(self) -> int:
        """An expression starts at 0, or where the last of the recurrences in it does."""
        if self._compiled:
            return self._compiled.start
        starts = []
        for term in _outside_sums(self.expr):
            slope = term.position.diff(self.index)
            first = (term.equations.start - term.position.subs(self.index, 0)) / (slope or 1)
            if slope.is_Rational and slope > 0 and first.is_Rational:
                starts.append(-(-first.p // first.q))
        return max(starts, default=0)

    def compiled(self) -> Compiled:
        if self._compiled:
            return self._compiled
        return compile_expression(
            instantiate(self.expr, {self.index: K}), self.index, self.start, self.bits
        )

    def term(self, n: Any, precision: int | None, is_auto: bool) -> Question:
        if n is None:
            if self._compiled:
                raise ArgumentError("which term? Give n, as in evaluate(recurrence, 100)")
            return [Constant(self.expr, self.values)]
        n = whole_number(n, "n")
        if not self._compiled and n < self.start:
            raise before_start(self.index, self.start, n)
        problem = None if self._is_direct(n, precision, is_auto) else self._problem()
        return Target(problem, n) if problem else [self._constant(n)]

    def terms(self, stop: int) -> Question:
        count = stop - self.start
        limits.check_cost(
            200 * limits.clamp(count), 2e-5 * limits.clamp(count), "ask for fewer terms"
        )
        problem = self._problem() if count > 0 else None
        return (
            Listing(problem, stop)
            if problem
            else list(map(self._constant, range(self.start, stop)))
        )

    def _constant(self, n: int) -> Constant:
        return Constant(self.expr, {**self.values, self.index: Integer(n)})

    def _is_direct(self, n: int, precision: int | None, is_auto: bool) -> bool:
        """Whether to put n into the expression, and not to derive a recurrence for all of it."""
        if self._compiled:
            return False
        if isinstance(self.expr, Sum | Product | Term):
            return True
        if not is_auto or self.expr.has(Sum, Product, Term, *FAMILIES):
            return False
        if precision is not None:
            is_direct = is_far(n, 10 * precision)
        else:
            is_direct = is_far(n, 0) and self.expr.is_rational_function(self.index)
        if is_direct:
            self._problem()  # to refuse what is not holonomic, whatever the n
        return is_direct

    def _problem(self) -> Problem | None:
        """None if the parts have recurrences, but the whole has none within reach."""
        try:
            return Problem(self.compiled(), self.values)
        except (IndexInSummand, LimitError):
            if self._compiled:
                raise
            return None

    def _bind(self, symbols: set[Symbol], given: list[tuple[Any, Any]]) -> dict[Symbol, Expr]:
        values: dict[Symbol, Expr] = {}
        for key, value in given:
            matches = _named(key, symbols)
            if not matches:
                raise _unknown(str(key), symbols, self.index)
            if len(matches) > 1:
                raise ArgumentError(
                    f"two symbols are named {key}: tell them apart with subs={{symbol: value}}"
                )
            if matches[0] in values:
                raise ArgumentError(f"{key} is given twice: keep one value")
            values[matches[0]] = revealed(self._reader.value(value, key))
        return values


def _compiled(source: Any) -> Compiled | None:
    if isinstance(source, Compiled):
        return source
    if isinstance(source, Basic) and source.is_Relational:
        source = [source]
    if isinstance(source, ImmutableMatrix):
        raise ArgumentError("evaluate one entry of a matrix, or the recurrence that it comes from")
    recurrence = _parse(source) if isinstance(source, str) else as_recurrence(source)
    return recurrence and compile_equations(equations_of(recurrence))


def _name(symbol: Any) -> str:
    """Every kind of symbol prints, though not every kind has a name."""
    return getattr(symbol, "name", None) or str(symbol)


def _named(key: Any, symbols: set[Symbol]) -> list[Symbol]:
    """The symbols that a key may mean: itself, or else those of its name."""
    if isinstance(key, Basic) and key in symbols:
        return [key]
    return [symbol for symbol in symbols if _name(symbol) == str(key)]


def _find_index(symbols: set[Symbol], index: Any, keys: list[Any]) -> Symbol:
    """The one symbol without a value, or else the one named n."""
    if index is not None:
        named = _named(index, symbols)
        if not named:
            raise ArgumentError(
                f"index={index} does not occur in the expression: name one of its symbols"
            )
        if len(named) > 1:
            raise ArgumentError(f"two symbols are named {index}: pass the symbol itself as index=")
        return named[0]
    free = list(symbols.difference(*(_named(key, symbols) for key in keys)))
    free = free if len(free) < 2 else _named("n", set(free)) or free
    if len(free) > 1:
        names = ", ".join(sorted(map(_name, free)))
        raise ArgumentError(
            f"which of {names} is the index? Say index=..., or give the others values"
        )
    if not free and "n" in map(str, keys):
        raise ArgumentError("n is given twice, as the term and as a value: keep one")
    return free[0] if free else Symbol("n")


def _outside_sums(expr: Expr) -> list[Term]:
    if isinstance(expr, Term | Sum | Product):
        return [expr] if isinstance(expr, Term) else []
    return [term for arg in expr.args for term in _outside_sums(arg)]


def _unknown(name: str, symbols: set[Symbol], index: Symbol | None) -> ArgumentError:
    if name == str(index):
        return ArgumentError(f"{name} is the index: give it as the second argument")
    names = tuple(sorted(map(_name, symbols)))
    listed = f"The parameters are {', '.join(names)}" if names else "There are no parameters"
    return ArgumentError(
        f"{name} is neither a parameter nor an option.{hint(name, names + NAMES)} {listed}"
    )
