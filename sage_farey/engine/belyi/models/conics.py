"""A small equation for a conic over a number field, and a point on it.

At each place, Gram and Schmidt with the largest pivots give an orthogonal basis that is near to the
given one. With its lengths evened out, it spans a lattice or defines a norm on which the form is
nearly unimodular. The new coordinates are short for all of those.
"""

from __future__ import annotations

from collections.abc import Callable
from itertools import combinations

from sage.matrix.constructor import matrix
from sage.schemes.plane_conics.constructor import Conic

from sage_farey.support.aliases import PariObject, Polynomial, SageElement, SageMatrix

from .lattices import Lattices, Row

# A point comes from a norm equation, which needs the class group of a quadratic extension.
MOST_DEGREE_FOR_A_POINT = 6


def _orthogonal(gram: SageMatrix, size: Callable[[SageElement], SageElement]) -> SageMatrix:
    rest, found = gram.parent().one().rows(), []
    while rest:
        choices = [
            *enumerate(rest),
            *((i, rest[i] + rest[k]) for i, k in combinations(range(len(rest)), 2)),
        ]
        place, pivot = max(
            (pair for pair in choices if pair[1] * gram * pair[1]),
            key=lambda pair: size(pair[1] * gram * pair[1]),
        )
        unit = gram * pivot / (pivot * gram * pivot)
        rest = [row - (row * unit) * pivot for i, row in enumerate(rest) if i != place]
        found.append(pivot)
    return matrix(found)


def _local_rows(
    lattices: Lattices, gram: SageMatrix, prime: PariObject, step: PariObject
) -> tuple[list[Row], PariObject]:
    """Return integral rows, and a power of the prime that their span holds."""
    field, nf = lattices.field, lattices.field.nf

    def valuation(c: SageElement) -> int:
        return int(nf.nfeltval(c.__pari__(), prime))

    rows = _orthogonal(gram, lambda c: -valuation(c))
    orders = [valuation(row * gram * row) for row in rows]
    # Of the two ways to round, this leaves at most one odd valuation.
    shift = sum(order % 2 for order in orders) // 2
    rows = matrix([row / field.to_sage(step) ** ((n + shift) // 2) for row, n in zip(rows, orders)])
    ideal = nf.idealhnf(0)
    for c in rows.list():
        ideal = nf.idealadd(ideal, c.__pari__())
    # This clears the denominators, and is a unit at the prime times a power of it.
    clearing = (
        column
        for column in nf.idealinv(ideal)
        if nf.nfeltval(column, prime) == -nf.idealval(ideal, prime)
    )
    rows *= field.to_sage(nf.nfbasistoalg(next(clearing)))
    return [list(row) for row in rows], nf.idealpow(prime, valuation(rows.det()))


def _majorant(entries: Row) -> SageMatrix:
    gram = matrix(3, 3, entries)
    rows = _orthogonal(gram, abs)
    lengths = [abs(row * gram * row) for row in rows]
    unit = (lengths[0] * lengths[1] * lengths[2] / rows.det().norm()).nth_root(3)
    return ~rows * matrix.diagonal([c / unit for c in lengths]) * (~rows).conjugate_transpose()


def reducing_change(lattices: Lattices, conic: Polynomial) -> SageMatrix:
    """Return the rows of the new coordinates."""
    names = conic.parent().gens()
    gram = matrix(lattices.field.sage, [[conic.derivative(x, y) for x in names] for y in names])
    parts = [_local_rows(lattices, gram, *pair) for pair in lattices.small_primes()]
    return ~lattices.short_for(lattices.patched(3, parts), gram.list(), _majorant).transpose()


def point_on(equation: Polynomial) -> Row | None:
    conic = Conic(equation)
    if conic.base_ring().degree() > MOST_DEGREE_FOR_A_POINT:
        return None
    # Sage 9.5 would read its empty cache as the answer yes.
    has_point = conic.has_rational_point(algorithm="local", read_cache=False)
    return list(conic.rational_point()) if has_point else None
