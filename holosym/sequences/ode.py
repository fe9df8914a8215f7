"""`ODE`: a function defined by a linear differential equation and initial values."""

from dataclasses import replace
from functools import lru_cache
from typing import Any

from sympy import Add, Derivative, Eq, Expr, Function, Integer, Subs, Symbol, Tuple, latex, sstr
from sympy.holonomic import HolonomicFunction
from sympy.printing.defaults import Printable

from holosym.errors import ArgumentError
from holosym.reading.differential import read_branches, read_equation, written_form
from holosym.reading.text.derivatives import is_differential, read_statements
from holosym.sequences.recurrence import as_argument
from holosym.storage import stored
from holosym.symbolic.atoms import K, shown
from holosym.symbolic.solution import Definition, DifferentialEquation, Primed, Solution
from holosym.symbolic.spelling import abridged, spell


@stored("ode", lambda ode: ode.__getstate__(), lambda *state: _assemble(*state))
class ODE(Printable):
    """A function given by a linear differential equation, rational in its variable.

    `equation` is an `Eq`, an expression equal to zero, a `HolonomicFunction`, or text. It may have
    parameters, and a holonomic forcing term. `term` is the unknown, such as `f(x)`.

    `initial` lists the value and the derivatives at `origin`, or is a dict as for `dsolve`, whose
    point is then the origin. At a regular singular origin they pick a power series: fewer may do.

    >>> from sympy import Function, symbols
    >>> x, f = symbols("x"), Function("f")
    >>> airy = ODE(f(x).diff(x, 2) - x * f(x), f(x), [1, 0])
    >>> airy
    ODE(-x*f(x) + f''(x) = 0, f(0) = 1, f'(0) = 0)
    >>> airy(1).evalf(20)
    1.1722999700579309655
    >>> ODE("x*y'' + y' + x*y = 0, y(0) = 1")(x).diff(x, 2)
    -(x*y(x) + y'(x))/x
    """

    __slots__ = ("_equation", "_written")
    _equation: DifferentialEquation
    _written: Eq  # the equation as the user wrote it

    def __init__(
        self, equation: Any, term: Any = None, initial: Any = None, *, origin: Any = 0
    ) -> None:
        if initial is None and isinstance(term, list | tuple | dict):  # ODE(equation, [1, 0])
            term, initial = None, term
        branches = None
        if isinstance(equation, str):
            equation, found = read_statements(equation)
            if term is not None and str(term) not in (str(found), str(found.func)):
                raise ArgumentError(f"the unknown of this text is {found}: leave out {term}")
            term = found
        elif isinstance(equation, HolonomicFunction):
            if initial is None and isinstance(equation.y0, dict):
                origin, branches = equation.x0, equation.y0
            elif initial is None:
                origin, initial = equation.x0, equation.y0
            equation, term = written_form(equation)
        normal = read_equation(equation, term, initial, origin)
        if branches is not None:
            parts, bits = read_branches(branches)
            normal = replace(normal, branches=parts, bits=max(bits, normal.bits))
        statements = equation if isinstance(equation, list | tuple | set) else [equation]
        written = next(e for e in statements if e.has(Derivative) and not e.has(Subs))
        written = written if isinstance(written, Eq) else Eq(written, 0, evaluate=False)
        self.__setstate__((normal, written))

    @property
    def order(self) -> int:
        return self._equation.order

    @property
    def variable(self) -> Symbol:
        return self._equation.variable

    @property
    def term(self) -> Expr:
        """The unknown, such as f(x)."""
        return Function(self._equation.name)(self.variable)

    @property
    def origin(self) -> Expr:
        return shown(self._equation.origin, K)

    @property
    def parameters(self) -> tuple[Symbol, ...]:
        return self._equation.parameters

    @property
    def equation(self) -> Eq:
        return self._written

    @property
    def initial(self) -> dict[Expr, Expr]:
        """The initial values, as `dsolve` takes them."""
        x, given = self.variable, self._equation.given
        return {self.term.diff(x, j).subs(x, self.origin): shown(v, K) for j, v in given}

    def __call__(self, point: Any, *values: Any, path: Any = ()) -> Expr:
        """The value at `point`, reached through the points of `path`, as a SymPy expression.

        Values for all the `parameters` may follow, in their order.
        """
        if values and len(values) != len(self.parameters):
            raise ArgumentError(f"give the point alone, or with values for {self.parameters}")
        points = Tuple(*map(as_argument, [*listed_path(path), point]))
        arguments = [as_argument(value) for value in values] or self.parameters
        return Solution(Definition(self._equation), 0, points, *arguments)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, ODE) and self._equation == other._equation

    def __hash__(self) -> int:
        return hash(self._equation)

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError("an ODE is immutable: make a new one")

    def __delattr__(self, name: str) -> None:
        raise AttributeError("an ODE is immutable: make a new one")

    def __getstate__(self) -> tuple[Any, ...]:
        return self._equation, self._written

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        for name, value in zip(ODE.__slots__, state, strict=True):
            object.__setattr__(self, name, value)

    def _statements(self, show: Any) -> list[str]:
        equation, x = self._equation, self.variable

        def derivative(order: int, point: Expr) -> Expr:
            return Primed(Symbol(equation.name), Integer(order), point)

        primed = {
            d: derivative(int(d.derivative_count), x)
            for d in self._written.atoms(Derivative)
            if str(d.expr) == str(self.term)
        }
        parts = [" = ".join(spell(side.xreplace(primed), show) for side in self._written.args)]
        for order, value in equation.given:
            parts.append(
                f"{show(derivative(order, self.origin))} = {abridged(shown(value, K), show)}"
            )
        t = x - self.origin
        series = [c * t ** (e + n) for e, cs in equation.branches for n, c in enumerate(cs)]
        if equation.branches:
            parts.append(f"{show(self.term)} = {abridged(shown(Add(*series), K), show)} + ...")
        return parts

    def _sympystr(self, printer: Any) -> str:
        return f"ODE({', '.join(self._statements(sstr))})"

    def _latex(self, printer: Any) -> str:
        return r", \quad ".join(self._statements(latex))


def _assemble(equation: DifferentialEquation, written: Eq) -> ODE:
    ode = ODE.__new__(ODE)
    ode.__setstate__((equation, written))
    return ode


def listed_path(path: Any) -> list[Any]:
    if isinstance(path, str | dict | set) or not hasattr(path, "__iter__"):
        raise ArgumentError(f"path must be a list of points, such as [1 + I, 2*I], not {path!r}")
    return list(path)


def equation_of(ode: ODE) -> DifferentialEquation:
    return ode._equation


@lru_cache(maxsize=64)
def _of_text(text: str) -> ODE | None:
    return ODE(text) if is_differential(text) else None


def as_ode(source: Any) -> ODE | None:
    """The `ODE` that something stands for, if it is a differential equation in any form."""
    if isinstance(source, ODE):
        return source
    if isinstance(source, str):
        return _of_text(source)
    statements = source if isinstance(source, list | tuple) else [source]
    has_derivative = any(isinstance(s, Eq) and s.has(Derivative) for s in statements)
    return ODE(source) if has_derivative or isinstance(source, HolonomicFunction) else None
