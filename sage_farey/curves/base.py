"""What the parts of a modular curve share."""

from __future__ import annotations

from functools import cached_property
from typing import NamedTuple

from sage.rings.integer import Integer
from sage.structure.sage_object import SageObject

from sage_farey.engine.belyi.cover import Cover
from sage_farey.engine.curves.curve import Curve
from sage_farey.engine.curves.quotient import Quotient
from sage_farey.engine.curves.surface import HasSurface, RiemannSurface
from sage_farey.engine.moduli.points import Moduli
from sage_farey.engine.points.argument import Arithmetic
from sage_farey.forms.graded import GradedForms
from sage_farey.homology.base import Structure
from sage_farey.homology.of_quotients import QuotientHomology
from sage_farey.homology.quotients import QuotientCurve
from sage_farey.kernel.action import CosetAction
from sage_farey.support.aliases import SageGroup, Self, Unread
from sage_farey.support.interrupts import interruptible_methods
from sage_farey.symbols.symbol import NormalizedFareySymbol, homology_with


class Held(NamedTuple):
    """A curve of the engine, the Sage group of its cover, and for a quotient that cover itself."""

    kind: Curve
    group: SageGroup
    above: CurveBase | None = None


@interruptible_methods
class CurveBase(HasSurface, SageObject):
    """Each part of ``ModularCurve`` builds on this class, and on no other part.

    The parts read the arguments, ask ``_kind``, and make Sage's objects of the answers.
    """

    _kind: Curve
    _group: SageGroup
    _above: CurveBase | None

    @property
    def _surface(self) -> RiemannSurface:  # type: ignore[override]
        return self._kind.surface

    @property
    def _cover(self) -> Self:
        return self._above or self

    def _coset_action(self) -> CosetAction:
        return self._kind.coset_action()

    @property
    def _belyi(self) -> Cover:
        self._coset_action()
        return self._surface.belyi

    @cached_property
    def _homology(self) -> Unread:
        if isinstance(kind := self._kind, Quotient):
            return QuotientHomology(self, QuotientCurve(self._cover._homology, kind))
        if kind.group is None:
            return NormalizedFareySymbol(self).homology()
        return homology_with(Structure(self, kind.group))

    @cached_property
    def _forms(self) -> GradedForms:
        return GradedForms(self, repr(self), self._group, self._surface, self._kind.group)

    @cached_property
    def _points(self) -> Arithmetic:
        return Arithmetic(self._kind)

    @cached_property
    def _moduli(self) -> Moduli:
        return Moduli(self._kind, self._above._moduli if self._above else None)

    def level(self) -> Integer:
        """
        Return the modulus `N` with which the curve was given. Its primes are the bad ones.

        For a subgroup of ``SL2Z`` it is the level of that group.

        EXAMPLES::

            sage: from sage_farey import ModularCurve
            sage: ModularCurve("Xns+(13)").level()
            13
        """
        return Integer(self._kind.level)

    def genus(self) -> Integer:
        """
        Return the genus.

        EXAMPLES::

            sage: from sage_farey import ModularCurve
            sage: ModularCurve("Xns+(97)").genus()
            353
        """
        return Integer(self._kind.signature.genus)
