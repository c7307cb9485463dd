"""Spans of rounded vectors. Sage's own would take each rounding error for a new direction."""

from __future__ import annotations

from collections.abc import Iterator

from sage.matrix.constructor import matrix
from sage.modules.free_module import FreeModule, FreeModule_submodule_field
from sage.modules.free_module_element import vector
from sage.rings.complex_mpfr import ComplexField

from sage_farey.numerics.characteristic import characteristic_polynomial
from sage_farey.numerics.linear_algebra import echelon_pivots, product
from sage_farey.support.aliases import Option, SageElement, SageMatrix, SageModule, SageVector
from sage_farey.support.progress import with_progress


class _Row:
    """Numbers, each with the size of the largest term that went into it."""

    def __init__(self, entries: list[SageElement], sizes: list[SageElement], prec: int) -> None:
        self.entries, self.sizes, self._prec = entries, sizes, prec

    def clear(self, column: int, pivot: _Row) -> None:
        """Subtract a multiple of a row. What loses three quarters of its bits is taken for 0."""
        factor = self.entries[column] / pivot.entries[column]
        size = self.sizes[column] / abs(pivot.entries[column])
        for i, entry in enumerate(pivot.entries):
            if factor and entry:
                self.entries[i] -= factor * entry
                self.sizes[i] = max(self.sizes[i], abs(factor) * pivot.sizes[i], size * abs(entry))
        self.entries[column] *= 0
        self.tidy()

    def tidy(self) -> None:
        for i, (entry, size) in enumerate(zip(self.entries, self.sizes)):
            if abs(entry) <= size >> (3 * self._prec + 3) // 4:
                self.entries[i] *= 0


def _echelon(rows: SageMatrix, sizes: list[list[SageElement]]) -> SageMatrix:
    """Return the rows of the reduced echelon form that are not 0."""
    ring = rows.base_ring()
    field = ComplexField(2 * ring.prec())
    waiting = [_Row(list(map(field, row)), own, ring.prec()) for row, own in zip(rows, sizes)]
    done: list[tuple[int, _Row]] = []
    for row in waiting:
        row.tidy()
    for column in with_progress(range(rows.ncols()), "columns cleared", rows.ncols()):
        if some := [row for row in waiting if row.entries[column]]:
            pivot = max(some, key=lambda row: abs(row.entries[column]) ** 2 / row.sizes[column])
            waiting.remove(pivot)
            for row in (*waiting, *(row for _, row in done)):
                if row.entries[column]:
                    row.clear(column, pivot)
            done.append((column, pivot))
    entries = [x / row.entries[column] for column, row in done for x in row.entries]
    return matrix(ring, len(done), rows.ncols(), entries)


def _sizes(rows: SageMatrix) -> list[list[SageElement]]:
    return [list(map(abs, row)) for row in rows]


def rounded_kernel(rows: SageMatrix) -> SageMatrix:
    """Return a basis of the vectors whose product with a matrix is 0, up to rounding."""
    both = rows.augment(matrix.identity(rows.base_ring(), rows.nrows()))
    sizes = _sizes(both)
    if rows.is_square():
        # An eigenvalue has most likely been taken off the diagonal.
        largest = max((abs(entry) for entry in rows.diagonal()), default=0)
        for i, row in enumerate(sizes):
            row[i] = largest
    found = [row[rows.ncols() :] for row in _echelon(both, sizes) if not row[: rows.ncols()]]
    return matrix(rows.base_ring(), len(found), rows.nrows(), found)


class RoundedSpan(FreeModule_submodule_field):
    """The span of the rows of a complex matrix."""

    def __init__(self, rows: SageMatrix) -> None:
        ambient = FreeModule(rows.base_ring(), rows.ncols())
        echelon = _echelon(rows, _sizes(rows)).rows()
        super().__init__(ambient, echelon, check=False, already_echelonized=True)

    def _holds(self, rows: SageMatrix) -> bool:
        both = self.basis_matrix().stack(rows)
        return _echelon(both, _sizes(both)).nrows() == self.rank()

    def __contains__(self, x: SageVector) -> bool:
        return self._holds(matrix(self.base_ring(), 1, self.degree(), list(x)))

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, RoundedSpan)
            and self.rank() == other.rank()
            and self.is_submodule(other)
        )

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __hash__(self) -> int:
        return hash((self.degree(), self.rank()))

    def is_submodule(self, other: SageModule) -> bool:
        return other.rank() == self.degree() or RoundedSpan(other.basis_matrix())._holds(
            self.basis_matrix()
        )

    def coordinate_vector(self, x: SageVector, check: Option = True) -> SageVector:
        if check and x not in self:
            raise ArithmeticError("the vector is not in the span")
        return vector(self.base_ring(), [x[i] for i in echelon_pivots(self.basis_matrix())])

    def coordinates(self, x: SageVector, check: Option = True) -> list[SageElement]:
        return self.coordinate_vector(x, check).list()

    def intersection(self, other: SageModule) -> RoundedSpan:
        own = self.basis_matrix()
        relations = rounded_kernel(own.stack(other.basis_matrix()))
        return RoundedSpan(rounded_product(relations[:, : own.nrows()], own))


def rounded_product(left: SageMatrix, right: SageMatrix) -> SageMatrix:
    """Return a product in which what cancels up to rounding is 0."""
    ring, result = left.base_ring(), product(left, right)
    sizes = product(left.apply_map(abs, ring), right.apply_map(abs, ring))
    row = _Row(result.list(), [size.real() for size in sizes.list()], ring.prec())
    row.tidy()
    return matrix(ring, *result.dimensions(), row.entries)


def rounded_eigenvalues(square: SageMatrix) -> list[SageElement]:
    """Return the eigenvalues with multiplicity. Those that differ by rounding are made equal."""
    ring, size = square.base_ring(), square.nrows()
    # A root of order n costs n times its bits, though as an eigenvalue it does not.
    field = ComplexField((size + 1) * ring.prec())
    roots = field["x"](characteristic_polynomial(square.change_ring(field))).roots() if size else []
    noise = max((abs(root) for root, _ in roots), default=ring(0).real()) >> 3 * ring.prec() // 4
    clusters: list[list[SageElement]] = []
    for root, multiplicity in roots:
        if not (near := [some for some in clusters if abs(some[0] - root) <= noise]):
            clusters.append([])
        (near or clusters)[-1].extend([root] * multiplicity)
    means: Iterator[tuple[SageElement, int]] = (
        (sum(some) / len(some), len(some)) for some in clusters
    )
    found = [
        [x if abs(x) > noise else 0 for x in mean] for mean, count in means for _ in range(count)
    ]
    return [ring(*parts) for parts in sorted(found)]
