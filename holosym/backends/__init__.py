"""The arithmetics that the algorithms run in: the paper's algebra H, behind one small interface."""
