"""The formal solutions of a recurrence at infinity.

Takes a system and values for its parameters. Gives a `Basis` of cut solutions, and a `Bound` on how
far the true solutions can be from them past some index N.
"""
