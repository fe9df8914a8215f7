"""Lists of terms and arrays of points, against loops that prove nothing, and how lists scale."""

import tracemalloc
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import gmpy2

import holosym as hs
from benchmarks.timing import best_times, duration, print_table
from benchmarks.workloads import APERY, LEGENDRE

MOST_GROWTH = 12  # of time and memory, for ten times the terms


def legendre_list(count: int, point: float, bits: int = 53) -> list[Any]:
    with gmpy2.context(precision=bits):
        x = gmpy2.mpfr(point)
        before, last = gmpy2.mpfr(1), x
        values = [before, last]
        for k in range(1, count - 1):
            before, last = last, ((2 * k + 1) * x * last - k * before) / (k + 1)
            values.append(last)
    return values


def apery_list(count: int) -> list[int]:
    before, last = 1, 5
    values = [before, last]
    for k in range(2, count):
        weight = ((34 * k - 51) * k + 27) * k - 5
        before, last = last, (weight * last - (k - 1) ** 3 * before) // k**3
        values.append(last)
    return values


def agree(ours: Any, theirs: Any, tolerance: float) -> None:
    """The peers lose digits near a root, so the tolerance is absolute."""
    pairs = zip(ours, theirs, strict=True)
    if not all(abs(float(a) - float(b)) <= tolerance if tolerance else a == b for a, b in pairs):
        raise SystemExit("the answers differ")


def races() -> Iterator[tuple[str, str, float | None, float, Callable, Callable]]:
    import numpy
    from scipy.special import eval_legendre

    terms = partial(hs.terms, LEGENDRE, 30_000, x=0.3, progress=False)
    work, loop = "`terms`, Legendre, 30,000 values at x = 0.3", partial(legendre_list, 30_000, 0.3)
    yield work, "gmpy2 loop", 0.3, 1e-12, terms, loop
    yield (
        "the same to 30 digits",
        "gmpy2 loop",
        None,
        1e-12,
        partial(terms, dps=30),
        partial(loop, 103),
    )
    ours, theirs = partial(hs.terms, APERY, 1000), partial(apery_list, 1000)
    yield "`terms`, 1,000 exact Apéry numbers", "loop on Python's integers", 0.5, 0, ours, theirs
    points = numpy.random.default_rng(2014).uniform(-1, 1, 1000)
    ours, theirs = (
        partial(hs.evaluate, LEGENDRE, 1000, x=points),
        partial(eval_legendre, 1000, points),
    )
    yield (
        "Legendre, n = 1,000, at 1,000 floats",
        "`scipy.special.eval_legendre`",
        0.05,
        1e-10,
        ours,
        theirs,
    )


def peak_bytes(call: Callable[[], Any]) -> int:
    """Of what Python allocates during the call."""
    tracemalloc.start()
    try:
        call()
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def growth(quick: bool) -> Iterator[list[str]]:
    for name, count, options in (
        ("x = 0.3", 30_000, {"x": 0.3}),
        ("x = 0.3 + 0.0001i", 3_000, {"x": 0.3 + 0.0001j}),
        ("x = π/4, 30 digits", 3_000, {"x": "pi/4", "dps": 30}),
        ("x = 3, modulo 2^61 − 1", 3_000, {"x": 3, "modulus": 2**61 - 1}),
    ):
        count //= 3 if quick else 1
        calls = [
            partial(hs.terms, LEGENDRE, m, progress=False, **options) for m in (count, 10 * count)
        ]
        few, many = best_times(calls, 1 if quick else 3)
        ratios = many / few, peak_bytes(calls[1]) / peak_bytes(calls[0])
        shown = [f"{r:.3g}" + (" (missed)" if r > MOST_GROWTH else "") for r in ratios]
        yield [name, f"{count:,}", duration(few), duration(many), *shown]


def table(quick: bool) -> None:
    def rows() -> Iterator[list[str]]:
        for work, peer, target, tolerance, *calls in races():
            agree(*(call() for call in calls), tolerance)
            ours, theirs = best_times(calls, 1 if quick else 2)
            ratio = f"{theirs / ours:.3g}" + (" (missed)" if theirs / ours < (target or 0) else "")
            yield [work, peer, duration(ours), duration(theirs), ratio, str(target or "")]

    print_table(["work", "peer", "time", "peer's time", "ratio", "target"], rows())
    header = ["Legendre", "terms", "time", "for ten times as many", "growth of time", "of memory"]
    print_table(header, growth(quick))
