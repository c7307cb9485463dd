"""Read Farey symbols as the paper, GAP, Magma and PARI write them."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping
from typing import NamedTuple

from sage_farey.kernel.matrix import as_point
from sage_farey.support.aliases import Unread
from sage_farey.support.messages import brief
from sage_farey.support.points import INFINITY, Point

from .foreign import plain
from .lists import read_list
from .matrices import read_matrix
from .points import read_point
from .scalars import read_integer

_ORDER_OF_LABEL = {"even": 2, "odd": 3, -2: 2, -3: 3, "∘": 2, "•": 3}


class SymbolData(NamedTuple):
    """The vertices, the partner of each arc and the elliptic orders, not yet checked."""

    points: list[Point]
    partners: list[int]
    orders: dict[int, int]


def read_data(vertices: object, involution: object, orders: object) -> SymbolData:
    """Read the arguments of ``from_data``."""
    points = [read_point(vertex) for vertex in read_list(vertices, "the vertices")]
    partners = [
        read_integer(partner, "each entry of the involution")
        for partner in read_list(involution, "the involution")
    ]
    if len(points) == len(partners) + 1 > 1 and points[0] == points[-1]:
        points.pop()
    return SymbolData(points, partners, read_orders(orders))


def read_orders(orders: Unread) -> dict[int, int]:
    if orders is None or (isinstance(orders, list | tuple) and not orders):
        return {}
    if not isinstance(orders, Mapping):
        raise TypeError(f"the orders must be a dictionary {{arc: 2 or 3}}, not {brief(orders)}")
    result = {}
    for arc, order in orders.items():
        number = read_integer(arc, "each arc with an order")
        result[number] = read_integer(order, f"the order of arc {number}")
    return result


def _read_label(label: Unread, arc: int) -> int | str:
    what = f"the label of arc {arc}"
    label = plain(label, what, ValueError)
    label = label.lower() if isinstance(label, str) else read_integer(label, what)
    if label in _ORDER_OF_LABEL or (isinstance(label, int) and label >= 0):
        return label
    raise ValueError(
        f"the label of arc {arc} must be 'even' or -2, 'odd' or -3, or the number of a pair, "
        f"not {brief(label)}"
    )


def read_labelled(vertices: object, labels: object) -> SymbolData:
    """Read a polygon with a label on each arc; infinity may be left out at either end."""
    points = [read_point(vertex) for vertex in read_list(vertices, "the vertices")]
    if points[-1:] == [INFINITY]:
        points.pop()
    if points[:1] != [INFINITY]:
        points.insert(0, INFINITY)
    names = [_read_label(label, arc) for arc, label in enumerate(read_list(labels, "the labels"))]
    if len(names) != len(points):
        raise ValueError(f"there are {len(names)} labels for {len(points)} arcs")
    partners, orders, pairs = list(range(len(names))), {}, defaultdict(list)
    for arc, label in enumerate(names):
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
    return SymbolData(points, partners, orders)


def read_mspolygon(triple: object) -> SymbolData:
    """Read a result of PARI's ``mspolygon``."""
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
    return SymbolData(points, partners, orders)
