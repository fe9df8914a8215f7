"""The exact domain: integers, or polynomials in symbols and algebraic numbers."""

import math
from collections.abc import Callable, Sequence
from typing import Any

from flint import arb_mat, fmpz
from sympy import Expr

from holosym import limits
from holosym.algebra.matrix import Element
from holosym.algebra.polymatrix import PolyMatrix
from holosym.backends.ball import log2
from holosym.backends.exact import Integers, Polynomials, remove_content
from holosym.backends.precision import working_precision
from holosym.compiler.formal import FormalRing
from holosym.compiler.fractions import height, rational
from holosym.errors import LimitError, SingularityError, UndefinedTermError
from holosym.planning.job import Job
from holosym.planning.plan import Plan
from holosym.planning.shape import shape_of
from holosym.running.domain import Domain, State
from holosym.running.problem import Problem, Settings
from holosym.running.product import Product
from holosym.running.route import Route


class RingDomain(Domain):
    """The smallest ring that holds all that one route needs.

    `settle` gives the exact value of a constant with sums or terms in it. Work estimated at more
    than `budget` seconds is refused.
    """

    cure = "ask for digits with dps=, or for a residue with modulus="

    def __init__(
        self,
        route: Route,
        settle: Callable[[Expr], Expr],
        settings: Settings,
        budget: float = math.inf,
    ) -> None:
        super().__init__(settings)
        self._budget = budget
        self._settled: dict[Expr, Any] = {}
        problem = route.problem
        point = problem.point if route.stretches else []
        for expr in {*route.expressions(), *point}:
            try:
                self._settled[expr] = settle(expr)
            except UndefinedTermError as error:
                self._settled[expr] = error
        self.formal = FormalRing(v for v in self._settled.values() if isinstance(v, Expr))
        self._is_integral = not self.formal.variables
        cleared = problem.compiled.cleared
        if point or not (problem.compiled.generators or self._is_integral):
            fractions = list(map(self._polynomials, point))
            cleared = cleared.substitute(fractions, self.formal.ring, self.formal.relation)
        self.M, self.place = cleared.homogeneous

    def _polynomials(self, expr: Expr) -> tuple[Element, Element]:
        if isinstance(value := self._settled[expr], UndefinedTermError):
            raise value
        return self.formal.fraction(value)

    def integer(self, value: int) -> Element:
        return fmpz(value) if self._is_integral else self.formal.ring.constant(value)

    def fractions(self, constants: Sequence[Expr]) -> State:
        fractions, denominator = [], self.integer(1)
        for constant in constants:
            try:
                p, q = self._polynomials(constant)
            except UndefinedTermError as error:
                fractions.append((error, None))
                continue
            p, q = (p[(0,)], q[(0,)]) if self._is_integral else (p, q)
            fractions.append((p, q))
            denominator *= q / denominator.gcd(q)
        return State([p if q is None else p * (denominator / q) for p, q in fractions], denominator)

    def to_expr(self, state: State, i: int) -> Expr:
        numerator = state.numerator(i)
        if not state.denominator:
            raise SingularityError("a denominator is zero at these values: move off the pole")
        if self._is_integral:
            return rational(numerator, state.denominator)
        return self.formal.to_expr(numerator, state.denominator)

    def job(self, problem: Problem, steps: range) -> Job:
        shape, n = shape_of(self.M), steps.stop - steps.start
        last, relation = max(abs(steps.start), abs(steps.stop)), self.formal.relation
        bits = limits.clamp(n) * shape.growth(last)
        if not shape.degree and not shape.degrees:
            bits = _bits_of_power(self.M, n)
        terms = 1 if shape.is_monomial else shape.monomials(n)
        if relation is not None:
            bits += limits.clamp(n) * height(relation) * min(self.M.degrees[1], 1)
            free = tuple(degree for degree in self.M.degrees[2:] if degree)
            terms = shape._replace(degrees=free).monomials(n) * int(relation.degrees()[1])
        return Job(shape, "exact", n, last, int(bits) + 64, terms=terms)

    def afford(self, plan: Plan) -> None:
        super().afford(plan)
        if plan.seconds > self._budget:
            raise LimitError("the exact value would take longer than more digits")

    def product(self, problem: Problem, plan: Plan, vector: list[Element]) -> Product:
        if self._is_integral:
            return Product(self.M, self.place, Integers(projective=self.place is not None), [])
        H = Polynomials(len(self.formal.variables), self.formal.relation)
        return Product(self.M, self.place, H, list(self.formal.ring.gens()[1:]))

    def tidy(self, state: State) -> State:
        (*numerators, denominator), _ = remove_content([*state.numerators, state.denominator])
        return State(numerators, denominator)


def _bits_of_power(M: PolyMatrix, n: int) -> float:
    """The size of M^n for an integer matrix, which may grow like a polynomial or not at all."""
    with working_precision(64 + (M.size + 2) * n.bit_length()):
        power = arb_mat(
            M.size, M.size, [entry.leading_coefficient() if entry else 0 for entry in M.entries]
        )
        for _ in range(n.bit_length()):
            power = (power * power).mid()
        bits = max((log2(entry) for entry in power.entries() if not entry.is_zero()), default=0)
    return limits.clamp(max(bits * n >> n.bit_length(), min(bits, M.size * n.bit_length())))
