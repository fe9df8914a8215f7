"""The incomplete gamma functions, expint and polygamma along n, against Arb."""

from flint import acb, fmpq
from sympy import I, Rational, expint, lowergamma, polygamma, uppergamma

import holosym as hs
from tests.oracles import n, x
from tests.soak import drawing
from tests.soak.case import POLE, Case

FAMILIES = [
    (lowergamma, lambda s, z: z.gamma_lower(s), True),
    (uppergamma, lambda s, z: z.gamma_upper(s), False),
    (expint, lambda s, z: z.expint(s), False),
    (lambda s, z: polygamma(1, s), lambda s, z: s.polygamma(acb(1)), True),
]


def cases(rng):
    function, oracle, has_poles = rng.choice(FAMILIES)
    slope, shift = rng.choice([1, 1, 2, -1]), fmpq(rng.randint(-20, 20), rng.choice([1, 1, 2, 3]))
    real, imaginary = fmpq(rng.randint(-40, 40) or 1, 7), rng.choice([0, 0, 2])
    expr = function(slope * n + Rational(str(shift)), x)
    given = {"x": Rational(str(real)) + imaginary * I} if expr.has(x) else {}

    def value(index):
        s = slope * index + shift
        if has_poles and s.q == 1 and s <= 0:
            return POLE
        return lambda: oracle(acb(s), acb(real, imaginary))

    for index in (rng.randrange(12), rng.randrange(300)):
        yield Case(value(index), hs.evaluate, expr, index, **given, **drawing.precision(rng))
    yield Case(list(map(value, range(8))), hs.terms, expr, 8, **given, dps=20)
