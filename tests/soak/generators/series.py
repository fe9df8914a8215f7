"""Infinite series: their sums from Arb, and a verdict of divergence only where it is true."""

from fractions import Fraction

from flint import acb, arb, ctx
from sympy import Rational, Sum, oo

import holosym as hs
from tests.oracles import k
from tests.soak import drawing
from tests.soak.case import DIVERGENT, POLE, Case, enclose


def hypergeometric(rng):
    count = rng.randint(0, 2)
    lower = [drawing.fraction(rng, 30) for _ in range(count)]
    upper = [drawing.fraction(rng, 30) for _ in range(rng.randint(0, count + 1))]
    z = Fraction(rng.randint(-7, 7), 10) if len(upper) > count else drawing.fraction(rng, 40)
    z = z or Fraction(1, 7)

    def by_arb():
        return enclose(z).hypgeom(list(map(enclose, upper)), list(map(enclose, lower)))

    if any(c <= 0 and c.denominator == 1 for c in upper):
        expected = drawing.ending_hyper(upper, lower, z)
    else:
        expected = POLE if any(c <= 0 and c.denominator == 1 for c in lower) else by_arb
    return Case(expected, hs.hyper, upper, lower, z, **drawing.precision(rng))


def late_bloomer(rng):
    """Σ k/(k + c)^3 + z^k, whose terms grow for as long as k < c/2."""
    shift, ratio = rng.choice([1, 30, 1000, 10**5]), Rational(1, rng.randint(2, 5))

    def by_arb():
        return acb(2).zeta(shift) - shift * acb(3).zeta(shift) + enclose(1 / (1 - ratio))

    return Case(by_arb, hs.evaluate, Sum(k / (k + shift) ** 3 + ratio**k, (k, 0, oo)), dps=10)


def lerch(rng):
    """Σ z^k / (k + c)^s, inside, on and outside the circle of convergence."""
    z = rng.choice([Rational(1, 2), Rational(-2, 3), 1, -1, 1 + Rational(1, 10**30), -2])
    power, shift = rng.randint(0, 3), Rational(rng.randint(-9, 9), rng.choice([1, 2, 3]))

    def by_arb():
        first = sum(enclose(z) ** i / enclose(i + shift) ** power for i in range(10))
        if abs(z) < 1:
            terms = range(10, 2 * ctx.prec)
            rest = sum(enclose(z) ** i / enclose(i + shift) ** power for i in terms)
            return first + rest + arb(0, 3 * abs(enclose(z)) ** terms.stop)
        start = enclose(shift + 10)
        if z == 1:
            return first + acb(power).zeta(start)
        if power == 1:
            return first + (((start + 1) / 2).digamma() - (start / 2).digamma()) / 2
        return first + (acb(power).zeta(start / 2) - acb(power).zeta((start + 1) / 2)) / 2**power

    expected = by_arb
    if power and shift.is_Integer and shift <= 0:
        expected = POLE
    elif abs(z) > 1 or (z == 1 and power < 2) or (z == -1 and power < 1):
        expected = DIVERGENT
    series = Sum(z**k / (k + shift) ** power, (k, 0, oo))
    return Case(expected, hs.evaluate, series, dps=rng.choice([5, 20]))


def cases(rng):
    for _ in range(5):
        yield hypergeometric(rng)
    yield late_bloomer(rng) if rng.random() < 0.15 else lerch(rng)
