"""`Compiled`: raw polynomials for the algorithms, and the same as SymPy objects for people."""

from dataclasses import replace
from functools import cached_property, lru_cache
from itertools import starmap
from typing import Any

from flint import fmpz_mpoly, fmpz_poly
from sympy import Add, Expr, ImmutableMatrix, Matrix, Mul, S, Symbol, latex
from sympy.printing.defaults import Printable

from holosym import limits
from holosym.algebra.counting import monomials_of_power
from holosym.algebra.expansion import Collected, Monomial
from holosym.algebra.polymatrix import polynomial_ring
from holosym.compiler.cleared import Cleared
from holosym.compiler.fractions import Converter, Structure, height, monomial, to_expr
from holosym.compiler.singular import Zeros
from holosym.deriving import system as systems
from holosym.deriving.scalar import scalar_recurrence
from holosym.errors import ArgumentError, NotHolonomicError
from holosym.reading.scalars import whole_number
from holosym.sequences.recurrence import Recurrence, assemble
from holosym.storage import stored
from holosym.symbolic.atoms import K, shown, symbols_of
from holosym.symbolic.equations import Equations
from holosym.symbolic.instantiate import instantiate
from holosym.symbolic.spelling import abridged, spell


@stored("compiled", lambda compiled: (compiled.system, compiled.bits, compiled.note))
class Compiled(Printable):
    """The system c(k + 1) = companion(k) c(k), where companion = numerator / denominator.

    The first component of c is the sequence itself, and `state` lists them all.
    """

    note = ""  # where its `Recurrence` came from, such as a guess; old pickles have none

    def __init__(self, system: systems.System, bits: int = 0, note: str = "") -> None:
        self.system, self.bits, self.note = system, bits, note
        entries = [entry for row in system.matrix for entry in row]
        poles = system.equations.poles if system.equations else ()
        structure = Structure(group=True)
        # What the algorithms call x: the parameters, and constants such as pi.
        self.generators = structure.generators([*entries, *poles])
        ring = polynomial_ring(len(self.generators))
        one = ring.constant(1)
        variables = {g: (x, one) for g, x in zip(self.generators, ring.gens()[1:], strict=True)}
        fraction = Converter(structure, ring, variables)
        fractions = list(map(fraction, entries))
        degree = max(max(p.degrees()) for pair in fractions for p in pair)
        limits.check_size("the degree", int(degree), limits.DEGREE, "use a simpler recurrence")
        vanishing = [p.primitive()[1] for p, _ in map(fraction, poles) if p]
        self.cleared = Cleared.of(self.order, fractions, vanishing)
        self.poles, self.guards = Zeros(poles), Zeros(system.guards)

    @property
    def order(self) -> int:
        return len(self.system.basis)

    @property
    def start(self) -> int:
        return self.system.start

    @property
    def index(self) -> Symbol:
        return self.system.index

    @cached_property
    def parameters(self) -> tuple[Symbol, ...]:
        symbols = {s for expr in (*self.system.basis, *self.generators) for s in symbols_of(expr)}
        return tuple(sorted(symbols - {K}, key=str))

    @cached_property
    def state(self) -> ImmutableMatrix:
        """c(k): the sequence that each component is."""
        return ImmutableMatrix([shown(sequence, self.index) for sequence in self.system.basis])

    @cached_property
    def initial(self) -> ImmutableMatrix:
        """c(start)."""
        values = [instantiate(sequence, {K: S(self.start)}) for sequence in self.system.basis]
        return ImmutableMatrix([shown(value, self.index) for value in values])

    @cached_property
    def numerator(self) -> ImmutableMatrix:
        entries = map(self._factored, self.cleared.numerator.entries)
        return ImmutableMatrix(self.order, self.order, list(entries))

    @cached_property
    def denominator(self) -> Expr:
        return self._factored(self.cleared.denominator)

    @cached_property
    def companion(self) -> ImmutableMatrix:
        return self.numerator / self.denominator

    @cached_property
    def recurrence(self) -> Recurrence:
        """One scalar recurrence for the sequence, with its initial values.

        Of coupled sequences it is that of the first.
        """
        singular = [k for zeros in (self.poles, self.guards) for k in zeros.at({}) or ()]
        return assemble(*scalar_recurrence(self.system, singular, self.bits), self.note)

    def product(self, m: int) -> Matrix:
        """W_m = N(k + m - 1) ... N(k + 1) N(k) for the numerator N, collected in the parameters."""
        return self._collected(self.cleared.numerator.block(self._length(m)))

    def delta(self, m: int) -> Matrix:
        """Δ_m = W_m(k + m) - W_m(k), collected in the parameters."""
        return self._collected(self.cleared.numerator.delta(self._length(m)))

    def coefficients(
        self, m: int, row: int = 0, column: int = 0, *, delta: bool = True
    ) -> dict[Monomial, int]:
        """{(v, i): the coefficient of x^v k^i} for one entry of Δ_m, or of W_m with delta=False.

        With several parameters a key is (v_1, v_2, ..., i), in the order of `generators`.
        """
        N, m = self.cleared.numerator, self._length(m)
        r, row, column = self.order, whole_number(row, "row"), whole_number(column, "column")
        if not (-r <= row < r and -r <= column < r):
            raise ArgumentError(f"the matrix is {r} by {r}: give a row and a column below {r}")
        place = row % r * r + column % r
        entry = (N.delta(m) if delta else N.block(m))[place]
        return {
            (*(v or [0]), i): int(c)
            for v, w in entry.items()
            for i, c in enumerate(w.coeffs())
            if c
        }

    def _length(self, m: int) -> int:
        m, N = whole_number(m, "m", 1), self.cleared.numerator
        support = len(N.expansion.monomials)
        total_degree = max(map(sum, N.expansion.monomials), default=0)
        in_x = monomials_of_power(support, N.degrees[1:], total_degree, m)
        terms = limits.clamp(m) + self.order**2 * in_x * limits.clamp(m * N.degrees[0] + 1)
        bits = limits.clamp(m) * (max(map(height, N.entries)) + N.degrees[0] * m.bit_length())
        memory = terms * (limits.BYTES_PER_SYMPY_TERM + bits)
        limits.check_cost(memory, terms * limits.SECONDS_PER_SYMPY_TERM, "use a smaller m")
        return m

    @cached_property
    def _variables(self) -> list[Expr]:
        return [self.index, *(shown(generator, self.index) for generator in self.generators)]

    def _factored(self, polynomial: fmpz_mpoly) -> Expr:
        content, factors = polynomial.factor()
        return Mul(int(content), *(to_expr(f, self._variables) ** int(e) for f, e in factors))

    def _collected(self, entries: list[Collected]) -> Matrix:
        index, *parameters = self._variables

        def term(j: Monomial, w: fmpz_poly) -> Expr:
            return Add(*(int(c) * index**i for i, c in enumerate(w.coeffs()))) * monomial(
                parameters, j
            )

        return Matrix(
            self.order, self.order, [Add(*starmap(term, entry.items())) for entry in entries]
        )

    def _sympystr(self, printer: Any) -> str:
        text = (
            f"Compiled(order={self.order}, start={self.start}, index={self.index}, "
            f"parameters={self.parameters}, numerator={spell(self.numerator)}, "
            f"denominator={spell(self.denominator)}, initial={abridged(self.initial)})"
        )
        return " ".join(text.split())

    def _latex(self, printer: Any) -> str:
        k, q, N = (spell(part, latex) for part in (self.index, self.denominator, self.numerator))
        scale = "" if q == "1" else rf"\frac{{1}}{{{q}}}"
        return (
            rf"c({k} + 1) = {scale} {N} c({k}), \quad c({k}) = {spell(self.state, latex)}, \quad "
            rf"c({self.start}) = {abridged(self.initial, latex)}"
        )


@lru_cache(maxsize=256)
def compile_equations(equations: Equations) -> Compiled:
    return Compiled(systems.of_equations(equations), equations.bits)


@lru_cache(maxsize=256)
def is_holonomic(equations: Equations) -> bool:
    """Whether the forcing terms are."""
    try:
        compile_equations(equations)
    except NotHolonomicError:
        return False
    return True


@lru_cache(maxsize=256)
def compile_homogeneous(equations: Equations) -> Compiled:
    """For a walk of single steps, each of which adds its forcing term. It has no other use."""
    unforced = tuple(rule._replace(forcing=S.Zero) for rule in equations.rules)
    system = systems.of_equations(replace(equations, rules=unforced))
    return Compiled(replace(system, guards=(S.Zero,), equations=equations), equations.bits)


@lru_cache(maxsize=256)
def compile_expression(expr: Expr, index: Symbol = K, start: int = 0, bits: int = 0) -> Compiled:
    """Compile an expression in K, which is shown as `index`."""
    return Compiled(systems.of_expression(expr, index, start), bits)
