"""A compiled system with values for its parameters, and how to run it."""

from collections.abc import Mapping
from concurrent.futures import Executor
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from sympy import Expr, Integer, Symbol

from holosym.compiler.compiled import Compiled
from holosym.errors import SingularityError
from holosym.symbolic.atoms import K, is_undefined
from holosym.symbolic.instantiate import instantiate


class Settings(NamedTuple):
    """The options that cannot change a result."""

    method: str = "auto"
    step: int | None = None
    workers: int | Executor | None = None
    progress: bool | None = None
    gamma: str = "auto"  # "stirling", "hypergeometric", or "repeated": auto, with calls to come
    insist: bool = True  # whether a method that does not suit is an error, or gives way to "auto"


@dataclass(frozen=True, eq=False)
class Problem:
    compiled: Compiled
    values: Mapping[Symbol, Expr]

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
