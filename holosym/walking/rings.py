"""The exact domain: integers, or polynomials in symbols and algebraic numbers."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any, TypeAlias

from flint import arb_mat, fmpz, fmpz_mpoly
from sympy import Expr

from holosym import limits
from holosym.algebra.counting import box
from holosym.algebra.polymatrix import PolyMatrix
from holosym.algorithms.every_step import integer_states
from holosym.backends.ball import log2
from holosym.backends.exact import Integers, Polynomials
from holosym.backends.precision import working_precision
from holosym.compiler.formal import FormalRing
from holosym.compiler.fractions import height, rational
from holosym.errors import SingularityError, UndefinedTermError
from holosym.planning.job import Job
from holosym.planning.plan import Plan
from holosym.planning.shape import shape_of
from holosym.planning.tuning import multiplication_seconds
from holosym.symbolic.internals import new_integers
from holosym.walking.domain import Domain, State, Terms
from holosym.walking.product import Product
from holosym.walking.progress import watched
from holosym.walking.route import Route
from holosym.walking.settings import Settings
from holosym.walking.walk import Steps, Walk

MOST_SQUARINGS = 256  # by then, exponential growth is past every limit
PRODUCTS_PER_GCD = 20

Exactly: TypeAlias = fmpz | fmpz_mpoly  # how a value is held
SECONDS_PER_REDUCTION = 1.5e-5  # of a short product of algebraic numbers


class RingDomain(Domain[Exactly]):
    """The smallest ring that holds all that one route needs.

    `settle` gives the exact value of a constant with sums or terms in it. Work past the
    `budget` is refused.
    """

    cure = "ask for digits with dps=, or for a residue with modulus="

    def __init__(
        self,
        route: Route,
        settle: Callable[[Expr], Expr],
        settings: Settings,
        budget: limits.Budget,
    ) -> None:
        super().__init__(settings)
        self._budget = budget
        self._settled: dict[Expr, Any] = {}
        walk = route.walk
        point = walk.point if route.stretches else []
        for expr in {*route.expressions(), *point}:
            try:
                self._settled[expr] = settle(expr)
            except UndefinedTermError as error:
                self._settled[expr] = error
        self.formal = FormalRing(v for v in self._settled.values() if isinstance(v, Expr))
        self._is_integral = not self.formal.variables
        cleared = walk.cleared
        if point or not (walk.compiled.generators or self._is_integral):
            fractions = list(map(self._polynomials, point))
            cleared = cleared.substitute(fractions, self.formal.ring, self.formal.relation)
        self._cleared = cleared
        self.M, self.place = cleared.homogeneous

    def _polynomials(self, expr: Expr) -> tuple[Exactly, Exactly]:
        if isinstance(value := self._settled[expr], UndefinedTermError):
            raise value
        return self.formal.fraction(value)

    def integer(self, value: int) -> Exactly:
        return fmpz(value) if self._is_integral else self.formal.ring.constant(value)

    def fractions(self, constants: Sequence[Expr]) -> State:
        fractions: list[tuple[Exactly, Exactly | None]] = []
        denominator = self.integer(1)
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

    def to_exprs(self, terms: Terms) -> list[Expr]:
        if self._is_integral and terms.denominators.count(1) == len(terms.denominators):
            return new_integers(map(int, terms.numerators))
        if not all(terms.denominators):
            raise _zero_denominator()
        return list(map(rational if self._is_integral else self.formal.to_expr, *terms))

    def job(self, walk: Steps, steps: range) -> Job:
        shape, n = shape_of(self.M), steps.stop - steps.start
        last, relation = max(abs(steps.start), abs(steps.stop)), self.formal.relation
        bits = limits.clamp(n) * shape.growth(last)
        if not shape.degree and not shape.degrees:
            bits = _bits_of_power(self.M, n)
        terms = 1 if shape.is_monomial else shape.monomials(n)
        if relation is not None:
            count = len(relation.degrees)
            for polynomial, degree in zip(relation.polynomials, self.M.degrees[1:], strict=False):
                bits += limits.clamp(n) * height(polynomial) * min(degree, 1) / count
            free = tuple(degree for degree in self.M.degrees[count + 1 :] if degree)
            basis = box(degree - 1 for degree in relation.degrees)
            terms = min(terms, shape._replace(degrees=free).monomials(n) * basis)
        return Job(shape, "exact", n, last, int(bits) + 64, terms=terms)

    def plan(self, walk: Steps, steps: range, settings: Settings) -> Plan:
        """With what the planner cannot see: the number field, and the final reduction."""
        plan = super().plan(walk, steps, settings)
        if self._is_integral:
            return plan
        memory, seconds = self._reduction(plan.job)
        seconds += self._in_the_field(plan)
        return replace(plan, seconds=plan.seconds + seconds, memory=max(plan.memory, memory))

    def _in_the_field(self, plan: Plan) -> float:
        """The seconds for multiplying algebraic numbers term by term, and reducing each product."""
        job, relation = plan.job, self.formal.relation
        if relation is None:
            return 0
        pairs = job.terms * min(job.terms, box(degree - 1 for degree in relation.degrees))
        longest = pairs * multiplication_seconds(job.bits)
        return job.shape.products * (longest + limits.clamp(plan.blocks) * SECONDS_PER_REDUCTION)

    def _reduction(self, job: Job) -> tuple[float, float]:
        """The bytes and seconds for clearing θ from the denominator, and a gcd for each term."""
        if self.place is None:
            return 0, 0
        denominator = self.M.entries[self.place * (self.M.size + 1)]
        relation, bits, seconds = self.formal.relation, job.bits, 0.0
        if relation and self.formal.has_theta and denominator.degrees()[1] > 0:
            (degree,) = relation.degrees
            bits *= degree  # of the denominator's norm
            seconds = 2 * degree**3 * multiplication_seconds(bits / 2)
        gcds = job.terms * PRODUCTS_PER_GCD * multiplication_seconds(bits)
        return job.terms * bits, seconds + gcds

    def afford(self, plan: Plan) -> None:
        super().afford(plan)
        self._budget.spend(plan.seconds)

    def afford_list(self, plan: Plan, count: int) -> None:
        """Each term is kept as a SymPy polynomial. Their lengths grow like a power of n."""
        terms = limits.clamp(count) * (plan.job.terms - 1) / (len(plan.job.shape.degrees) + 1)
        memory = terms * limits.BYTES_PER_SYMPY_TERM
        limits.check_cost(memory, terms * limits.SECONDS_PER_SYMPY_TERM, "ask for fewer terms")
        super().afford_list(plan, count)

    def scan(
        self,
        walk: Walk,
        steps: range,
        stride: int,
        state: State,
        components: Sequence[int],
        found: Terms,
    ) -> State:
        if not self._is_integral or not state.denominator:
            return super().scan(walk, steps, stride, state, components, found)
        plan = self.plan(walk, steps, Settings("naive"))
        self.afford_list(plan, plan.steps // stride * len(components))
        N, q = self._cleared.numerator, self._cleared.denominator
        rows = integer_states(N, q, steps, [*state.defined(fmpz()), state.denominator])
        rows = watched(rows, plan.steps, plan.seconds, self.settings.progress)
        try:
            *numerators, denominator = map(fmpz, map(int, found.gather(rows, stride, components)))
        except ZeroDivisionError:
            raise _zero_denominator() from None
        return State(numerators, denominator)

    def product(self, walk: Steps, plan: Plan, vector: list[Exactly]) -> Product:
        if self._is_integral:
            return Product(self.M, self.place, Integers(projective=self.place is not None), [])
        self._afford_vector(plan, vector)
        H = Polynomials(len(self.formal.variables), self.formal.relation)
        return Product(self.M, self.place, H, list(self.formal.ring.gens()[1:]))

    def _afford_vector(self, plan: Plan, vector: list[Exactly]) -> None:
        """A plan knows the matrix alone. Long initial values multiply the number of its terms."""
        for value in vector:
            if len(value) > 1:
                pairs = zip(value.degrees()[1:], self.M.degrees[1:], strict=False)
                dense = box(int(own) + plan.steps * degree for own, degree in pairs)
                rest = box(map(int, value.degrees()[len(self.M.degrees) :]))
                terms = min(len(value) * plan.job.terms, dense * rest)
                each = (plan.job.bits + height(value)) / 8 + 16 + len(self.formal.variables)
                limits.check_cost(4 * terms * each, 0, self.cure)


def _zero_denominator() -> SingularityError:
    return SingularityError("a denominator is zero at these values: move off the pole")


def _bits_of_power(M: PolyMatrix, n: int) -> float:
    """The size of M^n for an integer matrix, which may grow like a polynomial or not at all."""
    squarings = min(n.bit_length(), MOST_SQUARINGS)
    with working_precision(64 + (M.size + 2) * squarings):
        power = arb_mat(
            M.size, M.size, [entry.leading_coefficient() if entry else 0 for entry in M.entries]
        )
        for _ in range(squarings):
            power = (power * power).mid()
        bits = max((log2(entry) for entry in power.entries() if not entry.is_zero()), default=0)
    if squarings < n.bit_length():
        return limits.clamp(max(bits, 0) * n.bit_length() // squarings)
    return limits.clamp(max(bits * n >> squarings, min(bits, M.size * squarings)))
