"""Every state of a walk over the integers, at the cost of a plain loop."""

from collections.abc import Iterator, Sequence
from functools import partial, reduce
from itertools import chain, islice, repeat
from operator import add, itemgetter, mul
from typing import TypeAlias

from flint import fmpz, fmpz_mpoly
from gmpy2 import gcd, mpz

from holosym.algebra.differences import forward_differences, forward_values
from holosym.algebra.polymatrix import PolyMatrix

RUN = 1024  # values of a coefficient that are formed at a time
TIDY_EVERY = 16  # enlargements of the denominator, after which a common factor is looked for

Row: TypeAlias = list[fmpz_mpoly]
State: TypeAlias = tuple[mpz, ...]


def integer_states(
    N: PolyMatrix, q: fmpz_mpoly, steps: range, start: Sequence[fmpz]
) -> Iterator[State]:
    """The state after each step of N/q, as its numerators and then their positive denominator.

    Each new component is divided by q(k) at once. The denominator grows only by what that leaves,
    so a sequence of integers never needs a gcd. A row that merely moves a component costs nothing.
    """
    r = N.size
    rows = [N.entries[i * r : (i + 1) * r] for i in range(r)]
    moved = {i: row.index(q) for i, row in enumerate(rows) if q in row and sum(map(bool, row)) == 1}
    state = tuple(mpz(int(value if start[-1] > 0 else -value)) for value in start)
    is_companion = all(moved.get(i) == i + 1 for i in range(r - 1)) and any(rows[-1])

    def runs(steps: range, state: State) -> Iterator[Iterator[State]]:
        while is_companion and steps:
            terms = _while_divisible(rows[-1], q, steps[:RUN], state[:-1])
            yield zip(*(terms[j + 1 :] for j in range(r)), repeat(state[-1]), strict=False)
            taken = len(terms) - r
            steps, state = steps[taken:], (*terms[taken:], state[-1])
            if taken < RUN:
                break
        if steps:
            yield _with_denominators(rows, moved, q, steps, state)

    return chain.from_iterable(runs(steps, state))


def _while_divisible(row: Row, q: fmpz_mpoly, steps: range, first: State) -> list[mpz]:
    """The terms of one sequence, until q(k) leaves a remainder. Each is read as it is appended."""
    terms = list(first)
    products = [map(mul, _values(w, steps), islice(terms, j, None)) for j, w in enumerate(row) if w]
    totals = reduce(partial(map, add), products)
    for term, remainder in map(divmod, totals, _values(q, steps)):
        if remainder:
            break
        terms.append(term)
    return terms


def _with_denominators(
    rows: list[Row], moved: dict[int, int], q: fmpz_mpoly, steps: range, state: State
) -> Iterator[State]:
    """Any system. Row i of those `moved` takes the old component moved[i] as it is."""
    r = len(rows)
    formed = [i for i in range(r) if i not in moved]
    # A step appends the new components to the old state, and then picks the next one from both.
    sources = [moved[i] if i in moved else r + 1 + formed.index(i) for i in range(r)]
    arrange = itemgetter(*sources, r)
    weights = [zip(*(_values(entry, steps) for entry in rows[i]), strict=True) for i in formed]
    enlarged = 0
    each_step = zip(*weights, strict=True) if formed else repeat(())
    for divisor, new_rows in zip(_values(q, steps), each_step, strict=False):
        for row in new_rows:
            value, remainder = divmod(sum(map(mul, row, state)), divisor)
            if remainder:
                factor = abs(divisor) // gcd(divisor, remainder)
                value = value * factor + remainder * factor // divisor
                state, enlarged = tuple([old * factor for old in state]), enlarged + 1
            state += (value,)
        state = arrange(state)
        if enlarged >= TIDY_EVERY:
            content = gcd(*state)
            state, enlarged = tuple([value // content for value in state]), 0
        yield state


def _values(polynomial: fmpz_mpoly, steps: range) -> Iterator[int]:
    """A polynomial in k alone, at each step."""
    first = range(steps.start, steps.start + max(int(polynomial.degrees()[0]), 0) + 1)
    table = forward_differences([int(polynomial(k)) for k in first])
    return chain.from_iterable(forward_values(table, len(steps), RUN))
