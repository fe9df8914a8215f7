"""One sum, for the indices of one residue: its wedges, its boundary terms and its values.

The summand changes its form only along some lines k = slope · n + c: its limits, the poles of its
gamma functions, and the zeros of its denominators. For large n, lines of one slope stay within a
strip of fixed width, and the strips are far apart. In the wedge between two strips the summand is
a sum of hypergeometric terms without poles, so a certificate telescopes there. What is left is the
certificate at the sides of each wedge, and the summand in each strip: finitely many terms in n.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from enum import Enum, auto
from itertools import pairwise
from typing import NamedTuple

from flint import fmpq
from sympy import Expr, S

from holosym import limits
from holosym.deriving.budget import CURE
from holosym.deriving.dependence import accumulate
from holosym.deriving.field import Field, Ratio
from holosym.deriving.relation import Value
from holosym.deriving.telescoping.plane import (
    ZERO,
    J,
    Linear,
    Point,
    Region,
    Residue,
    Split,
    Threshold,
    Unproved,
    linear,
)
from holosym.deriving.telescoping.summand import Product, Special, products
from holosym.deriving.telescoping.terms import Hypergeometric, Kernel, as_ratio, collected
from holosym.symbolic.atoms import K
from holosym.symbolic.instantiate import instantiate

WIDEST_STRIP = 300


class Tail(Enum):
    """What is taken of a series."""

    ENDS = auto()
    CONVERGES = auto()
    CONTINUED = auto()  # a power series in a symbol: what holds near 0 holds for its continuation


class Bounded(NamedTuple):
    """Σ body(K, J) for J from lower(K) to upper(K), which may be infinity."""

    body: Expr
    lower: Expr
    upper: Expr
    tail: Tail = Tail.ENDS


class Wedge(NamedTuple):
    """A term of the summand between the strips of two slopes, or beyond the last strip."""

    left: fmpq
    right: fmpq | None
    term: Hypergeometric


class Piece:
    """A sum at the indices of one residue, on which its summand is hypergeometric."""

    def __init__(
        self, field: Field, source: Bounded, residue: Residue, threshold: Threshold
    ) -> None:
        self._field, self._source, self._threshold = field, source, threshold
        self.residue = residue
        self._products = products(field, source.body, residue)
        self._limits = [end for end in (source.lower, source.upper) if end is not S.Infinity]
        self._strips: dict[fmpq, list[fmpq]] = defaultdict(list)  # the c of each line, by slope
        self._period = 1  # modulo which n has to be known, for the limits to be linear
        for product in self._products:
            for edge in (edge for call in product.calls for edge in call.edges):
                self._mark(edge)
            self._mark_zeros(product.denominator)
        self._limit_lines = ends = [self._mark_limit(limit) for limit in self._limits]
        self._ends = [lines[0].n for lines in ends]
        if len(ends) == 2 and min(ends[1]).plus(1) < max(ends[0]):
            raise Unproved("the upper limit falls below the lower one")
        self.wedges = list(self._wedges())

    def _mark(self, form: Linear) -> None:
        if (line := form.zero_line()) is not None:
            self._strips[line.n].append(line.constant)

    def _mark_zeros(self, polynomial: Ratio) -> None:
        """A factor such as k² + 1 has no zeros, and nor has one with a parameter in general."""
        for factor, _ in polynomial.factors():
            if not factor.has(J):
                for root in factor.roots(K):
                    self._threshold.exclude(root)
                continue
            expr = factor.as_expr()
            has_parameter = bool(expr.free_symbols - {K, J})
            if factor.has(K) or factor.numerator.total_degree() == 1:
                self._mark(linear(expr, self.residue))
            elif not (has_parameter or self._field.is_faithful):
                raise Unproved("a denominator of the summand may be zero at a whole number")

    def _mark_limit(self, limit: Expr) -> list[Linear]:
        """Its lines: a floor gives one for each residue."""
        while True:
            try:
                lines = [linear(limit, residue) for residue in self._refined(self._period)]
                whole = list(map(Residue.is_whole, self._refined(self._period), lines))
                break
            except Split as split:
                self._period *= split.args[0]
        if not all(whole):
            raise Unproved("a limit is not always a whole number")
        self._strips[lines[0].n] += [line.constant for line in lines]
        return lines

    def _refined(self, period: int) -> list[Residue]:
        """The residues within this piece's, modulo a multiple of the period."""
        step, remainder = self.residue
        modulus = step * int(fmpq(step, period).q)
        limits.check_size("the period of the limits", modulus, limits.ORDER, CURE)
        return [Residue(modulus, r) for r in range(remainder, modulus, step)]

    @property
    def _slopes(self) -> list[fmpq]:
        """Of the strips that meet the range of summation."""
        low, high = self._ends[0], self._ends[-1] if len(self._ends) > 1 else max(self._strips)
        return sorted(slope for slope in self._strips if low <= slope <= high)

    def _wedges(self) -> Iterator[Wedge]:
        if self._source.upper is S.Infinity:
            last = max(self._strips)
            for term in collected(self._terms(last + 1), self.residue):
                self._confirm_decay(term.kernel)
                yield Wedge(last, None, term)
        for left, right in pairwise(self._slopes):
            terms = self._terms((left + right) / 2)
            yield from (Wedge(left, right, term) for term in collected(terms, self.residue))

    def _confirm_decay(self, kernel: Kernel) -> None:
        """Any rational multiple of the kernel has to tend to 0 as k grows."""
        if self._source.tail is Tail.ENDS:
            raise Unproved("the series does not end")
        quotient = kernel.moved(0, 1).over(kernel, self._field, 0)
        top, bottom = (p.coefficients(J) for p in (quotient.top(), quotient.bottom()))
        if len(top) == len(bottom):
            limit = (top[-1] / bottom[-1]).as_expr()
            if self._source.tail is Tail.CONTINUED or (1 - abs(limit)).is_positive:
                return
        if len(top) >= len(bottom):
            raise Unproved("the series neither ends nor converges geometrically")

    def _terms(self, slope: fmpq) -> list[Hypergeometric]:
        """The summand in the wedge that holds the line k = slope · n."""
        region = Region(self.residue, Linear(slope), self._threshold)
        return [
            Hypergeometric(product.numerator / product.denominator, kernel)
            for product, kernel in self._kernels(region)
        ]

    def _kernels(self, region: Region) -> Iterator[tuple[Product, Kernel]]:
        for product in self._products:
            kernel = product.kernel(region)
            if kernel is Special.POLE:
                raise Unproved("the summand has poles within the limits")
            if isinstance(kernel, Kernel):
                yield product, kernel

    def forcing(
        self, operator: Sequence[Ratio], certificates: Mapping[Hypergeometric, Ratio]
    ) -> Iterator[tuple[Residue, Hypergeometric]]:
        """Terms in n, each for one residue, whose sum is Σ operator[i](n) S(n + i · step)."""
        for wedge in self.wedges:
            for argument, _ in wedge.term.kernel.gammas:
                self._mark(argument)
            self._mark_zeros(wedge.term.coefficient.bottom())
            self._mark_zeros(certificates[wedge.term].bottom())
        reach = self.residue.modulus * (len(operator) - 1)
        sides = {slope: self._sides(slope, reach) for slope in sorted(self._strips)}
        for (left, (_, end)), (right, (begin, _)) in pairwise(sides.items()):
            self._threshold.is_positive(Linear(right - left, ZERO, begin - end))
        for slope in self._slopes:
            width = int(sides[slope][1] - sides[slope][0])
            limits.check_size("the spread of the offsets in the summand", width, WIDEST_STRIP, CURE)
            for residue in self._refined(self._period * int(fmpq(self._period, slope.q).q)):
                first, stop = (residue.floor(Linear(slope, ZERO, c)) for c in sides[slope])
                terms = list(self._in_strip(operator, residue, first, stop))
                for left, right, term in self.wedges:
                    G = Hypergeometric(certificates[term], term.kernel)
                    if left < slope and (right is None or slope <= right):
                        terms.append(self._along(G.coefficient, G.kernel, first))
                    if left <= slope and (right is None or slope < right):
                        terms.append(self._along(-G.coefficient, G.kernel, stop))
                yield from ((residue, term) for term in collected(terms, residue))

    def _sides(self, slope: fmpq, reach: int) -> tuple[fmpq, fmpq]:
        """Offsets, from slope · n, of a k before and a k after all the strip's lines.

        They stay clear of the lines while n grows by `reach`, and after they are rounded down.
        """
        offsets, drift = self._strips[slope], slope * reach
        return min(offsets) + min(drift, ZERO) - 1, max(offsets) + max(drift, ZERO) + 1

    def _in_strip(
        self, operator: Sequence[Ratio], residue: Residue, first: Linear, stop: Linear
    ) -> Iterator[Hypergeometric]:
        """operator[i](n) F(n + i · step, k), for first(n) ≤ k < stop(n) within the limits."""
        step = self.residue.modulus
        for i, weight in enumerate(operator):
            shift = i * step
            there = Residue(residue.modulus, (residue.remainder + shift) % residue.modulus)
            ends = [lines[there.remainder // step % len(lines)] for lines in self._limit_lines]
            for offset in range(int(stop.constant - first.constant) if weight else 0):
                line = first.moved(-shift, 0).plus(offset)  # the same k, in terms of n + shift
                gaps = [line.minus(ends[0]), *(end.minus(line) for end in ends[1:])]
                if all(self._threshold.is_positive(gap.plus(1)) for gap in gaps):
                    for term in self._on_line(there, line):
                        coefficient, kernel = term.shifted(shift)
                        yield Hypergeometric(coefficient * weight, kernel)

    def _on_line(self, residue: Residue, line: Linear) -> Iterator[Hypergeometric]:
        k = as_ratio(self._field, line)
        if not all(product.denominator.at(J, k) for product in self._products):
            raise Unproved("the summand has poles within the limits")
        for product, kernel in self._kernels(Region(residue, line, self._threshold)):
            yield self._along(product.numerator / product.denominator, kernel, line)

    def _along(self, coefficient: Ratio, kernel: Kernel, line: Linear) -> Hypergeometric:
        kernel = kernel.along(line)
        for argument, _ in kernel.gammas:
            if argument.generic is None:
                self._threshold.is_positive(argument)
        return Hypergeometric(coefficient.at(J, as_ratio(self._field, line)), kernel)

    def value(self, n: int) -> Value:
        """The sum at one index, term by term. Reversed limits follow Karr, as in SymPy."""
        first, *last = (int(instantiate(limit, {K: S(n)})) for limit in self._limits)
        stop = last[0] + 1 if last else self._end(n, first)
        what = "the number of terms in a sum that gives a first value"
        limits.check_size(what, abs(stop - first), limits.SINGLE_STEPS, CURE)
        total: dict[Expr, Ratio] = {}
        for product in self._products:
            top, bottom = product.numerator.at(K, n), product.denominator.at(K, n)
            for stretch in product.stretches(n, min(first, stop), max(first, stop)):
                kernel = product.kernel(Point(n, stretch[0]))
                if kernel is Special.POLE or not all(bottom.at(J, k) for k in stretch):
                    return None
                if isinstance(kernel, Kernel):
                    for k, (constant, ratio) in zip(
                        stretch, kernel.values(self._field, n, stretch), strict=True
                    ):
                        accumulate(total, constant, ratio * top.at(J, k) / bottom.at(J, k))
        return total if first <= stop else {constant: -c for constant, c in total.items()}

    def _end(self, n: int, first: int) -> int:
        """A k from which on the terms of a series are zero."""
        lines = (slope * n + c for slope, offsets in self._strips.items() for c in offsets)
        stop = max(first, int(max(lines).floor()) + 2)
        if any(product.kernel(Point(n, stop)) is not Special.ZERO for product in self._products):
            raise Unproved(f"the series does not end at index {n}")
        return stop
