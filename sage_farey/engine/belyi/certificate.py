"""The proof that an exact map, with an embedding of its field, is that of a dessin."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from sage.libs.pari import pari
from sage.rings.complex_arb import ComplexBallField

from sage_farey.numerics.balls.errors import MoreBitsNeededError
from sage_farey.support.aliases import PariObject, Polynomial, SageElement

from .dessin import Dessin
from .edges import Edges
from .enclosures import all_roots, flattened, root_ball
from .fields import Field
from .formulas import Formulas, derivative
from .frames import VertexClass
from .surfaces import CurvePoint, Sphere, Surface, Torus, chord, root_near

Embedding = Callable[[PariObject], Polynomial]
_LEAST_BITS = 192


def exact_polynomial(coefficients: list[PariObject]) -> PariObject:
    return pari(coefficients).Pol("x")


def _embedded(field: Field, root: SageElement, f: PariObject) -> Polynomial:
    return root.parent()["x"]([c(root) for c in field.lifted_coefficients(f)])


def _split(factor: VertexClass, cubic: PariObject) -> tuple[PariObject, ...] | None:
    """Return the polynomial of the opposite pairs, and ``F`` and ``G`` for the other points.

    If those do not describe points of the curve, return ``None``.
    """
    f, g = exact_polynomial(factor.f), exact_polynomial(factor.g)
    pairs = f.gcd(derivative(f))
    pairs /= pairs.pollead("x")
    if f % pairs**2 or g % pairs**2:
        return None
    f, g = f // pairs**2, g // pairs**2
    return None if (g * g - cubic * derivative(f) ** 2) % f else (pairs, f, g)


def _on_the_curve(
    polynomials: list[Polynomial], curve: Torus, near: dict[int, CurvePoint], bits: int
) -> dict[int, CurvePoint]:
    pairs, f, g = polynomials
    twins: dict[int, int] = {}
    for i, (x, _) in near.items():
        for k in (k for k in near if k > i):
            if (x - near[k][0]).above_abs().upper() << bits // 2 < 1 + x.above_abs().upper():
                twins[i] = k
    single = [i for i in near if i not in twins and i not in twins.values()]
    roots = all_roots(f, [near[i][0] for i in single])
    found = {i: (x, g(x) / f.derivative()(x)) for i, x in zip(single, roots)}
    for (i, k), x in zip(twins.items(), all_roots(pairs, [near[i][0] for i in twins])):
        y = root_near(curve.cubic(x), near[i][1])
        found |= {i: (x, y), k: (x, -y)}
    return found


class MapCertificate:
    """``surface`` and ``scale`` only tell where to look for the roots."""

    def __init__(
        self, formulas: Formulas, field: Field, surface: Surface, scale: SageElement
    ) -> None:
        self._formulas, self._field, self._surface, self._scale = formulas, field, surface, scale
        self._frame, self._factors = formulas.frame, formulas.coefficients.factors
        self._parts = [_split(p, formulas.cubic) for p in self._factors if p.g]

    def _sphere(self, rough: Sphere, embedded: Embedding) -> Sphere:
        field, places = rough.field, self._frame.places(rough)
        scale, centre = field(self._scale).squash(), self._frame.centre(rough).squash()
        points = [field.zero()] * len(rough.points)
        for factor in self._factors:
            near = [scale * places[i][0] for i in factor.members]
            for i, x in zip(factor.members, all_roots(embedded(exact_polynomial(factor.f)), near)):
                points[i] = ~(x / scale + centre)
        return Sphere(points)

    def _torus(self, rough: Torus, embedded: Embedding) -> Torus:
        scale, places = rough.field(self._scale).squash(), self._frame.places(rough)
        b, a, _, _ = embedded(self._formulas.cubic)
        curve, found = Torus([], a, b), dict[int, CurvePoint]()
        for factor, parts in zip(self._factors, self._parts):
            near = {
                i: (places[i][0] * scale**2, (places[i][1] * scale**3).squash())
                for i in factor.members
            }
            found |= _on_the_curve(
                list(map(embedded, parts or ())), curve, near, rough.field.precision() // 2
            )
        # A translation puts the origin in general position again.
        x, y = rough.points[self._frame.marked]
        x = (x * scale**2).squash()
        origin = x, root_near(curve.cubic(x), (y * scale**3).squash())
        points = [
            chord(found[i], origin)[1] if i in found else origin for i in range(len(rough.points))
        ]
        return Torus(points, a, b)

    def _edges(self, bits: int) -> tuple[Edges, complex]:
        root = self._field.root(bits)
        root = root_ball(self._field.polynomial.change_ring(ComplexBallField(bits)), root)
        rough, embedded = self._surface.at(bits), partial(_embedded, self._field, root)
        if isinstance(rough, Sphere):
            plane, unit = flattened(self._sphere(rough, embedded))
        else:
            plane, unit = flattened(self._torus(rough, embedded))
            unit *= complex(self._scale / abs(self._scale))
        (edges := Edges(self._frame.dessin.vertices, plane)).prove()
        return edges, unit

    def direction(self, dessin: Dessin) -> complex | None:
        """Return the direction of the first edge at its pole, or ``None`` if the proof fails."""
        if None in self._parts or not self._formulas.is_ramified_as_claimed():
            return None
        bits = _LEAST_BITS
        while bits <= 8 * max(_LEAST_BITS, self._surface.field.precision()):
            try:
                edges, unit = self._edges(bits)
            except MoreBitsNeededError:
                bits *= 2
            else:
                edge = edges.base_edge(dessin)
                return None if edge is None else edges.paths[edge][1] * unit
        return None
