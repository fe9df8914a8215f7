"""Random recurrences Σ p_i(n) a(n + i) = 0 of the four kinds at infinity, and their plain loop."""

from fractions import Fraction

from flint import acb
from sympy import Add, I, Poly, Rational, Symbol, expand, prod

import holosym as hs
from tests.oracles import a, n, to_ball

KINDS = ("simple roots", "factorial growth", "fractional powers", "logarithms")
z = Symbol("z")


def number(rng, is_complex=False):
    real = Rational(rng.choice([-1, 1]) * rng.randint(1, 12), rng.choice([1, 2, 3, 5]))
    return real + I * number(rng) if is_complex else real


def compose(left, right):
    """The operator that applies `right` and then `left`."""
    product = [0] * (len(left) + len(right) - 1)
    for i, p in enumerate(left):
        for j, q in enumerate(right):
            product[i + j] += expand(p * q.subs(n, n + i))
    return product


def with_roots(rng, roots, is_complex):
    """An operator of degree 1 with these characteristic roots."""
    leading = Poly(prod(z - root for root in roots), z).all_coeffs()[::-1]
    return [c * n + number(rng, is_complex) for c in leading[:-1]] + [n + Rational(4, 3)]


def draw(rng, kind):
    """The p_i. One time in three they lie close to a point at which the kind would change."""
    is_complex, near = rng.random() < 0.3, rng.choice([0, 0, Rational(1, rng.choice([20, 300]))])
    base = number(rng, is_complex)
    if kind == "simple roots":
        other = rng.choice([base * (1 + near), -base * (1 + near)]) if near else -base
        return with_roots(rng, [base, other, base / 7][: rng.choice([2, 2, 3])], is_complex)
    if kind == "factorial growth":
        degrees = rng.choice([(0, 1, 0), (1, 1, 0), (0, 1, 1), (0, 2, 1, 0), (2, 0, 0)])
        p = [number(rng, is_complex) * (n + Rational(rng.randint(1, 9), 2)) ** d for d in degrees]
        return [p[0] * (near or 1), *p[1:]]
    if kind == "fractional powers":
        if rng.random() < 0.4:
            return [base * (n + 1), number(rng) * (near or 1), *[0] * rng.randint(0, 1), 1]
        return with_roots(rng, [base] * rng.choice([2, 2, 3]), is_complex)
    exponent = number(rng)
    exponents = [exponent, exponent + rng.randint(-3, 3) + near * Rational(1, 10**9), exponent - 1]
    operator = [Rational(1)]
    for alpha in exponents[: rng.choice([2, 2, 3])]:
        shift = Rational(rng.randint(1, 30), 7)
        operator = compose([-base * (n + shift + alpha), n + shift], operator)
    return operator


def recurrence(p, initial):
    return hs.Recurrence(Add(*(c * a(n + i) for i, c in enumerate(p))), a(n), initial)


def initial_values(rng, p):
    return [Fraction(rng.randint(1, 99), rng.randint(1, 9)) for _ in p[1:]]


def loop(p, initial, stop):
    """The terms up to `stop`, as balls at FLINT's precision."""
    rows = [[to_ball(expand(c)) for c in Poly(q, n).all_coeffs()] for q in p]
    terms = list(map(to_ball, initial))
    for index in range(stop + 1 - len(terms)):
        values = []
        for row in rows:
            total = acb(0)
            for c in row:
                total = total * index + c
            values.append(total)
        terms.append(
            -sum(v * t for v, t in zip(values[:-1], terms[index:], strict=True)) / values[-1]
        )
    return terms
