"""The series ``1/q + 0 + O(q)`` of the parameter of a curve of genus 0, from its j-map."""

from __future__ import annotations

from sage.modular.modform.j_invariant import j_invariant_qexp
from sage.rings.complex_mpfr import ComplexField
from sage.rings.laurent_series_ring import LaurentSeriesRing
from sage.rings.rational_field import QQ

from sage_farey.support.aliases import Polynomial, SageElement, SageRing
from sage_farey.support.limits import check_size
from sage_farey.support.progress import with_progress

from .dessin import POLES
from .maps import BelyiSolver, Limits, nearest_root
from .presentation import J_FACTOR, Presented, exactly, in_balls, to_precision, with_root
from .surfaces import dot


def _coefficients(j: Presented, terms: int) -> list[SageElement]:
    """Return the coefficients of ``x`` in powers of ``r = u q``, where ``j = (u x)^w + ...``."""
    width, size = j.u.degree() - j.low.degree(), terms + 1
    check_size(size * size * 400, f"{terms} terms of the Hauptmodul")
    ring, count = j.u.parent(), size // width + 2
    # With s = 1/x, this is 1/j over s^w; and q^w is a series in 1/j.
    unit = j.low.reverse().multiplication_trunc(j.u.reverse().inverse_series_trunc(size), size)
    inverse, series = (~j_invariant_qexp(count + 1)).power_series().reverse(), ring(0)
    for c in reversed(inverse.padded_list(count + 1)[1:]):
        series = series.multiplication_trunc(unit.shift(width), size) + c
    power = (series.multiplication_trunc(unit, size) * j.u.leading_coefficient()).padded_list(size)
    # s/r is its root of order -w; then Lagrange's formula inverts.
    root, exponent = [ring.base_ring().one()], QQ((-1, width))
    for n in range(1, size):
        weights = [power[k] * ((exponent + 1) * k - n) for k in range(1, n + 1)]
        root.append(dot(weights, root[::-1]) / n)
    found, product = [], ring(1)
    for n in with_progress(range(1, terms), "terms of the Hauptmodul", terms):
        product = product.multiplication_trunc(ring(root), size)
        found.append(-product[n + 1] / n)
    return found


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
    near = nearest_root(
        power, frame.width, found.direction / complex(found.scale / abs(found.scale))
    )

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
