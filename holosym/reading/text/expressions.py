"""The grammar of arithmetic, by recursive descent.

sum     = product {("+" | "-") product} | product "mod" signed
product = signed {["*" | "/"] signed}
signed  = ("+" | "-") signed | postfix ["^" signed]
postfix = atom ["!" | "!!"]
atom    = number | name | name arguments | name "_" subscript | "(" sum ")" | LaTeX forms
"""

from collections.abc import Collection

from sympy import (
    Add,
    Expr,
    Function,
    I,
    Mod,
    Mul,
    S,
    Symbol,
    binomial,
    ceiling,
    factorial,
    factorial2,
    floor,
)

from holosym.reading.text.cursor import Cursor
from holosym.reading.text.doubts import looks_like_tag, only_groups
from holosym.reading.text.tokens import CLOSING, SEPARATORS, Token, is_latex, tokenize
from holosym.reading.text.vocabulary import (
    CONSTANTS,
    ELEMENTARY,
    FUNCTIONS,
    GREEK,
    NOT_FINITE,
    is_known,
)

BIG_OPERATORS = {"sum", "product", "coefficient", "integral"}
STARTS_A_FACTOR = {
    *("number", "name", "defined", "hyper", "reversion", "frac", "binom", "√", "⌊", "⌈"),
    *CLOSING,
    *BIG_OPERATORS,
}
_TAG_OR_FACTOR = "is this a factor or the number of an equation? Write its '*', or remove it"


class Parser(Cursor):
    """Reads formulas from tokens. The names in `sequences` take an index."""

    def __init__(
        self, text: str, tokens: list[Token], sequences: Collection[str] = (), index: str = ""
    ) -> None:
        super().__init__(text, tokens)
        self.sequences, self.index = sequences, index
        self.counters = [index]  # the index, and the variables of the sums that are open
        self.series: list[Symbol] = []  # the variables of the power series that are open

    def sum(self) -> Expr:
        terms = [self.product()]
        while sign := self.take("+", "-"):
            terms.append(self.product() * (-1 if sign.kind == "-" else 1))
        if mark := self.take("mod"):
            modulus = self.signed()
            if len(terms) > 1 or self.next.kind in ("+", "-", "*", "/", *STARTS_A_FACTOR):
                self.fail("how far does mod reach? Write ((a + b) mod m)", mark)
            return self._call(Mod, [terms[0], modulus], mark)
        return Add(*terms)

    def product(self) -> Expr:
        last = self.place  # where the latest factor begins
        factors, after_division = [self.signed()], False
        while not self._product_ends():
            mark, token = self.take("*", "/"), self.next
            if not mark:
                self._check_implicit(after_division, last)
            last = self.place
            factor, after_division = self.signed(), bool(mark and mark.kind == "/")
            self._check_factor(factors, factor, token)
            factors.append(self._power(factor, S.NegativeOne, token) if after_division else factor)
        return Mul(*factors)

    def signed(self) -> Expr:
        with self._nested():
            if sign := self.take("+", "-"):
                return self.signed() * (-1 if sign.kind == "-" else 1)
            base = self.postfix()
            if not (mark := self.take("^")):
                return base
            exponent = self._group() if self.next.kind == "{" else self.signed()
            if self._counter_touches_number():
                self.fail("is the index in the exponent? Write x^(2*n) or x^2*n", self.next)
            return self._power(base, exponent, mark)

    def postfix(self) -> Expr:
        value = self.atom()
        if mark := self.take("!", "!!"):
            value = self._call(factorial if mark.kind == "!" else factorial2, [value], mark)
        return value

    def atom(self) -> Expr:
        token = self.next
        if self.take("number"):
            return self._number(token)
        if self.take("name"):
            return self._name(token)
        if self.take("frac"):
            return self._group() * self._power(self._group(), S.NegativeOne, token)
        if self.take("binom"):
            return self._call(binomial, [self._group(), self._group()], token)
        if self.take("√"):
            return self._root(token)
        if self.take("⌊", "⌈"):
            inside = self.sum()
            self.expect("⌋" if token.kind == "⌊" else "⌉")
            return self._call(floor if token.kind == "⌊" else ceiling, [inside], token)
        return self._bracket()

    def _product_ends(self) -> bool:
        return self.next.kind not in ("*", "/") and self.next.kind not in STARTS_A_FACTOR

    def _check_factor(self, factors: list[Expr], factor: Expr, token: Token) -> None:
        """Refuse a factor that may not follow the others. Here any may."""

    def _group(self) -> Expr:
        opening = self.take(*CLOSING) or self.fail("expected a number, a name or a bracket")
        value = self.sum()
        if mark := self.take("choose"):
            value = self._call(binomial, [value, self.sum()], mark)
        self.expect(CLOSING[opening.kind])
        return value

    def _bracket(self) -> Expr:
        """A group that stands by itself, where [ ] and { } have other meanings too."""
        opening, inside = self.next, self._group()
        is_round = opening.kind == "(" or (opening.kind == "{" and is_latex(self.text))
        if not (is_round or inside.has(*self.series) or only_groups(inside, self.counters)):
            self.fail(
                "these brackets can be read in two ways: write (...) to group, "
                "or floor(...) to round down",
                opening,
            )
        return inside

    def _list(self) -> list[Expr]:
        opening = self.take(*CLOSING) or self.fail("expected arguments in brackets")
        values = [self.sum()]
        while self.take(","):
            values.append(self.sum())
        self.expect(CLOSING[opening.kind])
        return values

    def _root(self, token: Token) -> Expr:
        with self._nested():
            is_bare, radicand = self.next.kind not in CLOSING, self.atom()
        if is_bare and self.next.kind in STARTS_A_FACTOR and self._touches():
            self.fail("how far does the root reach? Write sqrt(2*x) or sqrt(2)*x", token)
        return self._power(radicand, S.Half, token)

    def _name(self, token: Token) -> Expr:
        name = token.text
        if name in self.sequences:
            return self._term(token)
        if name.lower() in FUNCTIONS and (
            self.next.kind in CLOSING or name not in {*GREEK, *CONSTANTS}
        ):
            return self._function(token)
        if name in NOT_FINITE:
            self.fail(f"{name} is not finite: give a finite number", token)
        if self.take("_"):  # a parameter such as x_1
            return Symbol(f"{name}_{self._subscript()}")
        return CONSTANTS[name] if name in CONSTANTS and name not in self.counters else Symbol(name)

    def _term(self, token: Token) -> Expr:
        return Function(token.text)(*([self._subscript()] if self.take("_") else self._list()))

    def _function(self, token: Token) -> Expr:
        name, exponent = token.text.lower(), S.One
        if name == "sqrt" and self.text[token.start] == "\\" and self.next.kind == "[":
            root = self._power(self._group(), S.NegativeOne, token)
            return self._power(self._group(), root, token)
        if name == "round" and self.next.kind == "[":
            self.fail("Mathematica rounds a half to even: write Floor[x + 1/2] if it is up", token)
        if name in ELEMENTARY and self.take("^"):  # sin^2(x)
            exponent = (
                self._group() if self.next.kind == "{" else self._number(self.expect("number"))
            )
            if not (exponent.is_Integer and exponent > 0):
                self.fail("is this a power or an inverse? Write 1/sin(x) or arcsin(x)", token)
        is_bare = name in ELEMENTARY and self.next.kind in ("number", "name")
        arguments = [self._bare_argument(token)] if is_bare else self._list()
        if len(arguments) not in FUNCTIONS[name]:
            counts = " or ".join(map(str, FUNCTIONS[name]))
            self.fail(f"{token.text} takes {counts} argument(s)", token)
        value = self._call(FUNCTIONS[name][len(arguments)], arguments, token)
        return value if exponent == 1 else self._power(value, exponent, token)

    def _bare_argument(self, function: Token) -> Expr:
        """The x or 2x in sin x or sin 2x, if nothing follows that might belong to it."""
        with self._nested():
            argument = self.atom()
            if self.previous.kind == "number" and self.next.kind == "name" and self._touches():
                argument *= self.atom()
        is_function = self.next.text.lower() in FUNCTIONS
        if self.next.kind in ("^", "!") or not (self._product_ends() or is_function):
            self.fail(f"put the argument of {function.text} in brackets", function)
        return argument

    def _subscript(self) -> Expr:
        if self.next.kind in CLOSING:
            return self._group()
        token = self.take("name", "number") or self.fail("expected a subscript")
        if self._counter_touches_number():
            self.fail("is the index in the subscript? Write a(2*n) or a(2)*n", self.next)
        if token.kind == "number":
            return self._number(token)
        if self.next.kind in ("+", "-") and self._touches():
            after = self.tokens[self.place + 1]
            if after.kind == "number" and after.start == self.next.stop:
                name, shift = self.tokens[self.place - 3].text, self.next.text + after.text
                self.fail(
                    f"{name}_{token.text}{shift} can be read in two ways: write "
                    f"{name}({token.text}{shift}) or {name}({token.text}) {shift[0]} {shift[1:]}",
                    self.next,
                )
        return Symbol(token.text)

    def _counter_touches_number(self) -> bool:
        is_counter = self.next.kind == "name" and self.next.text in self.counters
        return self.previous.kind == "number" and is_counter and self._touches()

    def _check_implicit(self, after_division: bool, last: int) -> None:
        """The next factor has no sign before it. The one before begins at the place `last`."""
        before, token = self.previous, self.next
        if after_division and token.kind not in BIG_OPERATORS:
            self.fail("is this factor above or below the line? Write a/(b*c) or (a/b)*c", token)
        is_power = self.ahead(2) == ["number", "^"]  # as in (n - 1) 2^n
        follows_number = before.kind == "number" and last == self.place - 1
        if token.kind == "number" and (follows_number or not is_power):
            self.fail("an operator is missing before this number", token)
        self._check_tags(last)
        for word in (before, token):
            is_word = word.kind == "name" and len(word.text.rstrip("0123456789")) > 1
            if is_word and not self._knows(word.text):
                self.fail(
                    f"{word.text!r} is not a known function: remove it, or write its '*'", word
                )

    def _knows(self, name: str) -> bool:
        return name in self.sequences or is_known(name)

    def _check_tags(self, last: int) -> None:
        """A number in brackets at either end of a statement may be no factor at all."""
        if self._depth:
            return
        if last == 0 or self.tokens[last - 1].kind in SEPARATORS:
            bracket, following = self._bracket_at(last)
            gap = self.text[self.tokens[last].stop : self.next.start]
            is_set_apart = self.tokens[last].kind == "number" and gap.isspace() and gap != " "
            if is_set_apart or (following is self.next and looks_like_tag(bracket)):
                self.fail(_TAG_OR_FACTOR, self.tokens[last])
        bracket, following = self._bracket_at(self.place)
        is_last = following.kind in (*SEPARATORS, "end")
        if is_last and looks_like_tag(bracket) and bracket != f"({self.index})":
            self.fail(_TAG_OR_FACTOR, self.next)


def read_expression(text: str) -> Expr:
    """A value such as "0.8", "sqrt(2)/2" or "1+2j"."""
    tokens = tokenize(text.strip())
    parser = Parser(text.strip(), tokens)
    for token, following in zip(tokens, tokens[1:], strict=False):
        name = token.text
        known = name in NOT_FINITE or is_known(name)
        if token.kind == "name" and not known and (len(name) > 1 or following.kind in CLOSING):
            parser.fail(f"{name!r} is not a known function or constant: check the spelling", token)
    value = parser.sum()
    if parser.next.kind != "end":
        parser.fail("expected an operator (the decimal mark is '.')")
    return value.xreplace({Symbol("i"): I, Symbol("j"): I})
