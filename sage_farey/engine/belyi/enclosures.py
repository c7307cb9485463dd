"""Balls that hold the roots of polynomials, and the elliptic logarithms of points."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import combinations
from math import prod

from sage.rings.complex_arb import ComplexBallField
from sage.rings.complex_mpfr import ComplexField

from sage_farey.numerics.balls.errors import MoreBitsNeededError
from sage_farey.support.aliases import Polynomial, SageElement

from .edges import Plane
from .fields import Field
from .surfaces import Sphere, Surface, Torus


def root_ball(f: Polynomial, near: SageElement) -> SageElement:
    """``n |f / f'|``: so far from any point, a polynomial of degree ``n`` has a root."""
    z = f.base_ring()(near).squash()
    return z.add_error((f.degree() * f(z) / f.derivative()(z)).above_abs())


def nearest_root(power: SageElement, n: int, direction: complex) -> SageElement:
    """Return the root of a ball whose argument is nearest to that of a number."""
    turn = power.parent()(direction / abs(direction))
    return turn * ((power / turn**n).log() / n).exp()


def all_roots(f: Polynomial, near: Sequence[SageElement]) -> list[SageElement]:
    """Return disjoint balls with one root in each."""
    balls = [root_ball(f, z) for z in near]
    if len(balls) != f.degree() or any(a.overlaps(b) for a, b in combinations(balls, 2)):
        raise MoreBitsNeededError("the roots are not where they were expected")
    return balls


def embedding(field: Field, bits: int) -> Callable[[SageElement], SageElement]:
    """Return the map from the elements of ``field.sage`` to balls that hold their images."""
    root = root_ball(field.polynomial.change_ring(ComplexBallField(bits)), field.root(bits))
    return lambda c: root.parent()["x"](c.list())(root)


def _logarithms(curve: Torus) -> tuple[Plane, SageElement]:
    """Carlson's integrals run along parallel rays, so two roots give a basis of the periods."""
    field = curve.field
    # In this direction no ray meets a root, even on a real curve.
    turn = field(0.9, 0.37)
    cubic = field["x"]([curve.b, curve.a, 0, 1])
    rough = ComplexField(field.precision())["x"]([c.mid() for c in cubic])
    roots = [turn * turn * e for e in all_roots(cubic, rough.roots(multiplicities=False))]
    unit, other = (
        2 * field.zero().elliptic_rf(*(e - f for f in roots if f is not e)) for e in roots[:2]
    )
    if not (tau := other / unit).accuracy() > 60:
        raise MoreBitsNeededError("the periods are not known")
    other *= 1 if tau.imag() > 0 else -1
    while abs(complex((other := other - unit * round(complex(other / unit).real)) / unit)) < 0.999:
        unit, other = other, -unit
    points = []
    for x, y in curve.points:
        first, *rest = ways = [turn * turn * x - e for e in roots]
        sign = (-prod(way.sqrt() for way in ways) / (turn**3 * y)).real()
        if sign.contains_zero():
            raise MoreBitsNeededError("the sign of a point is not known")
        points.append(first.elliptic_rf(*rest) / unit * (1 if sign > 0 else -1))
    return Plane(points, other / unit), unit * turn


def flattened(surface: Surface) -> tuple[Plane, complex]:
    """Return the vertices in a plane, and the step in ``z`` that is 1 there."""
    if isinstance(surface, Sphere):
        return Plane(surface.points), 1
    plane, unit = _logarithms(surface)
    return plane, complex(unit)
