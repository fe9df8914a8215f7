"""The whole numbers at which a polynomial with ball coefficients may be zero."""

from flint import acb_poly, arb

from holosym.backends.ball import floor_of

MOST_ROOTS = 8  # beyond the degree
MOST_INTERVALS = 2_000


def possible_roots(p: acb_poly, first: int, last: int | None = None) -> list[int] | None:
    """Whole numbers from `first` to `last`, or without end, that include every root there.

    None if the balls are too wide to narrow them down to a few.
    """
    if not p.length() or not all(c.is_finite() for c in p.coeffs()):
        return None
    *lower, leading = p.coeffs()
    if not leading.contains(0):  # Cauchy's bound
        radius = 1 + sum((abs(c / leading) for c in lower), arb())
        if p.degree() == 1:
            low, high = _whole_numbers((-lower[0] / leading).real)
        else:
            low, high = _whole_numbers(arb(0, radius.upper()))
        first, last = max(first, low), high if last is None else min(last, high)
    if last is None:
        return None
    roots, waiting = list[int](), [(first, last)]
    for _ in range(MOST_INTERVALS):
        if not waiting or len(roots) > p.degree() + MOST_ROOTS:
            break
        low, high = waiting.pop()
        middle = (low + high) // 2
        if low > high or not p(acb_poly([middle, 1]))(arb(0, high - middle)).contains(0):
            continue
        if low == high:
            roots.append(low)
        else:
            waiting += [(middle + 1, high), (low, middle)]
    return None if waiting else roots


def _whole_numbers(ball: arb) -> tuple[int, int]:
    """Bounds on the whole numbers in a finite ball."""
    return -floor_of((-ball).upper()), floor_of(ball.upper())
