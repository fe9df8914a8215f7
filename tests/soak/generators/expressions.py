"""Random SymPy expressions in n and x, against substituting for them."""

import sympy
from sympy import Rational, S, Sum

import holosym as hs
from tests.oracles import k, n, x
from tests.soak import drawing
from tests.soak.case import POLE, Case

STOP = 8


def leaf(rng, index):
    shifted = rng.choice([1, 1, 1, 2]) * index + rng.randint(-3, 3)
    natural, c = index + rng.randint(0, 2), Rational(drawing.fraction(rng, 5, (1, 1, 2)))
    orthogonal = [sympy.legendre, sympy.chebyshevt, sympy.chebyshevu, sympy.hermite, sympy.laguerre]
    sequences = [sympy.fibonacci, sympy.lucas, sympy.harmonic, sympy.catalan, sympy.subfactorial]
    makers = [
        lambda: shifted + rng.choice([0, x]),
        lambda: 1 / (shifted + rng.choice([0, x])),
        lambda: rng.choice([x, S(-1), S(2), S.Half]) ** shifted,
        lambda: rng.choice([sympy.factorial, sympy.gamma])(shifted) ** rng.choice([1, -1]),
        lambda: rng.choice([sympy.rf, sympy.ff, sympy.binomial])(rng.choice([x, c]), shifted),
        lambda: sympy.binomial(shifted, rng.choice([natural, 2, index - 2])),
        lambda: sympy.gamma(shifted + S.Half),
        lambda: rng.choice(orthogonal)(natural, x),
        lambda: rng.choice(sequences)(natural),
        lambda: rng.choice([sympy.sin, sympy.cos])(shifted * rng.choice([1, sympy.pi / 3])),
    ]
    return rng.choice(makers)()


def expression(rng):
    first, second = leaf(rng, n), leaf(rng, n)
    summed = Sum(leaf(rng, k), (k, 0, n))
    return rng.choice([first, first + second, first * second, first * second, first**2, summed])


def substituted(expr, index, point):
    """The value, or POLE where it is infinite. None where SymPy leaves it open."""
    if isinstance(expr, Sum):
        values = [substituted(expr.function.subs(k, n), i, point) for i in range(index + 1)]
        return None if None in values else POLE if POLE in values else sum(values)
    value = expr.xreplace({n: S(index), x: point})
    return None if value.has(S.NaN) else POLE if value.has(S.ComplexInfinity, S.Infinity) else value


def cases(rng):
    expr = expression(rng)
    if not expr.has(n):
        return
    point = Rational(drawing.fraction(rng, 4, (1, 1, 2, 3)))
    given = {"x": point} if expr.has(x) else {}
    values = [substituted(expr, index, point) for index in range(STOP)]
    for index in rng.sample(range(STOP), 5):
        if values[index] is not None:
            options = rng.choice([{}, drawing.precision(rng)])
            yield Case(values[index], hs.evaluate, expr, index, **given, **options)
    if None not in values[:index]:
        yield Case(values[:index], hs.terms, expr, index, **given)
