"""Matrices, polynomial matrices and difference tables, for the compiler and the algorithms.

Takes and gives raw ring elements: FLINT's integers and polynomials, or whatever a backend has.
"""
