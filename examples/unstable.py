"""I(n) = ∫_0^1 t^n e^(t-1) dt obeys I(n) = 1 - n I(n-1), which multiplies any error by n!."""

import math
import warnings

import holosym as hs

RULE = "I(n) = 1 - n*I(n-1)"

value = 1 - math.exp(-1)
for n in range(1, 101):
    value = 1 - n * value
print("a loop in floats:       ", value)

# The exact start is evaluated again at whatever precision turns out to be needed.
print("from 1 - exp(-1):       ", hs.evaluate(hs.parse(RULE, ["1 - exp(-1)"]), 100, dps=30))

# A float is taken at its word, and a warning says that its last bit decides the answer.
with warnings.catch_warnings(record=True) as caught:
    warnings.simplefilter("always")
    print("from the nearest float: ", hs.evaluate(hs.parse(RULE, [1 - math.exp(-1)]), 100))
print("warning:", caught[0].message)
