"""Blanking out the furniture of a page: comments, titles, bullets and equation numbers.

Every other character keeps its place. A mark that could also be mathematics is dropped only on
evidence, and is otherwise refused.
"""

import re

from holosym.errors import ParseError
from holosym.reading.text.vocabulary import FUNCTIONS, GREEK, WORDS, is_known

_BLOCK_COMMENT = re.compile(r"\(\*(?!\))(?:(?!\(\*).)*?\*\)|/\*(?:(?!/\*).)*?\*/", re.DOTALL)
_LINE_COMMENT = re.compile(r"(?<![^\s;,.:$])(#|%|//)(.*)")
_SENTENCE = re.compile(
    r"[%/\s]*(?:$|(?!mod|prime\s*$)(?P<word>[^\W\d_]{3,})(?!\w|\s*[*/^+]|[(\[])"
    rf"|\w+ +(?!(?i:{'|'.join(sorted(WORDS))})\b)[^\W\d_]{{2}}|A\d{{6}}\s*$|Eqs?\.)"
)
_DECORATION = re.compile(
    r"^[ \t]*(?:[-=_*~]{3,}|```\w*)[ \t\r]*$|`|\\(?:tag\*?|label)\{[^{}]*\}|\\(?:nonumber|notag)\b",
    re.MULTILINE,
)
_QUOTED_LINE = re.compile(r"""^([ \t]*)["“'‘]([^"“”'‘’\n]*)["”'’](?=[ \t\r,;]*$)""", re.MULTILINE)

_WORD = re.compile(r"(?<![\w\\*/^+])(?:[^\W\d_]{3,}|A\d{6})(?![\w(\[{*/^+])")
_ONLY_WORDS = re.compile(r"\W*[^\W\d_]{3,}[\w\s,.:'’-]*")
_CONDITION = re.compile(
    r"\b(?:even|odd|prime|positive|negative|large)\s+[a-z]\b|\bmod(?:ulo)?\s+\w+\W*$|\bof\W*$"
    r"|\b[a-z]\s+(?:is\s+)?(?:even|odd|prime|divisible|greater|less)\b"
    r"|^\W*(?:if|when|unless|otherwise|else|except|not|for\s+(?:all\s+)?[a-z])\b",
    re.IGNORECASE,
)
_LABEL = re.compile(r"([^=<>≤≥\n]*):(?![=-])")
_DESCRIPTION = re.compile(r"\s*Numbers? [^:\n]*:(?=\s*a\(n\) *=)")  # a label with formulas in it
_MARKER = re.compile(r"[ \t]*(?:[•◦▪‣●■>]|(?:\d{1,3}[.)]|[a-z]\))(?=[ \t]+[^\s*/^=]))")
_SIGN = re.compile(r"[ \t]*([-–+*·])[ \t]+(?=\S)")
_LONE_TERM = re.compile(r"\$*\w+(?:\([^()]*\)|\[[^\[\]]*\]|_?\{[^{}]*\})?\s*:?=")

_NUMBER = r"(?:[1-9]\d{0,2}|[A-Z](?=\.?\d))(?:[.-]?\d{1,3}){0,3}[a-h]?['′]?"
_TAG = rf"\((?:(?:[Ee]qn?\.? ?)?{_NUMBER}|\*+|†)\)|\[\d{{1,3}}(?:[,–-] ?\d{{1,3}})*\]"
_LEADING_TAG = re.compile(
    rf"(?:^|(?<=[,;:] ))[ \t]*(?:{_TAG}|\((?:[a-h]|[ivx]{{1,4}}|[IVX]{{1,4}})\)(?= +\w+[(\[_]))"
    r"[.:]?(?=[ \t]+[^\s*/^=]|[ \t\r]*$)",
    re.MULTILINE,
)
_TRAILING_TAG = re.compile(
    r"(?P<before>\b[A-Za-z]+|[^\s=+*/^·×⋅−–(\[{_-])(?P<gap>[ \t]+|[ \t]*\\(?:q?quad|eqno)[ \t]*)"
    rf"(?P<tags>(?:{_TAG})(?: ?(?:{_TAG})){{0,3}})"
    r"(?=[ \t\r]*(?:$|[,;$]|\.(?!\d)|\\[]\\]|(?:for|with|where|and)\b))",
    re.MULTILINE,
)


def blank(match: re.Match[str]) -> str:
    return re.sub(".", " ", match[0])


def blanked(text: str, start: int, stop: int) -> str:
    return text[:start] + " " * (stop - start) + text[stop:]


def top_level(text: str) -> str:
    """With `?` for each character inside brackets."""
    depth, shown = 0, []
    for character in text:
        depth = max(depth - (character in ")]}"), 0)
        shown.append("?" if depth else character)
        depth += character in "([{"
    return "".join(shown)


def strip_comments(text: str) -> str:
    """`%` and `//` are also operators, so after a formula they have to be followed by prose."""
    visible = _BLOCK_COMMENT.sub(blank, text.replace("\ufeff", " "))

    def comment(match: re.Match[str]) -> str:
        before = visible[visible.rfind("\n", 0, match.start()) + 1 : match.start()].strip()
        sentence = _SENTENCE.match(match[2])
        is_prose = sentence and sentence["word"] not in GREEK
        if match[1] == "#" or before[-1:] in ("", *";,.:$") or is_prose:
            return blank(match)
        raise ParseError(
            f"is {match[1]} an operator or a comment? Write Mod(a, b) or floor(a/b), "
            "or begin the comment with #",
            text,
            match.start(),
        )

    return _LINE_COMMENT.sub(comment, visible)


def strip_layout(text: str, visible: str) -> str:
    """`visible` is `text` without its comments."""
    visible = _QUOTED_LINE.sub(r"\1 \2 ", _DECORATION.sub(blank, visible))
    lines = strip_headings(_strip_bullets(text, visible.split("\n")))
    visible = "\n".join(lines)
    outline = top_level(visible)

    def is_outside(match: re.Match[str]) -> bool:
        return outline[match.end() - 1] != "?"

    visible = _LEADING_TAG.sub(lambda tag: blank(tag) if is_outside(tag) else tag[0], visible)
    return _TRAILING_TAG.sub(lambda tag: _strip_tag(tag) if is_outside(tag) else tag[0], visible)


def _is_prose(line: str) -> bool:
    """Whether a line has words, and states neither an equation nor a condition."""
    if re.search(r"[=<>≤≥⩾⩽]|\\(?:[gl]e|begin|end)", line) or _CONDITION.search(line):
        return False
    if len(re.findall(r"\w[(\[_]\{?[a-z] ?[-+−)\]}]", line)) > 1 or line.rstrip().endswith("+"):
        return False  # the first line of a long equation
    words = [word for word in _WORD.findall(line) if word.lower() not in WORDS]
    return bool(_ONLY_WORDS.fullmatch(line)) or not all(map(is_known, words))


def strip_headings(lines: list[str]) -> list[str]:
    """Titles stand before the first formula, and a label ends in a colon."""
    last = max((i for i, line in enumerate(lines) if line.strip()), default=0)
    result: list[str] = []
    is_preamble = True
    for i, line in enumerate(lines):
        label = _LABEL.match(line)
        if is_preamble and i < last and _is_prose(line):
            line = " " * len(line)
        elif label and _is_prose(label[1]):
            line = _blank_start(line, label)
        else:
            line = _blank_start(line, _DESCRIPTION.match(line))
        is_preamble = is_preamble and not line.strip()
        result.append(line)
    return result


def _strip_bullets(text: str, lines: list[str]) -> list[str]:
    """A dash that opens a statement is a bullet in a list, and is in doubt elsewhere."""
    lines = [_blank_start(line, _MARKER.match(line)) for line in lines]
    signs: dict[int, re.Match[str]] = {}
    previous = ""
    for i, line in enumerate(lines):
        sign = _SIGN.match(line)
        is_relation = re.search("[=<>≤≥]", line) or _is_prose(line)
        if sign and (not previous or _is_prose(previous) or (is_relation and "=" in previous)):
            signs[i] = sign
        previous = line.strip() or previous
    is_list = any(_LONE_TERM.match(lines[i], sign.end()) for i, sign in signs.items()) and (
        len(signs) > 1 or any(line.strip() for line in text.split("\n")[: min(signs)])
    )
    for i, sign in signs.items():
        item = lines[i][sign.end() :]
        if sign[1] in "+*·" or is_list or item.startswith("$") or _is_prose(item):
            lines[i] = _blank_start(lines[i], sign)
        elif i > 0 or "\\left" not in item or _LONE_TERM.match(item):  # SymPy's LaTeX begins so
            raise ParseError(
                "is this a bullet or a minus sign? Remove it, or the space after it",
                text,
                sum(len(line) + 1 for line in lines[:i]) + sign.start(1),
            )
    return lines


def _blank_start(line: str, match: re.Match[str] | None) -> str:
    return " " * match.end() + line[match.end() :] if match else line


def _strip_tag(match: re.Match[str]) -> str:
    """After one space, (2) is a tag only if the writer spells products with a sign."""
    before, gap, tags = match.group("before", "gap", "tags")
    line = match.string[match.string.rfind("\n", 0, match.start()) + 1 : match.start()]
    is_function = before.lower() in FUNCTIONS or before in ("cdot", "times")
    is_applied = before.isalpha() and re.search(rf"\b{before} ?[(\[]", line)
    is_apart = (
        gap != " " or before in ",;.$" or tags[0] == "[" or tags == "(1)" or "*" in match.string
    )
    if is_function or (is_applied and gap == " ") or not is_apart:
        return match[0]
    return before.ljust(len(match[0]))
