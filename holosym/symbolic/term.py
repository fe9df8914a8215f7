"""`rec(n)`: a term of a recurrence as a SymPy expression."""

import pickle
from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import Any, ClassVar

from sympy import Add, AtomicExpr, Expr, Function, S, Symbol

from holosym.storage import stored
from holosym.symbolic.equations import Equations


@stored("sequence", lambda handle: (handle.equations, handle.component))
class Handle(AtomicExpr):
    """One of the sequences that some `Equations` define, as an argument that SymPy leaves alone."""

    is_commutative = True
    __slots__ = ("equations", "component")

    def __new__(cls, equations: Equations, component: int) -> "Handle":
        self = AtomicExpr.__new__(cls)
        self.equations, self.component = equations, component
        return self

    def _hashable_content(self) -> tuple[Any, ...]:
        return _Unordered(self.equations), self.component

    def at(self, position: Expr, *values: Expr) -> "Term":
        return Term(self, position, *values)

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


@stored("term", lambda term: term.args)
class Term(Expr):
    """Term(handle, position, *values): the values are those of the recurrence's parameters."""

    is_commutative = True

    # The evaluator is built on this module, so `api` hands it down: (term, bits or None) -> value.
    evaluator: ClassVar[Callable[["Term", int | None], Expr]]
    # Likewise what `lambdify` calls, and the derivative in the parameter at a place.
    at_numbers: ClassVar[Callable[[Any, Sequence[Any], bool], Any]]
    partial: ClassVar[Callable[["Term", int], Expr]]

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

    def _eval_derivative(self, symbol: Symbol) -> Expr | None:
        """By the chain rule. There is none in the index."""
        if symbol in self.position.free_symbols:
            return None
        slopes = enumerate(value.diff(symbol) for value in self.args[2:])
        return Add(*(slope * Term.partial(self, place) for place, slope in slopes if slope != 0))

    def __int__(self) -> int:
        return int(self.doit()) if not self.free_symbols else super().__int__()

    def _as_function(self) -> Expr:
        """What it prints as: P(n), with the parameters too once one of them has a value."""
        values = self.args[2:] if self.args[2:] != self.equations.parameters else ()
        return Function(self.equations.names[self.component])(self.position, *values)

    def _sympystr(self, printer: Any) -> Any:
        return printer._print(self._as_function())

    _latex = _pretty = _mathml_content = _mathml_presentation = _sympystr

    def _pythoncode(self, printer: Any, in_mpmath: bool = False) -> str:
        """A call that holds the whole recurrence, so that `lambdify` needs no namespace."""
        printer.module_imports[__name__].add(numeric_term.__name__)
        arguments = ", ".join(map(printer._print, self.args[1:]))
        stored = pickle.dumps(self.args[0])
        return f"{numeric_term.__name__}({stored!r}, {in_mpmath}, {arguments})"

    _lambdacode = _numpycode = _pythoncode

    def _mpmathcode(self, printer: Any) -> str:
        return self._pythoncode(printer, in_mpmath=True)


def numeric_term(stored: bytes, in_mpmath: bool, *arguments: Any) -> Any:
    """The term at the position and values that a function from `lambdify` is called with."""
    return Term.at_numbers(_opened(stored), arguments, in_mpmath)


_opened = lru_cache(maxsize=64)(pickle.loads)
