"""A recurrence run backward, as the recurrence of b(m) = a(-m)."""

from dataclasses import replace
from functools import lru_cache

from sympy import Add, Dummy, Eq, Function, Integer

from holosym.reading.linear import normal_form
from holosym.symbolic.atoms import K
from holosym.symbolic.equations import Equations
from holosym.symbolic.instantiate import instantiate
from holosym.symbolic.term import Term


@lru_cache(maxsize=64)
def mirrored(equations: Equations) -> Equations:
    """The equations of b, which begins with the first terms of a.

    A step that is singular forward stays so: the equation may say nothing at all there.
    """
    m, depth, start = Dummy("m"), equations.depth, equations.start
    b = [Function(name) for name in equations.names]
    here = {K: -m}
    written = []
    for newest, (coefficients, forcing) in zip(b, equations.rules, strict=True):
        older = (
            instantiate(c, here) * b[place // depth](m - place % depth)
            for place, c in enumerate(coefficients)
        )
        right = Add(*older, instantiate(forcing, here))
        written.append(Eq(newest(m - depth), right, evaluate=False))
    given = {
        f(-n): instantiate(Term.of(equations, j, Integer(n)), {})
        for j, f in enumerate(b)
        for n in range(start, start + depth)
    }
    poles = [instantiate(pole, here) for pole in equations.poles]
    reverse = normal_form(written, [f(m) for f in b], given, None, divisors=poles)
    return replace(reverse, outputs=equations.outputs, is_vector=equations.is_vector)


def extended(equations: Equations, n: int) -> Equations:
    """For a formula a(n) = g(n), which needs no earlier term: the same from n on."""
    origin = n - equations.depth
    return replace(equations, start=n, origin=origin, first_step=origin)
