"""Every state of a walk over the integers, at the cost of a plain loop."""

from collections.abc import Iterator, Sequence
from itertools import chain, count
from operator import itemgetter, mul

from flint import fmpz, fmpz_mpoly
from gmpy2 import gcd, mpz

from holosym.algebra.differences import forward_differences, forward_values
from holosym.algebra.polymatrix import PolyMatrix

RUN = 256  # values of a coefficient that are formed at a time
TIDY_EVERY = 16  # steps


def integer_states(
    N: PolyMatrix, q: fmpz_mpoly, steps: range, start: Sequence[fmpz]
) -> Iterator[Sequence[mpz]]:
    """The state after each step of N/q, as its numerators and then their positive denominator.

    Each new component is divided by q(k) at once. The denominator grows only by what that leaves,
    so a sequence of integers never needs a gcd. A row that merely moves a component costs nothing.
    """
    r = N.size
    rows = [N.entries[i * r : (i + 1) * r] for i in range(r)]
    moved = {i: row.index(q) for i, row in enumerate(rows) if q in row and sum(map(bool, row)) == 1}
    formed = [i for i in range(r) if i not in moved]
    # A step appends the new components to the old state, and then picks the next one from both.
    arrange = itemgetter(
        *(moved[i] if i in moved else r + 1 + formed.index(i) for i in range(r)), r
    )
    weights = [zip(*(_values(entry, steps) for entry in rows[i]), strict=True) for i in formed]
    state = [mpz(int(value if start[-1] > 0 else -value)) for value in start]
    for taken, divisor, *new_rows in zip(count(), _values(q, steps), *weights, strict=False):
        for row in new_rows:
            value, remainder = divmod(sum(map(mul, row, state)), divisor)
            if remainder:
                factor = abs(divisor) // gcd(divisor, remainder)
                state = [old * factor for old in state]
                value = value * factor + remainder * factor // divisor
            state.append(value)
        yield (arranged := arrange(state))
        state = list(arranged)
        if not taken % TIDY_EVERY and state[-1] != 1:
            content = gcd(*state)
            state = [value // content for value in state]


def _values(polynomial: fmpz_mpoly, steps: range) -> Iterator[mpz]:
    """A polynomial in k alone, at each step."""
    first = range(steps.start, steps.start + max(int(polynomial.degrees()[0]), 0) + 1)
    table = forward_differences([mpz(int(polynomial(k))) for k in first])
    return chain.from_iterable(forward_values(table, len(steps), RUN))
