"""Polynomials in generators, with coefficients rational in x, and their derivatives.

A generator is an algebraic function with its equation, an exponential, or another function whose
derivative is again such a polynomial.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from dataclasses import field as default

from flint import fmpq
from sympy import Symbol

from holosym import limits
from holosym.deriving.budget import CURE
from holosym.deriving.dependence import accumulate, add_multiple, first_dependence
from holosym.deriving.field import Field, Ratio

Monomial = tuple[tuple[int, int | fmpq], ...]  # (generator, exponent), by increasing generator
Element = dict[Monomial, Ratio]

ONE: Monomial = ()
MOST_MONOMIALS = 2_000


@dataclass
class Generator:
    """g' = slope, or g' = slope · g for an exponential, which may have any rational exponent."""

    slope: Element = default(default_factory=dict)
    is_exponential: bool = False
    degree: int = 0  # of an algebraic one, which has g^degree = power
    power: Element = default(default_factory=dict)


class Generators:
    """Arithmetic on the generators that have been adjoined so far."""

    def __init__(self, field: Field, x: Symbol) -> None:
        self._field, self._x = field, x
        self._generators: list[Generator] = []
        self._slopes: dict[Monomial, Element] = {ONE: {}}
        self._reduced: dict[Monomial, Element] = {}

    def annihilator(self, element: Element) -> list[Ratio]:
        """The coefficients of a polynomial that has an algebraic element as a root."""

        def powers() -> Iterator[Element]:
            power = {ONE: self._field.one}
            while True:
                yield power
                power = self.times(power, element)

        return first_dependence(self._field, powers())

    def times(self, left: Element, right: Element) -> Element:
        product: Element = {}
        for a, c in left.items():
            for b, d in right.items():
                accumulate(product, _product(a, b), c * d)
        limits.check_size(
            "the number of functions in a derivation", len(product), MOST_MONOMIALS, CURE
        )
        total: Element = {}
        for monomial, coefficient in product.items():
            add_multiple(total, coefficient, self._reduce(monomial))
        return total

    def derivative(self, element: Element) -> Element:
        """(d p)' = d (p' + p d'/d), where p has polynomial coefficients: that saves long gcds."""
        if not element:
            return {}
        polynomials, divisor = self._field.cleared(list(element.values()))
        growth, total = divisor.derivative(self._x) / divisor, Element()
        for monomial, p in zip(element, polynomials, strict=True):
            accumulate(total, monomial, p.derivative(self._x) + p * growth)
            add_multiple(total, p, self._slope(monomial))
        return {monomial: c * divisor for monomial, c in total.items()}

    def _reduce(self, monomial: Monomial) -> Element:
        """The monomial with each algebraic generator below its degree."""
        if monomial not in self._reduced:
            result = {monomial: self._field.one}
            for i, exponent in reversed(monomial):
                generator = self._generators[i]
                if 0 < generator.degree <= exponent:
                    rest = {_product(monomial, ((i, -generator.degree),)): self._field.one}
                    result = self.times(rest, generator.power)
                    break
            self._reduced[monomial] = result
        return self._reduced[monomial]

    def _slope(self, monomial: Monomial) -> Element:
        if monomial not in self._slopes:
            total: Element = {}
            for i, exponent in monomial:
                generator = self._generators[i]
                rest = monomial if generator.is_exponential else _product(monomial, ((i, -1),))
                total = plus(
                    total, self.times({rest: self._field.number(exponent)}, generator.slope)
                )
            self._slopes[monomial] = total
        return self._slopes[monomial]

    def _adjoin(self, generator: Generator) -> Element:
        self._generators.append(generator)
        return {((len(self._generators) - 1, 1),): self._field.one}

    def _is_algebraic(self, element: Element) -> bool:
        return all(self._generators[i].degree for monomial in element for i, _ in monomial)

    def _whole_power(self, base: Element, exponent: int) -> Element:
        if exponent == 1:
            return base
        half = self._whole_power(base, exponent // 2)
        square = self.times(half, half)
        return self.times(square, base) if exponent % 2 else square

    def _exponential_part(self, element: Element) -> Monomial | None:
        """The exponential of which the element is an algebraic multiple, if there is one."""
        parts = {tuple(f for f in m if not self._generators[f[0]].degree) for m in element} or {ONE}
        part = parts.pop()
        if parts or not all(self._generators[i].is_exponential for i, _ in part):
            return None
        return part


def plus(left: Element, right: Element) -> Element:
    total = dict(left)
    for monomial, coefficient in right.items():
        accumulate(total, monomial, coefficient)
    return total


def _product(left: Monomial, right: Monomial) -> Monomial:
    exponents = dict(left)
    for generator, exponent in right:
        exponents[generator] = exponents.get(generator, 0) + exponent
    return tuple(sorted(item for item in exponents.items() if item[1]))
