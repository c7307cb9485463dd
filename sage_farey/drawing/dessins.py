"""Dessins in the plane, on the torus or in the disc. Vertices are black over 0, white over 1."""

from __future__ import annotations

from dataclasses import replace
from itertools import product

import numpy as np

from sage_farey.engine.belyi.cover import Cover
from sage_farey.engine.belyi.dessin import Dessin

from .scene import Curve, Label, Mark, Region, Scene, lengths_along, palette_colour
from .tilings import domain_scene

_PALE, _TINT = (0.74, 0.74, 0.74), (0.93, 0.96, 0.99)
# Round a parallelogram, so much of its neighbours is shown.
_MARGIN = 0.18
_NUMBERS = palette_colour(0)


def _number(edge: int, path: np.ndarray) -> Label:
    return Label([], [], str(edge + 1), _NUMBERS, 0.9, side=path.tolist())


def _add_marks(scene: Scene, paths: list[np.ndarray]) -> None:
    """A vertex is no larger than its shortest edge allows."""
    width, sizes = (scene.upper_right - scene.lower_left).real, dict[tuple[complex, int], float]()
    for path in paths:
        room = min(1, max(0.25, 45 * lengths_along(path)[-1] / width))
        for key in ((complex(np.round(path[0], 7)), 3), (complex(np.round(path[-1], 7)), 2)):
            sizes[key] = min(room, sizes.get(key, 1))
    scene.add(*(Mark([z], order, size) for (z, order), size in sizes.items()))


def _in_the_plane(paths: list[np.ndarray]) -> Scene:
    ends = np.array([path[k] for path in paths for k in (0, -1)])
    centre = ends.mean()
    # The longer axis lies flat, so that a mirror symmetry shows.
    moments = (((ends - centre) ** n).mean() for n in range(2, 2 * len(paths) + 3))
    scale = np.abs(ends - centre).max()
    n, moment = next((n, m) for n, m in enumerate(moments, 2) if abs(m) > 1e-9 * scale**n)
    paths = [(path - centre) / scale * np.exp(-1j * np.angle(moment) / n) for path in paths]
    points, pad = np.concatenate(paths), 0.06 + 0.06j
    low, high = (complex(pick(points.real), pick(points.imag)) for pick in (np.min, np.max))
    scene = Scene(low - pad, high + pad)
    scene.add(*(Curve(path.tolist(), thickness=1.1) for path in paths))
    _add_marks(scene, paths)
    scene.add(*(_number(edge, path) for edge, path in enumerate(paths)))
    return scene


def _on_the_torus(paths: list[np.ndarray], tau: complex) -> Scene:
    def outside(z: np.ndarray) -> np.ndarray:
        up = z.imag / tau.imag
        return np.maximum(abs(up - 0.5), abs(z.real - up * tau.real - 0.5)) > 0.5 + 1e-7

    pad = _MARGIN * (1 + 1j)
    scene = Scene(min(0, tau.real) - pad, 1 + max(0, tau.real) + 1j * tau.imag + pad)
    corners = [0, 1, 1 + tau, tau, 0]
    scene.add(Region(corners, _TINT), Curve(corners, _PALE, 0.8, "dashed"))
    scene.width = 6.5 / max(1, tau.imag / 1.2)
    inner, shown, numbers = list[np.ndarray](), [], []
    for edge, path in enumerate(paths):
        count, lengths = len(inner), lengths_along(path)
        path = np.interp(np.linspace(0, lengths[-1], 3 + int(300 * lengths[-1])), lengths, path)
        path -= tau * np.floor(path[0].imag / tau.imag)
        path -= np.floor(path[0].real)
        for copy in (path + a + b * tau for a, b in product(range(-3, 4), range(-2, 3))):
            if any(map(scene.shows, copy[::8])) or scene.shows(copy[-1]):
                shown.append(copy)
                scene.add(Curve(copy.tolist(), _PALE, 0.8))
                runs = np.split(copy, np.flatnonzero(np.diff(outside(copy))) + 1)
                inner += [run for run in runs if len(run) > 1 and not outside(run[0])]
        longest = max(inner[count:], key=lambda run: lengths_along(run)[-1], default=path)
        numbers.append(_number(edge, longest))
    scene.add(*(Curve(run.tolist(), thickness=1.1) for run in inner))
    _add_marks(scene, shown)
    scene.shapes = [
        replace(x, colour=_PALE) if isinstance(x, Mark) and outside(np.array(x.points[0])) else x
        for x in scene.shapes
    ]
    scene.add(*numbers)
    return scene


def _in_the_disc(dessin: Dessin) -> Scene:
    scene, paths = domain_scene(dessin)
    scene.add(*(Curve(path.tolist(), thickness=1.1) for path in paths))
    _add_marks(scene, paths)
    # The numbers choose their places before the letters.
    scene.shapes[:0] = [_number(edge, path) for edge, path in enumerate(paths)]
    return scene


def dessin_scene(cover: Cover, labels: bool) -> Scene:
    if cover.dessin.genus > 1:
        scene = _in_the_disc(cover.dessin)
    else:
        paths, tau = cover.flat.sketch()
        scene = _in_the_plane(paths) if tau is None else _on_the_torus(paths, tau)
    # A picture prints how many primitives it has, and users' doctests hold that.
    scene.has_texts = False
    scene.shapes = [shape for shape in scene.shapes if labels or not isinstance(shape, Label)]
    return scene
