"""Rational functions on FLINT's polynomials, in which every derivation computes.

The constants of an expression are variables too. A root such as √2 comes with its relation, and
anything else (a parameter, π, Γ(1/3)) is free. So an identity in the field is true, while a
non-zero element may yet be zero in truth: that is ruled out wherever one is divided by.
"""

from collections.abc import Callable, Mapping, Sequence
from functools import reduce
from math import lcm, prod
from typing import TypeAlias, TypeVar

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx, fmpq_poly, fmpz
from sympy import Add, Expr, Integer, Mul, Rational, S, Symbol

from holosym import limits
from holosym.deriving.budget import CURE, SECONDS, Budget
from holosym.deriving.constants import as_rational, confirm_nonzero, content
from holosym.errors import LimitError, PrecisionError, SingularityError
from holosym.symbolic.atoms import is_undefined

FACTORED_BITS = 64  # of a number under a root that is split into primes

T = TypeVar("T")
Scalar: TypeAlias = "Ratio | fmpq | fmpz | int"


class _Missing(Exception):
    """The field lacks base^(1/degree)."""


def in_field(
    variables: Sequence[Symbol], work: Callable[["Field"], T], seconds: float = SECONDS
) -> T:
    """Do the work in a field that has all the constants that it comes upon, within `seconds`."""
    atoms, roots, budget = list(variables), dict[Expr, int](), Budget(seconds)
    while True:
        try:
            return work(Field(atoms, roots, budget))
        except RecursionError:
            raise LimitError("the expression is nested too deeply: simplify it") from None
        except _Missing as missing:
            base, degree = missing.args
            if degree == 1:
                atoms.append(base)
            else:
                roots[base] = lcm(degree, roots.get(base, 1))
                limits.check_size("the degree of a root", roots[base], limits.ORDER, CURE)


class Field:
    """Q(atoms), with a `degree`-th root of each base in `roots`. `in_field` finds both."""

    def __init__(self, atoms: Sequence[Expr], roots: Mapping[Expr, int], budget: Budget) -> None:
        self._degrees, self.budget = dict(roots), budget
        # The newest root comes first in the order of monomials, so a remainder reduces its power.
        bases = list(reversed(self._degrees))
        self.symbols = [*(b ** Rational(1, self._degrees[b]) for b in bases), *atoms]
        self.ring = fmpq_mpoly_ctx.get(("v", len(self.symbols)), "lex")
        self._unit = self.ring.constant(1)
        self.zero, self.one = self.number(0), self.number(1)
        generators = [self.polynomial(g) for g in self.ring.gens()]
        self.places = {atom: i for i, atom in enumerate(atoms, len(bases))}
        self._known = {atom: generators[i] for atom, i in self.places.items()}
        self._roots = dict(zip(bases, generators, strict=False))
        self.relations: list[tuple[int, int, fmpq_mpoly]] = []
        for place, base in reversed(list(enumerate(bases))):
            if (value := self.of(base)).denominator.is_one():
                degree = self._degrees[base]
                relation = self.ring.gen(place) ** degree - value.numerator
                self.relations.insert(0, (place, degree, relation))
        self.is_faithful = all(atom.is_Symbol for atom in atoms) and all(
            base.is_Symbol or base.is_prime or (base, degree) == (-1, 2)
            for base, degree in self._degrees.items()
        )

    def number(self, value: fmpq | fmpz | int) -> "Ratio":
        return Ratio(self, self.ring.constant(value), self._unit)

    def polynomial(self, polynomial: fmpq_mpoly) -> "Ratio":
        return Ratio(self, polynomial, self._unit)

    def of(self, expr: Expr) -> "Ratio":
        """An expression that is rational in the variables."""
        if expr.is_Rational:
            return self.number(fmpq(expr.p, expr.q))
        if expr not in self._known:
            self._known[expr] = self._convert(expr)
        return self._known[expr]

    def _convert(self, expr: Expr) -> "Ratio":
        if is_undefined(expr):
            raise SingularityError("a constant in the expression is undefined: move off the pole")
        if expr.is_Add:
            return sum(map(self.of, expr.args), self.zero)
        if expr.is_Mul:
            return prod(map(self.of, expr.args), start=self.one)
        base, exponent = expr.as_base_exp()
        if exponent == 1 or not exponent.is_Rational:
            raise _Missing(expr, 1)
        if exponent.is_Integer:
            return self.of(base) ** exponent.p
        if base.is_Rational and max(abs(base.p), base.q).bit_length() <= FACTORED_BITS:
            factors = base.factors().items()
            return prod((self._root(S(p), e * exponent) for p, e in factors), start=self.one)
        return self._root(base, exponent)

    def _root(self, base: Expr, exponent: Rational) -> "Ratio":
        whole, rest = divmod(exponent.p, exponent.q)
        power = self.of(base) ** whole
        if not rest:
            return power
        if self._degrees.get(base, 1) % exponent.q:
            raise _Missing(base, exponent.q)
        return power * self._roots[base] ** (rest * self._degrees[base] // exponent.q)

    def times(self, a: fmpq_mpoly, b: fmpq_mpoly) -> fmpq_mpoly:
        """A product, reduced by the relations, and refused if time or memory would run out."""
        self.budget.allow_product(a, b)
        return self.reduced(a * b)

    def reduced(self, polynomial: fmpq_mpoly) -> fmpq_mpoly:
        for _, _, relation in self.relations:
            polynomial %= relation
        return polynomial

    def quotient(self, numerator: fmpq_mpoly, denominator: fmpq_mpoly) -> "Ratio":
        """The reduced fraction, for a denominator that is not zero and holds no root."""
        if not denominator.is_constant():
            common = numerator.gcd(denominator)
            numerator, denominator = numerator / common, denominator / common
        scale = denominator.leading_coefficient()
        return Ratio(self, numerator / scale, denominator / scale)

    def reciprocal(self, polynomial: fmpq_mpoly) -> "Ratio":
        """1/polynomial. The Faddeev-LeVerrier recursion clears the roots from the denominator."""
        if not polynomial:
            raise SingularityError("the expression divides by zero: check it")
        if not (self.is_faithful or polynomial.is_constant()):
            confirm_nonzero(self.expr(polynomial))
        numerator = self._unit
        for place, degree, _ in self.relations:
            if polynomial.degrees()[place] > 0:
                cofactor = self._unit
                for i in range(1, degree):
                    product = self.times(polynomial, cofactor)
                    cofactor = product - product.subs({place: 0}) * degree / i
                numerator = self.times(numerator, cofactor)
                polynomial = self.times(polynomial, cofactor)
        if not polynomial:
            raise PrecisionError("the roots in the expression depend on each other: simplify them")
        return self.quotient(numerator, polynomial)

    def expr(self, polynomial: fmpq_mpoly) -> Expr:
        def term(exponents: Sequence[int], c: fmpq) -> Expr:
            pairs = zip(self.symbols, exponents, strict=True)
            return Mul(as_rational(c), *(x ** Integer(int(e)) for x, e in pairs if e))

        return Add(*(term(exponents, c) for exponents, c in polynomial.terms()))

    def cleared(self, ratios: Sequence["Ratio"]) -> tuple[list["Ratio"], "Ratio"]:
        """The ratios over their greatest common divisor, and that divisor.

        The results are polynomials with coprime integer coefficients.
        """
        multiple = reduce(lambda a, b: a * (b / a.gcd(b)), (r.denominator for r in ratios))
        common = reduce(fmpq_mpoly.gcd, (r.numerator for r in ratios))
        tops = [self.times(r.numerator / common, multiple / r.denominator) for r in ratios]
        scale = content(c for top in tops for c in top.coeffs())
        divisor = self.quotient(common * scale, multiple)
        return [self.polynomial(top / scale) for top in tops], divisor


class Ratio:
    """An element of a `Field`, in lowest terms, with a monic denominator that holds no root."""

    __slots__ = ("field", "numerator", "denominator")

    def __init__(self, field: Field, numerator: fmpq_mpoly, denominator: fmpq_mpoly) -> None:
        self.field, self.numerator, self.denominator = field, numerator, denominator

    def __bool__(self) -> bool:
        return not self.numerator.is_zero()

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Ratio):
            return self.denominator.is_one() and self.numerator == other
        return self.numerator == other.numerator and self.denominator == other.denominator

    def __hash__(self) -> int:
        return hash((*self.numerator.coeffs(), *self.denominator.coeffs()))

    def __neg__(self) -> "Ratio":
        return Ratio(self.field, -self.numerator, self.denominator)

    def __add__(self, other: Scalar) -> "Ratio":
        field, a, b = self.field, self.numerator, self.denominator
        if not isinstance(other, Ratio):
            return Ratio(field, a + b * other, b)
        c, d = other.numerator, other.denominator
        if b == d:
            return Ratio(field, a + c, b) if b.is_one() else field.quotient(a + c, b)
        common = b.gcd(d)
        b, d = b / common, d / common
        total = field.quotient(field.times(a, d) + field.times(c, b), common)
        return Ratio(field, total.numerator, field.times(total.denominator, field.times(b, d)))

    def __sub__(self, other: Scalar) -> "Ratio":
        return self + -other

    def __mul__(self, other: Scalar) -> "Ratio":
        field, a, b = self.field, self.numerator, self.denominator
        if not isinstance(other, Ratio):
            return Ratio(field, a * other, b) if other else field.zero
        c, d = other.numerator, other.denominator
        if b.is_one() and d.is_one():
            return Ratio(field, field.times(a, c), b)
        if field.relations:
            return field.quotient(field.times(a, c), field.times(b, d))
        g, h = a.gcd(d), c.gcd(b)
        return Ratio(field, field.times(a / g, c / h), field.times(b / h, d / g))

    def __truediv__(self, other: Scalar) -> "Ratio":
        return self * (other.inverse() if isinstance(other, Ratio) else 1 / fmpq(other))

    def __pow__(self, exponent: int) -> "Ratio":
        if exponent < 0:
            return self.inverse() ** -exponent
        if exponent < 2:
            return self if exponent else self.field.one
        half = self ** (exponent // 2)
        self.field.budget.allow_square(half.numerator)
        return half * half * self if exponent % 2 else half * half

    def inverse(self) -> "Ratio":
        return self.field.reciprocal(self.numerator) * self.field.polynomial(self.denominator)

    def has(self, variable: Symbol) -> bool:
        place = self.field.places[variable]
        return self.numerator.degrees()[place] > 0 or self.denominator.degrees()[place] > 0

    def degree(self, variable: Symbol) -> int:
        """Of the numerator; -1 for zero."""
        return int(self.numerator.degrees()[self.field.places[variable]])

    def derivative(self, variable: Symbol) -> "Ratio":
        field, a, b = self.field, self.numerator, self.denominator
        da, db = a.derivative(field.places[variable]), b.derivative(field.places[variable])
        if not db:
            return field.quotient(da, b)
        common = b.gcd(db)
        top = field.times(da, b / common) - field.times(a, db / common)
        return field.quotient(top, field.times(b, b / common))

    def at(self, variable: Symbol, value: Scalar) -> "Ratio":
        """The value at a number or a polynomial. A pole there is a `SingularityError`."""
        field, place = self.field, self.field.places[variable]
        if isinstance(value, Ratio):
            images = list(field.ring.gens())
            images[place] = value.numerator
            a, b = (field.reduced(p.compose(*images)) for p in (self.numerator, self.denominator))
        else:
            a, b = (p.subs({place: value}) for p in (self.numerator, self.denominator))
        if b.is_constant() and b:
            return field.polynomial(a / b.leading_coefficient())
        return field.polynomial(a) * field.reciprocal(b)

    def shift(self, variable: Symbol, step: int) -> "Ratio":
        if not step:
            return self
        images = list(self.field.ring.gens())
        images[self.field.places[variable]] += step
        return Ratio(self.field, self.numerator.compose(*images), self.denominator.compose(*images))

    def coefficients(self, variable: Symbol) -> list["Ratio"]:
        """Of a polynomial in the variable, lowest first."""
        field, place = self.field, self.field.places[variable]
        rows: list[dict[tuple[int, ...], fmpq]] = [{} for _ in range(self.degree(variable) + 1)]
        for exponents, c in self.numerator.terms():
            rows[exponents[place]][(*exponents[:place], 0, *exponents[place + 1 :])] = c
        return [field.quotient(field.ring.from_dict(row), self.denominator) for row in rows]

    def top(self) -> "Ratio":
        return self.field.polynomial(self.numerator)

    def bottom(self) -> "Ratio":
        return self.field.polynomial(self.denominator)

    def factors(self) -> list[tuple["Ratio", int]]:
        """The irreducible factors of the numerator, with their multiplicities."""
        return [(self.field.polynomial(f), int(e)) for f, e in self.numerator.factor()[1]]

    def roots(self, variable: Symbol) -> list[fmpq]:
        """The rational numbers at which it is zero whatever the other variables are."""
        place, rows = self.field.places[variable], dict[tuple[int, ...], fmpq_poly]()
        for exponents, c in self.numerator.terms():
            others = (*exponents[:place], *exponents[place + 1 :])
            rows.setdefault(others, fmpq_poly())[exponents[place]] = c
        return [root for root, _ in reduce(fmpq_poly.gcd, rows.values()).roots()]

    def as_number(self) -> fmpq | None:
        if not (self.numerator.is_constant() and self.denominator.is_one()):
            return None
        return self.numerator.leading_coefficient() if self else fmpq()

    def as_expr(self) -> Expr:
        scale = content(self.denominator.coeffs())
        return self.field.expr(self.numerator / scale) / self.field.expr(self.denominator / scale)

    def as_factored(self) -> Expr:
        """A polynomial as a product."""
        self.field.budget.check_time()
        scale, factors = self.numerator.factor()
        parts = [self.field.expr(f) ** int(e) for f, e in factors]
        if len(parts) == 1 and parts[0].is_Add and scale != 1:  # SymPy would multiply it out
            return Mul(as_rational(scale), parts[0], evaluate=False)
        return Mul(as_rational(scale), *parts)
