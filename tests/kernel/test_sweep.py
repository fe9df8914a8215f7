"""The sweep's bound holds, against exact fractions, on every instruction set."""

import random
from fractions import Fraction

import pytest
from flint import acb, arb, ctx, fmpq

from holosym.kernel import doubles
from holosym.kernel.loading import available, native


@pytest.fixture(params=available())
def kernel(request, monkeypatch):
    monkeypatch.setenv("HOLOSYM_KERNEL", request.param)
    return native()


def ball(value):
    return arb(fmpq(value.numerator, value.denominator))


def at(polynomial, k, point):
    return sum(column[point] * k**i for i, column in enumerate(polynomial))


def as_balls(polynomial):
    return [list(map(ball, column)) for column in polynomial]


@pytest.mark.parametrize("seed", range(12))
def test_the_true_value_is_within_the_radius(kernel, seed):
    rng = random.Random(seed)
    order, points, first, steps = rng.randint(1, 4), rng.randint(1, 9), rng.randint(-30, 5), 50

    def polynomial(length):
        sizes = [rng.choice([3, 100, 10**20]) for _ in range(length)]
        return [[Fraction(rng.randint(-s, s), 7 * s) for _ in range(points)] for s in sizes]

    places = [(i, j) for i in range(order) for j in range(order) if rng.random() < 0.7]
    entries = {place: polynomial(rng.randint(1, 3)) for place in places}
    denominator, start = [[Fraction(1, 3)] * points, [Fraction(1)] * points], polynomial(order)
    wanted = [(first + t, i) for t in range(steps + 1) for i in range(order)]
    with ctx.workprec(rng.choice([70, 102, 200])):
        readings = doubles.sweep(
            kernel,
            {place: as_balls(entry) for place, entry in entries.items()},
            as_balls(denominator),
            as_balls(start),
            first,
            tuple(zip(*wanted, strict=True)),
            range(points),
        )
    found = zip(*readings[2:], strict=True)
    for point in range(points):
        state = [column[point] for column in start]
        for k in range(first, first + steps + 1):
            for value, (high, low, radius, exponent) in zip(state, found, strict=False):
                error = value / Fraction(2) ** int(exponent) - Fraction(high) - Fraction(low)
                assert abs(error) <= radius < 2**-20
            following = [Fraction(0)] * order
            for (i, j), entry in entries.items():
                following[i] += at(entry, k, point) * state[j] / at(denominator, k, point)
            state = following


def powers(kernel, ratios, steps, denominator=None):
    with ctx.workprec(102):
        wanted, points = ([steps], [0]), range(len(ratios))
        return doubles.sweep(
            kernel, {(0, 0): [ratios]}, denominator or [[arb(1)]], [[arb(1)]], 0, wanted, points
        )


def test_a_rotation_does_not_widen_the_bound(kernel):
    with ctx.workprec(200):
        turn, truth = acb(0, 1).exp(), acb(0, 100_000).exp()
        readings = powers(kernel, [turn], 100_000)
        assert max(readings.radius) < 2**-78 and readings.balls()[0].overlaps(truth)


def test_exponents_are_not_those_of_a_double(kernel):
    readings = powers(kernel, [arb(2) ** 300, arb(2) ** -300, arb(0)], 1000)
    assert list(readings.high) == [0.5, 0.5, 0] and not readings.unproved()
    assert list(readings.exponent[:2]) == [300_001, -299_999]


def test_what_cannot_be_bounded_is_unproved(kernel):
    assert powers(kernel, [arb(1)], 9, [[arb(-5)], [arb(1)]]).unproved() == [0]
    assert powers(kernel, [arb(1)], 9, [[arb(-5, 1e-3) + 0.5], [arb(1)]]).unproved() == [0]
    assert powers(kernel, [arb(2) ** -2000], 3).unproved() == [0]
    assert powers(kernel, [arb(3), arb.nan(), arb(2) ** 2000], 3).points == [0]


def test_arguments_that_do_not_fit_are_refused(kernel):
    with pytest.raises(ValueError, match="do not fit"):
        powers(kernel, [arb(1)], -1)


@pytest.mark.parametrize("start", [2**1022, 2**1023, -3 * 2**1022, 10**308])
def test_a_start_among_the_largest_doubles_is_not_scaled_to_zero(kernel, start):
    with ctx.workprec(102):
        halving = {(0, 0): [[arb(1)]]}, [[arb(2)]]
        readings = doubles.sweep(kernel, *halving, [[arb(start)]], 0, ([0, 3], [0, 0]), [0])
        first, later = readings.balls()
    assert not readings.unproved()
    assert first.contains(start) and later.contains(start // 8)
