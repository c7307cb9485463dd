"""The rings in which the coefficients of exact forms are given."""

from __future__ import annotations

from contextlib import suppress
from functools import cached_property

from sage.categories.pushout import pushout
from sage.rings.number_field.number_field import CyclotomicField
from sage.rings.qqbar import QQbar
from sage.rings.rational_field import QQ
from sage.structure.coerce_exceptions import CoercionException

from sage_farey.support.aliases import Polynomial, SageElement, SageRing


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
            ring = ring["x"].quotient(QQ["x"].cyclotomic_polynomial(order), f"zeta{order}")
        return cls(ring, ring.gen() if order > 1 else ring.one(), order)

    @classmethod
    def common(cls, ring: SageRing, order: int) -> Roots:
        """The root is ``e(1/order)``, if the ring lies in the complex numbers or knows that."""
        if order > 1:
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
