"""`Goal`: what is asked, with nothing said yet of how to get it."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from sympy import Expr, Integer, Product, Sum, Symbol, hyper
from sympy.core.numbers import Infinity

from holosym.compiler.compiled import Compiled
from holosym.symbolic.atoms import K
from holosym.symbolic.instantiate import instantiate
from holosym.symbolic.term import Term
from holosym.walking.walk import Walk

Values = Mapping[Symbol, Expr]


class Goal(NamedTuple):
    """The values of a `subject`, with `values` for its parameters.

    `at` is an index, an ascending range of them, or ∞ for the limit. A *constant* has None there.
    """

    subject: Compiled | Expr
    values: Values
    at: int | range | Infinity | None = None
    variable: Symbol = K  # the index, if the subject is an expression
    sequence: int | None = None  # of coupled sequences, one other than the user's
    eager: bool = False  # it is how a named function is computed, and has no other closed form

    @property
    def is_compiled(self) -> bool:
        return isinstance(self.subject, Compiled)

    @property
    def expr(self) -> Expr:
        assert not isinstance(self.subject, Compiled)
        return self.subject

    @property
    def indices(self) -> range:
        assert isinstance(self.at, int | range)
        return self.at if isinstance(self.at, range) else range(self.at, self.at + 1)

    @property
    def own_terms(self) -> range | None:
        """The indices that it asks of a recurrence, if its subject is just a `Term` of that."""
        if not isinstance(term := self.subject, Term):
            return None
        if self.at is None and term.position.is_Integer:
            return range(int(term.position), int(term.position) + 1)
        is_fixed = not any(value.has(self.variable) for value in term.values.values())
        if isinstance(self.at, int | range) and term.position == self.variable and is_fixed:
            return self.indices
        return None

    def walk(self) -> Walk:
        assert isinstance(self.subject, Compiled)
        return Walk(self.subject, self.values)

    def constants(self) -> list["Goal"] | None:
        """The terms one by one, each with its index put in. None if there is no formula."""
        if not isinstance(self.subject, Compiled):
            formula, variable = self.subject, self.variable
        elif self.subject.system.equations or self.eager:
            return None
        else:
            formula, variable = self.subject.system.basis[0], K
        return [constant(formula, {**self.values, variable: Integer(n)}) for n in self.indices]


def covering(indices: Sequence[int]) -> range:
    """The shortest range that holds some ascending indices."""
    first = indices[0]
    return range(first, indices[-1] + 1, math.gcd(*(n - first for n in indices)) or 1)


def constant(expr: Expr, values: Values) -> Goal:
    """The goal of an expression without an index, with the values put in as far as that suits.

    A sum keeps its symbols, so that it is compiled once for all points. Whole numbers go in even
    there, since they may decide whether it is holonomic.
    """
    if isinstance(expr, Sum | Product | hyper):
        expr = instantiate(expr, {s: v for s, v in values.items() if v.is_Integer})
        values = {s: v for s, v in values.items() if not v.is_Integer}
    if isinstance(expr, Sum | Product | hyper):
        return Goal(expr, values)
    return Goal(instantiate(expr, values), {})
