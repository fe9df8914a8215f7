"""Plain floating-point arithmetic, by gmpy2 or mpmath. Neither bounds its own error.

Numbers come in and go out as balls of radius zero, so that the layers above need only one format.
"""

from abc import abstractmethod
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from typing import Any, Protocol

import gmpy2
import mpmath
from flint import acb, arb, ctx, fmpz
from mpmath.libmp import from_man_exp

from holosym.algebra.protocols import Ball, Element
from holosym.backends.arithmetic import Arithmetic
from holosym.backends.precision import working_precision
from holosym.errors import PrecisionError

MPFR_EXPONENT = 2**30 - 1  # gmpy2 cannot leave this range


class Number(Element, Protocol):
    """A real or complex number of gmpy2 or mpmath."""

    @property
    def real(self) -> "Number": ...
    @property
    def imag(self) -> "Number": ...


class Floats(Arithmetic[Number]):
    """What the two libraries have in common."""

    def __init__(self, precision: int, is_complex: bool) -> None:
        self.precision, self.is_complex = precision, is_complex

    @abstractmethod
    def _real(self, mantissa: int, exponent: int) -> Number: ...

    @abstractmethod
    def _complex(self, real: Number, imaginary: Number) -> Number: ...

    @abstractmethod
    def _real_ball(self, value: Number) -> arb: ...

    def integer(self, value: int | fmpz) -> Number:
        return self._real(int(value), 0)

    def admit(self, value: Ball) -> Number:
        """The midpoint, rounded to the precision."""
        if isinstance(value, acb):
            return self._complex(self.admit(value.real), self.admit(value.imag))
        if not value.is_finite():
            raise PrecisionError('a value is too close to a pole: use backend="flint"', value)
        return self._real(*map(int, value.mid().man_exp()))

    def release(self, element: Number) -> Ball:
        if self.is_complex:
            return acb(self._real_ball(element.real), self._real_ball(element.imag))
        return self._real_ball(element)


class Gmpy2(Floats):
    """MPFR and MPC. gmpy2 keeps a context for each thread."""

    def active(self) -> AbstractContextManager[Any]:
        return gmpy2.context(precision=self.precision)

    def _real(self, mantissa: int, exponent: int) -> Number:
        if abs(exponent + mantissa.bit_length()) >= MPFR_EXPONENT:
            raise _out_of_range()
        value = gmpy2.mpfr(mantissa)
        return gmpy2.mul_2exp(value, exponent) if exponent > 0 else gmpy2.div_2exp(value, -exponent)

    def _complex(self, real: Number, imaginary: Number) -> Number:
        return gmpy2.mpc(real, imaginary)

    def _real_ball(self, value: gmpy2.mpfr) -> arb:
        if not gmpy2.is_finite(value) or gmpy2.get_context().underflow:
            raise _out_of_range()
        return arb(tuple(map(int, value.as_mantissa_exp())))


class Mpmath(Floats):
    """mpmath. Its precision is global, so it is changed only under FLINT's lock."""

    @contextmanager
    def active(self) -> Iterator[None]:
        with working_precision(self.precision), mpmath.workprec(self.precision):
            yield

    def _real(self, mantissa: int, exponent: int) -> Number:
        return mpmath.mp.make_mpf(from_man_exp(mantissa, exponent, self.precision, "n"))

    def _complex(self, real: mpmath.mpf, imaginary: mpmath.mpf) -> Number:
        return mpmath.mp.make_mpc((real._mpf_, imaginary._mpf_))

    def _real_ball(self, value: mpmath.mpf) -> arb:
        sign, mantissa, exponent, _ = value._mpf_
        return arb((int(-mantissa if sign else mantissa), int(exponent)))


FLOAT_BACKENDS: dict[str, type[Floats]] = {"gmpy2": Gmpy2, "mpmath": Mpmath}


def current_precision(backend: str | None) -> int | None:
    """The precision that the user has set in a backend's library."""
    own = {"flint": ctx.prec, "gmpy2": gmpy2.get_context().precision, "mpmath": mpmath.mp.prec}
    return None if backend is None else own[backend]


def _out_of_range() -> PrecisionError:
    return PrecisionError(
        'a number left the exponent range of gmpy2, 2^(±2^30): use backend="flint" or "mpmath"'
    )
