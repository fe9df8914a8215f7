"""Whatever was passed as `expr`, with its index and the values of its parameters."""

from collections.abc import Mapping
from dataclasses import replace
from functools import lru_cache
from typing import Any

from sympy import Basic, Expr, ImmutableMatrix, Product, Sum, Symbol

from holosym.compiler.compiled import Compiled, compile_equations, compile_expression, is_holonomic
from holosym.deriving.substitution import with_recurrences
from holosym.errors import ArgumentError, hint
from holosym.reading.scalars import Reader
from holosym.sequences.adapters import as_recurrence
from holosym.sequences.explicit import as_formula
from holosym.sequences.parsing import parse_formula
from holosym.sequences.recurrence import Recurrence, equations_of, note_of
from holosym.symbolic.atoms import K, Measured, symbols_of
from holosym.symbolic.instantiate import instantiate
from holosym.symbolic.term import Term

_parse = lru_cache(maxsize=64)(parse_formula)


class Source:
    """The `subject` is a compiled recurrence, or a SymPy expression, which may have no index.

    `options` are the names that a misspelt keyword may have been meant for.
    """

    def __init__(
        self,
        source: Any,
        index: Any,
        subs: Any,
        parameters: Mapping[str, Any],
        has_index: bool,
        reader: Reader | None = None,
        options: tuple[str, ...] = (),
    ) -> None:
        given = [*checked_subs(subs).items(), *parameters.items()]
        self._reader, self._options = reader or Reader(), options
        self.subject: Compiled | Expr
        self._note = note_of(source) if isinstance(source, Recurrence) else ""
        source, own_index = _subject(source, any(_name(key) == "i" for key, _ in given))
        if isinstance(source, Compiled):
            compiled = source
            self.subject, self.index = compiled, compiled.index
            self._reader.bits, symbols = compiled.bits, set(compiled.parameters)
            if index is not None and not _named(index, {self.index}):
                raise ArgumentError(
                    f"the index of this recurrence is {self.index}: leave out index={index}"
                )
        else:
            self.subject = expr = self._reader.value(source, "the expression")
            inside = [*(term.equations for term in expr.atoms(Term)), *expr.atoms(Measured)]
            self._reader.bits = max([self.bits, *(part.bits for part in inside)])
            symbols = symbols_of(expr)
            if K in symbols:
                raise ArgumentError(f"holosym keeps the name {K} for itself: rename that symbol")
            if own_index in symbols and not has_index:
                raise ArgumentError("which term? Give n, as in evaluate(recurrence, 100)")
            if own_index is not None and index is None:
                self.index = own_index
            else:
                self.index = (
                    _find_index(symbols, index, [k for k, _ in given]) if has_index else None
                )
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
        equations = self.subject.system.equations if isinstance(self.subject, Compiled) else None
        return len(equations.outputs) if equations and equations.is_vector else None

    @property
    def start(self) -> int:
        return start_of(self.subject, self.index)

    def compiled(self) -> Compiled:
        """The system, with a recurrence derived for each sum that holds the index."""
        compiled = self._system()
        return Compiled(compiled.system, compiled.bits, self._note) if self._note else compiled

    def _system(self) -> Compiled:
        if isinstance(self.subject, Compiled):
            return self.subject
        given = instantiate(self.subject, {self.index: K})
        expr = with_recurrences(given, self.index, self.start)
        if expr == given:
            return compile_subject(self.subject, self.index, self.bits)
        if isinstance(expr, Term) and expr.position == K:
            return compile_equations(replace(expr.equations, index=self.index, bits=self.bits))
        return compile_expression(expr, self.index, self.start, self.bits)

    def _bind(self, symbols: set[Symbol], given: list[tuple[Any, Any]]) -> dict[Symbol, Expr]:
        values: dict[Symbol, Expr] = {}
        for key, value in given:
            matches = _named(key, symbols)
            if not matches:
                raise _unknown(str(key), symbols, self.index, self._options)
            if len(matches) > 1:
                raise ArgumentError(
                    f"two symbols are named {key}: tell them apart with subs={{symbol: value}}"
                )
            if matches[0] in values:
                raise ArgumentError(f"{key} is given twice: keep one value")
            values[matches[0]] = self._reader.value(value, key)
        return values


def checked_subs(subs: Any) -> Mapping[Any, Any]:
    if subs is not None and not isinstance(subs, Mapping):
        raise ArgumentError(f"subs must be a dict from symbols to values, not {subs!r}")
    return subs or {}


def start_of(subject: Compiled | Expr, index: Symbol) -> int:
    """An expression starts at 0, or where the last of the recurrences in it does."""
    if isinstance(subject, Compiled):
        return subject.start
    starts = []
    for term in _outside_sums(subject):
        slope = term.position.diff(index)
        first = (term.equations.start - term.position.subs(index, 0)) / (slope or 1)
        if slope.is_Rational and slope > 0 and first.is_Rational:
            starts.append(-(-first.p // first.q))
    return max(starts, default=0)


def compile_subject(subject: Compiled | Expr, index: Symbol, bits: int = 0) -> Compiled:
    if isinstance(subject, Compiled):
        return subject
    if isinstance(subject, Term) and not is_holonomic(subject.equations):
        compile_equations(subject.equations)  # for its refusal
    in_k = instantiate(subject, {index: K})
    return compile_expression(in_k, index, start_of(subject, index), bits)


def _subject(source: Any, i_has_value: bool) -> tuple[Any, Symbol | None]:
    """A recurrence compiled, or else its general term and index. Anything else stays as it is."""
    if isinstance(source, Compiled):
        return source, None
    if isinstance(source, Basic) and source.is_Relational:
        source = [source]
    if isinstance(source, ImmutableMatrix):
        raise ArgumentError("evaluate one entry of a matrix, or the recurrence that it comes from")
    is_text = isinstance(source, str)
    recurrence = _parse(source, i_has_value=i_has_value) if is_text else as_recurrence(source)
    if recurrence is None:
        return source, None
    if (formula := as_formula(recurrence)) is not None:
        return formula, recurrence.index
    equations = equations_of(recurrence)
    if equations.is_vector or is_holonomic(equations):
        return compile_equations(equations), None
    return recurrence(recurrence.index), recurrence.index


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


def _unknown(
    name: str, symbols: set[Symbol], index: Symbol | None, options: tuple[str, ...]
) -> ArgumentError:
    if name == str(index):
        return ArgumentError(f"{name} is the index: give it as the second argument")
    names = tuple(sorted(map(_name, symbols)))
    listed = f"The parameters are {', '.join(names)}" if names else "There are no parameters"
    return ArgumentError(
        f"{name} is neither a parameter nor an option.{hint(name, names + options)} {listed}"
    )
