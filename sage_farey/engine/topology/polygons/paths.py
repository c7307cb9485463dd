"""The arcs of a polygon as generators of all paths between cusps."""

from collections.abc import Callable, Iterable, Iterator
from functools import cached_property
from typing import cast

import numpy as np
from scipy.sparse import csr_matrix

from sage_farey.engine.topology.cosets.cusps import frame_at
from sage_farey.kernel.matrix import IDENTITY, Mat2, S, as_point
from sage_farey.support.aliases import SparseArray
from sage_farey.support.points import Point

from .polygon import POINT_BYTES, Polygon
from .words import WordSolver

Leg = tuple[int, Mat2, int, int]
# A generator, the matrix that moves it, and its sign.
Term = tuple[int, Mat2, int]


class ArcGenerators:
    """The leading arcs, whose translates generate the divisors of degree 0."""

    def __init__(self, polygon: Polygon, word_solver: Callable[[], WordSolver]) -> None:
        self.polygon, self._word_solver = polygon, word_solver
        self.arcs = [arc for arc, partner in enumerate(polygon.involution) if arc <= partner]
        self._edge_terms: dict[int, list[Term]] = {}

    @cached_property
    def gluings(self) -> list[Mat2]:
        """The gluing matrix of each generator."""
        self.polygon.check_matrices_fit(POINT_BYTES, len(self.arcs), "gluing matrices")
        return [gluing for _, gluing in self.polygon.leading_gluings()]

    def relations(self) -> list[list[Term]]:
        """Return the sums that are 0: the whole boundary, and a turn round each elliptic point."""
        boundary: list[Term] = []
        turns = []
        for i, (arc, g) in enumerate(zip(self.arcs, self.gluings)):
            boundary.append((i, IDENTITY, 1))
            if order := self.polygon.orders[arc]:
                turns.append([(i, power, 1) for power in (IDENTITY, g, g * g)[:order]])
            else:
                boundary.append((i, g.adjugate(), -1))
        return [boundary, *turns]

    def legs(self, start: Point, end: Point) -> Iterator[Leg]:
        """Yield a path as signed translates of diagonals: a sign, a matrix and two vertices."""
        for point, sign in ((start, -1), (end, 1)):
            for leg in self._word_solver().legs(point):
                yield sign, *leg

    @cached_property
    def _vertices(self) -> dict[Point, int]:
        return {point: vertex for vertex, point in enumerate(self.polygon.point_list())}

    def _short_legs(self, start: Point, end: Point) -> list[Leg]:
        """Return ``legs`` without the part that the ways from infinity to both ends share."""
        if start in self._vertices and end in self._vertices:
            return [(1, IDENTITY, self._vertices[start], self._vertices[end])]
        back, ahead = (list(self._word_solver().legs(point))[::-1] for point in (start, end))
        while back and ahead and back[-1][:2] == ahead[-1][:2]:
            (translate, _, first), (_, _, second) = back.pop(), ahead.pop()
            if first != second:
                ahead.append((translate, first, second))
                break
        return [(-1, *leg) for leg in back] + [(1, *leg) for leg in ahead]

    @cached_property
    def _sides(self) -> list[tuple[int, Mat2 | None]]:
        """For each arc its generator, and for a partner the matrix that takes that to it."""
        place, partners = {arc: i for i, arc in enumerate(self.arcs)}, self.polygon.involution
        return [
            (place[arc], None)
            if arc <= partner
            else (place[partner], self.gluings[place[partner]].adjugate())
            for arc, partner in enumerate(partners)
        ]

    def _sides_of(self, leg: Leg) -> Iterator[tuple[int, int, Mat2 | None]]:
        """Yield the arcs of a leg with their signs, the shorter way round the polygon."""
        (sign, _, start, end), sides = leg, self._sides
        ahead = (end - start) % (count := len(sides))
        if 2 * ahead > count:
            sign, start, ahead = -sign, end, count - ahead
        for position in range(start, start + ahead):
            i, back = sides[position % count]
            yield i, sign, back

    def terms(self, leg: Leg) -> Iterator[Term]:
        """Yield a leg as signed translates of generators."""
        for i, sign, back in self._sides_of(leg):
            yield (i, leg[1], sign) if back is None else (i, leg[1] * back, -sign)

    @cached_property
    def _representatives(self) -> list[Mat2]:
        return self.polygon.action.representatives()

    def edges(self, start: Point, end: Point) -> Iterator[tuple[Mat2, int]]:
        """Yield a path as translates, by elements of the group, of the edges of cosets."""
        action, frame = self.polygon.action, frame_at(start)
        p, q = frame.adjugate().act(end)
        while q:
            quotient = (2 * p + q) // (2 * q)
            frame, p, q = frame * Mat2(1, quotient, 0, 1), q, quotient * q - p
            coset = action.state_of(frame) >> 1
            yield cast(Mat2, action.lift(frame * self._representatives[coset].adjugate())), coset
            frame *= S

    def edge_terms(self, coset: int) -> list[Term]:
        """Return the edge of a coset in terms of the generators."""
        if coset not in self._edge_terms:
            a, b, c, d = self._representatives[coset]
            legs = self._short_legs(as_point((a, c)), as_point((b, d)))
            self._edge_terms[coset] = [term for leg in legs for term in self.terms(leg)]
        return self._edge_terms[coset]

    def path_terms(self, start: Point, end: Point) -> Iterator[Term]:
        """Yield a path as signed translates of generators."""
        for translate, edge in self.edges(start, end):
            for i, m, sign in self.edge_terms(edge):
                yield i, translate * m, sign

    @cached_property
    def paths(self) -> list[tuple[Point, Point]]:
        """The ends of each generator."""
        ends = list(self.polygon.all_ends())
        return [ends[arc] for arc in self.arcs]

    def counts(self, edges: Iterable[int]) -> SparseArray:
        """Return how often each generator occurs in the edge of each coset, for some of those."""
        cosets, generators, signs = list[int](), list[int](), list[int]()
        for coset in edges:
            a, b, c, d = self._representatives[coset]
            for leg in self._short_legs(as_point((a, c)), as_point((b, d))):
                for i, sign, back in self._sides_of(leg):
                    cosets.append(coset)
                    generators.append(i)
                    signs.append(sign if back is None else -sign)
        shape = self.polygon.action.index, len(self.arcs)
        return csr_matrix((signs, (cosets, generators)), shape=shape, dtype=np.int64)
