"""Fourier series at all cusps, seen from all cosets.

At a cusp of width ``w`` the series is the sum of ``a_m e(m (z - i HEIGHT) / w)`` for ``m < K w``,
where ``e(z) = exp(2 pi i z)``. The coset ``j`` steps round the cusp sees it at ``z + j``. Arrays
have an axis for the forms and one for the cosets, which stand cusp by cusp; the ``r``-th coset of a
cusp holds the coefficients ``a_(r + w k)``, along a last axis for ``k``.
"""

from typing import NamedTuple

import numpy as np
from sage.rings.rational_field import QQ

from sage_farey.kernel.action import CosetAction

# Just below sqrt(3)/2, so that -1/z lies higher than z all along the horocycle.
HEIGHT = QQ((17, 20))


class Block(NamedTuple):
    """The cosets of all cusps of one width."""

    width: int
    places: slice


class Layout:
    """The order of the cosets, in which the cusps of one width stand together."""

    def __init__(self, action: CosetAction) -> None:
        self.action = action
        states = np.asarray(action.around)
        around = states >> 1
        widths = np.asarray(action.widths())[np.asarray(action.cusp)[around]]
        order = np.argsort(widths, kind="stable")
        self.cosets, self.widths = around[order], widths[order]
        # The lift to SL2(Z) of each coset that the series see.
        self.states = states[order]
        self.place = np.argsort(self.cosets)
        self.opposite = self.place[np.asarray(action.s)[self.cosets]]
        distinct, starts, counts = np.unique(self.widths, return_index=True, return_counts=True)
        self.blocks = [Block(int(w), slice(s, s + n)) for w, s, n in zip(distinct, starts, counts)]
        # The r of each coset.
        self.residues = np.concatenate([np.arange(n) % w for w, n in zip(distinct, counts)])
