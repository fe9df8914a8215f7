"""The `holosym` command."""

import argparse
import codecs
import os
import sys
import warnings
from collections.abc import Sequence
from contextlib import nullcontext
from typing import Any, NoReturn

from holosym import limits
from holosym.algorithms import METHODS
from holosym.api import evaluate, explain
from holosym.errors import ArgumentError, HolosymError, ParseError

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"holosym: {message} (see holosym --help)\n")


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(
        prog="holosym",
        description="Term N of a linear recurrence: exact, or with proved digits.",
        epilog='example: holosym "a(n) = (x+n)*a(n-1), a(0) = 1" 1000 x=pi --dps 50',
    )
    parser.add_argument(
        "text", metavar="TEXT", help="the recurrence, a file that holds it, or - for standard input"
    )
    parser.add_argument("n", metavar="N", help="the index, such as 1000 or 10^6")
    parser.add_argument(
        "values", metavar="x=VALUE", nargs="*", help="a parameter, such as x=0.8 or x=sqrt(2)/2"
    )
    parser.add_argument("--dps", metavar="D", help="proved decimal digits")
    parser.add_argument("--modulus", metavar="Q", help="give the residue modulo Q")
    parser.add_argument("--method", metavar="M", default="auto", help=", ".join(["auto", *METHODS]))
    parser.add_argument("--explain", action="store_true", help="show the plan in place of the term")
    return parser


def main(arguments: Sequence[str] | None = None) -> int:
    # A recurrence may begin with a minus sign, and is then no option.
    words = sys.argv[1:] if arguments is None else arguments
    options = _parser().parse_intermixed_args(
        [f" {w}" if w[:1] == "-" and w[1:2] != "-" and "(" in w else w for w in words]
    )
    try:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            result: Any = (explain if options.explain else evaluate)(
                _read(options.text),
                options.n,
                subs=_values(options.values),
                dps=options.dps,
                modulus=options.modulus,
                method=options.method,
            )
        for warning in caught:
            print(f"holosym: warning: {warning.message}", file=sys.stderr)
        print(*(result if getattr(result, "is_Matrix", False) else [result]), sep="\n", flush=True)
    except HolosymError as error:
        print(f"holosym: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:  # as under `| head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    return 0


def _values(words: list[str]) -> dict[str, str]:
    values: dict[str, str] = {}
    for word in words:
        name, equals, value = word.partition("=")
        if not (name and equals):
            raise ArgumentError(f"{word!r} is not of the form x=VALUE (put TEXT in quotes)")
        if values.setdefault(name.strip(), value) != value:
            raise ArgumentError(f"{name} is given twice: keep one value")
    return values


def _read(text: str) -> str:
    """The text itself, or the contents of the file that it names."""
    if text != "-" and not os.path.exists(text):
        if not set(text) & set("([=^*{"):
            raise ArgumentError(f"{text!r} is neither a file nor a recurrence: check the name")
        return text
    try:
        with nullcontext(sys.stdin.buffer) if text == "-" else open(text, "rb") as file:
            return _decode(file.read(4 * limits.TEXT_LENGTH + 8))
    except OSError as error:
        raise ArgumentError(f"cannot read {text}: {error.strerror}") from None


def _decode(data: bytes) -> str:
    limits.check_size(
        "the length of the text", len(data) / 4 - 1, limits.TEXT_LENGTH, "build it in SymPy"
    )
    encoding = next((name for mark, name in _MARKS.items() if data.startswith(mark)), "utf-8-sig")
    if encoding == "utf-8-sig" and b"\0" in data[:2]:  # UTF-16 without its mark
        encoding = "utf-16-be" if data[0] == 0 else "utf-16-le"
    try:
        return data.decode(encoding).replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")
    except UnicodeDecodeError as error:
        line = data[: error.start].count(b"\n") + 1
        raise ParseError(
            f"line {line} is not {encoding.removesuffix('-sig').upper()}: save the file as UTF-8"
        ) from None
