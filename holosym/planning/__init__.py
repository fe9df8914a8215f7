"""The plan stage: method, step length and guard bits.

Everything here is a heuristic. A bad choice costs time, and can never cost a digit.
"""
