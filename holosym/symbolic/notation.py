"""Expressions for what people write about power series, and SymPy has no name for."""

from typing import Any

from sympy import Expr, Function, S, Symbol

from holosym.storage import stored


class _Binding(Expr):
    """Its second argument is a variable that is bound in the first."""

    is_commutative = True
    is_number = False

    @property
    def function(self) -> Expr:
        return self.args[0]

    @property
    def variable(self) -> Symbol:
        return self.args[1]

    @property
    def bound_symbols(self) -> list[Symbol]:
        return [self.variable]

    @property
    def free_symbols(self) -> set[Symbol]:
        return (self.function.free_symbols - {self.variable}) | self.args[2].free_symbols

    def _eval_subs(self, old: Expr, new: Expr) -> Expr | None:
        if old != self.variable:
            return None
        return self.func(self.function, old, self.args[2]._subs(old, new))


@stored("coefficient", lambda node: node.args)
class Coefficient(_Binding):
    """Coefficient(f, x, m): [x^m] f, the coefficient of x^m in the series of f at 0."""

    def __new__(cls, function: Expr, variable: Symbol, position: Expr | int) -> "Coefficient":
        return Expr.__new__(cls, S(function), variable, S(position))

    @property
    def position(self) -> Expr:
        return self.args[2]

    def _sympystr(self, printer: Any) -> str:
        power, function = self.variable**self.position, self.function
        return f"([{printer._print(power)}] {printer._print(function)})"


@stored("reversion", lambda node: node.args)
class Reversion(_Binding):
    """Reversion(f, x): the power series g with g(0) = 0 and f(g(x)) = x; or g(argument)."""

    def __new__(cls, function: Expr, variable: Symbol, argument: Expr | None = None) -> "Reversion":
        return Expr.__new__(cls, function, variable, variable if argument is None else argument)

    @property
    def argument(self) -> Expr:
        return self.args[2]

    def _sympystr(self, printer: Any) -> str:
        shown = self.args[:2] if self.argument == self.variable else self.args
        return f"Reversion({', '.join(map(printer._print, shown))})"


class SimpleRoot(Function):
    """SimpleRoot(c, q_0, ..., q_d): the series y with Σ q_i y^i = 0 that begins with c.

    At x = 0, c is a simple root of the polynomial, so there is exactly one such series.
    """

    is_commutative = True
