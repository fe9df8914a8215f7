"""Zeilberger's algorithm: one operator in n that telescopes each of several terms in k."""

from collections.abc import Callable, Iterator, Sequence
from itertools import count

from holosym import limits
from holosym.deriving.budget import CURE
from holosym.deriving.dependence import Echelon
from holosym.deriving.field import Field, Ratio
from holosym.deriving.telescoping.plane import J, Unproved
from holosym.deriving.telescoping.terms import Hypergeometric
from holosym.symbolic.atoms import K

SAMPLE = 1_000_003  # an index at which an order is ruled out cheaply
HIGHEST_ORDER = 24
HIGHEST_DEGREE = 400  # in k, of a certificate


def telescope(
    field: Field, terms: Sequence[Hypergeometric], step: int
) -> tuple[list[Ratio], list[Ratio]]:
    """Polynomials c_i(n), and for each term F = C·H a certificate R(n, k), such that

        Σ c_i(n) F(n + i·step, k) = G(n, k + 1) - G(n, k),   where G = R·H.

    The identity is checked, so nothing rests on the way in which it was found.
    """
    quotients = [_Quotients(term, step) for term in terms]
    for order in count():
        limits.check_size("the order of a telescoper", order, HIGHEST_ORDER, CURE)
        problems = [_Gosper(term, order) for term in quotients]
        if not _solve(field, problems, order, lambda p: p.at(K, SAMPLE)):
            continue
        if weights := _solve(field, problems, order, lambda p: p):
            break
    operator, divisor = field.cleared([weights.get((-1, i), field.zero) for i in range(order + 1)])
    certificates = []
    for place, (problem, term) in enumerate(zip(problems, quotients, strict=True)):
        y = field.zero
        for j in reversed(range(problem.degree + 1)):
            y = y * field.of(J) - weights.get((place, j), field.zero) / divisor
        certificates.append(problem.certificate * y)
        term.check(operator, certificates[-1])
    return operator, certificates


def _solve(
    field: Field, problems: Sequence["_Gosper"], order: int, view: Callable[[Ratio], Ratio]
) -> dict[tuple[int, int], Ratio]:
    """Weights for the image of k^j in each problem, (problem, j), and for each shift, (-1, i)."""
    echelon = Echelon[tuple[int, int], tuple[int, int]](field)
    for place, problem in enumerate(problems):
        for j, image in enumerate(problem.images()):
            vector = {(place, d): c for d, c in enumerate(view(image).coefficients(J))}
            echelon.add((place, j), vector, pivot=max)
    for i in range(order + 1):
        vector = {
            (place, d): c
            for place, problem in enumerate(problems)
            for d, c in enumerate(view(problem.targets[i]).coefficients(J))
        }
        if weights := echelon.add((-1, i), vector):
            return weights
    return {}


class _Quotients:
    """The shifts of a term F = C·H, over H."""

    def __init__(self, term: Hypergeometric, step: int) -> None:
        field, kernel = term.coefficient.field, term.kernel
        self.in_k = kernel.moved(0, 1).over(kernel, field, 0)
        self._in_n, self._step = kernel.moved(step, 0).over(kernel, field, 0), step
        self._coefficient, self._kernels = term.coefficient, [field.one]

    def in_n(self, i: int) -> Ratio:
        """F(n + i·step, k) / H(n, k)."""
        while (known := len(self._kernels)) <= i:
            self._kernels.append(self._kernels[-1] * self._in_n.shift(K, (known - 1) * self._step))
        return self._coefficient.shift(K, i * self._step) * self._kernels[i]

    def check(self, operator: Sequence[Ratio], certificate: Ratio) -> None:
        residual = certificate - certificate.shift(J, 1) * self.in_k
        for i, c in enumerate(operator):
            residual += c * self.in_n(i)
        if residual:
            raise Unproved("the certificate does not pass its check")


class _Gosper:
    """a(k) y(k + 1) - b(k) y(k) = Σ c_i targets[i], for a polynomial y of at most some `degree`.

    Then G = certificate · y · H.
    """

    def __init__(self, term: _Quotients, order: int) -> None:
        field = term.in_k.field
        tops, divisor = field.cleared([term.in_n(i) for i in range(order + 1)])
        self._a, b, w = _gosper_form(term.in_k * divisor.shift(J, 1) / divisor)
        self._b = b.shift(J, -1)
        self.targets = [w * top for top in tops]
        self.certificate = self._b * divisor / w
        self.degree = self._bound(max(target.degree(J) for target in self.targets))
        limits.check_size("the degree of a certificate", self.degree, HIGHEST_DEGREE, CURE)

    def _bound(self, degree: int) -> int:
        a, b = self._a.coefficients(J), self._b.coefficients(J)
        if len(a) != len(b) or a[-1] != b[-1]:
            return degree - max(len(a), len(b)) + 1
        # The leading terms cancel, and for one degree of y the next ones may.
        special = ((b[-2] - a[-2]) / a[-1]).as_number() if len(a) > 1 else 0
        if special is None or special != int(special):
            return degree - len(a) + 2
        return max(degree - len(a) + 2, int(special))

    def images(self) -> Iterator[Ratio]:
        k, raised, plain = self._a.field.of(J), self._a, self._b
        for _ in range(self.degree + 1):
            yield raised - plain
            raised, plain = raised * (k + 1), plain * k


def _gosper_form(quotient: Ratio) -> tuple[Ratio, Ratio, Ratio]:
    """quotient = a(k)/b(k) · w(k + 1)/w(k), with a(k) prime to b(k + h) for every h ≥ 0."""
    a, b, w = quotient.top(), quotient.bottom(), quotient.field.one
    above, below = ({f: e for f, e in p.factors() if f.has(J)} for p in (a, b))
    pairs = [(h, f, g) for f in above for g in below if (h := _distance(f, g))]
    for h, f, g in sorted(pairs, key=lambda pair: pair[0]):
        if shared := min(above[f], below[g]):
            limits.check_size("the degree of a certificate", h * shared, HIGHEST_DEGREE, CURE)
            above[f], below[g] = above[f] - shared, below[g] - shared
            a, b = a / f**shared, b / f.shift(J, -h) ** shared
            for i in range(1, h + 1):
                w *= f.shift(J, -i) ** shared
    return a, b, w


def _distance(f: Ratio, g: Ratio) -> int | None:
    """The h > 0 for which f(k) is a multiple of g(k + h), if there is one."""
    degree = f.degree(J)
    if g.degree(J) != degree:
        return None
    first, second = f.coefficients(J), g.coefficients(J)
    h = ((first[-2] / first[-1] - second[-2] / second[-1]) / degree).as_number()
    if h is None or h.q != 1 or h <= 0 or f * second[-1] != g.shift(J, int(h)) * first[-1]:
        return None
    return int(h)
