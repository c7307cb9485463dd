"""The differentials of a dessin, as the cusp forms of weight 2 of a subgroup of the modular group.

At a vertex of multiplicity ``e``, the function among ``f``, ``1 - f`` and ``1/f`` that vanishes
there is ``lambda(q^e)``. If the map is ``j/1728``, it is ``1728/j(q^e)`` at a pole. That fixes the
parameter ``q`` up to a root of unity. The series ``s`` stands for ``s dq/q``.
"""

from __future__ import annotations

from array import array

from sage_farey.engine.belyi.branches import modular_lambda, reciprocal_of_j
from sage_farey.engine.belyi.dessin import ONES, POLES, ZEROS, Dessin, relabelling
from sage_farey.engine.belyi.series import Series
from sage_farey.engine.expansions.numerical.layout import Layout
from sage_farey.engine.periods.primitives import PrimitiveSolver
from sage_farey.engine.topology.cycles.basis import Cycles
from sage_farey.engine.topology.polygons.swept import normalized_polygon
from sage_farey.kernel.action import CosetAction
from sage_farey.support.aliases import SageElement


def local_value(dessin: Dessin, vertex: int, power: SageElement, terms: int) -> Series:
    """Return the function that vanishes at a vertex, in an ``r`` with ``q^e = power * r^e``."""
    fibre, order, _ = dessin.vertices[vertex]
    known = reciprocal_of_j if fibre == POLES and dessin.is_modular() else modular_lambda
    return known(terms // order + 1).substituted(power, order).ending(order + terms)


def map_from(value: Series, fibre: int) -> Series:
    """Return the map, from the function that vanishes at a vertex."""
    return value if fibre == ZEROS else -value + 1 if fibre == ONES else ~value


class Jets:
    """``cusps`` are the vertices at which there are series."""

    def __init__(self, dessin: Dessin) -> None:
        self.dessin, is_modular = dessin, dessin.is_modular()
        cover = dessin if is_modular else dessin.subdivided()
        action = CosetAction(array("i", cover.at_ones), array("i", cover.at_zeros))
        cosets = relabelling((cover.at_ones, cover.at_zeros), action.permutations(True), 0)
        assert cosets
        frames = action.representatives()
        self.cusps = dessin.fibre(POLES) if is_modular else list(range(len(dessin.vertices)))
        self._frames = {
            i: frames[cosets[edge if is_modular else 6 * edge + (0, 1, 3)[fibre]]]
            for i in self.cusps
            for fibre, _, edge in [dessin.vertices[i]]
        }
        self._solver = PrimitiveSolver(Cycles(normalized_polygon(action)), Layout(action))

    def width(self, vertex: int) -> int:
        return self.dessin.vertices[vertex].multiplicity * (2 - self.dessin.is_modular())

    def at(self, vertex: int, terms: int, bits: int) -> list[Series]:
        """Return a basis, which is the same at all vertices for one precision."""
        rows = self._solver.at(bits).forms(bits).expansions(self._frames[vertex], terms + 1)
        scaled = rows[:, 1:] * self.width(vertex)
        return [Series.of(rows.base_ring(), row, 1, terms + 1) for row in scaled]
