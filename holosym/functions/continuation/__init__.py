"""Analytic continuation of the solutions of a linear differential equation.

It takes an `Operator`, the `Germ` of a solution at an origin, and a path. It gives a ball around
the value at the end of the path. `itinerary` cuts the path into hops, and a hop sums the series at
one `Site`, as a matrix product for the engine. docs/accuracy.md has the proofs.
"""
