"""Growth with n, with the number of workers, and of memory."""

import resource
from collections.abc import Iterator

import gmpy2
from flint import arb, ctx
from sympy import factorial

import holosym as hs
from benchmarks import workloads
from benchmarks.methods import caller, full_length
from benchmarks.timing import (
    as_ball,
    best_times,
    check,
    duration,
    fresh_x,
    in_new_process,
    print_table,
    timed,
)


def wilson(quick: bool) -> None:
    """(p - 1)! modulo p: 100 times the n should cost under 20 times the time."""

    def call(p: int) -> None:
        if hs.evaluate(factorial(workloads.n), p - 1, modulus=p, progress=False) != p - 1:
            raise SystemExit(f"Wilson's theorem fails for {p}")

    primes = [int(gmpy2.next_prime(10**power)) for power in (8, 10)]
    small, large = best_times([lambda p=p: call(p) for p in primes], 1, least=2 if quick else 4)
    print_table(
        ["p near 10^8", "p near 10^10", "ratio"],
        [[duration(small), duration(large), f"{large / small:.1f}"]],
    )


def workers(quick: bool) -> None:
    """The rising factorial on two threads, which share one set-up."""
    n, bits = 10**5, 4 * 10**5
    subs = full_length(workloads.RISING, bits)
    one, two = (caller(workloads.RISING, n, bits, subs, workers=count) for count in (None, 2))
    check(two(), one(), bits - 2)
    alone, together = best_times([one, two], 1, least=2 if quick else 15)
    print_table(
        ["one worker", "two workers", "ratio"],
        [[duration(alone), duration(together), f"{alone / together:.2f}"]],
    )


def peak_in_this_process(name: str, n: int, bits: int) -> tuple[float, float]:
    x = fresh_x(bits)
    walk = caller(getattr(workloads, name), n, bits, {workloads.x: x}, method="differences")
    seconds, value = timed(walk)
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    # Arb would take minutes over all of four million bits, so the first 20,000 are checked.
    with ctx.workprec(min(bits, 20_000) + 200):
        ball: arb = +as_ball(x)
        check(
            value, ball.rising(n) if name == "RISING" else ball.legendre_p(n), min(bits, 20_000) - 1
        )
    return seconds, megabytes


def memory(quick: bool) -> None:
    """The peak resident size of a whole process."""
    cases = [
        ("LEGENDRE", 10**5, 333),
        ("LEGENDRE", 10**7, 333),
        ("RISING", 10**7, 333),
    ]

    def rows() -> Iterator[list[str]]:
        for name, n, bits in cases if quick else [*cases, ("RISING", 10**6, 4 * 10**6)]:
            seconds, megabytes = in_new_process("scaling", "peak_in_this_process", name, n, bits)
            yield [
                name.title(),
                f"{n:,}",
                f"{bits:,}",
                duration(seconds),
                f"{megabytes:.0f} MB",
            ]

    print_table(["recurrence", "n", "bits", "time", "peak"], rows())
