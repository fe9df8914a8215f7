"""`parse`, and the choice of a formula from a whole OEIS entry, which takes computing its terms."""

from typing import Any

from sympy import Expr

from holosym.api.options import read_settings
from holosym.api.public import public
from holosym.compiler.source import Source
from holosym.errors import ArgumentError, HolosymError, ParseError, UndefinedTermError
from holosym.proving.exact import ExactEvaluator
from holosym.proving.goal import Goal
from holosym.reading.text.derivatives import is_differential
from holosym.reading.text.entry import Entry, Formula, read_entry
from holosym.sequences.minimal import with_minimal
from holosym.sequences.ode import ODE
from holosym.sequences.parsing import parse_formula
from holosym.sequences.recurrence import Recurrence, annotated, assemble

CONFIRMING_TERMS = 4  # that a formula has to give, beyond those that it is given


@public
def parse(
    text: str, initial: Any = None, *, start: int | None = None, minimal: bool = False
) -> Recurrence | ODE:
    """A recurrence, generating function, sum or formula in n, as people type it.

    It reads the OEIS, LaTeX, Mathematica, Maple and shift operators. A whole OEIS entry gives its
    first formula that reproduces its terms. Text that can be read in two ways is a `ParseError`.
    Text with a derivative in it gives an `ODE`.

    `initial` and `start` are as for `Recurrence`, and win over values in the text. For a generating
    function they pick one of the solutions of its equation. `minimal` is as for `Recurrence`.

    >>> parse("a(0) = a(1) = 1, a(n) = a(n-1) + (n-1)a(n-2) for n >= 2.")
    Recurrence(a(n) = (n - 1)*a(n - 2) + a(n - 1), a(0) = 1, a(1) = 1)
    >>> parse("G.f. A(x) satisfies A(x) = 1 + x*A(x)^2.")(10).doit()
    16796
    """
    if not isinstance(text, str):
        raise ArgumentError(f"parse reads a string, not a {type(text).__name__}")
    if minimal is not False:
        return _as_minimal(parse(text, initial, start=start), minimal)
    if not (entry := read_entry(text)):
        if is_differential(text):
            return ODE(text, None, initial, origin=start or 0)
        return parse_formula(text, initial, start)
    if initial is not None or start is not None:
        raise ArgumentError("an entry has its own terms and offset: leave out initial and start")
    return _first_that_fits(entry)


def _as_minimal(source: Recurrence | ODE, minimal: bool) -> Recurrence:
    if isinstance(source, ODE):
        raise ArgumentError("a differential equation has no minimal solution: leave out minimal=")
    equations, written, note = source.__getstate__()
    return assemble(with_minimal(equations, minimal), written, note)


def without_entry(source: Any) -> Any:
    """The recurrence of an OEIS entry. Anything else stays as it is."""
    entry = read_entry(source) if isinstance(source, str) else None
    return _first_that_fits(entry) if entry else source


def _first_that_fits(entry: Entry) -> Recurrence:
    """A formula that misses some opening terms is used only if none is right throughout."""
    for patience in (0, len(entry.terms) // 3):
        for formula in entry.formulas:
            if recurrence := _fitted(formula, entry, patience):
                kind = "conjecture" if formula.is_conjecture else "formula"
                return annotated(recurrence, f"from the entry's {kind} '{formula.text}'")
    raise ParseError(
        f"no formula of this entry can be read and gives its {len(entry.terms)} terms: "
        "paste one by itself to see why, or pass the terms to holosym.guess"
    )


def _fitted(formula: Formula, entry: Entry, patience: int) -> Recurrence | None:
    """It is given the terms that it lacks, and those that it misses of the first `patience`."""
    given = 0
    while given + CONFIRMING_TERMS <= max(len(entry.terms), CONFIRMING_TERMS):
        try:
            recurrence = parse_formula(formula.text, entry.terms[:given] or None, entry.offset)
            wrong = _first_wrong(recurrence, entry, given + CONFIRMING_TERMS)
            if wrong is None:
                wrong = _first_wrong(recurrence, entry, len(entry.terms))
        except UndefinedTermError as error:
            if error.index in range(entry.offset, entry.offset + given):  # it contradicts that term
                return None
            given += 1
            continue
        except HolosymError:
            return None
        if wrong is None:
            return recurrence
        if not given <= wrong < patience:
            return None
        given = wrong + 1
    return None


def _first_wrong(recurrence: Recurrence, entry: Entry, count: int) -> int | None:
    """The place of the first listed term that it does not give, among the first `count`."""
    source, listed = Source(recurrence, None, None, {}, has_index=True), entry.terms[:count]
    if source.unbound or source.width:
        raise ParseError("this is no formula for a sequence of numbers")
    goal = Goal(source.subject, {}, range(entry.offset, entry.offset + len(listed)), source.index)
    settings = read_settings({})
    values: list[Expr] = ExactEvaluator(settings, None).answer(goal, settings)
    return next((place for place, term in enumerate(listed) if values[place] != term), None)
