"""Residues of fractions whose denominators need not be invertible.

Let g be the part of a denominator D that is made of q's primes. Modulo q·g, both numerator and
denominator can be divided by g, and D/g is invertible. g = gcd(D, Q) as soon as q·gcd(D, Q) divides
the working modulus Q, so Q is raised until it does.
"""

import math
from collections.abc import Callable

from flint import fmpz, fmpz_poly, nmod_poly

from holosym import limits
from holosym.backends.modular import QUICKLY_TESTED, inverse
from holosym.errors import SingularityError
from holosym.planning.choose import choose
from holosym.symbolic.spelling import brief
from holosym.walking.domain import Domain
from holosym.walking.residues import ResidueDomain
from holosym.walking.rings import RingDomain
from holosym.walking.route import Route

Fractions = list[tuple[int, fmpz, fmpz]]  # index, numerator, denominator

SMALL_PRIME_BITS = 32


def residues(
    ring: RingDomain, route: Route, q: int, compute: Callable[[Domain], Fractions]
) -> list[int]:
    """The residues of the fractions that `compute` gives in a domain."""
    modulus = fmpz(q)
    while True:
        fractions = compute(ResidueDomain(ring, int(modulus)))
        shared = [denominator.gcd(modulus) for _, _, denominator in fractions]
        if not (short := [g for g in shared if modulus % (q * g)]):
            return [
                _residue(*fraction, g, q) for fraction, g in zip(fractions, shared, strict=True)
            ]
        if modulus == q:
            exponents = _expected_exponents(ring, route, max(short))
            if _exact_is_quicker(ring, route, q, exponents):
                return [_residue(n, a, d, a.gcd(d), q) for n, a, d in compute(ring)]
            modulus *= math.prod(p**e for p, e in exponents.items())
        modulus = modulus.lcm(q * max(short) ** 2)


def _residue(index: int, numerator: fmpz, denominator: fmpz, g: fmpz, q: int) -> int:
    if numerator % g or (denominator // g).gcd(q) != 1:
        raise SingularityError(
            f"the term at index {brief(index)} is a fraction whose denominator shares a factor "
            f"with {brief(q)}, so it has no residue: use a modulus that is prime to it",
            index,
        )
    return int(numerator // g % q * inverse(denominator // g % q, q) % q)


def _expected_exponents(ring: RingDomain, route: Route, shared: fmpz) -> dict[fmpz, int]:
    """How often each small prime p divides the denominators: n / (p - 1) times for each root."""
    if ring.place is None or not route.stretches:
        return {}
    n = sum(steps.stop - steps.start for steps in route.stretches)
    (weights,) = ring.M.expansion.weights[ring.place * (ring.M.size + 1)]
    if shared.bit_length() > QUICKLY_TESTED:  # or FLINT would test what is left for primality
        shared = shared.gcd(fmpz.primorial_ui(1 << SMALL_PRIME_BITS // 2))
    exponents = {}
    for p, _ in shared.factor_smooth(SMALL_PRIME_BITS // 2):
        if p.bit_length() <= SMALL_PRIME_BITS and p.is_prime():
            polynomial, in_every_step = fmpz_poly(weights), 0
            while polynomial.content() % p == 0:
                polynomial, in_every_step = polynomial // p, in_every_step + 1
            roots = sum(count for _, count in nmod_poly(polynomial, int(p)).roots())
            exponents[p] = n * in_every_step + roots * (n // int(p - 1) + 2)
    return exponents


def _exact_is_quicker(ring: RingDomain, route: Route, q: int, exponents: dict[fmpz, int]) -> bool:
    """Choose between the exact value and the lifted modulus; refuse if neither is within reach."""
    if not route.stretches:
        return True
    bits = q.bit_length() + int(
        sum(limits.clamp(e) * math.log2(int(p)) for p, e in exponents.items())
    )
    job = ring.job(route.walk, route.longest_stretch)
    exact = choose(job)
    lifted = choose(job._replace(kind="modular", bits=bits))
    if exact.seconds < lifted.seconds and limits.affordable(exact.memory, exact.seconds):
        return True
    if bits > 2 * q.bit_length() + 64:
        cure = (
            f"the denominators share factors with the modulus, which has to grow to "
            f"{bits:.2g} bits to get round them; use a modulus whose prime factors exceed n"
        )
        limits.check_cost(lifted.memory, lifted.seconds, cure)
    return False
