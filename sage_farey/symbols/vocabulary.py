"""The paper's definitions: vertices, arcs, gluing matrices, and what is said of them."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise

from sage.rings.integer import Integer
from sage.rings.number_field.number_field import QuadraticField

from sage_farey.engine.topology.cosets import cusps
from sage_farey.kernel import involution
from sage_farey.kernel.matrix import S
from sage_farey.support import to_sage
from sage_farey.support.aliases import CuspLike, GroupElement, SageCusp, SageElement, SageMatrix
from sage_farey.support.interrupts import interruptible, interruptible_methods
from sage_farey.support.reading.points import read_point

from .base import SymbolBase


@interruptible_methods
class Vocabulary(SymbolBase):
    """The methods that name the parts of a symbol."""

    def narcs(self) -> Integer:
        """
        Return the number of arcs, which is also the number of vertices.

        EXAMPLES::

            sage: from sage_farey import ExtendedFareySymbol
            sage: ExtendedFareySymbol(Gamma0(11)).narcs()
            6
        """
        return Integer(len(self._polygon))

    def vertex(self, i: int) -> SageCusp:
        """
        Return vertex ``i`` as a cusp, without computing the others.

        INPUT:

        - ``i`` -- the number of a vertex, from 0 at infinity

        EXAMPLES::

            sage: from sage_farey import ExtendedFareySymbol
            sage: ExtendedFareySymbol(Gamma0(11)).vertex(2)
            1/3
        """
        return to_sage.cusp(self._polygon.point(self._vertex(i)))

    def iter_vertices(self) -> Iterator[SageCusp]:
        """
        Iterate over the vertices in bounded memory.

        EXAMPLES::

            sage: from sage_farey import NormalizedFareySymbol
            sage: next(NormalizedFareySymbol(Gamma0(100003)).iter_vertices())
            Infinity
        """
        return map(to_sage.cusp, self._polygon.points())

    def vertices(self) -> list[SageCusp]:
        """
        Return the vertices as cusps, in circular order from infinity.

        EXAMPLES::

            sage: from sage_farey import ExtendedFareySymbol
            sage: ExtendedFareySymbol(Gamma0(11)).vertices()
            [Infinity, 0, 1/3, 1/2, 2/3, 1]
        """
        return self._vertices()

    def arcs(self) -> list[tuple[SageCusp, SageCusp]]:
        """
        Return the arcs as pairs of cusps. Arc ``i`` runs from vertex ``i`` to the next.

        EXAMPLES::

            sage: from sage_farey import ExtendedFareySymbol
            sage: ExtendedFareySymbol(Gamma0(2)).arcs()
            [(Infinity, 0), (0, 1), (1, Infinity)]
        """
        vertices = self.vertices()
        return list(pairwise(vertices + vertices[:1]))

    def involution(self) -> list[int]:
        """
        Return the partner of each arc, numbered from 0.

        EXAMPLES::

            sage: from sage_farey import ExtendedFareySymbol
            sage: ExtendedFareySymbol(Gamma0(11)).involution()
            [5, 3, 4, 1, 2, 0]
        """
        return self._polygon.involution.tolist()

    def elliptic_orders(self) -> dict[int, int]:
        """
        Return the order, 2 or 3, of each arc that is its own partner.

        EXAMPLES::

            sage: from sage_farey import ExtendedFareySymbol
            sage: ExtendedFareySymbol(SL2Z).elliptic_orders()
            {0: 2, 1: 3}
        """
        return {arc: order for arc, order in enumerate(self._polygon.orders) if order}

    def gluing_matrix(self, i: int) -> GroupElement:
        """
        Return the element of the group that carries the reversed partner onto arc ``i``.

        For an arc of order 3 it takes the end of the arc to its start. Partners have inverse
        matrices.

        INPUT:

        - ``i`` -- the number of an arc, from 0

        EXAMPLES::

            sage: from sage_farey import ExtendedFareySymbol
            sage: ExtendedFareySymbol(Gamma0(11)).gluing_matrix(1)
            [ -3   2]
            [-11   7]
        """
        return to_sage.element(self._polygon.gluing(self._arc(i)))

    def iter_gluing_matrices(self) -> Iterator[GroupElement]:
        """
        Iterate over the gluing matrices; for a normalized symbol, in bounded memory.

        EXAMPLES::

            sage: from sage_farey import NormalizedFareySymbol
            sage: S = NormalizedFareySymbol(Gamma1(7))
            sage: all(g in Gamma1(7) for g in S.iter_gluing_matrices())
            True
        """
        return map(interruptible(to_sage.element), self._polygon.gluings())

    def gluing_matrices(self) -> list[GroupElement]:
        """
        Return the gluing matrix of each arc.

        EXAMPLES::

            sage: from sage_farey import ExtendedFareySymbol
            sage: [list(g) for g in ExtendedFareySymbol(Gamma0(2)).gluing_matrices()]
            [[1, -1, 0, 1], [1, -1, 2, -1], [1, 1, 0, 1]]
        """
        self._polygon.check_matrices_fit(
            to_sage.ELEMENT_BYTES, len(self._polygon), "gluing matrices"
        )
        return to_sage.paired_elements(self._polygon.fleeting_gluings(), self._polygon.involution)

    def height(self) -> Integer:
        """
        Return the number of bits of the largest numerator or denominator of a vertex.

        EXAMPLES::

            sage: from sage_farey import ExtendedFareySymbol
            sage: ExtendedFareySymbol(Gamma0(11)).height()
            2
        """
        return Integer(self._polygon.height())

    def arc_matrix(self, i: int) -> SageMatrix:
        """
        Return the matrix with the ends of arc ``i`` as columns and positive determinant.

        INPUT:

        - ``i`` -- the number of an arc, from 0

        EXAMPLES::

            sage: from sage_farey import ExtendedFareySymbol
            sage: ExtendedFareySymbol(Gamma0(11)).arc_matrix(2)
            [-1  1]
            [-3  2]
        """
        return to_sage.integer_matrix(self._polygon.frame(self._arc(i)))

    def arc_width(self, i: int) -> Integer:
        """
        Return the determinant of :meth:`arc_matrix`.

        INPUT:

        - ``i`` -- the number of an arc, from 0

        EXAMPLES::

            sage: from sage_farey import ExtendedFareySymbol
            sage: ExtendedFareySymbol(Gamma0(11)).arc_width(2)
            1
        """
        return Integer(self._polygon.frame(self._arc(i)).determinant())

    def distance(self, i: int, j: int) -> Integer:
        """
        Return the number of steps between two arcs, the shorter way round.

        INPUT:

        - ``i``, ``j`` -- the numbers of two arcs, from 0

        EXAMPLES::

            sage: from sage_farey import ExtendedFareySymbol
            sage: ExtendedFareySymbol(Gamma0(11)).distance(0, 5)
            1
        """
        gap = abs(self._arc(i) - self._arc(j))
        return Integer(min(gap, len(self._polygon) - gap))

    def are_linked(self, i: int, j: int) -> bool:
        """
        Return whether two arcs and their partners alternate round the polygon.

        INPUT:

        - ``i``, ``j`` -- the numbers of two arcs, from 0

        EXAMPLES::

            sage: from sage_farey import ExtendedFareySymbol
            sage: F = ExtendedFareySymbol(Gamma0(11))
            sage: F.are_linked(1, 2), F.are_linked(0, 1)
            (True, False)
        """
        partner = self._polygon.involution
        first, second = sorted(sorted((arc, partner[arc])) for arc in map(self._arc, (i, j)))
        return first[0] < second[0] < first[1] < second[1]

    def _arcs_at_distance(self, distance: int) -> list[int]:
        count = len(self._polygon)
        return [
            arc
            for arc, partner in enumerate(self._polygon.involution)
            if min((arc - partner) % count, (partner - arc) % count, 2) == distance
        ]

    def elliptic_arcs(self) -> list[int]:
        """
        Return the arcs that are their own partners.

        EXAMPLES::

            sage: from sage_farey import ExtendedFareySymbol
            sage: ExtendedFareySymbol(Gamma0(13)).elliptic_arcs()
            [1, 2, 3, 4]
        """
        return self._arcs_at_distance(0)

    def parabolic_arcs(self) -> list[int]:
        """
        Return the arcs that are next to their partners.

        EXAMPLES::

            sage: from sage_farey import ExtendedFareySymbol
            sage: ExtendedFareySymbol(Gamma0(11)).parabolic_arcs()
            [0, 5]
        """
        return self._arcs_at_distance(1)

    def hyperbolic_arcs(self) -> list[int]:
        """
        Return the arcs at distance 2 or more from their partners.

        EXAMPLES::

            sage: from sage_farey import ExtendedFareySymbol
            sage: ExtendedFareySymbol(Gamma0(11)).hyperbolic_arcs()
            [1, 2, 3, 4]
        """
        return self._arcs_at_distance(2)

    def is_unimodular(self) -> bool:
        """
        Return whether all arcs have width 1.

        EXAMPLES::

            sage: from sage_farey import ExtendedFareySymbol
            sage: F = ExtendedFareySymbol(Gamma0(37))
            sage: F.is_unimodular(), F.normalize().is_unimodular()
            (True, False)
        """
        return self._polygon.is_unimodular()

    def is_untangled(self) -> bool:
        """
        Return whether all linked arcs are at distance 2 from their partners.

        EXAMPLES::

            sage: from sage_farey import ExtendedFareySymbol
            sage: [ExtendedFareySymbol(Gamma0(N)).is_untangled() for N in (6, 37)]
            [True, False]
        """
        return involution.is_untangled(self._polygon.involution)

    def is_normalized(self) -> bool:
        """
        Return whether the symbol is a product of factors ``a b a* b*``, ``c c*`` and ``d``.

        EXAMPLES::

            sage: from sage_farey import ExtendedFareySymbol
            sage: [ExtendedFareySymbol(Gamma0(N)).is_normalized() for N in (6, 11)]
            [False, True]
        """
        return self._polygon.is_normalized()

    def vertex_cycle(self, c: CuspLike) -> list[SageCusp]:
        """
        Return the vertices that are equivalent to a cusp, each followed by its successor.

        The successor of the start of an arc is its image by the inverse of the gluing matrix. The
        list begins with ``c`` if that is a vertex.

        INPUT:

        - ``c`` -- a cusp: a ``Cusp``, a rational number or infinity

        EXAMPLES::

            sage: from sage_farey import ExtendedFareySymbol
            sage: ExtendedFareySymbol(Gamma0(11)).vertex_cycle(1/2)
            [1/2, 1/3, 1, 0, 2/3]
        """
        polygon, point = self._polygon, read_point(c)
        number = polygon.action.cusp_of(point)
        first = next(v for v in polygon.cusp_vertices if polygon.cusp_of_vertex(v) == number)
        points = polygon.point_list()
        cycle = [points[vertex] for vertex in involution.vertex_cycle(polygon.involution, first)]
        start = cycle.index(point) if point in cycle else 0
        return to_sage.collect(map(to_sage.cusp, cycle[start:] + cycle[:start]))

    def cusp_width(self, c: CuspLike) -> Integer:
        """
        Return the width of a cusp.

        INPUT:

        - ``c`` -- a cusp: a ``Cusp``, a rational number or infinity

        EXAMPLES::

            sage: from sage_farey import ExtendedFareySymbol
            sage: ExtendedFareySymbol(Gamma0(11)).cusp_width(1/2)
            11
        """
        action = self._polygon.action
        return Integer(cusps.width_of(action, action.cusp_of(read_point(c))))

    def cusp_stabilizer(self, c: CuspLike) -> GroupElement:
        """
        Return the generator of the stabilizer of a cusp that is conjugate to a positive shift.

        At a vertex it is, up to sign, the product of the inverse gluing matrices along its cycle.

        INPUT:

        - ``c`` -- a cusp: a ``Cusp``, a rational number or infinity

        EXAMPLES::

            sage: from sage_farey import ExtendedFareySymbol
            sage: ExtendedFareySymbol(Gamma0(11)).cusp_stabilizer(0)
            [  1   0]
            [-11   1]
        """
        return to_sage.element(cusps.stabilizer(self._polygon.action, read_point(c)))

    def elliptic_point(self, i: int) -> SageElement:
        r"""
        Return the fixed point of an elliptic arc, in `\QQ(i)` or `\QQ(\sqrt{-3})`.

        INPUT:

        - ``i`` -- the number of an elliptic arc, from 0

        EXAMPLES::

            sage: from sage_farey import ExtendedFareySymbol
            sage: F = ExtendedFareySymbol(Gamma0(13))
            sage: F.elliptic_point(1), F.elliptic_point(2)
            (1/26*sqrt_minus_3 + 7/26, 1/13*i + 5/13)
        """
        arc = self._arc(i)
        order = self._polygon.orders[arc]
        if not order:
            raise ValueError(f"arc {arc} is not elliptic")
        if order == 2:
            centre = QuadraticField(-1, "i").gen()
        else:
            centre = (1 + QuadraticField(-3, "sqrt_minus_3").gen()) / 2
        a, b, c, d = map(Integer, self._polygon.frame(arc) * S)
        return (a * centre + b) / (c * centre + d)

    def fundamental_polygon(self) -> list[SageElement]:
        """
        Return the corners of the fundamental polygon: the vertices and the elliptic points.

        EXAMPLES::

            sage: from sage_farey import ExtendedFareySymbol
            sage: ExtendedFareySymbol(SL2Z).fundamental_polygon()
            [Infinity, i, 0, 1/2*sqrt_minus_3 + 1/2]
        """
        corners = []
        for arc, vertex in enumerate(self.vertices()):
            corners.append(vertex)
            if self._polygon.orders[arc]:
                corners.append(self.elliptic_point(arc))
        return corners
