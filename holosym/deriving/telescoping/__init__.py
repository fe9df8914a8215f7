"""Creative telescoping: takes a sum that holds the index, and gives its proved recurrence.

`summand` reads the sum into `terms`, which are linear forms of the `plane` under gamma functions.
`zeilberger` finds an operator and certificates, `wedges` the boundary terms that they leave, and
`sums` joins the two.
"""

from holosym.deriving.telescoping.plane import Unproved
from holosym.deriving.telescoping.sums import recurrence_of_sum

__all__ = ["Unproved", "recurrence_of_sum"]
