"""What the command prints: lines in the stream's encoding, and cures in its own terms."""

import re
import unicodedata
from collections.abc import Iterable, Iterator
from typing import Any, TextIO

from holosym.reading.text.tokens import in_latin

_IN_ASCII = {"√": "sqrt", "≈": "~", "≥": ">=", "≤": "<=", "−": "-", "·": "*", "×": "x", "…": "..."}

_OPTION = "dps|prec|modulus|method|step|workers|path|memory|seconds"
_AS_FLAGS = {  # in this order
    r"holosym\.set_limits\((\w+)=\.\.\.\)": r"--\1",
    r", as does the command with --guess": "",
    r"holosym\.guess": "--guess",
    r"give its recurrence to holosym\.Recurrence": "give its recurrence",
    r"\bdps, prec and backend\b": "dps and prec",
    r"\bdps and prec\b": "--dps and --prec",
    r"\b(leave out (?:either )?)modulus\b(?!=)": r"\1--modulus",
    r"^(dps|prec|modulus|step|workers|memory|seconds)(?: \(.*?\))?(?= must| is )": r"--\1",
    r"\bpath=\[(.*?)\]": lambda found: " ".join(f"--path {z}" for z in found[1].split(", ")),
    rf"""\b({_OPTION})=["'](\w*)["']""": r"--\1 \2",
    rf"\b({_OPTION})=(?=\w)": r"--\1 ",
    rf"\b({_OPTION})=(?:\.\.\.)?": r"--\1",
}


def with_flags(message: str) -> str:
    """A message of the library's, with flags for its keywords. Quoted text is on later lines."""
    advice, newline, quoted = message.partition("\n")
    for pattern, flag in _AS_FLAGS.items():
        advice = re.sub(pattern, flag, advice)  # type: ignore[call-overload]
    return advice + newline + quoted


def entries(result: Any) -> list[str]:
    return list(map(str, result if getattr(result, "is_Matrix", False) else [result]))


def b_file(indices: range, terms: Iterable[Any]) -> Iterator[str]:
    """The lines of an OEIS b-file: an index, a space, and its term."""
    return (" ".join([str(n), *entries(term)]) for n, term in zip(indices, terms, strict=True))


def write(text: str, stream: TextIO) -> None:
    """Print, spelling out the characters that the stream's encoding lacks."""
    encoding = stream.encoding or "utf-8"
    lacking = {c for c in set(text) if not c.encode(encoding, "ignore")}
    print(text.translate({ord(c): _in_ascii(c) for c in lacking}), file=stream, flush=True)


def _in_ascii(character: str) -> str:
    spelt = in_latin(character) if "GREEK" in unicodedata.name(character, "") else "?"
    return _IN_ASCII.get(character, spelt)
