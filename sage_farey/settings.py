"""What users can set."""

from .limits import replace_limit
from .reading.scalars import read_positive


def set_memory_limit(size: int) -> int:
    """
    Set the largest estimated size that a single request may have.

    INPUT:

    - ``size`` -- a positive integer, in bytes; the limit is 4 GiB at first

    OUTPUT: the previous limit

    EXAMPLES::

        sage: from sage_farey import set_memory_limit
        sage: previous = set_memory_limit(16 * 2^30)
        sage: set_memory_limit(previous) / 2^30
        16
    """
    return replace_limit(read_positive(size, "the memory limit, in bytes,"))
