"""What the parts of a symbol share: a polygon and its group, under Sage's class."""

from __future__ import annotations

from functools import cached_property

from sage.modular.arithgroup.arithgroup_generic import ArithmeticSubgroup
from sage.modular.arithgroup.congroup_sl2z import SL2Z
from sage.modular.arithgroup.farey_symbol import Farey
from sage.rings.integer import Integer
from sage.rings.rational import Rational

from sage_farey.engine.curves.surface import HasSurface, RiemannSurface, surface_of
from sage_farey.engine.topology.cosets.groups import group_of
from sage_farey.engine.topology.polygons.polygon import POINT_BYTES, Polygon
from sage_farey.engine.topology.polygons.words import WordSolver
from sage_farey.groups.subgroup import FareySubgroup
from sage_farey.kernel.action import CosetAction
from sage_farey.support import to_sage
from sage_farey.support.aliases import GroupLike, Option, SageCusp, SageGroup, Self
from sage_farey.support.interrupts import interruptible_methods
from sage_farey.support.reading.scalars import read_position


def sage_group(source: GroupLike) -> SageGroup:
    """Return the Sage group behind a constructor's argument, or ``None`` if there is none."""
    group = group_of(source)
    return group if isinstance(group, ArithmeticSubgroup) else None


@interruptible_methods
class SymbolBase(HasSurface, Farey):
    """Each part of ``ExtendedFareySymbol`` builds on this class, and on no other part."""

    _polygon: Polygon
    _group: SageGroup | None

    def __new__(cls, *args: Option, **kwds: Option) -> Self:
        # Sage's constructor cannot be skipped, so it gets the group that costs nothing.
        return Farey.__new__(cls, SL2Z)

    @classmethod
    def _of(cls, polygon: Polygon, group: GroupLike) -> Self:
        """Wrap a polygon. Without a Sage group, it makes a ``FareySubgroup`` when asked."""
        symbol = cls.__new__(cls)
        symbol._polygon = polygon
        symbol._take_group(group)
        return symbol

    def _coset_action(self) -> CosetAction:
        return self._polygon.action

    @cached_property
    def _surface(self) -> RiemannSurface:  # type: ignore[override]
        return surface_of(self._group, self._polygon.action)

    def _take_group(self, source: GroupLike) -> None:
        self._group = sage_group(source)
        if isinstance(source, HasSurface):
            self._surface = source._surface

    def _arc(self, arc: object) -> int:
        return read_position(arc, len(self._polygon), "arc")

    def _vertex(self, vertex: object) -> int:
        return read_position(vertex, len(self._polygon), "vertex")

    def group(self) -> SageGroup:
        """
        Return the group of this symbol.

        That is the Sage group it was made from. Otherwise it is a :class:`FareySubgroup`: for a
        symbol given by its data, the one that the gluing matrices and `-1` generate.

        EXAMPLES::

            sage: from sage_farey import ExtendedFareySymbol
            sage: ExtendedFareySymbol(Gamma1(4)).group()
            Congruence Subgroup Gamma1(4)
        """
        if self._group is None:
            self._group = FareySubgroup(self)
        return self._group

    @cached_property
    def _word_solver(self) -> WordSolver:
        return WordSolver(self._polygon)

    def _vertices(self) -> list[SageCusp]:
        self._polygon.check_points_fit(to_sage.CUSP_BYTES)
        return to_sage.collect(map(to_sage.cusp, self._polygon.fleeting_points()))

    def _fractions(self) -> list[Rational]:
        self._polygon.check_points_fit(POINT_BYTES)
        return [Integer(p) / Integer(q) for p, q in self._polygon.fleeting_points() if q]
