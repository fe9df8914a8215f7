"""The headline table: the whole public call against the best peers, on one core."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, NamedTuple

import gmpy2
import mpmath
from flint import ctx
from mpmath.libmp import dps_to_prec

import holosym as hs
from benchmarks import gamma, workloads
from benchmarks.timing import as_ball, check, duration, first_call, fresh_x, print_table, timed
from holosym.kernel.loading import instruction_set

Row = list[str]

PEER_LOSS = 64  # bits by which a peer's unguarded arithmetic may be off


class Race(NamedTuple):
    """`draw` makes a new input, in the types that we and the peer take."""

    work: str
    peer: str
    target: float | None
    bits: int
    draw: Callable[[], tuple[Any, Any]]
    ours: Callable[[Any], Any]
    theirs: Callable[[Any], Any]
    is_slow: bool = False
    guarded: Callable[[Any], Any] | None = None  # the peer, where it is too short to check us


def recurrence_race(
    work: str, rec: Any, n: int, bits: int, target: float | None, loop: Any, method: str = "auto"
) -> Race:
    """Against a plain gmpy2 loop."""

    def draw() -> tuple[Any, Any]:
        values = [fresh_x(bits) for _ in rec.parameters]
        if "complex" in work:
            values = [gmpy2.mpc(values[0], fresh_x(bits), bits)]
        return dict(zip(rec.parameters, values, strict=True)), values

    def theirs(values: list[Any], guard: int = 0) -> Any:
        with gmpy2.context(precision=bits + guard):
            return loop(n, *values)

    def ours(subs: dict[Any, Any]) -> Any:
        return hs.evaluate(rec, n, subs=subs, prec=bits, method=method, progress=False)

    work = f"{work}, n = {n:,}, {bits:,} bits"
    guarded = partial(theirs, guard=PEER_LOSS) if bits < PEER_LOSS else None
    return Race(work, "gmpy2 loop", target, bits, draw, ours, theirs, n * bits > 10**10, guarded)


def arb_race(name: str, race: Race, n: int, target: float | None) -> Race:
    """The same work against one of Arb's special functions."""

    def draw() -> tuple[Any, Any]:
        subs, (value,) = race.draw()
        return subs, as_ball(value)

    def theirs(ball: Any) -> Any:
        with ctx.workprec(race.bits):
            return getattr(ball, name)(n)

    return race._replace(
        peer=f"`arb.{name}`", target=target, draw=draw, theirs=theirs, is_slow=False
    )


def apery_race(n: int) -> Race:
    from cypari import pari

    pari.allocatemem(2**30, silent=True)
    # The steps in the order of their product, and the denominators' product, as a GP user would.
    product = pari(
        "n -> my(P = vecprod(vector(n - 1, i, my(k = n + 1 - i);"
        " [0, k^3; -(k-1)^3, 34*k^3 - 51*k^2 + 27*k - 5]))); (P[2,1] + 5*P[2,2]) \\ (n!)^3"
    )
    ours = lambda _: hs.evaluate(workloads.APERY, n, progress=False)  # noqa: E731
    work = f"exact Apéry number, n = {n:,}"
    return Race(
        work, "PARI `vecprod`", 2.5, 6 * n, lambda: (None, None), ours, lambda _: product(n)
    )


def small_call_race() -> Race:
    def draw() -> tuple[Any, Any]:
        value = float(fresh_x(53))
        return value, mpmath.mpf(value)

    return Race(
        "Legendre, n = 50, 15 digits", "`mpmath.legendre`", None, 50, draw,
        lambda value: hs.evaluate(workloads.LEGENDRE, 50, x=value, dps=15),
        lambda value: mpmath.legendre(50, value),
    )  # fmt: skip


def gamma_race(digits: int) -> Race:
    bits = dps_to_prec(digits)

    def draw() -> tuple[Any, Any]:
        value = gamma.argument(bits)
        return value, value

    def theirs(value: Any) -> Any:
        return gamma.PEERS["Arb"](value, digits)()

    ours = lambda value: hs.gamma(value, dps=digits, progress=False)  # noqa: E731
    return Race(f"Γ(x), repeated, {digits:,} digits", "`arb.gamma`", 1.5, bits, draw, ours, theirs)


def races() -> Iterator[Race]:
    for n, target in ((10**3, 1), (10**4, 6), (10**5, 12)):
        race = recurrence_race("rising factorial", workloads.RISING, n, 4 * n, None, None)
        yield arb_race("rising", race, n, target)
    yield recurrence_race(
        "rising factorial", workloads.RISING, 10**4, 40_000, None, workloads.rising_loop
    )
    legendre = partial(recurrence_race, rec=workloads.LEGENDRE, loop=workloads.legendre_loop)
    for n, bits, target in ((10**3, 53, 2), (10**4, 53, 8), (10**4, 40_000, 18), (10**5, 3400, 12)):
        yield legendre("Legendre", n=n, bits=bits, target=target)
    yield legendre("Legendre, every step", n=10**6, bits=128, target=None, method="differences")
    yield apery_race(10**5)
    yield gamma_race(10_000)
    yield small_call_race()
    for n, bits in ((10**4, 3322), (10**4, 33_220), (10**5, 3322)):
        for work, rec, loop in (
            ("Legendre at a complex x", workloads.LEGENDRE, workloads.legendre_loop),
            ("order 4, degree 3", workloads.ORDER_FOUR, workloads.order_four_loop),
            ("order 4, x factored out", workloads.ORDER_FOUR, workloads.order_four_factored_loop),
            ("two parameters", workloads.TWO_PARAMETERS, workloads.two_parameters_loop),
        ):
            target = 3 if "factored" in work and (n, bits) == (10**4, 3322) else 1
            yield recurrence_race(work, rec, n, bits, target, loop)._replace(
                is_slow=n * bits > 10**8
            )
    race = recurrence_race("Legendre", workloads.LEGENDRE, 10**5, 3400, None, None)
    yield arb_race("legendre_p", race, 10**5, None)


def run_race(race: Race, budget: float) -> tuple[float, float, float]:
    """Our best first call, our best later one, and the peer's best. Each turn has a new input."""
    firsts = [first_call(race.ours, race.draw()[0])]
    while sum(firsts) < budget / 10:
        firsts.append(first_call(race.ours, race.draw()[0]))
    ours: list[float] = []
    theirs: list[float] = []
    while len(ours) < 2 or sum(ours) + sum(theirs) < budget:
        mine, yours = race.draw()
        seconds, value = timed(race.ours, mine)
        ours.append(seconds)
        if len(theirs) < 1 or theirs[0] < budget:  # a very slow peer runs once
            seconds, expected = timed(race.theirs, yours)
            theirs.append(seconds)
            expected = race.guarded(yours) if race.guarded else expected
            check(value, expected, race.bits - min(PEER_LOSS, race.bits // 4))
    return min(firsts), min(ours), min(theirs)


def main(quick: bool, only: str = "") -> None:
    misses = []

    def row(work: str, peer: str, target: float | None, ours: list[float], theirs: float) -> Row:
        """`ours` is the time of a first call, and perhaps that of a later one."""
        if target and theirs / ours[-1] < target:
            misses.append(f"{work}: {theirs / ours[-1]:.3g}, for a target of {target}")
        blank = [""] * (2 - len(ours))
        ratios = [f"{theirs / seconds:.3g}" for seconds in ours]
        return [work, peer, *map(duration, ours), *blank, duration(theirs), *ratios, *blank]

    def rows() -> Iterator[Row]:
        for race in races():
            if only in race.work and not (quick and race.is_slow):
                *ours, theirs = run_race(race, 1 if quick else 3)
                yield row(race.work, race.peer, race.target, ours, theirs)
        for digits, turns in ((30_000, 1),) if quick else ((30_000, 3), (100_000, 1)):
            if only in (work := f"Γ(x), first call, {digits:,} digits"):
                first, theirs = gamma.first_calls(digits, turns)
                yield row(work, "`arb.gamma`", 3, [first], theirs)

    print(f"The kernel's instruction set: {instruction_set()}")
    times = ["first call", "later call", "peer's time"]
    print_table(["work", "peer", *times, "first ratio", "later ratio"], rows())
    for miss in misses:
        print(f"missed: {miss}")
