"""The methods against each other: Figure 1, the automatic choice, and the step formula."""

from collections.abc import Callable, Iterator
from itertools import product
from typing import Any
from unittest.mock import patch

from flint import ctx

import holosym as hs
from benchmarks import workloads
from benchmarks.drawing import draw_ratios
from benchmarks.timing import (
    as_ball,
    best_times,
    check,
    checked,
    duration,
    first_call,
    fresh_x,
    print_table,
    timed,
)
from holosym.algorithms import tables

METHODS = (
    "naive",
    "binary_splitting",
    "multipoint",
    "paterson_stockmeyer",
    "rectangular",
    "delta",
    "differences",
)
HOPELESS = 12  # a method estimated at this many times the automatic choice is not timed

# None of these sizes, and only two of these recurrences, are among those that `tune` fits.
CHECKED = {
    "rising": workloads.RISING,
    "Legendre": workloads.LEGENDRE,
    "order 3": workloads.ORDER_THREE,
}


def caller(rec: Any, n: int, bits: int, subs: Any, **options: Any) -> Callable[[], Any]:
    return lambda: hs.evaluate(rec, n, subs=subs, prec=bits, progress=False, **options)


def full_length(rec: Any, bits: int) -> dict[Any, Any]:
    return {symbol: fresh_x(bits) for symbol in rec.parameters}


def figure(quick: bool) -> None:
    """Figure 1: the rising factorial at p = 4n, each method over the naive one."""
    curves: dict[str, list[tuple[int, float]]] = {method: [] for method in METHODS[1:]}
    for n in (10, 30, 100, 300, 1000, 3000, 10_000, *([] if quick else [30_000, 100_000])):
        bits = 4 * n
        subs = full_length(workloads.RISING, bits)
        with ctx.workprec(bits + 64):
            expected = as_ball(subs[workloads.x]).rising(n)
        calls = [caller(workloads.RISING, n, bits, subs, method=method) for method in METHODS]
        calls = [checked(call, expected, bits - 1) for call in calls]
        naive, *times = best_times(calls, 1, least=1 if n > 10_000 else 2)
        for method, seconds in zip(METHODS[1:], times, strict=True):
            curves[method].append((n, seconds / naive))
    draw_ratios(curves, "n, at a precision of 4n bits", "time / the naive method's", "rising")


def automatic(quick: bool) -> None:
    """The time of method="auto" over that of the best method."""
    ratios = []

    def rows() -> Iterator[list[str]]:
        for (name, rec), n, bits in product(
            CHECKED.items(), (20, 200, 2000, 20_000), (100, 2000, 20_000)
        ):
            if quick and n * bits > 10**7:
                continue
            subs = full_length(rec, bits)
            plans = {
                m: hs.explain(rec, n, subs=subs, prec=bits, method=m) for m in ("auto", *METHODS)
            }
            names = [
                m
                for m, plan in plans.items()
                if plan.seconds < HOPELESS * plans["auto"].seconds + 0.01
            ]
            calls = [caller(rec, n, bits, subs, method=method) for method in names]
            for call in calls[1:]:
                check(call(), calls[0](), bits - 2)
            auto, *times = best_times(calls, 0.7, least=3)
            ratios.append(auto / min(times))
            best = names[1 + times.index(min(times))]
            yield [
                name,
                f"{n:,}",
                f"{bits:,}",
                plans["auto"].method,
                best,
                duration(auto),
                f"{ratios[-1]:.2f}",
            ]

    print_table(["recurrence", "n", "bits", "auto", "best", "time", "auto / best"], rows())
    print(f"\nthe worst of {len(ratios)} is {max(ratios):.2f}; the target is 1.3")


def first_calls(quick: bool) -> None:
    """The first call of method="auto" over the best first call of any method, at any step."""
    ratios = []

    def rows() -> Iterator[list[str]]:
        for (name, rec), n, bits in product(CHECKED.items(), (30, 1000, 10_000), (53, 4000)):
            subs = full_length(rec, bits)
            auto = hs.explain(rec, n, subs=subs, prec=bits)
            rivals: list[dict[str, Any]] = [
                {"method": method}
                for method in METHODS
                if hs.explain(rec, n, subs=subs, prec=bits, method=method).seconds
                < HOPELESS * auto.seconds
            ]
            rivals += [{"step": -(-auto.step * quarters // 4)} for quarters in (1, 2, 3)]
            calls = [caller(rec, n, bits, subs, **options) for options in [{}, *rivals]]
            turns = [list(map(first_call, calls)) for _ in range(3 if quick else 10)]
            ours, *times = map(min, zip(*turns, strict=True))
            ratios.append(ours / min(times))
            yield [name, f"{n:,}", f"{bits:,}", duration(ours), f"{ratios[-1]:.2f}"]

    print_table(["recurrence", "n", "bits", "first call", "auto / best"], rows())
    print(f"\nthe worst of {len(ratios)} is {max(ratios):.2f}; the target is 2")


def search_steps(
    rec: Any, n: int, bits: int, ratio: float, each_way: int, budget: float = 1
) -> dict[int, tuple[float, float]]:
    """The first and the best later time of `differences`, for steps around the formula's."""
    subs = full_length(rec, bits)
    centre = hs.explain(rec, n, subs=subs, prec=bits, method="differences").step
    steps = sorted(
        {max(1, min(n, round(centre * ratio**i))) for i in range(-each_way, each_way + 1)}
    )
    calls = [caller(rec, n, bits, subs, method="differences", step=m) for m in steps]
    tables.clear()
    with patch.object(tables, "CAPACITY", 10**8):  # the steps take turns, and each keeps its table
        first = [timed(call)[0] for call in calls]
        later = best_times(calls, budget, least=3)
    return dict(zip(steps, zip(first, later, strict=True), strict=True))


def steps(quick: bool) -> None:
    """The speed at the formula's step over that at the best step found by search."""
    ratios = []

    def rows() -> Iterator[list[str]]:
        for name, n, bits in product(
            ("rising", "Legendre"), (100, 1000, 10_000, 100_000), (100, 1000, 10_000, 100_000)
        ):
            if quick and n * bits > 10**8:
                continue
            rec = CHECKED[name]
            m = hs.explain(
                rec, n, subs=full_length(rec, bits), prec=bits, method="differences"
            ).step
            # With few turns, one lucky moment of the machine would pass for the best step.
            found = search_steps(rec, n, bits, 1.25, 4, budget=1 if quick else 10)
            times = {step: later for step, (_, later) in found.items()}
            best = min(times, key=times.__getitem__)
            ratios.append(times[best] / times[m])
            yield [name, f"{n:,}", f"{bits:,}", str(m), str(best), f"{ratios[-1]:.2f}"]

    print_table(["recurrence", "n", "bits", "formula's m", "best m", "speed / best"], rows())
    print(f"\nthe worst of {len(ratios)} is {min(ratios):.2f}; the target is 0.8")
