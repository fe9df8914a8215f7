"""What happens as the index tends to infinity.

Takes a `Walk` and a domain of balls. Gives a ball around the sum of its series, with a proved bound
on the tail, or the reason why there is none.
"""
