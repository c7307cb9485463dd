"""Points of a model modulo a prime, counted from its equations alone."""

from functools import cache

import numpy as np

from sage_farey import ModularCurve
from sage_farey.engine.equations.arcs import PolynomialSystem
from sage_farey.engine.equations.residues import Residues
from tests.samples import published


def published_models(*kinds):
    rows = published("xh_models_low") + published("xh_models_high")
    return [row for row in rows if row["kind"] in kinds or not kinds]


@cache
def _curve(level, generators):
    return ModularCurve(level, generators)


def curve_of(row):
    return _curve(row["level"], str(row["gens"]))


def values(polynomial, points, prime):
    total = np.zeros(len(points), int)
    for exponents, c in polynomial.dict().items():
        term = int(c) % prime
        for i, n in exponents.sparse_iter():
            term = term * points[:, i] ** n % prime
        total += term
    return total % prime


def by_brute_force(equations, weights, prime):
    """Return the solutions whose first coordinate of weight 1 that is not 0 is 1."""
    found, sizes = [], [prime] * len(weights)
    for first in (i for i, weight in enumerate(weights) if weight == 1):
        sizes[first] = 1
        points = np.indices(sizes).reshape(len(sizes), -1).T
        points[:, first] = 1
        for f in equations:
            points = points[values(f, points, prime) == 0]
        found += points.tolist()
    return found


def points_modulo(curve, prime):
    equations, weights = curve._model.equations, curve._model.weights
    if prime ** (len(weights) - 1) < 10**6:
        return len(by_brute_force(equations, weights, prime))
    return sum(1 for _ in Residues(PolynomialSystem(equations, len(weights)), prime).points())
