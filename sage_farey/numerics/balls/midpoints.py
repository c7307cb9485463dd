"""Plain floats with the methods of ``Discs``, for a quick first pass through the same formulas."""

from __future__ import annotations

import numpy as np

from sage_farey.support.aliases import Unread

from .discs import Discs


class Midpoints(Discs):
    """The radii are 0, and nothing is enclosed. An operation has the type of its left operand."""

    def __init__(self, mid: Unread, rad: Unread = 0.0) -> None:
        self.mid, self.rad = np.asarray(mid, complex), np.zeros(())

    def __getitem__(self, places: Unread) -> Midpoints:
        return Midpoints(self.mid[places])

    def above(self) -> np.ndarray:
        return np.abs(self.mid)

    below = above

    def __add__(self, other: Unread) -> Midpoints:
        return Midpoints(self.mid + getattr(other, "mid", other))

    def __mul__(self, other: Unread) -> Midpoints:
        return Midpoints(self.mid * getattr(other, "mid", other))

    def __invert__(self) -> Midpoints:
        return Midpoints(1 / self.mid)

    def sum(self) -> Midpoints:
        return Midpoints(self.mid.sum(axis=-1))

    def direction_of_product(self, powers: np.ndarray) -> Midpoints:
        return Midpoints(np.exp(1j * (np.angle(self.mid) * powers).sum(axis=-1)))

    def exponentials(self) -> tuple[Midpoints, Midpoints]:
        return Midpoints(np.exp(self.mid)), Midpoints(np.expm1(self.mid))

    def arguments(self, half_turns: Discs | None = None) -> Midpoints:
        turns = 0 if half_turns is None else half_turns.mid.real
        return Midpoints(np.angle(self.mid * np.exp(1j * np.pi * turns)))
