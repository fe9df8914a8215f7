"""Planning one matrix product.

Takes a `Job`: its shape, length and precision. Gives a `Plan`: the method, the step length and the
guard bits. Everything here is a heuristic. A bad choice costs time, and can never cost a digit.
"""
