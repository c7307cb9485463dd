"""Where the vertices lie, in machine precision, by Hejhal's method for one form of weight 2.

That is the derivative of a Hauptmodul, or in genus 1 the differential. Unlike the function itself,
it keeps its relative precision where vertices crowd together.

The solver of ``expansions.numerical`` uses Hejhal's method too, but iterates, to any precision, for
forms without poles. This form has a pole, and Newton's method needs only one dense solve of it.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from sage.rings.complex_arb import ComplexBallField
from sage.sets.disjoint_set import DisjointSet

from sage_farey.numerics.floats import float_inverse, matmul
from sage_farey.support.aliases import SageElement
from sage_farey.support.limits import check_size
from sage_farey.support.permutations import cycles_of
from sage_farey.support.progress import with_progress

from .dessin import ONES, POLES, ZEROS, Dessin

# The height of the samples, and a point of a tile that no symmetry fixes.
_HEIGHT, _INSIDE = 0.8, 0.137 + 1.9j
_CORNERS = {ZEROS: np.exp(1j * np.pi / 3), ONES: 1j}
_MOST_REFINEMENTS = 20
# Sums of floats are exact in this.
_SUMS = ComplexBallField(1200)


class Start(NamedTuple):
    """The vertices in the plane, perhaps modulo periods. None is near infinity, or on a torus 0."""

    points: list[SageElement]
    periods: tuple[complex, complex] | None


class _Series:
    """At each cusp, the coefficients times their power of ``q`` at the height of the samples."""

    def __init__(self, dessin: Dessin, terms: int) -> None:
        self._dessin, self._terms, self._cusps = dessin, terms, cycles_of(dessin.at_poles)
        self._starts = terms * np.cumsum([0, *map(len, self._cusps)])
        self._place = {edge: (i, k) for i, c in enumerate(self._cusps) for k, edge in enumerate(c)}
        self.widest = max(self._cusps, key=len)[0]
        # The coefficient of 1/q at the widest cusp comes last.
        self._pole = None if dessin.genus else self._place[self.widest][0]

    def _waves(self, edge: int, points: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Return the unknowns of a coset's series, their frequencies, and their values."""
        cusp, offset = self._place[edge]
        columns = np.arange(self._starts[cusp], self._starts[cusp + 1])
        powers = columns - columns[0] + 1
        if cusp == self._pole:
            columns, powers = np.append(columns, self._starts[-1]), np.append(powers, -1)
        rates = 2j * np.pi * powers / len(self._cusps[cusp])
        return columns, rates, np.exp(np.outer(points + offset - 1j * _HEIGHT, rates))

    def _transfer(self) -> np.ndarray:
        """Return the coefficients that the transformation law gives, from the present ones."""
        size, count = self._starts[-1], 2 * self._terms
        check_size(64 * int(size) ** 2, f"the series of a Belyi map of index {self._dessin.degree}")
        points = (np.arange(count) + 0.5) / count - 0.5 + 1j * _HEIGHT
        result, opposite = np.zeros((size + 1, size + 1), complex), self._dessin.at_ones
        for edge, other in with_progress(enumerate(opposite), "tiles sampled", len(opposite)):
            rows, _, own = self._waves(edge, points)
            columns, _, values = self._waves(other, -1 / points)
            samples = count * len(self._cusps[self._place[edge][0]])
            block = matmul(own.conj().T, values / points[:, None] ** 2)
            result[np.ix_(rows, columns)] += block / samples
        return result[:size]

    def solve(self) -> np.ndarray:
        transfer = self._transfer()
        square, right = -transfer[:, :-1], transfer[:, -1]
        square[np.diag_indices(len(square))] += 1
        if self._pole is None:
            # The system is singular, so a coefficient takes the place of one of its equations.
            right = np.exp(1j * np.arange(len(square)) ** 2)
            square[:, self._starts[self._place[self.widest][0]]] += right
        inverse, found = float_inverse(square), np.zeros(len(square), complex)
        for _ in range(_MOST_REFINEMENTS):
            found += (step := matmul(inverse, right - matmul(square, found)))
            sizes = (np.maximum.reduceat(np.abs(x), self._starts[:-1]) for x in (step, found))
            if (np.divide(*sizes) < 1e-10).all():
                break
        return np.append(found, 1)

    def integral(self, coefficients: np.ndarray, edge: int, point: complex) -> complex:
        """Return the integral from the cusp to a point of a tile; at the pole, with no constant."""
        columns, rates, values = self._waves(edge, np.array([point]))
        return complex((values[0] * coefficients[columns] / rates).sum())


def _lattice(loops: np.ndarray) -> tuple[complex, complex]:
    """Return the two periods that span the least area."""
    loops = loops[np.abs(loops) > 1e-5 * np.abs(loops).max()]
    areas = np.outer(loops.conj(), loops).imag
    i, j = divmod(int(np.where(areas > 1e-4 * areas.max(), areas, np.inf).argmin()), len(loops))
    return complex(loops[i]), complex(loops[j])


def _of_modular(dessin: Dessin, terms: int) -> Start:
    series = _Series(dessin, terms)
    found, poles = series.solve(), dessin.corners[POLES]
    sides = [
        (poles[edge], dessin.corners[fibre][edge], series.integral(found, edge, corner))
        for edge in range(dessin.degree)
        for fibre, corner in _CORNERS.items()
    ]
    # A tree of the shortest sides keeps each small distance accurate.
    parts = DisjointSet(len(dessin.vertices))
    tree: list[list[tuple[int, complex]]] = [[] for _ in dessin.vertices]
    for first, second, side in sorted(sides, key=lambda side: abs(side[2])):
        if parts.find(first) != parts.find(second):
            parts.union(first, second)
            tree[first].append((second, side))
            tree[second].append((first, -side))
    order = [root := poles[series.widest]]
    places = {root: _SUMS(-series.integral(found, series.widest, _INSIDE))}
    for vertex in order:
        for other, side in tree[vertex]:
            if other not in places:
                places[other] = places[vertex] + _SUMS(side)
                order.append(other)
    points = [places[i] for i in range(len(places))]
    if dessin.genus:
        loops = [complex(points[second] - points[first]) - side for first, second, side in sides]
        return Start(points, _lattice(np.array(loops)))
    return Start([_SUMS(0) if i == root else ~z for i, z in enumerate(points)], None)


def first_approximation(dessin: Dessin, terms: int) -> Start:
    """Each of the terms, for a unit of width, gives about 7 bits."""
    if dessin.is_modular():
        return _of_modular(dessin, terms)
    finer = dessin.subdivided()
    points, periods = _of_modular(finer, terms)
    sides = (6 * edge + (0, 1, 3)[fibre] for fibre, _, edge in dessin.vertices)
    return Start([points[finer.corners[POLES][side]] for side in sides], periods)
