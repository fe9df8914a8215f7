"""The walk's value lies in the leap's ball, for random recurrences of every kind."""

import random

import pytest
from flint import acb, acb_mat, arb, ctx

import holosym as hs
from holosym.infinity.expander import Expander
from holosym.infinity.leap import Match, extrapolate
from holosym.proving.numeric import NumericEvaluator
from holosym.walking.settings import Settings
from holosym.walking.walk import Walk
from tests.infinity import families

PRECISION = 600


def draw(kind, seed):
    rng = random.Random(f"{kind}{seed}")
    p = families.draw(rng, kind)
    return rng, families.recurrence(p, families.initial_values(rng, p))


def walked(rec, index, bits):
    return acb(hs.evaluate(rec, index, prec=bits, method="binary_splitting", backend="flint"))


def leap_to(rec, index, bits):
    expander = Expander(NumericEvaluator(Settings()), Settings(), bits)
    return expander.leap(Walk(hs.compile(rec), {}), 0, index)


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("kind", families.KINDS)
def test_the_public_call(kind, seed):
    rng, rec = draw(kind, seed)
    index, bits = rng.randint(3000, 6000), rng.choice([10, 53, 100])
    ball = hs.evaluate(rec, index, prec=bits, method="asymptotic", backend="flint")
    assert acb(ball).overlaps(walked(rec, index, 3 * bits + 100))


@pytest.mark.parametrize("seed", range(10))
@pytest.mark.parametrize("kind", families.KINDS)
def test_where_the_bound_sets_the_radius(kind, seed):
    """With a few terms, at the least N that gives a bound at all, and without rounding errors."""
    rng, rec = draw(kind, seed)
    with ctx.workprec(PRECISION):
        leap, N, terms = leap_to(rec, None, PRECISION), 16, rng.randint(3, 8)
        basis = leap.basis
        while True:
            for y in basis.solutions:
                y.extend(terms * y.shape.rho)
            bound = basis.bound(N)
            if bound and sum(leak.total(N) for leak in bound.leaks) < 0.5:
                break
            N, terms = N + N // 4, terms + 1
        u = bound.T.solve(acb_mat([[value] for value in leap.values(N)])).entries()
        match = Match(bound, u, bound.error(u))
        for index in (N + 1, 2 * N + 1000):
            ball, truth = extrapolate(basis, match, index), walked(rec, index, PRECISION)
            assert ball.contains(truth)
        rounding = abs(truth) * arb(2) ** (-PRECISION // 2)
        assert ball.rad() > rounding or all(leak.size < 2**-300 for leak in bound.leaks)


@pytest.mark.parametrize("kind", families.KINDS)
def test_the_walk_itself_agrees_with_a_plain_loop(kind):
    rng = random.Random(kind)
    p = families.draw(rng, kind)
    initial = families.initial_values(rng, p)
    with ctx.workprec(3000):
        truth = families.loop(p, initial, 300)[300]
    assert walked(families.recurrence(p, initial), 300, 100).overlaps(truth)
