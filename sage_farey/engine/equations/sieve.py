"""The points of bounded height on ``y^2 + h(x) y = f(x)``, by Stoll's sieve as PARI has it.

PARI's ``hyperellratpoints`` first finds where ``F = 4 f + h^2`` is positive between minus its
bound and its bound. In versions 2.15 to 2.17 it loses points, or crashes, if ``F`` has a root at
the lower end; and it may work with ``1/x`` in place of ``x``. Version 2.15.2 also gets some ``y``
wrong. So it is given a bound at which neither chart has a root, and is trusted only for ``x``.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import count
from math import isqrt

from sage.libs.pari import pari
from sage.rings.rational_field import QQ

from sage_farey.support.aliases import Polynomial, SageElement
from sage_farey.support.limits import check_search
from sage_farey.support.progress import with_progress

# PARI tries so many fractions between two looks at Ctrl-C.
_FRACTIONS_AT_ONCE = 10**9
# In even degree the time grows as the square of the bound, and is about a day at this one.
MOST_IN_EVEN_DEGREE = 5 * 10**7


def _safe_bound(branch: Polynomial, bound: int) -> int:
    charts = branch, branch.reverse()
    return next(b for b in count(bound + 1) if all(F(b) and F(-b) for F in charts))


def _abscissae(branch: Polynomial, bound: int) -> Iterator[SageElement]:
    # In odd degree, the denominators of points are squares up to a bounded factor.
    power = 1 + branch.degree() % 2
    if power == 1:
        check_search(bound, MOST_IN_EVEN_DEGREE, "a hyperelliptic curve of even degree")
    safe, step = _safe_bound(branch, bound), _FRACTIONS_AT_ONCE // bound + 1
    starts = range(1, (isqrt(bound) if power == 2 else bound) + 1, step)
    for start in with_progress(starts, "blocks of denominators sieved", len(starts)):
        denominators = [start**power, min(bound, (start + step) ** power - 1)]
        found = pari(branch).hyperellratpoints([safe, denominators])
        yield from (x for x in {QQ(x) for x, _ in found} if x.height() <= bound)


def affine_points(f: Polynomial, h: Polynomial, bound: int) -> Iterator[tuple[SageElement, ...]]:
    """Yield the solutions ``(x, y)`` for which the height of ``x`` is at most a bound."""
    branch = 4 * f + h * h
    for x in _abscissae(branch, bound):
        if (square := branch(x)).is_square():
            yield from ((x, (root - h(x)) / 2) for root in {square.sqrt(), -square.sqrt()})
