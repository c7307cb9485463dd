"""The fundamental polygon with its true geodesics, in the half-plane or the disc."""

from __future__ import annotations

import math
from dataclasses import dataclass, fields
from itertools import pairwise

from ..aliases import Option
from ..kernel.matrix import Mat2, S
from ..limits import check_size
from ..polygons.polygon import Polygon
from ..polygons.tiles import tiles
from ..reading.points import Point
from ..reading.scalars import read_choice, read_real
from . import diagrams
from .notation import arc_names, point_latex
from .scene import (
    ARC_BYTES,
    BLACK,
    GREY,
    Colour,
    Curve,
    Label,
    Mark,
    Region,
    Scene,
    disc_geodesic,
    half_plane_geodesic,
    pair_colour,
    unit_circle,
)

MODELS = ("half-plane", "disc", "schematic")
# A point of the closed half-plane; None is infinity.
Place = complex | None
# Sizes as fractions of the picture: of the smallest tile, and of the room that a label needs.
_VISIBLE, _ROOM = 0.004, 0.045


@dataclass(frozen=True)
class Style:
    """The options of ``fundamental_domain``."""

    model: str = "half-plane"
    labels: bool = True
    tesselation: str | None = "Dedekind"
    ymax: float | None = None
    alpha: float = 1
    fill: bool = True
    color: Colour = diagrams.PALE
    color_even: Colour = "white"
    thickness: float = 1
    linestyle: str = "solid"
    zorder: float = 2
    show_pairing: bool = True

    def __post_init__(self) -> None:
        read_choice(self.model, MODELS, "the model")
        read_choice(self.tesselation, ("Dedekind", "coset", None, "none"), "the tesselation")
        if self.ymax is not None and not self.ymax > 0:
            raise ValueError(f"ymax must be positive, not {self.ymax}")

    @classmethod
    def split(cls, options: dict[str, Option]) -> tuple[Style, dict[str, Option]]:
        """Return the style, and the options that are left for ``show``."""
        names = {option.name for option in fields(cls)}
        rest = {name: value for name, value in options.items() if name not in names}
        own = {name: options[name] for name in names & set(options)}
        for name in ("ymax", "alpha", "thickness", "zorder"):
            if own.get(name) is not None:
                own[name] = read_real(own[name], name)
        return cls(**own), rest


def _place(point: Point) -> Place:
    return complex(int(point[0]) / int(point[1])) if point[1] else None


def _centre(frame: Mat2, order: int) -> complex:
    """Return the image of i, or of rho for order 3, without overflow for large entries."""
    a, b, c, d = map(int, frame)
    twist = order == 3
    norm = 2 * (c * c + d * d + twist * c * d)
    real = (2 * (a * c + b * d) + twist * (a * d + b * c)) / norm
    return complex(real, (a * d - b * c) / norm * (math.sqrt(3) if twist else 2))


class _HalfPlane:
    def __init__(self, sides: list[list[Place]], ymax: float | None) -> None:
        places = [z for side in sides for z in side if z is not None]
        self.left, self.right = min(z.real for z in places), max(z.real for z in places)
        width = self.right - self.left
        for start, end in (ends for side in sides for ends in pairwise(side)):
            if start is not None and end is not None:
                places += half_plane_geodesic(start, end, width)
        highest = max(z.imag for z in places)
        self.top = float(ymax) if ymax else max(1.35 * highest, 0.42 * width)
        self.scale = max(width, self.top)

    def blank(self) -> Scene:
        margin = 0.07 * self.scale
        low, high = complex(self.left - margin, -margin), complex(self.right + margin, self.top)
        scene = Scene(low, high, width=8 * min(1, 0.7 * (high - low).real / (high - low).imag))
        scene.add(Curve([complex(low.real), complex(high.real)], GREY, 0.6))
        return scene

    def geodesic(self, start: Place, end: Place) -> list[complex]:
        if start is None or end is None:
            foot = start or end or 0j
            head = complex(foot.real, max(self.top, foot.imag))
            ray = [foot, (foot + 3 * head) / 4, head]
            return ray if end is None else ray[::-1]
        return half_plane_geodesic(start, end, self.scale)

    def vertex_label(self, place: Place) -> complex | None:
        return None if place is None else place - 0.033j * self.scale


class _Disc:
    scale = 2.0

    def __init__(self, sides: list[list[Place]]) -> None:
        reals = [z.real for side in sides for z in side if z is not None]
        width = max(reals) - min(reals)
        # A low centre spreads out the vertices; infinity goes to the top.
        self.centre = complex(min(reals) + width / 2, 0.3 * width if len(sides) > 2 else 1)

    def blank(self) -> Scene:
        return Scene(-1.18 - 1.18j, 1.18 + 1.18j, shapes=[unit_circle()])

    def image(self, z: Place) -> complex:
        return 1j if z is None else 1j * (z - self.centre) / (z - self.centre.conjugate())

    def geodesic(self, start: Place, end: Place) -> list[complex]:
        return disc_geodesic(self.image(start), self.image(end))

    def vertex_label(self, place: Place) -> complex | None:
        return 1.09 * self.image(place)


class _Painter:
    def __init__(self, polygon: Polygon, style: Style) -> None:
        check_size(len(polygon) * ARC_BYTES, f"a picture of {len(polygon)} arcs")
        self.polygon, self.style = polygon, style
        self.points = polygon.point_list()
        self.sides: list[list[Place]] = []
        for arc, (start, end) in enumerate(pairwise([*self.points, self.points[0]])):
            order = polygon.orders[arc]
            middle = [_centre(polygon.frame(arc) * S, order)] if order else []
            self.sides.append([_place(start), *middle, _place(end)])
        self.model = (
            _Disc(self.sides) if style.model == "disc" else _HalfPlane(self.sides, style.ymax)
        )
        self.scene = self.model.blank()
        self.taken: list[complex] = []

    def path(self, corners: list[Place]) -> list[complex]:
        return [z for start, end in pairwise(corners) for z in self.model.geodesic(start, end)]

    def extent(self, points: list[complex]) -> float:
        return max(abs(z - points[0]) for z in points) / self.model.scale

    def label(self, place: complex | None, latex: str, colour: Colour = BLACK) -> None:
        """Add a label, unless it would touch one that is there."""
        if place is not None and all(abs(place - z) > _ROOM * self.model.scale for z in self.taken):
            self.taken.append(place)
            self.scene.add(Label([place], latex, colour, 12))

    def paint_interior(self) -> None:
        style = self.style
        if style.fill:
            outline = [z for side in self.sides for z in self.path(side)]
            self.scene.add(Region(outline, style.color, style.alpha))
        if style.tesselation not in ("Dedekind", "coset") or not self.polygon.is_unimodular():
            return
        for frame in tiles(self.polygon):
            start, end = _place((frame.a, frame.c)), _place((frame.b, frame.d))
            centre, middle = _centre(frame, 3), _centre(frame, 2)
            outline = self.path([start, end, centre, start])
            if self.extent(outline) < _VISIBLE:
                continue
            if style.tesselation == "Dedekind":
                if style.fill:
                    half = self.path([middle, end, centre, middle])
                    self.scene.add(Region(half, style.color_even, style.alpha))
                self.scene.add(Curve(self.path([middle, centre]), GREY, 0.4 * style.thickness))
            self.scene.add(Curve(outline, GREY, 0.4 * style.thickness))

    def paint_sides(self) -> None:
        style, wishes = self.style, []
        for name, side in zip(arc_names(self.polygon), self.sides):
            colour = pair_colour(name.number) if style.show_pairing and not name.order else BLACK
            points = self.path(side)
            self.scene.add(Curve(points, colour, 1.6 * style.thickness, style.linestyle))
            if name.order:
                self.scene.add(Mark(self.model.geodesic(side[1], side[2])[:1], name.order))
                # The label goes on the longer half, clear of the mark.
                points = max(self.path(side[:2]), self.path(side[1:]), key=self.extent)
            if style.labels and style.show_pairing and self.extent(points) > _ROOM / 2:
                middle = len(points) // 2
                heading = points[min(middle + 1, len(points) - 1)] - points[max(0, middle - 2)]
                inward = 1j * heading / (abs(heading) or 1) * 0.026 * self.model.scale
                wishes.append((-self.extent(points), points[middle] + inward, name.latex(), colour))
        for _, place, latex, colour in sorted(wishes, key=lambda wish: wish[0]):
            self.label(place, latex, colour)

    def paint_vertices(self) -> None:
        self.taken = []
        for point in sorted(self.points, key=lambda point: point[1]):
            if self.style.labels and max(map(abs, point)) < 1000:
                self.label(self.model.vertex_label(_place(point)), point_latex(point))


def scene(polygon: Polygon, style: Style) -> Scene:
    """Return the picture that ``fundamental_domain`` shows."""
    if style.model == "schematic":
        fill = style.color if style.fill else None
        result = diagrams.schematic(
            polygon,
            fill,
            style.alpha,
            style.thickness,
            style.linestyle,
            style.labels,
            style.show_pairing,
        )
    else:
        painter = _Painter(polygon, style)
        painter.paint_interior()
        painter.paint_sides()
        painter.paint_vertices()
        result = painter.scene
    result.zorder = style.zorder
    return result
