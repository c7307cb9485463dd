"""The rings in which the coefficients of exact forms are given."""

from __future__ import annotations

from contextlib import suppress
from functools import cached_property

from sage.categories.pushout import pushout
from sage.rings.abc import IntegerModRing, pAdicField, pAdicRing
from sage.rings.finite_rings.finite_field_base import FiniteField
from sage.rings.integer_ring import ZZ
from sage.rings.number_field.number_field import CyclotomicField
from sage.rings.qqbar import QQbar
from sage.rings.rational_field import QQ
from sage.structure.coerce_exceptions import CoercionException

from sage_farey.support.aliases import Polynomial, SageElement, SageRing


def holds_rationals(ring: SageRing) -> bool:
    return isinstance(ring, pAdicField) or (ring.is_exact() and ring.has_coerce_map_from(QQ))


def is_for_reduction(ring: SageRing) -> bool:
    """Return whether the forms over a ring are made from the integral ones."""
    is_finite = isinstance(ring, FiniteField | IntegerModRing) and ring.order() > 1
    return is_finite or ring is ZZ or isinstance(ring, pAdicRing)


class Roots:
    """A ring with a root of unity of some order, in which the coefficients of forms are given."""

    def __init__(self, ring: SageRing, root: SageElement, order: int) -> None:
        self.ring, self._root, self.order = ring, root, order
        self._images: dict[int, tuple[list[Polynomial], list[SageElement]]] = {}

    @classmethod
    def adjoined(cls, ring: SageRing, order: int) -> Roots:
        """The root is new to the ring, and elements list their coordinates in its powers."""
        if order > 1 and ring is QQ:
            ring = CyclotomicField(order)
        elif order > 1:
            ring = ring["x"].quotient(ZZ["x"].cyclotomic_polynomial(order), f"zeta{order}")
        return cls(ring, ring.gen() if order > 1 else ring.one(), order)

    @classmethod
    def common(cls, ring: SageRing, order: int) -> Roots:
        """The root is ``e(1/order)``, if the ring lies in the complex numbers or knows that."""
        if order > 1 and ring.is_exact():
            field = CyclotomicField(order)
            with suppress(CoercionException, TypeError):
                both = pushout(ring, field)
                return cls(both, both(field.gen()), order)
            with suppress(TypeError, ValueError):
                QQbar(ring.gen())
                return cls(QQbar, QQbar.zeta(order), order)
        return cls.adjoined(ring, order)

    @cached_property
    def _powers(self) -> list[SageElement]:
        return self._root.powers(self.order)

    def images(self, basis: list[Polynomial]) -> list[SageElement]:
        # The basis is kept too, so that no other takes its id.
        if id(basis) not in self._images:
            self._images[id(basis)] = basis, [self._image(b) for b in basis]
        return self._images[id(basis)][1]

    def _image(self, polynomial: Polynomial) -> SageElement:
        terms = (c * self._powers[n] for n, c in polynomial.dict().items())
        return sum(terms, self.ring.zero())
