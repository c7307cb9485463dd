"""Short binary forms, by a best-first search over small substitutions.

``polish`` is such a search too, but scores thousands of neighbours at once in NumPy, and breaks
ties in another way. The ties decide which equations users see, so the two stay apart.
"""

from __future__ import annotations

import heapq
from collections.abc import Callable, Sequence

from sage.matrix.constructor import matrix
from sage.rings.integer_ring import ZZ

from sage_farey.support.aliases import Polynomial, SageMatrix

_STEPS = 24
INTEGRAL = ZZ["x"]
SHIFTS = [(1, 1, 0, 1), (1, -1, 0, 1), (-1, 0, 0, 1)]
SWAP = (0, 1, 1, 0)


def substituted(f: Polynomial, degree: int, move: SageMatrix) -> Polynomial:
    """Return ``f(a x + b, c x + d)``, for a form that is given by its values at ``(x, 1)``."""
    a, b, c, d = move.list()
    top, low, total, power = INTEGRAL([b, a]), INTEGRAL([d, c]), INTEGRAL(0), INTEGRAL(1)
    for n in range(degree, -1, -1):
        total, power = total * top + f[n] * power, power * low
    return total


def best_substitution(
    cost: Callable[[SageMatrix], tuple[object, ...]],
    moves: Sequence[Sequence[int]],
    start: Sequence[int] = (1, 0, 0, 1),
) -> SageMatrix:
    """Return the product of a start and some moves with the least cost that is found."""
    steps, first = [matrix(ZZ, 2, 2, move) for move in moves], matrix(ZZ, 2, 2, start)
    waiting = [best := (cost(first), 0, first)]
    seen = {best[0]}
    for _ in range(_STEPS):
        if not waiting:
            break
        best = min(best, entry := heapq.heappop(waiting))
        for change in (entry[2] * step for step in steps):
            if (found := cost(change)) not in seen:
                seen.add(found)
                heapq.heappush(waiting, (found, len(seen), change))
    return min([best, *waiting[:1]])[2]
