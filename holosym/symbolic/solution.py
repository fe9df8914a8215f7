"""`ode(x)`: the solution of a differential equation as a SymPy expression."""

import pickle
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import sympy
from sympy import Add, AtomicExpr, Expr, Function, Integer, Symbol, Tuple

from holosym.errors import ArgumentError, PrecisionError
from holosym.storage import stored, stored_record
from holosym.symbolic.atoms import K
from holosym.symbolic.instantiate import instantiate
from holosym.symbolic.term import Term, numeric_term

_ENTIRE_NAMES = "exp sin cos sinh cosh erf erfc erfi Si Shi airyai airybi"
ENTIRE = frozenset(getattr(sympy, name) for name in _ENTIRE_NAMES.split())


@stored_record("differential equation")
@dataclass(frozen=True)
class DifferentialEquation:
    """The normal form of an `ODE`: Σ_j coefficients[j] f^(j) = forcing, in the variable K."""

    name: str
    variable: Symbol  # as the user wrote it
    coefficients: tuple[Expr, ...]  # rational functions
    forcing: Expr
    origin: Expr
    given: tuple[tuple[int, Expr], ...]  # (j, f^(j) at the origin)
    # In place of `given`: (λ, (c_0, c_1, ...)) for each part t^λ (c_0 + c_1 t + ...) of f.
    branches: tuple[tuple[Expr, tuple[Expr, ...]], ...] = ()
    bits: int = 0  # the precision of the floats that were given, if any

    @property
    def order(self) -> int:
        return len(self.coefficients) - 1

    @cached_property
    def parameters(self) -> tuple[Symbol, ...]:
        parts = Tuple(*self.coefficients, self.forcing, self.origin, *self.given, *self.branches)
        return tuple(sorted(parts.free_symbols - {K}, key=str))


@stored("definition", lambda definition: (definition.equation,))
class Definition(AtomicExpr):
    """A `DifferentialEquation`, as an argument that SymPy leaves alone."""

    is_commutative = True
    __slots__ = ("equation",)

    def __new__(cls, equation: DifferentialEquation) -> "Definition":
        self = AtomicExpr.__new__(cls)
        self.equation = equation
        return self

    def _hashable_content(self) -> tuple[Any, ...]:
        e = self.equation
        parts = e.variable, e.coefficients, e.forcing, e.origin, e.given, e.branches, e.bits
        return e.name, Tuple(*parts)

    def at(self, order: Expr, *numbers: Expr) -> "Solution":
        """From the points of a path, followed by the values of the parameters."""
        count = len(numbers) - len(self.equation.parameters)
        return Solution(self, order, Tuple(*numbers[:count]), *numbers[count:])

    def _sympystr(self, printer: Any) -> str:
        return self.equation.name


@stored("solution", lambda solution: solution.args)
class Solution(Expr):
    """Solution(definition, order, path, *values): a derivative at the last point of the path.

    The values are those of the equation's parameters.
    """

    is_commutative = True

    def __new__(cls, definition: Definition, order: int, path: Tuple, *values: Expr) -> "Solution":
        return Expr.__new__(cls, definition, Integer(order), path, *values)

    @classmethod
    def of(cls, equation: DifferentialEquation, point: Expr) -> "Solution":
        return cls(Definition(equation), 0, Tuple(point), *equation.parameters)

    @property
    def equation(self) -> DifferentialEquation:
        return self.args[0].equation

    @property
    def derivative(self) -> int:
        return int(self.args[1])

    @property
    def path(self) -> tuple[Expr, ...]:
        return tuple(self.args[2])

    @property
    def values(self) -> dict[Symbol, Expr]:
        return dict(zip(self.equation.parameters, self.args[3:], strict=True))

    def derivatives(self) -> list["Solution"]:
        """Those of every order below the equation's, at the same point."""
        return [Solution(self.args[0], j, *self.args[2:]) for j in range(self.equation.order)]

    def through(self, points: list[Expr]) -> "Solution":
        """The same value, reached through these points."""
        return Solution(*self.args[:2], Tuple(*points, self.path[-1]), *self.args[3:])

    @property
    def is_number(self) -> bool:
        return False  # or SymPy would evaluate it just to learn its sign

    def doit(self, **hints: Any) -> Expr:
        """The exact value, where there is one to be had."""
        solution = self.func(*(arg.doit(**hints) for arg in self.args))
        with suppress(PrecisionError):
            return Term.evaluator(solution, None)
        return solution

    def _eval_evalf(self, prec: int) -> Expr | None:
        return None if self.free_symbols else Term.evaluator(self, prec)

    def _eval_derivative(self, symbol: Symbol) -> Expr:
        """By the chain rule. The equation lowers the order, unless its forcing has branches."""
        if any(value.has(symbol) for value in self.values.values()):
            raise ArgumentError(
                f"holosym differentiates {self} in its argument, and not in the parameter {symbol}"
            )
        order = self.derivative + 1
        if order == self.equation.order and _is_single_valued(self.equation.forcing):
            return self.by_the_equation() * self.path[-1].diff(symbol)
        return Solution(self.args[0], order, *self.args[2:]) * self.path[-1].diff(symbol)

    def by_the_equation(self) -> Expr:
        """The derivative of the equation's order, given the right branch of the forcing term."""
        *lower, leading, forcing = (
            instantiate(part, {**self.values, K: self.path[-1]})
            for part in (*self.equation.coefficients, self.equation.forcing)
        )
        rest = Add(*(c * value for c, value in zip(lower, self.derivatives(), strict=True)))
        return (forcing - rest) / leading

    def _sympystr(self, printer: Any) -> Any:
        """f'(x), with the parameters too once one of them has a value."""
        values = self.args[3:] if self.args[3:] != self.equation.parameters else ()
        path = self.args[2] if len(self.path) > 1 else self.path[-1]
        return printer._print(Primed(Symbol(self.equation.name), self.args[1], path, *values))

    _latex = _pretty = _mathml_content = _mathml_presentation = _sympystr

    def _pythoncode(self, printer: Any, in_mpmath: bool = False) -> str:
        """For `lambdify`, as with a term."""
        printer.module_imports[numeric_term.__module__].add(numeric_term.__name__)
        numbers = ", ".join(map(printer._print, (self.args[1], *self.path, *self.args[3:])))
        return f"{numeric_term.__name__}({pickle.dumps(self.args[0])!r}, {in_mpmath}, {numbers})"

    _lambdacode = _numpycode = _pythoncode

    def _mpmathcode(self, printer: Any) -> str:
        return self._pythoncode(printer, in_mpmath=True)


class Primed(Expr):
    """Primed(name, order, *arguments) prints as f''(x)."""

    is_commutative = True

    def _sympystr(self, printer: Any) -> Any:
        name, order, *arguments = self.args
        return printer._print(Function(f"{name}{primes(int(order))}")(*arguments))

    _pretty = _mathml_content = _mathml_presentation = _sympystr

    def _latex(self, printer: Any) -> str:
        name, order, *arguments = self.args
        marks = primes(int(order)).replace("(", "{(").replace(")", ")}")
        inside = ", ".join(map(printer._print, arguments))
        return rf"{printer._print(name)}{marks}{{\left({inside} \right)}}"


def primes(order: int) -> str:
    return "'" * order if order <= 4 else f"^({order})"


def _is_single_valued(expr: Expr) -> bool:
    if expr == K or not expr.has(K):
        return True
    if expr.is_Pow and expr.base.has(K) and not expr.exp.is_Integer:
        return False
    is_plain = expr.is_Add or expr.is_Mul or expr.is_Pow or expr.func in ENTIRE
    return is_plain and all(map(_is_single_valued, expr.args))
