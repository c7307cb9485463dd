"""The model of a curve of any genus, and Sage's curve for it."""

from __future__ import annotations

from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ
from sage.schemes.affine.affine_space import AffineSpace
from sage.schemes.curves.affine_curve import IntegralAffineCurve
from sage.schemes.curves.projective_curve import (
    IntegralProjectiveCurve,
    IntegralProjectivePlaneCurve,
    ProjectiveCurve,
)
from sage.schemes.elliptic_curves.constructor import EllipticCurve
from sage.schemes.hyperelliptic_curves.constructor import HyperellipticCurve
from sage.schemes.plane_conics.constructor import Conic
from sage.schemes.projective.projective_space import ProjectiveSpace

from sage_farey.support.aliases import SageMatrix, SageParent

from .double_covers import hyperelliptic
from .embedded import check_equations_fit, embedded, relations_among
from .genus_one import of_genus_one
from .genus_zero import of_genus_zero
from .model import Kind, Model
from .source import CurveForms

# Sage's integral curves find a Groebner basis, which takes too long in more variables.
_MOST_CHECKED_VARIABLES = 10


def _is_hyperelliptic_by(genus: int, quadrics: SageMatrix) -> bool:
    """On any other curve, by Noether's theorem, products span all quadratic differentials."""
    return quadrics.ncols() - quadrics.nrows() == 2 * genus - 1


def most_hyperelliptic_index(order: int) -> int:
    """``2 * 101 |W|``: by Abramovich's bound, a map to the line has a degree above ``n / 101``."""
    return 2 * 101 * order


def is_hyperelliptic(source: CurveForms) -> bool:
    if source.action.index > most_hyperelliptic_index(source.order):
        return False
    genus = source.genus
    return _is_hyperelliptic_by(
        genus, relations_among(source, source.differentials, 2 * genus - 2, 2)
    )


def model_of(source: CurveForms) -> Model:
    if (genus := source.genus) < 2:
        return (of_genus_one if genus else of_genus_zero)(source)
    check_equations_fit(genus)
    forms = source.reduced(source.differentials)
    quadrics = relations_among(source, forms, 2 * genus - 2, 2)
    if _is_hyperelliptic_by(genus, quadrics):
        return hyperelliptic(source, forms)
    return embedded(source, forms, 2 * genus - 2, quadrics)


def sage_curve(model: Model) -> SageParent:
    kind, equations = model.kind, model.equations
    if kind is Kind.LINE:
        return ProjectiveSpace(model.ring)
    if kind is Kind.CONIC:
        return Conic(equations[0])
    if kind in (Kind.ELLIPTIC, Kind.OVER_LINE):
        f, h = model.weierstrass_pair()
        if kind is Kind.ELLIPTIC:
            return EllipticCurve(QQ, [h[1], f[2], h[0], f[1], f[0]])
        return HyperellipticCurve(f, h)
    if kind is Kind.OVER_CONIC:
        x, y, w = (ring := PolynomialRing(QQ, "x,y,w")).gens()
        return IntegralAffineCurve(AffineSpace(ring), [f(x, y, 1, w) for f in equations])
    space = ProjectiveSpace(model.ring)
    if model.ring.ngens() > _MOST_CHECKED_VARIABLES:
        return ProjectiveCurve(space, equations)
    # Sage's Curve would first try to decompose the ideal.
    return (
        IntegralProjectivePlaneCurve(space, *equations)
        if model.ring.ngens() == 3
        else IntegralProjectiveCurve(space, equations)
    )
