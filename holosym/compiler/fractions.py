"""The border between SymPy and FLINT: an `Expr` to a quotient of integer polynomials, and back."""

from collections.abc import Iterable, Mapping, Sequence
from math import prod

from flint import fmpz, fmpz_mpoly, fmpz_mpoly_ctx
from gmpy2 import gcd, mpz
from sympy import Add, Expr, Integer, Mul, Rational

from holosym import limits
from holosym.algebra.counting import box, monomials_of_power, simplex
from holosym.algebra.relations import Relations
from holosym.errors import SingularityError
from holosym.symbolic.atoms import K
from holosym.symbolic.spelling import brief

Fraction = tuple[fmpz_mpoly, fmpz_mpoly]

LARGEST_BITS = 2 * 10**8  # of all the coefficients of one expanded formula
FEW_PAIRS = 16  # of terms, whose products are not much longer than the factors
DENSE_DEGREE = 10**7  # FLINT may write a polynomial out in full to find a gcd
CURE = "use smaller exponents, or dps= for a numerical value"


class Structure:
    """Sees expressions as sums, products and whole powers of *generators*.

    A generator is whatever is left: a symbol, pi, cos(t). With `group`, a constant made of several,
    such as the two parts of a complex float, counts as one, since each costs the algorithms a
    dimension of the power table.
    """

    def __init__(self, group: bool) -> None:
        self._group = group
        self._leaves: dict[Expr, frozenset[Expr]] = {}

    def parts(self, expr: Expr) -> Sequence[Expr]:
        """The operands of `expr`; none if it is a number or a generator."""
        if expr.is_Pow and expr.exp.is_Integer:
            return [expr.base]
        if not (expr.is_Add or expr.is_Mul):
            return []
        if self._group:
            constants = [arg for arg in expr.args if not arg.is_Rational and self._is_constant(arg)]
            if (
                len({leaf for arg in constants for leaf in self.leaves(arg)}) > 1
                and len(constants) > 1
            ):
                others = [arg for arg in expr.args if arg not in constants]
                return [*others, expr.func(*constants, evaluate=False)] if others else []
        return expr.args

    def leaves(self, expr: Expr) -> frozenset[Expr]:
        if expr not in self._leaves:
            parts = self.parts(expr)
            own = () if parts or expr.is_Rational else (expr,)
            self._leaves[expr] = frozenset(own).union(*map(self.leaves, parts))
        return self._leaves[expr]

    def generators(self, expressions: Iterable[Expr]) -> list[Expr]:
        found = {leaf for expr in expressions for leaf in self.leaves(expr)}
        return sorted(found - {K}, key=lambda leaf: leaf.sort_key())

    def _is_constant(self, expr: Expr) -> bool:
        return not any(leaf.free_symbols for leaf in self.leaves(expr))


class Converter:
    """Turns expressions into reduced fractions, given the fraction for each generator."""

    def __init__(
        self,
        structure: Structure,
        ring: fmpz_mpoly_ctx,
        generators: Mapping[Expr, Fraction],
        relation: Relations | None = None,
    ) -> None:
        self._structure, self._ring, self._relation = structure, ring, relation
        self._known = {K: (ring.gen(0), ring.constant(1)), **generators}

    def __call__(self, expr: Expr) -> Fraction:
        if expr.is_Rational:
            return self._ring.constant(expr.p), self._ring.constant(expr.q)
        if expr not in self._known:
            (p, q), *rest = map(self, self._structure.parts(expr))
            if expr.is_Pow:
                p, q = (
                    self._power(f, abs(int(expr.exp))) for f in ((p, q) if expr.exp > 0 else (q, p))
                )
                if not q:
                    raise SingularityError(f"{brief(expr)} divides by zero: check the values given")
            for a, b in rest:
                p = self._times(p, b) + self._times(a, q) if expr.is_Add else self._times(p, a)
                q = self._times(q, b)
                if not q.is_one():
                    common = common_factor(p, q)
                    p, q = p / common, q / common
            self._known[expr] = (-p, -q) if q.leading_coefficient() < 0 else (p, q)
        return self._known[expr]

    def _times(self, a: fmpz_mpoly, b: fmpz_mpoly) -> fmpz_mpoly:
        if len(a) * len(b) > limits.TERMS and not self._is_algebraic(a, b):
            _check_expansion(_terms_of_product(a, b), height(a) + height(b))
        return times(a, b, self._relation)

    def _power(self, base: fmpz_mpoly, exponent: int) -> fmpz_mpoly:
        if exponent == 1 or not base:
            return base
        if self._relation and any(base.degrees()[1 : len(self._relation.degrees) + 1]):
            growth = height(base) + max(map(height, self._relation.polynomials))
            _check_expansion(1, exponent * growth)
            half = self._power(base, exponent // 2)  # so as to reduce on the way
            return self._times(self._times(half, half), base if exponent % 2 else base**0)
        _check_expansion(terms_of_power(base, exponent), exponent * height(base))
        return base**exponent

    def _is_algebraic(self, *polynomials: fmpz_mpoly) -> bool:
        """Whether they lie in a number field whose elements are all short enough."""
        if self._relation is None or prod(self._relation.degrees) > limits.TERMS:
            return False
        return all(map(self._relation.is_number, polynomials))


def times(a: fmpz_mpoly, b: fmpz_mpoly, relation: Relations | None = None) -> fmpz_mpoly:
    """The reduced product, unless it is past the limits."""
    if (pairs := len(a) * len(b)) > FEW_PAIRS:
        each = (height(a) + height(b)) / 8 + 16 + a.context().nvars()
        if not limits.affordable(4 * pairs * each, 0):  # many pairs may share a monomial
            limits.check_cost(4 * _terms_of_product(a, b) * each, 0, CURE)
    return a * b if relation is None else a * b % relation


def common_factor(a: fmpz_mpoly, b: fmpz_mpoly) -> fmpz_mpoly:
    if len(a) > 1 and len(b) > 1:
        degree = int(max(*a.degrees(), *b.degrees()))
        limits.check_size("the degree of a fraction", degree, DENSE_DEGREE, CURE)
    return a.gcd(b)


def terms_of_power(base: fmpz_mpoly, exponent: int) -> float:
    degrees = [max(int(degree), 0) for degree in base.degrees()]
    return monomials_of_power(len(base), degrees, max(int(base.total_degree()), 0), exponent)


def _terms_of_product(a: fmpz_mpoly, b: fmpz_mpoly) -> float:
    degrees = [int(i + j) for i, j in zip(a.degrees(), b.degrees(), strict=True) if i + j]
    total_degree = int(a.total_degree() + b.total_degree())
    return min(len(a) * len(b), box(degrees), simplex(len(degrees), total_degree))


def height(polynomial: fmpz_mpoly) -> int:
    """The bits that one more factor `polynomial` can add to the coefficients of a product."""
    return (sum(map(abs, polynomial.coeffs()), fmpz()) - 1).bit_length()


def _check_expansion(terms: float, bits: int) -> None:
    limits.check_size("the number of terms of an expanded formula", terms, limits.TERMS, CURE)
    size = terms * limits.clamp(bits)
    limits.check_size("the size in bits of an expanded formula", size, LARGEST_BITS, CURE)


def rational(numerator: fmpz | mpz, denominator: fmpz | mpz) -> Rational:
    """A SymPy number, reduced by GMP: Python's own gcd takes quadratic time."""
    common = (
        gcd(numerator, denominator) if isinstance(denominator, mpz) else numerator.gcd(denominator)
    )
    common *= -1 if denominator < 0 else 1
    return Rational.from_coprime_ints(int(numerator // common), int(denominator // common))


def to_expr(polynomial: fmpz_mpoly, variables: Sequence[Expr], divisor: fmpz | int = 1) -> Expr:
    """The expanded SymPy form of polynomial / divisor."""
    if (count := len(polynomial)) > FEW_PAIRS:
        each = limits.BYTES_PER_SYMPY_TERM + 8 * len(variables)
        limits.check_cost(count * each, count * limits.SECONDS_PER_SYMPY_TERM, CURE)
    terms = zip(polynomial.monoms(), polynomial.coeffs(), strict=True)
    return Add(*(rational(c, fmpz(divisor)) * monomial(variables, e) for e, c in terms))


def monomial(variables: Sequence[Expr], exponents: Sequence[int]) -> Expr:
    """Like roots of integers are joined here, since SymPy would factor after each of them."""
    factors, radicands = [], dict[Rational, int]()
    for x, e in zip(variables, exponents, strict=True):
        if e and x.is_Pow and x.base.is_Integer and x.base.p > 0 and x.exp.is_Rational:
            power = x.exp * int(e)
            radicands[power] = radicands.get(power, 1) * x.base.p
        elif e:
            factors.append(x ** Integer(int(e)))
    return Mul(*factors, *(Integer(base) ** power for power, base in radicands.items()))
