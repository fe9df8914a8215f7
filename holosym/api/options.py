"""The keyword options that the public functions share: what each means, and its check."""

from collections.abc import Mapping
from concurrent.futures import Executor
from typing import Any

from mpmath.libmp import dps_to_prec

from holosym import limits
from holosym.algorithms import METHODS
from holosym.errors import ArgumentError, hint
from holosym.planning.choose import BIT_BURST
from holosym.reading.scalars import whole_number
from holosym.walking.parallel import Cluster
from holosym.walking.settings import Settings

BACKENDS = ("flint", "gmpy2", "mpmath")
MEANINGS = {
    "dps": "Decimal digits to prove. Without it, `prec` or a float, the result is exact.",
    "prec": "The same in bits.",
    "subs": "Values of parameters, by symbol. It also serves a name that an option has.",
    "index": "The index of an expression, where that is not clear.",
    "path": "Points that the path to the value of an `ODE` goes through, in order.",
    "method": 'The algorithm. "auto" takes the quickest by estimate. It never changes the answer.',
    "step": "The step length m, in place of the formula's.",
    "backend": '"flint", "gmpy2" or "mpmath": the arithmetic, and the type of the result.',
    "modulus": "Give the residue modulo this positive integer.",
    "workers": "A number of workers, a `concurrent.futures.Executor`, or a Dask client.",
    "progress": "Force the progress bar on or off. By default it appears after two seconds.",
}
NAMES = tuple(MEANINGS)


def read_precision(options: Mapping[str, Any]) -> tuple[int | None, int | None]:
    """The bits asked for, and the same in digits if it was asked for so."""
    dps, prec = options.get("dps"), options.get("prec")
    if dps is not None and prec is not None:
        raise ArgumentError("dps and prec both set the precision: give one of them")
    if options.get("modulus") is not None and not (dps is prec is options.get("backend") is None):
        raise ArgumentError(
            "a residue is exact: leave out either modulus, or dps, prec and backend"
        )
    bits = None if prec is None else whole_number(prec, "prec", 2)
    if dps is not None:
        dps = whole_number(dps, "dps", 1)
        bits = dps_to_prec(min(dps, 10**100))
    cure = "ask for a smaller dps="
    limits.check_size("the precision in bits", bits or 0, limits.PRECISION, cure)
    return bits, dps


def read_modulus(modulus: Any) -> int | None:
    if modulus is None:
        return None
    modulus = whole_number(modulus, "modulus", 1)
    what, cure = "the modulus's length in bits", "use a smaller one"
    limits.check_size(what, modulus.bit_length(), limits.CONSTANT_BITS, cure)
    return modulus


def read_backend(backend: Any) -> str | None:
    if backend is not None:
        check_choice("backend", backend, BACKENDS)
    return backend


def read_settings(options: Mapping[str, Any]) -> Settings:
    method, step = options.get("method", "auto"), options.get("step")
    workers, progress = options.get("workers"), options.get("progress")
    check_choice("method", method, ("auto", *METHODS, BIT_BURST, "asymptotic"))
    if step is not None:
        step = whole_number(step, "step", 1)
    if hasattr(workers, "get_executor"):  # a Dask client
        workers = Cluster(workers)
    if workers is not None and not isinstance(workers, Executor):
        workers = whole_number(workers, "workers (a number or an Executor)", 1)
    if progress is not None and not isinstance(progress, bool):
        raise ArgumentError(f"progress must be True, False or None, not {progress!r}")
    return Settings(method, step, workers, progress)


def check_choice(name: str, value: Any, choices: tuple[str, ...]) -> None:
    if not isinstance(value, str) or value not in choices:
        raise ArgumentError(
            f"{name}={value!r} is unknown.{hint(str(value), choices)} "
            f"Choose from {', '.join(choices)}"
        )
