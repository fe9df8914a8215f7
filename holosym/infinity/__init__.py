"""What happens as the index tends to infinity.

Takes a `Walk` or an expression in the index, and a domain of balls. Gives a far term, a limit, the
sum of a series or an asymptotic expansion, each with a proved bound; or the reason why it cannot.

`series` sums what converges geometrically. Everything else goes through a `Leap`, which matches a
sequence with its `formal` solutions.
"""
