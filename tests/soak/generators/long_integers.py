"""Terms of up to a million bits, whose products pass through each method of multiplication."""

from gmpy2 import mpq
from sympy import Eq, Function, Rational, Symbol

import holosym as hs
from tests.soak.case import Case

n, a = Symbol("n"), Function("a")


def coefficient(rng):
    """Short, or next to a power of two, where carries run far."""
    bits = rng.choice([3, 3, 31, 63, 64, 128, 700])
    size = rng.choice([rng.getrandbits(bits), 2**bits - 1, 2**bits])
    return rng.choice([size, -size])


def at(polynomial, k):
    return sum(c * k**power for power, c in enumerate(polynomial))


def cases(rng):
    order = rng.randint(1, 3)
    weights = [[coefficient(rng) for _ in range(rng.randint(1, 3))] for _ in range(order)]
    weights[-1].append(1)  # so that the order is what it seems
    leading = rng.choice([[1], [1], [2**64], [0, 1], [1, 0, 1]])
    first = [rng.randint(-9, 9) for _ in range(order)]
    right = sum(at(w, n) * a(n - i) for i, w in enumerate(weights, 1))
    recurrence = hs.Recurrence(Eq(at(leading, n) * a(n), right), a(n), first)

    stop = rng.randint(300, 1500 if leading == [1] else 500)
    terms = list(map(mpq, first))
    for k in range(order, stop):
        terms.append(sum(at(w, k) * terms[-i] for i, w in enumerate(weights, 1)) / at(leading, k))
    for index in (stop - 1, rng.randrange(stop)):
        expected = Rational(int(terms[index].numerator), int(terms[index].denominator))
        step = rng.choice([None, None, 2, 77, 10**4])
        yield Case(expected, hs.evaluate, recurrence, index, step=step)
