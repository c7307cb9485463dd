"""Rational points of bounded height, by lattices that follow the curve p-adically, after Elkies.

On a small disc the curve is close to its osculating flag. So all its integer points there lie in a
sparse lattice, and the disc is cut up until that lattice has at most one short vector.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import count
from math import comb

import numpy as np
from sage.libs.pari import pari

from sage_farey.engine.topology.cosets.units import good_primes
from sage_farey.kernel.echelon import Echelon
from sage_farey.numerics.floats import matmul
from sage_farey.support.aliases import PariObject
from sage_farey.support.progress import reporter

from .arcs import Chart, PolynomialSystem
from .model import Model
from .residues import Residues


def _chart(system: PolynomialSystem, point: np.ndarray, prime: int) -> Chart | None:
    """Return a chart modulo a prime, unless the point is singular there."""
    free = np.delete(np.arange(system.count), np.flatnonzero(point)[0])
    rows = (system.jacobian(point)[:, free] % prime).astype(float, order="C")
    span = Echelon(len(free), prime)
    equations = [i for i, row in enumerate(rows) if span.add(row)]
    if len(equations) != len(free) - 1:
        return None
    return Chart(int(np.delete(free, span.pivots)[0]), free[span.pivots].tolist(), equations)


def _smooth_reduction(
    system: PolynomialSystem, level: int
) -> tuple[int, list[tuple[np.ndarray, Chart]]]:
    """Return the first prime at which all rational points are smooth, and those points."""
    for prime in good_primes(level):
        found = []
        for point in (point.astype(object) for point in Residues(system, prime).points()):
            if (chart := _chart(system, point, prime)) is None:
                break
            found.append((point, chart))
        else:
            break
    return prime, found


def _to_pari(entries: np.ndarray) -> PariObject:
    return pari.matrix(*entries.shape, entries.ravel().tolist())


def _disc(
    system: PolynomialSystem, point: np.ndarray, chart: Chart, prime: int, digits: int
) -> PariObject:
    """Return the coefficients in ``s`` of the points that reduce to one, to so many digits."""
    modulus = prime**digits

    def inverse() -> np.ndarray:
        square = _to_pari(system.jacobian(point)[np.ix_(chart.equations, chart.unknowns)])
        found = square.matinvmod(modulus)
        return np.array([list(map(int, column)) for column in found], object).T

    for _ in range(digits.bit_length()):
        step = matmul(inverse(), system.values(point, chart.equations))
        point[chart.unknowns] = (point[chart.unknowns] - step) % modulus
    scales = np.array([prime**n for n in range(digits)], object)
    return _to_pari(system.arc(point, chart, inverse(), digits, modulus) * scales % modulus)


def squared_radius(variables: int, bound: int) -> int:
    """``n B^2``: no point of height at most ``B`` is longer."""
    return variables * bound * bound


def short_vectors(model: Model, bound: int) -> Iterator[list[int]]:
    """Yield vectors, among which is each point of the curve up to a height."""
    system = PolynomialSystem(model.equations, size := model.ring.ngens())
    (prime, points), radius = (
        _smooth_reduction(system, model.source.level),
        squared_radius(size, bound),
    )
    # With this modulus, the lattice of a single p-adic point has only one short vector.
    digits = next(n for n in count(1) if prime**n > radius << size)
    modulus, indices = pari(prime**digits), range(digits)
    # To replace s by c + p s. A disc of depth k has only so many coefficients as digits / k.
    shifts = [
        pari.matrix(
            digits,
            digits,
            [comb(i, j) * c ** max(0, i - j) * prime**j for i in indices for j in indices],
        )
        for c in range(prime)
    ]
    blocks: dict[int, list[PariObject]] = {}

    def parts(disc: PariObject, depth: int) -> list[tuple[PariObject, int]]:
        if depth not in blocks:
            masks = (2 ** -(-digits // k) - 1 for k in (depth, depth + 1))
            rows, columns = masks
            blocks[depth] = [shift.vecextract(rows, columns) for shift in shifts]
        return [(disc * shift % modulus, depth + 1) for shift in blocks[depth]]

    report, done = reporter("millionths of the search", 10**6), 0.0
    for point, chart in points:
        waiting = [(_disc(system, point, chart, prime, digits), 1)]
        while waiting:
            disc, depth = waiting.pop()
            lattice = disc.mathnfmodid(modulus)
            lattice *= lattice.qflll()
            # A short vector has no part along the last vectors, if their projections are long.
            squares = (lattice.mattranspose() * lattice).qfgaussred()
            if any(squares[i, i] <= radius for i in range(1, size)):
                waiting += parts(disc, depth)
                continue
            if squares[0, 0] <= radius:
                yield list(map(int, lattice[0]))
            report(int(done := done + 10**6 / len(points) / prime ** (depth - 1)))
