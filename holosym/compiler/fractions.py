"""The border between SymPy and FLINT: an `Expr` to a quotient of integer polynomials, and back."""

from collections.abc import Iterable, Mapping, Sequence
from math import comb, prod

from flint import fmpz, fmpz_mpoly, fmpz_mpoly_ctx
from sympy import Add, Expr, Integer, Mul, Rational

from holosym import limits
from holosym.errors import SingularityError
from holosym.symbolic.atoms import K
from holosym.symbolic.spelling import brief

Fraction = tuple[fmpz_mpoly, fmpz_mpoly]

LARGEST_BITS = 2 * 10**8  # of all the coefficients of one expanded formula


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
        relation: fmpz_mpoly | None = None,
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
                    common = p.gcd(q)
                    p, q = p / common, q / common
            self._known[expr] = (-p, -q) if q.leading_coefficient() < 0 else (p, q)
        return self._known[expr]

    def _times(self, a: fmpz_mpoly, b: fmpz_mpoly) -> fmpz_mpoly:
        if (pairs := len(a) * len(b)) > limits.TERMS:
            box = prod(int(i + j + 1) for i, j in zip(a.degrees(), b.degrees(), strict=True))
            _check_expansion(min(pairs, box), height(a) + height(b))
        return a * b if self._relation is None else a * b % self._relation

    def _power(self, base: fmpz_mpoly, exponent: int) -> fmpz_mpoly:
        if exponent == 1 or not base:
            return base
        if self._relation is not None and base.degrees()[1]:  # reduce on the way
            _check_expansion(1, exponent * (height(base) + height(self._relation)))
            half = self._power(base, exponent // 2)
            return self._times(self._times(half, half), base if exponent % 2 else base**0)
        box = prod(int(degree) * exponent + 1 for degree in base.degrees())
        terms = min(box, comb(exponent + len(base) - 1, min(len(base) - 1, exponent, 50)))
        _check_expansion(terms, exponent * height(base))
        return base**exponent


def height(polynomial: fmpz_mpoly) -> int:
    """The bits that one more factor `polynomial` can add to the coefficients of a product."""
    return (sum(map(abs, polynomial.coeffs()), fmpz()) - 1).bit_length()


def _check_expansion(terms: int, bits: int) -> None:
    cure = "use smaller exponents, or dps= for a numerical value"
    limits.check_size("the number of terms of an expanded formula", terms, limits.TERMS, cure)
    limits.check_size("the size in bits of an expanded formula", terms * bits, LARGEST_BITS, cure)


def rational(numerator: fmpz, denominator: fmpz) -> Rational:
    """A SymPy number, reduced by GMP: Python's own gcd takes quadratic time."""
    common = numerator.gcd(denominator) * (-1 if denominator < 0 else 1)
    return Rational.from_coprime_ints(int(numerator // common), int(denominator // common))


def to_expr(polynomial: fmpz_mpoly, variables: Sequence[Expr], divisor: fmpz | int = 1) -> Expr:
    """The expanded SymPy form of polynomial / divisor."""
    terms = zip(polynomial.monoms(), polynomial.coeffs(), strict=True)
    return Add(*(rational(c, fmpz(divisor)) * monomial(variables, e) for e, c in terms))


def monomial(variables: Sequence[Expr], exponents: Sequence[int]) -> Expr:
    return Mul(*(x ** Integer(int(e)) for x, e in zip(variables, exponents, strict=True) if e))
