"""Truncated Laurent series with exact coefficients, which keep count of how far they are right."""

from collections.abc import Callable, Iterator, Sequence

from sympy import Dummy

from holosym.deriving.field import Ratio

T = Dummy("t")  # the variable of every series


class TooShort(Exception):
    """The terms that are known do not decide the next step."""


class Series:
    """T^valuation · body + O(T^stop). The body is a polynomial in T.

    The body is zero, with valuation = stop, or else its constant term is not.
    """

    __slots__ = ("body", "valuation", "stop")

    def __init__(self, body: Ratio, valuation: int, stop: int) -> None:
        field, place = body.field, body.field.places[T]
        t, top = field.ring.gen(place), body.numerator
        if stop <= valuation:
            top = field.zero.numerator
        elif body.degree(T) >= stop - valuation:
            top %= t ** (stop - valuation)
        zeros = int(top.term_content().degrees()[place]) if top else stop - valuation
        if top and zeros:
            top /= t**zeros
        self.body = body if top is body.numerator else field.quotient(top, body.denominator)
        self.valuation, self.stop = valuation + zeros, stop

    @property
    def length(self) -> int:
        return self.stop - self.valuation

    @property
    def is_complex(self) -> bool:
        """Whether a known term holds a root of a negative number."""
        roots = zip(self.body.field.symbols, self.body.numerator.degrees(), strict=True)
        return any(degree > 0 and root.is_number and not root.is_real for root, degree in roots)

    def leading(self) -> Ratio:
        if not self.body:
            raise TooShort
        return self.body.at(T, 0)

    def constant(self) -> Ratio:
        """The value at 0, of a series without a pole."""
        if self.stop <= 0:
            raise TooShort
        return self.leading() if self.valuation == 0 else self.body.field.zero

    def terms(self) -> dict[int, Ratio]:
        return {i: c for i, c in enumerate(self.body.coefficients(T), self.valuation) if c}

    def until(self, stop: int) -> "Series":
        """The same polynomial, cut or padded with zeros."""
        return Series(self.body, self.valuation, stop)

    def moved(self, places: int) -> "Series":
        return Series(self.body, self.valuation + places, self.stop + places)

    def __add__(self, other: "Series | Ratio") -> "Series":
        if isinstance(other, Ratio):
            other = Series(other, 0, self.stop)
        low, high = (self, other) if self.valuation <= other.valuation else (other, self)
        stop = min(self.stop, other.stop)
        if high.valuation >= stop:
            return low.until(stop)
        lift = low.body.field.of(T) ** (high.valuation - low.valuation)
        return Series(low.body + high.body * lift, low.valuation, stop)

    def __neg__(self) -> "Series":
        return Series(-self.body, self.valuation, self.stop)

    def __sub__(self, other: "Series | Ratio") -> "Series":
        return self + -other

    def __mul__(self, other: "Series | Ratio") -> "Series":
        if isinstance(other, Ratio):
            return Series(self.body * other, self.valuation, self.stop)
        length, valuation = min(self.length, other.length), self.valuation + other.valuation
        a, b = (s.until(s.valuation + length).body for s in (self, other))
        return Series(a * b, valuation, valuation + length)

    def __pow__(self, exponent: int) -> "Series":
        if exponent < 0:
            return self.inverse() ** -exponent
        if exponent == 1:
            return self
        half = self ** (exponent // 2)
        return half * half * self if exponent % 2 else half * half

    def inverse(self) -> "Series":
        unit = self.moved(-self.valuation)
        y = Series(unit.leading().inverse(), 0, 1)
        for stop in _doubling(unit.stop):
            y = y.until(stop)
            y -= y * (unit * y - unit.body.field.one)
        return y.moved(-self.valuation)

    def derivative(self) -> "Series":
        t = self.body.field.of(T)
        body = self.body * self.valuation + t * self.body.derivative(T)
        return Series(body, self.valuation - 1, self.stop - 1)

    def integral(self) -> "Series":
        """From 0, of a series without a pole."""
        if self.valuation < 0:
            raise TooShort
        field = self.body.field
        body = self.body * field.of(T) ** self.valuation
        top = body.numerator.integral(field.places[T])
        return Series(field.quotient(top, body.denominator), 0, self.stop + 1)

    def log(self) -> "Series":
        """Of the series over its constant term."""
        return (self.derivative() * self.inverse()).integral()

    def exp(self) -> "Series":
        """Of a series that is zero at 0."""
        y = Series(self.body.field.one, 0, 1)
        for stop in _doubling(self.stop):
            y = y.until(stop)
            y += y * (self - y.log())
        return y

    def hypergeometric(
        self,
        upper: Sequence[Ratio],
        lower: Sequence[Ratio],
        weight: Callable[[int], Ratio] | None = None,
    ) -> "Series":
        """pFq of a series that is zero at 0, by Horner's rule. Term k may have a weight."""
        one, ratios = self.body.field.one, list[Ratio]()
        for k in range((self.stop - 1) // self.valuation):
            ratio = one / (k + 1)
            for a in upper:
                ratio *= a + k
            if not ratio:
                break
            for b in lower:
                ratio /= b + k
            ratios.append(ratio)
        weights = [weight(k) if weight else one for k in range(len(ratios) + 1)]
        total = Series(weights.pop(), 0, self.stop - len(ratios) * self.valuation)
        for ratio in reversed(ratios):
            total = total * self * ratio + weights.pop()
        return total


def simple_root(first: Ratio, coefficients: Sequence[Series]) -> Series:
    """The root of a polynomial that begins with `first`, a simple root at 0, by Newton's method."""
    y = Series(first, 0, 1)
    for stop in _doubling(min(q.stop for q in coefficients)):
        y, value = y.until(stop), coefficients[-1].until(stop)
        slope = Series(first.field.zero, 0, stop)
        for q in reversed(coefficients[:-1]):
            value, slope = value * y + q, slope * y + value
        y -= value * slope.inverse()
    return y


def _doubling(stop: int) -> Iterator[int]:
    """The lengths of Newton's steps from 1 to `stop`."""
    if stop > 1:
        yield from _doubling((stop + 1) // 2)
        yield stop
