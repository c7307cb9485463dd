"""The equations of a curve and its map, as linear relations among series at one point.

A form of degree ``m`` in coordinates of degree ``d`` has ``m d`` zeros, so that many terms and one
more tell whether it is 0. The map ``f`` is ``A / B`` for the first relation ``A = f B``. By Riemann
and Roch there is one as soon as ``m d >= n + g``. On a double cover, ``B`` is asked to have no
``y``, which makes it unique; then ``m <= n``.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from sage.matrix.constructor import matrix
from sage.rings.rational_field import QQ

from sage_farey.engine.belyi.dessin import Dessin
from sage_farey.engine.belyi.scaling import best_scale
from sage_farey.engine.belyi.series import Series, combination, monomials_in, values_at
from sage_farey.engine.equations.model import Exponents, all_monomials, ring_of
from sage_farey.engine.equations.plane import minimizing_change
from sage_farey.engine.equations.polish import polished
from sage_farey.numerics.balls.errors import MoreBitsNeededError
from sage_farey.support.aliases import BallMatrix, Polynomial, SageElement, SageMatrix
from sage_farey.support.progress import with_progress

from .binary import moved, reducing_rows
from .embedded import Embedded
from .numbers import Numbers
from .relations import Relations, as_series, relations_among


class System(NamedTuple):
    """Sections of a bundle of some degree, and the map as a fraction, in power series.

    Two sections come with the ``y`` of a double cover. If ``is_twisted``, its scale is arbitrary.
    """

    dessin: Dessin
    degree: int
    sections: list[Series]
    fraction: tuple[Series, Series]
    y: Series | None = None
    is_twisted: bool = False

    def changed(self, rows: BallMatrix) -> System:
        return self._replace(sections=[combination(self.sections, row) for row in rows])


def terms_needed(dessin: Dessin, degree: int) -> int:
    n, genus = dessin.degree, dessin.genus
    return max(3 * n, 2 * n + genus + degree, 4 * degree, 4 * genus + 4) + 1


def _polynomials(rows: SageMatrix, monomials: Sequence[Exponents]) -> list[Polynomial]:
    ring = ring_of(len(monomials[0])).change_ring(rows.base_ring())
    return [ring(dict(zip(monomials, row))) for row in rows]


def _forms(sections: list[Series], degree: int, power: int) -> BallMatrix:
    monomials = map(monomials_in(sections), all_monomials(len(sections), power))
    return relations_among(list(monomials), degree * power + 1)


def has_a_rational_image(differentials: list[Series]) -> bool:
    """Return whether the curve is hyperelliptic, by Noether's count of the quadrics."""
    genus = len(differentials)
    return 2 * _forms(differentials, 2 * genus - 2, 2).nrows() == (genus - 1) * (genus - 2)


def _new_forms(
    system: System, numbers: Numbers | None, old: list[Polynomial], power: int
) -> list[Polynomial]:
    """Return the equations of a degree that those of the degree before do not give."""
    monomials = all_monomials(len(system.sections), power)
    wanted = len(monomials) - (power * system.degree + 1 - system.dessin.genus)
    known, ring = Relations(len(monomials)), system.sections[0].ring

    def is_new(f: Polynomial) -> bool:
        return known.add(
            as_series(numbers.ball(f[m], ring) if numbers else f[m] for m in monomials)
        )

    if sum(is_new(f * x) for f in old for x in f.parent().gens()) == wanted:
        return []
    if (rows := _forms(system.sections, system.degree, power)).nrows() != wanted:
        raise MoreBitsNeededError("the equations are not known")
    return list(filter(is_new, _polynomials(numbers.space(rows) if numbers else rows, monomials)))


def equations_of(system: System, numbers: Numbers | None) -> list[Polynomial]:
    """Outside the plane, quadrics and cubics serve, by Petri's theorem."""
    if len(system.sections) == 3:
        return _new_forms(system, numbers, [], system.degree)
    quadrics = _new_forms(system, numbers, [], 2)
    return quadrics + _new_forms(system, numbers, quadrics, 3)


def _standard_monomials(
    coordinates: list[Series], weights: tuple[int, ...], most: int, terms: int
) -> Iterator[list[tuple[Exponents, Series]]]:
    """Yield a basis of the forms of a degree, by their degree in all coordinates but the last."""
    monomial, independent, count = monomials_in(coordinates), Relations(terms), len(weights) - 1
    levels = list[list[Exponents]]()
    for degree in range(most + 1):
        candidates = {
            (*m[:i], m[i] + 1, *m[i + 1 :])
            for i in range(count)
            if degree >= weights[i]
            for m in levels[degree - weights[i]]
        }
        ordered = sorted(candidates or [(0,) * count], reverse=True)
        pairs = [(m, monomial((*m, most - degree))) for m in ordered]
        pairs = [(m, series) for m, series in pairs if independent.add(series)]
        levels.append([m for m, _ in pairs])
        yield pairs


def _fraction(
    system: System, coordinates: list[Series], weights: tuple[int, ...]
) -> tuple[BallMatrix, list[Exponents]]:
    """Return the relations of least degree. The first exponent is 1 in the denominator."""
    n, (top, low) = system.dessin.degree, system.fraction
    most = n if system.y else -(-(n + system.dessin.genus) // system.degree)
    relations, columns = Relations(most * system.degree + n + 1), []
    levels = _standard_monomials(coordinates, weights, most, most * system.degree + 1)
    for degree, pairs in enumerate(with_progress(levels, "degrees tried for a map", most + 1)):
        for side, factor in enumerate((low, -top)):
            for m, series in pairs:
                if not (side and system.y and m[1]):
                    relations.add(series * factor)
                    columns.append((side, m, degree))
        if relations.found:
            return relations.rows(), [(side, *m, degree - own) for side, m, own in columns]
    raise MoreBitsNeededError("the map is not known")


def _parts(row: list[SageElement], columns: list[Exponents]) -> list[Polynomial]:
    ring = ring_of(len(columns[0]) - 1).change_ring(row[0].parent())
    return [ring({m[1:]: c for m, c in zip(columns, row) if m[0] == side}) for side in (0, 1)]


def _projective(system: System, numbers: Numbers | None) -> tuple[Embedded, list[Series]]:
    equations, weights = equations_of(system, numbers), (1,) * len(system.sections)
    if numbers and numbers.field.sage is QQ:
        primes, ring = numbers.field.small_primes, system.sections[0].ring
        if len(weights) == 3 and (change := minimizing_change(equations[0], primes)) != 1:
            equations = equations_of(system := system.changed(change.change_ring(ring)), numbers)
        equations, change = polished(equations, primes)
        system = system.changed(change.change_ring(ring))
    rows, columns = _fraction(system, system.sections, weights)
    top, low = _parts(list((numbers.space(rows) if numbers else rows)[0]), columns)
    return Embedded(equations, top, low, weights), system.sections


def _small_twist(numbers: Numbers, scalar: SageElement, form: list[SageElement]) -> SageElement:
    """Return a scalar in the same class modulo squares, that makes the form small."""
    field, nf = numbers.field, numbers.field.nf
    scalar *= field.to_sage(nf.nfbasistoalg(nf.idealredmodpower(scalar.__pari__(), 2))) ** 2
    weighted = [((scalar * c).__pari__(), 2) for c in form]
    return scalar * field.to_sage(best_scale(field, weighted)) ** 2


def _double_cover(system: System, numbers: Numbers | None) -> tuple[Embedded, list[Series]]:
    assert system.y
    y, field, half = system.y, system.y.ring, system.dessin.genus + 1
    weights, monomials = (1, half, 1), [(i, 0, 2 * half - i) for i in range(2 * half + 1)]

    def coordinates() -> list[Series]:
        return [system.sections[0], y, system.sections[1]]

    series = map(monomials_in(coordinates()), [*monomials, (0, 2, 0)])
    if (rows := relations_among(list(series), 4 * half + 1)).nrows() != 1:
        raise MoreBitsNeededError("the equation is not known")
    form = list(-rows[0][:-1])
    if numbers:
        change = reducing_rows(numbers, exact := numbers.ratios(form))
        system = system.changed(numbers.balls(~change.transpose(), field))
        exact = numbers.short_basis(matrix([moved(exact, change)]))
        (value,) = values_at(_polynomials(numbers.balls(exact, field), monomials), coordinates())
        place = max(range(4 * half + 1), key=lambda k: value[k].below_abs().mid())
        twist = (y * y)[place] / value[place]
        y *= ~_root(twist)
        if system.is_twisted:
            rows, columns = _fraction(system, coordinates(), weights)
            odd, even = ([z for m, z in zip(columns, rows[0]) if m[2] == k] for k in (1, 0))
            twist = (_best(odd) / _best(even)) ** 2
        scalar = _small_twist(numbers, numbers.number(twist), list(exact[0]))
        y *= _root(numbers.ball(scalar, field))
        form = list(exact[0] * scalar)
    (equation,) = _polynomials(matrix([[*(-c for c in form), 1]]), [*monomials, (0, 2, 0)])
    rows, columns = _fraction(system, coordinates(), weights)
    top, low = _parts(list((numbers.space(rows[:1]) if numbers else rows)[0]), columns)
    return Embedded([equation], top, low, weights), coordinates()


def _best(balls: list[SageElement]) -> SageElement:
    if not (known := [z for z in balls if not z.contains_zero()]):
        raise MoreBitsNeededError("the twist is not known")
    return known[0]


def _root(z: SageElement) -> SageElement:
    """Return a square root, also near the cut."""
    return z.sqrt() if z.real().mid() > 0 else (-z).sqrt() * z.parent()(0, 1)


def model_of(system: System, numbers: Numbers | None) -> tuple[Embedded, list[Series]]:
    """Return the map, in balls unless there are ``numbers``, and the series of its coordinates."""
    return (_double_cover if system.y else _projective)(system, numbers)
