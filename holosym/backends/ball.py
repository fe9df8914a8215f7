"""Ball arithmetic, by Arb: every result encloses the true one."""

import math
from collections.abc import Iterable, Iterator, Sequence
from contextlib import AbstractContextManager
from functools import reduce
from itertools import chain, islice
from typing import Any, cast

from flint import acb, acb_mat, acb_poly, arb, arb_mat, arb_poly, ctx, fmpz, fmpz_mat

from holosym.algebra.matrix import balanced_images, balanced_product
from holosym.algebra.protocols import AnyMatrix, Ball, BallMatrix, Polynomial
from holosym.backends import fixed_point
from holosym.backends.arithmetic import Arithmetic, Samples
from holosym.backends.ball_matrices import stay_exact, suits, times, unpacked
from holosym.backends.precision import working_precision
from holosym.kernel.integers import PackedMatrix

LONGEST_INTEGER_BITS = 10**7
ERROR_PRECISION = 128  # bits for the tree that carries a chain's rounding errors
CHAIN_BITS, CHECK_EVERY = 16, 8  # what a plain chain may lose, and the blocks between two looks


def pack_ball(ball: Ball) -> Any:
    """A ball as integers, which pickle."""
    if isinstance(ball, acb):
        return [pack_ball(ball.real), pack_ball(ball.imag)]
    return (ball.mid().man_exp(), ball.rad().man_exp()) if ball.is_finite() else None


def unpack_ball(packed: Any) -> Ball:
    if isinstance(packed, list):
        return acb(*map(unpack_ball, packed))
    return arb.nan() if packed is None else arb(*packed)


def log2(ball: Ball) -> int:
    """An integer above log2 |z| for every z in a finite ball that is not exactly zero."""
    mantissa, exponent = ball.abs_upper().man_exp()
    return int(exponent) + mantissa.bit_length()


def accuracy(ball: Ball) -> float:
    """The relative accuracy in bits. Exact zero has it all, and a ball around zero none."""
    if ball.is_zero():
        return math.inf
    return ball.rel_accuracy_bits() if ball.is_finite() and not ball.contains(0) else -math.inf


def only_integer(ball: Ball) -> int | None:
    """The integer in a ball that holds just one, unless it is too long to write out.

    FLINT aborts on a ball whose ends have vast exponents, of either sign, so it sees none.
    """
    if not ball.is_finite() or not ball.contains_integer():
        return None
    if ball.contains(0):
        return 0 if abs(ball.real) < 1 else None
    if log2(ball) > LONGEST_INTEGER_BITS:
        return None
    integer = arb(ball.real.mid(), ball.real.rad().max(arb(2) ** -64)).unique_fmpz()
    return None if integer is None else int(integer)


def floor_of(ball: Ball) -> int:
    """The floor of a finite real midpoint; for a vast one, an integer past every index."""
    mantissa, exponent = map(int, ball.mid().man_exp())
    if exponent >= 0:
        return mantissa << min(exponent, LONGEST_INTEGER_BITS)
    return mantissa >> min(-exponent, mantissa.bit_length())


def may_be_pole(z: Ball) -> bool:
    """Whether the ball may hold one of 0, -1, -2, ..., where Γ has its poles."""
    return not z.is_finite() or (z.contains_integer() and not z.real > 0.5)


def _accuracy(matrix: BallMatrix) -> int:
    """The relative accuracy of the worst entry, in bits."""
    return min(ctx.prec, *(entry.rel_accuracy_bits() for entry in matrix.entries()))


class Balls(Arithmetic[Ball]):
    """Real or complex balls at one precision."""

    def __init__(self, precision: int, is_complex: bool) -> None:
        self.precision, self.is_complex = precision, is_complex
        self._number = acb if is_complex else arb
        self._matrix = acb_mat if is_complex else arb_mat

    def __reduce__(self) -> tuple[Any, ...]:
        return Balls, (self.precision, self.is_complex)

    def active(self) -> AbstractContextManager[Any]:
        return working_precision(self.precision)

    def integer(self, value: int | fmpz) -> Ball:
        return self._number(value)

    def admit(self, value: Ball) -> Ball:
        return self._number(value)

    def matrix(self, rows: int, columns: int, entries: list[Ball]) -> BallMatrix:
        return self._matrix(rows, columns, entries)

    def leaf(self, parts: list[PackedMatrix]) -> Any:
        if not self.is_complex and suits(parts[0].kernel):
            return balanced_product(parts, times)
        is_short = len(parts) > 1 and stay_exact(parts)
        return super().leaf([balanced_product(parts)] if is_short else parts)

    def tree(self, blocks: Iterable[AnyMatrix]) -> AnyMatrix:
        return unpacked(balanced_product(blocks, times))

    def combine(self, coefficients: fmpz_mat, values: Sequence[Ball]) -> list[Ball]:
        return (self._matrix(coefficients) * self._matrix(len(values), 1, values)).entries()

    def sample(self, tables: list[list[Ball]], count: int) -> Samples[Ball]:
        if not self.is_complex:
            return fixed_point.sample(tables, count)
        real = [[d.real for d in table] for table in tables]
        imaginary = [[d.imag for d in table] for table in tables]
        imaginary = [t[:1] if all(d.is_zero() for d in t) else t for t in imaginary]
        scale, rows = fixed_point.sample(real + imaginary, count)
        return scale, (list(map(acb, row[: len(tables)], row[len(tables) :])) for row in rows)

    def chain(self, blocks: Iterable[AnyMatrix], start: AnyMatrix) -> AnyMatrix:
        """Apply the blocks one by one, as they are for as long as the radii grow slowly."""
        rest, vector = cast(Iterator[BallMatrix], iter(blocks)), cast(BallMatrix, start)
        if vector.nrows() == 1 and not self.is_complex:  # real numbers have nothing to cancel
            return unpacked(reduce(lambda image, block: times(block, image), rest, vector))
        lowest = 0
        for taken, first in enumerate(rest):
            for block in chain([first], islice(rest, CHECK_EVERY - 1 if taken else 0)):
                vector = times(block, vector)
            vector = unpacked(vector)
            if not taken:  # what one block loses is not the chain's doing
                lowest = _accuracy(vector) - CHAIN_BITS
            elif _accuracy(vector) < lowest - taken.bit_length():
                return self._chain_of_midpoints(rest, vector)
        return vector

    def _chain_of_midpoints(self, blocks: Iterable[BallMatrix], start: BallMatrix) -> BallMatrix:
        """A chain without the growth that balls show under a long run of rotations.

        Only midpoints c_j go down the chain. With the local errors ε_j = S_j c_j - c_{j+1}, the
        true error obeys e_{j+1} = S_j e_j + ε_j. These affine maps are composed in a balanced
        tree, where radii grow with the depth and not the length, and a low precision will do.
        """
        centre = start.mid()

        def errors() -> Iterator[tuple[BallMatrix | None, BallMatrix]]:
            nonlocal centre
            yield None, start - centre
            for block in blocks:
                image = unpacked(times(block, centre))
                centre = image.mid()
                error = image - centre
                ctx.prec = ERROR_PRECISION
                yield unpacked(block) * 1, error
                ctx.prec = self.precision

        def compose(later: Any, earlier: Any) -> tuple[BallMatrix | None, BallMatrix]:
            ctx.prec = ERROR_PRECISION
            linear = None if earlier[0] is None else later[0] * earlier[0]
            return linear, later[0] * earlier[1] + later[1]

        with self.active():
            _, error = balanced_product(errors(), compose)
        return centre + error

    def scan(
        self, blocks: Iterable[AnyMatrix], start: AnyMatrix, projective: bool
    ) -> Iterator[AnyMatrix]:
        """A plain chain would widen the balls by some factor at each step, as they rotate."""
        if cast(BallMatrix, start).nrows() == 1 and not self.is_complex:
            return super().scan(blocks, start, projective)
        return balanced_images(blocks, start)

    def polynomial(self, coefficients: list[Ball]) -> Polynomial:
        return (acb_poly if self.is_complex else arb_poly)(coefficients)

    def evaluate_at(self, polynomial: Any, points: range) -> list[Ball]:
        return polynomial.evaluate(list(map(self._number, points)), algorithm="fast")

    def pack(self, element: Ball) -> Any:
        return pack_ball(element)

    def unpack(self, packed: Any) -> Ball:
        return unpack_ball(packed)
