"""Far terms by the leap, limits with known values, and minimal solutions."""

from fractions import Fraction
from functools import partial

from flint import acb, arb, ctx
from sympy import I, Product, Rational, Sum, besseli, besselj, cos, harmonic, log, oo

import holosym as hs
from tests.infinity import families
from tests.oracles import k, n, to_ball, x
from tests.soak import drawing
from tests.soak.case import DIVERGENT, Case

BESSEL = hs.parse("x*J(n+1) = 2*n*J(n) - x*J(n-1), J(0) = 1", minimal=True)


def cases(rng):
    yield rng.choice([far_term, far_term, on_the_circle, limit, minimal])(rng)


def far_term(rng):
    p = families.draw(rng, rng.choice(families.KINDS))
    initial, index = families.initial_values(rng, p), rng.randint(600, 1500)

    def expected():
        with ctx.workprec(ctx.prec + 3 * index):
            return families.loop(p, initial, index)[index]

    options = {"dps": rng.choice([3, 8, 15]), "method": "asymptotic"}
    return Case(expected, hs.evaluate, families.recurrence(p, initial), index, **options)


def on_the_circle(rng):
    """Σ z^k / k^s at a rational point of the circle, or a hair outside it."""
    t, s = Rational(rng.randint(1, 9), rng.randint(1, 5)), rng.randint(0, 3)
    z, options = ((1 - t**2 + 2 * t * I) / (1 + t**2)).expand(), drawing.precision(rng)
    if rng.random() < 0.3:
        total = Sum(cos(t * k) / k**s, (k, 1, oo))
        value = lambda: (acb(0, 1) * to_ball(t)).exp().polylog(s).real  # noqa: E731
        return Case(value if s else DIVERGENT, hs.evaluate, total, **options)
    is_outside = rng.random() < 0.2
    point = (z * (1 + Rational(is_outside * 1, 10**70))).expand()
    value = DIVERGENT if is_outside or not s else lambda: to_ball(z).polylog(s)
    return Case(value, hs.evaluate, Sum(x**k / k**s, (k, 1, oo)), x=point, **options)


def limit(rng):
    b, c = (Fraction(rng.randint(1, 200), rng.choice([1, 3, 7])) for _ in range(2))
    options, step = drawing.precision(rng), rng.randint(2, 5)

    def gammas():
        return (to_ball(b + c).gamma() / (to_ball(b).gamma() * to_ball(c).gamma())) / to_ball(
            b * c / (b + c)
        )

    expr, value = rng.choice(
        [
            (Sum(1 / (k + b), (k, 0, n)) - log(n), lambda: -to_ball(b).digamma()),
            (harmonic(step * n) - harmonic(n), partial(arb.log, arb(step))),
            (Product((k + b) * (k + c) / (k * (k + b + c)), (k, 1, n)), gammas),
            (Sum(1 / (k + b), (k, 0, n)) - log(n) * (1 + Rational(1, 10**50)), DIVERGENT),
        ]
    )
    return Case(value, hs.evaluate, expr, oo, **options)


def minimal(rng):
    point = families.number(rng, rng.random() < 0.3) * rng.choice([1, 10])
    order, options = rng.choice([1, 20, 150, 10**7]), drawing.precision(rng)
    expr, value = rng.choice(
        [
            (BESSEL, lambda: to_ball(point).bessel_j(order) / to_ball(point).bessel_j(0)),
            (besselj(n, x), lambda: to_ball(point).bessel_j(order)),
            (besseli(n, x), lambda: to_ball(point).bessel_i(order)),
        ]
    )
    return Case(value, hs.evaluate, expr, order, x=point, **options)
