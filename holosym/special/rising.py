"""The rising factorial z (z + 1) ... (z + n - 1), as a recurrence for the general engine."""

from sympy import Expr, Product, Symbol

from holosym.compiler.compiled import compile_equations
from holosym.running.problem import Problem
from holosym.running.route import Target
from holosym.symbolic.iterated import partial_results

x, k = Symbol("x"), Symbol("k")


def rising_target(z: Expr, n: int) -> Target:
    equations = partial_results(Product, x + k - 1, k, 1)
    return Target(Problem(compile_equations(equations), {x: z}), n)
