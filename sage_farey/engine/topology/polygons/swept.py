"""Normalized polygons that hold a plan, and make their large integers on demand."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterable, Iterator
from itertools import chain

from sage_farey.engine.topology.cosets.cusps import stabilizer
from sage_farey.kernel.action import CosetAction
from sage_farey.kernel.gauge import bits_of_factors
from sage_farey.kernel.matrix import Mat2
from sage_farey.kernel.packed import Packed
from sage_farey.kernel.plan import Cursor, Plan
from sage_farey.kernel.sweep import sweep
from sage_farey.support.points import INFINITY, Point
from sage_farey.support.progress import reporter, with_progress

from .evaluation import AllValues, Values, all_values
from .explicit import tree_polygon
from .polygon import Polygon

# A polygon whose vertices take at most this many bytes keeps its values after a full pass.
_WORTH_KEEPING = 2**26
# Above this index a unimodular polygon is hardly ever normalized.
_SMALL_INDEX = 60


class SweptPolygon(Polygon):
    """The normalized polygon that a list of Siegel steps makes."""

    def __init__(self, plan: Plan) -> None:
        self.plan, self.odd = plan, plan.action.odd
        self.involution, self.orders = plan.involution, plan.orders
        self._kept: AllValues | None = None
        # Where the last look at a single factor left off, and what it saw.
        self._bookmarks: list[tuple[Cursor, Values]] = []

    @property
    def action(self) -> CosetAction:
        return self.plan.action

    def _values_at(self, arc: int) -> tuple[Values, int]:
        """Return the values of the factor that holds an arc, and the arc's place in it."""
        factor = bisect_right(self.plan.first_arcs, arc) - 1
        place = arc - self.plan.first_arcs[factor]
        if self._kept is not None:
            return self._kept[factor], place
        # The bookmark is out while it moves, so an interrupt cannot leave a broken one.
        cursor, values = self._bookmarks.pop() if self._bookmarks else (None, ((), ()))
        if cursor is None or cursor.next_factor > factor + 1:
            cursor = Cursor(self.plan)
        if cursor.next_factor <= factor:
            cursor.advance_to(factor)
            values = cursor.evaluate(factor, 1)[0]
        self._bookmarks[:] = [(cursor, values)]
        return values, place

    def _all_values(self) -> Iterator[Values]:
        cursor, count = Cursor(self.plan), len(self.plan.first_arcs)
        kept = Packed(count) if self.digit_bytes() <= _WORTH_KEEPING else None
        for factor in with_progress(range(count), "factors evaluated", count):
            if self._kept is not None:
                yield self._kept[factor]
                continue
            run = cursor.evaluate(factor, 1, kept)
            if len(run) == count:
                self._kept = AllValues([run])
            yield run[len(run) - 1]

    def prepare(self) -> None:
        if self._kept is None and self.digit_bytes() <= _WORTH_KEEPING:
            self._kept = all_values(self.plan)

    def _last_point(self) -> Point:
        """Return the start of the partner of (oo, 0): the image of 0 by the stabilizer of oo."""
        return self.action.cusp_start[1], 1

    def point(self, vertex: int) -> Point:
        if vertex == 0:
            return INFINITY
        if self.plan.keeps_first_arc and vertex == len(self) - 1:
            return self._last_point()
        (points, _), place = self._values_at(vertex)
        return points[place]

    def points(self) -> Iterator[Point]:
        return self._with_ends(points for points, _ in self._all_values())

    def fleeting_points(self) -> Iterator[Point]:
        self.prepare()
        if self._kept is None:
            return self.points()
        return self._with_ends(run.fleeting_points() for run in self._kept.runs)

    def _with_ends(self, parts: Iterable[Iterable[Point]]) -> Iterator[Point]:
        inner = chain.from_iterable(parts)
        return (
            chain([INFINITY], inner, [self._last_point()]) if self.plan.keeps_first_arc else inner
        )

    def leading_gluing(self, arc: int) -> Mat2:
        if self.plan.keeps_first_arc and arc == 0:
            return stabilizer(self.action, INFINITY).adjugate()
        (_, matrices), place = self._values_at(arc)
        return matrices[place]

    def leading_gluings(self) -> Iterator[tuple[int, Mat2]]:
        if self.plan.keeps_first_arc:
            yield 0, self.leading_gluing(0)
        for first, (_, matrices) in zip(self.plan.first_arcs, self._all_values()):
            yield from enumerate(matrices, first)

    def fleeting_gluings(self) -> Iterator[tuple[int, Mat2]]:
        self.prepare()
        if self._kept is None:
            return self.leading_gluings()
        runs = self._kept.runs
        first = [(0, self.leading_gluing(0))] if self.plan.keeps_first_arc else []
        arcs = self.plan.first_arcs[:: len(runs[0])] if runs else ()
        return chain(first, *map(Packed.fleeting_gluings, runs, arcs))

    def _largest_in(self, factor: int) -> int:
        return max(max(abs(p), q) for p, q in self._values_at(self.plan.first_arcs[factor])[0][0])

    def _largest_entry(self, ties: bool) -> int:
        """Evaluate only the factors that their bounds leave in the running."""
        bits = bits_of_factors(self.action, self.plan.steps)
        largest = max(self._last_point()) if self.plan.keeps_first_arc else 1
        if bits:
            largest = max(largest, self._largest_in(bits.index(max(bits))))
        for factor, bound in enumerate(bits):
            if bound + ties > largest.bit_length():
                largest = max(largest, self._largest_in(factor))
        return largest

    def largest_entry(self) -> int:
        return self._largest_entry(ties=True)

    def height(self) -> int:
        return self._largest_entry(ties=False).bit_length()

    def digit_bytes(self) -> float:
        return self.plan.total_bits / 4

    def cusp_of_vertex(self, vertex: int) -> int:
        if vertex in self.plan.inner_cusps:
            return self.plan.inner_cusps[vertex]
        return self.action.cusp[self.action.s[0]] if vertex else 0

    def has_points_of(self, other: Polygon) -> bool:
        if isinstance(other, SweptPolygon) and self.plan.steps == other.plan.steps:
            return True
        return super().has_points_of(other)


def normalized_polygon(action: CosetAction) -> Polygon:
    """Return the normalized polygon of a group: the sweep's, unless no step is needed."""
    polygon: Polygon | None = tree_polygon(action) if action.index <= _SMALL_INDEX else None
    if polygon is None or not polygon.is_normalized():
        polygon = SweptPolygon(sweep(action, reporter("cosets swept", action.index)))
    polygon.is_default = True
    return polygon
