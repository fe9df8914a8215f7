"""What users hold.

Takes equations, text, first terms or one of SymPy's sequence objects. Gives an immutable
`Recurrence`, which prints, pickles and can be called for a SymPy expression.
"""
