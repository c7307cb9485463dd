"""Find each label a place clear of the lines and of the others, at the size of the picture."""

from __future__ import annotations

import re
from dataclasses import replace

import numpy as np

from ..progress import with_progress
from .scene import Curve, Label, Mark, Scene, lengths_along

# In points: the gap round a label, the radius of a mark, and the margins of a figure together.
_GAP, _MARK, _MARGINS = 1.6, 3.5, 22
_STEPS_AWAY = (1, 1.5, 2.1)


def half_size(latex: str) -> complex:
    """Estimate half the width and height of a formula, in units of the size of its font."""
    if fraction := re.fullmatch(r"(-?)\\frac\{(\d+)\}\{(\d+)\}", latex):
        sign, top, bottom = fraction.groups()
        return complex(0.6 * len(sign) + 0.23 * max(len(top), len(bottom)) + 0.05, 0.68)
    base, _, index = re.sub(r"\\infty", "oo", latex).partition("_")
    glyphs = len(re.sub(r"\\[a-z]+", "x", base))
    return complex(0.32 * glyphs + 0.23 * max(sum(map(str.isdigit, index)), "*" in index), 0.5)


def _obstacles(scene: Scene, point: float) -> tuple[np.ndarray, np.ndarray]:
    """Return discs that cover the lines and marks in the window."""
    centres, radii = [np.zeros(0, dtype=complex)], [np.zeros(0)]
    for shape in with_progress(scene.shapes, "lines traced", len(scene.shapes)):
        if isinstance(shape, Mark) or (isinstance(shape, Curve) and not shape.is_faint):
            path = np.array(shape.points)
            lengths = lengths_along(path)
            steps = np.linspace(0, lengths[-1], min(4000, int(lengths[-1] / (2 * point))) + 2)
            centres.append(np.interp(steps, lengths, path))
            radius = shape.thickness / 2 if isinstance(shape, Curve) else _MARK
            radii.append(np.full(len(steps), radius * point))
    return np.concatenate(centres), np.concatenate(radii)


def _fits(scene: Scene, low: complex, high: complex) -> bool:
    beyond = {
        "xmin": low.real < scene.lower_left.real,
        "ymin": low.imag < scene.lower_left.imag,
        "xmax": high.real > scene.upper_right.real,
        "ymax": high.imag > scene.upper_right.imag,
    }
    return not any(beyond[side] for side in scene.fixed)


def _placed(scene: Scene, point: float) -> tuple[Scene, list[Label]]:
    """Return the labels that have room, and the scene with a window that holds them."""
    centres, radii = _obstacles(scene, point)
    halves, found = (1 + 1j) * radii, []
    corners = [scene.lower_left, scene.upper_right]
    labels = [shape for shape in scene.shapes if isinstance(shape, Label)]
    for label in with_progress(labels, "labels placed", len(labels)):
        half = half_size(label.latex) * label.size * scene.fontsize * point
        places = (
            z
            + heading
            * step
            * (abs(heading.real) * half.real + abs(heading.imag) * half.imag + 2 * _GAP * point)
            for step in _STEPS_AWAY
            for z, heading in zip(label.points, label.directions)
            if scene.shows(z)
        )
        for z in places:
            apart, reach = centres - z, halves + half + (1 + 1j) * _GAP * point / 2
            hits = (np.abs(apart.real) < reach.real) & (np.abs(apart.imag) < reach.imag)
            if (
                not hits.any()
                and min(abs(z - own) for own in label.points) < label.reach
                and _fits(scene, z - half, z + half)
            ):
                found.append(replace(label, points=[z]))
                centres, halves = (
                    np.append(centres, z),
                    np.append(halves, half + (1 + 1j) * _GAP * point / 2),
                )
                corners += [z - half, z + half]
                break
    low, high = (
        complex(pick(z.real for z in corners), pick(z.imag for z in corners)) for pick in (min, max)
    )
    return replace(scene, lower_left=low, upper_right=high), found


def laid_out(scene: Scene, width: float, height: float) -> Scene:
    """Return a scene for a page in inches, with one point for each label that has room.

    Earlier labels come first. Marks outside the window are left out too.
    """
    wider = scene
    # Labels may widen the window, which then shrinks the rest a little.
    for _ in range(2):
        size = wider.upper_right - wider.lower_left
        point = max(
            size.real / max(1, 72 * width - _MARGINS), size.imag / max(1, 72 * height - _MARGINS)
        )
        wider, labels = _placed(scene, point)
    kept = [
        shape
        for shape in scene.shapes
        if not (
            isinstance(shape, Label)
            or (isinstance(shape, Mark) and not scene.shows(shape.points[0]))
        )
    ]
    return replace(wider, shapes=[*kept, *labels])
