"""What users call.

Takes the arguments of a public function, and makes them a `Call`, which leads them through the
stages. Gives the result, a plan or a plot. The package `holosym` exports the functions.
"""
