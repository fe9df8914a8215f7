"""`parse`: text to a `Recurrence`, or to an `ODE`."""

from typing import Any

from holosym.reading.text.derivatives import is_differential
from holosym.reading.text.statements import read_recurrence
from holosym.sequences.ode import ODE
from holosym.sequences.recurrence import Recurrence, assemble


def parse(text: str, initial: Any = None, *, start: int | None = None) -> Recurrence | ODE:
    """Read a recurrence as people type it: OEIS lines, LaTeX, Mathematica, Maple, shift operators.

    `initial` and `start` are as for `Recurrence`, and win over values in the text. Text that can be
    read in two ways gets a `ParseError`. Text with a derivative in it gives an `ODE`.

    >>> parse("a(0) = a(1) = 1, a(n) = a(n-1) + (n-1)a(n-2) for n >= 2.")
    Recurrence(a(n) = (n - 1)*a(n - 2) + a(n - 1), a(0) = 1, a(1) = 1)
    """
    if isinstance(text, str) and is_differential(text):
        return ODE(text, None, initial, origin=start or 0)
    return assemble(*read_recurrence(text, initial, start))
