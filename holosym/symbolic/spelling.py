"""Printing expressions whose integers are past Python's limit of 4300 digits, whole or abridged."""

import re
from collections.abc import Callable
from typing import Any

import gmpy2
from sympy import Basic, Integer, Rational, Symbol, latex, sstr

LONGEST_PLAIN_BITS = 2_000  # Python's limit can be set as low as 640 digits
SHOWN_DIGITS = 30  # at each end of an abridged number
SHOWN_CHARACTERS = 4_000  # of an abridged expression

Printer = Callable[[Basic], str]


def with_stand_ins(value: Basic, symbol_for: Callable[[int], Symbol]) -> Basic:
    """The expression with a symbol for the absolute value of each long integer."""

    def stand_in(n: int) -> Basic:
        if n.bit_length() <= LONGEST_PLAIN_BITS:
            return Integer(n)
        return symbol_for(abs(n)) * (1 if n > 0 else -1)

    ratios = {r: stand_in(r.p) / stand_in(r.q) for r in value.atoms(Rational)}
    return value.xreplace({r: new for r, new in ratios.items() if not new.is_Rational})


def spell(value: Basic, show: Printer = sstr) -> str:
    """Print with a placeholder for each long integer, then put GMP's digits for that."""
    names: dict[int, Symbol] = {}

    def placeholder(n: int) -> Symbol:
        # The leading zero sorts it before the symbols, where a coefficient belongs.
        return names.setdefault(n, Symbol(f"0long{len(names)}z"))

    text = show(with_stand_ins(value, placeholder))
    digits = [gmpy2.digits(n) for n in names]
    return re.sub(r"0long(\d+)z", lambda match: digits[int(match[1])], text)


def abridged(value: Basic, show: Printer = sstr) -> str:
    """Long runs of digits lose their middle, and a long sum all but its first and last term."""
    gap = r"\ldots\text{{({:,} more {})}}\ldots " if show is latex else "...({:,} more {})..."

    def shorten(match: re.Match[str]) -> str:
        digits, hidden = match[0], len(match[0]) - 2 * SHOWN_DIGITS
        return digits[:SHOWN_DIGITS] + gap.format(hidden, "digits") + digits[-SHOWN_DIGITS:]

    if value.is_Add and len(value.args) * SHOWN_DIGITS > SHOWN_CHARACTERS // 4:
        first, *middle, last = value.as_ordered_terms()
        parts = abridged(first, show), gap.format(len(middle), "terms"), abridged(last, show)
        return " + ".join(parts).replace("+ -", "- ")
    text = re.sub(rf"\d{{{3 * SHOWN_DIGITS},}}", shorten, spell(value, show))
    return text if len(text) < 5 * SHOWN_CHARACTERS else gap.format(len(text), "characters")


def brief(value: Any) -> str:
    """A value for an error message, which must not fail on a long number."""
    if isinstance(value, int):
        value = Integer(value)
    try:
        return abridged(value) if isinstance(value, Basic) else str(value)
    except ValueError:  # such as a Fraction of long integers
        return f"a long {type(value).__name__}"
