"""Random SymPy expressions in n and x, against substituting for them."""

import math

import sympy
from sympy import Product, Rational, S, Sum

import holosym as hs
from tests.oracles import k, n, x
from tests.soak import drawing
from tests.soak.case import POLE, Case

STOP = 8
ORTHOGONAL = [sympy.legendre, sympy.chebyshevt, sympy.chebyshevu, sympy.hermite, sympy.laguerre]
WITH_PARAMETER = [sympy.gegenbauer, sympy.assoc_laguerre]
SEQUENCES = [sympy.fibonacci, sympy.lucas, sympy.harmonic, sympy.catalan, sympy.subfactorial]


def hypergeometric(rng, index):
    shifted = rng.choice([1, 1, 1, 2, -1]) * index + rng.randint(-3, 3)
    c = Rational(drawing.fraction(rng, 5, (1, 1, 2)))
    makers = [
        lambda: shifted + rng.choice([0, x]),
        lambda: rng.choice([x, x, S(-1), S(2), S.Half]) ** shifted,
        lambda: rng.choice([sympy.factorial, sympy.gamma])(shifted),
        lambda: sympy.gamma(shifted + rng.choice([S.Half, x])),
        lambda: rng.choice([sympy.rf, sympy.ff, sympy.binomial])(rng.choice([x, c]), shifted),
        lambda: rng.choice([sympy.rf, sympy.ff, sympy.binomial])(shifted, rng.choice([n, index])),
        lambda: sympy.binomial(shifted, rng.choice([2, index - 2, index + 1])),
    ]
    return rng.choice(makers)() ** rng.choice([1, 1, -1])


def leaf(rng, index):
    shifted = rng.choice([1, 1, 2]) * index + rng.randint(-2, 2)
    natural, c = index + rng.randint(0, 2), Rational(drawing.fraction(rng, 5, (1, 1, 2)))
    makers = [
        lambda: rng.choice(ORTHOGONAL)(natural, x),
        lambda: rng.choice(WITH_PARAMETER)(natural, c, x),
        lambda: sympy.jacobi(natural, abs(c), rng.choice([0, 1, S.Half]), x),
        lambda: sympy.assoc_legendre(natural + 2, rng.randint(-2, 2), x),
        lambda: rng.choice(SEQUENCES)(rng.choice([natural, shifted])),
        lambda: rng.choice([sympy.sin, sympy.cos])(shifted * rng.choice([1, sympy.pi / 3])),
    ]
    return hypergeometric(rng, index) if rng.random() < 0.65 else rng.choice(makers)()


def expression(rng):
    limits = (k, rng.randint(-1, 2), rng.choice([n, n, n - 2, 2 * n]))
    makers = [
        lambda: leaf(rng, n) ** rng.choice([1, 2]),
        lambda: leaf(rng, n) + leaf(rng, n),
        lambda: leaf(rng, n) * leaf(rng, n),
        lambda: leaf(rng, n) * hypergeometric(rng, n) * hypergeometric(rng, n),
        lambda: Sum(leaf(rng, k) * rng.choice([1, hypergeometric(rng, k)]), limits),
        lambda: Product((k + x) / (2 * k - rng.randint(-3, 6)), limits),
    ]
    return rng.choice(makers)()


def substituted(expr, values):
    """The value, from the leaves up. Limits in reverse follow Karr's convention, as in SymPy."""
    if not isinstance(expr, Sum | Product):
        return expr.xreplace(values)
    ((_, first, last),) = expr.limits
    first, last = int(first), int(last.xreplace(values))
    span, sign = (range(first, last + 1), 1) if first <= last else (range(last + 1, first), -1)
    terms = [expr.function.xreplace(values | {k: S(i)}) for i in span]
    return sign * sympy.Add(*terms) if isinstance(expr, Sum) else sympy.Mul(*terms) ** sign


def expected(expr, index, point):
    """The value, POLE where there is none, or None where SymPy leaves it open."""
    try:
        value = substituted(expr, {n: S(index), x: point})
    except (ValueError, ZeroDivisionError):
        return None
    if value.has(S.NaN, S.ComplexInfinity, S.Infinity, S.NegativeInfinity):
        return POLE
    return None if value.has(*SEQUENCES, *WITH_PARAMETER, sympy.binomial) else value


def cases(rng):
    expr = expression(rng)
    if not expr.has(n):
        return
    point = Rational(drawing.fraction(rng, 4, (1, 1, 2, 3)))
    given = {"x": point} if expr.has(x) else {}
    values = [expected(expr, index, point) for index in range(STOP)]
    for index in rng.sample(range(STOP), 6):
        value, options = values[index], rng.choice([{}, drawing.precision(rng)])
        if isinstance(value, Rational) and math.gcd(value.q, 35) == 1 and rng.random() < 0.2:
            value, options = value.p * pow(value.q, -1, 35) % 35, {"modulus": 35}
        if value is not None:
            yield Case(value, hs.evaluate, expr, index, **given, **options)
    if None not in values[:index]:
        yield Case(values[:index], hs.terms, expr, index, **given)
