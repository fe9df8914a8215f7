"""Blanking out what surrounds a recurrence. Every other character keeps its place."""

import re

from holosym.reading.text.layout import blank, strip_comments, strip_layout

_PREFIX = re.compile(
    r"(?:^|(?<=[,.;] ))[ \t]{0,80}"
    r"(?:(?:conjectur(?:e[ds]?|al(?:ly)?)|empirical(?:ly)?|[dp]-(?:finite|recursive)"
    r"|holonomic|linear|recurrence|relation)\b[ \t:,]*(?:(?:with|to be)\b[ \t]*)?)+",
    re.IGNORECASE | re.MULTILINE,
)
_DATE = r"[A-Z][a-z]{2} \d{1,2},? \d{4}"
_AUTHOR = r"_[^\W\d_][^_\n=]{1,60}_|(?:[A-Z]\. ){0,3}[A-Z][a-z][^\d_\n=,()*+/^]{1,40}"
_SIGNED = rf"(?:{_AUTHOR})(?:(?:,| and) (?:{_AUTHOR})){{0,3}}, {_DATE}"
_SUFFIX = re.compile(
    # A signature, and the credits after it, which hold no equation.
    rf"(?:[-–] (?:\[\w+\] )?{_SIGNED}|\[(?:From )?{_SIGNED}\])[^=\n]*$"
    r"|\[[A-Z]{2,}\]|\((?:Start|End)\)",
    re.MULTILINE,
)
_BRACKETED_RANGE = re.compile(r"\((?:for )?\w ?(?:>=?|≥|\\geq?) ?-?\d+\)")
_PATTERN_MARK = re.compile(r"(?<=\[[a-z])_(?:Integer)?(?=\])")  # Mathematica's a[n_]
_WRAPPER = re.compile(
    r"\s*(?:\w+ *:?= *)?(?:gfun *:- *|gfun\[)?"
    r"(?:RecurrenceTable|RSolve(?:Value)?|rectoproc\]?|rsolve) *[\[(]"
)


def strip_prose(text: str) -> tuple[str, bool]:
    """The mathematics in `text`, and whether a formula without "=" may be taken to equal zero.

    After a prose prefix it may not: such a line has most likely been cut short.
    """
    visible = _SUFFIX.sub(blank, strip_comments(text))
    has_prefix = _PREFIX.search(visible)
    visible = _PATTERN_MARK.sub(blank, _PREFIX.sub(blank, strip_layout(text, visible)))
    visible = _BRACKETED_RANGE.sub(lambda match: f",{match[0][1:-1]} ", visible)
    if wrapper := _WRAPPER.match(visible):  # keep its first argument alone
        comma, end = _end_of(visible, wrapper.end(), ","), _end_of(visible, wrapper.end(), "")
        if end < len(visible):
            rest = visible[end + 1 :].replace(":", " ", 1)
            visible = (
                " " * wrapper.end()
                + visible[wrapper.end() : comma].ljust(end + 1 - wrapper.end())
                + rest
            )
    first = len(visible) - len(visible.lstrip())
    if visible[first : first + 1] == "{":  # a set of equations
        last = _end_of(visible, first + 1, "")
        if last < len(visible) and not visible[last + 1 :].strip(" .;\r\n"):
            return f"{' ' * (first + 1)}{visible[first + 1 : last]} {visible[last + 1 :]}", True
    return visible, not has_prefix


def _end_of(text: str, place: int, stops: str) -> int:
    """The place of the bracket that closes the one open at `place`, or of a stop before it."""
    depth = 0
    for at in range(place, len(text)):
        depth += (text[at] in "([{") - (text[at] in ")]}")
        if depth < 0 or (depth == 0 and text[at] in stops):
            return at
    return len(text)
