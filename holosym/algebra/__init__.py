"""Matrices and polynomial matrices on raw elements, shared by the compiler and the algorithms."""
