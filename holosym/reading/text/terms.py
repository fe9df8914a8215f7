"""The terms of a sequence in a formula: a(n), a[n], a_n, P_n(x), and the shift operator Sn."""

from collections.abc import Mapping

from sympy import Expr, Function, Symbol

from holosym.reading.text.definitions import Definition
from holosym.reading.text.formulas import FormulaParser
from holosym.reading.text.names import Names
from holosym.reading.text.tokens import Token

_ARGUMENTS = "arguments"


class TermParser(FormulaParser):
    def __init__(self, text: str, names: Names, definitions: Mapping[str, Definition]) -> None:
        super().__init__(text, names.tokens, names.sequences, names.variable, definitions)
        self.symbol = Symbol(names.variable)
        self.shift = Symbol(names.shift) if names.shift else None  # it does not commute with n
        self._arguments: dict[str, list[Expr]] = {}
        self._after_terms: dict[str, set[str]] = {}  # the bracket that follows each P_n, if any

    def check_arguments(self, first: Token) -> None:
        """A bracket after P_n lists arguments only if it follows each term, and holds names."""
        for name, brackets in self._after_terms.items():
            is_uneven = _ARGUMENTS in brackets and len(brackets) > 1
            if is_uneven or (len(brackets) == 1 and not brackets & {"", _ARGUMENTS}):
                self.fail(
                    f"is the bracket after a term of {name} an argument or a factor? "
                    "Leave arguments out, and write '*' before a factor",
                    first,
                )

    def _term(self, token: Token) -> Expr:
        """a(n), a[n] or a_n, perhaps with its parameters: P(n, x) or P_n(x)."""
        if self.take("_"):
            position = self._subscript()
            others = self._list() if self._has_arguments(token.text) else []
            if position.free_symbols:
                after = _ARGUMENTS if others else self._bracket_without_index()
                self._after_terms.setdefault(token.text, set()).add(after)
        else:
            position, *others = self._list()
        if others and (
            others != self._arguments.setdefault(token.text, others)
            or not all(other.is_Symbol and other.name != self.index for other in others)
        ):
            self.fail(f"only the first argument of {token.text} may vary: it is the index", token)
        return Function(token.text)(position)

    def _next_bracket(self) -> list[Token]:
        """What is inside the round bracket that comes next, if one does."""
        after = self.tokens.index(self._bracket_at(self.place)[1], self.place)
        return self.tokens[self.place + 1 : after - 1]

    def _bracket_without_index(self) -> str:
        inside = [token.text for token in self._next_bracket()]
        return "" if self.index in inside else "".join(inside)

    def _has_arguments(self, sequence: str) -> bool:
        """Whether a bracket after P_n lists parameters, or is a factor."""
        is_names = all(token.kind in ("name", ",") for token in self._next_bracket())
        return bool(self._bracket_without_index()) and (sequence in self._arguments or is_names)

    def _knows(self, name: str) -> bool:
        return super()._knows(name) or name == str(self.shift)

    def _check_factor(self, factors: list[Expr], factor: Expr, token: Token) -> None:
        super()._check_factor(factors, factor, token)
        if self.shift and factor.has(self.symbol) and any(f.has(self.shift) for f in factors):
            self.fail(f"{self.shift} does not commute with {self.index}: write it last", token)

    def _power(self, base: Expr, exponent: Expr, token: Token) -> Expr:
        if self.shift and base.has(self.shift) and base.has(self.symbol):
            self.fail("multiply out this power of an operator", token)
        return super()._power(base, exponent, token)
