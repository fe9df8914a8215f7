"""From the text of one formula to a `Recurrence`."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

from sympy import Eq, Expr, Function, Integer, S, Symbol, factorial
from sympy.core.function import AppliedUndef

from holosym.deriving.generating import coefficients_of, series_solution
from holosym.errors import ArgumentError, LimitError, ParseError
from holosym.reading.linear import normal_form
from holosym.reading.scalars import whole_number
from holosym.reading.text.doubts import with_imaginary_unit
from holosym.reading.text.generating import GeneratingFunction, read_generating_function
from holosym.reading.text.listing import is_listing
from holosym.reading.text.ranges import Range, made_empty
from holosym.reading.text.statements import Statements, read_statements, read_term
from holosym.reading.text.tokens import check_length
from holosym.sequences.recurrence import Recurrence, assemble, equations_of
from holosym.symbolic.atoms import is_undefined
from holosym.symbolic.instantiate import instantiate
from holosym.symbolic.notation import Coefficient

SECONDS = 2.0  # for the recurrence of a generating function, before any term is asked for
_INDEX = Symbol("n")
MOST_OPENING_TERMS = 32  # at which a sum is empty, and which are then given one by one


def parse_formula(
    text: str, initial: Any = None, start: int | None = None, i_has_value: bool = False
) -> Recurrence:
    check_length(text)
    if not text.strip():
        message = "the text is empty: give a recurrence, such as a(n) = n*a(n-1), a(0) = 1"
        raise ParseError(message, text, 0)
    if is_listing(text):
        raise ParseError(
            "these are terms, and not a recurrence: holosym.guess finds one that fits them, "
            "as does the command with --guess"
        )
    start = None if start is None else whole_number(start, "start")
    if isinstance(initial, Mapping):  # a key may be text too
        initial = {read_term(key) if isinstance(key, str) else key: v for key, v in initial.items()}
    if series := read_generating_function(text):
        return _from_series(series, initial, start)
    said = read_statements(text)
    for place, (left, right) in enumerate(equation.args for equation in said.equations):
        if not (i_has_value or right.atoms(AppliedUndef)):
            formula = with_imaginary_unit(right, said.symbol)
            said.equations[place] = Eq(left, formula, evaluate=False)
    return _from_statements(said, initial, start)


def _from_series(series: GeneratingFunction, initial: Any, start: int | None) -> Recurrence:
    """Where the recurrence is too dear, a(n) = [x^n] f stands for it: early terms need none."""
    formula, x = _without_auxiliaries(series), series.variable
    if _INDEX in formula.free_symbols - {x}:  # the coefficient of x^n in (1 + x)^n
        return _as_coefficient(formula, series, initial, start)
    if isinstance(initial, str) or not isinstance(initial, Iterable | None):
        raise ArgumentError(f"initial must be a list or a dict of values, not {initial!r}")
    if not isinstance(initial, Mapping):
        initial = dict(enumerate([] if initial is None else initial, start or 0))
    initial = {**series.initial, **initial}
    try:
        derived = coefficients_of(formula, x, series.is_exponential, initial, seconds=SECONDS)
    except LimitError:
        function = series_solution(formula, x, series.is_exponential, initial)
        return _as_coefficient(function, series, None, start)
    equations, written = derived
    return assemble(replace(equations, start=whole_number(start or 0, "start", 0)), written)


def _as_coefficient(
    function: Expr, series: GeneratingFunction, initial: Any, start: int | None
) -> Recurrence:
    scale = factorial(_INDEX) if series.is_exponential else S.One
    term = scale * Coefficient(function, series.variable, _INDEX)
    return Recurrence(Eq(Function("a")(_INDEX), term, evaluate=False), None, initial, start=start)


def _without_auxiliaries(series: GeneratingFunction) -> Expr | Eq:
    """With each series such as g(x) written out as the solution of its equation."""
    formula, x = series.formula, series.variable
    for unknown, equation in series.auxiliaries.items():
        if formula == unknown:
            formula = equation
            continue
        solution = series_solution(equation, x)
        calls = {
            call: instantiate(solution, {x: call.args[0]}) for call in formula.atoms(unknown.func)
        }
        if isinstance(formula, Eq):
            formula = Eq(*(side.xreplace(calls) for side in formula.args), evaluate=False)
        else:
            formula = formula.xreplace(calls)
    return formula


def _from_statements(said: Statements, initial: Any, start: int | None) -> Recurrence:
    if said.listed and initial is None:
        if start is None:
            raise ParseError(
                "at which index do the initial values begin? Write them as a(0) = 1, a(1) = 2, "
                "or give start= to holosym.parse"
            )
        initial = said.listed
    first, index = said.equations[0], said.symbol
    is_explicit = said.unknowns == [first.lhs] and not first.rhs.atoms(AppliedUndef)
    if is_explicit and start is None and initial is None and not said.values:
        start = said.holds_from

    def build(equations: list[Eq], values: Mapping[Expr, Expr]) -> Recurrence:
        stated = [Eq(term, value, evaluate=False) for term, value in values.items()]
        normal = normal_form(
            [*equations, *stated],
            said.unknowns,
            initial,
            start,
            holds_from=said.holds_from,
            divisors=said.divisors,
        )
        return assemble(normal, equations)

    as_written = build(said.equations, said.values)
    lowest = _lowest_index(as_written, said)
    clamped = [_with_empty_sums(equation, index, lowest) for equation in said.equations]
    if clamped == said.equations:
        return as_written
    if is_explicit and (opening := _opening_terms(first, clamped[0], index, lowest)) is not None:
        start = as_written.start
        return build(said.equations, {**opening, **said.values})
    return build(clamped, said.values)


def _lowest_index(recurrence: Recurrence, said: Statements) -> int:
    """The least value of the index at which an equation is used."""
    terms = [term for equation in said.equations for term in equation.atoms(AppliedUndef)]
    top = max(int(term.args[0].subs(said.symbol, 0)) for term in terms if term.has(said.symbol))
    equations = equations_of(recurrence)
    return equations.first_step + equations.depth - top


def _with_empty_sums(equation: Eq, index: Symbol, lowest: int) -> Eq:
    known = [Range(index, Integer(lowest), S.Infinity)]
    return Eq(*(made_empty(side, known) for side in equation.args), evaluate=False)


def _opening_terms(plain: Eq, clamped: Eq, index: Symbol, lowest: int) -> dict[Expr, Expr] | None:
    """The few terms at which limits are reversed. The plain formula is right for all later ones."""
    opening: dict[Expr, Expr] = {}
    for n in range(lowest, lowest + MOST_OPENING_TERMS):
        if _with_empty_sums(plain, index, n) == plain:
            return opening
        value = instantiate(clamped.rhs, {index: Integer(n)})
        if not is_undefined(value):
            opening[plain.lhs.func(n)] = value
        elif not is_undefined(instantiate(plain.rhs, {index: Integer(n)})):
            return None
    return None
