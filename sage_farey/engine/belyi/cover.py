"""The Belyi map of a dessin of any genus, over a number field or in numbers.

This object chooses the method, and keeps what has been found. A map is *pointed* if its field is
that of a marked vertex too, and *descended* if its field is that of moduli.
"""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property, partial
from typing import NamedTuple

from sage.matrix.constructor import matrix

from sage_farey.numerics.balls.errors import MoreBitsNeededError
from sage_farey.support.aliases import BallMatrix, SageElement

from .dessin import POLES, Dessin
from .differentials.echelon import Differentials
from .fields import Field
from .maps import BelyiSolver, ExactMap, Limits
from .models.class_sums import FlatSums, differential_system
from .models.conics import point_on, reducing_change
from .models.embedded import Embedded
from .models.equations import System, equations_of, model_of
from .models.line import ClassForm, LineCertificate, class_forms
from .models.numbers import LargerFieldError, Numbers
from .models.plane import PlaneCertificate
from .models.pointed import Marked, marked_point, numerical_system, pointed_system
from .orbits import Orbit
from .presentation import Presented, exactly, numerically, to_precision

Map = Presented | Embedded


class Request(NamedTuple):
    prec: int | None
    limits: Limits
    descend: bool


@dataclass
class Certified:
    field: Field
    map: Map
    certificate: LineCertificate | PlaneCertificate
    marked: Marked | None = None

    @cached_property
    def orbit(self) -> Orbit:
        return Orbit(self.field, self.certificate.dessin)


def _from_frame(found: ExactMap) -> Certified:
    field, frame, presented = found.field, found.formulas.frame, exactly(found, 1)
    zero, one = field.sage(0), field.sage(1)
    marked = Marked([zero, one, zero], [-one, zero], found.direction_of_q())
    if frame.dessin.genus:
        return Certified(field, presented, PlaneCertificate(presented.embedded()), marked)
    classes = [ClassForm(frame.fibre, frame.width, [one, zero])] + [
        ClassForm(own.fibre, own.multiplicity, [field.to_sage(c) for c in own.f[::-1]])
        for own in found.formulas.coefficients.factors
    ]
    certificate = LineCertificate(field, sorted(classes, key=lambda own: own[:2]))
    return Certified(field, presented, certificate, marked)


def _from_system(system: System, numbers: Numbers) -> Certified:
    found, _ = model_of(system, numbers)
    return Certified(numbers.field, found, PlaneCertificate(found))


def _through_a_point(rows: BallMatrix, point: BallMatrix, pencil: BallMatrix) -> BallMatrix:
    """Return the linear factors that are left of two quadratics, which vanish at a point."""
    _, x, z = (~rows * point).list()
    return matrix([[a, b + a * x / z] for a, b, _ in pencil * rows])


class Cover:
    def __init__(self, dessin: Dessin) -> None:
        self.dessin, self.flat = dessin, BelyiSolver(dessin)
        self._pointed = dict[int, Certified]()
        self._descended: Certified | None = None

    @cached_property
    def _differentials(self) -> Differentials:
        return Differentials(self.dessin)

    def _searched(self, attempt: Callable[[Numbers, int], Certified], limits: Limits) -> Certified:
        field = rationals = Field.rationals(self.dessin.degree)
        for bits in limits.precisions():
            while True:
                try:
                    found = attempt(Numbers(field, limits.degree), bits)
                except LargerFieldError as error:
                    field = error.field
                    continue
                except MoreBitsNeededError:
                    break
                proved = found.certificate.dessin(field)
                if proved and proved.normal_form == self.dessin.normal_form:
                    return found
                field = rationals
                break
        raise AssertionError

    def _pointed_attempt(self, vertex: int, numbers: Numbers, bits: int) -> Certified:
        system, scale = pointed_system(self._differentials, self.dessin, vertex, numbers, bits)
        found, series = model_of(system, numbers)
        marked = marked_point(series, found.weights, numbers, scale)
        return Certified(numbers.field, found, PlaneCertificate(found), marked)

    def pointed(self, limits: Limits, vertex: int | None = None) -> Certified:
        vertex = self.dessin.best_class()[0] if vertex is None else vertex
        if vertex not in self._pointed:
            self._pointed[vertex] = (
                _from_frame(self.flat.exact(limits, vertex))
                if self.dessin.genus < 2
                else self._searched(partial(self._pointed_attempt, vertex), limits)
            )
        return self._pointed[vertex]

    def _on_the_line(self, sums: FlatSums, numbers: Numbers, rows: BallMatrix) -> Certified:
        points = matrix([[z, 1] for z in sums.surface.points]) * rows.transpose()
        certificate = LineCertificate(numbers.field, class_forms(self.dessin, numbers, points))
        if not (fraction := certificate.fraction()):
            raise MoreBitsNeededError("the classes are not recognized")
        top, low = fraction
        return Certified(numbers.field, Presented(top, 0 * top, low, None), certificate)

    def _descent_attempt(self, numbers: Numbers, bits: int) -> Certified:
        if self.dessin.genus > 1:
            system = differential_system(self._differentials, self.dessin, numbers, bits)
            return _from_system(system, numbers)
        sums = FlatSums(self.flat.approximation, numbers, bits)
        if self.dessin.genus:
            return _from_system(sums.torus(), numbers)
        if (rows := sums.line()) is None:
            system, rows = sums.conic()
            change = reducing_change(numbers, *equations_of(system, numbers))
            change = numbers.balls(change, rows.base_ring())
            system, rows = system.changed(change), change * rows
            if (point := point_on(*equations_of(system, numbers))) is None:
                return _from_system(system, numbers)
            column = matrix(numbers.field.sage, 3, 1, point)
            pencil = numbers.short_basis(column.left_kernel().matrix())
            balls = (numbers.balls(exact, rows.base_ring()) for exact in (column, pencil))
            rows = _through_a_point(rows, *balls)
        return self._on_the_line(sums, numbers, rows)

    def _is_pointed_enough(self) -> bool:
        return len(self.dessin.orbits_in(self.dessin.best_class())) == 1

    def _with_automorphisms(self, limits: Limits) -> Certified:
        """A vertex that Galois fixes, up to automorphisms, gives a model."""
        dessin = self.dessin
        if dessin.reflections and not any(
            all(images[image] == edge for edge, image in images.items())
            for images in dessin.reflections
        ):
            raise ValueError(
                "the field of moduli is real, but the map has no real model: each isomorphism with "
                "its mirror image has an order above 2"
            )
        for vertices in sorted(map(dessin.orbits_in, dessin.classes()), key=len):
            for vertex in vertices:
                if (found := self.pointed(limits, vertex)).orbit.size == found.field.degree:
                    return found
        raise NotImplementedError(
            "this map has automorphisms, and no vertex that is defined over the field of moduli up "
            "to those; whether it has a model over that field is not decided"
        )

    def descended(self, limits: Limits) -> Certified:
        if self._descended is None:
            if self._is_pointed_enough():
                self._descended = self.pointed(limits)
            elif len(self.dessin.automorphisms) == 1:
                self._descended = self._searched(self._descent_attempt, limits)
            else:
                self._descended = self._with_automorphisms(limits)
        return self._descended

    def orbit(self, limits: Limits) -> Orbit:
        if len(self.dessin.automorphisms) == 1:
            with suppress(NotImplementedError):
                return self.descended(limits).orbit
        return self.pointed(limits).orbit

    def numerical(self, factor: int, prec: int) -> Map:
        if self.dessin.genus < 2:
            return numerically(self.flat, factor, prec)
        vertex, last = self.dessin.corners[POLES][0], list[Embedded]()

        def coefficients(bits: int) -> list[list[SageElement]]:
            system = numerical_system(self._differentials, self.dessin, vertex, bits)
            last[:] = [model_of(system, None)[0].times(factor)]
            return [list(f.dict().values()) for f in last[0].polynomials()]

        lists = to_precision(coefficients, prec)
        return last[0].with_coefficients(lists)

    def exact(self, request: Request) -> Certified:
        return (self.descended if request.descend else self.pointed)(request.limits)

    def presented(self, factor: int, request: Request) -> Map:
        if request.prec is None:
            return self.exact(request).map.times(factor)
        return self.numerical(factor, request.prec)
