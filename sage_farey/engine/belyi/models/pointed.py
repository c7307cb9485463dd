"""The differentials over the field of a map with a marked vertex, in genus 2 or more.

In the right multiple ``r`` of the parameter, their echelon form has coefficients in that field. The
combinations whose first terms are integral give a model with good reduction at the large primes,
since a differential cannot vanish to the order ``2g - 1`` there either.
"""

from __future__ import annotations

from itertools import count
from math import gcd
from typing import NamedTuple

from sage.matrix.constructor import matrix

from sage_farey.engine.belyi.dessin import POLES, Dessin
from sage_farey.engine.belyi.differentials.echelon import (
    Differentials,
    values_of,
    weights_of,
    with_values,
)
from sage_farey.engine.belyi.differentials.jets import local_value
from sage_farey.engine.belyi.enclosures import nearest_root
from sage_farey.engine.belyi.recognition import Recognition
from sage_farey.engine.belyi.series import Series
from sage_farey.numerics.balls.errors import MoreBitsNeededError
from sage_farey.support.aliases import SageElement

from .equations import System, has_a_rational_image, terms_needed
from .numbers import LargerFieldError, Numbers

# With the precision, more terms have a say in the field.
_BITS_FOR_A_TERM = 600


class Marked(NamedTuple):
    """The marked vertex of a model, with the derivatives by ``r`` in its ``Embedded.chart``.

    ``direction`` is that of ``r / q``.
    """

    point: list[SageElement]
    tangent: list[SageElement]
    direction: complex


def marked_point(
    series: list[Series], weights: tuple[int, ...], numbers: Numbers, scale: SageElement
) -> Marked:
    fixed = max(i for i, f in enumerate(series) if weights[i] == 1 and not f[0].contains_zero())
    unit = ~series[fixed].starting(0).ending(2)
    affine = [f.starting(0).ending(2) * unit**weight for f, weight in zip(series, weights)]
    exact = numbers.ratios([f[k] for k in (0, 1) for f in affine])
    point, tangent = (
        [c / exact[fixed] for c in exact[k:][: len(series)]] for k in (0, len(series))
    )
    return Marked(point, tangent[:fixed] + tangent[fixed + 1 :], complex(abs(scale) / scale))


def series_terms(dessin: Dessin) -> int:
    return terms_needed(dessin, 2 * dessin.genus - 2) + 4 * dessin.genus


def map_at(dessin: Dessin, vertex: int, power: SageElement, terms: int) -> tuple[Series, Series]:
    value, fibre = local_value(dessin, vertex, power, terms), dessin.vertices[vertex].fibre
    one = Series.of(value.ring, [1], 0, terms)
    return (one, value) if fibre == POLES else (one - value if fibre else value, one)


def _system(dessin: Dessin, vertex: int, echelon: list[Series], power: SageElement) -> System:
    """On a hyperelliptic curve, the last two differentials have the ratio ``x``, and ``x^k dx/y``
    is a basis."""
    sections, genus = [f.shifted(-1) for f in echelon], dessin.genus
    fraction = map_at(dessin, vertex, power, echelon[0].end)
    if not has_a_rational_image(sections):
        return System(dessin, 2 * genus - 2, sections, fraction)
    x = sections[-1] / sections[-2]
    y = x.derivative() * x ** (genus - 2) / sections[-2]
    return System(dessin, 2, [x**0, x], fraction, y)


def numerical_system(source: Differentials, dessin: Dessin, vertex: int, bits: int) -> System:
    echelon = source.echelon(vertex, series_terms(dessin), bits)
    return _system(dessin, vertex, echelon, echelon[0].ring.one())


def _first_terms(echelon: list[Series], order: int, bits: int) -> list[Series]:
    """Return enough terms to show how many automorphisms fix the vertex."""

    def step(some: list[Series]) -> int:
        pairs = zip(weights_of(some), values_of(some))
        return gcd(order, *(weight for weight, z in pairs if not z.contains_zero()))

    ends = count(2 * len(echelon) + 2 + bits // _BITS_FOR_A_TERM)
    cuts = ([f.ending(min(end, f.end)) for f in echelon] for end in ends)
    return next(some for some in cuts if step(some) == step(echelon))


def pointed_system(
    source: Differentials, dessin: Dessin, vertex: int, numbers: Numbers, bits: int
) -> tuple[System, SageElement]:
    """Return the system in the parameter ``r``, and ``q / r``."""
    order = dessin.vertices[vertex].multiplicity
    echelon = source.echelon(vertex, series_terms(dessin), bits)
    first, field, ring = _first_terms(echelon, order, bits), numbers.field, echelon[0].ring
    recognition = Recognition([order, *weights_of(first)], field)
    scale = recognition.attempt([ring.one(), *values_of(first)], bits, numbers.max_degree)
    if recognition.field is not field:
        raise LargerFieldError(recognition.field)
    if scale is None:
        raise MoreBitsNeededError("the differentials are not recognized")
    power, *values = (field.to_sage(c) for _, c in sorted(recognition.known.items()))
    scale = nearest_root(numbers.ball(power, ring), order, complex(scale / abs(scale)))
    scaled = [f.substituted(scale, 1) * scale**-f.start for f in echelon]
    system = _system(dessin, vertex, scaled, scale**order)
    exact = with_values(first, values)[-len(system.sections) :]
    rows = numbers.short_basis(matrix([f.terms(1, f.end) for f in exact]))
    change = rows.matrix_from_columns([f.start - 1 for f in exact])
    return system.changed(numbers.balls(change, ring)), scale
