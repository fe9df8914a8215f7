"""Clauses that explain a name: "where c(x) = ..." or "where F(n) is the n-th Fibonacci number"."""

import re
from typing import NamedTuple

from holosym.errors import ParseError
from holosym.reading.text.glossary import look_up
from holosym.reading.text.layout import blanked, top_level
from holosym.reading.text.tokens import Token, tokenize
from holosym.reading.text.vocabulary import FUNCTIONS


class Definition(NamedTuple):
    parameters: list[str]
    text: str
    tokens: list[Token]  # of the formula, with their places in `text`


# These two are matched where the insides of brackets are hidden.
_BREAK = re.compile(
    r"[;\n]|,(?! *A\d{6}(?!\())|(?<![Gg]\.f)(?<![Cc]f)(?<!\.)\.(?=\s|$)"
    r"|\b(?:[Ww]here|with|and|[Hh]ere|(?<!\.f\. )(?<!function )(?<!stands )for(?! the| A\d))\b"
)
_GLOSS = re.compile(r"\b(?:is|are|denotes?|being|stands for)\s|(?:= *)?\b(?=the |g\.f\.)")

_NAME = r"(?P<name>\d?[^\W\d_][^\W_]*)"
_HEAD = re.compile(
    rf"\s*{_NAME}(?:_(?P<subscript>[a-z]))?(?:\((?P<parameters>[a-z.\s,;]*)\))?\s*"
    r"(?:=\s*(?P=name)\((?P<again>[a-z])\)\s*)?"
    r"(?P<satisfies>satisfies:?\s*(?=.*=))?"
)
_ANOTHER_SEQUENCE = re.compile(r"\s*A\d{6}(?:\([a-z]\))?\s*")
_SELF_EXPLAINING = re.compile(r"\dF\d|[Hh]yperg\w+|Series_?Reversion")


def take_definitions(text: str, visible: str, is_series: bool) -> tuple[str, dict[str, Definition]]:
    """`visible` without the clauses that define a name, and the definitions.

    A name that is defined by itself, as in g = 1 + x*g^3, keeps its equation.
    """
    outline, definitions = top_level(visible), dict[str, Definition]()
    breaks = list(_BREAK.finditer(outline))
    after_where = False
    for opening, end in zip(breaks, [*(b.start() for b in breaks[1:]), None], strict=False):
        after_where = after_where or opening[0].lower() in ("where", "here")
        stop = len(visible) if end is None else end
        head = _HEAD.match(visible, opening.end(), stop)
        if not head or opening[0] == "for" or not visible[: opening.start()].strip(" \t\r\n$:"):
            continue
        clause = _Clause(text, visible, head, _GLOSS.search(outline, head.end() - 1, stop), stop)
        if clause.is_definition(after_where, is_series):
            if clause.name in definitions:
                raise ParseError(f"{clause.name} is defined twice: keep one", text, head.start(1))
            if definition := clause.definition(is_series):
                definitions[clause.name] = definition
            visible = blanked(visible, opening.start(), stop)
        elif clause.formula and head["satisfies"]:
            visible = blanked(blanked(visible, clause.formula_end, stop), *head.span())
        elif clause.formula:
            visible = blanked(visible, clause.formula_end, stop)
    return visible, definitions


class _Clause:
    def __init__(
        self, text: str, visible: str, head: re.Match[str], gloss: re.Match[str] | None, stop: int
    ) -> None:
        self._text, self._visible, self._head, self.name = text, visible, head, head["name"]
        listed = " ".join(filter(None, head.group("subscript", "parameters", "again")))
        self._parameters = re.findall("[a-z]+", listed)
        self.formula_end = gloss.start() if gloss else stop
        self.formula = visible[head.end() : self.formula_end]
        self._phrase = visible[gloss.end() : stop] if gloss else ""
        self._before = visible[: head.start()]

    def is_definition(self, after_where: bool, is_series: bool) -> bool:
        if not self.formula.strip():
            return bool(self._phrase)
        if not self.formula.startswith(("=", ":=")) or self._mentions(self.formula):
            return False
        if self._parameters:
            # Beside a recurrence, b(n) = n^2 is an equation of a coupled system.
            terms = re.findall(r"\b([A-Za-z]\w*)[(\[]n\b", self._before)
            is_recurrence = bool(terms) and terms.count(terms[0]) > 1
            return is_series or (after_where and not is_recurrence and terms[:1] != [self.name])
        is_index = re.search(rf"\b(?!C)[A-Za-z][(\[_]\{{?{self.name}\b", self._before)
        return self.name != "n" and not is_index and self._mentions(self._text, 2)

    def _mentions(self, text: str, times: int = 1) -> bool:
        """Whether the name occurs that often, perhaps in a product such as xC."""
        if len(self._parameters) < 2:
            text = re.sub(r"C\([^()]*,", "", text)  # a binomial coefficient
        return len(re.findall(rf"(?<![A-Za-z])[xzt]?{self.name}(?![A-Za-z])", text)) >= times

    def definition(self, is_series: bool) -> Definition | None:
        """None for a function that needs no explaining."""
        is_function = self.name.lower() in FUNCTIONS and self._parameters
        if self._phrase and (is_function or _SELF_EXPLAINING.match(self.name)):
            return None
        sides = self.formula.lstrip(":=")
        first_side = sides[: len(top_level(sides).partition("=")[0])]
        if first_side.strip() and not _ANOTHER_SEQUENCE.fullmatch(first_side):
            start = self.formula_end - len(sides)
            tokens = tokenize(self._text, " " * start + first_side)
            return Definition(self._parameters, self._text, tokens)
        in_series = is_series and set(self._parameters) <= set("xzt")
        found = look_up(first_side, in_series) or look_up(self._phrase, in_series)
        if not found or len(self._parameters) not in (0, len(found[0])):
            message = f"cannot tell what {self.name} stands for: give its formula, after an '='"
            raise ParseError(message, self._text, self._head.start(1))
        return Definition(found[0], found[1], tokenize(found[1]))
