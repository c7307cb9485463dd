"""The modular forms of even weight, as exact series in ``r = u q``, from the j-map.

On the line, a form of weight ``2m`` is ``(r dx/dr)^m`` times a fraction in ``x`` whose poles lie at
the cusps and the elliptic points. On any other curve the spaces come from one operation: if a space
``W`` is the whole of a linear system, and ``s`` is a quotient of two sections without a common
zero, then the members of ``W`` that ``s`` keeps in ``W`` are the multiples of its denominator.

1. For a large degree ``t`` in the coordinates, ``R_t + R_t / j`` is such a system. Dividing by a
   form of degree ``t`` leaves the functions with at most the poles of ``1/j``, and ``E_4^3`` times
   those are the forms of weight 12.
2. Products of these and of their Serre derivatives span the forms of a weight from 24 on, and
   Rankin's brackets span the cusp forms.
3. Dividing by powers of ``E_4^3``, with ``s = 1/j``, leads down to any weight.

Each space is known to be whole by its dimension, and each relation by its number of zeros.
"""

from __future__ import annotations

import random
from functools import cached_property
from itertools import count

from sage.arith.misc import sigma
from sage.rings.rational_field import QQ

from sage_farey.engine.equations.model import Exponents
from sage_farey.engine.expansions.numerical.law import Law
from sage_farey.kernel.action import CosetAction
from sage_farey.support.aliases import SageElement
from sage_farey.support.limits import check_size
from sage_farey.support.progress import with_progress

from .branches import reciprocal_of_j
from .cover import Cover
from .dessin import POLES
from .enclosures import nearest_root
from .hauptmodul import coordinate_series
from .maps import Limits
from .models.embedded import Embedded
from .presentation import J_FACTOR, Presented
from .series import Series, combination, monomials_in
from .spans import kept_by, span

_SPARE_PRODUCTS = 3


def _monomial_basis(curve: Embedded, degree: int) -> list[Exponents]:
    ideal = curve.low.parent().ideal(curve.equations)
    leading = [f.lm().exponents()[0] for f in ideal.groebner_basis()]
    levels: list[list[Exponents]] = [[(0,) * len(curve.weights)]]
    while len(levels) <= degree:
        candidates = {
            (*m[:i], m[i] + 1, *m[i + 1 :])
            for i, weight in enumerate(curve.weights)
            for m in (levels[-weight] if weight <= len(levels) else ())
        }
        levels.append([m for m in sorted(candidates) if not any(_divides(k, m) for k in leading)])
    return levels[-1]


def _divides(first: Exponents, second: Exponents) -> bool:
    return all(a <= b for a, b in zip(first, second))


class ExactForms:
    def __init__(self, cover: Cover, action: CosetAction, limits: Limits) -> None:
        self._dessin, self._action, self._cover, self._limits = cover.dessin, action, cover, limits
        self._vertex = self._dessin.corners[POLES][0]
        self._width = self._dessin.vertices[self._vertex].multiplicity
        self._found = cover.pointed(limits, self._vertex)
        assert self._found.marked
        self._marked, self.field = self._found.marked, self._found.field.sage

    @cached_property
    def _curve(self) -> Embedded:
        found = self._found.map
        return found.embedded() if isinstance(found, Presented) else found

    @cached_property
    def power(self) -> SageElement:
        """The power of ``u`` by the width."""
        if not self._dessin.genus:
            assert isinstance(self._found.map, Presented)
            return self._found.map.u.leading_coefficient() * J_FACTOR
        chart = self._curve.chart(self._marked.point)
        top, low = chart.branch.leading_terms(chart.fraction)
        slope = self._marked.tangent[chart.moving]
        if low.start - top.start != self._width or not slope:
            raise ArithmeticError("the marked point is not the cusp")
        return J_FACTOR * top[top.start] / low[low.start] / slope**self._width

    def scale(self, bits: int) -> SageElement:
        power = self._found.field.value(self.power.__pari__(), bits)
        return nearest_root(power, self._width, self._marked.direction)

    def _level_1(self, series: Series, terms: int) -> Series:
        return series.substituted(~self.power, self._width).ending(terms)

    def _eisenstein(self, weight: int, terms: int) -> Series:
        factor, count = {2: -24, 4: 240}[weight], terms // self._width + 1
        sums = [factor * sigma(n, weight - 1) for n in range(1, count)]
        return self._level_1(Series.of(QQ, [1, *sums], 0, count), terms)

    def _over_j(self, terms: int) -> Series:
        """Return ``1728/j``, with so many terms."""
        return self._level_1(reciprocal_of_j(terms // self._width + 1), terms + self._width)

    def _on_the_line(self, law: Law, terms: int) -> list[Series]:
        assert isinstance(self._found.map, Presented)
        x, half = coordinate_series(self._found.map.times(J_FACTOR), terms), law.weight // 2
        found, size = x.theta() ** half, law.dimension(self._action)
        for own in self._cover.flat.exact(self._limits, self._vertex).formulas.coefficients.factors:
            order = (2 * half // 3, half // 2, half - law.is_cuspidal)[own.fibre]
            if order and (own.fibre == POLES or own.multiplicity == 1):
                value = x**0
                for c in own.f[1:]:
                    value = value * x + self._found.field.to_sage(c)
                found /= value**order
        basis = [found * ~found[found.start]]
        while len(basis) < size:
            basis.append(basis[-1] * x)
        for i, f in enumerate(basis):
            basis[i] = combination(basis[: i + 1], [*(-f[g.start] for g in basis[:i]), 1])
        return basis[::-1]

    def _coordinates(self, terms: int) -> list[Series]:
        chart = self._curve.chart(self._marked.point)
        order = chart.branch.leading_terms(chart.fraction)[0].start
        slope = self._marked.tangent[chart.moving]
        found = chart.branch.with_value(chart.fraction[::-1], order, self._over_j(terms), slope)
        found.insert(chart.fixed, Series.of(self.field, [1], 0, terms))
        return found

    def _weight_12(self, terms: int, chooser: random.Random) -> list[Series] | None:
        n, genus, curve = self._dessin.degree, self._dessin.genus, self._curve
        sheets = 2 if max(curve.weights) > 1 else max(3, 2 * genus - 2)
        degree = -(-(n + 2 * genus - 1) // sheets)
        zeros, terms = 2 * degree * sheets + n, max(terms, 2 * degree * sheets + n + 1)
        coordinates, over_j = self._coordinates(terms), self._over_j(terms)
        forms = list(map(monomials_in(coordinates), _monomial_basis(curve, degree)))
        system = span(forms + [f * over_j for f in forms])
        if len(system) != degree * sheets + n + 1 - genus:
            raise ArithmeticError("a linear system is not whole")
        linear = [f for f, weight in zip(coordinates, curve.weights) if weight == 1]
        factor = combination(linear, [chooser.randint(1, 9) for _ in linear]) ** degree
        found, cube = kept_by(factor, system, zeros + 1), self._eisenstein(4, terms) ** 3
        return [f * cube for f in found] if len(found) == n + 1 - genus else None

    def _by_division(self, law: Law, terms: int, attempt: int) -> list[Series] | None:
        chooser, least = random.Random(attempt), 24 + 2 * law.is_cuspidal
        steps = max(0, -(-(least - law.weight) // 12)) + attempt // 2
        high = Law(law.weight + 12 * steps, law.is_cuspidal)
        zeros = (high.weight + 12 * steps) * self._dessin.degree // 12
        if not (basis := self._weight_12(terms := max(terms, zeros + 1), chooser)):
            return None
        e2, e4 = (self._eisenstein(weight, terms) for weight in (2, 4))

        def general(weight: int) -> Series:
            if weight == 12:
                return combination(basis, [chooser.randint(-9, 9) for _ in basis])
            if weight >= 24:
                return general(12) * general(weight - 12)
            f = general(weight - 2)
            f = f.theta() - e2 * f * QQ(((weight - 2) * self._width, 12))
            return f + e4 * general(weight - 4) if weight > 14 else f

        def member() -> Series:
            if not law.is_cuspidal:
                return general(high.weight)
            f, g = general(12), general(high.weight - 14)
            return f.theta() * g * (high.weight - 14) - f * g.theta() * 12

        size = high.dimension(self._action)
        tasks = range(size + _SPARE_PRODUCTS)
        found = span([member() for _ in with_progress(tasks, "products of forms", len(tasks))])
        if len(found) != size:
            return None
        if steps:
            found = kept_by(self._over_j(zeros + 1) ** steps, found, zeros + 1)
            unit = ~(e4 ** (3 * steps))
            found = span([f * unit for f in found])
        return found if len(found) == law.dimension(self._action) else None

    def basis(self, law: Law, terms: int) -> list[Series]:
        """Return the reduced echelon basis, to at least so many terms."""
        size, n = law.dimension(self._action), self._dessin.degree
        terms = max(terms, size + 2)
        count_of_series = size + 4 * n * min(self._dessin.genus, 1)
        check_size(
            count_of_series * terms * (100 + 4 * terms) * self.field.degree(),
            f"{terms} exact terms of {size} forms",
        )
        if not size:
            return []
        if not self._dessin.genus:
            return self._on_the_line(law, terms + 1)
        return next(filter(None, (self._by_division(law, terms, k) for k in count())))
