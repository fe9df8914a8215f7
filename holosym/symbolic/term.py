"""`rec(n)`: a term of a recurrence as a SymPy expression."""

from collections.abc import Callable
from typing import Any, ClassVar

from sympy import AtomicExpr, Expr, Function, S, Symbol

from holosym.symbolic.equations import Equations


class Handle(AtomicExpr):
    """One of the sequences that some `Equations` define, as an argument that SymPy leaves alone."""

    is_commutative = True
    __slots__ = ("equations", "component")

    def __new__(cls, equations: Equations, component: int) -> "Handle":
        self = AtomicExpr.__new__(cls)
        self.equations, self.component = equations, component
        return self

    def __getnewargs__(self) -> tuple[Equations, int]:
        return self.equations, self.component

    def _hashable_content(self) -> tuple[Any, ...]:
        return _Unordered(self.equations), self.component

    def _sympystr(self, printer: Any) -> str:
        return self.equations.names[self.component]


class _Unordered:
    """Gives `Equations` the order that SymPy needs to sort the terms of a sum."""

    def __init__(self, equations: Equations) -> None:
        self.equations = equations

    def __hash__(self) -> int:
        return hash(self.equations)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Unordered) and self.equations == other.equations

    def __lt__(self, other: "_Unordered") -> bool:
        return hash(self) < hash(other)


class Term(Expr):
    """Term(handle, position, *values): the values are those of the recurrence's parameters."""

    is_commutative = True

    # The evaluator is built on this module, so `api` hands it down: (term, bits or None) -> value.
    evaluator: ClassVar[Callable[["Term", int | None], Expr]]

    def __new__(cls, handle: Handle, position: Expr, *values: Expr) -> "Term":
        return Expr.__new__(cls, handle, S(position), *values)

    @classmethod
    def of(cls, equations: Equations, component: int, position: Expr) -> "Term":
        return cls(Handle(equations, component), position, *equations.parameters)

    @property
    def equations(self) -> Equations:
        return self.args[0].equations

    @property
    def component(self) -> int:
        return self.args[0].component

    @property
    def position(self) -> Expr:
        return self.args[1]

    @property
    def values(self) -> dict[Symbol, Expr]:
        return dict(zip(self.equations.parameters, self.args[2:], strict=True))

    @property
    def is_number(self) -> bool:
        return False  # or SymPy would evaluate a far term just to learn its sign

    def doit(self, **hints: Any) -> Expr:
        term = self.func(*(arg.doit(**hints) for arg in self.args))
        return Term.evaluator(term, None) if term.position.is_number else term

    def _eval_evalf(self, prec: int) -> Expr | None:
        return None if self.free_symbols else Term.evaluator(self, prec)

    def __int__(self) -> int:
        return int(self.doit()) if not self.free_symbols else super().__int__()

    def _as_function(self) -> Expr:
        """What it prints as: P(n), with the parameters too once one of them has a value."""
        values = self.args[2:] if self.args[2:] != self.equations.parameters else ()
        return Function(self.equations.names[self.component])(self.position, *values)

    def _sympystr(self, printer: Any) -> Any:
        return printer._print(self._as_function())

    _latex = _pretty = _sympystr
