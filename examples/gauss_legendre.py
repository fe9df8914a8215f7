"""The nodes and weights of a 20-point Gauss-Legendre rule to 1000 digits, each node proved."""

from math import cos, pi

from sympy import Float, Rational, symbols

import holosym as hs

DEGREE, DIGITS = 20, 1000
x = symbols("x")
legendre = hs.parse("(n+1)*P(n+1) = (2n+1)*x*P(n) - n*P(n-1), P(0) = 1, P(1) = x")
P = legendre(DEGREE)
slope = P.diff(x)  # by differentiating the recurrence


def node(i: int) -> Rational:
    """Newton's method doubles the digits at each step. Rationals keep each guess exact."""
    point = Rational(cos(pi * (i + 0.75) / (DEGREE + 0.5)))
    for digits in (20, 20, 20, 20, 40, 80, 160, 320, 640, DIGITS + 20):
        point = Rational(hs.evaluate(x - P / slope, x=point, dps=digits))
    margin = Rational(1, 10**DIGITS)
    below, above = hs.evaluate(P, x=[point - margin, point + margin], dps=5)
    assert below * above < 0  # a root lies between
    return point


nodes = [node(i) for i in range(DEGREE // 2)]  # the other half are their negatives
weights = hs.evaluate(2 / ((1 - x**2) * slope**2), x=nodes, dps=DIGITS + 20)
for point, weight in zip(nodes, weights, strict=True):
    print(f"±{Float(point, 40)}   {Float(weight, 40)}")

integral = sum(2 * w * point**38 for point, w in zip(nodes, weights, strict=True))
assert abs(integral - Rational(2, 39)) < Rational(1, 10**DIGITS)
print(f"The rule integrates x^38 over [-1, 1] with an error under 1e-{DIGITS}.")
