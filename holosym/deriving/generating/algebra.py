"""Closure on differential equations: each operation of an expression, as generators.

Only finitely many monomials appear in all the derivatives of one function, so these are linearly
dependent. Every rule is an identity between the true functions. A relation between generators that
goes unseen can make an equation longer, but not wrong.
"""

from collections.abc import Iterator
from functools import reduce

from flint import fmpq
from sympy import Add, Derivative, Dummy, Expr, Integral, Rational, Symbol, cos, exp, hyper, sin

from holosym import limits
from holosym.deriving.dependence import accumulate, add_multiple, first_dependence
from holosym.deriving.field import Field, Ratio
from holosym.deriving.generating.generators import ONE, Element, Generator, Generators, plus
from holosym.deriving.generating.rewriting import (
    PRIMITIVES,
    differentiated,
    integrand,
    outer_derivative,
    refusal,
    rewritten,
)
from holosym.errors import NotHolonomicError
from holosym.symbolic.notation import SimpleRoot
from holosym.symbolic.solution import Solution

THETA = Dummy("theta")  # z d/dz, in the equation of pFq

_DIVIDES = "divides by a function that is neither algebraic nor an exponential"


class Algebra(Generators):
    """The generators that the expressions seen so far have needed."""

    def __init__(self, field: Field, x: Symbol) -> None:
        super().__init__(field, x)
        self._elements: dict[Expr, Element] = {x: {ONE: field.of(x)}}
        self._exponentials: dict[Expr, int] = {}

    def equation(self, expr: Expr, homogeneous: bool) -> tuple[list[Ratio], Ratio]:
        """Polynomials p_j and a rational function r with Σ p_j f^(j) = r."""
        rational_parts = []

        def derivatives() -> Iterator[Element]:
            element = self.element(expr)
            while True:
                rational_parts.append(element.get(ONE, self._field.zero))
                yield {m: c for m, c in element.items() if m != ONE or homogeneous}
                element = self.derivative(element)

        operator = first_dependence(self._field, derivatives())
        parts = (p * r for p, r in zip(operator, rational_parts, strict=True))
        return operator, sum(parts, self._field.zero)

    def element(self, expr: Expr) -> Element:
        if expr not in self._elements:
            self._elements[expr] = self._element(expr)
        return self._elements[expr]

    def _element(self, expr: Expr) -> Element:
        x = self._x
        if x not in expr.free_symbols:
            return {ONE: constant} if (constant := self._field.of(expr)) else {}
        if expr.is_Add:
            return reduce(plus, map(self.element, expr.args))
        if expr.is_Mul:
            return reduce(self.times, map(self.element, expr.args))
        if (simpler := rewritten(expr, x)) is not None:
            return self._standing_for(expr, simpler)
        if expr.is_Pow:
            return self._power(expr)
        if expr.func is exp:
            return self._exponential(expr)
        if expr.func in (sin, cos):
            return self._wave(expr)
        if expr.func in PRIMITIVES:
            inner = self.derivative(self.element(expr.args[0]))
            outer = self._standing_for(expr, outer_derivative(expr))
            return self._adjoin(Generator(self.times(outer, inner)))
        if isinstance(expr, hyper):
            return self._hypergeometric(expr)
        if isinstance(expr, Solution) and not any(v.has(x) for v in expr.values.values()):
            return self._solution(expr)
        if isinstance(expr, SimpleRoot):
            return self._root([self._algebraic(expr, self.element(q)) for q in expr.args[1:]])
        if isinstance(expr, Derivative):
            return self.derivative(self.element(differentiated(expr, x)))
        if isinstance(expr, Integral):
            body, upper = integrand(expr, x)
            inner = self.derivative(self.element(upper))
            return self._adjoin(Generator(self.times(self.element(body.subs(x, upper)), inner)))
        raise refusal(expr, "is not among the functions whose differential equations are known")

    def _standing_for(self, expr: Expr, simpler: Expr) -> Element:
        """An error names the part that the user wrote, and not what it was turned into."""
        try:
            return self.element(simpler)
        except NotHolonomicError:
            if not hasattr(expr, "limits"):
                for argument in expr.args:
                    self.element(argument)
                raise refusal(
                    expr, "has no linear differential equation that holosym knows"
                ) from None
            raise

    def _algebraic(self, expr: Expr, element: Element) -> Element:
        if not self._is_algebraic(element):
            raise refusal(expr, "has an argument that is not an algebraic function")
        return element

    def _power(self, expr: Expr) -> Element:
        base, exponent = self.element(expr.base), expr.exp
        is_high = exponent.is_Integer and abs(exponent) > limits.DEGREE and expr.base.is_Add
        if exponent.is_Integer and not is_high:  # a high power is quicker as an exponential
            base = base if exponent > 0 else self._inverse(expr, base)
            return self._whole_power(base, abs(int(exponent)))
        is_root = exponent.is_Rational and not is_high and self._is_algebraic(base)
        if is_root and exponent.p != 1:  # u^(p/q) = u^whole · (u^(1/q))^rest
            whole, rest = divmod(exponent.p, exponent.q)
            root = self.element(expr.base ** Rational(1, exponent.q))
            return self.times(self.element(expr.base**whole), self._whole_power(root, rest))
        if not (is_root or self._exponential_part(base) is not None):
            raise refusal(
                expr, "is a power of a function that is neither algebraic nor exponential"
            )
        growth = self.times(self.derivative(base), self._inverse(expr, base))
        growth = self.times(growth, self.element(exponent))
        if not is_root:
            return self._adjoin(Generator(growth, is_exponential=True))
        root = self._adjoin(generator := Generator(degree=exponent.q, power=base))
        generator.slope = self.times(growth, root)
        return root

    def _inverse(self, expr: Expr, element: Element) -> Element:
        """Of a function that is not zero, as the expansion of the whole confirms.

        If Σ c_i u^i = 0, and c_j is the first that is not zero, 1/u = -Σ_(i>j) c_i u^(i-j-1) / c_j.
        """
        if (part := self._exponential_part(element)) is None:
            raise refusal(expr, _DIVIDES)
        reciprocal = {tuple((i, -e) for i, e in part): self._field.one}
        element = self.times(element, reciprocal)
        if set(element) <= {ONE}:
            return self.times({ONE: element.get(ONE, self._field.zero).inverse()}, reciprocal)
        polynomial = self.annihilator(element)
        lowest = next(i for i, c in enumerate(polynomial) if c)
        total: Element = {}
        for coefficient in reversed(polynomial[lowest + 1 :]):
            total = self.times(total, element)
            accumulate(total, ONE, coefficient)
        return self.times(total, {m: -polynomial[lowest].inverse() for m in reciprocal})

    def _root(self, polynomial: list[Element]) -> Element:
        """A simple root y of Σ q_i y^i, which has y' = -Σ q_i' y^i / Σ i q_i y^(i-1)."""
        *lower, leading = polynomial
        scale = self.times(self._inverse(THETA, leading), {ONE: -self._field.one})
        if len(lower) == 1:
            return self.times(lower[0], scale)
        root = self._adjoin(generator := Generator(degree=len(lower)))

        def at_root(coefficients: list[Element]) -> Element:
            return reduce(lambda total, q: plus(self.times(total, root), q), reversed(coefficients))

        generator.power = self.times(at_root(lower), scale)
        in_x = at_root([self.derivative(q) for q in polynomial])
        in_y = at_root([{m: c * -i for m, c in q.items()} for i, q in enumerate(polynomial)][1:])
        generator.slope = self.times(in_x, self._inverse(THETA, in_y))
        return root

    def _exponential(self, expr: Expr) -> Element:
        """exp(r u + ...) = exp(u)^r ..., for a rational r."""
        product = {ONE: self._field.one}
        for part in Add.make_args(expr.args[0]):
            if self._x not in part.free_symbols:
                product = self.times(product, self.element(exp(part)))
                continue
            scale, unit = part.as_coeff_Mul(rational=True)
            if unit not in self._exponentials:
                self._adjoin(Generator(self._inner_slope(expr, unit), is_exponential=True))
                self._exponentials[unit] = len(self._generators) - 1
            power = ((self._exponentials[unit], fmpq(scale.p, scale.q)),)
            product = self.times(product, {power: self._field.one})
        return product

    def _inner_slope(self, expr: Expr, argument: Expr) -> Element:
        """An algebraic derivative is enough, so exp(asin(x)) and cos(log(1 + x)) are read."""
        return self._algebraic(expr, self.derivative(self.element(argument)))

    def _wave(self, expr: Expr) -> Element:
        argument = expr.args[0]
        slope = self._inner_slope(expr, argument)
        sine, cosine = self._adjoin(first := Generator()), self._adjoin(second := Generator())
        first.slope = self.times(slope, cosine)
        second.slope = self.times(slope, {m: -c for m, c in sine.items()})
        self._elements[sin(argument, evaluate=False)] = sine
        self._elements[cos(argument, evaluate=False)] = cosine
        return sine if expr.func is sin else cosine

    def _solution(self, expr: Solution) -> Element:
        """The generators are the derivatives of an `ODE` below its order."""
        self._algebraic(expr, self.element(expr.path[-1]))
        members = expr.derivatives()
        if expr not in members:
            raise refusal(expr, "is a derivative of the order of its equation, or beyond")
        generators = {member: Generator() for member in members}
        self._elements |= {member: self._adjoin(g) for member, g in generators.items()}
        slopes = [*members[1:], expr.by_the_equation()]
        for generator, slope in zip(generators.values(), slopes, strict=True):
            generator.slope = self.element(slope * expr.path[-1].diff(self._x))
        return self._elements[expr]

    def _hypergeometric(self, expr: hyper) -> Element:
        """The generators are θ^j F at the argument z, where θ ∏(θ + b - 1) F = z ∏(θ + a) F."""
        field, z = self._field, self._algebraic(expr, self.element(expr.argument))
        left, right = field.of(THETA), field.one
        for b in expr.bq:
            left *= field.of(THETA + b - 1)
        for a in expr.ap:
            right *= field.of(THETA + a)
        weights: list[Element] = [{} for _ in range(max(len(expr.ap), len(expr.bq) + 1) + 1)]
        for side, factor in ((left, {ONE: field.one}), (-right, z)):
            for weight, c in zip(weights, side.coefficients(THETA), strict=False):
                add_multiple(weight, c, factor)
        generators = [Generator() for _ in weights[1:]]
        members = [self._adjoin(generator) for generator in generators]
        lower = reduce(plus, map(self.times, weights, members))
        scale = self._inverse(expr, {m: -c for m, c in weights[-1].items()})
        growth = self.times(self.derivative(z), self._inverse(expr, z))
        for generator, image in zip(
            generators, [*members[1:], self.times(lower, scale)], strict=True
        ):
            generator.slope = self.times(growth, image)
        return members[0]
