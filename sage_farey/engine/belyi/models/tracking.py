"""The monodromy of a plane curve ``F(f, w) = 0`` over ``f``, with a proof.

Given points ``z_j`` near the roots and ``P = prod (w - z_j)``, Lagrange's formula is

    F(f, w) / P(w) = lead(f) + sum_j W_j(f) / (w - z_j),     W_j = F(f, z_j) / P'(z_j).

If this stays nearer to ``lead(f_0)`` than 0 is, on a circle round each ``z_i`` and for all ``f`` in
a disc round ``f_0``, then each circle holds one root throughout, by Rouché's theorem.
"""

from __future__ import annotations

from collections.abc import Iterable
from math import prod

import numpy as np
from sage.libs.pari import pari
from sage.rings.rational_field import QQ

from sage_farey.engine.belyi.enclosures import root_ball
from sage_farey.numerics.balls.discs import Discs
from sage_farey.numerics.balls.errors import MoreBitsNeededError
from sage_farey.support.aliases import Polynomial, SageElement, SageRing
from sage_farey.support.progress import reporter

# Anticlockwise round 0 and round 1, off the lines on which symmetric maps have their nodes.
_BASE = 0.5 + 0.03j
_LOOPS = (0.05 + 0.47j, -0.48 + 0.02j, 0.03 - 0.51j), (1.02 - 0.49j, 1.51 + 0.01j, 0.97 + 0.48j)
# The radius of a circle, in units of the way to the nearest point. Below 1/2 they are disjoint.
RADIUS = 0.4
# The margin to 1 is far more than the rounding of sums of positive floats.
_MOST_BOUND, _LENGTHS = 0.9, 2 ** -np.arange(1, 40, 0.25)
_MOST_HALVINGS = 8


def _above(z: SageElement) -> float:
    return float(z.above_abs().upper())


def _balls(field: SageRing, points: Iterable[complex]) -> list[SageElement]:
    """Return exact balls. Sage makes one from fractions twenty times as fast as from floats."""
    return [field(QQ(z.real.as_integer_ratio()), QQ(z.imag.as_integer_ratio())) for z in points]


def rouche_bounds(
    distances: np.ndarray, radii: np.ndarray, leads: np.ndarray, values: np.ndarray, length: float
) -> np.ndarray:
    """``sum_k h^k (|lead_k| + sum_j |W_jk| / |w - z_j|)`` on each circle, in units of ``lead_0``.

    The rows of ``values`` and the entries of ``leads`` are Taylor's coefficients.
    """
    ways = np.abs(distances - radii[:, None])
    powers = np.cumprod([1, *[length] * (len(leads) - 1)])
    return (powers[1:] * leads[1:]).sum() + ((powers[:, None] * values).sum(axis=0) / ways).sum(1)


class _Station:
    """The roots at one value of ``f``, and circles that hold them nearby."""

    def __init__(self, rows: list[Polynomial], place: complex, near: np.ndarray) -> None:
        field, taylor = rows[0].base_ring(), list(rows)
        (centre,) = _balls(field, [place])
        for first in range(len(rows)):
            for k in reversed(range(first, len(rows) - 1)):
                taylor[k] += taylor[k + 1] * centre
        own, slope = taylor[0], taylor[0].derivative()
        for _ in range(3):
            near = near - np.array([complex(own(z) / slope(z)) for z in _balls(field, near)])
            if not np.isfinite(near).all():
                raise MoreBitsNeededError("the roots are not known")
        self.place, self.points, balls = place, near, _balls(field, near)
        self._roots = Discs.from_arb([root_ball(own, z) for z in balls])
        self._distances = (Discs(near[:, None]) - Discs(near)).below()
        self._radii = RADIUS * np.where(np.eye(len(near)), np.inf, self._distances).min(axis=1)
        lead, size = own.leading_coefficient(), len(near)
        nodes = (prod(own.parent()([-z, 1]) for z in balls) * lead).derivative()
        units = [~nodes(z) for z in balls]
        self._leads = np.array([_above(f[size] / lead) for f in taylor])
        self._values = np.array([[_above(f(z) * c) for z, c in zip(balls, units)] for f in taylor])
        self.speeds = np.array([complex(-taylor[1](z) / slope(z)) for z in balls])

    def reach(self) -> float:
        """Return how far ``f`` may move."""
        tables, low, high = (
            (self._distances, self._radii, self._leads, self._values),
            -1,
            len(_LENGTHS),
        )
        while high - low > 1:
            middle = (low + high) // 2
            is_short = (rouche_bounds(*tables, _LENGTHS[middle]) < _MOST_BOUND).all()
            low, high = (low, middle) if is_short else (middle, high)
        if high == len(_LENGTHS) or self.circles_of(self) != list(range(len(self.points))):
            raise MoreBitsNeededError("the roots could not be followed")
        return _LENGTHS[high]

    def circles_of(self, other: _Station) -> list[int]:
        """Return the circle that holds each root of another station, or -1."""
        is_inside = (other._roots[:, None] - Discs(self.points)).above() < self._radii
        return np.where(is_inside.any(axis=1), is_inside.argmax(axis=1), -1).tolist()


def _following(rows: list[Polynomial], station: _Station, aim: complex) -> _Station:
    way, length = aim - station.place, 0.99 * station.reach()
    for _ in range(_MOST_HALVINGS):
        place = aim if abs(way) < length else complex(station.place + way * length / abs(way))
        found = _Station(rows, place, station.points + station.speeds * (place - station.place))
        if station.circles_of(found) == list(range(len(found.points))):
            return found
        length = min(length, abs(way)) / 2
    raise MoreBitsNeededError("the roots could not be followed")


def monodromy(rows: list[Polynomial]) -> list[list[int]]:
    """Return the permutations at 0 and 1. The rows multiply the powers of ``f``."""
    field, report, steps = rows[0].base_ring(), reporter("steps round a branch point", None), 0
    fibre = sum(
        (row * field(_BASE.real, _BASE.imag) ** k for k, row in enumerate(rows)), 0 * rows[0]
    )
    rough = pari([z.mid() for z in fibre.list()]).Polrev().polroots(precision=field.precision())
    found = []
    with np.errstate(all="ignore"):
        start = _Station(rows, _BASE, np.array(list(map(complex, rough))))
        for corners in _LOOPS:
            station = start
            for aim in (*corners, _BASE):
                while station.place != aim:
                    report(steps := steps + 1)
                    station = _following(rows, station, aim)
            station.reach()
            if -1 in (images := start.circles_of(station)):
                raise MoreBitsNeededError("the roots could not be followed")
            found.append(images)
    return found
