"""`Recurrence`: a sequence defined by linear equations and initial values."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

from sympy import Add, Eq, Expr, Function, ImmutableMatrix, MatrixBase, Symbol, latex, sstr
from sympy.printing.defaults import Printable

from holosym.deriving.generating import coefficients_of
from holosym.errors import ArgumentError
from holosym.reading.linear import normal_form
from holosym.reading.scalars import Reader, whole_number
from holosym.sequences.minimal import with_minimal
from holosym.storage import stored
from holosym.symbolic.atoms import Measured, shown
from holosym.symbolic.equations import Equations
from holosym.symbolic.spelling import abridged, spell
from holosym.symbolic.term import Handle, Term

SHOWN_VALUES = 8


@stored("recurrence", lambda rec: rec.__getstate__(), lambda *state: assemble(*state))
class Recurrence(Printable):
    """A sequence given by a linear recurrence with coefficients rational in the index.

    `equation` is an `Eq`, an expression equal to zero, or a list of these for a coupled system.
    `initial` is a dict keyed by `P(0)` or `0`, or a list that begins at `start`. A given value wins
    over the equation, and so can bridge an index at which the equation is singular. With
    `minimal`, it is the solution that is smallest at infinity, scaled by the one value given.

    >>> from sympy import Eq, Function, symbols
    >>> n, x = symbols("n x")
    >>> P = Function("P")
    >>> legendre = Recurrence(
    ...     Eq((n + 1) * P(n + 1), (2 * n + 1) * x * P(n) - n * P(n - 1)), P(n), [1, x]
    ... )
    >>> legendre(n).subs(n, 2).doit()
    3*x**2/2 - 1/2
    """

    __slots__ = ("_equations", "_written", "_note")
    _equations: Equations
    _written: tuple[Expr, ...]  # the equations as the user wrote them
    _note: str  # where the recurrence comes from, if the user did not write it

    def __init__(
        self,
        equation: Any,
        term: Any = None,
        initial: Any = None,
        *,
        start: int | None = None,
        minimal: bool = False,
    ) -> None:
        written = list(equation) if isinstance(equation, list | tuple | set) else [equation]
        terms = list(term) if isinstance(term, list | tuple) else [] if term is None else [term]
        equations = with_minimal(normal_form(written, terms, initial, start), minimal)
        self.__setstate__((equations, tuple(written), ""))

    @classmethod
    def from_matrix(
        cls, M: Any, index: Symbol, initial: Iterable[Any], *, start: int | None = None
    ) -> "Recurrence":
        """The system c(k+1) = M(k) c(k) with c(start) = initial. Its terms are column matrices."""
        rows = list(map(_listed, _listed(M.tolist() if hasattr(M, "tolist") else M)))
        values = _listed(initial)
        if not isinstance(index, Symbol):
            raise ArgumentError(f"the index must be a SymPy Symbol, not {index!r}")
        if not values:
            raise ArgumentError("initial must be a list or a column with a value for each row of M")
        if len(rows) != len(values) or any(len(row) != len(values) for row in rows):
            raise ArgumentError(
                f"M must be square, with a row for each of the {len(values)} initial values"
            )
        reader, first = Reader(), 0 if start is None else whole_number(start, "start")
        c = [Function(f"c_{i}") for i in range(len(values))]
        written = []
        for f, row in zip(c, rows, strict=True):
            entries = [reader.value(entry, "an entry of M") for entry in row]
            image = Add(*(entry * g(index) for entry, g in zip(entries, c, strict=True)))
            written.append(Eq(f(index + 1), image, evaluate=False))
        given = {f(first): value for f, value in zip(c, values, strict=True)}
        terms = [f(index) for f in c]
        equations = normal_form(written, terms, given, start, is_vector=True, reader=reader)
        return assemble(equations, [shown(equation, index) for equation in written])

    @classmethod
    def from_generating_function(
        cls,
        expr: Expr | Eq,
        variable: Symbol,
        *,
        exponential: bool = False,
        initial: Iterable[Any] | Mapping[Any, Any] | None = None,
    ) -> "Recurrence":
        """The proved recurrence of the Taylor coefficients at 0 of a function of `variable`.

        expr: an expression, or an `Eq` that is algebraic in a function such as A(x).
        exponential: whether the terms are the coefficients times n!.
        initial: first terms, as a list or a dict. They pick among the solutions of an equation.

        >>> from sympy import sqrt
        >>> x = Symbol("x")
        >>> Recurrence.from_generating_function(1 / sqrt(1 - 4 * x), x)
        Recurrence(n*a(n) = 2*(2*n - 1)*a(n - 1), a(0) = 1)
        """
        return assemble(*coefficients_of(expr, variable, exponential, initial))

    @property
    def order(self) -> int:
        return self._equations.depth * len(self._equations.names)

    @property
    def start(self) -> int:
        return self._equations.start

    @property
    def index(self) -> Symbol:
        return self._equations.index

    @property
    def parameters(self) -> tuple[Symbol, ...]:
        return self._equations.parameters

    @property
    def equation(self) -> Any:
        """The equation as an `Eq`; a list of them for a coupled system."""
        written = [e if isinstance(e, Eq) else Eq(e, 0, evaluate=False) for e in self._written]
        moving = [equation for equation in written if equation.has(self.index)]
        return moving if len(moving) > 1 else moving[0]

    @property
    def initial(self) -> dict[Expr, Expr]:
        names = self._equations.names
        return {
            Function(names[j])(at): shown(v, self.index) for (j, at), v in self._equations.given
        }

    @property
    def minimal(self) -> bool:
        return self._equations.minimal

    @property
    def guessed(self) -> bool:
        """Whether it was fitted to some terms, and not proved."""
        return self._note.startswith(("guessed", "from the entry's conjecture"))

    def __call__(self, position: Any, *values: Any) -> Any:
        """The term at `position`, as an unevaluated SymPy expression.

        Values for all the `parameters` may follow, in their order, as in `legendre(n, y)`.
        """
        equations, position = self._equations, Reader().value(position, "the index")
        if values and len(values) != len(self.parameters):
            raise ArgumentError(f"give the index alone, or with values for {self.parameters}")
        arguments = [as_argument(value) for value in values] or self.parameters
        terms = [Term(Handle(equations, j), position, *arguments) for j in equations.outputs]
        return ImmutableMatrix(terms) if equations.is_vector else terms[0]

    @property
    def _identity(self) -> Equations:
        """How far back it may be asked for changes no value, and so plays no part in equality."""
        return replace(self._equations, floor=None)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Recurrence) and self._identity == other._identity

    def __hash__(self) -> int:
        return hash(self._identity)

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError("a Recurrence is immutable: make a new one")

    def __delattr__(self, name: str) -> None:
        raise AttributeError("a Recurrence is immutable: make a new one")

    def __getstate__(self) -> tuple[Any, ...]:
        return self._equations, self._written, self._note

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        for name, value in zip(Recurrence.__slots__, state, strict=True):
            object.__setattr__(self, name, value)

    def _statements(self, show: Any) -> list[str]:
        equations = self.equation if isinstance(self.equation, list) else [self.equation]
        parts = [f"{spell(e.lhs, show)} = {spell(e.rhs, show)}" for e in equations]
        parts += [f"{show(term)} = {abridged(v, show)}" for term, v in self.initial.items()]
        if len(parts) > len(equations) + SHOWN_VALUES:
            parts[len(equations) + SHOWN_VALUES - 1 : -1] = ["..."]
        if self.minimal:
            parts.append(r"\text{minimal}" if show is latex else "minimal=True")
        return parts

    def _sympystr(self, printer: Any) -> str:
        statements = ", ".join(self._statements(sstr))
        return f"Recurrence({statements}{self._note and '; ' + self._note})"

    def _latex(self, printer: Any) -> str:
        note = self._note and rf" \qquad \text{{({self._note})}}"
        return r", \quad ".join(self._statements(latex)) + note


def as_argument(value: Any) -> Expr:
    """Floats stay floats, as after `subs`, so that they set the precision when they are read."""
    expr = value if isinstance(value, Expr) else Reader().value(value, "a parameter")
    return expr.xreplace({a: a.as_float() for a in expr.atoms(Measured) if not a.is_ball})


def _listed(items: Any) -> list[Any]:
    is_sequence = isinstance(items, Iterable | MatrixBase) and not isinstance(items, str | Mapping)
    return list(items) if is_sequence else []


def assemble(equations: Equations, written: Iterable[Expr], note: str = "") -> Recurrence:
    """A `Recurrence` from equations that are in normal form already."""
    recurrence = Recurrence.__new__(Recurrence)
    recurrence.__setstate__((equations, tuple(written), note))
    return recurrence


def annotated(recurrence: Recurrence, note: str) -> Recurrence:
    return assemble(recurrence._equations, recurrence._written, note)


def equations_of(recurrence: Recurrence) -> Equations:
    return recurrence._equations


def note_of(recurrence: Recurrence) -> str:
    return recurrence._note
