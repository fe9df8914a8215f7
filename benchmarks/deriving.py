"""Derived recurrences: the time to derive one, and its terms beside those of one typed in."""

from functools import partial
from typing import Any

from sympy import Eq, Function, Sum, binomial, exp, floor, sqrt, symbols

import holosym as hs
from benchmarks import workloads
from benchmarks.timing import best_times, duration, in_new_process, print_table, timed

n, k, x = symbols("n k x")
A = Function("A")(x)

APERY = Sum(binomial(n, k) ** 2 * binomial(n + k, k) ** 2, (k, 0, n))
SOURCES = {
    "Apéry's sum": APERY,
    "Σ C(n, k)^6": Sum(binomial(n, k) ** 6, (k, 0, n)),
    "Σ C(k, 3n − 8k)": Sum(binomial(k, 3 * n - 8 * k), (k, 0, floor(3 * n / 8))),
    "exp(x/(1 − x))/√(1 − x²)": exp(x / (1 - x)) / sqrt(1 - x**2),
    "A = 1/(1 − x/(1 − xA³)⁴)": Eq(A, 1 / (1 - x / (1 - x * A**3) ** 4)),
}
TERMS = 3000
MOST_SECONDS, LEAST_RATIO = 1, 0.5  # the targets for Apéry's sum


def first_derivation(name: str) -> tuple[float, int]:
    """The seconds to compile a source, and the order. A second call would find it compiled."""

    def derive(source: Any) -> Any:
        if isinstance(source, Sum):
            return hs.compile(source)
        return hs.compile(hs.Recurrence.from_generating_function(source, x))

    seconds, compiled = timed(derive, SOURCES[name])
    return seconds, compiled.order


def table(quick: bool) -> None:
    rows = []
    for name in list(SOURCES)[: 2 if quick else None]:
        seconds, order = in_new_process("deriving", "first_derivation", name)
        is_missed = SOURCES[name] == APERY and (seconds > MOST_SECONDS or order != 2)
        rows.append([name, order, duration(seconds) + " (missed)" * is_missed])
    print_table(["source", "order", "first call"], rows)

    calls = [partial(hs.terms, source, TERMS) for source in (APERY, workloads.APERY)]
    if calls[0]() != calls[1]():
        raise SystemExit("the sum and the recurrence have different terms")
    ours, theirs = best_times(calls, 1 if quick else 4)
    ratio = f"{theirs / ours:.3g}" + " (missed)" * (theirs / ours < LEAST_RATIO)
    work = f"the first {TERMS:,} terms of Apéry's sum, once derived"
    print_table(
        ["work", "peer", "later call", "peer's time", "ratio", "target"],
        [[work, "its recurrence, typed in", duration(ours), duration(theirs), ratio, LEAST_RATIO]],
    )
