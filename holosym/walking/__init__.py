"""Walking from the initial values to a term.

Takes a `Walk`, which is a compiled system with values, and its `Route` to an index. Gives the
`State` there in one `Domain`: balls at one precision, an exact ring, or residues.
"""
