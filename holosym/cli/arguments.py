"""The words of a command line, as options and values."""

import argparse
import re
from collections.abc import Sequence
from typing import NoReturn

from holosym.algorithms import METHODS
from holosym.errors import ArgumentError
from holosym.planning.choose import BIT_BURST
from holosym.reading.scalars import whole_number
from holosym.version import __version__

_SIZE = re.compile(r"(?P<number>.*?)\s*(?P<prefix>[kmgt]?)(?P<binary>i?)b?", re.IGNORECASE)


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
        "n",
        metavar="N",
        nargs="?",
        help="the index, such as 10^6 or oo; a range such as 0..100; or x=VALUE for a function",
    )
    parser.add_argument(
        "values", metavar="x=VALUE", nargs="*", help="a parameter, such as x=0.8 or x=sqrt(2)/2"
    )
    parser.add_argument("--dps", metavar="D", help="proved decimal digits")
    parser.add_argument("--prec", metavar="P", help="proved bits")
    parser.add_argument("--modulus", metavar="Q", help="give the residue modulo Q")
    parser.add_argument(
        "--method", metavar="M", default="auto", help=", ".join(["auto", *METHODS, BIT_BURST])
    )
    parser.add_argument(
        "--path", metavar="Z", action="append", help="a point on the way to x; may be repeated"
    )
    parser.add_argument("--step", metavar="M", help="the step length of the method")
    parser.add_argument("--workers", metavar="W", help="how many cores to use")
    parser.add_argument(
        "--memory", metavar="SIZE", type=_bytes, help="the limit on estimated memory, such as 8GB"
    )
    parser.add_argument(
        "--seconds", metavar="S", type=float, help="the limit on estimated work, in seconds"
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


def read_options(words: Sequence[str]) -> argparse.Namespace:
    """A recurrence, an index or a point may begin with a minus sign, and is then no option."""
    parser = _parser()
    options = parser.parse_intermixed_args(
        [f" {word}" if re.match(r"-(?!-|h$|$)", word) else word for word in words]
    )
    if options.n is None and not options.recurrence:
        parser.error("the following arguments are required: N")
    if options.n and "=" in options.n:
        options.n, options.values = None, [options.n, *options.values]
    return options


def read_range(word: str | None) -> range | None:
    """The indices from A to B, both included, if the word is A..B."""
    first, dots, last = (word or "").partition("..")
    if not dots:
        return None
    indices = range(
        whole_number(first, "the first index"), whole_number(last, "the last index") + 1
    )
    if not indices:
        raise ArgumentError(f"the range {first}..{last} is empty: give the lower index first")
    return indices


def read_values(words: list[str]) -> dict[str, str]:
    values: dict[str, str] = {}
    for word in words:
        name, equals, value = word.partition("=")
        if not (name and equals):
            raise ArgumentError(f"{word!r} is not of the form x=VALUE (put TEXT in quotes)")
        if values.setdefault(name.strip(), value) != value:
            raise ArgumentError(f"{name} is given twice: keep one value")
    return values


def _bytes(word: str) -> float:
    size = _SIZE.fullmatch(word)
    try:
        if size:
            power = " kmgt".index(size["prefix"].lower() or " ")
            return float(size["number"]) * (1024 if size["binary"] else 1000) ** power
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"{word.strip()!r} is not a size such as 500MB or 8GB")
