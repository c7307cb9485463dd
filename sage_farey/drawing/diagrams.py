"""Pictures of the combinatorics alone: chord diagrams and evenly spaced polygons."""

import cmath
import math
from itertools import islice, pairwise

from ..limits import check_size
from ..polygons import surgery
from ..polygons.polygon import Polygon
from ..reading.scalars import read_positive
from .notation import arc_names, point_latex
from .scene import (
    ARC_BYTES,
    BLACK,
    Colour,
    Curve,
    Label,
    Mark,
    Region,
    Scene,
    circular_arc,
    disc_geodesic,
    pair_colour,
    unit_circle,
)

PALE = (0.9, 0.9, 0.9)
_MOST_LABELS = 64
_MOST_STAGES = 24


def _angle(polygon: Polygon, place: float) -> float:
    """Return where a vertex goes; infinity is at the top."""
    return math.pi / 2 + 2 * math.pi * place / len(polygon)


def _at(polygon: Polygon, place: float, radius: float = 1) -> complex:
    return cmath.rect(radius, _angle(polygon, place))


def _blank(polygon: Polygon, reach: float) -> Scene:
    check_size(len(polygon) * ARC_BYTES, f"a picture of {len(polygon)} arcs")
    return Scene(-reach * (1 + 1j), reach * (1 + 1j), width=5 if len(polygon) <= 30 else 7.5)


def chord_diagram(polygon: Polygon) -> Scene:
    scene = _blank(polygon, 1.22)
    scene.add(unit_circle())
    is_labelled = len(polygon) <= _MOST_LABELS
    for arc, name in enumerate(arc_names(polygon)):
        here, colour = _at(polygon, arc + 0.5), BLACK if name.order else pair_colour(name.number)
        if name.order:
            scene.add(Mark([here], name.order))
        elif name.starred:
            chord = disc_geodesic(_at(polygon, polygon.involution[arc] + 0.5), here)
            scene.add(Curve(chord, colour, 1.5 if is_labelled else 0.8))
        if is_labelled:
            scene.add(Label([1.11 * here], name.latex(), colour))
    return scene


def _band(polygon: Polygon, start: float, end: float, inner: float, outer: float) -> list[complex]:
    first, last = _angle(polygon, start), _angle(polygon, end)
    steps = 4 + int(30 * (last - first))
    return circular_arc(0, inner, first, last, steps) + circular_arc(0, outer, last, first, steps)


def _sides(polygon: Polygon) -> list[list[complex]]:
    """Return the sides of a regular polygon; with two arcs, of a lens."""
    if len(polygon) == 2:
        return [
            [complex(0.6 * z.real, z.imag) for z in circular_arc(0, 1, angle, angle + math.pi, 32)]
            for angle in (_angle(polygon, 0), _angle(polygon, 1))
        ]
    corners = [_at(polygon, vertex) for vertex in range(len(polygon) + 1)]
    return [[start, (start + end) / 2, end] for start, end in pairwise(corners)]


def schematic(
    polygon: Polygon,
    fill: Colour = PALE,
    alpha: float = 1,
    thickness: float = 1,
    linestyle: str = "solid",
    labels: bool = True,
    coloured: bool = True,
) -> Scene:
    """Return the polygon with evenly spaced vertices, and a band outside each handle."""
    scene, sides, count = _blank(polygon, 1.42), _sides(polygon), len(polygon)
    if fill is not None:
        scene.add(Region([z for side in sides for z in side], fill, alpha))
    for number, arcs in enumerate(polygon.handles(), 1):
        scene.add(
            Region(_band(polygon, arcs[0] + 0.15, arcs[0] + 3.85, 1.21, 1.24), (0.3, 0.3, 0.3))
        )
        if labels and count <= 4 * _MOST_LABELS:
            scene.add(Label([_at(polygon, arcs[0] + 2, 1.33)], f"h_{{{number}}}"))
    for arc, (name, side) in enumerate(zip(arc_names(polygon), sides)):
        colour = pair_colour(name.number) if coloured and not name.order else BLACK
        middle = side[len(side) // 2]
        scene.add(Curve(side, colour, 2.5 * thickness, linestyle))
        if name.order:
            scene.add(Mark([middle], name.order))
        if labels and count <= _MOST_LABELS:
            scene.add(Label([middle * (1 - 0.12 / abs(middle))], name.latex(), colour))
            if max(map(abs, point := polygon.point(arc))) < 10**4:
                scene.add(Label([_at(polygon, arc, 1.11)], point_latex(point)))
    if labels and count > _MOST_LABELS:
        scene.add(Label([1.11j], r"\infty"))
    return scene


def _stage(polygon: Polygon, step: surgery.Step | None, cut: surgery.Cut | None) -> Scene:
    scene, sides = _blank(polygon, 1.42), _sides(polygon)
    scene.add(Region([z for side in sides for z in side], PALE))
    for arcs in polygon.normalized_factors():
        wedge = [0j] + [z for arc in arcs for z in sides[arc]]
        scene.add(Region(wedge, (0.72, 0.87, 0.72)))
    pivots = {
        arc for pivot in (step[2] if step else ()) for arc in (pivot, polygon.involution[pivot])
    }
    for arc, (name, side) in enumerate(zip(arc_names(polygon), sides)):
        colour = BLACK if name.order else pair_colour(name.number)
        middle = side[len(side) // 2]
        scene.add(Curve(side, colour, 6 if arc in pivots else 1.5))
        if name.order:
            scene.add(Mark([middle], name.order))
        if len(polygon) <= _MOST_LABELS // 2:
            scene.add(Label([middle * (1 + 0.19 / abs(middle))], name.latex(), colour, 9))
    if step and cut:
        side = sides[step[2][0]]
        end = side[len(side) // 2] if cut[1] is None else _at(polygon, cut[1])
        scene.add(Curve([_at(polygon, cut[0]), end], BLACK, 1.5, "dashed"))
    return scene


def stages(polygon: Polygon, columns: object) -> Scene:
    """Return the stages of Algorithm 1 in a grid; of a long run, the first ones."""
    columns = read_positive(columns, "columns")
    shown = list(islice(surgery.stages(polygon), _MOST_STAGES))
    columns, spacing = min(columns, len(shown)), 2.8
    rows = math.ceil(len(shown) / columns)
    corner = spacing * complex(-0.5, 0.5)
    scene = Scene(corner - 1j * spacing * rows, corner + spacing * columns, width=2.7 * columns)
    for i, stage in enumerate(shown):
        shift = spacing * complex(i % columns, -(i // columns))
        scene.add_shifted(_stage(*stage), shift)
        is_cut_short = i + 1 == len(shown) and stage[1] is not None
        scene.add(Label([shift + complex(-1.15, 1.2)], f"({i})" + r"\ \ldots" * is_cut_short))
    return scene
