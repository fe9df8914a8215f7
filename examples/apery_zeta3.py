"""ζ(3) to 10,000 digits, as the limit of the quotient of two solutions of Apéry's recurrence."""

from flint import arb, ctx

import holosym as hs

DIGITS = 10_000
APERY = "n^3 u(n) = (34n^3 - 51n^2 + 27n - 5) u(n-1) - (n-1)^3 u(n-2)"

n = DIGITS // 3  # each step gains log10((1 + √2)^8) = 3.06 digits
numerator = hs.evaluate(hs.parse(APERY, [0, 6]), n, dps=DIGITS + 5)
denominator = hs.evaluate(hs.parse(APERY, [1, 5]), n, dps=DIGITS + 5)
zeta3 = numerator / denominator
print(f"zeta(3) = {str(zeta3)[:72]}...")

with ctx.workdps(DIGITS + 10):
    assert abs(arb(zeta3) - arb(3).zeta()) < arb(10) ** -DIGITS
print(f"It agrees with Arb to {DIGITS:,} digits.")
