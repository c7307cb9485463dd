"""The matrix of an operator on homology, from its effect on single edges."""

from array import array
from collections.abc import Callable

import numpy as np

from sage_farey.engine.topology.polygons.swept import SweptPolygon
from sage_farey.kernel.basis_sums import COLUMNS_AT_ONCE, Summation
from sage_farey.kernel.crossings import fill_crossings
from sage_farey.numerics.floats import matmul
from sage_farey.support.aliases import SparseArray

from .basis import Cycles, Edges, exact_product

Paths = list[Edges]


def _by_columns(
    cycles: Cycles, summation: Summation, values: Callable[[slice], np.ndarray]
) -> np.ndarray | None:
    """Return the sums along the basis of values on the sides, unless they are too large."""
    rank = 2 * cycles.genus
    result = np.empty((rank, rank), dtype=np.intc)
    for first in range(0, rank, COLUMNS_AT_ONCE):
        block = values(slice(first, first + COLUMNS_AT_ONCE))
        if np.abs(block).max() >= 2**31:
            return None
        if not summation.fill(np.ascontiguousarray(block, dtype=np.intc), result, first):
            return None
    return result


def _sparse_values(cycles: Cycles, counts: SparseArray) -> Callable[[slice], np.ndarray]:
    """Make the table a few columns at a time, which then stay near the cache."""
    space = np.empty(cycles.action.index * COLUMNS_AT_ONCE, dtype=np.intc)

    def values(columns: slice) -> np.ndarray:
        paths = cycles.dual_edges[columns]
        table = space[: cycles.action.index * len(paths)].reshape(-1, len(paths))
        table.fill(0)
        fill_crossings(cycles.action, paths, table)
        return matmul(counts, table)

    return values


def operator_matrix(
    cycles: Cycles,
    images: Callable[[Paths], np.ndarray],
    short_images: Callable[[Paths], SparseArray] | None = None,
) -> np.ndarray:
    """Return the matrix, acting on rows.

    ``images`` gives the sums of the table along the images of paths. If an edge goes to a few
    dozen edges at most, ``short_images`` may give how often each edge occurs in them. Then the
    table is never made whole.
    """
    cycles.check_matrix_fits(cycles)
    if isinstance(cycles.polygon, SweptPolygon) and cycles.genus:
        summation = Summation(cycles.action, cycles.polygon.plan.steps)
        edges = [array("i", [edge]) for edge in summation.sides]
        if short_images:
            result = _by_columns(cycles, summation, _sparse_values(cycles, short_images(edges)))
        else:
            on_sides = images(edges)
            result = _by_columns(cycles, summation, lambda columns: on_sides[:, columns])
        if result is not None:
            return result
    return exact_product(cycles.basis_in_loops, images(cycles.loop_edges))
