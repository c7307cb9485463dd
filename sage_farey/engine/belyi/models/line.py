"""A Belyi map on the line, by one binary form for each class of vertices."""

from __future__ import annotations

from math import prod
from typing import NamedTuple

from sage.libs.pari import pari
from sage.matrix.constructor import matrix

from sage_farey.engine.belyi.dessin import Dessin, Vertex
from sage_farey.engine.belyi.edges import Edges, Plane
from sage_farey.engine.belyi.enclosures import all_roots, embedding
from sage_farey.engine.belyi.fields import Field
from sage_farey.numerics.balls.errors import MoreBitsNeededError
from sage_farey.support.aliases import BallMatrix, PariObject, Polynomial, SageElement
from sage_farey.support.progress import with_progress

from .binary import BinaryForm, moved, reducing_rows
from .numbers import Numbers

# The coordinates are made small for the first classes, up to so many vertices.
_MOST_REDUCED = 24
_DOUBLINGS = 6
# The coordinate 1/(t - _AWAY) has no vertex at infinity.
_AWAY = 0.3711 + 0.8237j


class ClassForm(NamedTuple):
    """``near`` are approximations to the roots, as ``(x, z)``, in the embedding at hand."""

    fibre: int
    multiplicity: int
    form: BinaryForm
    near: list[list[SageElement]] | None = None


def _form_of(points: list[list[SageElement]]) -> Polynomial:
    if len(points) == 1:
        return points[0][0].parent()["x"]([-points[0][0], points[0][1]])
    return _form_of(points[::2]) * _form_of(points[1::2])


def class_forms(dessin: Dessin, numbers: Numbers, points: BallMatrix) -> list[ClassForm]:
    """The rows are the coordinates of the vertices."""
    classes, forms = sorted(dessin.classes(), key=len), list[BinaryForm]()
    ring, is_reduced = numbers.field.sage["x"], False
    for members in with_progress(classes, "classes of vertices", len(classes)):
        balls = _form_of([list(points[i]) for i in members]).padded_list(len(members) + 1)
        forms.append(numbers.ratios(balls))
        degree = sum(len(form) - 1 for form in forms)
        if degree >= 3 and (degree <= _MOST_REDUCED or not is_reduced):
            whole: Polynomial = prod(map(ring, forms))
            rows = reducing_rows(numbers, whole.padded_list(degree + 1))
            forms = [list(numbers.short_basis(matrix([moved(f, rows)]))[0]) for f in forms]
            points, is_reduced = points * numbers.balls(~rows, points.base_ring()), True
    found = (
        ClassForm(*dessin.vertices[members[0]][:2], form, [list(points[i]) for i in members])
        for members, form in zip(classes, forms)
    )
    return sorted(found, key=lambda own: own[:2])


class LineCertificate:
    """The classes come by fibre."""

    def __init__(self, field: Field, classes: list[ClassForm]) -> None:
        self._field, self._classes = field, classes

    def fraction(self) -> list[Polynomial] | None:
        """Return the map, if the products for the three fibres have a linear relation."""
        products = [pari(1)] * 3
        for fibre, multiplicity, form, _ in self._classes:
            products[fibre] *= pari([c.__pari__() for c in form]).Polrev() ** multiplicity
        size = max(int(f.poldegree("x")) for f in products) + 1
        rows: list[PariObject] = [f.Vecrev(size) for f in products]
        relations = pari.matrix(
            4, 3, [f.subst("x", k) for k in range(4) for f in products]
        ).matker()
        if len(relations) > 1:
            # The map has one value at those four points.
            relations = pari([row.Col() for row in rows]).Mat().matker()
        if len(relations) != 1 or not all(scalars := relations[0]):
            return None
        if any(rows[0] * scalars[0] + rows[1] * scalars[1] + rows[2] * scalars[2]):
            return None
        top = products[0] * (-scalars[0] / scalars[2])
        return [self._field.sage_polynomial(f) for f in (top, products[2])]

    def _edges(self, field: Field, bits: int) -> Edges:
        embedded, vertices, points = embedding(field, bits), [], []
        for fibre, multiplicity, form, near in self._classes:
            balls = list(map(embedded, form))
            ring, away = balls[0].parent()["x"], balls[0].parent()(_AWAY)
            f = ring(balls)(ring([away, 1])).reverse(len(form) - 1)
            if near and field is self._field:
                rough = [z / (x - away * z) for x, z in near]
            else:
                rough = pari([c.mid() for c in f.list()]).Polrev().polroots(precision=bits).sage()
            points += all_roots(f, rough)
            vertices += [Vertex(fibre, multiplicity, 0)] * (len(form) - 1)
        (edges := Edges(vertices, Plane(points))).prove()
        return edges

    def dessin(self, field: Field) -> Dessin | None:
        """Return the dessin in an embedding. There must be a ``fraction``."""
        for doublings in range(_DOUBLINGS):
            try:
                found = self._edges(field, 256 << doublings).permutations()
            except MoreBitsNeededError:
                continue
            return Dessin(*found) if found else None
        return None
