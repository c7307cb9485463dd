"""Frobenius bases with small entries, for lattices of homology classes."""

from __future__ import annotations

from itertools import combinations, permutations

from sage.arith.misc import xgcd
from sage.matrix.constructor import matrix
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ

from ..aliases import SageMatrix

# Up to this rank the basis is shortened without LLL, whose result differs between versions of Sage.
_SMALL_RANK = 12


def gram_matrix(left: SageMatrix, right: SageMatrix) -> SageMatrix:
    """Return the intersection numbers of two sets of rows in a symplectic basis."""
    genus = left.ncols() // 2
    return left * right[:, genus:].augment(-right[:, :genus]).transpose()


def _shortened(rows: SageMatrix) -> SageMatrix:
    if rows.nrows() > _SMALL_RANK:
        # The last rows of an echelon form are the shortest, and LLL is faster with those first.
        return rows[::-1].LLL()
    vectors, has_changed = rows.rows(), True
    while has_changed:
        has_changed = False
        for i, j in permutations(range(len(vectors)), 2):
            overlap, length = vectors[i] * vectors[j], vectors[j] * vectors[j]
            if 2 * abs(overlap) > length:
                vectors[i] = vectors[i] - (2 * overlap + length) // (2 * length) * vectors[j]
                has_changed = True
    return matrix(ZZ, *rows.dimensions(), vectors)


def frobenius_rows(rows: SageMatrix) -> tuple[SageMatrix, list[Integer]] | None:
    """Return a basis with ``a_i . b_i = d_i``, and ``d_1 | d_2 | ...``; ``None`` if degenerate."""
    if not rows.nrows():
        return rows, []
    rows, half = _shortened(rows), rows.nrows() // 2
    form, change = gram_matrix(rows, rows).symplectic_form()
    degrees = form[:half, half : 2 * half].diagonal()
    if rows.nrows() % 2 or not all(form.rows()):
        return None
    basis = (change * rows).rows()
    a, b = basis[:half], basis[half:]
    # Sage's diagonal need not be a chain of divisors.
    for i, j in combinations(range(half), 2):
        if degrees[j] % degrees[i]:
            common, u, v = xgcd(degrees[i], degrees[j])
            m, n = degrees[i] // common, degrees[j] // common
            a[i], a[j] = u * a[i] + v * a[j], m * a[j] - n * a[i]
            b[i], b[j] = b[i] + b[j], u * m * b[j] - v * n * b[i]
            degrees[i], degrees[j] = common, m * degrees[j]
    return matrix(ZZ, *rows.dimensions(), a + b), degrees
