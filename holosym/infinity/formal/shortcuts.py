"""Formal solutions that need no series of their own."""

from flint import acb, arb

from holosym.infinity.exact.numbers import ball
from holosym.infinity.exact.polynomials import ONE, ZERO, Scalar, jet, parts
from holosym.infinity.formal.growth import FLAT
from holosym.infinity.formal.majorants import Majorant
from holosym.infinity.formal.operator import Operator
from holosym.infinity.formal.polygon import Shape
from holosym.infinity.formal.solutions import Estimates, Solution

STEEP = 10**9  # any power serves for a residual of zero


class Constant(Solution):
    """The solution 1, which every sum has."""

    @staticmethod
    def fits(operator: Operator, shape: Shape) -> bool:
        is_flat = shape.exponential is FLAT and shape.alpha == 0 and not shape.logs
        return operator.kills_constants and is_flat

    def extend(self, terms: int) -> None:
        pass

    def values(self, k: int, count: int) -> list[acb]:
        return [acb(1)] * count

    def log_envelope(self, k: int) -> acb:
        return acb(0)

    def estimates(self, N: int) -> Estimates:
        return Estimates(arb(1), Majorant(arb(1)), Majorant(arb(0), -STEEP))

    def in_powers(self, j: int) -> Scalar:
        return jet([*[ZERO] * (self.shape.width - 1), ZERO if j else ONE], self.shape.width)


class Mirrored(Solution):
    """The complex conjugate of another solution of a real operator."""

    def __init__(self, shape: Shape, source: Solution) -> None:
        super().__init__(source.operator, shape)
        self._source = source

    def extend(self, terms: int) -> None:
        self._source.extend(terms)

    def values(self, k: int, count: int) -> list[acb]:
        return list(map(_mirrored, self._source.values(k, count)))

    def log_envelope(self, k: int) -> acb:
        return _mirrored(self._source.log_envelope(k))

    def estimates(self, N: int) -> Estimates | None:
        return self._source.estimates(N)

    def in_powers(self, j: int) -> Scalar:
        return jet(list(map(_mirrored, parts(self._source.in_powers(j)))), self.shape.width)


def may_mirror(a: Shape, b: Shape) -> bool:
    """Whether the balls allow b to be the conjugate of a. If only one b does, it is."""
    E, F = a.exponential, b.exponential
    if E.kappa != F.kappa or a.logs != b.logs or E.q.keys() != F.q.keys():
        return False
    pairs = [(E.base, F.base), (a.alpha, b.alpha), *((q, F.q[s]) for s, q in E.q.items())]
    return all(_mirrored(ball(x)).overlaps(ball(y)) for x, y in pairs)


def _mirrored(z: Scalar) -> acb:
    return acb(z).conjugate(exact=True)
