"""From the options to the call that they stand for."""

import os
import sys
import warnings
from argparse import Namespace
from collections.abc import Iterable, Sequence
from typing import Any

from holosym import limits
from holosym.api.core import compile, evaluate, explain
from holosym.api.parsing import without_entry
from holosym.cli.arguments import read_options, read_range, read_values
from holosym.cli.output import b_file, entries, with_flags, write
from holosym.errors import ArgumentError, HolosymError
from holosym.reading.files import read_file, read_stream
from holosym.sequences.guessing import LONGEST_LISTING, guess
from holosym.symbolic.spelling import spell

_PASSED_ON = ("dps", "prec", "modulus", "method", "step", "workers", "path")


def main(arguments: Sequence[str] | None = None) -> int:
    options = read_options(sys.argv[1:] if arguments is None else arguments)
    try:
        with (
            limits.set_limits(memory=options.memory, seconds=options.seconds),
            warnings.catch_warnings(record=True) as caught,
        ):
            warnings.simplefilter("always")
            lines = _lines(options)
        for warning in caught:
            write(f"holosym: warning: {with_flags(str(warning.message))}", sys.stderr)
        for line in lines:
            write(line, sys.stdout)
    except HolosymError as error:
        write(f"holosym: {with_flags(str(error))}", sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:  # as under `| head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    return 0


def _lines(options: Namespace) -> Iterable[str]:
    source: Any = _read(options.text, LONGEST_LISTING if options.guess else limits.TEXT_LENGTH)
    if options.guess:
        source = guess(source)
        write(f"holosym: {source}", sys.stderr)
    elif (chosen := without_entry(source)) is not source:
        source = chosen
        write(f"holosym: {source}", sys.stderr)
    if options.recurrence:
        return [_spelt_recurrence(source)]
    keywords = {name: getattr(options, name) for name in _PASSED_ON}
    keywords["subs"] = read_values(options.values)
    indices = read_range(options.n)
    if options.explain:
        return [str(explain(source, indices[-1] if indices else options.n, **keywords))]
    if indices:
        return b_file(indices, evaluate(source, indices, **keywords))
    return entries(evaluate(source, options.n, **keywords))


def _spelt_recurrence(source: Any) -> str:
    """One statement to a line, in full, so that the command can read it back."""
    recurrence = compile(source).recurrence
    statements = [recurrence.equation.args, *recurrence.initial.items()]
    return "\n".join(f"{spell(left)} = {spell(right)}" for left, right in statements)


def _read(text: str, longest: int) -> str:
    """The text itself, or the contents of the file that it names."""
    if text != "-" and not os.path.exists(text):
        if not set(text) & set("([=^*{, \n"):
            raise ArgumentError(f"{text!r} is neither a file nor a recurrence: check the name")
        return text
    return read_stream(sys.stdin.buffer, longest) if text == "-" else read_file(text, longest)
