"""The nodes and weights of a 20-point Gauss-Legendre rule to 1000 digits, each node proved."""

from math import cos, pi

from sympy import Float, Rational, legendre, symbols

import holosym as hs

DEGREE, DIGITS = 20, 1000
n, x = symbols("n x")


def P(degree: int, point: Rational, digits: int) -> Float:
    return hs.evaluate(legendre(n, x), degree, x=point, dps=digits)


def slope(point: Rational, digits: int) -> Float:
    difference = point * P(DEGREE, point, digits) - P(DEGREE - 1, point, digits)
    return DEGREE * difference / (point**2 - 1)


def node(i: int) -> Rational:
    """Newton's method doubles the digits at each step. Rationals keep each guess exact."""
    point = Rational(cos(pi * (i + 0.75) / (DEGREE + 0.5)))
    for digits in (20, 20, 20, 20, 40, 80, 160, 320, 640, DIGITS + 20):
        point = Rational(point - P(DEGREE, point, digits) / slope(point, digits))
    margin = Rational(1, 10**DIGITS)
    assert P(DEGREE, point - margin, 5) * P(DEGREE, point + margin, 5) < 0  # a root lies between
    return point


nodes = [node(i) for i in range(DEGREE // 2)]  # the other half are their negatives
weights = [2 / ((1 - point**2) * slope(point, DIGITS + 20) ** 2) for point in nodes]
for point, weight in zip(nodes, weights, strict=True):
    print(f"±{Float(point, 40)}   {Float(weight, 40)}")

integral = sum(2 * w * point**38 for point, w in zip(nodes, weights, strict=True))
assert abs(integral - Rational(2, 39)) < Rational(1, 10**DIGITS)
print(f"The rule integrates x^38 over [-1, 1] with an error under 1e-{DIGITS}.")
