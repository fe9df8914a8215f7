"""The modular domain."""

from collections.abc import Sequence

from flint import fmpz_mod
from sympy import Expr

from holosym.backends.modular import Residues
from holosym.errors import ArgumentError, UndefinedTermError
from holosym.planning.job import Job
from holosym.planning.plan import Plan
from holosym.planning.shape import shape_of
from holosym.walking.domain import Domain, State
from holosym.walking.product import Product
from holosym.walking.rings import RingDomain
from holosym.walking.settings import Settings
from holosym.walking.walk import Steps

WORTH_A_PERIOD = 4  # whole periods of the matrix modulo q


class ResidueDomain(Domain[fmpz_mod]):
    """The integers of a `RingDomain`, modulo some multiple of the user's modulus."""

    def __init__(self, ring: RingDomain, modulus: int) -> None:
        super().__init__(ring.settings)
        if variables := ring.formal.variables:
            raise ArgumentError(
                f"modulus= needs rational values, and {variables[-1]} is not one: "
                "give every parameter an integer or rational value"
            )
        self._ring, self.H = ring, Residues(modulus)

    def integer(self, value: int) -> fmpz_mod:
        return self.H.integer(value)

    def fractions(self, constants: Sequence[Expr]) -> State:
        """The denominator is found over Z: denominators that are only congruent must stay apart."""
        numerators, denominator = self._ring.fractions(constants)
        reduced = [p if isinstance(p, UndefinedTermError) else self.integer(p) for p in numerators]
        return State(reduced, self.integer(denominator))

    def job(self, walk: Steps, steps: range) -> Job:
        n, last = steps.stop - steps.start, max(abs(steps.start), abs(steps.stop))
        return Job(shape_of(self._ring.M), "modular", n, last, self.H.modulus.bit_length())

    def product(self, walk: Steps, plan: Plan, vector: list[fmpz_mod]) -> Product:
        return Product(self._ring.M, self._ring.place, self.H, [])

    def _one_period(self, steps: range) -> range:
        """The steps to multiply out: M(k + q) = M(k), so one period may be enough."""
        q = self.H.modulus
        is_periodic = self._ring.M.degrees[0] and steps.stop - steps.start >= WORTH_A_PERIOD * q
        return range(steps.start, steps.start + q) if is_periodic else steps

    def plan(self, walk: Steps, steps: range, settings: Settings) -> Plan:
        return super().plan(walk, self._one_period(steps), settings)

    def advance(
        self, walk: Steps, steps: range, plan: Plan, state: State, settings: Settings
    ) -> State:
        period = self._one_period(steps)
        if period == steps:
            return super().advance(walk, steps, plan, state, settings)
        self.afford(plan)
        turns, rest = divmod(steps.stop - steps.start, self.H.modulus)
        product = self.product(walk, plan, state.numerators)
        numerators, denominator = product.repeat(period, plan, turns, state.numerators)
        state = State(numerators, denominator * state.denominator)
        return super().advance(walk, period[:rest], plan, state, settings) if rest else state
