"""Formulas with no recurrence: floors, branches, quotients and nested sums, against Fractions."""

import math
import operator
from fractions import Fraction

import sympy
from sympy import Abs, Eq, KroneckerDelta, Max, Min, Mod, Piecewise, Product, Rational, Sum

import holosym as hs
from tests.oracles import k, n, x
from tests.soak import drawing
from tests.soak.case import POLE, Case

PRIME = 1_000_003
RELATIONS = [(sympy.Lt, operator.lt), (sympy.Ge, operator.ge), (Eq, operator.eq)]


def leaf(rng, variables):
    """A formula, for SymPy and as a function of a dict of Fractions."""
    v, c, d = rng.choice(variables), rng.randint(-4, 4), rng.randint(2, 5)
    return rng.choice(
        [
            ((v + c) / d, lambda at: (at[v] + c) / d),
            (v**2 + c * x, lambda at: at[v] ** 2 + c * at[x]),
            (sympy.fibonacci(v), lambda at: Fraction(int(sympy.fibonacci(int(at[v]))))),
            (sympy.harmonic(v), lambda at: sum(Fraction(1, i + 1) for i in range(int(at[v])))),
            (sympy.binomial(v + d, d), lambda at: Fraction(math.comb(int(at[v]) + d, d))),
            (sympy.floor(sympy.sqrt(d * v)), lambda at: Fraction(math.isqrt(int(d * at[v])))),
            ((-1) ** (v * (v + 1) / 2), lambda at: (-1) ** (at[v] * (at[v] + 1) // 2)),
        ]
    )


def formula(rng, variables, depth):
    if not depth:
        return leaf(rng, variables)
    if rng.random() < 0.25:
        return iterated(rng, variables, depth)
    (e, f), (g, h) = (formula(rng, variables, rng.randrange(depth)) for _ in range(2))
    relation, holds = rng.choice(RELATIONS)
    choices = [
        lambda: (e + g, lambda at: f(at) + h(at)),
        lambda: (e * g, lambda at: f(at) * h(at)),
        lambda: (e / (1 + g**2), lambda at: Fraction(f(at)) / (1 + h(at) ** 2)),
        lambda: (sympy.floor(e, evaluate=False), lambda at: math.floor(f(at))),
        lambda: (sympy.ceiling(e, evaluate=False), lambda at: math.ceil(f(at))),
        lambda: (Mod(e, Rational(-7, 2), evaluate=False), lambda at: f(at) % Fraction(-7, 2)),
        lambda: (Abs(e - g, evaluate=False), lambda at: abs(f(at) - h(at))),
        lambda: (Min(e, g, evaluate=False), lambda at: min(f(at), h(at))),
        lambda: (Max(e, g, 1, evaluate=False), lambda at: max(f(at), h(at), 1)),
        lambda: (KroneckerDelta(e, g), lambda at: int(f(at) == h(at))),
        lambda: (
            Piecewise((e, relation(e, g, evaluate=False)), (g + 1, True)),
            lambda at: f(at) if holds(f(at), h(at)) else h(at) + 1,
        ),
    ]
    try:
        return rng.choice(choices)()
    except (RecursionError, ValueError):  # SymPy cannot build it, so no user can pass it
        return formula(rng, variables, depth)


def iterated(rng, variables, depth):
    inner, outer = sympy.Symbol(f"j{depth}"), rng.choice(variables)
    body, term = formula(rng, [*variables, inner, inner], depth - 1)
    kind, combine = rng.choice([(Sum, sum), (Sum, sum), (Product, math.prod)])

    def value(at):
        return combine(term({**at, inner: Fraction(i)}) for i in range(at[outer] // 2 + 1))

    whole = kind(body, (inner, 0, sympy.floor(outer / 2)))
    if _is_outside_sums(inner, whole):  # SymPy took a Piecewise out, with the bound variable in it
        return iterated(rng, variables, depth)
    return whole, value


def _is_outside_sums(variable, expr):
    """Not by `free_symbols`, which raises for some remainders."""
    if isinstance(expr, Sum | Product) and variable in expr.variables:
        return False
    return expr == variable or any(_is_outside_sums(variable, arg) for arg in expr.args)


def periodic(rng):
    """A term that a long sum is split for, and its value at an integer."""
    c, d, e = rng.randint(-9, 9), rng.choice([-3, 2, 3, 4, 900]), rng.randint(0, 3000)
    return rng.choice(
        [
            (sympy.floor((k + c) / d), lambda i: (i + c) // d),
            (sympy.ceiling((c * k + 1) / d), lambda i: -((-c * i - 1) // d)),
            (Mod(k**2 + c, d), lambda i: (i * i + c) % d),
            (Abs((k - e) * (2 * k - c)), lambda i: abs((i - e) * (2 * i - c))),
            (Max(d * k, e), lambda i: max(d * i, e)),
            (Piecewise((k, k**2 <= e * k), (c, True)), lambda i: i if i * i <= e * i else c),
            ((-1) ** (k * (k + 1) / 2), lambda i: (-1) ** (i * (i + 1) // 2 % 2)),
            (k**2 + c, lambda i: i * i + c),
        ]
    )


def residue(value):
    value = Fraction(value)
    if value.denominator % PRIME == 0:
        return POLE
    return value.numerator * pow(value.denominator, -1, PRIME) % PRIME


def cases(rng):
    expr, value = formula(rng, [n], rng.randint(1, 3))
    point = drawing.fraction(rng)
    given = {"index": n, "x": point} if expr.has(x) else {"index": n}
    expected = [Fraction(value({n: Fraction(i), x: point})) for i in range(10)]
    index = rng.randrange(10)
    yield Case(expected, hs.terms, expr, 10, **given, **rng.choice([{}, {"dps": 15}]))
    yield Case(expected[index], hs.evaluate, expr, index, **given)
    yield Case(expected[index], hs.evaluate, expr, index, **given, **drawing.precision(rng))
    yield Case(residue(expected[index]), hs.evaluate, expr, index, **given, modulus=PRIME)

    (e, f), (g, h) = periodic(rng), periodic(rng)
    first, last = rng.randint(-300, 20), rng.randint(2000, 6000)
    total = sum(f(i) * h(i) for i in range(first, last + 1))
    options = rng.choice([{}, drawing.precision(rng)])
    yield Case(total, hs.evaluate, Sum(e * g, (k, first, n)), last, **options)
