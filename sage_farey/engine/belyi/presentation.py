"""A Belyi map times a factor, in Sage's own fields, curves and fractions."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from sage.rings.complex_mpfr import ComplexField
from sage.rings.fraction_field_element import FractionFieldElement, FractionFieldElement_1poly_field
from sage.rings.infinity import infinity
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.schemes.elliptic_curves.constructor import EllipticCurve
from sage.schemes.projective.projective_space import ProjectiveSpace

from sage_farey.numerics.balls.errors import MoreBitsNeededError, PrecisionError
from sage_farey.support.aliases import PariObject, Polynomial, SageElement, SageParent, SageRing

from .certificate import exact_polynomial
from .dessin import POLES
from .formulas import Formulas
from .maps import BelyiSolver, ExactMap
from .models.embedded import Embedded

# The factor that makes the map j, and the constant term of that.
J_FACTOR, _J_CONSTANT = 1728, 744
_MOST_DOUBLINGS = 6


class Presented(NamedTuple):
    """The function ``(u + y v) / low``, on the line or on ``y^2 = cubic``."""

    u: Polynomial
    v: Polynomial
    low: Polynomial
    cubic: Polynomial | None

    @property
    def field(self) -> SageRing:
        return self.low.base_ring()

    @property
    def equations(self) -> list[Polynomial]:
        return [] if self.cubic is None else [self.curve().defining_polynomial()]

    @property
    def weights(self) -> tuple[int, ...]:
        return (1, 1) if self.cubic is None else (1, 1, 1)

    def times(self, factor: int) -> Presented:
        return self._replace(u=self.u * factor, v=self.v * factor)

    def embedded(self) -> Embedded:
        """Return the map on the plane cubic."""
        fraction = self.fraction()
        equation = fraction.parent().ring()(*self.equations)
        return Embedded([equation], fraction.numerator(), fraction.denominator(), self.weights)

    def curve(self) -> SageParent:
        field = self.field
        if self.cubic is None:
            return ProjectiveSpace(field, 1, "x,y")
        return EllipticCurve(field, [self.cubic[1], self.cubic[0]])

    def fraction(self) -> SageElement:
        if self.cubic is None:
            ring = self.low.base_ring()["t"]
            parts, kind = (
                [ring(f.list()) for f in (self.u, self.low)],
                FractionFieldElement_1poly_field,
            )
        else:
            ring, kind = PolynomialRing(self.low.base_ring(), "x,y,z"), FractionFieldElement
            degree = max(self.u.degree(), self.v.degree() + 1, self.low.degree())
            u, v, low = (
                ring({(n, k, degree - n - k): c for n, c in f.dict().items()})
                for f, k in ((self.u, 0), (self.v, 1), (self.low, 0))
            )
            parts = [u + v, low]
        return kind(ring.fraction_field(), *parts, coerce=False, reduce=False)

    def holds(self, point: Sequence[SageElement]) -> bool:
        """Numerical coordinates are taken on trust."""
        *place, last = point
        if not (last or place[-1]):
            return False
        if self.cubic is None or not last.parent().is_exact():
            return True
        return place[1] ** 2 == self.cubic(place[0] / last) * last**2 if last else not place[0]

    def value(self, point: Sequence[SageElement]) -> SageElement:
        *place, last = point
        return self._at(*(x / last for x in place)) if last else self._at_infinity()

    def _at_infinity(self) -> SageElement:
        gap = self.u.degree() - self.low.degree()
        if gap > 0 or (self.v and self.v.degree() + 2 > self.low.degree()):
            return infinity
        return self.u[self.low.degree()]

    def _at(self, x: SageElement, y: SageElement = 0) -> SageElement:
        """Where both parts vanish, take their derivatives along the curve."""
        parts = [(self.u, self.v), (self.low, 0 * self.low)]
        while not any(values := [u(x) + y * v(x) for u, v in parts]):
            f = self.cubic
            assert f is not None
            parts = [
                (2 * f * v.derivative() + f.derivative() * v, 2 * u.derivative()) for u, v in parts
            ]
        return values[0] / values[1] if values[1] else infinity


def _without_common_factors(formulas: Formulas) -> list[PariObject]:
    """On a torus, a pole and its negative need their factor in the denominator only once."""
    parts = [*formulas.top, formulas.low]
    for f in (exact_polynomial(p.f) for p in formulas.factors(POLES) if p.g):
        while (common := f.gcd(parts[0] % f).gcd(parts[1] % f).gcd(parts[2] % f)).poldegree(
            "x"
        ) > 0:
            parts = [part // common for part in parts]
    return parts


def exactly(found: ExactMap, factor: int) -> Presented:
    field, formulas = found.field, found.formulas
    convert, (u, v, low) = field.sage_polynomial, _without_common_factors(formulas)
    unit = 1 / low.pollead("x")
    cubic = convert(formulas.cubic) if formulas.frame.dessin.genus else None
    return Presented(
        convert(u * (unit * factor)), convert(v * (unit * factor)), convert(low * unit), cubic
    )


def in_balls(solver: BelyiSolver, factor: int, bits: int) -> Presented:
    """On the line, the parameter is ``1/q`` and has no constant term."""
    formulas = solver.numerical(bits, factor)
    unit, width = ~formulas.low.leading_coefficient(), formulas.frame.width
    (u, v), low = (f * (unit * factor) for f in formulas.top), formulas.low * unit
    if solver.dessin.genus:
        # Above these degrees all cancels.
        top = 2 * low.degree() + width
        return Presented(
            u.truncate(top // 2 + 1), v.truncate(max(0, (top - 1) // 2)), low, formulas.cubic
        )
    constant = _J_CONSTANT * (factor == J_FACTOR and width == 1)
    shift = (u[u.degree() - 1] - low[low.degree() - 1] - constant) / width
    moved = u.parent().gen() - shift
    return Presented(u(moved), v, low(moved), None)


def to_precision(
    lists: Callable[[int], Iterable[Iterable[SageElement]]], prec: int
) -> list[list[SageElement]]:
    """Raise the precision until each ball has so many bits, or is far too small to tell from 0."""

    def is_known(z: SageElement) -> bool:
        return z.rad() << 2 * prec + 64 < 1 if z.contains_zero() else z.accuracy() > prec + 2

    field = ComplexField(prec)
    for doublings in range(_MOST_DOUBLINGS):
        try:
            found = [list(some) for some in lists(2 * prec + 128 << doublings)]
        except MoreBitsNeededError:
            continue
        if all(is_known(z) for some in found for z in some):
            return [
                [
                    field(*(0 if x.contains_zero() else x.mid() for x in (z.real(), z.imag())))
                    for z in some
                ]
                for some in found
            ]
    raise PrecisionError(f"the Belyi map was not found to {prec} bits")


def numerically(solver: BelyiSolver, factor: int, prec: int) -> Presented:
    lists = to_precision(
        lambda bits: (() if f is None else f.list() for f in in_balls(solver, factor, bits)), prec
    )
    u, v, low, cubic = map(ComplexField(prec)["x"], lists)
    return Presented(u, v, low, cubic or None)
