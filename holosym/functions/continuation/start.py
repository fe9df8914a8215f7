"""An initial value problem, ready to be continued: its operator, and its germ at the origin."""

from collections.abc import Callable, Mapping
from functools import cached_property
from itertools import count

from sympy import Add, Dummy, Expr, Function, S, Symbol, cancel, factorial, ff

from holosym.errors import InitialValueError, LimitError, SingularityError
from holosym.functions.continuation.forcing import Forcing
from holosym.functions.continuation.germ import Coefficients, Germ
from holosym.functions.continuation.judge import Judge, Undecided
from holosym.functions.continuation.operator import THETA, Operator, by_power
from holosym.functions.continuation.site import Site
from holosym.sequences.recurrence import Recurrence
from holosym.symbolic.atoms import K, is_undefined
from holosym.symbolic.instantiate import instantiate
from holosym.symbolic.solution import DifferentialEquation, primes
from holosym.symbolic.spelling import brief

MOST_DEGREE = 2_000  # of a polynomial solution that is looked for


class Start:
    """`site` is a homogeneous equation at the origin, and `germ` picks one of its solutions."""

    def __init__(
        self, equation: DifferentialEquation, values: Mapping[Symbol, Expr], judge: Judge
    ) -> None:
        self._equation, self._values, self._judge = equation, values, judge
        self._origin = self._value(equation.origin, "the origin")
        operator = Operator(equation.coefficients, values, judge)
        forcing = self._value(equation.forcing, "the forcing term")
        given = {j: self._value(v, self._name(j)) / factorial(j) for j, v in equation.given}
        if forcing != 0:
            self.site, series = self._forced(operator, forcing, given)
            self._parts = [series]
        else:
            self.site = Site(operator, self._origin)
            self._parts = [self._branch(*branch) for branch in equation.branches] or [
                Coefficients(self.site, S.Zero, given, self._name)
            ]
        self.germ: Germ = [part.branch(self.site) for part in self._parts]

    def _value(self, expr: Expr, name: str) -> Expr:
        value = instantiate(expr, self._values)
        if is_undefined(value):
            raise SingularityError(f"{name} has a pole at these values: move off it")
        return value

    def _name(self, order: int) -> str:
        return f"{self._equation.name}{primes(order)}({brief(self._origin)})"

    def _branch(self, exponent: Expr, coefficients: tuple[Expr, ...]) -> Coefficients:
        exponent = self._value(exponent, "an exponent")
        given = {n: self._value(c, "an initial value") for n, c in enumerate(coefficients)}

        def name(n: int) -> str:
            return f"the coefficient of t^({brief(exponent + n)})"

        return Coefficients(self.site, exponent, given, name, lambda _: S.One)

    def _forced(
        self, operator: Operator, term: Expr, given: dict[int, Expr]
    ) -> tuple[Site, Coefficients]:
        """The homogeneous equation goes on, but the user's own gives the Taylor coefficients."""
        judge, origin = self._judge, self._origin
        polynomials = [operator.number(p, operator.numbers) for p in operator.coefficients]
        scale = cancel(
            polynomials[-1] / self._value(self._equation.coefficients[-1], "a coefficient")
        )
        forcing = Forcing(term * scale, origin, self._equation.variable, judge)
        polynomials = [p * forcing.denominator for p in polynomials]
        own = Site(Operator(polynomials, {}, judge, is_forced=True), origin)
        walls = polynomials[-1] * forcing.walls
        site = Site(Operator(forcing.homogeneous(polynomials), {}, judge, walls), origin)
        right = self._right_side(own, polynomials[-1], forcing.coefficient)
        return site, Coefficients(own, S.Zero, given, self._name, forcing=right)

    def _right_side(
        self, site: Site, leading: Expr, taylor: Callable[[int], Expr]
    ) -> Callable[[int], Expr]:
        """The site has multiplied the equation by a constant, and by t^(order - valuation)."""
        v, order = site.valuation, site.operator.order
        for n in range(v - order):
            if not self._judge.is_zero(taylor(n), "the forcing term vanishes at the origin"):
                raise SingularityError(
                    f"the solutions have a pole at the origin {brief(self._origin)}: "
                    "give the initial values at another point"
                )
        scaled = site.operator.number(by_power(site.rows[0], THETA)[order], site.numbers)
        scale = scaled * factorial(v) / instantiate(leading.diff(K, v), {K: self._origin})
        return lambda n: scale * taylor(n + v - order)

    def at_origin(self, order: int) -> Expr:
        """The limit of a derivative there."""
        judge, total = self._judge, S.Zero
        question = "an exponent at the origin has a positive real part"
        for (exponent, _), series in zip(self.germ, self._parts, strict=True):
            if exponent.free_symbols:
                raise Undecided(f"cannot tell whether {question}: give its symbols values")
            for n in count():
                power = exponent + n - order
                if judge.real_sign(power, question) > 0:
                    break
                term = series[n] * ff(exponent + n, order)
                if judge.is_zero(power, question):
                    total += term
                elif not judge.is_zero(term, "an initial value is zero"):
                    raise SingularityError(
                        f"the function has no limit at its origin {brief(self._origin)}: "
                        "choose a point beside it"
                    )
        return total

    @cached_property
    def polynomial(self) -> Expr | None:
        """The solution in K, if it is proved to be a polynomial.

        Its degree is then a root of the last row, and a run of zeros follows that coefficient.
        """
        site, judge, series = self.site, self._judge, self._parts[0]
        if self._equation.branches:
            return None
        depth = (len(site.rows) - 1) * site.period
        try:
            last = next(row for row in reversed(site.rows) if row)
            degree = max((n for n in site.integer_roots(last) if n <= MOST_DEGREE), default=0)
            later = {*range(degree + 1, degree + depth + 1), *self.germ[0].coefficients}
            question = "the series ends"
            if not all(judge.is_zero(series[n], question) for n in later if n > degree):
                return None
        except (Undecided, LimitError):
            return None
        return Add(*(series[n] * (K - self._origin) ** n for n in range(degree + 1)))

    def recurrence(self) -> Recurrence:
        """Of the Taylor coefficients at the origin."""
        if self._equation.branches:
            raise InitialValueError(
                "this function is given by series with exponents: for Taylor coefficients, give a "
                "list of its value and derivatives"
            )
        site, c = self.site, Function("c")
        names = {symbol.name for symbol in self._equation.parameters}
        n = Dummy("n") if "n" in names else Symbol("n")
        lags = range(0, len(site.rows) * site.period, site.period)
        rows = [site.operator.number(row, {**site.numbers, THETA: n}) for row in site.rows]
        relation = Add(
            *((row * c(n)).subs(n, n - lag) for lag, row in zip(lags, rows, strict=True))
        )
        given = dict.fromkeys(range(-lags[-1], 0), S.Zero) | self.germ[0].coefficients
        return Recurrence(relation, c(n), given, start=0)
