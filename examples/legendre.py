"""The main job: the Legendre polynomial of degree 100,000 at √2/2, to 1000 proved digits."""

import time

from flint import arb, ctx
from sympy import Eq, Function, sqrt, symbols

import holosym as hs

n, x = symbols("n x")
P = Function("P")
legendre = hs.Recurrence(
    Eq((n + 1) * P(n + 1), (2 * n + 1) * x * P(n) - n * P(n - 1)), P(n), {P(0): 1, P(1): x}
)

started = time.perf_counter()
value = hs.evaluate(legendre, 10**5, x=sqrt(2) / 2, dps=1000)
seconds = time.perf_counter() - started
print(f"P_100000(sqrt(2)/2) = {value}\n")

with ctx.workdps(1100):
    assert abs(arb(value) / (arb(2).sqrt() / 2).legendre_p(10**5) - 1) < arb(10) ** -1000
print(f"That took {seconds:.2f} s, and agrees with Arb's legendre_p to 1000 digits.")
