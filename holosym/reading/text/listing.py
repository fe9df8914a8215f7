"""Terms as text: a list, or a table of indices and terms such as an OEIS b-file."""

import re

from holosym.errors import ParseError
from holosym.reading.text.layout import blank, strip_comments

_NUMBER = r"[-+−]?\d+(?:[./]\d+)?"
_DATA = re.compile(rf"[\s,;]*{_NUMBER}(?:[\s,;]+{_NUMBER})*[\s,;]*")
_ROW = re.compile(rf"\s*([-+]?\d{{1,18}})(?:\s*[,;]\s*|\s+)({_NUMBER})\s*")
_WRAPPING = re.compile(r"""[\[\]{}"]|^\s*\(|\)\s*\Z|(?:\.\.\.|…|\.)(?=[\s\]})]*\Z)""")
_FEWEST_ROWS = 3


def _lines(text: str) -> list[str]:
    """The lines that are not empty, after any title or column heads."""
    lines = [
        line for line in _WRAPPING.sub(blank, strip_comments(text)).splitlines() if line.strip()
    ]
    while len(lines) > 1 and re.search(r"[^\W\d_]", lines[0]) and "=" not in lines[0]:
        del lines[0]
    return lines


def is_listing(text: str) -> bool:
    """Whether the text is several numbers and nothing else."""
    data = " ".join(_lines(text))
    return bool(_DATA.fullmatch(data)) and len(re.findall(_NUMBER, data)) >= _FEWEST_ROWS


def read_listing(text: str) -> list[str] | dict[int, str]:
    """The terms, by index if the text gives their indices."""
    lines = _lines(text)
    rows = [row for row in map(_ROW.fullmatch, lines) if row]
    if len(rows) < _FEWEST_ROWS or 2 * len(rows) < len(lines):
        return _in_order("\n".join(lines))
    for expected, line in enumerate(lines, int(rows[0][1])):
        row = _ROW.fullmatch(line)
        if not row or int(row[1]) != expected:
            raise ParseError(
                f"expected the index {expected} and its term: give a row for each index, "
                "or the terms alone on one line",
                line,
                0,
            )
    return {int(row[1]): row[2] for row in rows}


def _in_order(data: str) -> list[str]:
    tight = re.search(r"(?<=\d),(?=\d)", data)
    if tight and re.search(r"\d(?:\s+|,[ \t]+|\s*;\s*)[-+−]?\d", data):
        raise ParseError(
            "is this comma inside a number? Write 1000 for 1,000 and 1/2 for a decimal comma, "
            "and separate all terms alike",
            data,
            tight.start(),
        )
    if gap := re.search(r"\d\s*([,;])\s*\1[\s,;]*[-+−]?\d", data):
        raise ParseError("a term is missing here: give them all", data, gap.start(1))
    return re.findall(r"[^\s,;]+", data)
