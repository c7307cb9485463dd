"""Newton's method for the plane model of a Belyi map.

With ``P_0``, ``P_1`` and ``P_oo`` the products of the ``(w - w_v)^e`` over the three fibres,

    F = a (1 - f) P_0 + b f P_1 + c f^(h-1) (f - 1) P_oo + f (1 - f) G(f, w)

is ramified as it should be at the vertices. If it has enough nodes to have the genus ``g``, then
Riemann and Hurwitz leave no other ramification. A node is a critical point with the value 0, and
to first order that value does not depend on the point. So a step is one linear equation for each
node. The unknowns that are left over only change the function ``w``.

The differentials are ``P dw / F_f``, for the ``P`` of degrees ``h - 2`` and ``n - 2`` that vanish
at the nodes.
"""

from __future__ import annotations

from itertools import accumulate, pairwise
from math import prod

from sage.matrix.constructor import matrix
from sage.rings.complex_arb import ComplexBallField
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing

from sage_farey.engine.belyi.branches import Branch
from sage_farey.engine.belyi.dessin import ONES, POLES, ZEROS, Dessin
from sage_farey.engine.belyi.enclosures import nearest_root
from sage_farey.engine.belyi.newton import bits_below_1
from sage_farey.engine.belyi.series import Series, values_at
from sage_farey.engine.belyi.surfaces import dot, rounded
from sage_farey.numerics.balls.errors import MoreBitsNeededError
from sage_farey.support.aliases import BallMatrix, Polynomial, SageElement, SageRing
from sage_farey.support.progress import reporter

from .generic import kernel, solution
from .jets import local_value
from .pencil import PlaneCurve

_GUARD_BITS, _LEAST_BITS, _MOST_SLOW_STEPS = 48, 24, 4
Node = tuple[SageElement, SageElement]


def _monomials(node: Node, degrees: tuple[int, int], factor: SageElement) -> list[SageElement]:
    found = [factor]
    for _ in range(degrees[1]):
        found.append(found[-1] * node[1])
    for k in range(degrees[0] * len(found)):
        found.append(found[k] * node[0])
    return found


def _critical_point(rows: list[list[Polynomial]], node: Node) -> Node:
    """Take a step towards it. The rows come with their first two derivatives."""
    (f, w), ring = node, rows[0][0].parent()
    value, slope, bend = (ring([row(w) for row in own]) for own in rows)
    first, second = value.derivative()(f), slope(f)
    a, b, c = value.derivative(2)(f), slope.derivative()(f), bend(f)
    unit = ~(a * c - b * b)
    steps = (c * first - b * second) * unit, (a * second - b * first) * unit
    return (f - steps[0]).squash(), (w - steps[1]).squash()


def _at_vertex(rows: list[Polynomial], fibre: int) -> Polynomial:
    """Return a polynomial in ``w`` and the function that vanishes in a fibre, in place of ``f``."""
    ring = PolynomialRing(rows[0].base_ring(), "g,w")
    if fibre == ONES:
        shifted = [(1 - rows[0].parent().gen()) ** i for i in range(len(rows))]
        rows = [dot(rows, [f[k] for f in shifted]) for k in range(len(rows))]
    ordered = rows[::-1] if fibre == POLES else rows
    return ring({(i, k): c for i, row in enumerate(ordered) for k, c in enumerate(row.list())})


class NodalCurve:
    """The unknowns are the places of the vertices, ``a``, ``b`` and ``c``, and ``G``."""

    def __init__(self, dessin: Dessin, start: PlaneCurve) -> None:
        self._dessin, self._slopes, self._nodes = dessin, start.slopes, start.nodes
        rows, self._height = start.rows, len(start.rows) - 1
        *partial, at_1 = accumulate(rows)
        scalars = [f.leading_coefficient() for f in (rows[0], at_1, rows[-1])]
        sums = [f - at_1 for f in partial[1:-1]]
        self._unknowns = [*start.places, *scalars]
        self._unknowns += [c for f in sums for c in f.padded_list(dessin.degree + 1)]
        precision, self.bits = rows[0].base_ring().precision(), 0
        self._adjoints: BallMatrix | None = None
        self.bits = self._step(2 * precision, 2 * precision)
        if self.bits < _LEAST_BITS:
            raise MoreBitsNeededError("the first plane model is too rough")
        # What the start has lost measures the condition of the problem.
        self._guard = _GUARD_BITS + max(0, precision - self.bits)

    def _parts(self, field: SageRing) -> tuple[list[Polynomial], list[Polynomial]]:
        """Return the three products, and the rows of ``F``."""
        dessin, ring = self._dessin, field["x"]
        own, count = [rounded(field, z) for z in self._unknowns], len(dessin.vertices)
        products = [
            prod(ring([-own[i], 1]) ** dessin.vertices[i].multiplicity for i in dessin.fibre(k))
            for k in range(3)
        ]
        at_0, at_1, at_oo = (f * c for f, c in zip(products, own[count:]))
        size = dessin.degree + 1
        inner = [ring(own[k : k + size]) + at_1 for k in range(count + 3, len(own), size)]
        # The sums of the first rows; all together are the fibre over 1.
        sums = [ring.zero(), at_0, *inner, at_1 - at_oo, at_1]
        return products, [after - before for before, after in pairwise(sums)]

    def _move_nodes(self, rows: list[Polynomial]) -> None:
        field, table = rows[0].base_ring(), [[f.derivative(k) for f in rows] for k in range(3)]
        self._nodes = [
            _critical_point(table, (rounded(field, f), rounded(field, w))) for f, w in self._nodes
        ]

    def _gradient(self, products: list[Polynomial], node: Node) -> list[SageElement]:
        field, vertices = products[0].base_ring(), self._dessin.vertices
        f, w = (rounded(field, z) for z in node)
        factors = 1 - f, f, f ** (self._height - 1) * (f - 1)
        values = [factor * product(w) for factor, product in zip(factors, products)]
        terms = [value * field(c) for value, c in zip(values, self._unknowns[len(vertices) :])]
        moves = (terms[k] * m / (field(z) - w) for (k, m, _), z in zip(vertices, self._unknowns))
        degrees = self._height - 3, self._dessin.degree
        return [*moves, *values, *_monomials((f, w), degrees, f * (1 - f))]

    def _step(self, bits: int, rough_bits: int) -> int:
        """Return the places that were right. Only the residuals need the whole precision."""
        field, rough = ComplexBallField(bits), ComplexBallField(rough_bits)
        rows = self._parts(field)[1]
        self._move_nodes(rows)
        values = [[rough(field["x"]([row(w) for row in rows])(f))] for f, w in self._nodes]
        products = self._parts(rough)[0]
        steps = solution(matrix([self._gradient(products, n) for n in self._nodes]), matrix(values))
        self._unknowns = [(field(z) - field(s)).squash() for z, (s,) in zip(self._unknowns, steps)]
        return min(bits_below_1(s.above_abs()) for (s,) in steps)

    def _refine(self, bits: int) -> None:
        slow, report = 0, reporter("bits of a plane model", bits)
        while self.bits < bits:
            report(self.bits)
            aim = bits
            while aim > max(2 * self.bits - 16, 64):
                aim = aim // 2 + 16
            aim = max(aim, min(bits, self.bits + 32))
            size = self._step(aim + self._guard, aim - self.bits + self._guard)
            found, self._adjoints = min(aim, 2 * size), None
            if (slow := slow + (found <= self.bits)) > _MOST_SLOW_STEPS or found < _LEAST_BITS:
                raise MoreBitsNeededError("Newton's method on the plane model does not converge")
            self.bits = found

    def differentials(self, vertex: int, terms: int, bits: int) -> list[Series]:
        """Return a basis at a vertex. It is the same at all, until the precision is raised."""
        self._refine(bits + self._guard)
        field, dessin = ComplexBallField(self.bits + self._guard), self._dessin
        rows, size = self._parts(field)[1], dessin.degree - 1
        if self._adjoints is None:
            for _ in range(2):
                self._move_nodes(rows)
            degrees = self._height - 2, size - 1
            values = [_monomials(node, degrees, field.one()) for node in self._nodes]
            self._adjoints = kernel(matrix(values), dessin.genus)
        fibre, order, _ = dessin.vertices[vertex]
        place, field = self._unknowns[vertex], ComplexBallField(bits + 2 * self._guard)
        shift = field["x"]([place, 1])

        def local(rows: list[Polynomial]) -> Polynomial:
            return _at_vertex([row.change_ring(field)(shift) for row in rows], fibre)

        curve, value = local(rows), local_value(dessin, vertex, field.one(), terms)
        g, w = curve.parent().gens()
        slope = -value[order] * curve.monomial_coefficient(g) / curve.monomial_coefficient(w**order)
        slope = nearest_root(slope, order, complex(self._slopes.get(vertex, 0.8 + 0.6j)))
        branch = Branch([curve], [field.zero()] * 2, 1)
        point = branch.with_value([g, g**0], 0, value, slope)
        adjoints = (
            local([field["x"](flat[k : k + size].list()) for k in range(0, len(flat), size)])
            for flat in self._adjoints
        )
        low, *tops = values_at([curve.derivative(g), *adjoints], point)
        unit = point[1].theta() / low * (1 if fibre == ZEROS else -1)
        return [top * unit for top in tops]
