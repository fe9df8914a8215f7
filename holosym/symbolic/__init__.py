"""The vocabulary that every stage shares, on top of SymPy.

It holds the index `K`, floats that SymPy cannot round, `Equations`, a recurrence's `Term`, the
tables of named sequences, and `instantiate`, which takes an expression and values and gives the
expression with the values put in safely.
"""
