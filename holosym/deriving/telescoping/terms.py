"""Products of gamma functions and powers, and sums of them with rational coefficients."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Iterator
from typing import NamedTuple

from flint import fmpq, fmpz
from sympy import Expr, Mul, gamma

from holosym import limits
from holosym.deriving.budget import CURE
from holosym.deriving.field import Field, Ratio
from holosym.deriving.telescoping.plane import ZERO, J, Linear, Residue
from holosym.symbolic.atoms import K


class Kernel(NamedTuple):
    """∏ Γ(argument)^exponent · ∏ base^power, finite and not zero where it is used.

    No argument is at a pole there, and each power is a whole number.
    """

    gammas: tuple[tuple[Linear, int], ...] = ()
    powers: tuple[tuple[Ratio, Linear], ...] = ()

    def moved(self, n: int, k: int) -> "Kernel":
        return Kernel(
            tuple((argument.moved(n, k), e) for argument, e in self.gammas),
            tuple((base, power.moved(n, k)) for base, power in self.powers),
        )

    def along(self, line: Linear) -> "Kernel":
        return Kernel(
            tuple((argument.along(line), e) for argument, e in self.gammas),
            tuple((base, power.along(line)) for base, power in self.powers),
        )

    def kind(self, field: Field, modulus: int) -> Hashable:
        """Kernels of one kind are rational multiples of each other, for n of one residue."""
        net = Counter[Linear]()
        for argument, exponent in self.gammas:
            net[_family(argument)] += exponent
        net.pop(Linear(), None)  # factorials of constants are numbers
        in_n = _product(field, (base ** int(power.n * modulus) for base, power in self.powers))
        in_k = _product(field, (base ** int(power.k) for base, power in self.powers))
        return frozenset(item for item in net.items() if item[1]), in_n, in_k

    def over(self, other: "Kernel", field: Field, remainder: int) -> Ratio:
        """The quotient by a kernel of the same kind, for n ≡ remainder."""
        families: dict[Linear, Counter[fmpq]] = defaultdict(Counter)
        for kernel, sign in ((self, 1), (other, -1)):
            for argument, exponent in kernel.gammas:
                families[_family(argument)][argument.constant] += sign * exponent
        above, below = field.one, field.one
        for family, exponents in families.items():
            if family == Linear():
                exponents[fmpq(1)] -= sum(exponents.values())
            for factor, exponent in _crossed(field, family, exponents):
                if exponent > 0:
                    above *= factor**exponent
                else:
                    below *= factor**-exponent
        for kernel, sign in ((self, 1), (other, -1)):
            for base, power in kernel.powers:
                above *= base ** (sign * int(power.at(remainder).floor()))
        return above / below

    def values(self, field: Field, n: int, stretch: range) -> Iterator[tuple[Expr, Ratio]]:
        """The value at each k, as some gamma functions of constants times a ratio."""
        constant, ratio = self._value(field, n, stretch[0])
        yield constant, ratio
        if len(stretch) > 1:
            quotient = self.moved(0, 1).over(self, field, 0).at(K, n)
            for k in stretch[:-1]:
                ratio *= quotient.at(J, k)
                yield constant, ratio

    def _value(self, field: Field, n: int, k: int) -> tuple[Expr, Ratio]:
        top, bottom, ratio, left = fmpz(1), fmpz(1), field.one, Counter[Linear]()
        for argument, exponent in self.gammas:
            at = argument.at(n, k)
            limits.check_size("a factorial in a first term", abs(int(at)), limits.TERMS, CURE)
            if argument.generic is None and at.q == 1:
                factor = fmpz.fac_ui(int(at) - 1) ** abs(exponent)
                top, bottom = (top * factor, bottom) if exponent > 0 else (top, bottom * factor)
                continue
            family = _family(Linear(ZERO, ZERO, at, argument.generic))
            left[family] += exponent
            exponents = Counter({at: exponent})
            exponents[family.constant] -= exponent
            ratio *= _product(field, (f**e for f, e in _crossed(field, family, exponents)))
        for base, power in self.powers:
            ratio *= base ** int(power.at(n, k))
        constant = Mul(*(gamma(family.as_expr()) ** e for family, e in left.items() if e))
        return constant, ratio * fmpq(top, bottom)


def _family(argument: Linear) -> Linear:
    """The argument, up to a whole number."""
    return argument.plus(-argument.constant.floor())


def _crossed(field: Field, family: Linear, exponents: Counter[fmpq]) -> Iterable[tuple[Ratio, int]]:
    """∏ Γ(x + c)^e as powers of linear factors, by Γ(y + 1) = y Γ(y). The exponents sum to 0."""
    constants = sorted(c for c, e in exponents.items() if e)
    if not constants:
        return
    width = int(constants[-1] - constants[0])
    limits.check_size("the distance between two factorials", width, limits.DEGREE, CURE)
    x, exponent = as_ratio(field, family.plus(-family.constant)), 0
    for step in range(width):
        exponent -= exponents[constants[0] + step]
        if exponent:
            yield x + (constants[0] + step), exponent


def _product(field: Field, factors: Iterable[Ratio]) -> Ratio:
    product = field.one
    for factor in factors:
        product *= factor
    return product


def as_ratio(field: Field, form: Linear) -> Ratio:
    ratio = field.of(K) * form.n + field.of(J) * form.k + form.constant
    return ratio if form.generic is None else ratio + field.of(form.generic)


class Hypergeometric(NamedTuple):
    """coefficient(n, k) · kernel(n, k)."""

    coefficient: Ratio
    kernel: Kernel

    def shifted(self, step: int) -> "Hypergeometric":
        return Hypergeometric(self.coefficient.shift(K, step), self.kernel.moved(step, 0))


def collected(terms: Iterable[Hypergeometric], residue: Residue) -> list[Hypergeometric]:
    """The same sum, with one term of each kind, and none that is zero."""
    totals: dict[Hashable, Hypergeometric] = {}
    for coefficient, kernel in terms:
        kind = kernel.kind(coefficient.field, residue.modulus)
        if kind in totals:
            earlier, first = totals[kind]
            coefficient = earlier + coefficient * kernel.over(
                first, earlier.field, residue.remainder
            )
            kernel = first
        totals[kind] = Hypergeometric(coefficient, kernel)
    return [term for term in totals.values() if term.coefficient]
