"""Deriving recurrences.

Takes `Equations` with a forcing term, an expression in the index, or first terms. Gives a
first-order `System` that is proved, or for first terms the coefficients of a conjecture.

A generating function (`generating`) or a sum that holds the index (`telescoping`) becomes
`Equations` first. Both compute in a `Field`, and end with a `Relation`.
"""
