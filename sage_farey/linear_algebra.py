"""The cubic work on Sage's matrices, with estimates of its length so that it can be stopped."""

from __future__ import annotations

import numpy as np
from sage.modules.free_module import FreeModule, FreeModule_submodule_with_basis_pid
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from ._sage import cleared
from .aliases import BallMatrix, SageElement, SageMatrix, SageModule
from .interrupts import library_call
from .native import integer_array


def _work_of_entries(matrix: SageMatrix) -> float:
    """Estimate the nanoseconds for one product of entries, inside a product of matrices."""
    ring = matrix.base_ring()
    if ring.is_exact():
        return 2 if ring is ZZ else 20
    return 100 + (ring.precision() / 10) ** 1.6


def product(left: SageMatrix, right: SageMatrix) -> SageMatrix:
    """Return the product of two matrices."""
    each = max(map(_work_of_entries, (left, right)))
    return library_call(each * left.nrows() * left.ncols() * right.ncols(), lambda: left * right)


def solve(square: SageMatrix, right: SageMatrix) -> BallMatrix:
    """Solve a system in complex balls; ``ZeroDivisionError`` if the balls are too wide."""
    work = 4 * _work_of_entries(square) * square.nrows() ** 2 * right.ncols()
    try:
        return library_call(work, lambda: square.solve_right(right, check=False))
    except ValueError as error:
        raise ZeroDivisionError("the matrix may be singular") from error


def independent_rows(rows: np.ndarray) -> list[int]:
    """Return the places of the earliest rows that span."""
    columns = integer_array(rows).transpose().change_ring(QQ)

    def pivots() -> list[int]:
        columns.echelonize(algorithm="flint")
        return list(columns.pivots())

    return library_call(rows.size * min(rows.shape) ** 2, pivots)


def _work_of_echelon(rows: SageMatrix) -> float:
    size = rows.height().nbits() if rows.base_ring() in (ZZ, QQ) else 1
    return rows.nrows() * rows.ncols() * min(rows.dimensions()) * (20 + size * rows.nrows() / 10)


def echelon_form(rows: SageMatrix) -> SageMatrix:
    """Return the reduced echelon form, or Hermite's."""
    # Without LinBox, Sage's default algorithms are very slow.
    options = {"algorithm": "flint"} if rows.base_ring() in (ZZ, QQ) else {}
    rows = rows.dense_matrix()
    return library_call(_work_of_echelon(rows), lambda: rows.echelon_form(**options))


def inverse(square: SageMatrix) -> SageMatrix:
    """Return the inverse of an exact matrix, over the field of fractions."""
    return library_call(_work_of_echelon(square), square.inverse)


def row_span(rows: SageMatrix) -> SageModule:
    """Return the free module that the rows of a matrix span."""
    return echelon_span(echelon_form(rows))


def echelon_span(echelon: SageMatrix) -> SageModule:
    """Return the span of a matrix that is in echelon form already."""
    ambient = FreeModule(echelon.base_ring(), echelon.ncols())
    return ambient.span([row for row in echelon if row], check=False, already_echelonized=True)


def left_kernel(rows: SageMatrix) -> SageMatrix:
    """Return a basis of the vectors whose product with a matrix is zero."""
    options = {"algorithm": "pari"} if rows.base_ring() is ZZ else {}
    kernel = rows.transpose().right_kernel_matrix
    return library_call(_work_of_echelon(rows), lambda: kernel(basis="computed", **options))


def lattice_call(module: SageModule, method: str, *arguments: SageModule) -> SageElement:
    """Call a method of one of Sage's free modules."""
    return library_call(1000 * module.degree() ** 3, lambda: getattr(module, method)(*arguments))


def _saturated_rows(rows: SageMatrix) -> SageMatrix:
    echelon = rows.change_ring(QQ).echelon_form(algorithm="flint")
    numerators, denominator = cleared(echelon)
    if denominator == 1:
        return numerators
    # The combinations that are integral, in Hermite's form. PARI's runs the other way round.
    conditions = numerators[::-1].transpose().__pari__()
    weights = conditions.matkermod(denominator).mathnfmodid(denominator).sage().transpose()
    return (weights[::-1, ::-1] * numerators).apply_map(lambda entry: entry // denominator)


def saturated_span(rows: SageMatrix) -> SageModule:
    """Return the integer vectors in the rational span of independent rows."""
    if not rows.nrows():
        return echelon_span(rows.change_ring(ZZ))
    return echelon_span(library_call(_work_of_echelon(rows), lambda: _saturated_rows(rows)))


def span_with_basis(rows: SageMatrix) -> SageModule:
    """Return the free module whose basis is given by independent rows."""
    ambient = FreeModule(rows.base_ring(), rows.ncols())
    return FreeModule_submodule_with_basis_pid(ambient, rows.rows(), check=False, echelonize=False)
