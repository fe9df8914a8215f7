"""The keyword options, checked."""

from concurrent.futures import Executor
from difflib import get_close_matches
from typing import Any, NamedTuple

from mpmath.libmp import dps_to_prec

from holosym import limits
from holosym.algorithms import METHODS
from holosym.errors import ArgumentError
from holosym.running.parallel import Cluster
from holosym.running.problem import Settings
from holosym.symbolic.scalars import whole_number

BACKENDS = ("flint", "gmpy2", "mpmath")
NAMES = (
    "dps",
    "prec",
    "subs",
    "index",
    "method",
    "step",
    "backend",
    "modulus",
    "workers",
    "progress",
)


class Options(NamedTuple):
    bits: int | None  # the precision asked for
    digits: int | None  # the same, if it was asked for in decimal
    backend: str | None
    modulus: int | None
    settings: Settings


def read_options(
    dps: Any = None,
    prec: Any = None,
    method: Any = "auto",
    step: Any = None,
    backend: Any = None,
    modulus: Any = None,
    workers: Any = None,
    progress: Any = None,
) -> Options:
    if dps is not None and prec is not None:
        raise ArgumentError("dps and prec both set the precision: give one of them")
    if modulus is not None and not (dps is prec is backend is None):
        raise ArgumentError(
            "a residue is exact: leave out either modulus, or dps, prec and backend"
        )
    bits = None if prec is None else whole_number(prec, "prec", 2)
    if dps is not None:
        dps = whole_number(dps, "dps", 1)
        bits = dps_to_prec(min(dps, 10**100))
    limits.check_size(
        "the precision in bits", bits or 0, limits.PRECISION, "ask for a smaller dps="
    )
    if modulus is not None:
        modulus = whole_number(modulus, "modulus", 1)
        limits.check_size(
            "the modulus's length in bits",
            modulus.bit_length(),
            limits.CONSTANT_BITS,
            "use a smaller one",
        )
    if backend is not None:
        check_choice("backend", backend, BACKENDS)
    check_choice("method", method, ("auto", *METHODS))
    if step is not None:
        step = whole_number(step, "step", 1)
    if hasattr(workers, "get_executor"):  # a Dask client
        workers = Cluster(workers)
    if workers is not None and not isinstance(workers, Executor):
        workers = whole_number(workers, "workers (a number or an Executor)", 1)
    if progress is not None and not isinstance(progress, bool):
        raise ArgumentError(f"progress must be True, False or None, not {progress!r}")
    return Options(bits, dps, backend, modulus, Settings(method, step, workers, progress))


def check_choice(name: str, value: Any, choices: tuple[str, ...]) -> None:
    if not isinstance(value, str) or value not in choices:
        raise ArgumentError(
            f"{name}={value!r} is unknown.{hint(str(value), choices)} "
            f"Choose from {', '.join(choices)}"
        )


def hint(word: str, choices: tuple[str, ...]) -> str:
    close = get_close_matches(word.lower(), choices, 1)
    return f" Did you mean {close[0]}?" if close else ""
