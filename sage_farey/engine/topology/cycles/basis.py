"""Homology classes of paths, computed on the edges of the Farey tessellation.

A path is an array of cosets, each a directed edge. Pushing a closed path off the cusps turns it
into a curve that crosses edges, and then its intersection number with any other closed path is
a sum over the edges of that one.
"""

from __future__ import annotations

from array import array
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import TypeAlias
from zlib import crc32

import numpy as np

from sage_farey.engine.topology.cosets.generators import conjugated
from sage_farey.engine.topology.polygons.explicit import tree_polygon
from sage_farey.engine.topology.polygons.polygon import Polygon
from sage_farey.engine.topology.polygons.swept import SweptPolygon
from sage_farey.kernel.action import CosetAction
from sage_farey.kernel.crossings import add_counted_rows, add_rows, fill_crossings
from sage_farey.kernel.matrix import IDENTITY, Mat2
from sage_farey.kernel.tree import boundary_cosets
from sage_farey.numerics.floats import matmul
from sage_farey.support.aliases import IntArray
from sage_farey.support.limits import check_size
from sage_farey.support.messages import brief
from sage_farey.support.points import Point
from sage_farey.support.progress import with_progress

Path = tuple[Point, Point]
Edges: TypeAlias = IntArray
# Products between two looks at Ctrl-C.
_WORK_AT_ONCE = 10**9
# A product in floats is this many times faster for each entry than one in integers.
_DENSE = 50


def edges_of(action: CosetAction, paths: Iterable[Path]) -> Edges:
    """Return the edges of a sum of paths. The ends need not be in lowest terms."""
    forward, backward = array("i"), array("i")
    for start, end in paths:
        action.append_path(backward, *start)
        action.append_path(forward, *end)
    return forward + action.reverse(backward)


def crossings(action: CosetAction, paths: list[Edges]) -> np.ndarray:
    """Return the intersection number of each closed path (a column) with each edge (a row)."""
    table = np.zeros((action.index, len(paths)), dtype=np.intc)
    fill_crossings(action, paths, table)
    return table


def exact_product(left: np.ndarray, right: np.ndarray) -> np.ndarray:
    """Return a product of integer matrices, through floats wherever those are exact."""
    bound = int(np.abs(left).max(initial=0)) * int(np.abs(right).max(initial=0)) * len(right)
    fits = bound < 2**53
    right = right.astype(np.float32 if bound < 2**24 else float if fits else object)
    result = np.empty((len(left), right.shape[1]), dtype=np.int64 if fits else object)
    rows = max(1, (_WORK_AT_ONCE if fits else 10**6) // max(1, right.size))
    for start in range(0, len(left), rows):
        result[start : start + rows] = matmul(left[start : start + rows].astype(right.dtype), right)
    return result


class Cycles:
    """The symplectic basis of a normalized polygon, as closed paths of edges."""

    def __init__(self, polygon: Polygon) -> None:
        self.polygon, self.genus = polygon, polygon.genus()

    @property
    def action(self) -> CosetAction:
        return self.polygon.action

    @cached_property
    def basis_edges(self) -> list[Edges]:
        """A closed path in the class of each element of the basis."""
        polygon, index = self.polygon, self.action.index
        check_size(9 * self.genus * index, f"the homology of {index} edges in genus {self.genus}")
        handles: Iterable[Sequence[Edges]]
        if isinstance(polygon, SweptPolygon):
            handles = polygon.plan.symplectic_cycles()
        else:
            handles = (
                [edges_of(self.action, [polygon.ends(arc)]) for arc in handle[:2]]
                for handle in polygon.handles()
            )
        pairs = list(with_progress(handles, "handles traced", self.genus))
        return [pair[side] for side in (0, 1) for pair in pairs]

    @cached_property
    def table(self) -> np.ndarray:
        """A row for each edge, such that the rows of a closed path add up to its coordinates."""
        return crossings(self.action, self.dual_edges)

    @cached_property
    def dual_edges(self) -> list[Edges]:
        """The paths whose intersection numbers with a class are its coordinates."""
        a, b = self.basis_edges[: self.genus], self.basis_edges[self.genus :]
        return [*map(self.action.reverse, b), *a]

    def basis_counts(self, places: np.ndarray, length: int) -> np.ndarray:
        """Return a row for each element of the basis that counts its edges by their ``places``."""
        counts = np.zeros((2 * self.genus, length), dtype=np.int64)
        for row, edges in zip(counts, self.basis_edges):
            row[:] = np.bincount(places[np.asarray(edges)], minlength=length)
        return counts

    def class_of_edges(self, edges: Edges) -> np.ndarray:
        if len(edges) > 2 * self.action.index:
            return matmul(np.bincount(edges, minlength=self.action.index), self.table)
        total = np.zeros(2 * self.genus, dtype=np.int64)
        add_rows(self.table, edges, total)
        return total

    def classes_of_edges(self, paths: Sequence[Edges]) -> np.ndarray:
        """Return a row of coordinates for each closed path."""
        classes = np.array(list(map(self.class_of_edges, paths)), dtype=np.int64)
        return classes.reshape(len(paths), 2 * self.genus)

    def classes_of_counts(self, counts: np.ndarray, edges: np.ndarray) -> np.ndarray:
        """Return the coordinates of closed paths, from counts of all edges in a given order."""
        if _DENSE * np.count_nonzero(counts[:8]) < counts[:8].size:
            classes = np.zeros((len(counts), 2 * self.genus), dtype=np.int64)
            add_counted_rows(self.table, edges, counts, classes)
            return classes
        opposite, places = np.asarray(self.action.s), np.argsort(edges)
        half = np.flatnonzero(opposite > np.arange(self.action.index))
        net = counts.take(places[half], axis=1) - counts.take(places[opposite[half]], axis=1)
        return exact_product(net, self.table[half])

    def class_of(self, paths: Iterable[Path]) -> np.ndarray:
        """Return the coordinates of a sum of paths that is closed."""
        return self.class_of_edges(edges_of(self.action, paths))

    @cached_property
    def unimodular(self) -> Polygon:
        return tree_polygon(self.action)

    def conjugate_lies_in(self, other: Cycles, by: Mat2 = IDENTITY) -> bool:
        """Return whether a conjugate of this group lies in another, up to sign."""
        images = (conjugated(m, by) for _, m in self.unimodular.leading_gluings())
        return all(m is not None and other.action.lift(m) is not None for m in images)

    def check_normalizes(self, matrix: Mat2) -> None:
        if not self.conjugate_lies_in(self, matrix):
            raise ValueError(f"the matrix {brief(matrix)} does not normalize the group")

    @cached_property
    def _loop_arcs(self) -> list[int]:
        count = len(self.unimodular)
        pairs = enumerate(self.unimodular.involution)
        return [arc for arc, partner in pairs if 1 < partner - arc < count - 1]

    @cached_property
    def loops(self) -> list[Path]:
        """Short closed paths that generate, one for each hyperbolic pair of ``unimodular``."""
        polygon = self.unimodular
        return [
            (polygon.ends(polygon.involution[arc])[1], polygon.point(arc))
            for arc in self._loop_arcs
        ]

    @cached_property
    def basis_in_loops(self) -> np.ndarray:
        """The basis in terms of ``loops``: a curve is the sum of those whose arcs it crosses."""
        cosets = np.asarray(boundary_cosets(self.action)[0])[self._loop_arcs]
        rows = self.table[cosets]
        return np.vstack([rows[:, self.genus :].T, -rows[:, : self.genus].T])

    def exits_of(self, coordinates: Sequence[int]) -> dict[int, int]:
        """Return how often a curve in a class leaves ``unimodular`` through each leading arc."""
        row = np.array([coordinates], object)
        return dict(zip(self._loop_arcs, matmul(row, self.basis_in_loops)[0].tolist()))

    @cached_property
    def loop_edges(self) -> list[Edges]:
        return [edges_of(self.action, [loop]) for loop in self.loops]

    @cached_property
    def cusp_paths(self) -> list[list[int]]:
        """For each cusp, the edges of a shortest path to it from the widest cusp."""
        action = self.action
        root = int(np.argmax(action.widths()))
        paths: dict[int, list[int]] = {root: []}
        waiting = [root]
        for cusp in waiting:
            for place in range(action.cusp_start[cusp], action.cusp_start[cusp + 1]):
                edge = action.around[place] >> 1
                if (end := action.cusp[action.s[edge]]) not in paths:
                    paths[end] = [*paths[cusp], edge]
                    waiting.append(end)
        return [paths[cusp] for cusp in range(action.ncusps)]

    def short_cycles(self) -> list[Edges]:
        """Return closed paths that generate, with the fewest edges first."""
        action, paths, cycles = self.action, self.cusp_paths, []
        for edge, opposite in enumerate(action.s):
            if edge < opposite:
                there, back = [*paths[action.cusp[edge]], edge], paths[action.cusp[opposite]]
                shared = sum(x == y for x, y in zip(there, back))
                cycles.append(
                    array("i", there[shared:]) + action.reverse(array("i", back[shared:]))
                )
        # The first edges are often fixed by a symmetry, so the order among equals is scrambled.
        return sorted(filter(None, cycles), key=lambda edges: (len(edges), crc32(edges)))

    def check_matrix_fits(self, target: Cycles) -> None:
        check_size(100 * self.genus * target.genus, f"a matrix on homology of genus {self.genus}")

    def map_to(self, target: Cycles, matrices: Sequence[Mat2]) -> np.ndarray:
        """Return the matrix, acting on rows, of the sum of the images of a path by matrices."""
        self.check_matrix_fits(target)
        images = np.zeros((len(self.loops), 2 * target.genus), dtype=np.int64)
        if self.genus and target.genus:
            for i, (start, end) in enumerate(
                with_progress(self.loops, "loops mapped", len(images))
            ):
                images[i] = target.class_of((m.act(start), m.act(end)) for m in matrices)
        return exact_product(self.basis_in_loops, images)
