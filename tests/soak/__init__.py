"""The soak: random calls, each checked against a route that owes nothing to holosym.

A generator is a file in `generators/` with a function `cases(rng)`, which draws from the
`random.Random` that it is given and yields `Case`s. One call of it is a *draw*, which its name
and a seed fix: `make soak ONLY=residues SEED=7 CASES=1` repeats one. A draw should take a few
tenths of a second at most, and yields several cases where they can share their set-up.
"""
