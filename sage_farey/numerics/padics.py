"""What Sage's own code would lose of p-adic numbers, or refuse."""

from __future__ import annotations

from sage.matrix.constructor import matrix
from sage.rings.abc import pAdicField, pAdicRing
from sage.rings.infinity import infinity

from sage_farey.support.aliases import SageElement, SageMatrix, SageRing


def is_p_adic(ring: SageRing) -> bool:
    return isinstance(ring, pAdicRing | pAdicField)


def counts(x: SageElement) -> bool:
    """Return whether a term may not be left out: ``O(p^n)`` is false, and still bounds a sum."""
    return bool(x) or (is_p_adic(x.parent()) and x.precision_absolute() is not infinity)


def saturated_kernel(rows: SageMatrix) -> SageMatrix:
    """Return a basis of the left kernel over ``Zp``, from that over ``Qp``."""
    ring = rows.base_ring()
    waiting = rows.change_ring(ring.fraction_field()).transpose().right_kernel_matrix().rows()
    found = []
    while waiting:
        first, *waiting = waiting
        place = min(range(len(first)), key=lambda i: (not first[i], first[i].valuation()))
        found.append(first / first[place])
        waiting = [row - row[place] * found[-1] for row in waiting]
    return matrix(ring, len(found), rows.nrows(), [x for row in found for x in row])
