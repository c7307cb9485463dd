"""What follows from the group alone: the fields of a page of the LMFDB."""

from __future__ import annotations

from sage.matrix.constructor import matrix
from sage.rings.finite_rings.integer_mod_ring import Zmod
from sage.rings.integer import Integer

from sage_farey.engine.curves.over_q import CurveOverQ
from sage_farey.engine.topology.cosets.cusps import reduced_points, width_of
from sage_farey.groups.subgroup import FareySubgroup
from sage_farey.support import to_sage
from sage_farey.support.aliases import SageCusp, SageGroup, SageMatrix
from sage_farey.support.interrupts import interruptible_methods
from sage_farey.support.permutations import orbits_of

from .base import CurveBase


@interruptible_methods
class InvariantMethods(CurveBase):
    """The group, the index, the elliptic points and the cusps."""

    def group(self) -> SageGroup:
        """
        Return the elements of ``SL2Z`` that reduce into `H`.

        EXAMPLES::

            sage: from sage_farey import ModularCurve
            sage: ModularCurve("Xns+(13)").group()
            Farey subgroup of index 78 in SL(2,Z)
        """
        self._coset_action()
        return self._group

    def generators(self) -> list[SageMatrix]:
        r"""
        Return generators of `H`, as matrices modulo the level. So does ``gens``.

        A curve that came without `H` has those of its subgroup of ``SL2Z``.

        EXAMPLES::

            sage: from sage_farey import ModularCurve
            sage: [g.list() for g in ModularCurve("X1(5)").generators()]
            [[1, 1, 0, 1], [1, 0, 0, 2]]
        """
        self._coset_action()
        if not isinstance(self._kind, CurveOverQ):
            return list(FareySubgroup(self).gens())
        return [
            matrix(Zmod(self.level()), 2, 2, list(map(int, m))) for m in self._kind.generators()
        ]

    gens = generators

    def index(self) -> Integer:
        r"""
        Return the degree of the map to the `j`-line: the index in `\mathrm{PSL}_2(\ZZ)`.

        For a group without `-1`, the LMFDB's index is twice that, as is ``group().index()``.

        EXAMPLES::

            sage: from sage_farey import ModularCurve
            sage: ModularCurve("Xns+(13)").index(), ModularCurve("X1(13)").index()
            (78, 84)
        """
        return Integer(self._coset_action().index)

    def nu2(self) -> Integer:
        """
        Return the number of elliptic points of order 2.

        EXAMPLES::

            sage: from sage_farey import ModularCurve
            sage: ModularCurve("Xns+(13)").nu2()
            6
        """
        return Integer(self._coset_action().nu2)

    def nu3(self) -> Integer:
        """
        Return the number of elliptic points of order 3.

        EXAMPLES::

            sage: from sage_farey import ModularCurve
            sage: ModularCurve("XS4(13)").nu3()
            4
        """
        return Integer(self._coset_action().nu3)

    def cusps(self) -> list[SageCusp]:
        """
        Return the simplest point of each cusp, in increasing order.

        EXAMPLES::

            sage: from sage_farey import ModularCurve
            sage: ModularCurve(22).cusps(), ModularCurve("X0+(22)").cusps()
            ([0, 1/11, 1/2, Infinity], [1/2, Infinity])
        """
        return sorted(map(to_sage.cusp, self._kind.cusps()))

    def ncusps(self) -> Integer:
        """
        Return the number of cusps over the complex numbers.

        EXAMPLES::

            sage: from sage_farey import ModularCurve
            sage: ModularCurve("Xns+(13)").ncusps()
            6
        """
        return Integer(self._kind.signature.cusps)

    def cusp_orbits(self) -> list[tuple[Integer, Integer]]:
        """
        Return the width and the degree of each Galois orbit of cusps, sorted.

        As in the LMFDB, `H` acts on columns. If its determinant is not onto, the orbits are those
        over the field of the curve.

        EXAMPLES::

            sage: from sage_farey import ModularCurve
            sage: ModularCurve("X1(5)").cusp_orbits()
            [(1, 2), (5, 1), (5, 1)]
        """
        action, group = self._coset_action(), self._kind.structure()
        points, units = reduced_points(action), (unit for unit, _ in group.twist_states())
        moves = ([group.conjugate_cusp(unit, point) for point in points] for unit in units)
        orbits = orbits_of(len(points), moves)
        return sorted((Integer(width_of(action, some[0])), Integer(len(some))) for some in orbits)
