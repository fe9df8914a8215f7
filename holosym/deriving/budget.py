"""The time and the memory that one derivation may take."""

from math import prod
from time import thread_time

from flint import fmpq_mpoly

from holosym import limits
from holosym.errors import LimitError

SECONDS = 20.0  # of processor time
LARGEST_BITS = 10**9  # of all the coefficients of one polynomial
MOST_TERMS = 10**6
SMALL_PRODUCT = 2_000  # pairs of terms, below which a product's size needs no estimate
CURE = "simplify the input, or give its parameters values first"


class Budget:
    """Its clock starts when it is made. A lower limit from `set_limits` holds too."""

    def __init__(self, seconds: float = SECONDS) -> None:
        self.seconds = min(seconds, limits.current().seconds)
        self._deadline = thread_time() + self.seconds
        self._bits = int(min(LARGEST_BITS, limits.current().memory))

    def remaining(self) -> float:
        return self._deadline - thread_time()

    def check_time(self) -> None:
        if self.remaining() < 0:
            raise LimitError(f"the derivation takes over {self.seconds:.2g} seconds: {CURE}")

    def allow_product(self, a: fmpq_mpoly, b: fmpq_mpoly) -> None:
        self.check_time()
        if (pairs := len(a) * len(b)) > SMALL_PRODUCT:
            box = prod(int(i + j + 1) for i, j in zip(a.degrees(), b.degrees(), strict=True))
            self._allow(min(pairs, box), _height(a) + _height(b))

    def allow_square(self, a: fmpq_mpoly) -> None:
        """Repeated squares of one term outgrow memory before any product has many."""
        self._allow(len(a), 2 * _height(a))

    def _allow(self, terms: int, bits: int) -> None:
        limits.check_size("the number of terms in a derivation", terms, MOST_TERMS, CURE)
        limits.check_size("the size in bits of a derivation", terms * bits, self._bits, CURE)


def _height(polynomial: fmpq_mpoly) -> int:
    """An estimate of the bits of a coefficient, from those at the ends and in the middle."""
    length = len(polynomial)
    places = {0, length // 2, length - 1} if length else ()
    return max((polynomial.coefficient(i).height_bits() for i in places), default=0)
