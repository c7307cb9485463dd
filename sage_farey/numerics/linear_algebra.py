"""The cubic work on Sage's matrices, by the algorithms that are fast in every Sage."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from gmpy2 import mpz
from sage.matrix.constructor import matrix
from sage.modules.free_module import FreeModule, FreeModule_submodule_with_basis_pid
from sage.rings.abc import pAdicRing
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from sage_farey.kernel.echelon import MAX_RANK, Echelon
from sage_farey.support._sage import cleared
from sage_farey.support.aliases import SageElement, SageMatrix, SageModule
from sage_farey.support.progress import with_progress
from sage_farey.support.to_sage import integer_array

from .multimodular import lifted_echelon
from .padics import is_p_adic, saturated_kernel

# Nanoseconds, roughly, between two looks at Ctrl-C.
_WORK_AT_ONCE = 3 * 10**8
# With fewer rows in a block, FLINT would spend its time on reading the other factor again.
_LEAST_ROWS = 16
_MOST_FOR_PLAIN_HERMITE = 40


def _work_of_entries(entries: SageMatrix) -> float:
    """Estimate the nanoseconds for one product of entries, inside a product of matrices."""
    ring = entries.base_ring()
    if ring.is_exact() or is_p_adic(ring):
        return 2 if ring is ZZ else 20
    return 100 + (ring.precision() / 10) ** 1.6


def product(left: SageMatrix, right: SageMatrix) -> SageMatrix:
    """Return the product of two matrices, in blocks of rows if it is long."""
    row_work = max(map(_work_of_entries, (left, right))) * left.ncols() * right.ncols()
    step = max(_LEAST_ROWS, int(_WORK_AT_ONCE / max(1, row_work)))
    if left.nrows() <= step:
        return left * right
    starts, result = range(0, left.nrows(), step), None
    for start in with_progress(starts, "blocks of a product found", len(starts)):
        block = left[start : start + step] * right
        if result is None:
            result = matrix(
                block.base_ring(), left.nrows(), right.ncols(), sparse=block.is_sparse()
            )
        result.set_block(start, 0, block)
    return result


def independent_rows(rows: np.ndarray) -> list[int]:
    """Return the places of the earliest rows that span."""
    columns = integer_array(rows).transpose().change_ring(QQ)
    columns.echelonize(algorithm="flint")
    return list(columns.pivots())


def _is_long_for_flint(rows: SageMatrix) -> bool:
    """FLINT's minors are far longer than the result if the entries are long; it cannot stop."""
    rank = min(rows.dimensions())
    return 32 < rank <= MAX_RANK and rows.height().nbits() > 256


def _echelon_by_primes(rows: SageMatrix) -> SageMatrix:
    def modulo(prime: int) -> Echelon:
        span = Echelon(rows.ncols(), prime)
        for row in entries:
            span.add((row % prime).astype(float))
        return span

    def spans_all(found: SageMatrix, denominator: SageElement, pivots: Sequence[int]) -> bool:
        # That is enough, since a rank modulo a prime is never too large.
        return product(rows.matrix_from_columns(pivots), found) == denominator * rows

    entries = [
        np.array(list(map(mpz, row)), dtype=object)
        for row in with_progress(rows, "rows read", rows.nrows())
    ]
    echelon = lifted_echelon(modulo, spans_all)
    return echelon.stack(matrix(QQ, rows.nrows() - echelon.nrows(), rows.ncols()))


def echelon_pivots(echelon: SageMatrix) -> list[int]:
    """Return the pivots of a matrix in echelon form. Sage would first reduce it again."""
    pivots: list[int] = []
    for column in range(echelon.ncols()):
        if len(pivots) == echelon.nrows():
            break
        if echelon[len(pivots), column]:
            pivots.append(column)
    return pivots


def hermite_form(rows: SageMatrix) -> SageMatrix:
    """Work modulo a minor: on dependent rows, FLINT's entries explode. Zero rows are dropped."""
    echelon = echelon_form(rows.change_ring(QQ))
    if not (pivots := echelon_pivots(echelon)):
        return rows[:0]
    columns = rows.matrix_from_columns(pivots)
    chosen = echelon_pivots(echelon_form(columns.transpose().change_ring(QQ)))
    minor = abs(columns.matrix_from_rows(chosen).det(algorithm="flint"))
    # PARI's form runs the other way round.
    square = columns[:, ::-1].transpose().__pari__().mathnfmod(minor).sage().transpose()
    return product(square[::-1, ::-1].change_ring(QQ), echelon[: len(pivots)]).change_ring(ZZ)


def echelon_form(rows: SageMatrix) -> SageMatrix:
    """Return the reduced echelon form, or Hermite's."""
    if rows.base_ring() is QQ and _is_long_for_flint(rows):
        return _echelon_by_primes(cleared(rows.dense_matrix())[0])
    if rows.base_ring() is ZZ and min(rows.dimensions()) > _MOST_FOR_PLAIN_HERMITE:
        found = hermite_form(rows.dense_matrix())
        return found.stack(matrix(ZZ, rows.nrows() - found.nrows(), rows.ncols()))
    # Without LinBox, Sage's default algorithms are very slow.
    options = {"algorithm": "flint"} if rows.base_ring() in (ZZ, QQ) else {}
    return rows.dense_matrix().echelon_form(**options)


def row_span(rows: SageMatrix) -> SageModule:
    """Return the free module that the rows of a matrix span."""
    return echelon_span(echelon_form(rows))


def echelon_span(echelon: SageMatrix) -> SageModule:
    """Return the span of a matrix that is in echelon form already."""
    ambient = FreeModule(echelon.base_ring(), echelon.ncols())
    return ambient.span([row for row in echelon if row], check=False, already_echelonized=True)


def left_kernel(rows: SageMatrix) -> SageMatrix:
    """Return a basis of the vectors whose product with a matrix is zero."""
    if isinstance(rows.base_ring(), pAdicRing):
        return saturated_kernel(rows)
    options = {"algorithm": "pari"} if rows.base_ring() is ZZ else {}
    return rows.transpose().right_kernel_matrix(basis="computed", **options)


def row_relations(rows: SageMatrix) -> tuple[list[int], SageMatrix]:
    """Return the earliest rational rows that span, and for each other its relation to those."""
    echelon = echelon_form(rows.transpose())
    pivots = echelon_pivots(echelon)
    others = sorted(set(range(rows.nrows())) - set(pivots))
    written = echelon.matrix_from_rows_and_columns(range(len(pivots)), others).transpose()
    relations = (-written).augment(matrix.identity(QQ, len(others)))
    return pivots, relations.matrix_from_columns(np.argsort(pivots + others).tolist())


def saturated_rows(rows: SageMatrix) -> SageMatrix:
    """Return Hermite's basis of the integer vectors in the rational span of independent rows."""
    echelon = rows.change_ring(QQ).echelon_form(algorithm="flint")
    numerators, denominator = cleared(echelon)
    if denominator == 1:
        return numerators
    # The combinations that are integral, in Hermite's form. PARI's runs the other way round.
    others = sorted(set(range(echelon.ncols())) - set(echelon_pivots(echelon)))
    conditions = numerators[::-1].matrix_from_columns(others).transpose().__pari__()
    kernel = conditions.matkermod(denominator)
    if not len(kernel):
        return numerators
    # It differs from the identity only where its diagonal does, which is in few places.
    form, last = kernel.mathnfmodid(denominator), rows.nrows() - 1
    few = [i for i in range(last + 1) if form[last - i, last - i] != 1]
    entries = [ZZ(form[last - j, last - i]) - (i == j) for i in range(last + 1) for j in few]
    numerators += product(matrix(ZZ, last + 1, len(few), entries), numerators.matrix_from_rows(few))
    return matrix(ZZ, *rows.dimensions(), [x // denominator for x in numerators.list()])


def saturated_span(rows: SageMatrix) -> SageModule:
    """Return the integer vectors in the rational span of independent rows."""
    if not rows.nrows():
        return echelon_span(rows.change_ring(ZZ))
    return echelon_span(saturated_rows(rows))


def span_with_basis(rows: SageMatrix) -> SageModule:
    """Return the free module whose basis is given by independent rows."""
    ambient = FreeModule(rows.base_ring(), rows.ncols())
    return FreeModule_submodule_with_basis_pid(ambient, rows.rows(), check=False, echelonize=False)


def restricted(echelon: SageMatrix, operator: SageMatrix) -> SageMatrix:
    """Return the matrix of an operator on the rows of an echelon form, whose span it must keep."""
    images, pivots = product(echelon, operator), echelon_pivots(echelon)
    square = echelon.matrix_from_columns(pivots).change_ring(QQ)
    rows = product(images.matrix_from_columns(pivots).change_ring(QQ), square.inverse())
    if product(rows, echelon.change_ring(QQ)) != images:
        raise ValueError("the operator does not preserve this subvariety")
    return rows
