"""The cubic work on Sage's matrices, with estimates of its length so that it can be stopped."""

from typing import Any

import numpy as np
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from .interrupts import library_call
from .native import integer_array


def _work_of_entries(matrix: Any) -> float:
    """Estimate the nanoseconds for one product of entries, inside a product of matrices."""
    ring = matrix.base_ring()
    if ring.is_exact():
        return 2 if ring is ZZ else 20
    return 100 + (ring.precision() / 10) ** 1.6


def product(left: Any, right: Any) -> Any:
    """Return the product of two matrices."""
    each = max(map(_work_of_entries, (left, right)))
    return library_call(each * left.nrows() * left.ncols() * right.ncols(), lambda: left * right)


def solve(square: Any, right: Any) -> Any:
    """Solve a system in complex balls; ``ZeroDivisionError`` if the balls are too wide."""
    work = 4 * _work_of_entries(square) * square.nrows() ** 2 * right.ncols()
    try:
        return library_call(work, lambda: square.solve_right(right, check=False))
    except ValueError as error:
        raise ZeroDivisionError("the matrix may be singular") from error


def rational_inverse(entries: np.ndarray) -> Any:
    """Return the inverse of a square array of integers."""
    return library_call(len(entries) ** 4, integer_array(entries).change_ring(QQ).inverse)


def independent_rows(rows: np.ndarray) -> list[int]:
    """Return the places of the earliest rows that span."""
    columns = integer_array(rows).transpose().change_ring(QQ)

    def pivots() -> list[int]:
        columns.echelonize(algorithm="flint")
        return list(columns.pivots())

    return library_call(rows.size * min(rows.shape) ** 2, pivots)
