"""The arcs of a polygon as generators of all paths between cusps."""

from collections.abc import Callable, Iterator
from functools import cached_property

from ..kernel.matrix import Mat2
from ..reading.points import Point
from .polygon import POINT_BYTES, Polygon
from .words import WordSolver


class ArcGenerators:
    """The leading arcs, whose translates generate the divisors of degree 0."""

    def __init__(self, polygon: Polygon, word_solver: Callable[[], WordSolver]) -> None:
        self.polygon, self._word_solver = polygon, word_solver
        self.arcs = [arc for arc, partner in enumerate(polygon.involution) if arc <= partner]

    @cached_property
    def gluings(self) -> list[Mat2]:
        """The gluing matrix of each generator."""
        self.polygon.check_matrices_fit(POINT_BYTES, len(self.arcs), "gluing matrices")
        return [gluing for _, gluing in self.polygon.leading_gluings()]

    def legs(self, start: Point, end: Point) -> Iterator[tuple[int, Mat2, int, int]]:
        """Yield a path as signed translates of diagonals: a sign, a matrix and two vertices."""
        for point, sign in ((start, -1), (end, 1)):
            for leg in self._word_solver().legs(point):
                yield sign, *leg
