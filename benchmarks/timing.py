"""How everything here is timed, checked and printed."""

import json
import random
import subprocess
import sys
import time
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any

import gmpy2
from flint import acb, arb, ctx
from sympy import Expr

from holosym.algorithms import tables
from holosym.planning.choose import forget_plans

ROOT = Path(__file__).resolve().parent.parent
_random = random.Random(2014)


def fresh_x(bits: int) -> Any:
    """A new mpfr in (1/2, 7/8) in which every bit is used."""
    mantissa = _random.randrange(1 << (bits - 1), 7 << (bits - 3)) | 1
    with gmpy2.context(precision=bits):
        return gmpy2.div_2exp(gmpy2.mpfr(mantissa), bits)


def as_ball(value: Any) -> Any:
    """The exact value of a result, whichever library made it."""
    if isinstance(value, arb | acb):
        return value
    if isinstance(value, gmpy2.mpc):
        return acb(as_ball(value.real), as_ball(value.imag))
    if isinstance(value, gmpy2.mpfr):
        return arb(tuple(map(int, value.as_mantissa_exp())))
    if hasattr(value, "_mpf_"):
        sign, mantissa, exponent, _ = value._mpf_
        return arb((int(-mantissa if sign else mantissa), int(exponent)))
    if isinstance(value, Expr) and value.is_Add:
        return acb(as_ball(value.args[0]), as_ball(value.args[1].args[0]))
    return arb(int(value))


def check(ours: Any, theirs: Any, bits: int) -> None:
    """Stop the run unless the two agree to `bits`."""
    with ctx.workprec(bits + 64):
        error = abs(as_ball(ours) / as_ball(theirs) - 1)
        if not error < arb((1, -bits)):
            raise SystemExit(f"the answers differ by {error.str(5)}, at {bits} bits")


def checked(call: Callable[[], Any], expected: Any, bits: int) -> Callable[[], Any]:
    """The call, once its answer has been checked."""
    check(call(), expected, bits)
    return call


def timed(call: Callable[..., Any], *args: Any) -> tuple[float, Any]:
    started = time.perf_counter()
    result = call(*args)
    return time.perf_counter() - started, result


def first_call(call: Callable[..., Any], *args: Any) -> float:
    """The time of a call that finds no table and no plan."""
    tables.clear()
    forget_plans()
    return timed(call, *args)[0]


def best_times(
    calls: Sequence[Callable[[], Any]], budget: float, least: int = 2, most: int = 200
) -> list[float]:
    """The best time of each call. They take turns, so that a slow spell hits them all."""
    best, spent = [float("inf")] * len(calls), 0.0
    for turn in range(most):
        if turn >= least and spent > budget:
            break
        times = [timed(call)[0] for call in calls]
        best, spent = list(map(min, best, times)), spent + sum(times)
    return best


def in_new_process(module: str, function: str, *args: Any, cap: float | None = None) -> Any:
    """module.function(*args) in a new interpreter; None if it takes over `cap` seconds."""
    command = [sys.executable, "-m", "benchmarks.child", module, function, json.dumps(args)]
    try:
        done = subprocess.run(command, cwd=ROOT, stdout=subprocess.PIPE, timeout=cap, check=True)
    except subprocess.TimeoutExpired:
        return None
    return json.loads(done.stdout)


def duration(seconds: float | None) -> str:
    if seconds is None:
        return "over the cap"
    for unit, name in ((1, "s"), (1e-3, "ms"), (1e-6, "µs")):
        if seconds >= unit or name == "µs":
            return f"{float(f'{seconds / unit:.3g}'):g} {name}"
    raise AssertionError


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """As Markdown, a row at a time."""
    print(f"\n| {' | '.join(header)} |\n|{' --- |' * len(header)}", flush=True)
    for row in rows:
        print(f"| {' | '.join(map(str, row))} |", flush=True)
