"""Arb's balls as the tuples that the kernel reads and writes. See `c/crossing.h`."""

import math
from collections.abc import Sequence
from typing import TypeAlias

from flint import arb, fmpz

Packed: TypeAlias = tuple[bytes, bool, int, int, int]
ZERO: Packed = (b"", False, 0, 0, 0)

# The kernel's exponents are machine words. A caller keeps those of its results below this.
LARGEST_EXPONENT = 2**56


class OutOfRange(Exception):
    """A number is not finite, or an index or exponent might outgrow a machine word."""


def _limbs(magnitude: int) -> bytes:
    return magnitude.to_bytes((magnitude.bit_length() + 7) // 8, "little")


def from_integer(value: int | fmpz) -> Packed:
    return _limbs(abs(int(value))), value < 0, 0, 0, 0


def from_balls(balls: Sequence[arb]) -> tuple[Packed, ...]:
    return tuple(map(_from_ball, balls))


def _from_ball(ball: arb) -> Packed:
    """The midpoint is exact, and the radius has only 30 bits."""
    if not ball.is_finite():
        raise OutOfRange
    mantissa, exponent = map(int, ball.mid().man_exp())
    radius, radius_exponent = map(int, ball.rad().man_exp())
    if abs(exponent) + abs(radius_exponent) > LARGEST_EXPONENT // 4:
        raise OutOfRange
    limbs = _limbs(abs(mantissa) << exponent % 64)
    return limbs, mantissa < 0, exponent // 64, radius, radius_exponent


def to_ball(packed: Packed) -> arb:
    limbs, negative, exponent, radius, radius_exponent = packed
    mantissa = int.from_bytes(limbs, "little")
    midpoint = fmpz(-mantissa if negative else mantissa), 64 * exponent
    return arb(midpoint, (radius, radius_exponent))


def accuracy(packed: Packed) -> float:
    """About the bits of the midpoint that are right."""
    limbs, _, exponent, radius, radius_exponent = packed
    if not radius:
        return math.inf
    top = 64 * exponent + int.from_bytes(limbs, "little").bit_length()
    return top - radius_exponent - radius.bit_length() if limbs else -math.inf


def span(packed: Packed) -> int:
    """A bound on the size of every binary exponent in a ball."""
    limbs, _, exponent, _, radius_exponent = packed
    return 64 * abs(exponent) + 8 * len(limbs) + abs(radius_exponent) + 64
