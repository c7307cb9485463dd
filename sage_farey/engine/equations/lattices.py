"""Short bases of lattices. Small ones are found exactly, and so are the same in every Sage."""

from __future__ import annotations

from contextlib import suppress

from fpylll import GSO, LLL, IntegerMatrix, ReductionError
from gmpy2 import mpz
from sage.matrix.constructor import matrix
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from sage_farey.numerics.linear_algebra import product
from sage_farey.support.aliases import SageMatrix, SageVector
from sage_farey.support.progress import announce, reporter, with_progress

# In the cube of the rank times the bits of an entry.
_MOST_EXACT_WORK = 2**21
_LEAST_ROW_BY_ROW = 300
# Sage's constants for LLL. A coefficient above ``1 - _ETA`` may be rounded either way.
_DELTA, _ETA = 0.99, 0.501


def _exact_lll(gram: SageMatrix) -> SageMatrix:
    """Return the change of basis, by de Weger's integral form of LLL with the constant 99/100."""
    size, report = gram.nrows(), reporter("rounds of LLL", None)
    rows = [[mpz(i == j) for j in range(size)] for i in range(size)]
    # The leading minors, and the coefficients of Gram and Schmidt times those.
    minors, scaled = [mpz(1)], list[list[mpz]]()
    for k, products in enumerate(gram):
        scaled.append(own := list[mpz]())
        for j in range(k + 1):
            entry = mpz(products[j])
            for i in range(j):
                entry = (minors[i + 1] * entry - own[i] * scaled[j][i]) // minors[i]
            own.append(entry)
        minors.append(own.pop())

    def reduce_by(j: int) -> None:
        if multiple := (2 * scaled[k][j] + minors[j + 1]) // (2 * minors[j + 1]):
            rows[k] = [x - multiple * y for x, y in zip(rows[k], rows[j])]
            scaled[k][:j] = [x - multiple * y for x, y in zip(scaled[k], scaled[j])]
            scaled[k][j] -= multiple * minors[j + 1]

    k, rounds = 1, 0
    while k < size:
        report(rounds := rounds + 1)
        reduce_by(k - 1)
        overlap, (before, old, after) = scaled[k][k - 1], minors[k - 1 : k + 2]
        new = (before * after + overlap * overlap) // old
        if 100 * new >= 99 * old:
            for j in reversed(range(k - 1)):
                reduce_by(j)
            k += 1
            continue
        rows[k - 1], rows[k], minors[k] = rows[k], rows[k - 1], new
        scaled[k - 1], scaled[k] = scaled[k][:-1], [*scaled[k - 1], overlap]
        for later in scaled[k + 1 :]:
            second = later[k]
            later[k] = (after * later[k - 1] - overlap * second) // old
            later[k - 1] = (new * second + overlap * later[k]) // after
        k = max(1, k - 1)
    return matrix(ZZ, rows)


def _is_small(gram: SageMatrix) -> bool:
    return gram.nrows() ** 3 * gram.height().nbits() <= _MOST_EXACT_WORK


def reducing_change(gram: SageMatrix) -> SageMatrix:
    """Return the rows of a reduced basis, for a positive integral form."""
    return _exact_lll(gram) if _is_small(gram) else gram.__pari__().qflllgram().sage().transpose()


def _cut_down(rows: SageMatrix, basis: SageMatrix) -> SageMatrix:
    """Return the rows less the lattice vectors that rounding finds near them."""
    inverse = (basis * basis.transpose()).change_ring(QQ).inverse()
    bits = rows.height().nbits() + basis.height().nbits() + 32
    scaled = matrix(ZZ, basis.nrows(), [(x * 2**bits).floor() for x in inverse.list()])
    multiples = product(product(rows, basis.transpose()), scaled)
    rounded = matrix(ZZ, *multiples.dimensions(), [x >> bits for x in multiples.list()])
    return rows - product(rounded, basis)


def _row_by_row(rows: SageMatrix, head: int) -> SageMatrix:
    """Return what Sage's LLL does, without its second pass in long floats.

    Most of its time goes to cutting each long row down by the first ones, which is done here for
    all at once. A row whose rounding comes near a tie goes the long way, to end as it would there.
    """
    basis = IntegerMatrix.from_matrix(rows)
    orthogonal = GSO.Mat(basis, float_type="d", flags=GSO.ROW_EXPO)
    reduce = LLL.Reduction(orthogonal, _DELTA, _ETA)

    def place(k: int, row: SageVector) -> None:
        with orthogonal.row_ops(k, k + 1):
            for j, entry in enumerate(row):
                basis[k, j] = entry

    reduce(0, 0, head)
    short = _cut_down(rows[head:], matrix(ZZ, [list(basis[k]) for k in range(head)]))
    for k in with_progress(range(head, rows.nrows()), "rows reduced", rows.nrows() - head):
        orthogonal.update_gso_row(k, 0)
        place(k, short[k - head])
        reduce.size_reduction(k, k + 1)
        if any(abs(orthogonal.get_mu(k, j)) > 1 - _ETA for j in range(k)):
            place(k, rows[k])
        reduce(0, k - 1, k + 1)
    return basis.to_matrix(matrix(ZZ, *rows.dimensions()))


def shortened(rows: SageMatrix) -> SageMatrix:
    """Return a reduced basis for the lattice of independent integer rows."""
    if rows.nrows() ** 3 <= _MOST_EXACT_WORK and _is_small(gram := rows * rows.transpose()):
        return _exact_lll(gram) * rows
    announce(f"reducing a lattice of rank {rows.nrows()}")
    head = (rows.ncols() - rows.nrows()) * 9 // 8
    if rows.nrows() >= max(_LEAST_ROW_BY_ROW, 2 * head) and head:
        with suppress(ReductionError):
            return _row_by_row(rows, head)
    return rows.LLL()


def short_lifts(rows: SageMatrix, images: SageMatrix) -> SageMatrix:
    """Return short vectors of a lattice that a linear map takes to a basis of its image."""
    # Heavy columns keep the kernel first.
    heavy = rows.nrows() * rows.height() * images.height() << 2 * rows.nrows()
    found = shortened(rows.augment(images * heavy))
    return found[[i for i in range(found.nrows()) if found[i, rows.ncols() :]], : rows.ncols()]
