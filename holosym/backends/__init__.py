"""The arithmetics that the algorithms run in: the paper's algebra H, behind one small interface.

An `Arithmetic` takes integers, and gives elements, matrices and their products.
"""
