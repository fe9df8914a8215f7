"""From what is asked to an answer that is exact or proved.

Takes a `Goal`. `dispatch` picks its `Strategy`, which an evaluator runs exactly or in balls, and
the `Prover` repeats that until the balls are tight. Gives exact SymPy values, residues, or balls.
"""
