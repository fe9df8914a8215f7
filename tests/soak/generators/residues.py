"""Fractions as initial values and parameters, under moduli that share their primes."""

import math

import holosym as hs
from tests.soak import drawing
from tests.soak.case import POLE, Case

MODULI = [1, 2, 2, 3, 4, 5, 6, 7, 8, 9, 12, 16, 25, 97, 2**64, 2**64 + 13, 10**30]


def residue(value, modulus):
    if value is POLE or math.gcd(value.denominator, modulus) > 1:
        return POLE
    return value.numerator * pow(value.denominator, -1, modulus) % modulus


def cases(rng):
    loop = drawing.Loop(rng)
    for _ in range(4):
        point = rng.choice([rng.randint(-5, 5), drawing.fraction(rng)])
        values = loop.terms(point, 40)
        for _ in range(5):
            index, modulus = rng.randrange(rng.choice([8, 40])), rng.choice(MODULI)
            options = {"x": point, "modulus": modulus, **drawing.method(rng)}
            expected = residue(values[index], modulus)
            yield Case(expected, hs.evaluate, loop.recurrence, index, **options)
        stop = rng.randint(1, 9)
        expected = [residue(value, modulus) for value in values[:stop]]
        yield Case(expected, hs.terms, loop.recurrence, stop, x=point, modulus=modulus)
