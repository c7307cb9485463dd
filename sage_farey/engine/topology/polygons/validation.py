"""Check the paper's conditions (F1) to (F4) on data that users supply."""

from array import array

from sage_farey.kernel.action import CosetAction
from sage_farey.support.messages import brief
from sage_farey.support.points import INFINITY, Point
from sage_farey.support.reading.symbols import SymbolData

from .explicit import ExplicitPolygon


def checked_polygon(data: SymbolData, action: CosetAction | None) -> ExplicitPolygon:
    """Return the polygon, turned to start at infinity. Errors keep the caller's numbering."""
    points, partners, orders = data
    first = _check_convex(points)
    _check_involution(partners, len(points))
    _check_orders(orders, partners)
    count = len(points)
    arcs = [(first + step) % count for step in range(count)]
    polygon = ExplicitPolygon.from_points(
        points[first:] + points[:first],
        array("i", ((partners[arc] - first) % count for arc in arcs)),
        array("B", (orders.get(arc, 0) for arc in arcs)),
        action,
    )
    if polygon.index() == 0:
        raise ValueError(
            "(F1) fails: with two vertices and no arc of order 3, arc 0 bounds no area"
        )
    _check_gluing(polygon, arcs)
    return polygon


def _text(point: Point) -> str:
    p, q = point
    return "oo" if not q else brief(int(p)) if q == 1 else f"{brief(int(p))}/{brief(int(q))}"


def _check_convex(points: list[Point]) -> int:
    """Return the place of infinity."""
    if len(points) < 2:
        raise ValueError(f"(F1) fails: a polygon needs at least 2 vertices, not {len(points)}")
    if points.count(INFINITY) != 1:
        raise ValueError(
            f"(F1) fails: oo must be a vertex exactly once, not {points.count(INFINITY)} times"
        )
    for arc, (start, end) in enumerate(zip(points, points[1:] + points[:1])):
        if start[1] and end[1] and start[0] * end[1] >= end[0] * start[1]:
            raise ValueError(
                f"(F1) fails at arc {arc}, from {_text(start)} to {_text(end)}: "
                "the vertices must increase in circular order"
            )
    return points.index(INFINITY)


def _check_involution(partners: list[int], count: int) -> None:
    if len(partners) != count:
        raise ValueError(f"(F2) fails: the involution has {len(partners)} entries for {count} arcs")
    for arc, partner in enumerate(partners):
        if not 0 <= partner < count:
            raise ValueError(
                f"(F2) fails at arc {arc}: its partner {brief(partner)} is not among the arcs, "
                f"which are numbered 0 to {count - 1}"
            )
    for arc, partner in enumerate(partners):
        if partners[partner] != arc:
            raise ValueError(
                f"(F2) fails at arc {arc}: its partner is arc {partner}, "
                f"whose partner is arc {partners[partner]}"
            )


def _check_orders(orders: dict[int, int], partners: list[int]) -> None:
    for arc, order in orders.items():
        if not 0 <= arc < len(partners) or partners[arc] != arc:
            raise ValueError(
                f"(F3) fails at arc {arc}: only an arc that is its own partner has an order"
            )
        if order not in (2, 3):
            raise ValueError(
                f"(F3) fails at arc {arc}: its order must be 2 or 3, not {brief(order)}"
            )
    for arc, partner in enumerate(partners):
        if partner == arc and arc not in orders:
            raise ValueError(
                f"(F3) fails at arc {arc}: it is its own partner, so it needs an order"
            )


def _check_gluing(polygon: ExplicitPolygon, names: list[int]) -> None:
    action = polygon.known_action
    if action is not None and action.index != polygon.index():
        raise ValueError(
            f"the symbol has index {polygon.index()} in PSL2(Z), but the group has {action.index}"
        )
    for arc, partner in enumerate(polygon.involution):
        if partner < arc:
            continue
        matrix = polygon.bare_gluing(arc)
        if matrix is None:
            start, end = map(_text, polygon.ends(arc))
            role = f"order {polygon.orders[arc]}" if partner == arc else f"partner {names[partner]}"
            raise ValueError(
                f"(F4) fails at arc {names[arc]}, from {start} to {end} with {role}: "
                "its gluing matrix is not in SL2(Z)"
            )
        if action is not None and action.lift(matrix) is None:
            raise ValueError(f"the gluing matrix of arc {names[arc]} is not in the group")
