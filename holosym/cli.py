"""The `holosym` command."""

import argparse
import os
import sys
import unicodedata
import warnings
from collections.abc import Sequence
from typing import Any, NoReturn, TextIO

from holosym import limits
from holosym.algorithms import METHODS
from holosym.api.core import compile, evaluate, explain
from holosym.api.parsing import without_entry
from holosym.errors import ArgumentError, HolosymError
from holosym.planning.choose import BIT_BURST
from holosym.reading.files import read_file, read_stream
from holosym.reading.text.tokens import in_latin
from holosym.sequences.guessing import LONGEST_LISTING, guess
from holosym.symbolic.spelling import spell
from holosym.version import __version__

_IN_ASCII = {"√": "sqrt", "≈": "~", "≥": ">=", "≤": "<=", "−": "-", "·": "*", "×": "x", "…": "..."}


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"holosym: {message} (see holosym --help)\n")


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(
        prog="holosym",
        description="Term N of a linear recurrence, or the value of a linear differential equation:"
        " exact, or with proved digits.",
        epilog='example: holosym "a(n) = (x+n)*a(n-1), a(0) = 1" 1000 x=pi --dps 50',
    )
    parser.add_argument(
        "text", metavar="TEXT", help="the recurrence, a file that holds it, or - for standard input"
    )
    parser.add_argument(
        "n", metavar="N", nargs="?", help="the index, such as 10^6; or x=VALUE for a function"
    )
    parser.add_argument(
        "values", metavar="x=VALUE", nargs="*", help="a parameter, such as x=0.8 or x=sqrt(2)/2"
    )
    parser.add_argument("--dps", metavar="D", help="proved decimal digits")
    parser.add_argument("--modulus", metavar="Q", help="give the residue modulo Q")
    parser.add_argument(
        "--method", metavar="M", default="auto", help=", ".join(["auto", *METHODS, BIT_BURST])
    )
    parser.add_argument(
        "--path", metavar="Z", action="append", help="a point on the way to x; may be repeated"
    )
    parser.add_argument("--explain", action="store_true", help="show the plan in place of the term")
    parser.add_argument(
        "--guess", action="store_true", help="TEXT is first terms or a b-file: fit a recurrence"
    )
    parser.add_argument(
        "--recurrence", action="store_true", help="print the recurrence of TEXT; N may be left out"
    )
    parser.add_argument("--version", action="version", version=f"holosym {__version__}")
    return parser


def main(arguments: Sequence[str] | None = None) -> int:
    # A recurrence or a point may begin with a minus sign, and is then no option.
    words = sys.argv[1:] if arguments is None else arguments
    options = _parser().parse_intermixed_args(
        [
            f" {w}" if w[:1] == "-" and w[1:2] != "-" and w != "-h" and len(w) > 1 else w
            for w in words
        ]
    )
    if options.n is None and not options.recurrence:
        _parser().error("the following arguments are required: N")
    try:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            source: Any = _read(
                options.text, LONGEST_LISTING if options.guess else limits.TEXT_LENGTH
            )
            if options.guess:
                source = guess(source)
                _write(f"holosym: {source}", sys.stderr)
            elif (chosen := without_entry(source)) is not source:
                source = chosen
                _write(f"holosym: {source}", sys.stderr)
            if options.recurrence:
                _write(_spelt_recurrence(source), sys.stdout)
                return 0
            is_value = "=" in options.n
            result: Any = (explain if options.explain else evaluate)(
                source,
                None if is_value else options.n,
                subs=_values([options.n] * is_value + options.values),
                path=options.path,
                dps=options.dps,
                modulus=options.modulus,
                method=options.method,
            )
        for warning in caught:
            _write(f"holosym: warning: {warning.message}", sys.stderr)
        for entry in result if getattr(result, "is_Matrix", False) else [result]:
            _write(str(entry), sys.stdout)
    except HolosymError as error:
        _write(f"holosym: {error}", sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:  # as under `| head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    return 0


def _spelt_recurrence(source: Any) -> str:
    """One statement to a line, in full, so that the command can read it back."""
    recurrence = compile(source).recurrence
    statements = [recurrence.equation.args, *recurrence.initial.items()]
    return "\n".join(f"{spell(left)} = {spell(right)}" for left, right in statements)


def _values(words: list[str]) -> dict[str, str]:
    values: dict[str, str] = {}
    for word in words:
        name, equals, value = word.partition("=")
        if not (name and equals):
            raise ArgumentError(f"{word!r} is not of the form x=VALUE (put TEXT in quotes)")
        if values.setdefault(name.strip(), value) != value:
            raise ArgumentError(f"{name} is given twice: keep one value")
    return values


def _read(text: str, longest: int) -> str:
    """The text itself, or the contents of the file that it names."""
    if text != "-" and not os.path.exists(text):
        if not set(text) & set("([=^*{, \n"):
            raise ArgumentError(f"{text!r} is neither a file nor a recurrence: check the name")
        return text
    return read_stream(sys.stdin.buffer, longest) if text == "-" else read_file(text, longest)


def _write(text: str, stream: TextIO) -> None:
    """Print, spelling out the characters that the stream's encoding lacks."""
    encoding = stream.encoding or "utf-8"
    lacking = {c for c in set(text) if not c.encode(encoding, "ignore")}
    print(text.translate({ord(c): _in_ascii(c) for c in lacking}), file=stream, flush=True)


def _in_ascii(character: str) -> str:
    spelt = in_latin(character) if "GREEK" in unicodedata.name(character, "") else "?"
    return _IN_ASCII.get(character, spelt)
