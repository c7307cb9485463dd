"""Polygons that hold all their vertices."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import chain
from typing import cast

from sage_farey.engine.topology.cosets.generators import generated_action
from sage_farey.kernel.action import CosetAction
from sage_farey.kernel.matrix import IDENTITY, Mat2, gluing_of_arc
from sage_farey.kernel.tree import unfold
from sage_farey.support.aliases import IntArray
from sage_farey.support.limits import size_guard
from sage_farey.support.points import Point

from .polygon import Polygon


class ExplicitPolygon(Polygon):
    """A polygon from valid data. Without ``action``, its group is the even one it generates."""

    def __init__(
        self,
        numerators: Sequence[int],
        denominators: Sequence[int],
        involution: IntArray,
        orders: IntArray,
        action: CosetAction | None,
    ) -> None:
        self.numerators, self.denominators = numerators, denominators
        self.involution, self.orders = involution, orders
        self.known_action = action
        self.odd = action is not None and action.odd
        self._digit_bytes: int | None = None

    @classmethod
    def from_points(
        cls,
        points: Sequence[Point],
        involution: IntArray,
        orders: IntArray,
        action: CosetAction | None,
    ) -> ExplicitPolygon:
        return cls([p for p, _ in points], [q for _, q in points], involution, orders, action)

    @property
    def action(self) -> CosetAction:
        if self.known_action is None:
            self.known_action = generated_action(chain([-IDENTITY], self.generators()))
        return self.known_action

    def point(self, vertex: int) -> Point:
        return self.numerators[vertex], self.denominators[vertex]

    def points(self) -> Iterator[Point]:
        return zip(self.numerators, self.denominators)

    def bare_gluing(self, arc: int) -> Mat2 | None:
        """Return the gluing matrix up to sign, or ``None`` if (F4) fails."""
        return gluing_of_arc(
            self.numerators, self.denominators, arc, self.involution[arc], self.orders[arc]
        )

    def leading_gluing(self, arc: int) -> Mat2:
        matrix = cast(Mat2, self.bare_gluing(arc))
        return cast(Mat2, self.action.lift(matrix)) if self.odd else matrix.with_standard_sign()

    def leading_gluings(self) -> Iterator[tuple[int, Mat2]]:
        for arc, partner in enumerate(self.involution):
            if arc <= partner:
                yield arc, self.leading_gluing(arc)

    def digit_bytes(self) -> float:
        if self._digit_bytes is None:
            stride = len(self) // 1024 + 1
            sample = chain(self.numerators[::stride], self.denominators[::stride])
            self._digit_bytes = stride * sum(entry.bit_length() for entry in sample) // 8
        return self._digit_bytes


def tree_polygon(action: CosetAction) -> ExplicitPolygon:
    """Return the unimodular polygon that unfolds the breadth-first tree of the triangles."""
    numerators, denominators, involution, orders = unfold(
        action, size_guard(1, "the vertices of the unimodular symbol")
    )
    return ExplicitPolygon(numerators, denominators, involution, orders, action)
