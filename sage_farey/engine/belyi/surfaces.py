"""A sphere or a torus with the vertices of a dessin on it, in balls whose radii are ignored.

Each has a flat coordinate ``z``, and a kernel that is ``1/(z - w)`` near the diagonal.
"""

from __future__ import annotations

from collections.abc import Sequence
from math import prod
from operator import mul
from typing import NamedTuple

from sage.rings.complex_arb import ComplexBallField

from sage_farey.support.aliases import SageElement, SageRing

# A vertex and its multiplicity.
Divisor = list[tuple[int, int]]
CurvePoint = tuple[SageElement, SageElement]


def dot(left: Sequence[SageElement], right: Sequence[SageElement]) -> SageElement:
    return sum(map(mul, left, right))


def rounded(field: SageRing, value: SageElement) -> SageElement:
    return field(value).round().squash()


class Function(NamedTuple):
    """Up to a factor, the leading coefficients of a function at some vertices.

    Its logarithmic derivative is the sum of the kernels at its divisor, and ``constant``.
    """

    values: list[SageElement]
    constant: SageElement


class Sphere:
    def __init__(self, points: list[SageElement]) -> None:
        self.points, self.field = points, points[0].parent()

    def at(self, bits: int) -> Sphere:
        field = ComplexBallField(bits)
        return Sphere([rounded(field, z) for z in self.points])

    def distances(self, vertex: int) -> list[SageElement]:
        return [(self.points[vertex] - z).above_abs() for z in self.points]

    def kernel(self, vertex: int, others: Sequence[int], terms: int) -> list[list[SageElement]]:
        """Return its Taylor coefficients at a vertex; against that vertex, without the pole."""
        z, zero = self.points[vertex], self.field.zero()
        rows = [[zero if i == vertex else ~(z - self.points[i]) for i in others]]
        while len(rows) < terms:
            rows.append([-(a * b) for a, b in zip(rows[-1], rows[0])])
        return rows

    def principal(self, zeros: Divisor, poles: Divisor) -> Sphere:
        """Return a surface nearby on which the difference is the divisor of a function."""
        return self

    def function(self, zeros: Divisor, poles: Divisor, vertices: Sequence[int]) -> Function:
        def value(vertex: int, divisor: Divisor) -> SageElement:
            z, total = self.points[vertex], self.field.one()
            for order in {m for _, m in divisor}:
                factors = (z - self.points[i] for i, m in divisor if m == order and i != vertex)
                total *= prod(factors, start=self.field.one()) ** order
            return total

        return Function([value(i, zeros) / value(i, poles) for i in vertices], self.field.zero())

    def moved(self, steps: list[SageElement], residue: SageElement) -> Sphere:
        """Follow a vector field with a sum of residues."""
        return Sphere([(z + self.field(step)).squash() for z, step in zip(self.points, steps)])


def chord(first: CurvePoint, second: CurvePoint) -> tuple[SageElement, CurvePoint]:
    """Return the slope through two points with different ``x``, and their sum."""
    slope = (first[1] - second[1]) / (first[0] - second[0])
    x = slope * slope - first[0] - second[0]
    return slope, (x, slope * (first[0] - x) - first[1])


def root_near(square: SageElement, near: SageElement) -> SageElement:
    return near * (square / (near * near)).sqrt()


class Torus:
    """The curve ``y^2 = x^3 + a x + b`` with ``dz = dx / 2y``, and an origin at no vertex."""

    def __init__(self, points: list[CurvePoint], a: SageElement, b: SageElement) -> None:
        self.points, self.a, self.b, self.field = points, a, b, a.parent()

    @classmethod
    def from_lattice(
        cls, points: list[SageElement], periods: Sequence[complex], bits: int
    ) -> Torus:
        field = ComplexBallField(bits)
        unit, other = map(field, periods)
        g2, g3 = (tau := other / unit).elliptic_invariants()
        values = ((field(z) / unit).elliptic_p(tau, 2) for z in points)
        return cls([(x, y / 2) for x, y in values], -g2 / 4, -g3 / 4)

    def cubic(self, x: SageElement) -> SageElement:
        return (x * x + self.a) * x + self.b

    def at(self, bits: int) -> Torus:
        field = ComplexBallField(bits)
        curve = Torus([], rounded(field, self.a), rounded(field, self.b))
        for x, y in self.points:
            x = rounded(field, x)
            curve.points.append((x, root_near(curve.cubic(x), rounded(field, y)).squash()))
        return curve

    def distances(self, vertex: int) -> list[SageElement]:
        """Return the distances to all vertices in ``x``, scaled as ``z`` is nearby."""
        x, y = self.points[vertex]
        return [(x - other).above_abs() / y.above_abs() for other, _ in self.points]

    def _zeta_at_0(self, terms: int) -> list[SageElement]:
        zero = self.field.zero()
        p = [zero, zero, -self.a / 5, zero, -self.b / 7]
        for n in range(len(p), terms):
            p.append(6 * dot(p[: n - 1], p[n - 2 :: -1]) / (n * (n - 1) - 12))
        return [zero, *(-c / n for n, c in enumerate(p, 1))][:terms]

    def _zeta(self, point: CurvePoint, other: CurvePoint, terms: int) -> list[SageElement]:
        """The series of ``zeta(z - w)``, less ``zeta(z) - zeta(w)`` in its constant term."""
        if terms == 1:
            return [(point[1] + other[1]) / (point[0] - other[0])]
        slope, (x, y) = chord(point, (other[0], -other[1]))
        p = [x, y << 1]
        for n in range(2, terms - 1):
            p.append(
                (6 * dot(p[: n - 1], p[n - 2 :: -1]) + (2 * self.a if n == 2 else 0)) / (n * n - n)
            )
        return [slope, *(c / -n for n, c in enumerate(p, 1))][:terms]

    def kernel(self, vertex: int, others: Sequence[int], terms: int) -> list[list[SageElement]]:
        point, points = self.points[vertex], self.points
        columns = (
            self._zeta_at_0(terms) if i == vertex else self._zeta(point, points[i], terms)
            for i in others
        )
        return list(map(list, zip(*columns)))

    def _lines(
        self, zeros: Divisor, poles: Divisor
    ) -> tuple[list[list[tuple[int, SageElement]]], SageElement]:
        """Return pairs of lines whose quotients multiply to the function, and the divisor's sum.

        A line is a vertex and a slope. They lead from a point in general position back to it.
        """
        x = (self.points[0][0] * self.field(0.713, 1.291) + self.field(0.377, 0.911)).squash()
        start = point = x, self.cubic(x).sqrt().squash()
        lines = []
        for zero, pole in zip(*([i for i, m in some for _ in range(m)] for some in (zeros, poles))):
            first, (x, y) = chord(self.points[zero], point)
            second, (x, y) = chord(self.points[pole], (x, -y))
            point = x.squash(), -y.squash()
            lines.append([(zero, first), (pole, second)])
        return lines, (point[0] - start[0]) / (2 * start[1])

    def principal(self, zeros: Divisor, poles: Divisor) -> Torus:
        (vertex, order), points = zeros[0], list(self.points)
        x, y = points[vertex]
        x = (x - 2 * y * self._lines(zeros, poles)[1] / order).squash()
        points[vertex] = x, root_near(self.cubic(x), y).squash()
        return Torus(points, self.a, self.b)

    def function(self, zeros: Divisor, poles: Divisor, vertices: Sequence[int]) -> Function:
        lines, points = self._lines(zeros, poles)[0], self.points

        def value(vertex: int, side: int) -> SageElement:
            (x, y), total = points[vertex], self.field.one()
            for i, slope in (pair[side] for pair in lines):
                if i == vertex:
                    total *= 3 * x * x + self.a - 2 * slope * y
                else:
                    total *= y - points[i][1] - slope * (x - points[i][0])
            return total.squash()

        constant = sum(first[1] - second[1] for first, second in lines)
        return Function([value(i, 0) / value(i, 1) for i in vertices], constant)

    def moved(self, steps: list[SageElement], residue: SageElement) -> Torus:
        """The residues change the periods, as in Frobenius and Stickelberger's formulas."""
        a, b, residue = self.a, self.b, self.field(residue)
        points = [
            (x + 2 * y * self.field(step) - residue * (2 * x * x + 4 * a / 3), y)
            for (x, y), step in zip(self.points, steps)
        ]
        curve = Torus(points, a - 6 * residue * b, b + 4 * residue * a * a / 3)
        return curve.at(self.field.precision())


Surface = Sphere | Torus
