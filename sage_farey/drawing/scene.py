"""The shapes of a picture, with complex numbers as points, and the geodesics among them."""

from __future__ import annotations

import cmath
import colorsys
import math
from dataclasses import dataclass, field, replace
from typing import TypeAlias

from ..aliases import Option

Colour: TypeAlias = Option
BLACK = (0.0, 0.0, 0.0)
GREY = (0.6, 0.6, 0.6)
# What drawing an arc takes, from its points to the renderer's objects.
ARC_BYTES = 50_000


@dataclass(frozen=True)
class Curve:
    points: list[complex]
    colour: Colour = BLACK
    thickness: float = 1
    linestyle: str = "solid"


@dataclass(frozen=True)
class Region:
    points: list[complex]
    colour: Colour
    alpha: float = 1


@dataclass(frozen=True)
class Mark:
    """An elliptic point: hollow for order 2 and filled for order 3."""

    points: list[complex]
    order: int


@dataclass(frozen=True)
class Label:
    """A formula, which the package writes itself: no text of the user's gets here."""

    points: list[complex]
    latex: str
    colour: Colour = BLACK
    size: float = 11


Shape = Curve | Region | Mark | Label


@dataclass
class Scene:
    """Shapes from back to front, in a window given by two corners."""

    lower_left: complex
    upper_right: complex
    # The width in inches for which the labels were spaced.
    width: float = 6.5
    zorder: float = 2
    shapes: list[Shape] = field(default_factory=list)

    def add(self, *shapes: Shape) -> None:
        self.shapes += shapes

    def add_shifted(self, other: Scene, shift: complex) -> None:
        self.add(
            *(replace(shape, points=[z + shift for z in shape.points]) for shape in other.shapes)
        )


def pair_colour(number: int) -> Colour:
    """Return a colour that is far from those of the numbers near it."""
    hue = (0.6 + (number - 1) * (3 - math.sqrt(5)) / 2) % 1
    return colorsys.hsv_to_rgb(hue, 0.9, 0.6 if 0.1 < hue < 0.5 else 0.8)


def circular_arc(
    centre: complex, radius: float, start: float, end: float, steps: int
) -> list[complex]:
    return [
        centre + cmath.rect(radius, start + (end - start) * i / steps) for i in range(steps + 1)
    ]


def unit_circle() -> Curve:
    return Curve(circular_arc(0, 1, 0, 2 * math.pi, 180), GREY, 0.6)


def half_plane_geodesic(start: complex, end: complex, scale: float) -> list[complex]:
    """Return points along a geodesic, enough for a picture of width ``scale``."""
    if abs(start.real - end.real) < 1e-9 * scale:
        return [start, end]
    middle = (start.real + end.real) / 2
    centre = middle + (end.imag**2 - start.imag**2) / (2 * (end.real - start.real))
    first, last = (math.atan2(abs(z.imag), z.real - centre) for z in (start, end))
    return circular_arc(centre, abs(start - centre), first, last, _steps(abs(end - start) / scale))


def disc_geodesic(start: complex, end: complex) -> list[complex]:
    """Return points along a geodesic of the unit disc, which is straight in Klein's model."""
    first, last = (2 * z / (1 + abs(z) ** 2) for z in (start, end))
    steps = _steps(abs(end - start) / 2)
    chord = (
        first + (last - first) * (1 - math.cos(math.pi * i / steps)) / 2 for i in range(steps + 1)
    )
    return [z / (1 + math.sqrt(max(0, 1 - abs(z) ** 2))) for z in chord]


def _steps(fraction_of_picture: float) -> int:
    return 2 * math.ceil(1 + 32 * math.sqrt(min(1, fraction_of_picture)))
