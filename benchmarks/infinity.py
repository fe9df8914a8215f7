"""The leap: far terms, limits and minimal solutions, against a loop and against Arb's formulas."""

from collections.abc import Callable, Iterator
from typing import Any

import gmpy2
from flint import arb, ctx
from sympy import Sum, besselj, harmonic, log, oo, pi, symbols

import holosym as hs
from benchmarks import workloads
from benchmarks.timing import as_ball, best_times, check, duration, fresh_x, print_table

LOOP_LOSS = 32  # bits by which the unguarded loop may be off

Row = tuple[str, str, int, Callable[[], Any], Callable[[], Any]]
n, k = symbols("n k")


def in_arb(bits: int, function: Callable[[], Any]) -> Callable[[], Any]:
    def call() -> Any:
        with ctx.workprec(bits):
            return function()

    return call


def legendre_rows() -> Iterator[Row]:
    def ours(index: int, x: Any, bits: int) -> Callable[[], Any]:
        return lambda: hs.evaluate(workloads.LEGENDRE, index, x=x, prec=bits)

    def theirs(index: int, x: Any, bits: int) -> Callable[[], Any]:
        ball = as_ball(x)
        return in_arb(bits + 2 * index.bit_length(), lambda: ball.legendre_p(index))

    x = fresh_x(128)

    def loop() -> Any:
        with gmpy2.context(precision=128):
            return workloads.legendre_loop(10**6, x)

    yield "Legendre, n = 10^6, 128 bits", "gmpy2 loop", 128 - LOOP_LOSS, ours(10**6, x, 128), loop
    for power, bits in ((6, 128), (18, 128), (18, 3400)):
        y = x if bits == 128 else fresh_x(bits)
        work = f"Legendre, n = 10^{power}, {bits:,} bits"
        yield (
            work,
            "`arb.legendre_p`",
            bits - 4,
            ours(10**power, y, bits),
            theirs(10**power, y, bits),
        )


def other_rows() -> Iterator[Row]:
    for work, peer, bits, arguments, function in (
        ("H_n, n = 10^12", "digamma", 128, (harmonic(n), 10**12), harmonic_number),
        ("`besselj(n, pi)`, n = 10^5", "bessel_j", 128, (besselj(n, pi), 10**5), bessel),
        ("H_n − log n at ∞", "digamma", 3400, (harmonic(n) - log(n), oo), euler),
        ("Σ H_k/k²", "zeta", 3400, (Sum(harmonic(k) / k**2, (k, 1, oo)),), twice_zeta),
    ):

        def ours(arguments: Any = arguments, bits: int = bits) -> Any:
            return hs.evaluate(*arguments, prec=bits)

        yield f"{work}, {bits:,} bits", f"`arb.{peer}`", bits - 4, ours, in_arb(bits + 32, function)


def harmonic_number() -> arb:
    return arb(10**12 + 1).digamma() + arb.const_euler()


def bessel() -> arb:
    return arb.pi().bessel_j(10**5)


def euler() -> arb:
    return -arb(0.5).digamma() - arb(4).log()


def twice_zeta() -> arb:
    return 2 * arb(3).zeta()


def table(quick: bool) -> None:
    def rows() -> Iterator[list[str]]:
        for work, peer, bits, ours, theirs in (*legendre_rows(), *other_rows()):
            check(ours(), theirs(), bits)
            mine, yours = best_times([ours, theirs], 0.5 if quick else 2)
            yield [work, peer, duration(mine), duration(yours), f"{yours / mine:.3g}"]

    print_table(["work", "peer", "our time", "peer's time", "ratio"], rows())
