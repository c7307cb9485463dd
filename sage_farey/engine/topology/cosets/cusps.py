"""Cusps of a subgroup, answered from its coset action."""

from collections.abc import Iterable, Sequence
from math import gcd, lcm
from typing import cast

from gmpy2 import gcdext

from sage_farey.kernel.action import CosetAction
from sage_farey.kernel.cusps import reduced_cusps
from sage_farey.kernel.matrix import Mat2, as_point
from sage_farey.support.limits import size_guard
from sage_farey.support.permutations import orbits_of
from sage_farey.support.points import Point


def frame_at(point: Point) -> Mat2:
    """Return an element of SL2(Z) that takes infinity to a point."""
    p, q = point
    _, d, minus_b = gcdext(p, q)
    return Mat2(p, -minus_b, q, d)


def least_frame_at(point: Point) -> Mat2:
    """Return the frame at a point that has ``0 <= d < c``, or at infinity the identity."""
    frame = frame_at(point)
    return frame * Mat2(1, -(frame.d // frame.c), 0, 1) if frame.c else frame


def image_of(matrix: Mat2, point: Point) -> Point:
    """Return the image of a point by any invertible matrix, in lowest terms."""
    p, q = matrix.act(point)
    common = gcd(p, q)
    return as_point((p // common, q // common))


def orbits_under(
    action: CosetAction, points: Sequence[Point], automorphisms: Iterable[Mat2]
) -> list[list[int]]:
    """Return the orbits of the cusps under some automorphisms, from a point of each cusp."""
    moves = ([action.cusp_of(image_of(w, point)) for point in points] for w in automorphisms)
    return orbits_of(len(points), moves)


def width_of(action: CosetAction, cusp: int) -> int:
    """Return the width of the cusp with the given number."""
    return action.cusp_start[cusp + 1] - action.cusp_start[cusp]


def period_of(action: CosetAction, cusp: int, weight: int) -> int:
    """Return the ``h`` for which forms have series in ``e(z/h)``: the width, or twice that."""
    return width_of(action, cusp) << (weight % 2 & action.irregular[cusp])


def period_at(action: CosetAction, frame: Mat2, weight: int) -> int:
    return period_of(action, action.cusp_of((frame.a, frame.c)), weight)


def order_of_translation(action: CosetAction) -> int:
    """Return the order of ``T`` on the cosets in SL2(Z): an irregular cusp counts twice."""
    return lcm(*{width << irregular for width, irregular in zip(action.widths(), action.irregular)})


def stabilizer(action: CosetAction, point: Point) -> Mat2:
    """Return the element of the group that is conjugate to ``+-[1, width; 0, 1]`` at a point."""
    p, q = point
    width = width_of(action, action.cusp_of(point))
    turn = Mat2(1 - width * p * q, width * p * p, -width * q * q, 1 + width * p * q)
    return cast(Mat2, action.lift(turn))


def transporter(action: CosetAction, source: Point, target: Point) -> Mat2 | None:
    """Return an element of the group that takes one point to another, if there is one."""
    start, end = frame_at(source), frame_at(target)
    first, second = action.state_of(start) >> 1, action.state_of(end) >> 1
    if action.cusp[first] != action.cusp[second]:
        return None
    width = width_of(action, action.cusp[first])
    shift = (action.offset(first) - action.offset(second) + width // 2) % width - width // 2
    return action.lift(end * Mat2(1, shift, 0, 1) * start.adjugate())


def reduced_points(action: CosetAction) -> list[Point]:
    """Return the simplest point of each cusp, by number."""
    points = reduced_cusps(action, size_guard(1, "the search for reduced cusps"))
    if None in points:
        for cusp, matrix in zip(action.cusp, action.representatives()):
            points[cusp] = points[cusp] or as_point((matrix.a, matrix.c))
    return cast(list[Point], points)
