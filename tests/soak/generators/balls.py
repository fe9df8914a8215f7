"""A ball stands for every point in it: a result has to hold at its ends, middle and integers."""

from fractions import Fraction

from flint import arb

import holosym as hs
from tests.soak import drawing
from tests.soak.case import POLE, Case, EachOf, enclose


def gamma(z):
    return POLE if z <= 0 and z == int(z) else lambda: enclose(z).gamma()


def pochhammer(z, count):
    """Γ(z + count) / Γ(z), for an integer z."""
    if count == int(count) and count >= 0:
        return drawing.rising(z, int(count))
    return lambda: enclose(z + count).gamma() * enclose(z).rgamma()


def cases(rng):
    loop = drawing.Loop(rng)
    for _ in range(3):
        middle = Fraction(rng.randint(-12, 12), rng.choice([1, 1, 2, 8]))
        radius = Fraction(1, 2 ** rng.choice([12, 40, 70, 300]))
        ball = arb(float(middle), float(radius))
        points = [middle - radius, middle, middle + radius]
        index, whole, z = rng.randint(0, 12), rng.randint(-4, 3), drawing.fraction(rng, 3) or 1
        rows = [loop.terms(point, index + 1) for point in points]
        options = rng.choice([{}, {"dps": 3}, {"dps": 10}, {"prec": 20, "backend": "flint"}])

        columns = [EachOf(list(column)) for column in zip(*rows, strict=True)]
        arguments = {"x": ball, **options}
        yield Case(columns, hs.terms, loop.recurrence, index + 1, **arguments)
        arguments |= drawing.method(rng)
        yield Case(columns[index], hs.evaluate, loop.recurrence, index, **arguments)

        values = [drawing.rising(point, index) for point in points]
        yield Case(EachOf(values), hs.rising, ball, index, **options)
        yield Case(EachOf(list(map(gamma, points))), hs.gamma, ball, **options)
        values = [drawing.ending_hyper([-index], [point], z) for point in points]
        yield Case(EachOf(values), hs.hyper, [-index], [ball], z, **options)
        if middle > 0:
            values = [pochhammer(whole, point) for point in points]
            yield Case(EachOf(values), hs.rising, whole, ball, **options)
