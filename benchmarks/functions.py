"""Functions: Airy's equation against its peers, and bit-burst against rectangular splitting."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import gmpy2
import mpmath
from flint import ctx
from mpmath.libmp import dps_to_prec, from_man_exp

import holosym as hs
from benchmarks.drawing import draw_ratios
from benchmarks.timing import as_ball, best_times, check, duration, fresh_x, print_table, timed

AIRY = hs.ODE("y'' = x*y, y(0) = 1, y'(0) = 0")
RECTANGULAR = ("rectangular", "differences", "smith")  # the forms of rectangular splitting
FIGURE_DIGITS = (1000, 3000, 10_000, 30_000, 100_000, 300_000, 1_000_000)
Call = Callable[[], Any]


def argument(digits: int) -> Any:
    """A full-length x in (2, 7/2)."""
    with gmpy2.context(precision=dps_to_prec(digits)):
        return 4 * fresh_x(dps_to_prec(digits))


def ours(x: Any, digits: int, method: str = "auto") -> Call:
    return partial(hs.evaluate, AIRY, x=x, dps=digits, method=method, progress=False)


def odefun(x: Any, digits: int) -> Call:
    point = mpmath.mp.make_mpf(from_man_exp(*map(int, x.as_mantissa_exp())))

    def call() -> Any:
        with mpmath.workdps(digits):
            return mpmath.odefun(lambda t, y: [y[1], t * y[0]], 0, [1, 0])(point)[0]

    return call


def airy_ai(x: Any, digits: int) -> Call:
    def call() -> Any:
        with ctx.workprec(dps_to_prec(digits)):
            return as_ball(x).airy_ai()

    return call


def ai_by_its_equation(x: Any, digits: int) -> Call:
    """The same function as Arb's, which is two series, and needs gamma for its initial values."""
    ode = hs.ODE("y'' = x*y, y(0) = 3^(-2/3)/gamma(2/3), y'(0) = -3^(-1/3)/gamma(1/3)")
    return partial(hs.evaluate, ode, x=x, dps=digits, progress=False)


def check_by_arb(value: Any, x: Any, digits: int) -> None:
    """The solution is 0F1(; 2/3; x³/9). Arb would take minutes over 10^6 digits of it."""
    bits = dps_to_prec(min(digits, 30_000))
    with ctx.workprec(bits + 512):
        check(value, (as_ball(x) ** 3 / 9).hypgeom_0f1(as_ball(2) / 3), bits - 4)


def _rows(quick: bool) -> Iterator[list[str]]:
    def row(work: str, peer: str, own: float, theirs: float) -> list[str]:
        return [work, duration(own), peer, duration(theirs), f"{theirs / own:.3g}"]

    x = argument(100)
    check(ours(x, 100)(), odefun(x, 100)(), 320)
    yield row("100 digits", "`mpmath.odefun`", *best_times([ours(x, 100), odefun(x, 100)], 0))
    digits = 10**4 if quick else 10**5
    x = argument(digits)
    calls = [ours(x, digits), ai_by_its_equation(x, digits), airy_ai(x, digits)]
    check_by_arb(calls[0](), x, digits)
    check(calls[1](), calls[2](), dps_to_prec(digits) - 32)
    plain, ai, peer = best_times(calls, 0, least=1)
    yield row(f"{digits:,} digits", "`arb.airy_ai`", plain, peer)
    yield row(f"{digits:,} digits of Ai, with its initial values", "`arb.airy_ai`", ai, peer)
    x = argument(10 * digits)
    seconds, value = timed(ours(x, 10 * digits))
    check_by_arb(value, x, 10 * digits)
    yield [
        f"{10 * digits:,} digits",
        duration(seconds),
        "",
        "",
        f"{seconds / plain:.3g} × {digits:,} digits",
    ]


def table(quick: bool) -> None:
    print_table(["Airy's equation", "holosym", "peer", "its time", "ratio"], _rows(quick))


def times_at(digits: int) -> dict[str, float]:
    """Of bit-burst, of `auto`, and of the form of rectangular splitting with the best estimate."""
    x, results = argument(digits), dict[str, Any]()
    best = min(RECTANGULAR, key=lambda m: hs.explain(AIRY, x=x, dps=digits, method=m).seconds)
    methods = {"rectangular": best, "bit_burst": "bit_burst", "auto": "auto"}

    def run(name: str) -> None:
        results[name] = ours(x, digits, methods[name])()

    times = best_times([partial(run, name) for name in methods], 5)
    for value in results.values():
        check(value, results["bit_burst"], dps_to_prec(digits) - 4)
    return dict(zip(methods, times, strict=True))


def draw(times: dict[int, dict[str, float]]) -> None:
    curves = {
        name: [(digits, row[name] / row["rectangular"]) for digits, row in times.items()]
        for name in ("bit_burst", "auto")
    }
    draw_ratios(curves, "digits", "time over that of rectangular splitting", "bit_burst")


def figure(quick: bool) -> None:
    draw({digits: times_at(digits) for digits in FIGURE_DIGITS[: 3 if quick else None]})
