"""Remove powers of a prime from the invariants of a plane curve, after Elsenhans and Stoll."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
from sage.matrix.constructor import matrix
from sage.modules.free_module_element import vector
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.integer_ring import ZZ

from sage_farey.support.aliases import Polynomial, SageElement, SageMatrix

# Up to the degree 4, so many steps to neighbouring lattices reach each weight that can help.
_MOST_STEPS = 3
_LARGEST_PRIME = 300


def _singular_points(f: Polynomial, prime: int) -> list[list[int]]:
    pairs = np.indices((1, prime, prime)).reshape(3, -1).T + np.array([1, 0, 0])
    points = np.vstack([pairs, [[0, 1, c] for c in range(prime)], [[0, 0, 1]]])
    for g in (f, *f.gradient()):
        terms = (
            int(c) % prime * (points ** np.array(tuple(m))).prod(axis=1)
            for m, c in g.dict().items()
        )
        points = points[sum(terms, np.zeros(len(points), int)) % prime == 0]
    return points.tolist()


def _neighbours(f: Polynomial, prime: int) -> Iterator[SageMatrix]:
    """Yield the lattices of the lines and the singular points of the reduction, by rows."""
    reduction, multiples = f.change_ring(GF(prime)), prime * matrix.identity(ZZ, 3)
    spans = [matrix(ZZ, [point]) for point in _singular_points(f, prime)]
    for factor, _ in reduction.factor():
        if factor.degree() == 1:
            normal = vector(ZZ, [factor.monomial_coefficient(x) for x in reduction.parent().gens()])
            spans.append(matrix([normal.cross_product(e) for e in (ZZ**3).basis()]))
    yield from sorted(
        (span.stack(multiples).echelon_form(algorithm="flint")[:3] for span in spans),
        key=lambda m: (m.det(), m.list()),
    )


def _moved(f: Polynomial, rows: SageMatrix) -> tuple[Polynomial, SageElement]:
    image = f(*vector(f.parent().gens()) * rows)
    return image / image.content(), image.content()


def _improvement(f: Polynomial, prime: int) -> SageMatrix | None:
    found, seen = [matrix.identity(ZZ, 3)], set()
    for _ in range(_MOST_STEPS):
        reached = [step * old for old in found for step in _neighbours(_moved(f, old)[0], prime)]
        found = []
        for rows in reached:
            lattice = (rows / rows.gcd()).change_ring(ZZ).echelon_form(algorithm="flint")
            if (key := tuple(lattice.list())) in seen:
                continue
            seen.add(key)
            gain = 3 * _moved(f, rows)[1].valuation(prime)
            if (loss := f.degree() * rows.det().valuation(prime) - gain) < 0:
                return rows
            found += [rows] if loss < f.degree() else []
    return None


def minimizing_change(f: Polynomial, primes: list[int]) -> SageMatrix:
    """Return the rows of coordinates in which a primitive integral form has smaller invariants."""
    total = matrix.identity(ZZ, 3)
    for prime in (p for p in primes if p <= _LARGEST_PRIME):
        while (rows := _improvement(_moved(f, total)[0], prime)) is not None:
            total = rows * total
    return total.transpose().inverse()
