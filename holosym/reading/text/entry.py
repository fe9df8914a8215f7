"""A whole OEIS entry: its web page as pasted, its internal format, or its JSON."""

import json
import re
from collections.abc import Iterator
from typing import Any, NamedTuple

import gmpy2

from holosym import limits
from holosym.errors import ParseError

LONGEST_ENTRY = 10 * limits.TEXT_LENGTH  # characters

_FIELD = re.compile(r"^[ \t]*%([A-Za-z]) A\d{6}[ \t]*(.*)", re.MULTILINE)
_HEADINGS = (
    "DATA|NAME|OFFSET|COMMENTS?|REFERENCES|LINKS|FORMULAS?|EXAMPLES?|MAPLE|MATHEMATICA|PROG"
    "|CROSSREFS|KEYWORDS?|AUTHOR|EXTENSIONS|STATUS"
)
_HEADING = re.compile(rf"^[ \t]*({_HEADINGS}|(?i:{_HEADINGS})(?=:|[ \t\r]*$))\b:?", re.MULTILINE)
_TERMS = re.compile(r"^[ \t]*(?:[-−]?\d+,\s*){2,}[-−]?\d+", re.MULTILINE)
_IN_DOUBT = re.compile(r"(?i)conjectur|empirical|appears|seems|apparent")


class Formula(NamedTuple):
    text: str
    is_conjecture: bool


class Entry(NamedTuple):
    offset: int
    terms: list[int]
    formulas: list[Formula]  # the name first, since it is often one


def read_entry(text: str) -> Entry | None:
    """None if the text is no entry."""
    fields = _from_json(text) or _from_internal_format(text) or _from_page(text)
    if not fields:
        return None
    limits.check_size("the length of the entry", len(text), LONGEST_ENTRY, "paste one formula")
    offset, terms = re.match(r"\s*(-?\d{1,9})\b", fields.offset), _TERMS.search(fields.data)
    if not offset or not terms:
        raise ParseError(
            "this entry lacks its terms or its offset: paste all of it, or one formula"
        )
    values = [int(gmpy2.mpz(term.strip())) for term in terms[0].replace("−", "-").split(",")]
    return Entry(int(offset[1]), values, list(_formulas(fields.lines)))


class _Fields(NamedTuple):
    offset: str
    data: str
    lines: list[str]


def _from_json(text: str) -> _Fields | None:
    if not re.match(r'\s*[\[{][\s{]*"', text):
        return None
    try:
        record: Any = json.loads(text)
        record = record.get("results", [record]) if isinstance(record, dict) else record
        (entry,) = record
        lines = [entry.get("name", ""), *entry.get("formula", [])]
        return _Fields(str(entry["offset"]), str(entry["data"]), list(map(str, lines)))
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
        return None


def _from_internal_format(text: str) -> _Fields | None:
    fields = _FIELD.findall(text)

    def lines(letters: str) -> list[str]:
        return [line for letter, line in fields if letter in letters]

    if not fields:
        return None
    if len(lines("S")) > 1:
        raise ParseError("these are several entries: paste one")
    signed = lines("VWX")  # older entries keep the signs apart
    return _Fields("".join(lines("O")), "".join(signed or lines("STU")), lines("N") + lines("F"))


def _from_page(text: str) -> _Fields | None:
    top, *parts = _HEADING.split(text)
    sections: dict[str, str] = {}
    for heading, content in zip(parts[::2], parts[1::2], strict=True):
        sections.setdefault(heading.upper().removesuffix("S"), content)
    terms = _TERMS.search(sections.get("DATA", top))
    if "OFFSET" not in sections or not terms:
        return None
    name = sections.get("NAME") or (top if "DATA" in sections else top[: terms.start()])
    name = re.sub(r"(?m)^\s*A\d{6}\b[ \t:-]*|\(Formerly [^()]*\)|^[\s+\d]*$", "", name)
    lines = [*name.splitlines(), *sections.get("FORMULA", "").splitlines()]
    return _Fields(sections["OFFSET"], terms[0], lines)


def _formulas(lines: list[str]) -> Iterator[Formula]:
    """A conjecture may be announced once, for the lines from "(Start)" to "(End)"."""
    in_doubtful_block = False
    for line in filter(None, map(str.strip, lines)):
        is_doubtful = bool(_IN_DOUBT.search(line))
        in_doubtful_block = in_doubtful_block or (is_doubtful and "(Start)" in line)
        yield Formula(line, is_doubtful or in_doubtful_block)
        in_doubtful_block = in_doubtful_block and "(End)" not in line
