"""The option `minimal=True` of a recurrence."""

from dataclasses import replace
from typing import Any

from holosym.errors import ArgumentError, InitialValueError
from holosym.symbolic.equations import Equations


def with_minimal(equations: Equations, minimal: Any) -> Equations:
    """The same equations, for their smallest solution at infinity if `minimal` is true."""
    if not isinstance(minimal, bool):
        raise ArgumentError(f"minimal must be True or False, not {minimal!r}")
    if not minimal:
        return equations
    rule, *others = equations.rules
    if others or rule.forcing != 0 or rule.coefficients[0] == 0:
        raise ArgumentError(
            "minimal=True needs one homogeneous recurrence in one sequence: eliminate the others, "
            "and any forcing term"
        )
    if len(equations.given) != 1:
        raise InitialValueError(
            f"a minimal solution is fixed by one value, and {len(equations.given)} are given: "
            "give exactly one, or leave out minimal=True"
        )
    if equations.first_step > equations.origin:
        raise InitialValueError(
            "the recurrence does not hold as far down as its start or its given value: "
            f"give a value at index {equations.first_step} or later"
        )
    # At first order there is only one solution, and the forward walk gives it exactly.
    is_plain = equations.depth == 1 and (0, equations.start) in equations.values
    return equations if is_plain else replace(equations, minimal=True)
