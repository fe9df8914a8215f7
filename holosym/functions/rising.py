"""The rising factorial z (z + 1) ... (z + n - 1), as a recurrence for the general engine."""

from sympy import Expr, Product, Symbol

from holosym.compiler.compiled import compile_equations
from holosym.deriving.iterated import partial_results
from holosym.walking.walk import Walk

x, k = Symbol("x"), Symbol("k")


def rising_walk(z: Expr) -> Walk:
    """The walk whose term n is the rising factorial of length n."""
    return Walk(compile_equations(partial_results(Product, x + k - 1, k, 1)), {x: z})
