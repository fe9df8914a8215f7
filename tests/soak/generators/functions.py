"""Differential equations and pFq anywhere in the plane, near their singular points too."""

from flint import acb
from sympy import Function, I, Rational, Symbol, exp, log, pi, sqrt

import holosym as hs
from tests.soak.case import Case, enclose

x, f = Symbol("x"), Function("f")
METHODS = ["auto", "auto", "bit_burst", "rectangular", "binary_splitting", "differences"]


def number(rng, size=4):
    value = Rational(rng.randint(-6 * size, 6 * size), rng.choice([1, 2, 6, 6]))
    return value + rng.choice([0, 0, 0, I * rng.randint(-2, 2) / 3, sqrt(2) / 5, pi / 9])


def near(rng, points):
    """A point anywhere, very close to one of these, or far away."""
    direction = rng.choice([1, -1, I, -I, 3 - I, -2 + I, pi, exp(2 * I)])
    size = Rational(10) ** rng.choice([-30, -6, -2, -1, 0, 0, 1, 3, 25])
    return rng.choice([number(rng), rng.choice(points) + direction * size])


def gauss(rng, options):
    a, b, c = (number(rng, 2) for _ in range(3))
    c = rng.choice([c, c, a + b + rng.randint(-2, 2)])
    b, z = rng.choice([b, b, a + rng.randint(0, 2)]), near(rng, [1, 1, -1, I])
    whole = {"ab": a - b, "ac": a - c, "bc": b - c, "abc": a + b - c}
    flags = {name: value.is_Integer for name, value in whole.items()}

    def expected():
        return acb(enclose(z)).hypgeom_2f1(*map(enclose, (a, b, c)), **flags)

    if z != 1 and not (c.is_Integer and c <= 0):
        yield Case(expected, hs.hyper, [a, b], [c], z, **options)


def kummer(rng, options):
    a, b = number(rng), number(rng) + Rational(1, 7)
    z = number(rng) * 10 ** rng.choice([1, 4, 5, 9, 20])

    def expected():
        return acb(enclose(z)).hypgeom_1f1(enclose(a), enclose(b))

    yield Case(expected, hs.hyper, [a], [b], z, dps=options["dps"])


def winding(rng, options):
    """(1 - x/p)^λ (log(1 - x/p) + 1) along a random path, whose turns about p are added up."""
    p, exponent = number(rng) + I / 5, number(rng, 1)
    t = x - p
    equation = t**2 * f(x).diff(x, 2) + (1 - 2 * exponent) * t * f(x).diff(x) + exponent**2 * f(x)
    ode = hs.ODE(equation, f(x), [1, -(exponent + 1) / p])
    path = [0, *(number(rng) + I * number(rng) for _ in range(rng.randint(0, 3))), near(rng, [p])]

    def expected():
        angle = sum(enclose(log((b - p) / (a - p))) for a, b in zip(path, path[1:], strict=False))
        return (enclose(exponent) * angle).exp() * (angle + 1)

    if p not in path:
        yield Case(expected, hs.evaluate, ode(path[-1], path=path[1:-1]), **options)


def forced(rng, options):
    """An equation made to fit a chosen solution."""
    polynomial = sum(rng.randint(-2, 2) * x**i for i in range(3))
    elementary = polynomial * exp(rng.randint(-2, 2) * x) + exp(x / 3)
    solution = rng.choice([elementary, elementary, exp(-(x**2))])
    weights = [rng.randint(-2, 2) + rng.randint(-1, 1) * x for _ in range(rng.randint(1, 2))] + [1]
    equation = sum(w * (f(x) - solution).diff(x, j) for j, w in enumerate(weights))
    origin, z = rng.choice([0, 0, 1, Rational(-1, 2)]), number(rng, 1)
    initial = [solution.diff(x, j).subs(x, origin) for j in range(len(weights) - 1)]
    ode = hs.ODE(equation, f(x), initial, origin=origin)
    value = solution.subs(x, z)
    case = Case(value, hs.evaluate, ode(z), **options | {"dps": min(options["dps"], 30)})
    yield case.within(60) if value == 0 else case  # a zero is refused only at the precision's cap


def cases(rng):
    options = {"dps": rng.choice([5, 15, 50, 200]), "method": rng.choice(METHODS)}
    yield from rng.choice([gauss, gauss, kummer, winding, forced])(rng, options)
