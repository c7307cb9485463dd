"""Closed curves on the surface of a polygon, as chords between its paired sides."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from sage_farey.engine.topology.polygons.polygon import Polygon
from sage_farey.kernel.matrix import Mat2
from sage_farey.support.limits import check_size
from sage_farey.support.progress import with_progress

from .domain import Painter, Style
from .notation import arc_names
from .scene import GREY, Curve, Label, Mark, Region, Scene, lengths_along, palette_colour

# Neighbouring strands are swapped to save crossings, if there are at most so many.
_MOST_UNTANGLED = 200


class Strand(NamedTuple):
    """A curve leaves the polygon through a side, and comes back through its partner."""

    curve: int
    side: int


def _fewest_crossings(polygon: Polygon, counts: dict[int, int]) -> dict[int, int]:
    """Move a curve across cusps while that shortens it. ``counts`` is for the leading arcs."""
    arcs = [arc for arc, partner in enumerate(polygon.involution) if arc < partner]
    loops = np.zeros((polygon.action.ncusps, len(arcs)), int)
    for i, arc in enumerate(arcs):
        for point, sign in zip(polygon.ends(arc), (1, -1)):
            loops[polygon.action.cusp_of(point), i] += sign
    found, moves = np.array([counts.get(arc, 0) for arc in arcs]), np.vstack([loops, -loops])
    while (sizes := np.abs(found + moves).sum(axis=1)).min() < np.abs(found).sum():
        found += moves[sizes.argmin()]
    return dict(zip(arcs, found.tolist()))


class Chords:
    """``slots`` has the strands on each leading arc, in order. Its partner has them in reverse."""

    def __init__(self, polygon: Polygon, curves: Sequence[dict[int, int]]) -> None:
        self.polygon, self.strands, self.slots = polygon, list[Strand](), dict[int, list[int]]()
        total = sum(abs(n) for counts in curves for n in counts.values())
        check_size(
            100 * total**2 + 10**4 * total, f"a picture of {total} chords and their crossings"
        )
        for curve, counts in enumerate(curves):
            for arc, n in _fewest_crossings(polygon, counts).items():
                for _ in range(abs(n)):
                    self.slots.setdefault(arc, []).append(len(self.strands))
                    self.strands.append(Strand(curve, arc if n > 0 else polygon.involution[arc]))
        self.chords = np.array(self._without_own_crossings(), int).reshape(-1, 2)
        if len(self.strands) <= _MOST_UNTANGLED:
            self._untangle()

    def _boundary(self) -> list[int]:
        """Return the ends in order. The strand ``k`` leaves at ``2 k``, and enters at the next."""
        ends = []
        for arc, partner in enumerate(self.polygon.involution):
            slot = self.slots.get(min(arc, partner), [])[:: 1 if arc < partner else -1]
            ends += [2 * k + (self.strands[k].side != arc) for k in slot]
        return ends

    def _without_own_crossings(self) -> list[tuple[int, int]]:
        """Join the ends of each curve like brackets, from where it enters to where it leaves."""
        chords, waiting = [], dict[int, list[int]]()
        for end in self._boundary():
            stack = waiting.setdefault(self.strands[end // 2].curve, [])
            if stack and (stack[-1] ^ end) & 1:
                chords.append((end, stack.pop()) if end & 1 else (stack.pop(), end))
            else:
                stack.append(end)
        return chords

    def signs(self) -> np.ndarray:
        """Return the intersection numbers of the chords."""
        starts, ends = np.argsort(self._boundary())[self.chords].T
        count = 2 * len(self.strands)

        def is_on_the_right(places: np.ndarray) -> np.ndarray:
            return (places - starts[:, None]) % count < ((ends - starts) % count)[:, None]

        signs = is_on_the_right(starts).astype(int) - is_on_the_right(ends)
        np.fill_diagonal(signs, 0)
        return signs

    def _untangle(self) -> None:
        before, least = (
            len(self.chords) ** 2,
            int(np.count_nonzero(self.signs())) if self.strands else 0,
        )
        while least < before:
            before = least
            for slot in with_progress(self.slots.values(), "sides untangled", len(self.slots)):
                for i in range(1, len(slot)):
                    slot[i - 1 : i + 1] = slot[i], slot[i - 1]
                    if (count := int(np.count_nonzero(self.signs()))) < least:
                        least = count
                    else:
                        slot[i - 1 : i + 1] = slot[i], slot[i - 1]

    def places(self, height: float) -> np.ndarray:
        """Return the ends in the half-plane. Each is glued to the other of its strand."""
        polygon, found = self.polygon, np.zeros(2 * len(self.strands), complex)
        for arc, slot in self.slots.items():
            own, other = polygon.frame(arc), polygon.frame(polygon.involution[arc])
            middle = (_top(own, height) - _top(other, height)) / 2
            for i, k in enumerate(slot):
                y = math.exp(middle - 1.6 * ((i + 1) / (len(slot) + 1) - 0.5))
                found[2 * k + (self.strands[k].side != arc)] = _image(own, 1j * y)
                found[2 * k + (self.strands[k].side == arc)] = _image(other, 1j / y)
        return found


def _image(frame: Mat2, z: complex) -> complex:
    a, b, c, d = map(int, frame)
    return (a * z + b) / (c * z + d)


def _top(frame: Mat2, height: float) -> float:
    """Return the ``log y`` for which ``iy`` goes to the top of a side, or to a height on a ray."""
    c, d = abs(int(frame.c)), abs(int(frame.d))
    return math.log(d / c if c and d else height if d else 1 / height)


def _crossing(first: np.ndarray, second: np.ndarray) -> complex:
    """A geodesic is a linear equation in ``|z|^2``, ``Re z`` and 1."""
    lines = (np.cross(*np.array([[abs(z) ** 2, z.real, 1] for z in x])) for x in (first, second))
    norm, real, one = np.cross(*np.array(list(lines)))
    return complex(real / one, math.sqrt(max(0, norm / one - (real / one) ** 2)))


def _arrow(points: list[complex], size: float) -> list[complex]:
    path = np.array(points)
    lengths = lengths_along(path)
    before, after = np.interp(np.array([0.32, 0.36]) * lengths[-1], lengths, path)
    heading = (after - before) / abs(after - before) * min(size, lengths[-1] / 5)
    return [after + heading * corner for corner in (0.6, -0.6 + 0.4j, -0.6 - 0.4j)]


def curves_scene(
    polygon: Polygon, curves: Sequence[dict[int, int]], names: Sequence[str], style: Style
) -> Scene:
    """Each curve says how often it leaves a unimodular polygon through each leading arc."""
    if style.model == "schematic":
        raise ValueError('classes are drawn in the models "half-plane" and "disc"')
    painter, chords = Painter(polygon, style), Chords(polygon, curves)
    painter.paint_interior()
    painter.paint_vertices()
    scene, model, labels = painter.scene, painter.model, []
    for arc, (side, name) in enumerate(zip(painter.sides, arc_names(polygon))):
        scene.add(Curve(points := painter.path(side), GREY, style.thickness, style.linestyle))
        if min(arc, polygon.involution[arc]) in chords.slots:
            labels.append(
                Label([], [], name.latex(), GREY, 0.8, side=points[::-1], floor=painter.floor)
            )
        if order := polygon.orders[arc]:
            scene.add(Mark(model.geodesic(side[1], side[2])[:1], order, 0.6, GREY))
    width = max(p / q for p, q in painter.points if q) - min(p / q for p, q in painter.points if q)
    ends = chords.places(0.2 * max(1, width))[chords.chords]
    for (start, _), pair in zip(chords.chords, ends):
        curve, points = chords.strands[start // 2].curve, model.geodesic(*pair)
        colour = palette_colour(curve)
        scene.add(
            Curve(points, colour, 1.7 * style.thickness),
            Region(_arrow(points, model.scale / 60), colour, is_behind=False),
        )
        labels.append(Label([], [], names[curve], colour, side=points))
    if len(ends):
        crossings = (_crossing(ends[i], ends[j]) for i, j in np.argwhere(np.triu(chords.signs())))
        scene.add(*(Mark([model.image(z)], 3, 0.85) for z in crossings))
    scene.add(*labels * style.labels)
    return scene
