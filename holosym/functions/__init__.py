"""Special functions on the same engine (sections 4.1 and 5 of the paper).

Takes exact arguments and a domain of balls. Gives a ball around Γ, or the sum or walk that pFq and
the rising factorial come to.
"""
