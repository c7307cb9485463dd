"""The methods that read and write symbols: as data, for other systems, and as pickles."""

from typing import Any

from sage.modular.arithgroup.arithgroup_generic import ArithmeticSubgroup

from .. import storage
from ..aliases import Self
from ..cosets.groups import coset_action, group_of
from ..interrupts import interruptible_methods
from ..kernel.action import CosetAction
from ..polygons.exchange import pari_triple, polygon_from_labels, polygon_from_pari
from ..polygons.explicit import ExplicitPolygon
from ..polygons.validation import read_polygon
from ..reading.scalars import read_choice
from .display import Display


def sage_group(source: Any) -> Any:
    """Return the Sage group behind a constructor's argument, or ``None`` if there is none."""
    group = group_of(source)
    return group if isinstance(group, ArithmeticSubgroup) else None


def _action_of(group: Any) -> CosetAction | None:
    return None if group is None else coset_action(group)


@interruptible_methods
class Exchange(Display):
    """Constructors from data, and exports."""

    @classmethod
    def from_data(
        cls, vertices: Any, involution: Any, orders: Any = None, group: Any = None
    ) -> Self:
        """
        Return the extended Farey symbol with the given data, after checking (F1) to (F4).

        INPUT:

        - ``vertices`` -- cusps, exact rationals or strings, in circular order from any vertex on;
          infinity must be one of them
        - ``involution`` -- the partner of each arc, from 0 on; arc ``i`` starts at vertex ``i``
        - ``orders`` -- a dictionary with the order, 2 or 3, of each arc that is its own partner
        - ``group`` -- (optional) the group, to be checked; without it, the group is the one that
          the gluing matrices and `-1` generate

        OUTPUT: the symbol, with its arcs numbered anew from infinity

        EXAMPLES::

            sage: from sage_farey import ExtendedFareySymbol
            sage: F = ExtendedFareySymbol.from_data([1, oo, 0, "1/3", 2/5, 1/2], [1, 0, 3, 2, 5, 4])
            sage: F.vertices(), F.group() == Gamma0(6)
            ([Infinity, 0, 1/3, 2/5, 1/2, 1], True)
            sage: ExtendedFareySymbol.from_data([oo, 0, 2], [2, 1, 0], {1: 3})
            Traceback (most recent call last):
            ...
            ValueError: (F4) fails at arc 1, from 0 to 2 with order 3: its gluing matrix is not
            in SL2(Z)
        """
        polygon = read_polygon(vertices, involution, orders, _action_of(group))
        return cls._of(polygon, sage_group(group))

    @classmethod
    def from_labels(cls, vertices: Any, labels: Any, group: Any = None) -> Self:
        """
        Return a symbol that is written as in GAP or Magma, with a label on each arc.

        INPUT:

        - ``vertices`` -- the increasing finite vertices, with or without infinity at the ends
        - ``labels`` -- for each arc ``"even"`` or ``-2``, ``"odd"`` or ``-3``, or a number that it
          shares with its partner; both lists may be libgap's, or pasted text
        - ``group`` -- (optional) as for :meth:`from_data`

        EXAMPLES::

            sage: from sage_farey import ExtendedFareySymbol
            sage: ExtendedFareySymbol.from_labels([0, 1], [1, "odd", 1]).group() == Gamma0(3)
            True
        """
        return cls._of(polygon_from_labels(vertices, labels, _action_of(group)), sage_group(group))

    def to_labels(self, system: str = "gap") -> tuple[list[Any], list[Any]]:
        """
        Return the vertices, with infinity at both ends, and the label of each arc.

        INPUT:

        - ``system`` -- ``"gap"`` (the default) for ``"even"`` and ``"odd"``; ``"magma"`` for
          ``-2`` and ``-3``; or ``"libgap"`` for two lists in GAP itself, which print as GAP
          reads them

        GAP and Magma work with unimodular symbols only.

        EXAMPLES::

            sage: from sage_farey import ExtendedFareySymbol
            sage: ExtendedFareySymbol(Gamma0(3)).to_labels()
            ([Infinity, 0, 1, Infinity], [1, 'odd', 1])
            sage: ExtendedFareySymbol(Gamma0(3)).to_labels("libgap")
            ([ infinity, 0, 1, infinity ], [ 1, "odd", 1 ])
        """
        read_choice(system, ("gap", "magma", "libgap"), "the system")
        names = {} if system == "magma" else {-2: "even", -3: "odd"}
        labels = [names.get(label, label) for label in self.pairings()]
        if system == "libgap":
            # This starts GAP, which little else needs.
            from sage.libs.gap.libgap import libgap

            infinity = libgap.eval("infinity")
            return libgap([infinity, *self.fractions(), infinity]), libgap(labels)
        vertices = self.vertices()
        return vertices + vertices[:1], labels

    @classmethod
    def from_pari(cls, triple: Any, group: Any = None) -> Self:
        """
        Return the symbol of a result of PARI's ``mspolygon``. The way back is ``pari(F)``.

        EXAMPLES::

            sage: from sage_farey import ExtendedFareySymbol
            sage: F = ExtendedFareySymbol.from_pari(pari(15).mspolygon(1))
            sage: F.is_normalized(), ExtendedFareySymbol.from_pari(pari(F)) == F
            (True, True)
        """
        return cls._of(polygon_from_pari(triple, _action_of(group)), sage_group(group))

    def __pari__(self) -> Any:
        return pari_triple(self._polygon)

    def __reduce__(self) -> tuple[Any, ...]:
        polygon = self._polygon
        record = storage.polygon_record(polygon)
        if not isinstance(polygon, ExplicitPolygon) or polygon.known_action is not None:
            record["group"] = storage.group_record(self._group, polygon.action)
        return storage.reduce(type(self), record)

    @classmethod
    def _from_record(cls, record: storage.Record) -> Self:
        group, action = storage.read_group(record["group"]) if "group" in record else (None, None)
        return cls._of(storage.read_stored_polygon(record, action), group)
