"""Carry a point of the upper half-plane into a polygon, in exact arithmetic."""

from bisect import bisect_left
from typing import cast

from sage_farey.kernel.matrix import IDENTITY, Mat2, S, arc_matrix
from sage_farey.support.limits import check_size
from sage_farey.support.points import InnerPoint

from .polygon import POINT_BYTES, Polygon


def moved(matrix: Mat2, z: InnerPoint) -> InnerPoint:
    (a, b, c, d), (norm, real, one) = matrix, z
    return (
        a * a * norm + 2 * a * b * real + b * b * one,
        a * c * norm + (a * d + b * c) * real + b * d * one,
        c * c * norm + 2 * c * d * real + d * d * one,
    )


def into_standard_domain(z: InnerPoint) -> Mat2:
    """Return an element of SL2(Z) that takes a point to ``|Re z| <= 1/2``, ``|z| >= 1``."""
    matrix = IDENTITY
    while True:
        shift = Mat2(1, -((2 * z[1] + z[2]) // (2 * z[2])), 0, 1)
        matrix, (norm, real, one) = shift * matrix, moved(shift, z)
        if norm >= one:
            return matrix
        matrix, z = S * matrix, (one, -real, norm)


class PointReducer:
    """The walk through the translates of a polygon, towards an inner point."""

    def __init__(self, polygon: Polygon) -> None:
        polygon.check_matrices_fit(
            2 * POINT_BYTES, 2 * len(polygon), "matrices that reduce a point"
        )
        check_size(polygon.index() * POINT_BYTES, f"all {polygon.index()} cosets")
        self.polygon, self.points = polygon, polygon.point_list()
        self.gluings = list(polygon.gluings())
        self.representatives = polygon.action.representatives()

    def _step(self, z: InnerPoint) -> Mat2 | None:
        """Return the crossing that brings a point nearer, or ``None`` if it is inside."""
        points, (_, real, one) = self.points, z
        arc = bisect_left(points, True, 1, key=lambda point: point[0] * one > real * point[1]) - 1
        frame = arc_matrix(points[arc], points[(arc + 1) % len(points)])
        if moved(frame.adjugate(), z)[1] >= 0:
            return None
        gluing = self.gluings[arc]
        if self.polygon.orders[arc] != 3:
            return gluing.adjugate()
        # Turn the point into the sector that faces the arc, here the one over (0, oo) at rho.
        for turn in (IDENTITY, gluing):
            norm, real, one = moved((frame * S).adjugate() * turn, z)
            if 2 * real <= min(one, norm):
                return None if turn is IDENTITY else turn
        return gluing.adjugate()

    def reduce(self, z: InnerPoint) -> Mat2:
        """Return an element of the group that takes a point into the closed polygon."""
        if self._step(z) is None:
            return IDENTITY
        # Going by the coset skips the long runs round a cusp.
        action, standard = self.polygon.action, into_standard_domain(z)
        matrix = self.representatives[action.state_of(standard.adjugate()) >> 1] * standard
        z = moved(matrix, z)
        while (step := self._step(z)) is not None:
            matrix, z = step * matrix, moved(step, z)
        return cast(Mat2, action.lift(matrix.with_standard_sign()))
