"""What a strategy has to do, and what it may ask of the evaluator that runs it."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol, Self

from sympy import Expr

from holosym.algebra.protocols import Ball
from holosym.errors import SingularityError
from holosym.planning.plan import Plan
from holosym.proving.goal import Goal
from holosym.walking.balls import BallDomain
from holosym.walking.domain import Domain
from holosym.walking.doubts import Enclose
from holosym.walking.listing import Listing
from holosym.walking.route import Route
from holosym.walking.settings import Settings

Claim = Callable[[Enclose], bool]  # true if the balls around its constants prove it


def no_value() -> SingularityError:
    return SingularityError(
        "the expression has a pole at these values, or no case that covers them: move off them"
    )


class NoResidue(Exception):
    """A part of a formula has no residue, or none that can be inverted."""


class Evaluator(Protocol):
    """What the two evaluators have in common."""

    def plan_for(self, goal: Goal, settings: Settings) -> Plan | None:
        """The plan of another goal's strategy."""

    def domain(self, route: Route) -> Domain:
        """Where the values on a route live."""

    def balls(self) -> BallDomain:
        """A domain for enclosures and estimates."""


class Numeric(BallDomain):
    """The evaluator in balls, at FLINT's current precision."""

    @abstractmethod
    def answer(self, goal: Goal, settings: Settings) -> list[Ball]:
        """Balls for another goal, by its own strategy."""

    @abstractmethod
    def formula(self, expr: Expr, settings: Settings) -> Ball:
        """A constant, from the values of its parts."""


class Exact(Protocol):
    """The evaluator in SymPy's exact values, or in residues."""

    modulus: int | None
    of_parts: "Exact"  # the same without the modulus

    def answer(self, goal: Goal, settings: Settings) -> list[Expr]:
        """The values for another goal, by its own strategy."""

    def formula(self, expr: Expr) -> Expr:
        """A constant, from the values of its parts, in normal form or as a residue."""

    def settle(self, expr: Expr) -> Expr:
        """A constant with every sum, term or large call in it computed; never a residue."""

    def residue(self, expr: Expr) -> int:
        """A constant from the residues of its parts. Raises `NoResidue` if one has none."""

    def modulo(self, modulus: int) -> "Exact":
        """An evaluator with this modulus, and the same budget."""

    def spend(self, seconds: float) -> None:
        """Charge estimated work to the budget."""

    def along(self, listing: Listing, settings: Settings) -> list[Expr]:
        """Some terms of a walk."""

    def balls(self) -> BallDomain:
        """A domain for enclosures and estimates."""

    def is_evident(self, claim: Claim) -> bool:
        """Whether balls of a low precision prove the claim."""

    def require(self, claim: Claim, doubt: str) -> None:
        """Prove the claim, or raise an error that says what may be the case instead."""


@dataclass
class Strategy(ABC):
    """One way to reach a goal."""

    goal: Goal
    settings: Settings

    @classmethod
    @abstractmethod
    def of(cls, goal: Goal, settings: Settings, precision: int | None) -> Self | None:
        """This strategy, if it is the one to take. The precision is None for an exact result."""

    @abstractmethod
    def enclose(self, numeric: Numeric) -> list[Ball]:
        """A ball around each value. Where one is wide or NaN, the prover tries with more bits."""

    @abstractmethod
    def exact(self, exact: Exact) -> list[Expr]:
        """Each value, or its residue."""

    @abstractmethod
    def plan(self, evaluator: Evaluator) -> Plan | None:
        """The plan of the main product, if there is one."""

    def has_exact_value(self, exact: Exact) -> bool:
        """Whether `exact` has an answer. If not, a constant stays unevaluated in a formula."""
        return True
