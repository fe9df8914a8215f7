"""Compiling.

Takes a `Source`: whatever was passed as the sequence. Gives a `Compiled`: a matrix of integer
polynomials over one denominator, with its singular steps.
"""
