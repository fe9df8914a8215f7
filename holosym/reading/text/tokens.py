"""Characters to tokens. Unicode, LaTeX and Mathematica spellings all end as plain ones."""

import re
import unicodedata
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from holosym import limits
from holosym.errors import ParseError
from holosym.reading.text.vocabulary import WORDS


class Token(NamedTuple):
    kind: str  # "number", "name", "word", "end", or the operator itself
    text: str
    start: int
    stop: int


CLOSING = {"(": ")", "[": "]", "{": "}"}
SEPARATORS = (",", ";", ".", "\n", "word")
_DEEPER = {**dict.fromkeys([*CLOSING, "coefficient"], 1), **dict.fromkeys(CLOSING.values(), -1)}
_CONTINUES = {"+", "-", "*", "/", "^", "="}

_PATTERN = re.compile(
    r"""(?P<space>[^\S\n]+|[\ufeff\u200b\u2061]|&(?=\s*[-+=])|(?<==)\s*&|\\[,;:! ]
        |\\(?:left|right|[bB]igg?[lr]?|displaystyle|limits|middle)(?![A-Za-z]))
    |(?P<hyper>(?:[0-9]F[0-9]|[₀-₉]F[₀-₉]|(?:\{\s*\}\s*)?_\{?[0-9]\}?\s*F_\{?[0-9]\}?)
        (?=\s*(?:\\left|\\!)*[(\[]))
    |(?P<number>(?:[0-9]+\.[0-9]+|[0-9]+|(?<![\w).\]}])\.[0-9]+)(?:[eE][-+]?[0-9]+)?)
    |(?P<name>Bessel_[IJKY]|[Ss]eries_[Rr]eversion|[∞∑∏]|[A-Za-z][A-Za-z0-9]*|[\u0391-\u03c9])
    |(?P<separator>\$+|&+|:(?!=)|\\[][()\\]|\\q?quad|\\(?:begin|end)\{[a-z*]+\})
    |\\(?:text|textrm|mbox|mathrm|operatorname)\{(?P<text>[A-Za-z ]*)\}
    |\\(?P<command>[A-Za-z]+)
    |(?P<upper>[⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁽⁾ⁿᵏ]+)
    |(?P<lower>[₀-₉₊₋ₙₖₘᵢⱼ]+)
    |(?P<operator>\*\*|==|:=|>=|<=|!!|\.\.\.?|[-+*/^!=<>|…()\[\]{},;._\n−–·×⋅∗÷≥≤⩾⩽√⌊⌋⌈⌉])""",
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
    **dict.fromkeys(["binom", "dbinom", "tbinom"], "binom"),
    **dict.fromkeys(["...", "…", "dots", "ldots"], ".."),
    "choose": "choose",
    "bmod": "mod",
    "√": "√",
    "lfloor": "⌊",
    "rfloor": "⌋",
    "lceil": "⌈",
    "rceil": "⌉",
}
_NAMES = {"∞": "oo", "∑": "sum", "∏": "product"}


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
        elif kind in ("number", "hyper"):
            yield Token(kind, unicodedata.normalize("NFKC", found), start, place)
        elif kind == "operator" or (kind == "command" and found in _SPELLINGS):
            yield Token(_SPELLINGS.get(found, found), found, start, place)
        elif kind != "space":
            for name in found.split():
                if name.lower() in WORDS:
                    yield Token("word", name.lower(), start, place)
                elif name == "mod" and not visible.startswith("(", place):
                    yield Token("mod", name, start, place)
                else:
                    spelt = _NAMES.get(name) or in_latin(name.replace("_", ""))
                    yield Token("name", spelt, start, place)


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


def closing_place(tokens: list[Token], place: int) -> int:
    """Where the bracket at `place` closes; if it never does, just before the end."""
    depth = 0
    for at in range(place, len(tokens) - 1):
        depth += _DEEPER.get(tokens[at].kind, 0)
        if depth <= 0:
            return at
    return len(tokens) - 2


def outermost(tokens: Iterable[Token]) -> Iterator[Token]:
    """The tokens outside all brackets. A pair of brackets is there as its opening one."""
    depth = 0
    for token in tokens:
        if depth <= 0 or token.kind == "end":
            yield token
        depth += _DEEPER.get(token.kind, 0)


def join_lines(tokens: list[Token]) -> list[Token]:
    """A line break ends a statement, unless it stands in brackets or beside an operator."""
    kept: list[Token] = []
    depth = 0
    for place, token in enumerate(tokens[:-1]):
        following = tokens[place + 1]
        depth += _DEEPER.get(token.kind, 0)
        limits.check_size("the nesting", depth, limits.NESTING, "use fewer brackets")
        continued = depth > 0 or not kept or bool({kept[-1].kind, following.kind} & _CONTINUES)
        if token.kind == "\n" and continued and not depth and following.kind in ("+", "-"):
            continued = not (_has_equals(reversed(kept)) and _has_equals(tokens[place + 1 :]))
        if token.kind != "\n" or not continued:
            kept.append(token)
    return [*kept, tokens[-1]]


def _has_equals(tokens: Iterable[Token]) -> bool:
    """Whether "=" comes before the end of the statement."""
    return next((t.kind for t in tokens if t.kind in ("=", *SEPARATORS)), "") == "="
