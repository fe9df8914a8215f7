"""Generating functions: takes an expression in x or an algebraic equation, gives a recurrence.

`branches` turns an equation into an expression, `algebra` finds its differential equation, and
`expansion` its first terms. `coefficients` joins the three.
"""

from holosym.deriving.generating.coefficients import (
    coefficients_of,
    differential_equation,
    one_coefficient,
    series_solution,
)

__all__ = [
    "coefficients_of",
    "differential_equation",
    "one_coefficient",
    "series_solution",
]
