"""From initial values to the one power series that has them, in exact arithmetic."""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from sympy import Add, Expr, S, factorial

from holosym import limits
from holosym.errors import InitialValueError, SingularityError
from holosym.functions.continuation.judge import Judge, simplified
from holosym.functions.continuation.operator import THETA, by_power
from holosym.functions.continuation.site import Site
from holosym.symbolic.spelling import brief

Form = dict[int | None, Expr]  # Σ form[n] c_n over free coefficients, plus form[None]


class Branch(NamedTuple):
    """t^exponent Σ c_n t^n, known by the c_n that its recurrence leaves free."""

    exponent: Expr
    coefficients: dict[int, Expr]


Germ = list[Branch]  # a solution near its origin: the sum of these


class Coefficients:
    """The c_n of a solution t^exponent Σ c_n t^n at a regular site, from some that are `given`.

    `name` spells the initial value that c_n stands for, and `scale(n)` is its ratio to c_n.
    `forcing(n)` is the coefficient of t^n on the right of the site's equation, if that is not 0.
    """

    def __init__(
        self,
        site: Site,
        exponent: Expr,
        given: Mapping[int, Expr],
        name: Callable[[int], str],
        scale: Callable[[int], Expr] = factorial,
        forcing: Callable[[int], Expr] | None = None,
    ) -> None:
        if not site.is_regular:
            raise SingularityError(
                f"the origin {brief(site.centre)} is an irregular singular point, where a power "
                "series need not converge: give the initial values at another point"
            )
        self._site, self._exponent, self._given = site, exponent, given
        self._judge: Judge = site.operator.judge
        self._name, self._scale, self._forcing = name, scale, forcing
        self.roots = site.integer_exponents(exponent)
        self._first = 0 if forcing or not self.roots else self.roots[0]  # the others are zero
        self._forms: dict[int, Form] = {}
        self._rows: list[list[Expr]] = []
        if site.is_ordinary and sorted(given) == self.roots and exponent == 0:
            self._forms = {n: {None: value} for n, value in given.items()}
        else:
            self._solve()

    def branch(self, site: Site) -> Branch:
        """As a solution of the equation at `site`, which may be a multiple of the one here."""
        free = self.roots if site is self._site else site.integer_exponents(self._exponent)
        return Branch(self._exponent, {n: self[n] for n in free})

    def __getitem__(self, n: int) -> Expr:
        if n < self._first:
            return S.Zero
        for m in self._indices(max(self._forms) + 1, n):
            self._forms[m] = self._next(m)
        return self._forms[n].get(None, S.Zero)

    def _indices(self, first: int, last: int) -> range:
        what = "the number of coefficients that have to be found exactly"
        limits.check_size(what, last - first, limits.SINGLE_STEPS, "start at an ordinary point")
        return range(first, last + 1)

    def _solve(self) -> None:
        """Run the recurrence in the free coefficients. Each condition removes one of them."""
        for n in sorted(self._given):
            if n < self._first:
                self._impose_given(n, {})
        for n in self._indices(self._first, max([0, *self.roots, *self._given])):
            if n not in self.roots:
                self._forms[n] = self._next(n)
            elif self._impose(self._earlier(n)):
                self._forms[n] = {n: S.One}
            else:
                raise InitialValueError(
                    f"no power series at {brief(self._site.centre)} has these initial values, as "
                    f"the solutions with them have a logarithm from order {n} on: change them, or "
                    "give them at an ordinary point",
                    n,
                )
            if n in self._given:
                self._impose_given(n, self._forms[n])
        if missing := [n for n in self.roots if n in self._forms[n]]:
            names = " and ".join(map(self._name, missing))
            raise InitialValueError(
                f"too few initial values: the solution depends on {names}, so give "
                + ("it" if len(missing) == 1 else "them"),
                missing[0],
            )

    def _impose_given(self, n: int, form: Form) -> None:
        known = form.get(None, S.Zero)
        if not self._impose({**form, None: known - self._given[n]}):
            needed, given = (brief(value * self._scale(n)) for value in (known, self._given[n]))
            raise InitialValueError(
                f"{self._name(n)} = {given} contradicts the equation, whose power series "
                f"{'with the earlier values ' if form else ''}has {self._name(n)} = {needed}: "
                "correct it, or leave it out",
                n,
            )

    def _impose(self, condition: Form) -> bool:
        """Make a form zero, if that can be done."""
        question = "the initial values agree with the equation"
        for free in sorted((n for n in condition if n is not None), reverse=True):
            pivot = condition[free]
            condition = {n: weight for n, weight in condition.items() if n != free}
            if self._judge.is_zero(pivot, question):
                continue
            for n, form in self._forms.items():
                if free in form:
                    weight = form.pop(free)
                    self._forms[n] = _combination([(S.One, form), (-weight / pivot, condition)])
            return True
        return self._judge.is_zero(condition.get(None, S.Zero), question)

    def _next(self, n: int) -> Form:
        return _combination([(-1 / self._row(0, n), self._earlier(n))])

    def _earlier(self, n: int) -> Form:
        """What the earlier coefficients add to the equation for c_n."""
        period = self._site.period
        earlier = [(lag, n - lag * period) for lag in range(1, len(self._site.rows))]
        terms = [(self._row(lag, m), self._forms[m]) for lag, m in earlier if self._forms.get(m)]
        if self._forcing:
            terms.append((S.NegativeOne, {None: self._forcing(n)}))
        return _combination(terms)

    def _row(self, lag: int, n: int) -> Expr:
        """The weight of c_n in the equation for the coefficient `lag` periods later."""
        site = self._site
        if not self._rows:
            self._rows = [
                [site.operator.number(c, site.numbers) for c in by_power(row, THETA)]
                for row in site.rows
            ]
        return Add(*(c * (self._exponent + n) ** j for j, c in enumerate(self._rows[lag])))


def _combination(terms: Sequence[tuple[Expr, Form]]) -> Form:
    keys = {key for _, form in terms for key in form}
    sums = {
        key: simplified(Add(*(weight * form[key] for weight, form in terms if key in form)))
        for key in keys
    }
    return {key: value for key, value in sums.items() if value != 0}
