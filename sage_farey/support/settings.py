"""What users can set."""

from .limits import replace_limit
from .reading.scalars import read_size


def set_memory_limit(size: float | str) -> int:
    """
    Set the largest estimated size that a single request may have.

    INPUT:

    - ``size`` -- a number of bytes, or text such as ``"8G"``; ``G`` and ``GiB`` are `2^{30}` bytes,
      and ``GB`` is `10^9`. The limit is 4 GiB at first.

    OUTPUT: the previous limit

    EXAMPLES::

        sage: from sage_farey import set_memory_limit
        sage: previous = set_memory_limit("16G")
        sage: set_memory_limit(previous) / 2^30
        16
    """
    return replace_limit(read_size(size, "the memory limit"))
