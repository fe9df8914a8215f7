"""The paper's table of gamma timings, its Figure 2, and the best shift for Stirling's series."""

from collections.abc import Callable, Iterator
from typing import Any

import gmpy2
import mpmath
from flint import arb, ctx
from mpmath.libmp import dps_to_prec, from_man_exp

import holosym as hs
from benchmarks.drawing import draw_ratios
from benchmarks.timing import (
    as_ball,
    best_times,
    check,
    checked,
    duration,
    fresh_x,
    in_new_process,
    print_table,
    timed,
)
from holosym.functions import stirling

DIGITS = (100, 300, 1000, 3000, 10_000, 30_000, 100_000)
Call = Callable[[], Any]


def argument(bits: int) -> Any:
    """A full-length x in (5/4, 13/8). Very near 1, PARI takes another way that is far slower."""
    with gmpy2.context(precision=bits):
        return 0.75 + fresh_x(bits)


def _ours(method: str) -> Callable[[Any, int], Call]:
    return lambda x, digits: lambda: hs.gamma(x, dps=digits, method=method, progress=False)


def _arb(x: Any, digits: int) -> Call:
    ball = as_ball(x)

    def call() -> Any:
        with ctx.workprec(dps_to_prec(digits)):
            return ball.gamma()

    return call


def _pari(x: Any, digits: int) -> Call:
    from cypari import pari

    pari.allocatemem(2**31, silent=True)
    bits, (mantissa, exponent) = dps_to_prec(digits), map(int, x.as_mantissa_exp())
    real = pari("(m, e, b) -> shiftmul(bitprecision(1., b) * m, e)")(mantissa, exponent, bits + 64)
    return lambda: real.gamma(precision=bits)


def _mpfr(x: Any, digits: int) -> Call:
    return lambda: gmpy2.context(precision=dps_to_prec(digits)).gamma(x)


def _mpmath(x: Any, digits: int) -> Call:
    value = mpmath.mp.make_mpf(from_man_exp(*map(int, x.as_mantissa_exp())))
    return lambda: mpmath.gamma(value, dps=digits)


# Each takes x and the digits, and returns the call to be timed, with conversions already done.
PEERS = {
    "holosym": _ours("auto"),
    "Stirling": _ours("stirling"),
    "1F1": _ours("hypergeometric"),
    "Arb": _arb,
    "PARI": _pari,
    "MPFR": _mpfr,
    "mpmath": _mpmath,
}


def calls_in_this_process(name: str, digits: int, count: int) -> tuple[list[float], list[str]]:
    """The time and the exact value of each call. A new process draws the same arguments."""
    bits, times, values = dps_to_prec(digits), [], []
    for _ in range(count):
        seconds, value = timed(PEERS[name](argument(bits), digits))
        if name == "PARI":
            value = arb((int(value.shift(bits).round()), -bits))
        times.append(seconds)
        values.append("{:x} {:x}".format(*map(int, as_ball(value).mid().man_exp())))
    return times, values


def _checked(results: list[Any], digits: int) -> list[list[float] | None]:
    """The times of some runs, once their values have been compared with those of the first."""
    balls = [[arb(tuple(int(part, 16) for part in v.split())) for v in r[1]] for r in results if r]
    for values in balls[1:]:
        for value, expected in zip(values, balls[0], strict=False):
            check(value, expected, dps_to_prec(digits) - 16)
    return [result and result[0] for result in results]


def _run(name: str, digits: int, count: int, cap: float | None = None) -> Any:
    return in_new_process("gamma", "calls_in_this_process", name, digits, count, cap=cap)


def first_calls(digits: int, turns: int) -> tuple[float, float]:
    """The best first call of holosym, and of Arb."""
    times = _checked(
        [_run(name, digits, 1) for _ in range(turns) for name in ("holosym", "Arb")], digits
    )
    ours, theirs = (min(t[0] for t in times[i::2] if t) for i in (0, 1))
    return ours, theirs


def table(quick: bool) -> None:
    """Repeated time, with the first call in brackets. A peer past the cap is dropped."""
    cap, dropped = 10 if quick else 150, set[str]()

    def rows() -> Iterator[list[str]]:
        for digits in DIGITS[:5] if quick else DIGITS:
            count = 20 if digits <= 3000 else 3 if digits <= 30_000 else 2
            results = [
                None if name in dropped else _run(name, digits, count, cap) for name in PEERS
            ]
            dropped.update(name for name, result in zip(PEERS, results, strict=True) if not result)
            cells = [
                f"{duration(min(t[1:]))} ({duration(t[0])})" if t else duration(None)
                for t in _checked(results, digits)
            ]
            yield [f"{digits:,}", *cells]

    print_table(["digits", *PEERS], rows())


def figure(quick: bool) -> None:
    """Figure 2: the 1F1 series under four product methods, over Stirling's with cached numbers."""
    methods = ("naive", "multipoint", "rectangular", "differences")
    precisions = [300, 1000, 3000, 10_000, 30_000, *([] if quick else [100_000])]
    curves: dict[str, list[tuple[int, float]]] = {
        name: [] for name in (*methods, "Stirling, first call")
    }
    for bits in precisions:
        x, digits = argument(bits), round(bits * 0.30103)
        expected = _arb(x, digits)()
        names = ["stirling", *(m for m in methods if m != "naive" or bits <= 30_000)]
        calls = [checked(_ours(name)(x, digits), expected, bits - 16) for name in names]
        cached, *times = best_times(calls, 1)
        first = _run("Stirling", digits, 1)[0][0]
        for name, seconds in zip(
            [*names[1:], "Stirling, first call"], [*times, first], strict=True
        ):
            curves[name].append((bits, seconds / cached))
    draw_ratios(
        curves, "precision in bits", "time / Stirling's with cached Bernoulli numbers", "gamma"
    )


def shift(quick: bool) -> None:
    """Repeated calls of Stirling's method, by |x + n| over the precision."""
    shifts, chosen = (0.22, 0.35, 0.5, 0.7, 1.0, 1.4), stirling.SHIFT

    def call(x: Any, digits: int, share: float) -> None:
        stirling.SHIFT = share
        hs.gamma(x, dps=digits, method="stirling", progress=False)
        stirling.SHIFT = chosen

    def rows() -> Iterator[list[str]]:
        for digits in (1000, 3000, 10_000, *([] if quick else [30_000])):
            x = argument(dps_to_prec(digits))
            times = best_times(
                [lambda s=s, x=x, d=digits: call(x, d, s) for s in shifts], 3, least=3
            )
            yield [f"{digits:,}", *map(duration, times)]

    print_table(["digits", *map(str, shifts)], rows())
