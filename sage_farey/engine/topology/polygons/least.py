"""The normalized polygon with the least entries, by exhaustion.

A row of factors that closes up bounds a fundamental domain of a subgroup, and so of the group
itself if its area is right. As in the sweep, the arc (oo, 0) is kept if its ends are different
cusps, and otherwise a factor starts at infinity.
"""

from __future__ import annotations

from array import array
from collections.abc import Iterator
from math import gcd
from typing import NamedTuple

import numpy as np

from sage_farey.engine.topology.cosets.cusps import least_frame_at, width_of
from sage_farey.kernel.action import CosetAction
from sage_farey.kernel.factors_within import Factors, lowest_row
from sage_farey.support.limits import check_size, size_guard
from sage_farey.support.points import INFINITY, Point
from sage_farey.support.progress import reporter

from .explicit import ExplicitPolygon
from .polygon import Polygon

# For each kind of step of the sweep, the partners of its arcs and their order.
_ARCS = {1: ((1, 0), 0), 2: ((0,), 2), 3: ((0,), 3), 4: ((2, 3, 0, 1), 0)}
_ZERO, _LEFT_END = (0, 1), (-1, 0)
_FACTOR_BYTES, _FIRST_BOUND = 100, 8


class _Gap(NamedTuple):
    """What a row must span, and the vertices that come before it, from infinity on."""

    first: Point
    last: Point
    before: list[Point]


def _gaps(action: CosetAction) -> list[_Gap]:
    top, low = (action.cusp_of(point) for point in (INFINITY, _ZERO))
    if top == low:
        return [_Gap(_LEFT_END, INFINITY, [])]
    return [
        _Gap(_ZERO, (width_of(action, top), 1), [INFINITY]),
        _Gap((1, width_of(action, low)), INFINITY, [INFINITY, _ZERO]),
    ]


def _points(gap: _Gap, bound: int) -> Iterator[Point]:
    (a, b), (c, d) = gap.first, gap.last
    yield from [gap.first] * (not b)
    for q in range(1, bound + 1):
        start, stop = -(-a * q // b) if b else -bound, min(bound, c * q // d) if d else bound
        yield from ((p, q) for p in range(start, stop + 1) if gcd(p, q) == 1)
    yield from [gap.last] * (not d)


def _row(action: CosetAction, gap: _Gap, bound: int) -> list[tuple[int, list[Point]]]:
    """Return the kinds and the vertices of the lowest factors that span a gap, if there are any."""
    if max(*gap.first, *gap.last) > bound:
        return []
    cusp, table = action.cusp_of(gap.last), []
    check_size(
        (8 * width_of(action, cusp) + 12 * action.index + 500) * bound**2,
        f"all vertices up to {bound}",
    )
    points = sorted(_points(gap, bound), key=lambda x: x[0] / x[1] if x[1] else x[0] * np.inf)
    for p, q in points:
        frame = least_frame_at((p, q) if q else INFINITY)
        own = action.cusp[coset := action.state_of(frame) >> 1]
        entries = (
            int(frame.b),
            int(frame.d) if q else p,
            action.offset(coset),
            width_of(action, own),
        )
        table.append((p, q, *entries, own == cusp))
    factors = Factors(
        np.array(table, np.int64), bound, size_guard(_FACTOR_BYTES, "the factors found so far")
    )
    factors.search(
        width_of(action, cusp), reporter(f"sizes of arcs with entries up to {bound}", None)
    )
    found = np.array(factors.found, np.intc).reshape(-1, 7)
    found = found[np.argsort(found[:, 2], kind="stable")]
    row = found[lowest_row(found, len(points), action.index + 6 * (not gap.before))].tolist()
    return [
        (kind, [points[i] for i in vertices[: len(_ARCS[kind][0])]]) for kind, _, *vertices in row
    ]


def _polygon(action: CosetAction, gap: _Gap, row: list[tuple[int, list[Point]]]) -> Polygon:
    points, partners, orders = list(gap.before), [1, 0][: len(gap.before)], [0] * len(gap.before)
    for kind, vertices in row:
        places, order = _ARCS[kind]
        partners += [len(points) + place for place in places]
        orders += [order] * len(places)
        points += vertices
    if len(gap.before) == 1:
        partners, orders = [len(points), *partners[1:], 0], [*orders, 0]
        points.append(gap.last)
    points[0] = INFINITY
    return ExplicitPolygon.from_points(points, array("i", partners), array("B", orders), action)


def largest_bound(action: CosetAction, work: float) -> int:
    """Return the bound on the entries for which about so many arcs are tried."""
    cost = 0.0
    for gap in _gaps(action):
        share = width_of(action, action.cusp_of(gap.last)) / action.index
        cost += share * (0.1 if gap.last == (1, 1) else 0.4 if gap.before else 1.6)
    return int((work / max(cost, 0.02)) ** 0.25)


def least_polygon(action: CosetAction, most: int) -> Polygon | None:
    """Return a normalized polygon with the least entries, unless those are above a bound."""
    bound = 0
    while bound < most:
        bound = min(most, max(_FIRST_BOUND, bound * 4 // 3))
        rows = ((gap, _row(action, gap, bound)) for gap in _gaps(action))
        if found := [_polygon(action, gap, row) for gap, row in rows if row]:
            return min(found, key=lambda polygon: polygon.largest_entry())
    return None
