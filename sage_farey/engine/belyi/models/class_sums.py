"""Coordinates over the field of moduli ``K``, for a map without automorphisms.

Such a map is defined over ``K``, and Galois permutes the vertices of a class. Take a term of the
series of a section at each, times something that the map alone gives there, such that the product
does not depend on the parameter. The sum over the class is a linear form that is defined over
``K``. So the sections on which enough of those forms have values in ``K`` are the rational ones.
All factors are integral at the large primes, so those with integral values give a small model.

A factor that is common to all the forms does no harm, as coordinates are projective.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from itertools import chain, combinations, combinations_with_replacement, zip_longest
from math import prod

from sage.matrix.constructor import matrix

from sage_farey.engine.belyi.dessin import ONES, POLES, ZEROS, Dessin
from sage_farey.engine.belyi.differentials.echelon import Differentials
from sage_farey.engine.belyi.frames import Frame
from sage_farey.engine.belyi.newton import Approximation, divisor
from sage_farey.engine.belyi.series import Series
from sage_farey.engine.belyi.surfaces import Sphere, Surface, Torus, dot
from sage_farey.numerics.balls.arb import solve
from sage_farey.numerics.balls.errors import MoreBitsNeededError
from sage_farey.support.aliases import BallMatrix, SageElement

from .equations import System, has_a_rational_image, terms_needed
from .numbers import Numbers
from .pointed import map_at, series_terms
from .relations import Relations, as_series

_SPARE_BITS, _SPARE_FORMS, _MOST_FACTORS = 32, 6, 3
Values = list[SageElement]


def _sum_over_class(factors: Iterable[SageElement], values: list[Values]) -> Values:
    factors = list(factors)
    return [dot(factors, column) for column in zip(*values)]


def _rational_rows(numbers: Numbers, forms: Iterator[Values]) -> BallMatrix:
    """Return the change to a small rational basis, given the values of linear forms on a basis."""
    columns, pivots, relations = list[Values](), list[int](), None
    for form in (form for form in forms if not all(z.contains_zero() for z in form)):
        relations = relations or Relations(len(form))
        if relations.add(as_series(form)):
            pivots.append(len(columns))
        elif len(relations.found) > _SPARE_FORMS:
            continue
        columns.append(form)
        if len(columns) == len(form) + _SPARE_FORMS:
            break
    if not columns or len(pivots) < len(columns[0]):
        raise MoreBitsNeededError("the sums over the classes do not span")
    values = matrix(columns).transpose()
    square = values.matrix_from_columns(pivots)
    rows = numbers.space(solve(square, values)).matrix_from_columns(pivots)
    return numbers.balls(rows, square.base_ring()) * solve(square, square.parent().one())


def _wronskian(x: Series, z: Series) -> Series:
    return x.derivative() * z - z.derivative() * x


def differential_system(
    source: Differentials, dessin: Dessin, numbers: Numbers, bits: int
) -> System:
    """The factors are the minors of the first terms."""
    members, genus = dessin.best_class(), dessin.genus
    order, terms = dessin.vertices[members[0]].multiplicity, series_terms(dessin)
    bases = [[f.shifted(-1) for f in basis] for basis in source.at(members, terms, bits)]
    if genus > 2 and has_a_rational_image(bases[0]):
        raise NotImplementedError(
            "a hyperelliptic curve of genus 3 or more is brought to the field of moduli only if a "
            "vertex is alone in its class, up to automorphisms"
        )

    def forms() -> Iterator[Values]:
        for places in sorted(combinations(range(2 * genus + 1), genus), key=sum):
            rows = ([[f[k] for k in places] for f in basis] for basis in bases)
            minors = [matrix(own).det() for own in rows]
            for k in range(-(sum(places) + genus + 1) % order, 2 * genus + order, order):
                yield _sum_over_class(minors, [[f[k] for f in basis] for basis in bases])

    fraction = map_at(dessin, members[0], bases[0][0].ring.one(), terms)
    system = System(dessin, 2 * genus - 2, bases[0], fraction)
    system = system.changed(_rational_rows(numbers, forms()))
    return (
        system._replace(y=_wronskian(*system.sections), is_twisted=True) if genus == 2 else system
    )


class FlatSums:
    """In genus 0 and 1, the factors are monomials in the coefficients of ``frames``."""

    def __init__(self, approximation: Approximation, numbers: Numbers, bits: int) -> None:
        self.dessin, self._numbers, self._bits = approximation.dessin, numbers, bits
        self._precise = surface = approximation.at(bits + _SPARE_BITS)
        self.classes = sorted(self.dessin.classes(), key=len)
        self.surface: Surface = (
            Sphere(list(map(self._widened, surface.points)))
            if isinstance(surface, Sphere)
            else Torus(
                [(self._widened(x), self._widened(y)) for x, y in surface.points],
                *map(self._widened, (surface.a, surface.b)),
            )
        )

    def _widened(self, z: SageElement) -> SageElement:
        return z.add_error((z.above_abs() + 1) >> self._bits)

    def _forms(self, members: list[int], weight: int, values: list[Values]) -> Iterator[Values]:
        """The factors have a weight. Only the first coefficient, a unit, may divide."""
        frames = [Frame(self.dessin, vertex) for vertex in members]
        tables = [frame.values(self._precise, self._bits) for frame in frames]
        order, weights = frames[0].width, frames[0].weights
        simple = [i for i in range(1, len(weights)) if weights[i] <= weight + order + 4]
        choices = [
            (abs(excess // order), size, excess // order, some)
            for size in range(_MOST_FACTORS + 1)
            for some in combinations_with_replacement(simple, size)
            if not (excess := sum(weights[i] for i in some) - weight) % order
        ]
        for _, _, power, some in sorted(choices):
            factors = (prod((own[i] for i in some), start=own[0] ** -power) for own in tables)
            yield _sum_over_class(factors, values)

    def _in_turn(
        self, classes: list[list[int]], weight: int, values: Callable[[int], Values]
    ) -> Iterator[Values]:
        """One class alone may be too small to see all sections."""
        forms = (self._forms(some, weight, list(map(values, some))) for some in classes[:4])
        return filter(None, chain.from_iterable(zip_longest(*forms)))

    def line(self) -> BallMatrix | None:
        """Return the coordinates in terms of ``z`` and 1, if a class has an odd size."""
        members = next((some for some in self.classes if len(some) % 2), None)
        if members is None:
            return None
        points: Values = [self.surface.points[i] for i in members]
        slopes = [prod(z - other for other in points if other is not z) for z in points]
        values = [[z * slope, slope] for z, slope in zip(points, slopes)]
        return _rational_rows(self._numbers, self._forms(members, len(members) // 2, values))

    def _system(self, vertex: int, degree: int, sections: list[Series]) -> System:
        zeros, poles = (divisor(self.dessin, fibre) for fibre in (ZEROS, POLES))
        vertices, terms = [self.dessin.fibre(ONES)[0], vertex], sections[0].end
        (unit, lead), constant = self._precise.function(zeros, poles, vertices)
        orders = dict(zeros) | {i: -m for i, m in poles}
        rows = self.surface.kernel(vertex, list(orders), terms)
        slopes = [dot(row, list(orders.values())) for row in rows]
        slopes[0] += self._widened(self.surface.field(constant))
        found = [lead / unit * self._widened(self.surface.field.one())]
        for n in range(1, terms):
            found.append(dot(slopes, found[::-1]) / n)
        order, top = orders.get(vertex, 0), as_series(found)
        fraction = top.shifted(max(order, 0)), (top**0).shifted(max(-order, 0))
        return System(self.dessin, degree, sections, fraction)

    def conic(self) -> tuple[System, BallMatrix]:
        """Return the vector fields, and their rows in terms of ``z^2``, ``z`` and 1."""
        points: Values = self.surface.points
        vertex = self.classes[-1][0]
        forms = self._in_turn(self.classes, 1, lambda i: [points[i] ** k for k in (2, 1, 0)])
        z = Series.of(self.surface.field, [points[vertex], 1], 0, terms_needed(self.dessin, 2))
        rows = _rational_rows(self._numbers, forms)
        return self._system(vertex, 2, [z * z, z, z**0]).changed(rows), rows

    def torus(self) -> System:
        """Return the functions that have simple poles on the smallest class."""
        poles, *others = self.classes

        def functions(vertex: int, terms: int) -> list[Series]:
            first, *rest = map(as_series, zip(*self.surface.kernel(vertex, poles, terms)))
            return [first**0, *(f - first for f in rest)]

        forms = self._in_turn(others, 0, lambda i: [f[0] for f in functions(i, 1)])
        sections = functions(others[-1][0], terms_needed(self.dessin, len(poles)) + 1)
        system = self._system(others[-1][0], len(poles), sections)
        system = system.changed(_rational_rows(self._numbers, forms))
        if len(poles) == 2:
            return system._replace(y=_wronskian(*system.sections), is_twisted=True)
        return system
