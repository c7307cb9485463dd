"""The series ``1/q + 0 + O(q)`` of the parameter of a curve of genus 0, from its j-map."""

from __future__ import annotations

from sage.rings.complex_mpfr import ComplexField
from sage.rings.laurent_series_ring import LaurentSeriesRing
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ

from sage_farey.support.aliases import Polynomial, SageElement, SageRing
from sage_farey.support.limits import check_size

from .branches import Branch, reciprocal_of_j
from .dessin import POLES
from .enclosures import nearest_root
from .fields import with_root
from .maps import BelyiSolver, Limits
from .presentation import J_FACTOR, Presented, exactly, in_balls, to_precision
from .series import Series


def coordinate_series(j: Presented, terms: int) -> Series:
    """Return so many terms of ``x`` in powers of ``r = u q``, where ``j = (u x)^w + ...``."""
    width, ring = j.u.degree() - j.low.degree(), j.u.base_ring()
    check_size(terms * terms * 400, f"{terms} terms of the Hauptmodul")
    reciprocal = reciprocal_of_j(terms // width + 1) * QQ((1, J_FACTOR))
    value = reciprocal.substituted(~j.u.leading_coefficient(), width).ending(width + terms)
    # The parameter is 1/x.
    line = PolynomialRing(ring, 1, "s")
    fraction = [
        line({(j.u.degree() - n,): c for n, c in enumerate(f.list())}) for f in (j.low, j.u)
    ]
    (parameter,) = Branch([], [ring.zero()], 0).with_value(fraction, 0, value, ring.one())
    return ~parameter


def _coefficients(j: Presented, terms: int) -> list[SageElement]:
    return coordinate_series(j, terms + 1).terms(1, terms)


def _series(ring: SageRing, coefficients: list[SageElement], terms: int) -> SageElement:
    return LaurentSeriesRing(ring, "q")([1, 0, *coefficients]).shift(-1).add_bigoh(terms)


def numerical_hauptmodul(solver: BelyiSolver, terms: int, prec: int) -> SageElement:
    (found,) = to_precision(
        lambda bits: [_coefficients(in_balls(solver, J_FACTOR, bits), terms)], prec
    )
    return _series(ComplexField(prec), found, terms)


def exact_hauptmodul(solver: BelyiSolver, terms: int, limits: Limits) -> SageElement:
    found = solver.exact(limits, solver.dessin.corners[POLES][0])
    j, frame, field = exactly(found, J_FACTOR), found.formulas.frame, found.field
    power = field.value(J_FACTOR / found.formulas.coefficients.leading, 256)
    near = nearest_root(power, frame.width, found.direction_of_q())

    def size_at_root(f: Polynomial) -> SageElement:
        lifted = (c.polynomial("y") if field.degree > 1 else QQ["y"](c) for c in f)
        terms = [field.value(c.__pari__(), 256) * near**n for n, c in enumerate(lifted)]
        return sum(terms[1:], terms[0]).mid().abs() / max(term.mid().abs() for term in terms)

    base = j.u.base_ring()
    binomial = base["u"].gen() ** frame.width - j.u.leading_coefficient()
    least = min((f for f, _ in binomial.factor()), key=size_at_root)
    if least.degree() == 1:
        u = -least[0]
    else:
        u = (
            with_root(least, "u", near) if base is QQ else least.parent().quotient(least, "u")
        ).gen()
    return _series(u.parent(), [c * u**n for n, c in enumerate(_coefficients(j, terms), 2)], terms)
