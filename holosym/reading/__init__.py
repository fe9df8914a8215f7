"""Reading what people write.

Takes numbers of any library, SymPy equations, text and files. Gives exact SymPy expressions, and
`Equations` solved for their newest terms. It chooses no strategy, and computes no term.
"""
