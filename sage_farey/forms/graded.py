"""The forms of all weights for a group, a curve or a homology, which holds this object."""

from __future__ import annotations

from functools import cached_property

from sage.rings.rational_field import QQ

from sage_farey.support.aliases import SageRing, Unread

from .context import FormContext
from .exact import ExactSpace
from .numerical import NumericalSpace
from .reduced import ReducedSpace
from .roots import is_for_reduction


class GradedForms(FormContext):
    """The maker of the spaces, each of which is made once."""

    @cached_property
    def _spaces(self) -> dict[tuple[int, int | None, SageRing], Unread]:
        return {}

    def space(self, weight: int, prec: int | None, ring: SageRing = QQ) -> Unread:
        if (key := (weight, prec, ring)) not in self._spaces:
            kind = ReducedSpace if is_for_reduction(ring) else ExactSpace
            self._spaces[key] = (
                NumericalSpace(self, weight, prec) if prec else kind(self, weight, ring)
            )
        return self._spaces[key]
