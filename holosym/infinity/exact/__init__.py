"""Numbers for which "is it zero?" has a proved answer, or raises `Undecided`.

Takes SymPy's constants. Gives `Number`s, with their arithmetic and the roots of polynomials.
"""
