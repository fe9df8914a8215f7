"""Series on their circle of convergence, against closed forms in Arb."""

import random

import pytest
from flint import acb, acb_poly, arb, ctx
from sympy import I, Rational, Sum, binomial, catalan, oo, sqrt

import holosym as hs
from holosym.infinity.circle import SlowTail
from tests.oracles import assert_digits, k, to_ball, x


@pytest.mark.parametrize("dps", [3, 40, 700])
@pytest.mark.parametrize(
    ("term", "first", "expected"),
    [
        (1 / k**2, 1, lambda: arb.pi() ** 2 / 6),
        (1 / k**3, 10**6, lambda: arb(3).zeta(10**6)),
        (1 / k**2 - 1 / k**5, 1, lambda: arb(2).zeta() - arb(5).zeta()),
        (1 / (k * (k + 1)), 1, 1),
        (1 / (k - 5000 + sqrt(2)) ** 2, 0, lambda: acb(2).zeta(arb(2).sqrt() - 5000)),
        ((-1) ** k / (2 * k + 1), 0, lambda: arb.pi() / 4),
        (I**k / k, 1, lambda: -acb(1, -1).log()),
        (catalan(k) / 4**k, 0, 2),
        ((-1) ** k * (4 * k + 1) * binomial(2 * k, k) ** 3 / 64**k, 0, lambda: 2 / arb.pi()),
    ],
)
def test_classical_sums(term, first, expected, dps):
    assert_digits(hs.evaluate(Sum(term, (k, first, oo)), dps=dps), expected, dps)


@pytest.mark.parametrize("seed", range(40))
def test_the_theorems_of_gauss_and_kummer(seed):
    rng = random.Random(seed)

    def draw():
        real = Rational(rng.randint(-300, 300) * 77 + 1, rng.choice([77, 7 * 11**40]))
        return real + rng.choice([0, I * Rational(rng.randint(-90, 90), 7)])

    a, b, dps = draw(), draw() + Rational(1, 13), rng.choice([5, 30, 300])
    if seed % 2:
        c, z = a + b + rng.choice([Rational(1, 10**8), Rational(1, 3), Rational(101, 2)]), 1
        factors = [c, c - a - b], [c - a, c - b]
    else:
        b = b if b.as_real_imag()[0] < 0 else -b  # so that the terms tend to zero
        c, z = 1 + a - b, -1
        factors = [c, 1 + a / 2], [1 + a, 1 + a / 2 - b]

    def expected():
        (p, q), (r, s) = ([to_ball(value).gamma() for value in row] for row in factors)
        return p * q / (r * s)

    assert_digits(hs.hyper([a, b], [c], z, dps=dps), expected, dps)


@pytest.mark.parametrize("sign", [1, -1])
def test_every_bound_holds_and_they_fall(sign):
    q = acb_poly([0, 0, 1])  # the terms are sign^k / k², from 30 on
    with ctx.workprec(200):
        tail = SlowTail(q, acb_poly([1]), q * sign)
        truth = (arb(2).zeta(15) + sign * arb(2).zeta(15.5)) / 4
        sums = list(tail.sums(30, acb(1)))
        assert all(abs(value - truth) < bound for value, bound in sums[:10])
    assert sums[9][1] < sums[0][1] * 1e-15


def test_a_ball_that_may_leave_the_circle_gets_no_sum():
    with pytest.raises(hs.PrecisionError, match="no bound for the tail"):
        hs.evaluate(Sum(x**k / k**2, (k, 1, oo)), x=arb(1, 1e-30), dps=10)
