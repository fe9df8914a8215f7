"""Refit the planner's tuning.json: the multiplication table, the step formula, the cost model."""

import json
import os
import random
import re
from collections.abc import Callable
from fractions import Fraction
from functools import partial
from itertools import product
from typing import Any
from unittest.mock import patch

import gmpy2
import numpy as np
from flint import arb, ctx

import holosym as hs
from benchmarks import workloads
from benchmarks.methods import METHODS, caller, full_length, search_steps
from benchmarks.timing import ROOT, as_ball, best_times, first_call, fresh_x
from holosym.kernel.loading import native
from holosym.planning.choose import forget_plans
from holosym.planning.native import CALLS as NATIVE_CALLS
from holosym.planning.native import native_work
from holosym.planning.steps import differences_step, table_step
from holosym.planning.tuning import TUNING
from holosym.planning.work import work

FITTED = (
    workloads.RISING,
    workloads.LEGENDRE,
    workloads.ORDER_FOUR,
    workloads.PARTIAL_SUMS,
    workloads.QUADRATIC,
    workloads.TWO_PARAMETERS,
)
CALLS = 10  # over which the step formula spreads the cost of building a table
LONGEST = 0.25  # estimated seconds of a run that is still worth timing


class Clock:
    """A machine's speed comes and goes, so each time is scaled by a fixed task run beside it."""

    def __init__(self) -> None:
        self._x = fresh_x(3000)
        self._quickest = best_times([self._task], 5, most=10**5)[0]

    def _task(self) -> None:
        with gmpy2.context(precision=3000):
            workloads.legendre_loop(150, self._x)

    def seconds(self, call: Callable[[], Any], budget: float) -> float:
        # Each runs twice in a row, and is timed with the processor's caches warm.
        _, seconds, _, reference = best_times([call, call, self._task, self._task], budget, least=1)
        return seconds * self._quickest / reference


def multiplication_table(clock: Clock) -> list[list[float]]:
    def seconds(bits: int) -> float:
        u, v, count = as_ball(fresh_x(bits)), as_ball(fresh_x(bits)), max(1, 200_000 // bits)
        with ctx.workprec(bits):
            return (
                clock.seconds(lambda: list(map(arb.__mul__, [u] * count, [v] * count)), 0.3) / count
            )

    sizes = (64, 256, 1024, 4096, 16_384, 65_536, 262_144, 1_048_576, 4_194_304)
    times = list(map(seconds, sizes))
    overhead = 0.8 * times[0]  # of the call, which the model counts apart
    return [
        [bits, float(f"{time - overhead:.3g}")] for bits, time in zip(sizes, times, strict=True)
    ]


def step_formula() -> dict[str, float]:
    """The constants that lose the least time against a search, by a random descent."""
    curves = []
    for rec, n, bits in product(FITTED, (300, 5000, 80_000), (200, 5000, 60_000, 300_000)):
        plan = hs.explain(rec, n, subs=full_length(rec, bits), prec=bits, method="differences")
        if plan.seconds < (8 if rec is workloads.RISING else 1) * LONGEST:
            found = search_steps(rec, n, bits, 1.35, 2)
            times = np.log([later + (first - later) / CALLS for first, later in found.values()])
            curves.append((plan.job, np.log(list(found)), times - times.min()))

    def loss(constants: dict[str, float]) -> float:
        total = 0.0
        for job, steps, excess in curves:
            m = np.log(max(differences_step(constants, job, job.bits)[0] - 0.5, 1))
            total += (np.interp(m, steps, excess) + max(0, steps[0] - m, m - steps[-1])) ** 2
        return total

    rng, best = random.Random(0), TUNING["differences_step"]
    lowest = loss(best)
    for _ in range(6000):
        trial = {name: value * rng.lognormvariate(0, 0.04) for name, value in best.items()}
        if (found := loss(trial)) < lowest:
            best, lowest = trial, found
    return {name: round(value, 3) for name, value in best.items()}


def method_weights(clock: Clock) -> dict[str, list[float]]:
    samples: dict[str, list[Any]] = {method: [] for method in (*METHODS, "smith")}
    for rec, n, bits, is_rational in product(
        FITTED, (10, 60, 500, 6000, 50_000), (64, 700, 7000, 50_000), (False, True)
    ):
        subs = (
            dict.fromkeys(rec.parameters, Fraction(2, 3)) if is_rational else full_length(rec, bits)
        )
        longer = table_step(hs.explain(rec, n, subs=subs, prec=bits).job)[0]
        for method, step in [*((name, None) for name in samples), ("rectangular", longer)]:
            if is_rational and method not in ("naive", "binary_splitting", "differences", "smith"):
                continue
            if method == "smith" and rec is not workloads.PARTIAL_SUMS:
                continue
            plan = hs.explain(rec, n, subs=subs, prec=bits, method=method, step=step)
            if plan.seconds < LONGEST / (1 if method in ("differences", "smith") else 4):
                seconds = clock.seconds(caller(rec, n, bits, subs, method=method, step=step), 0.02)
                job = plan.job._replace(bits=plan.working_precision)
                samples[method].append((work(method, job, plan.step, plan.fold).features, seconds))
    return TUNING["weights"] | {
        method: _fit(rows, TUNING["weights"][method]) for method, rows in samples.items()
    }


def native_weights(clock: Clock) -> dict[str, list[float]]:
    """Those of `differences` in the kernel, where the first call has its share."""
    if not (kernel := native()):
        return {}
    samples = []
    for rec, n, bits in product(FITTED, (60, 2000, 50_000), (64, 700, 7000, 50_000)):
        subs = full_length(rec, bits)
        likely = hs.explain(rec, n, subs=subs, prec=bits, method="differences").step
        for step in {-(-likely // 2), likely, 3 * likely // 2}:
            plan = hs.explain(rec, n, subs=subs, prec=bits, method="differences", step=step)
            if plan.is_native and plan.seconds < LONGEST / 4:
                call = caller(rec, n, bits, subs, method="differences", step=step)
                first = clock.seconds(partial(first_call, call), 0.02)
                seconds = (first + (NATIVE_CALLS - 1) * clock.seconds(call, 0.02)) / NATIVE_CALLS
                job = plan.job._replace(bits=plan.working_precision)
                samples.append((native_work(kernel, job, step).features, seconds))
    return {"native": _fit(samples, TUNING["weights"]["native"])}


def _fit(rows: list[Any], start: list[float]) -> list[float]:
    """Positive weights with the least squared error in the logarithm of the time."""
    features, seconds = (np.array(column) for column in zip(*rows, strict=True))
    logs = np.log(start)
    for _ in range(5000):
        shares = features * np.exp(logs)
        estimates = shares.sum(axis=1)
        logs -= 0.5 * (np.log(estimates / seconds) @ (shares / estimates[:, None])) / len(rows)
    return [float(f"{weight:.3g}") for weight in np.exp(logs)]


def main(quick: bool) -> None:
    clock = Clock()
    for name, fit in (
        ("multiplication", lambda: multiplication_table(clock)),
        ("differences_step", step_formula),
        ("weights", lambda: method_weights(clock)),
    ):
        with patch.dict(os.environ, HOLOSYM_KERNEL="off"):
            TUNING[name] = fit()
        forget_plans()
        print(name, TUNING[name], flush=True)
    TUNING["weights"] |= native_weights(clock)
    text = json.dumps(TUNING, indent=1)
    (ROOT / "holosym" / "planning" / "tuning.json").write_text(
        re.sub(r"\[\s+([^][]*?)\s+\]", lambda m: f"[{' '.join(m[1].split())}]", text) + "\n"
    )
