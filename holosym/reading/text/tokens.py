"""Characters to tokens. Unicode, LaTeX and Mathematica spellings all end as plain ones."""

import re
import unicodedata
from collections.abc import Iterator
from typing import NamedTuple

from holosym import limits
from holosym.errors import ParseError
from holosym.reading.text.vocabulary import WORDS


class Token(NamedTuple):
    kind: str  # "number", "name", "word", "end", or the operator itself
    text: str
    start: int
    stop: int


_PATTERN = re.compile(
    r"""(?P<space>[^\S\n]+|[\ufeff\u200b\u2061]|&(?=\s*[-+=])|(?<==)\s*&|\\[,;:! ]
        |\\(?:left|right|[bB]igg?[lr]?|displaystyle)(?![A-Za-z]))
    |(?P<number>(?:[0-9]+\.[0-9]+|[0-9]+|(?<![\w).\]}])\.[0-9]+)(?:[eE][-+]?[0-9]+)?)
    |(?P<name>[A-Za-z][A-Za-z0-9]*|[\u0391-\u03c9])
    |(?P<separator>\$+|&+|:(?!=)|\\[][()\\]|\\q?quad|\\(?:begin|end)\{[a-z*]+\})
    |\\(?:text|textrm|mbox|mathrm|operatorname)\{(?P<text>[A-Za-z ]*)\}
    |\\(?P<command>[A-Za-z]+)
    |(?P<upper>[⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁽⁾ⁿᵏ]+)
    |(?P<lower>[₀-₉₊₋ₙₖₘᵢⱼ]+)
    |(?P<operator>\*\*|==|:=|>=|<=|!!|\.\.|[-+*/^!=<>()\[\]{},;._\n−–·×⋅∗÷≥≤⩾⩽√⌊⌋⌈⌉])""",
    re.VERBOSE,
)
_SPELLINGS = {
    **dict.fromkeys(["−", "–"], "-"),
    **dict.fromkeys(["·", "×", "⋅", "∗", "cdot", "times"], "*"),
    **dict.fromkeys(["≥", "⩾", "ge", "geq", "geqslant"], ">="),
    **dict.fromkeys(["≤", "⩽", "le", "leq", "leqslant"], "<="),
    **dict.fromkeys(["frac", "dfrac", "tfrac"], "frac"),
    **dict.fromkeys(["==", ":="], "="),
    "**": "^",
    "÷": "/",
    "gt": ">",
    "lt": "<",
    "binom": "binom",
    "√": "√",
    "lfloor": "⌊",
    "rfloor": "⌋",
    "lceil": "⌈",
    "rceil": "⌉",
}


def check_length(text: str) -> None:
    limits.check_size("the length of the text", len(text), limits.TEXT_LENGTH, "build it in SymPy")


def tokenize(text: str, visible: str | None = None) -> list[Token]:
    """The tokens of `visible`, a copy of `text` in which the prose is blanked out."""
    check_length(text)
    return [
        *_scan(text, text if visible is None else visible),
        Token("end", "", len(text), len(text)),
    ]


def _scan(text: str, visible: str) -> Iterator[Token]:
    visible, place = "".join(map(_plain, visible)), 0
    if is_latex(visible):  # elsewhere it means "is asymptotic to"
        visible = visible.replace("~", " ")
    while place < len(visible):
        if not (match := _PATTERN.match(visible, place)):
            raise ParseError(f"cannot read {visible[place]!r}: remove or rewrite it", text, place)
        kind = match.lastgroup or ""
        found, start, place = match[kind], match.start(), match.end()
        if kind in ("upper", "lower"):
            inner = tokenize(unicodedata.normalize("NFKC", found))[:-1]
            marks = [
                Token(mark, mark, 0, 0) for mark in ("^" if kind == "upper" else "_", "{", "}")
            ]
            yield from (t._replace(start=start, stop=place) for t in (*marks[:2], *inner, marks[2]))
        elif kind == "separator":
            yield Token(";", found, start, place)
        elif kind == "number":
            yield Token("number", found, start, place)
        elif kind == "operator" or (kind == "command" and found in _SPELLINGS):
            yield Token(_SPELLINGS.get(found, found), found, start, place)
        elif kind != "space":
            for name in found.split():
                if name.lower() in WORDS:
                    yield Token("word", name.lower(), start, place)
                else:
                    yield Token("name", in_latin(name), start, place)


def is_latex(text: str) -> bool:
    return "\\" in text or "$" in text


def _plain(character: str) -> str:
    """An italic, bold or full-width character as the ordinary one."""
    if unicodedata.decomposition(character).startswith(("<font>", "<wide>")):
        return unicodedata.normalize("NFKC", character)[0]
    return character


def in_latin(name: str) -> str:
    """α as alpha, which is how SymPy spells it."""
    if name.isascii():
        return name
    spelt = unicodedata.name(name, "?").split()[-1].replace("LAMDA", "LAMBDA")
    return spelt.lower() if name.islower() else spelt.title()
