"""How the series of two cosets match across the edge between them."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from sage_farey.kernel.action import CosetAction

from .layout import HEIGHT, Layout


class Law(NamedTuple):
    """The law ``f_x(z) = +-z^-k f_xS(-1/z)``, for what the coset ``x`` sees of a form.

    That is the series of ``layout`` times the *first power* ``e(h (z + j - i HEIGHT) / w)``. The
    shift ``h`` is 1/2 at an irregular cusp in odd weight; else 1 for cusp forms, and 0 for all.

    Weight 0 is for the integrals of forms of weight 2. Only their real parts are matched, and those
    may jump by a constant at each edge.
    """

    weight: int
    is_cuspidal: bool

    @property
    def is_real(self) -> bool:
        return not self.weight

    def half_shifts(self, layout: Layout) -> np.ndarray:
        """Return ``2 h`` for each coset."""
        action = layout.action
        is_irregular = np.asarray(action.irregular)[np.asarray(action.cusp)[layout.cosets]]
        return np.where(self.weight % 2 * is_irregular, 1, 2 * self.is_cuspidal)

    def signs(self, layout: Layout) -> np.ndarray:
        """Return the sign in the law of each coset."""
        flips = np.asarray(layout.action.flip)[layout.cosets]
        changes = layout.states ^ layout.states[layout.opposite] ^ flips
        return (1 - 2 * (self.weight % 2 & changes))[layout.opposite]

    def terms(self, bits: int) -> int:
        """Return the ``K`` with ``(4 pi e K / k)^(k/2) exp(-2 pi K HEIGHT) = 2^-bits``.

        By Hecke's bound, that is where the terms become negligible on the horocycle.
        """
        decay, weight = 2 * math.pi * float(HEIGHT), self.weight
        terms = math.ceil(max(bits * math.log(2), weight) / decay)
        for _ in range(8 if weight else 0):
            growth = weight / 2 * math.log(4 * math.pi * math.e * terms / weight)
            terms = math.ceil((bits * math.log(2) + growth) / decay)
        return terms

    def dimension(self, action: CosetAction) -> int:
        """Return the number of forms, from weight 2 on, by Riemann-Roch."""
        weight, genus = self.weight, action.genus()
        if weight % 2 and not action.odd:
            return 0
        irregular = weight % 2 * sum(action.irregular)
        elliptic = weight // 4 * action.nu2 + weight // 3 * action.nu3
        all_forms = (
            (weight - 1) * (genus - 1) + (weight * action.ncusps - irregular) // 2 + elliptic
        )
        if not self.is_cuspidal:
            return all_forms
        return genus if weight == 2 else all_forms - (action.ncusps - irregular)


INTEGRALS = Law(0, is_cuspidal=False)


def sturm_bound(action: CosetAction, weight: int) -> int:
    """Return a power of ``q`` up to which only 0 vanishes at infinity, by the valence formula."""
    return (weight * action.index << (weight % 2 & action.irregular[0])) // 12


def eisenstein_count(action: CosetAction, weight: int) -> int:
    every, cuspidal = (Law(weight, choice).dimension(action) for choice in (False, True))
    return every - cuspidal
