"""Linear forms in the index n and the variable of summation k, and regions of their plane."""

from dataclasses import dataclass
from typing import NamedTuple

from flint import fmpq
from sympy import Add, Dummy, Expr, Pow, S, ceiling, floor, pi, sin

from holosym.deriving.constants import as_rational
from holosym.errors import NotHolonomicError, PrecisionError
from holosym.symbolic.atoms import K, Measured
from holosym.symbolic.term import Term

J = Dummy("k")  # the variable of summation; K is the index
ZERO = fmpq()
MOST_EXPANDED = 8  # the highest power that SymPy may multiply out
FEWEST_BITS = 2  # that tell a number from zero


class Unproved(NotHolonomicError):
    """The sum is not of a kind for which a recurrence is proved. The message says why."""


class Split(Exception):
    """Split(p, q): the summand is hypergeometric only once n is fixed modulo p, and k modulo q."""


class Linear(NamedTuple):
    """n · index + k · variable + constant + generic. The last, if not 0, is never rational."""

    n: fmpq = ZERO
    k: fmpq = ZERO
    constant: fmpq = ZERO
    generic: Expr | None = None

    def plus(self, other: "Linear | fmpq | int") -> "Linear":
        if not isinstance(other, Linear):
            return Linear(self.n, self.k, self.constant + other, self.generic)
        generic = self.generic if other.generic is None else other.generic
        if self.generic is not None and other.generic is not None:
            return linear(self.as_expr() + other.as_expr(), Residue(1, 0))
        return Linear(self.n + other.n, self.k + other.k, self.constant + other.constant, generic)

    def minus(self, other: "Linear") -> "Linear":
        return self.plus(other.times(-1))

    def times(self, factor: fmpq | int) -> "Linear":
        generic = None if self.generic is None else self.generic * as_rational(fmpq(factor))
        return Linear(self.n * factor, self.k * factor, self.constant * factor, generic)

    def moved(self, n: int, k: int) -> "Linear":
        return self.plus(self.n * n + self.k * k)

    def along(self, line: "Linear") -> "Linear":
        """The form where k = line(n)."""
        slope, constant = self.n + self.k * line.n, self.constant + self.k * line.constant
        return Linear(slope, ZERO, constant, self.generic)

    def at(self, n: int, k: int = 0) -> fmpq:
        """The rational part of the value."""
        return self.n * n + self.k * k + self.constant

    def zero_line(self) -> "Linear | None":
        """The line k(n) on which the form is zero, if there is one."""
        if not self.k or self.generic is not None:
            return None
        return Linear(-self.n / self.k, ZERO, -self.constant / self.k)

    def as_expr(self) -> Expr:
        n, k, constant = map(as_rational, self[:3])
        return n * K + k * J + constant + (0 if self.generic is None else self.generic)


class Residue(NamedTuple):
    """The indices n ≡ remainder (mod modulus)."""

    modulus: int
    remainder: int

    def is_whole(self, form: Linear) -> bool:
        """Whether the form is an integer for these n and whole k. Otherwise it never is."""
        if form.generic is not None:
            return False
        if form.k.q != 1 or self.modulus % form.n.q:
            raise Split(int(form.n.q), int(form.k.q))
        return form.at(self.remainder).q == 1

    def floor(self, form: Linear) -> Linear:
        if form.generic is not None:
            raise Unproved("a floor holds a parameter")
        self.is_whole(form)
        value = form.at(self.remainder)
        return form.plus(value.floor() - value)


def linear(expr: Expr, residue: Residue) -> Linear:
    """The expression as a linear form. Within a residue class, a floor of one is linear too."""
    n, k, rest = slopes(expr, residue)
    constant, generic = rest.as_coeff_Add(rational=True)
    if not (n.is_Rational and k.is_Rational):
        raise Unproved("an argument, a denominator or a limit is not linear with rational slopes")
    is_generic = generic.free_symbols or generic.has(Measured) or generic.is_rational is False
    if generic != 0 and not is_generic:
        raise Unproved(f"{generic} may or may not be rational")
    if generic.has(Measured) and not generic.free_symbols:
        _confirm_fractional(rest * n.q * k.q)
    n, k, constant = (fmpq(c.p, c.q) for c in (n, k, constant))
    return Linear(n, k, constant, None if generic == 0 else generic)


def _confirm_fractional(number: Expr) -> None:
    """Floats may add up to a whole number, and a ball may hold one."""
    try:
        is_fractional = not Term.evaluator(sin(pi * number, evaluate=False), FEWEST_BITS).is_zero
    except PrecisionError:
        is_fractional = False
    if not is_fractional:
        raise Unproved("its floating-point numbers may put a pole at a whole number")


def slopes(expr: Expr, residue: Residue) -> tuple[Expr, Expr, Expr]:
    """a, b and c, where the expression is a n + b k + c."""
    if any(power.exp.is_Rational and power.exp > MOST_EXPANDED for power in expr.atoms(Pow)):
        raise Unproved("an argument, a denominator or a limit holds a high power")
    parts: dict[Expr, list[Expr]] = {K: [], J: [], S.One: []}
    for term in Add.make_args(without_floors(expr, residue).expand()):
        coefficient, variable = term.as_independent(K, J, as_Add=False)
        if variable not in parts and term != 0:
            raise Unproved("an argument, a denominator or a limit is not linear")
        parts.get(variable, []).append(coefficient)
    return Add(*parts[K]), Add(*parts[J]), Add(*parts[S.One])


def without_floors(expr: Expr, residue: Residue) -> Expr:
    def removed(part: Expr) -> Expr:
        sign = 1 if isinstance(part, floor) else -1
        return sign * residue.floor(linear(sign * part.args[0], residue)).as_expr()

    if not expr.has(floor, ceiling):
        return expr
    return expr.replace(lambda e: isinstance(e, floor | ceiling) and e.has(K, J), removed)


@dataclass
class Threshold:
    """The index from which everything holds that has been assumed of large n."""

    first: int

    def exclude(self, n: fmpq) -> None:
        self.first = max(self.first, int(n.floor()) + 1)

    def is_positive(self, form: Linear) -> bool:
        """Whether a form in n alone is positive from some index on. It then keeps its sign."""
        if not form.n:
            return form.constant > 0
        self.exclude(-form.constant / form.n)
        return form.n > 0


class Region(NamedTuple):
    """Where the signs are read: at large n of one residue, on the line k = line(n)."""

    residue: Residue
    line: Linear
    threshold: Threshold

    def is_whole(self, form: Linear) -> bool:
        return self.residue.is_whole(form)

    def is_pole(self, form: Linear) -> bool:
        """Whether Γ(form) is at one of its poles."""
        return self.is_whole(form) and not self.threshold.is_positive(form.along(self.line))


class Point(NamedTuple):
    """A single (n, k), with the same questions as a `Region`."""

    n: int
    k: int

    def is_whole(self, form: Linear) -> bool:
        return form.generic is None and form.at(self.n, self.k).q == 1

    def is_pole(self, form: Linear) -> bool:
        return form.generic is None and (value := form.at(self.n, self.k)).q == 1 and value <= 0
