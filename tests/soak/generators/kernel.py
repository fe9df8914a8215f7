"""Long products on each instruction set, where errors have time to grow, against Arb."""

import os
from unittest.mock import patch

from flint import acb

import holosym as hs
from holosym.kernel.loading import available
from tests.soak.case import Case

LAGUERRE = "n a(n) = (2n - 1 - x) a(n-1) - (n - 1) a(n-2), a(0) = 1, a(1) = 1 - x"
FAMILIES = {
    "a(n) = (x + n - 1) a(n-1), a(0) = 1": lambda z, n: z.rising(n),
    "n a(n) = (2n - 1) x a(n-1) - (n - 1) a(n-2), a(0) = 1, a(1) = x": acb.legendre_p,
    "a(n) = 2 x a(n-1) - 2 (n - 1) a(n-2), a(0) = 1, a(1) = 2 x": acb.hermite_h,
    "a(n) = 2 x a(n-1) - a(n-2), a(0) = 1, a(1) = x": acb.chebyshev_t,
    LAGUERRE: lambda z, n: z.laguerre_l(n),
}


def evaluate_on(instruction_set, *arguments, **options):
    with patch.dict(os.environ, HOLOSYM_KERNEL=instruction_set):
        return hs.evaluate(*arguments, **options)


def draw_point(rng):
    """Among them are points where two solutions almost coincide, and where one is tiny."""
    near = rng.choice([0, 1, -1, -7]) + rng.uniform(-1, 1) * 10.0 ** -rng.randint(1, 12)
    far = rng.uniform(-1, 1) * 10.0 ** rng.randint(-60, 60)
    real = rng.choice([near, far, rng.uniform(-1, 1)])
    return (
        complex(real, rng.uniform(-1, 1) * 10.0 ** -rng.randint(0, 9))
        if rng.random() < 0.3
        else real
    )


def cases(rng):
    for _ in range(6):
        text, oracle = rng.choice(list(FAMILIES.items()))
        point, n = draw_point(rng), rng.randint(2, rng.choice([50, 500, 3000]))
        yield Case(
            lambda oracle=oracle, point=point, n=n: oracle(acb(point), n),
            evaluate_on,
            rng.choice([*available(), "off"]),
            text,
            n,
            x=point,
            dps=rng.choice([1, 15, 15, 40, 200, 1200]),
            method="differences",
            step=rng.choice([None, None, rng.randint(1, 30)]),
            workers=rng.choice([None, None, 2]),
        )
