"""A compiled system with values for its parameters."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

from sympy import Expr, Integer, Symbol

from holosym.compiler.cleared import Cleared
from holosym.compiler.compiled import Compiled
from holosym.errors import InitialValueError, SingularityError
from holosym.symbolic.atoms import K, is_undefined
from holosym.symbolic.instantiate import instantiate
from holosym.symbolic.spelling import brief


class Steps(Protocol):
    """All that regular steps need: a matrix, and the value of each of its generators."""

    @property
    def cleared(self) -> Cleared: ...

    @property
    def point(self) -> list[Expr]: ...


@dataclass(frozen=True, eq=False)
class Walk:
    """The sequences that a compiled system gives at some values of its parameters."""

    compiled: Compiled
    values: Mapping[Symbol, Expr]

    @property
    def cleared(self) -> Cleared:
        return self.compiled.cleared

    @cached_property
    def point(self) -> list[Expr]:
        """The value of each generator of the matrix."""
        point = [instantiate(generator, self.values) for generator in self.compiled.generators]
        for generator, value in zip(self.compiled.generators, point, strict=True):
            if is_undefined(value):
                raise SingularityError(f"{generator} has a pole at these values: move off it")
        return point

    @cached_property
    def poles(self) -> frozenset[int] | None:
        """The steps at which the equations say nothing; None if that is all of them."""
        return self.compiled.poles.at(self.values)

    @cached_property
    def restarts(self) -> frozenset[int] | None:
        """The steps after which the closed forms take over; None if that is all of them."""
        return self.compiled.guards.at(self.values)

    def forcing(self, k: int) -> list[Expr]:
        """The forcing terms of step k, from their closed forms."""
        equations, here = self.compiled.system.equations, {**self.values, K: Integer(k)}
        return [instantiate(rule.forcing, here) for rule in equations.rules] if equations else []

    def place(self, n: int, sequence: int | None = None) -> tuple[int, list[int]]:
        """The earliest state that holds term n, and the components that it stands in.

        Of coupled sequences, `sequence` picks one other than the user's.
        """
        system = self.compiled.system
        if n < system.start:
            raise before_start(system.index, system.start, n)
        if not (equations := system.equations):
            return n, [0]
        k = max(equations.origin, n - equations.depth + 1)
        outputs = equations.outputs if sequence is None else [sequence]
        return k, [j * equations.depth + n - k for j in outputs]


def before_start(index: Expr, start: int, n: int) -> InitialValueError:
    return InitialValueError(
        f"the sequence starts at {index} = {brief(start)}: "
        f"ask for a term from there on, not for {brief(n)}",
        n,
    )
