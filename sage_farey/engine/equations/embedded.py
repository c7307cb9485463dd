"""The equations of a curve that a complete linear system embeds."""

from __future__ import annotations

import numpy as np
from sage.matrix.constructor import matrix
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.rational_field import QQ

from sage_farey.kernel.echelon import Echelon
from sage_farey.numerics.linear_algebra import row_relations, saturated_rows
from sage_farey.numerics.multimodular import working_primes
from sage_farey.support._sage import cleared
from sage_farey.support.aliases import Polynomial, SageMatrix
from sage_farey.support.limits import check_size

from .lattices import short_lifts, shortened
from .model import Kind, Model, all_monomials, polynomial
from .plane import minimizing_change
from .polish import polished
from .sections import Section, combinations_of, monomial
from .source import CurveForms


def check_equations_fit(count: int) -> None:
    """The lattice of the quadrics is dense, and its first basis has long entries."""
    check_size(
        (count * (count + 1) // 2) ** 2 * (200 + 30 * count), f"the quadrics in {count} variables"
    )


def relations_among(
    source: CurveForms, forms: list[Section], degree: int, power: int
) -> SageMatrix:
    """Return the relations among the monomials of a power, in sections of some degree."""
    products = [monomial(forms, m) for m in all_monomials(len(forms), power)]
    return source.relations(products, degree * power)[1]


def _short_equations(relations: SageMatrix, count: int, power: int) -> list[Polynomial]:
    monomials = all_monomials(count, power)
    return [polynomial(row, monomials) for row in shortened(saturated_rows(relations)[::-1])]


def _cut_out_a_curve(source: CurveForms, forms: list[Section], quadrics: list[Polynomial]) -> bool:
    """Return whether their tangent space at a cusp is seen to be a line, modulo a prime.

    By Petri's theorem they then generate the ideal: otherwise they vanish on a surface.
    """
    site = source.site
    prime = next((p for p in working_primes() if (p - 1) % site.order == 0), 2)
    field, found = GF(prime), [form.series(site, 1) for form in forms]
    root, start = field.zeta(site.order), min(series.start for series in found)
    point = [int(field["x"](series.window(start, 1)[0].tolist())(root)) for series in found]
    span = Echelon(len(forms), prime)
    for quadric in quadrics:
        gradient = [0] * len(forms)
        for exponents, c in quadric.dict().items():
            i, j = (k for k, n in exponents.sparse_iter() for _ in range(n))
            gradient[i] += int(c) * point[j]
            gradient[j] += int(c) * point[i]
        if span.add(np.array([x % prime for x in gradient], float)) and len(span) == len(forms) - 2:
            return True
    return False


def _further_cubics(
    source: CurveForms, forms: list[Section], degree: int, quadrics: list[Polynomial]
) -> list[Polynomial]:
    monomials = all_monomials(len(forms), 3)
    cubics = saturated_rows(relations_among(source, forms, degree, 3))
    multiples = (x * f for f in quadrics for x in f.parent().gens())
    conditions = row_relations(
        matrix(QQ, [[f[m] for m in monomials] for f in multiples]).transpose()
    )[1]
    images = cleared(cubics * conditions.transpose())[0]
    if not images:
        return []
    found = short_lifts(cubics, images[:, row_relations(images.transpose().change_ring(QQ))[0]])
    return [polynomial(row, monomials) for row in found]


def _model(
    source: CurveForms, forms: list[Section], equations: list[Polynomial], degree: int
) -> Model:
    equations, change = polished(equations, source.primes)
    equations = sorted(
        (f * f.lc().sign() for f in equations), key=lambda f: (f.degree(), len(str(f)))
    )
    kind = Kind.EMBEDDED if source.genus else Kind.CONIC
    return Model(source, kind, combinations_of(change, forms), equations, degree)


def plane_curve(source: CurveForms, forms: list[Section], degree: int, sheets: int = 1) -> Model:
    """Return the image of the curve by three forms, which it covers with so many sheets."""

    def equations() -> list[Polynomial]:
        return _short_equations(relations_among(source, forms, degree * sheets, degree), 3, degree)

    if (change := minimizing_change((found := equations())[0], source.primes)) != 1:
        forms = source.reduced(combinations_of(change, forms), saturate=False)
        found = equations()
    return _model(source, forms, found, degree * sheets)


def embedded(source: CurveForms, forms: list[Section], degree: int, quadrics: SageMatrix) -> Model:
    """Return a canonical curve or an elliptic normal one, from the relations of degree 2."""
    if len(forms) == 3:
        return plane_curve(source, forms, degree)
    equations = _short_equations(quadrics, len(forms), 2)
    if source.genus > 1 and not _cut_out_a_curve(source, forms, equations):
        equations += _further_cubics(source, forms, degree, equations)
    return _model(source, forms, equations, degree)
