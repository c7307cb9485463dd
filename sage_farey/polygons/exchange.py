"""The forms in which Sage, PARI, GAP and Magma write Farey symbols."""

from collections import defaultdict
from typing import Any

from sage.libs.pari import pari
from sage.rings.integer import Integer

from ..kernel.action import CosetAction
from ..kernel.matrix import Mat2, as_point
from ..reading.foreign import plain
from ..reading.lists import read_list
from ..reading.matrices import read_matrix
from ..reading.messages import brief
from ..reading.points import INFINITY, read_point
from ..reading.scalars import read_integer
from .explicit import ExplicitPolygon
from .polygon import POINT_BYTES, Polygon
from .validation import checked_polygon

_ORDER_OF_LABEL = {"even": 2, "odd": 3, -2: 2, -3: 3, "∘": 2, "•": 3}


def _read_label(label: Any, arc: int) -> int | str:
    what = f"the label of arc {arc}"
    label = plain(label, what, ValueError)
    label = label.lower() if isinstance(label, str) else read_integer(label, what)
    if label in _ORDER_OF_LABEL or (isinstance(label, int) and label >= 0):
        return label
    raise ValueError(
        f"the label of arc {arc} must be 'even' or -2, 'odd' or -3, or the number of a pair, "
        f"not {brief(label)}"
    )


def polygon_from_labels(vertices: Any, labels: Any, action: CosetAction | None) -> ExplicitPolygon:
    """Return the polygon with a label on each arc; infinity may be left out at either end."""
    points = [read_point(vertex) for vertex in read_list(vertices, "the vertices")]
    if points[-1:] == [INFINITY]:
        points.pop()
    if points[:1] != [INFINITY]:
        points.insert(0, INFINITY)
    labels = [_read_label(label, arc) for arc, label in enumerate(read_list(labels, "the labels"))]
    if len(labels) != len(points):
        raise ValueError(f"there are {len(labels)} labels for {len(points)} arcs")
    partners, orders, pairs = list(range(len(labels))), {}, defaultdict(list)
    for arc, label in enumerate(labels):
        if label in _ORDER_OF_LABEL:
            orders[arc] = _ORDER_OF_LABEL[label]
        else:
            pairs[label].append(arc)
    for label, arcs in pairs.items():
        if len(arcs) != 2:
            raise ValueError(
                f"(F2) fails at arc {arcs[0]}: its label {label} is on {len(arcs)} arcs, not on 2"
            )
        partners[arcs[0]], partners[arcs[1]] = arcs[1], arcs[0]
    return checked_polygon(points, partners, orders, action)


def polygon_from_pari(triple: Any, action: CosetAction | None) -> ExplicitPolygon:
    """Return the polygon of a result of PARI's ``mspolygon``."""
    parts = read_list(triple, "the result of mspolygon")
    # With the flag 2, two pictures follow.
    if len(parts) == 5:
        del parts[3:]
    parts = [read_list(part, "each part of PARI's triple") for part in parts]
    if len(parts) != 3 or len({len(part) for part in parts}) != 1:
        raise ValueError("expected mspolygon's arcs, involution and matrices, all of one length")
    frames = [read_matrix(arc) for arc in parts[0]]
    points = [read_point((frame.a, frame.c)) for frame in frames]
    for arc, frame in enumerate(frames):
        if as_point((frame.b, frame.d)) != points[(arc + 1) % len(points)]:
            raise ValueError(f"(F1) fails at arc {arc}: it does not end where the next one starts")
    partners = [read_integer(entry, "each entry of the involution") - 1 for entry in parts[1]]
    orders = {
        arc: 3 if read_matrix(parts[2][arc]).trace() else 2
        for arc, partner in enumerate(partners)
        if partner == arc
    }
    return checked_polygon(points, partners, orders, action)


def pari_triple(polygon: Polygon) -> Any:
    """Return a polygon as ``mspolygon`` would: from the arc that ends at infinity on."""
    count = len(polygon)
    polygon.reserve_matrices(2 * POINT_BYTES, 2 * count, "matrices for PARI")
    explicit = ExplicitPolygon.from_points(
        polygon.point_list(), polygon.involution, polygon.orders, None
    )
    shift = count > 2
    arcs = [(place - shift) % count for place in range(count)]
    gluings = list(polygon.gluings() if polygon.odd else map(explicit.bare_gluing, range(count)))

    def pari_matrix(matrix: Mat2) -> Any:
        return pari.matrix(2, 2, list(map(Integer, matrix)))

    return pari(
        [
            [pari_matrix(explicit.frame(arc)) for arc in arcs],
            pari([(polygon.involution[arc] + shift) % count + 1 for arc in arcs]).Vecsmall(),
            [pari_matrix(gluings[arc]) for arc in arcs],
        ]
    )
