"""The proof that a fraction on a curve with equations is a Belyi map, in any genus.

For a function ``w`` in general position, the coordinate ring is free over the polynomials in ``w``,
and its basis gives the arithmetic genus. The determinant of ``f B - A`` on it is a plane model
``F(f, w)``. If that is smooth over 0, 1 and infinity, its roots there count the vertices. With the
count that Riemann and Hurwitz ask for, and a transitive monodromy, the curve is smooth and there is
no other ramification. The manual's page on Belyi maps has the argument.
"""

from __future__ import annotations

import random
from collections.abc import Iterable
from functools import reduce
from itertools import product

from sage.libs.pari import pari
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.polynomial.term_order import TermOrder

from sage_farey.engine.belyi.dessin import Dessin
from sage_farey.engine.belyi.enclosures import embedding
from sage_farey.engine.belyi.fields import Field
from sage_farey.engine.belyi.surfaces import dot
from sage_farey.engine.equations.model import Exponents
from sage_farey.numerics.balls.errors import MoreBitsNeededError
from sage_farey.support.aliases import PariObject, Polynomial
from sage_farey.support.permutations import orbits_of
from sage_farey.support.progress import with_progress

from .embedded import Embedded
from .tracking import monodromy

_ATTEMPTS = 6


def _in_general_position(found: Embedded, seed: int) -> list[Polynomial]:
    """Return the fraction and the equations, in new coordinates."""
    weights, chooser = found.weights, random.Random(seed)
    ring = PolynomialRing(found.field, len(weights), "x", order=TermOrder("wdegrevlex", weights))
    *others, w, z = ring.gens()

    def general(terms: list[Polynomial]) -> Polynomial:
        return dot(terms, [chooser.randint(-5 - 4 * seed, 5 + 4 * seed) for _ in terms])

    if (weight := weights[-2]) == 1:
        w += general(others)
        z += general([*others, w])
    else:
        w += general([others[0] ** k * z ** (weight - k) for k in range(weight + 1)])
        z += general(others)
    return [ring(f(*others, w, z)) for f in found.polynomials()]


def _free_basis(leading: list[Exponents]) -> list[Exponents] | None:
    """Return the standard monomials, if the ring is free over the last two variables."""
    count = len(leading[0]) - 2
    has_powers = all(any(m[i] == sum(m) for m in leading) for i in range(count))
    if not has_powers or any(any(m[count:]) or not any(m) for m in leading):
        return None
    found = [(0,) * count]
    for old in found:
        for new in ((*old[:i], old[i] + 1, *old[i + 1 :]) for i in range(count)):
            if new not in found and not any(min(map(int.__sub__, new, m)) >= 0 for m in leading):
                found.append(new)
    return found


def _through(places: Iterable[int], values: Iterable[PariObject]) -> PariObject:
    return pari(list(places)).polinterpolate(list(values), pari([1, 0]).Pol())[0]


def _determinant(tables: list[PariObject], size: int, degree: int) -> list[PariObject]:
    """Return the coefficients of ``det(f B - A)``, which have at most a degree in ``w``."""
    places, values = [k - degree // 2 for k in range(degree + 1)], []
    for w in with_progress(places, "values of a plane model", len(places)):
        top, low = (table.subst("x", w) for table in tables)
        determinants = [(low * f - top).matdet() for f in range(size + 1)]
        values.append(_through(range(size + 1), determinants).Vecrev(size + 1))
    return [_through(places, column) for column in zip(*values)]


def _gcd(polynomials: list[PariObject]) -> PariObject:
    return reduce(lambda f, g: f if f and f.poldegree("x") < 1 else f.gcd(g), polynomials)


def _count_roots(fibre: PariObject, slope: PariObject, degree: int) -> int | None:
    """Return the number of points in a fibre, if they are all finite and smooth."""
    repeated = fibre.gcd(fibre.deriv("x"))
    if fibre.poldegree("x") != degree or repeated.gcd(slope).poldegree("x") > 0:
        return None
    return degree - int(repeated.poldegree("x"))


def _plane_model(found: Embedded, seed: int) -> list[PariObject] | None:
    """Return the polynomials in ``w`` that multiply the powers of ``f``, if the count is right."""
    top, low, *equations = _in_general_position(found, seed)
    ring, weight = low.parent(), found.weights[-2]
    if not all(f.is_homogeneous() for f in (top * low, top + low, *equations)):
        return None
    groebner = ring.ideal(equations).groebner_basis() if len(equations) > 1 else equations
    if not (basis := _free_basis([tuple(map(int, f.lm().exponents()[0])) for f in groebner])):
        return None
    tables, places = [], {m: i for i, m in enumerate(basis)}
    for f in (top, low):
        entries = [[0] * (low.degree() + len(basis) + 1) for _ in product(basis, basis)]
        for i, m in enumerate(basis):
            for (*own, power, _), c in (f * ring({(*m, 0, 0): 1})).reduce(groebner).dict().items():
                entries[i * len(basis) + places[tuple(own)]][power] = c.__pari__()
        tables.append(pari.matrix(len(basis), len(basis), [pari(e).Polrev() for e in entries]))
    rows = _determinant(tables, len(basis), len(basis) * low.degree() // weight)
    if not (rows[0] and rows[-1]):
        return None
    content = _gcd(rows)
    rows = [row // (content / content.pollead("x")) for row in rows]
    if (degree := int(max(row.poldegree("x") for row in rows if row))) < 2:
        return None
    columns = [pari([row.polcoef(k, "x") for row in rows]).Polrev() for k in range(degree + 1)]
    ones = dot(rows, [1] * len(rows)), dot(rows, range(len(rows)))
    counts = [_count_roots(f, g, degree) for f, g in (rows[:2], ones, rows[:-3:-1])]
    genus = 1 + sum(-(-sum(m) // weight) - 1 for m in basis)
    if None in counts or _gcd(columns).poldegree("x") > 0:
        return None
    return rows if sum(filter(None, counts)) == degree + 2 - 2 * genus else None


class PlaneCertificate:
    """The ramification is proved once, and the monodromy for each embedding."""

    def __init__(self, found: Embedded) -> None:
        self._found, self._models = found, dict[int, list[PariObject] | None]()

    def dessin(self, field: Field) -> Dessin | None:
        """Return the dessin of the map, or ``None`` if it is not proved to be a Belyi map."""
        for seed in range(_ATTEMPTS):
            if seed not in self._models:
                self._models[seed] = _plane_model(self._found, seed)
            if not (model := self._models[seed]):
                continue
            rows = list(map(field.sage_polynomial, model))
            height = max(x.height().nbits() for row in rows for c in row for x in c.list())
            embedded = embedding(field, (128 + 16 * rows[0].degree() << seed // 2) + 2 * height)
            try:
                ring = embedded(field.sage.one()).parent()["x"]
                pair = monodromy([ring(list(map(embedded, row))) for row in rows])
            except MoreBitsNeededError:
                continue
            return Dessin.from_monodromy(*pair) if len(orbits_of(len(pair[0]), pair)) == 1 else None
        return None
