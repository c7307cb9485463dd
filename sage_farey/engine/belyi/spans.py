"""Spaces of exact power series over a number field, in reduced echelon form."""

from __future__ import annotations

from sage.matrix.constructor import matrix
from sage.rings.rational_field import QQ

from sage_farey.numerics.linear_algebra import echelon_form, echelon_pivots
from sage_farey.support.aliases import SageMatrix

from .series import Series, combination


def _echelon_rows(rows: SageMatrix) -> SageMatrix:
    """Over Q the work goes by primes, so that large entries on the way cost nothing."""
    field, size = rows.base_ring(), int(rows.base_ring().degree())
    powers = [field.gen() ** k for k in range(size)]
    flat = [[x for c in row for x in (c * power).list()] for row in rows for power in powers]
    echelon = echelon_form(matrix(QQ, flat))
    chosen = echelon[: len(echelon_pivots(echelon)) : size]
    if field is QQ:
        return chosen
    entries = chosen.list()
    elements = [field(entries[k : k + size]) for k in range(0, len(entries), size)]
    return matrix(field, chosen.nrows(), rows.ncols(), elements)


def span(series: list[Series]) -> list[Series]:
    """Return the echelon basis. The series must be long enough to show their relations."""
    end = min(f.end for f in series)
    rows = _echelon_rows(matrix(series[0].ring, [f.terms(0, end) for f in series]))
    return [Series.of(rows.base_ring(), row, 0, end).normalized() for row in rows]


def kept_by(factor: Series, basis: list[Series], terms: int) -> list[Series]:
    """Return the members of a space whose product with a series is one too, up to some terms."""
    short, rests = [f.ending(terms) for f in basis], []
    for f in reversed(short):
        image = (f * factor).ending(terms)
        rests.append((image - combination(short, [image[g.start] for g in short])).terms(0, terms))
    # Each column without a pivot is a relation, and those have far smaller entries than an inverse.
    conditions = [row for row in zip(*rests) if any(row)]
    echelon = _echelon_rows(matrix(factor.ring, len(conditions), len(basis), conditions))
    pivots, order = [row.nonzero_positions()[0] for row in echelon], basis[::-1]
    return [
        combination([f, *(order[k] for k in pivots)], [1, *-echelon.column(i)]).starting(f.start)
        for i, f in reversed(list(enumerate(order)))
        if i not in pivots
    ]
