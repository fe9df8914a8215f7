"""Every method in every arithmetic, on seeded random recurrences, against a plain loop."""

import random
from fractions import Fraction
from math import prod

import pytest
from flint import acb, ctx, fmpq
from sympy import Add, Eq, I, Rational, expand, pi, sqrt, symbols

import holosym as hs
from holosym.algorithms import rectangular
from holosym.kernel.loading import available
from tests.oracles import BLOCK_METHODS, a, assert_digits, n, run

PARAMETERS = symbols("x y z")


class Draw:
    """a(n) = (Σ c_i a(n - i) + forcing) / leading, with polynomials as lists of terms."""

    def __init__(self, rng, parameters):
        self.order, self.start = rng.randint(1, 4), rng.choice([0, 0, 1, -3, 17])
        self.symbols, degree = PARAMETERS[:parameters], rng.randint(0, 3)

        def polynomial():
            exponents = [
                [rng.randint(0, degree), *(rng.randint(0, 2) for _ in self.symbols)]
                for _ in range(3)
            ]
            return [(rng.choice([-9, -2, -1, 1, 3, 7]), e) for e in exponents[: rng.randint(1, 3)]]

        self.lower = [polynomial() for _ in range(self.order)]
        self.forcing = polynomial() if rng.random() < 0.3 else []
        none = [0] * parameters
        self.leading = [(2, [degree, *none]), (1, [0, *none])]  # odd, so never zero
        if parameters and rng.random() < 0.3:
            self.leading.append((2, [0, 2, *none[1:]]))
        self.initial = [
            Fraction(rng.randint(-5, 5) or 1, rng.choice([1, 1, 3])) for _ in range(self.order)
        ]
        self.n = self.start + rng.choice([0, 1, 2, 5, rng.randint(3, 40), rng.randint(40, 150)])

    def right(self, index, values, previous):
        def at(terms):
            return sum(
                c * prod(v**e for v, e in zip([index, *values], es, strict=True) if e)
                for c, es in terms
            )

        return (
            sum(at(c) * v for c, v in zip(self.lower, previous, strict=True)) + at(self.forcing)
        ) / at(self.leading)

    def recurrence(self):
        previous = [a(n - i) for i in range(1, self.order + 1)]
        extra = Add(*self.symbols)  # in a value that is never needed, so that all are parameters
        given = dict(enumerate(self.initial, self.start)) | {self.start + 1000: extra}
        return hs.Recurrence(Eq(a(n), self.right(n, self.symbols, previous)), a(n), given)

    def expected(self, number, values):
        initial = [number(v) for v in self.initial]
        return run(lambda i, v: self.right(i, values, v), initial, self.n, self.start)


def to_acb(value):
    return acb(fmpq(value.numerator, value.denominator))


def draw_point(rng):
    """The same number for SymPy and for Arb."""
    r = Fraction(rng.randint(1, 999), rng.randint(1, 999))
    return rng.choice(
        [
            (r, lambda: to_acb(r)),
            (pi * r, lambda: acb.pi() * to_acb(r)),
            (-sqrt(2) * r, lambda: -acb(2).sqrt() * to_acb(r)),
            (-40 - pi / 7, lambda: -40 - acb.pi() / 7),
            (r + pi * I / 3, lambda: to_acb(r) + acb.pi() * acb(0, 1) / 3),
            (pi / 10**80, lambda: acb.pi() / acb(10) ** 80),
            (sqrt(3) * 10**40, lambda: acb(3).sqrt() * acb(10) ** 40),
            (Rational(1, 10**80), lambda: 1 / acb(10) ** 80),
        ]
    )


@pytest.mark.parametrize("seed", range(400))
def test_numerical_results_are_within_their_promised_error(seed, monkeypatch):
    if seed % 2:  # as for a product too long to keep
        monkeypatch.setattr(rectangular, "LARGEST_TABLE", 0)
    rng = random.Random(seed)
    draw = Draw(rng, rng.choice([0, 1, 1, 1, 2, 3]))
    backend, dps = (
        rng.choice([None, None, "flint", "gmpy2", "mpmath"]),
        rng.choice([1, 5, 15, 50, 300]),
    )
    method = rng.choice(["auto", *BLOCK_METHODS])
    if method == "multipoint" and backend in ("gmpy2", "mpmath"):
        backend = None
    longest = 3 if method == "paterson_stockmeyer" or len(draw.symbols) > 1 else 23
    step = rng.choice([None, 1, 2, rng.randint(1, longest)])
    points = [draw_point(rng) for _ in draw.symbols]
    subs = {symbol: value for symbol, (value, _) in zip(draw.symbols, points, strict=True)}
    value = hs.evaluate(
        draw.recurrence(), draw.n, subs=subs, dps=dps, method=method, step=step, backend=backend
    )
    if value == 0:
        assert draw.expected(to_acb, [ball() for _, ball in points]).contains(0)
    else:
        assert_digits(value, lambda: draw.expected(to_acb, [ball() for _, ball in points]), dps)


@pytest.mark.parametrize("seed", range(120))
def test_the_kernel_and_python_keep_the_same_promise(seed, monkeypatch):
    rng = random.Random(-seed)
    draw = Draw(rng, rng.choice([0, 1, 1, 1, 2, 3]))
    draw.n = draw.start + rng.choice([rng.randint(1, 40), rng.randint(40, 400)])
    points = [draw_point(rng) for _ in draw.symbols]
    options = {
        "subs": {symbol: value for symbol, (value, _) in zip(draw.symbols, points, strict=True)},
        "dps": rng.choice([1, 15, 15, 50, 300, 1500]),
        "step": rng.choice([None, None, 1, rng.randint(2, 3 if len(points) > 1 else 12)]),
    }
    rec = draw.recurrence()
    with ctx.workprec(4 * options["dps"] + 3000):
        expected = draw.expected(to_acb, [ball() for _, ball in points])
    for name in [*available(), "off"]:
        monkeypatch.setenv("HOLOSYM_KERNEL", name)
        ball = acb(hs.evaluate(rec, draw.n, method="differences", backend="flint", **options))
        assert ball.overlaps(expected) and ball.rel_accuracy_bits() > 3.3 * options["dps"]
        assert expected.rad() <= ball.rad() or ball.is_exact()


@pytest.mark.parametrize("seed", range(150))
def test_exact_and_modular_results(seed):
    rng = random.Random(seed)
    draw = Draw(rng, rng.randint(0, 3))
    values = [Fraction(rng.randint(-9, 9), rng.choice([1, 3, 5])) for _ in draw.symbols]
    options = {
        "subs": dict(zip(draw.symbols, values, strict=True)),
        "method": rng.choice(["auto", *BLOCK_METHODS]),
        "step": rng.choice([None, 1, 4, 6, 16, 17, 32, 200]),
    }
    rec, expected = draw.recurrence(), draw.expected(Fraction, values)
    assert hs.evaluate(rec, draw.n, **options) == Rational(expected)
    q = rng.choice([1, 2, 7, 45, 64, 1009, 10**9 + 7, 2**127 - 1, 10**30])
    try:
        residue = expected.numerator * pow(expected.denominator, -1, q) % q
    except ValueError:
        with pytest.raises(hs.SingularityError, match="no residue"):
            hs.evaluate(rec, draw.n, modulus=q, **options)
    else:
        assert hs.evaluate(rec, draw.n, modulus=q, **options) == residue


@pytest.mark.parametrize("seed", range(60))
def test_symbolic_and_algebraic_results(seed):
    rng = random.Random(seed)
    draw = Draw(rng, rng.randint(1, 2))
    draw.n = draw.start + rng.randint(0, 9)
    options = {
        "method": rng.choice([m for m in BLOCK_METHODS if m != "multipoint"]),
        "step": rng.choice([None, 2, 3]),
    }
    rec = draw.recurrence()
    values = [Fraction(rng.randint(-9, 9), 7) for _ in draw.symbols]
    symbolic = hs.evaluate(rec, draw.n, **options)
    assert symbolic.subs(dict(zip(draw.symbols, values, strict=True))) == draw.expected(
        Fraction, values
    )

    numbers = [
        (sqrt(2) / 3, lambda: acb(2).sqrt() / 3),
        (1 + I / 2, lambda: acb(1, 0.5)),
        (2 ** Rational(1, 3), lambda: acb(2).root(3)),
    ]
    points = [rng.choice(numbers) for _ in draw.symbols]
    value = hs.evaluate(
        rec, draw.n, subs={s: p for s, (p, _) in zip(draw.symbols, points, strict=True)}, **options
    )
    assert value == expand(value)
    assert_digits(
        value.evalf(40), lambda: draw.expected(to_acb, [ball() for _, ball in points]), 30
    )
