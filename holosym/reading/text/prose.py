"""Blanking out the words and the code around a formula. Every other character keeps its place."""

import re

from holosym.reading.text.layout import blank, blanked, strip_comments, strip_layout, top_level

_PREFIX = re.compile(
    r"(?:^|(?<=[,.;] ))[ \t]{0,80}"
    r"(?:(?:conjectur(?:e[ds]?|al(?:ly)?)|empirical(?:ly)?|[dp]-(?:finite|recursive)"
    r"|holonomic|linear|recurrence|relation)\b[ \t:,]*(?:(?:with|to be)\b[ \t]*)?)+",
    re.IGNORECASE | re.MULTILINE,
)
_DATE = r"[A-Z][a-z]{2} \d{1,2},? \d{4}"
_AUTHOR = r"_[^\W\d_][^_\n=]{1,60}_|(?:[A-Z]\. ){0,3}[A-Z][a-z][^\d_\n=,()*+/^]{1,40}"
_SIGNED = rf"(?:{_AUTHOR})(?:(?:,| and) (?:{_AUTHOR})){{0,3}}(?: ?\([^\s=]*\))?, {_DATE}"
_CREDIT = (
    r"(?i:see|cf|from(?= _?(?-i:[A-Z]))|due to|proved|corrected|simplified|added|edited"
    r"|conjectured?|empirical)\b"
)
_SURNAME = r"[A-Z][a-z]{2,}(?:(?:-| and |, )[A-Z][a-z]+)*(?: et al\.?)?"
_UNDERLINED = r"(?<!\S)(?:[-–] |[\[(](?:From )?)?_[A-Z][\w.'’-]{0,30}?(?: [\w.'’-]{1,30}?){1,5}_"
_SUFFIX = re.compile(
    # A signature, and the credits after it, which hold no equation and no range.
    rf"(?<=\s)(?:\[{_CREDIT}[^\[\]=<>\n]*\]|\({_CREDIT}(?:[^()=<>\n]|\([^()=<>\n]*\))*\))"
    rf"|(?:[-–] (?:\[\w+\] )?{_SIGNED}|\[(?:From )?{_SIGNED}\]|{_UNDERLINED})[^=<>\n]*$"
    # A reference, or what the sequence is called.
    rf"|(?<=[\s.])\[{_SURNAME}(?:,? \d{{4}})?\]|(?<=\s)\({_SURNAME},? \d{{4}}\)"
    rf"|(?<=\s)\((?:the )?{_SURNAME} (?:numbers|sequence)\)"
    r"|(?<=\. )(?:See|Cf\.|Proved) [^=\n]*$"
    r"|(?<![\w\]])\[[A-Z]{2,}\]|\((?:Start|End|PARI|Maple)\)",
    re.MULTILINE,
)
_BRACKETED_RANGE = re.compile(r"\((?:for )?\w ?(?:>=?|≥|\\geq?) ?-?\d+\)")
_LISTED_RANGE = re.compile(
    r"(?<![\w{(])([a-z]) ?= ?(-?\d{1,9})((?:, ?-?\d{1,9})+),? ?(?:\.\.\.|…|\\[lc]?dots)"
)
_PATTERN_MARK = re.compile(r"(?<=\[[a-z])_(?:Integer)?(?=\])")  # Mathematica's a[n_]
_ARROW = re.compile(r"\b(\w+) *:= *\(?([a-z])\)? *->")  # Maple's a := n -> ...
_SOLVER = re.compile(
    r"\s*(?:\w+ *:?= *)?(?:gfun *:- *|gfun\[)?"
    r"(?:RecurrenceTable|RSolve(?:Value)?|rectoproc\]?|rsolve) *[\[(]"
)
_TABLE = re.compile(
    r"(?:Table\[|seq\()(?P<body>(?:(?!Table\[|seq\().)*),\s*(?:\{n,\s*(?:(?P<first>-?\d+),\s*)?\d+\}\]"
    r"|n\s*=\s*(?P<lowest>-?\d+)\s*\.\.\s*\d+\))[\s;:]*\Z",
    re.DOTALL,
)
_NEXT_FORMULA = re.compile(
    r"(?<=[.;]) +(?:(?:[EO]\.g|G)\.f\b|D-finite|Recurrence|Conjecture|Also\b|\w\(n\) ?~)"
)
_END_OF_EQUATION = re.compile(
    r"[,;\n]|(?<!\.)\.(?=\s|$)|\b(?:for|with|and|where|if|when|such)\b|\Z"
)


def strip_prose(text: str) -> tuple[str, bool]:
    """The mathematics in `text`, and whether a formula without "=" may be taken as complete.

    After a prose prefix it may not: such a line has most likely been cut short.
    """
    visible = strip_credits(text)
    has_prefix = _PREFIX.search(visible) or re.search(r"(?i)g\.f\b|generating", visible)
    visible = _PREFIX.sub(blank, strip_layout(text, _first_formula(visible)))
    visible = _BRACKETED_RANGE.sub(lambda match: f",{match[0][1:-1]} ", visible)
    visible = _strip_code(_LISTED_RANGE.sub(_as_bound, visible))
    first = len(visible) - len(visible.lstrip())
    if visible[first : first + 1] == "{":  # a set of equations
        last = _end_of(visible, first + 1, "")
        is_set = "\\choose" not in visible[first:last]
        if is_set and last < len(visible) and not visible[last + 1 :].strip(" .;:\r\n"):
            return blanked(blanked(visible, first, first + 1), last, last + 1), True
    return visible, not has_prefix


def strip_credits(text: str) -> str:
    """Without its comments, signatures and references."""
    return _SUFFIX.sub(blank, strip_comments(text))


def _first_formula(visible: str) -> str:
    """A line may go on to say the same in another way."""
    for later in _NEXT_FORMULA.finditer(visible):
        before = visible[: later.start()]
        if "=" in before and re.search(r"\w[(\[]n\b", before) and "\n" not in visible.strip():
            return before.ljust(len(visible))
    return visible


def sides_of(visible: str, start: int) -> list[tuple[int, int]]:
    """Where each side of the chain of equations at `start` begins and ends."""
    outline = top_level(visible)
    end = _END_OF_EQUATION.search(outline, start)
    assert end
    signs = list(re.compile(r"(?<![<>!=]):?==?").finditer(outline, start, end.start()))
    starts, stops = [start, *(sign.end() for sign in signs)], [sign.start() for sign in signs]
    return list(zip(starts, [*stops, end.start()], strict=True))


def keep_one_side(visible: str, sides: list[tuple[int, int]]) -> str:
    """Of several ways to write one value, the first that names no other sequence."""
    plain = [
        (start, stop) for start, stop in sides if not re.search(r"A\d{6}", visible[start:stop])
    ]
    start, stop = (plain or sides)[0]
    return blanked(blanked(visible, sides[0][0], start), stop, sides[-1][1])


def shorten_chain(visible: str) -> str:
    """In a(n) = f = g, where neither side has a term, one is enough."""
    if term := re.search(r"(?:^|[,;.])\s*(\w)\(n\) *=", visible, re.MULTILINE):
        _, *sides = sides_of(visible, term.start(1))
        has_term = any(re.search(rf"\b{term[1]}\(", visible[start:stop]) for start, stop in sides)
        if len(sides) > 1 and not has_term and re.search(r"\bn\b|\dn", visible[slice(*sides[0])]):
            return keep_one_side(visible, sides)
    return visible


def _as_bound(match: re.Match[str]) -> str:
    """n = 1, 2, 3, ... as n >= 1."""
    listed = list(map(int, (match[2] + match[3]).split(",")))
    is_consecutive = listed == list(range(listed[0], listed[0] + len(listed)))
    return f"{match[1]}>={match[2]}".ljust(len(match[0])) if is_consecutive else match[0]


def _strip_code(visible: str) -> str:
    """Keep the equations of a call to a solver, and the formula of a table of values."""
    visible = _ARROW.sub(lambda m: f"{m[1]}({m[2]})=".ljust(len(m[0])), visible)
    visible = _PATTERN_MARK.sub(blank, visible)
    if solver := _SOLVER.match(visible):
        comma, end = _end_of(visible, solver.end(), ","), _end_of(visible, solver.end(), "")
        if end < len(visible):
            return blanked(blanked(visible, 0, solver.end()), comma, end + 1)
    if table := _TABLE.search(visible):
        if "=" in visible[: table.start()]:  # it only shows the terms of what is defined before
            is_display = re.fullmatch(r"\s*\w+[(\[]n[)\]]\s*", table["body"])
            return blanked(visible, *table.span()) if is_display else visible
        bound = f",n>={table['first'] or table['lowest'] or 1}"
        body = blanked(visible, table.start(), table.start("body"))[: table.end("body")]
        return (body + bound).ljust(len(visible))
    return visible


def _end_of(text: str, place: int, stops: str) -> int:
    """The place of the bracket that closes the one open at `place`, or of a stop before it."""
    depth = 0
    for at in range(place, len(text)):
        depth += (text[at] in "([{") - (text[at] in ")]}")
        if depth < 0 or (depth == 0 and text[at] in stops):
            return at
    return len(text)
