"""The grammar of formulas: arithmetic, and the notation that binds a variable or stands for more.

A sum, a product or [x^n] reaches over the factors that follow it, and over further terms for as
long as they hold its variable.
"""

from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from itertools import islice

from sympy import (
    Eq,
    Expr,
    Ge,
    Gt,
    Integral,
    Le,
    Lt,
    Piecewise,
    Product,
    S,
    Sum,
    Symbol,
    preorder_traversal,
)

from holosym import limits
from holosym.reading.text.definitions import Definition
from holosym.reading.text.expressions import BIG_OPERATORS, Parser
from holosym.reading.text.hypergeometric import read_hypergeometric
from holosym.reading.text.marks import mark_notation
from holosym.reading.text.ranges import Range, read_iterator, read_range, read_scripts
from holosym.reading.text.tokens import CLOSING, SEPARATORS, Token, closing_place, outermost
from holosym.symbolic.branching import held
from holosym.symbolic.instantiate import instantiate, iterated
from holosym.symbolic.notation import Coefficient, Reversion

LARGEST_DEFINITION = 2_000  # operations, once the definitions inside it are written out
_RELATIONS = {"=": Eq, "<": Lt, "<=": Le, ">": Gt, ">=": Ge}
_ENDS_A_TERM = {"+", "-", "=", ")", "]", "}", "end", *SEPARATORS}


class FormulaParser(Parser):
    """The tokens have been through `mark_notation`."""

    def __init__(
        self,
        text: str,
        tokens: list[Token],
        sequences: Collection[str],
        index: str,
        definitions: Mapping[str, Definition],
    ) -> None:
        super().__init__(text, tokens, sequences, index)
        self.definitions = definitions
        self.bound: dict[str, Token] = {}  # every variable of a sum so far, with that sum
        self._open_products: list[tuple[int, str]] = []  # the depth and the variable of each
        self._expanding: list[str] = []

    def atom(self) -> Expr:
        token = self.next
        if self.take("sum", "product"):
            return self._iterated(token)
        if self.take("coefficient"):
            return self._coefficient()
        if token.kind == "[" and _RELATIONS.keys() & self._kinds_inside():
            return self._iverson()
        if self.take("hyper"):
            return read_hypergeometric(self, token)
        if self.take("defined"):
            return self._defined(token)
        if self.next.kind in ("reversion", "integral") and not self.series:
            self.fail("this can be read only in a generating function", token)
        if self.take("reversion"):
            return Reversion(self._group(), self.series[-1])
        if self.take("integral"):
            return self._integral(token)
        return super().atom()

    def check_bound(self, expr: Expr) -> None:
        """The variable of a sum may not be a parameter too."""
        for name, token in self.bound.items():
            if name != self.index and Symbol(name) in expr.free_symbols:
                self.fail(f"{name} is also used outside of this: put its body in brackets", token)

    def _iterated(self, token: Token) -> Expr:
        known_divisors = len(self.divisors)
        is_subscript, inside = self.take("_"), self._kinds_inside()
        if "," not in inside or (is_subscript and not self._holds_body()):
            ranges = read_scripts(self)
            with self._binding(ranges, token):
                body = self._reach(token, [str(r.variable) for r in ranges])
        else:
            ranges, body = self._as_call(token)
        del self.divisors[known_divisors:]
        for variable, lower, upper in reversed(ranges):
            if upper is S.NaN or lower.is_infinite:
                self.fail("expected a range from one limit to another, such as k=0..n", token)
            body = iterated(Sum if token.kind == "sum" else Product, body, variable, lower, upper)
        return body

    def _kinds_inside(self) -> set[str]:
        """The kinds of token directly inside the bracket that comes next."""
        inside = self.tokens[self.place + 1 : closing_place(self.tokens, self.place)]
        return {token.kind for token in outermost(inside)}

    def _holds_body(self) -> bool:
        """Whether the bracket that comes next is all of the sum, as in Sum_{k=0..n, f}."""
        return self.tokens[closing_place(self.tokens, self.place) + 1].kind in _ENDS_A_TERM - {"-"}

    def _iverson(self) -> Expr:
        """[n = 0] is 1 where it holds, and 0 elsewhere."""
        _, left = self.expect("["), self.sum()
        relation = self.take(*_RELATIONS) or self.fail("expected a condition, as in [n = 0]")
        right, _ = self.sum(), self.expect("]")
        condition = held(_RELATIONS[relation.kind], left, right)
        return held(Piecewise, (S.One, condition), (S.Zero, S.true))

    def _as_call(self, token: Token) -> tuple[list[Range], Expr]:
        """sum(k=0, n, f) or sum{k=0..n, f}; else the body comes first, as in add(f, k=0..n)."""
        opening = self.take(*CLOSING) or self.fail("expected a range, such as _{k=0..n}")
        body_place = self.place
        is_range_first = self.ahead(2) in (["name", "="], ["name", ">="])
        if is_range_first:
            ranges = [read_range(self)]
            self.expect(",")
            body_place = self.place
        else:
            comma = next(t for t in outermost(self.tokens[self.place :]) if t.kind in (",", "end"))
            self.place, ranges = self.tokens.index(comma, self.place), []
            while self.take(","):
                ranges.append(read_iterator(self))
            if self.previous.kind == ")" and opening.kind == "(":  # SymPy has the innermost first
                ranges.reverse()
        end, self.place = self.place, body_place
        with self._binding(ranges, token):
            body = self.sum()
        if not is_range_first:
            self.expect(",")
            self.place = end
        self.expect(CLOSING[opening.kind])
        return ranges, body

    @contextmanager
    def _binding(self, ranges: list[Range], token: Token) -> Iterator[None]:
        names = [str(r.variable) for r in ranges]
        self.bound |= dict.fromkeys(names, token)
        self.counters += names
        yield
        del self.counters[len(self.counters) - len(names) :]

    def _reach(self, token: Token, variables: list[str]) -> Expr:
        """The body of an operator that has no brackets of its own."""
        self.take("*")
        is_product, is_bracketed = token.kind == "product", self.next.kind in CLOSING
        if is_product:
            self._open_products.append((self._depth, variables[-1]))
        body = self.product()
        while self.next.kind in ("+", "-") and self._next_term_holds(variables):
            body += (1 if self.expect(self.next.kind).kind == "+" else -1) * self.product()
        if is_product:
            self._open_products.pop()
            if self.next.kind in ("+", "-") and not is_bracketed and self.previous.kind != ")":
                self.fail("how far does the product reach? Put its body in brackets", token)
        return body

    def _next_term_holds(self, variables: list[str]) -> bool:
        """Whether the term after the next sign has one of the variables, and does not bind it."""
        rest = self.tokens[self.place + 1 :]
        end = next(token for token in outermost(rest) if token.kind in _ENDS_A_TERM)
        uses = [at for at in range(rest.index(end)) if rest[at].text in variables]
        return bool(uses) and not any(_is_binding(self.tokens, self.place + 1 + at) for at in uses)

    def _product_ends(self) -> bool:
        """One product over a range is no part of another's body, unless it holds its variable."""
        if self._open_products and self._open_products[-1][0] == self._depth:
            has_sign = self.next.kind in ("*", "/")
            is_operator = self.tokens[self.place + has_sign].kind in BIG_OPERATORS
            if is_operator and not self._next_term_holds([self._open_products[-1][1]]):
                return True
        return super()._product_ends()

    def _check_factor(self, factors: list[Expr], factor: Expr, token: Token) -> None:
        """In Product_{k=1..n} (2k + 1) / n!, the last factor may be meant to stand outside."""
        if self._open_products and self._open_products[-1][0] == self._depth:
            variable = Symbol(self._open_products[-1][1])
            is_late = any(earlier.has(variable) for earlier in factors)
            if is_late and factor.free_symbols and variable not in factor.free_symbols:
                self.fail("is this inside the product? Put it in front, or in its brackets", token)

    def _coefficient(self) -> Expr:
        """[x^n] f."""
        token, variable, _ = self.previous, Symbol(self.expect("name").text), self.expect("^")
        position = self._group() if self.next.kind == "{" else self.product()
        self.expect("]")
        known_divisors = len(self.divisors)
        self.bound[variable.name] = token
        self.series.append(variable)
        body = self._reach(token, [variable.name])
        self.series.pop()
        del self.divisors[known_divisors:]
        return Coefficient(body, variable, position)

    def _integral(self, token: Token) -> Expr:
        """Integral f dx, which vanishes at 0, or Integral_{t=0..x} f dt."""
        x = self.series[-1]
        if self.take("_"):
            self.expect("{")
            variable, _, lower = Symbol(self.expect("name").text), self.expect("="), self.sum()
            _, upper, _ = self.expect(".."), self.sum(), self.expect("}")
        else:
            variable, lower, upper = x, S.Zero, x
        body = self.sum()
        if self.expect("differential").text != f"d{variable}" or (lower, upper) != (0, x):
            self.fail(f"expected an integral from 0 to {x}", token)
        return Integral(body, x) if variable == x else Integral(body, (variable, 0, x))

    def _defined(self, token: Token) -> Expr:
        """A name that a "where" explains, with its arguments put in."""
        definition = self.definitions[token.text]
        parameters = [Symbol(name) for name in definition.parameters]
        arguments = self.series[-1:] if parameters else []  # C may be short for C(x)
        if parameters and self.take("_"):
            arguments = [self._subscript()]
            arguments += self._list() if len(parameters) > 1 else []
        elif parameters and self.next.kind in ("(", "["):
            arguments = self._list()
        elif self.series and self.next.kind == "(" and not self._opens_a_factor():
            is_at_variable = self._list() == self.series[-1:]
            if not is_at_variable:
                self.fail(f"is {token.text} a function or a factor? Write its '*'", token)
        if len(arguments) != len(parameters):
            self.fail(f"{token.text} takes {len(parameters)} argument(s)", token)
        value = self._expanded(token, definition)
        return self._finite(
            instantiate(value, dict(zip(parameters, arguments, strict=True))), token
        )

    def _opens_a_factor(self) -> bool:
        """A series is not applied to 1 + x, so the bracket in A(1 + x) is a factor."""
        return self.ahead(3) in (["(", "number", "+"], ["(", "number", "-"])

    def _expanded(self, token: Token, definition: Definition) -> Expr:
        if token.text in self._expanding:
            self.fail(f"{token.text} is defined by itself: give a formula for it", token)
        saved, known_divisors = (self.text, self.tokens, self.place), len(self.divisors)
        is_quoted = definition.text == self.text
        self.text, self.place = definition.text, 0
        self.tokens = mark_notation(definition.tokens, self.definitions if is_quoted else {})
        self._expanding.append(token.text)
        value = self.sum()
        if self.next.kind != "end":
            self.fail("expected an operator")
        self._expanding.pop()
        self.text, self.tokens, self.place = saved
        del self.divisors[known_divisors:]
        size = sum(1 for _ in islice(preorder_traversal(value), LARGEST_DEFINITION + 1))
        limits.check_size("the size of a definition", size, LARGEST_DEFINITION, "build it in SymPy")
        return value


def _is_binding(tokens: list[Token], place: int) -> bool:
    """Whether the name is the variable of a range, as in k=0..n, {k, 0, n} or [x^n]."""
    before, after = tokens[place - 1].kind, tokens[place + 1].kind
    return after in ("=", ">=", ">", "<=", "<") or before == "coefficient" or before + after == "{,"
