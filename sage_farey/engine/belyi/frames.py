"""The coefficients of a Belyi map, in a coordinate that makes them algebraic up to one scale.

Galois permutes the vertices that have one image and one multiplicity. So mark a vertex, and put it
at infinity on the line or at the origin of ``y^2 = x^3 + a x + b``; on the line, also put the mean
of a small class at 0. Each class then gives the polynomial ``F = prod (x - x_i)``, and on a curve
also ``G = F sum y_i / (x - x_i)``. On the line,

    f = constant * prod F^m  /  prod F^m,     over the zeros and over the poles.

Only the scale ``z -> s z`` of the local parameter at the marked vertex is still free, and it
multiplies each coefficient by ``s`` to its *weight*. So the products of total weight 0 lie in the
field of the map with its marked vertex; ``recognition`` finds them there. See Sijsling and Voight,
*On explicit descent of marked curves and maps*, for why a marked map is defined over that field.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from sage_farey.support.aliases import Polynomial, SageElement

from .dessin import ONES, POLES, ZEROS, Dessin
from .newton import divisor
from .surfaces import Sphere, Surface, Torus, chord, dot


class VertexClass(NamedTuple):
    """A class of vertices: ``F = prod(x - x_i)``, and on a torus ``G = F sum(y_i / (x - x_i))``."""

    fibre: int
    multiplicity: int
    members: list[int]
    f: list[SageElement]
    g: list[SageElement]


class Coefficients(NamedTuple):
    """The lists start with the leading coefficient.

    With the fibres in cyclic order from the marked one on, the function with poles in the first,
    zeros in the second and ones in the third is ``z^-w / leading`` near the marked vertex. The
    ``constants`` of a torus are ``a``, ``b``, and those in the logarithmic derivatives of ``f`` and
    ``f - 1``.
    """

    leading: SageElement
    constants: list[SageElement]
    factors: list[VertexClass]


class Frame:
    """The values are listed flat. A change of scale multiplies each by its weight's power."""

    def __init__(self, dessin: Dessin, marked: int) -> None:
        self.dessin, self.marked, self.classes = dessin, marked, dessin.classes(marked)
        self.fibre, self.width, _ = dessin.vertices[marked]
        genus = dessin.genus
        self.weights = [self.width, *[4, 6, 1, 1] * genus]
        for count in map(len, self.classes):
            self.weights += [(1 + genus) * n for n in range(1, count + 1)]
            self.weights += [3 + 2 * n for n in range(count * genus)]

    def unflattened(self, values: Iterable[SageElement]) -> Coefficients:
        rest, genus = iter(values), self.dessin.genus

        def take(count: int) -> list[SageElement]:
            return [next(rest) for _ in range(count)]

        leading, constants, factors = next(rest), take(4 * genus), []
        for members in self.classes:
            fibre, multiplicity, _ = self.dessin.vertices[members[0]]
            f, g = [leading**0, *take(len(members))], take(len(members) * genus)
            factors.append(VertexClass(fibre, multiplicity, members, f, g))
        return Coefficients(leading, constants, factors)

    def _leading(self, surface: Surface) -> SageElement:
        poles, zeros, ones = (divisor(self.dessin, (self.fibre + k) % 3) for k in range(3))
        at_one, own = surface.function(zeros, poles, [ones[0][0], self.marked]).values
        return at_one / own

    def centre(self, sphere: Sphere) -> SageElement:
        """Return the mean of the smallest class, in the coordinate ``1/z`` at the marked vertex."""

        def cost(members: list[int]) -> tuple[int, ...]:
            fibre, multiplicity, _ = self.dessin.vertices[members[0]]
            return len(members), fibre == ONES, -fibre, -multiplicity

        members = min(self.classes, key=cost)
        return sum(sphere.kernel(self.marked, members, 1)[0]) / -len(members)

    def places(self, surface: Surface) -> dict[int, tuple[SageElement, ...]]:
        """Return the coordinates of the other vertices."""
        own, others = surface.points[self.marked], [i for some in self.classes for i in some]
        if isinstance(surface, Sphere):
            centre = self.centre(surface)
            return {i: (~(surface.points[i] - own) - centre,) for i in others}
        return {i: chord(surface.points[i], (own[0], -own[1]))[1] for i in others}

    def _constant(self, torus: Torus, fibre: int) -> SageElement:
        zeros, poles = divisor(self.dessin, fibre), divisor(self.dessin, POLES)
        (row,) = torus.kernel(self.marked, [i for i, _ in zeros + poles], 1)
        orders = [m for _, m in zeros] + [-m for _, m in poles]
        return dot(row, orders) + torus.function(zeros, poles, []).constant

    def values(self, surface: Surface, bits: int) -> list[SageElement]:
        """Return balls, from vertices that are right to more than so many bits."""
        ring, error = surface.field["x"], surface.field.base_ring()(1) >> bits
        places = self.places(surface)
        size = max(place[0].above_abs() for place in places.values()) + 1
        leading = self._leading(surface)
        found = [leading.add_error(error * leading.above_abs())]
        if isinstance(surface, Torus):
            size += surface.a.above_abs().sqrt() + surface.b.above_abs().sqrt().sqrt()
            own = surface.a, surface.b, *(self._constant(surface, k) for k in (ZEROS, ONES))
            found += [c.add_error(error * size**n) for c, n in zip(own, (2, 3, 1, 1))]
        for members in self.classes:
            points = [
                [c.add_error(error * size**n) for n, c in enumerate(places[i], 1)] for i in members
            ]
            f, g = _polynomials(ring.gen(), points)
            found += f.list()[-2::-1] + g.padded_list(len(members))[::-1] * self.dessin.genus
        return found


def _polynomials(x: Polynomial, points: list[list[SageElement]]) -> tuple[Polynomial, Polynomial]:
    if len(points) == 1:
        return x - points[0][0], x.parent()(points[0][1:])
    (f, g), (other_f, other_g) = (_polynomials(x, points[k::2]) for k in (0, 1))
    return f * other_f, f * other_g + g * other_f
