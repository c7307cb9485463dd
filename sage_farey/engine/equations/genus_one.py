"""Curves of genus 1: an elliptic curve if a point is found, and else a model of small degree."""

from __future__ import annotations

from itertools import count

from sage.libs.pari import pari
from sage.matrix.constructor import matrix
from sage.rings.rational_field import QQ

from sage_farey.support.aliases import SageElement

from .arcs import rational_arc
from .double_covers import branch_polynomial, over_line
from .embedded import embedded, relations_among
from .model import Kind, Model, ring_of
from .search import points_up_to
from .sections import Bracket, Section, Sum, combinations_of, evaluated
from .series import Site
from .source import CurveForms, vanishing_further
from .systems import small_system

# The heights up to which a point is sought, on a double cover of the line and on another model.
_QUARTIC_BOUND, _OTHER_BOUND = 10**4, 200


def _quartic_coordinates(source: CurveForms, pencil: list[Section]) -> list[Section]:
    """Return forms for which ``y/z^2`` is the derivative of ``x/z`` by the differential."""
    (omega,), (x, z) = source.differentials, pencil
    return [x * omega, Bracket(x, z) * omega, z * omega]


def _in_low_weight(source: CurveForms, forms: list[Section]) -> list[Section]:
    """Return the coordinates of a cubic with another common factor, in the least weight."""
    for weight in count(2, 2):
        found = basis = source.basis(weight)
        for ratio in ((forms[0], forms[2]), (forms[1], forms[2])):
            found = found and source.multipliers(found, ratio, basis, len(basis) + 3)[0]
        if found:
            break
    z = found[-1:]
    return [
        source.multipliers(z, (f, forms[2]), basis, len(basis) + 3)[1][0] for f in forms[:2]
    ] + z


def _elliptic(source: CurveForms, pencil: list[Section], cusp: Site | None) -> Model:
    """The second form of the pencil vanishes at a rational point, which may be a cusp."""
    forms = _quartic_coordinates(source, pencil)
    e, d, c, b, a = branch_polynomial(source, *forms).padded_list(5)
    x, y, z = ring_of(3).gens()
    if a:
        # With y^2 = G^2 + H for a linear H, the function y + G has a double pole at one point.
        root = a.sqrt()
        if cusp:
            top, low = (form.series(cusp, 1).entries[0] for form in (forms[1], forms[0] ** 2))
            root = next(p / q for p, q in zip(top, low) if q)
        g1 = b / (2 * root)
        g0 = (c - g1 * g1) / (2 * root)
        u = 2 * root * (y + root * x * x + g1 * x * z + g0 * z * z)
        images = u * z, 2 * root * u * x
        invariants = 2 * g1, -4 * root * g0, 2 * root * (d - 2 * g0 * g1), 4 * a * (g0 * g0 - e), 0
    else:
        images, invariants = (b * x * z * z, b * y * z), (0, c, 0, b * d, b * b * e)
    forms = _in_low_weight(source, [evaluated(f, forms) for f in (*images, z**3)])
    curve, change = pari.ellinit(list(invariants)).ellminimalmodel()
    (u, r, s, t), (a1, a2, a3, a4, a6) = map(QQ, change), map(QQ, curve[:5])
    back = matrix(QQ, [[u * u, 0, r], [s * u * u, u**3, t], [0, 0, 1]])
    equation = y * z * (y + a1 * x + a3 * z) - (x**3 + a2 * x * x * z + a4 * x * z * z + a6 * z**3)
    return Model(source, Kind.ELLIPTIC, combinations_of(back.inverse(), forms), [equation], 3)


def _pencil_through(model: Model, point: tuple[SageElement, ...]) -> list[Section]:
    """Return the two forms that vanish most at a point; the second does so more than the first."""
    if model.kind is Kind.OVER_LINE:
        (x, _, z), (a, _, b) = model.coordinates, point
        return [x if a else z, Sum([b, -a], [x, z])]
    arc = rational_arc(model, point, model.degree + 1)
    rows = matrix(QQ, [series.padded_list(model.degree + 1) for series in arc])
    echelon = rows.augment(matrix.identity(QQ, model.degree)).echelon_form()
    return combinations_of(echelon[-2:, model.degree + 1 :], model.coordinates)


def of_genus_one(source: CurveForms) -> Model:
    forms, cusps = small_system(source)
    forms = source.reduced(forms)
    if cusps:
        # A point has the degree 1, so there are two forms.
        (z,) = vanishing_further(forms, cusps[0])
        x = forms[0 if source.relations([z, forms[1]], 2)[1] else 1]
        return _elliptic(source, [x, z], cusps[0])
    if (degree := len(forms)) == 2:
        model = over_line(source, *_quartic_coordinates(source, forms))
    else:
        model = embedded(source, forms, degree, relations_among(source, forms, degree, 2))
    for bound in (10, _QUARTIC_BOUND if degree == 2 else _OTHER_BOUND):
        if points := points_up_to(model, bound):
            return _elliptic(source, _pencil_through(model, points[0]), None)
    return model
