"""A map on a curve with equations, in Sage's own curves and fractions."""

from __future__ import annotations

from collections.abc import Sequence
from math import gcd
from typing import NamedTuple

from sage.matrix.constructor import matrix
from sage.rings.fraction_field_element import FractionFieldElement
from sage.rings.infinity import infinity
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.schemes.curves.projective_curve import (
    IntegralProjectiveCurve,
    IntegralProjectivePlaneCurve,
)
from sage.schemes.hyperelliptic_curves.constructor import HyperellipticCurve
from sage.schemes.plane_conics.constructor import Conic
from sage.schemes.projective.projective_space import ProjectiveSpace

from sage_farey.engine.belyi.branches import Branch
from sage_farey.numerics.balls.errors import PrecisionError
from sage_farey.support.aliases import Polynomial, SageElement, SageParent, SageRing


class Chart(NamedTuple):
    """A curve near a point, where the coordinate at ``fixed`` is 1."""

    branch: Branch
    fixed: int
    moving: int
    fraction: list[Polynomial]


class Embedded(NamedTuple):
    """The function ``top / low``. In ``y^2 = F(x, z)``, the weight of ``y`` is above 1."""

    equations: list[Polynomial]
    top: Polynomial
    low: Polynomial
    weights: tuple[int, ...]

    @property
    def field(self) -> SageRing:
        return self.low.base_ring()

    def times(self, factor: int) -> Embedded:
        common = 1
        if self.field.is_exact():
            entries = (x for c in self.low.coefficients() for x in c.list())
            common = gcd(factor, *(int(x.numerator()) for x in entries))
        return self._replace(top=self.top * (factor // common), low=self.low / self.field(common))

    def polynomials(self) -> list[Polynomial]:
        return [self.top, self.low, *self.equations]

    def with_coefficients(self, lists: list[list[SageElement]]) -> Embedded:
        ring = self.low.parent().change_ring(lists[0][0].parent())
        pairs = zip(self.polynomials(), lists)
        top, low, *equations = (ring(dict(zip(f.dict(), own))) for f, own in pairs)
        return Embedded(equations, top, low, self.weights)

    def curve(self) -> SageParent:
        (first, *_), space = self.equations, ProjectiveSpace(self.low.parent())
        if max(self.weights) > 1:
            terms = {i: -c for (i, k, _), c in first.dict().items() if not k}
            return HyperellipticCurve(self.field["x"](terms), check_squarefree=False)
        if not self.field.is_exact():
            return space.subscheme(self.equations)
        if len(self.weights) > 3:
            # Sage's Curve would first try to decompose the ideal.
            return IntegralProjectiveCurve(space, self.equations)
        return Conic(first) if first.degree() == 2 else IntegralProjectivePlaneCurve(space, first)

    def fraction(self) -> SageElement:
        ring = self.low.parent().fraction_field()
        return FractionFieldElement(ring, self.top, self.low, coerce=False, reduce=False)

    def holds(self, point: Sequence[SageElement]) -> bool:
        """Numerical coordinates are taken on trust."""
        if not any(point):
            return False
        return not point[0].parent().is_exact() or not any(f(*point) for f in self.equations)

    def chart(self, point: Sequence[SageElement]) -> Chart:
        """Return the curve near an exact point."""
        fixed = max(i for i, x in enumerate(point) if x and self.weights[i] == 1)
        place = [x / point[fixed] ** w for x, w in zip(point, self.weights)]
        ring = PolynomialRing(place.pop(fixed).parent(), len(place), "x")
        images = [*ring.gens()[:fixed], ring.one(), *ring.gens()[fixed:]]
        top, low, *equations = (ring(f(*images)) for f in self.polynomials())
        slopes = matrix([[f.derivative(x)(*place) for x in ring.gens()] for f in equations])
        (moving,) = slopes.nonpivots()
        return Chart(Branch(equations, place, moving), fixed, moving, [top, low])

    def value(self, point: Sequence[SageElement]) -> SageElement:
        top, low = self.top(*point), self.low(*point)
        if top or low:
            return top / low if low else infinity
        if not low.parent().is_exact():
            raise PrecisionError(
                "both parts of the fraction vanish there; that needs an exact map and point"
            )
        chart = self.chart(point)
        top, low = chart.branch.leading_terms(chart.fraction)
        return infinity if top.start < low.start else top[low.start] / low[low.start]
