"""The closure rules: write an expression in the index as a linear form in basis sequences.

An *atom* is a sequence such as n!, x^n or P(n + 1). The first use of a family fixes a window of
atoms, and any nearby shift is rewritten into that window by the family's relation. A *monomial* is
a product of atoms, and a *form* is a combination of monomials with coefficients rational in the
index. Shifting a monomial gives a form again, and only finitely many monomials ever appear. They
are the state of a first-order system, which stays small since equal monomials are shared:
P(n)² needs three, not four.

Each rewriting is an identity wherever none of the `guards` is zero.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator
from contextlib import contextmanager
from functools import reduce

from sympy import (
    Add,
    Expr,
    Mul,
    Pow,
    Product,
    S,
    Sum,
    Symbol,
    cos,
    cosh,
    exp,
    factorial2,
    sin,
    sinh,
)

from holosym import limits
from holosym.deriving.members import Member, as_member
from holosym.errors import NotHolonomicError
from holosym.symbolic.atoms import K, is_undefined, shown
from holosym.symbolic.gammas import QUOTIENTS
from holosym.symbolic.instantiate import build, instantiate, peel
from holosym.symbolic.spelling import brief

Monomial = frozenset[tuple[Expr, int]]
Form = dict[Monomial, Expr]

ONE: Monomial = frozenset()
NEARBY = 16  # a shift further than this from every window opens a new one
STEEPEST = 32  # the largest c in a subsequence a(c n + d)

# f(a + b) = f(a) even(b) + sign · partner(a) odd(b)
ADDITION = {
    sin: (cos, 1, cos, sin),
    cos: (cos, -1, sin, sin),
    sinh: (cosh, 1, cosh, sinh),
    cosh: (cosh, 1, sinh, sinh),
}


class IndexInSummand(NotHolonomicError):
    """The body of a sum holds the index. It has a recurrence once the index has a value."""


def monomial_expr(monomial: Monomial) -> Expr:
    return Mul(*(atom**exponent for atom, exponent in monomial))


def atom_form(atom: Expr, coefficient: Expr = S.One) -> Form:
    return {frozenset({(atom, 1)}): coefficient}


def add(forms: Iterable[Form]) -> Form:
    parts = defaultdict(list)
    for form in forms:
        for monomial, coefficient in form.items():
            parts[monomial].append(coefficient)
    limits.check_size("the order", len(parts), limits.ORDER, "evaluate the parts separately")
    return {monomial: total for monomial, terms in parts.items() if (total := Add(*terms)) != 0}


def multiply(left: Form, right: Form) -> Form:
    return add({_times(a, b): c * d} for a, c in left.items() for b, d in right.items())


def _times(left: Monomial, right: Monomial) -> Monomial:
    exponents = dict(left)
    for atom, exponent in right:
        exponents[atom] = exponents.get(atom, 0) + exponent
    return frozenset(item for item in exponents.items() if item[1])


@contextmanager
def quoting(expr: Expr, shift: int, index: Symbol) -> Iterator[None]:
    """Refuse an expression in K as it was written, with `index` in the place of K + shift."""
    try:
        yield
    except NotHolonomicError:
        Closure(index).expand(instantiate(expr, {K: K - shift}))
        raise


class Closure:
    """The windows and guards of one derivation. `index` serves only the error messages."""

    def __init__(self, index: Symbol) -> None:
        self.index = index
        self.guards: set[Expr] = set()
        self._windows: dict[Hashable, list[Expr]] = defaultdict(list)
        self._invertible: set[Expr] = set()
        self._forms: dict[Expr, Form] = {}

    def open_windows(self, expr: Expr) -> None:
        """Start each family at its lowest shift in `expr`, so that relations run forwards."""
        if isinstance(expr, Sum | Product):
            return
        parts, members = [expr], list[tuple[Expr, int, Expr]]()
        while parts:
            part = parts.pop()
            if part.is_Add or part.is_Mul or part.is_Pow:
                parts.extend(part.args)
            elif part.has(K) and (member := as_member(part)):
                members.append((member.position.as_coeff_Add()[0], len(members), part))
        for _, _, part in sorted(members):
            self.expand(part)

    def expand(self, expr: Expr) -> Form:
        if expr not in self._forms:
            self._forms[expr] = self._expand(expr)
        return self._forms[expr]

    def expand_scaled(self, expr: Expr) -> Form:
        """As `expand`, but a constant factor joins the monomials and stays out of the matrix."""
        constant, rest = expr.as_independent(K, as_Add=False)
        number, constant = constant.as_coeff_Mul(rational=True)
        scale = {ONE: number} if constant == 1 else atom_form(constant, number)
        self._invertible.add(constant)
        return multiply(scale, self.expand(rest))

    def shift(self, monomial: Monomial) -> Form:
        """The form of the monomial at K + 1."""
        product: Form = {ONE: S.One}
        for atom, exponent in sorted(monomial, key=lambda item: item[0].sort_key()):
            form = self.expand(instantiate(atom, {K: K + 1})) if atom.has(K) else atom_form(atom)
            product = multiply(product, self._power(form, exponent, atom))
        return product

    def guard_windows(self) -> None:
        """Note where a gamma function meets a pole, even if it has cancelled from every form."""
        for window in [atom for atom in self._invertible if atom.func in QUOTIENTS]:
            self.shift(frozenset({(window, 1)}))

    def _expand(self, expr: Expr) -> Form:
        if not expr.has(K):  # an undefined constant must reach the initial values, not the matrix
            return atom_form(expr) if is_undefined(expr) else {ONE: expr} if expr != 0 else {}
        if expr == K:
            return {ONE: K}
        if expr.is_Add:
            return add(map(self.expand, expr.args))
        if expr.is_Mul:
            return reduce(multiply, map(self.expand, expr.args))
        if expr.is_Pow and expr.exp.is_Integer:
            return self._power(self.expand(expr.base), int(expr.exp), expr)
        if (expr.is_Pow or expr.func is exp) and not expr.as_base_exp()[0].has(K):
            return self._geometric(expr)
        if expr.func in QUOTIENTS:
            return self._gamma_quotient(expr)
        if expr.func in ADDITION:
            return self._oscillation(expr)
        if member := as_member(expr):
            return self._member(expr, member)
        if isinstance(expr, Sum | Product):
            return self._separated_sum(expr)
        raise self._refusal(expr, "has no linear recurrence that holosym can derive")

    def _power(self, form: Form, exponent: int, expr: Expr) -> Form:
        if len(form) == 1:
            ((monomial, coefficient),) = form.items()
            if exponent < 0:
                if not all(atom in self._invertible for atom, _ in monomial):
                    raise self._refusal(expr, "divides by a sequence that is not hypergeometric")
                self.guards.add(coefficient)
            power = build(Pow, [coefficient, S(exponent)])
            return {frozenset((atom, e * exponent) for atom, e in monomial): power}
        if exponent < 0:
            raise self._refusal(expr, "divides by a sequence that is not hypergeometric")
        limits.check_size("the order", exponent, limits.ORDER, "evaluate the base separately")
        return reduce(multiply, [form] * exponent)

    def _geometric(self, expr: Expr) -> Form:
        """base^(a K + b)."""
        base, exponent = expr.as_base_exp()
        windows = self._windows[base, self._slope(exponent, expr)]
        if not windows:
            windows.append(expr)
            self._invertible.add(expr)
        first = windows[0].as_base_exp()[1]
        distance = (exponent - first).expand()
        if distance.is_Integer and not base.is_nonzero and abs(distance) <= limits.DEGREE:
            # A power of zero jumps where its exponent passes 0.
            self.guards.update(first + i for i in range(min(distance, 0), max(distance, 0) + 1))
            if distance < 0 and base != 0:
                self.guards.add(base)
        return atom_form(windows[0], S.One if base == 0 else build(Pow, [base, distance]))

    def _gamma_quotient(self, expr: Expr) -> Form:
        """Γ(a + d) = Γ(a) · a (a + 1) ... (a + d - 1), for each gamma function in the quotient."""
        factors = QUOTIENTS[expr.func](*expr.args)
        slopes = tuple(self._rational_slope(argument, expr) for argument, _ in factors)
        reach = NEARBY + max(map(abs, slopes)) * max(slope.q for slope in slopes)
        limits.check_size("the degree", reach - NEARBY, limits.DEGREE, "use a smaller multiple")
        for window in self._windows[expr.func, slopes]:
            bases = QUOTIENTS[expr.func](*window.args)
            moves = [
                (new - old).expand() for (new, _), (old, _) in zip(factors, bases, strict=True)
            ]
            if all(move.is_Integer and abs(move) <= reach for move in moves):
                ratio = S(2) ** moves[0] if expr.func is factorial2 else S.One
                for (base, exponent), move in zip(bases, moves, strict=True):
                    crossed = [base + i for i in range(min(move, 0), max(move, 0))]
                    self.guards.update(crossed)
                    ratio *= Mul(*crossed) ** (exponent if move > 0 else -exponent)
                if not is_undefined(ratio) and ratio != 0:
                    return atom_form(window, ratio)
        self._windows[expr.func, slopes].append(expr)
        self._invertible.add(expr)
        return atom_form(expr)

    def _oscillation(self, expr: Expr) -> Form:
        """The addition theorems, down to sin(a K) and cos(a K)."""
        slope = self._slope(expr.args[0], expr)
        phase = expr.args[0].subs(K, 0)
        even, sign, partner, odd = ADDITION[expr.func]
        pairs = ((expr.func, even(phase)), (partner, sign * odd(phase)))
        return add(atom_form(f(slope * K, evaluate=False), weight) for f, weight in pairs)

    def _member(self, expr: Expr, member: Member) -> Form:
        """Keep a member that lies in a window; otherwise take one step towards the nearest."""
        position = member.position.expand()
        slope = self._rational_slope(position, expr)
        limits.check_size("a subsequence's step", abs(slope), STEEPEST, "evaluate term by term")
        if slope < 0 and not member.is_reversible:
            raise self._refusal(expr, "runs backwards through a recurrence that cannot be reversed")
        lowest = -NEARBY - abs(slope.p) if member.is_reversible else 0
        relation = member.relation(position)
        depth = len(relation.coefficients) - 1
        windows = self._windows[member.family, slope]
        offsets = [d for window in windows if (d := position - window).is_Integer]
        offsets = [d for d in offsets if lowest <= d < depth + NEARBY + abs(slope.p)]
        if not offsets:
            for part, index in member.written():
                Closure(index).expand(part)  # so that a refusal quotes no shifted copy
            windows.append(position)
        offset = min(offsets, key=lambda d: max(-d, d - depth + 1), default=0)
        if 0 <= offset < depth:
            if depth == 1 and relation.forcing == 0:
                self._invertible.add(member.at(position))
            return atom_form(member.at(position))

        solved = depth if offset > 0 else 0
        m = position - solved
        coefficients, forcing, guards = member.relation(m)
        weights = [self.expand(coefficient) for coefficient in coefficients]
        if any(set(weight) - {ONE} for weight in weights):
            raise self._refusal(expr, "multiplies factors that are not rational in their index")
        self.guards.update([*guards, coefficients[solved]])
        terms = [self.expand_scaled(forcing) if member.is_reversible else self.expand(forcing)]
        for i, weight in enumerate(weights):
            if i != solved and weight:
                terms.append(multiply({ONE: -weight[ONE]}, self.expand(member.at(m + i))))
        return multiply(self._power(weights[solved], -1, expr), add(terms))

    def _separated_sum(self, expr: Sum | Product) -> Form:
        """A factor that does not depend on the variable of summation can stand in front."""
        body, variable, lower, upper = peel(expr)
        outside, inside = body.as_independent(variable, as_Add=False)
        if isinstance(expr, Product) or inside.has(K) or lower.has(K):
            raise IndexInSummand(
                f"{shown(expr, self.index)} holds {self.index} inside, so it has a recurrence "
                f"in {variable} only: give {self.index} a value, as evaluate and terms do"
            )
        return self.expand(outside * Sum(inside, (variable, lower, upper)))

    def _slope(self, argument: Expr, expr: Expr) -> Expr:
        if not argument.is_polynomial(K) or (slope := argument.diff(K)).has(K):
            raise self._refusal(expr, f"has an argument that is not linear in {self.index}")
        return slope

    def _rational_slope(self, argument: Expr, expr: Expr) -> Expr:
        if not (slope := self._slope(argument, expr)).is_Rational:
            raise self._refusal(expr, f"needs a rational multiple of {self.index} as its argument")
        return slope

    def _refusal(self, part: Expr, reason: str) -> NotHolonomicError:
        return NotHolonomicError(
            f"{brief(shown(part, self.index))} {reason}: if the sequence is holonomic, "
            "give its recurrence to holosym.Recurrence"
        )
