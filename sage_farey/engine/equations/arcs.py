"""Power series that follow a curve through a smooth point, over Q or modulo a prime's power."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from gmpy2 import mpq
from sage.matrix.constructor import matrix
from sage.rings.power_series_ring import PowerSeriesRing
from sage.rings.rational_field import QQ

from sage_farey.numerics.floats import matmul
from sage_farey.numerics.linear_algebra import row_relations
from sage_farey.support.aliases import Polynomial, SageElement

from .model import Model


class PolynomialSystem:
    """Integral equations in arrays. A monomial lists its variables, padded by a constant 1."""

    def __init__(self, equations: Sequence[Polynomial], count: int) -> None:
        terms = [f.dict() for f in equations]
        monomials = sorted({tuple(m) for some in terms for m in some})
        places, degree = {m: i for i, m in enumerate(monomials)}, max(map(sum, monomials))
        self.count, self.coefficients = count, np.zeros((len(terms), len(places)), object)
        for row, some in zip(self.coefficients, terms):
            row[[places[tuple(m)] for m in some]] = list(map(int, some.values()))
        self.factors = np.array(
            [np.repeat(range(count + 1), (*m, degree - sum(m))) for m in monomials]
        )

    def values(self, point: np.ndarray, rows: list[int]) -> np.ndarray:
        return matmul(self.coefficients[rows], np.append(point, 1)[self.factors].prod(axis=1))

    def jacobian(self, point: np.ndarray) -> np.ndarray:
        entries, size = np.append(point, 1)[self.factors], len(self.factors)
        slopes = np.zeros((size, self.count + 1), object)
        for i, column in enumerate(self.factors.T):
            slopes[range(size), column] += np.delete(entries, i, axis=1).prod(axis=1)
        result = np.zeros((len(self.coefficients), self.count), object)
        for i in range(self.count):
            used = np.flatnonzero(slopes[:, i])
            result[:, i] += matmul(self.coefficients[:, used], slopes[used, i])
        return result

    def arc(
        self,
        point: np.ndarray,
        chart: Chart,
        inverse: np.ndarray,
        terms: int,
        modulus: int | None = None,
    ) -> np.ndarray:
        """Return a row for each coordinate. ``inverse`` is that of the chart's Jacobian matrix."""
        series = np.zeros((self.count + 1, terms), object)
        series[:, 0], series[chart.parameter, 1:2] = np.append(point, 1), 1
        # The products of the first factors of each monomial.
        partial = np.zeros((*self.factors.T.shape, terms), object)
        coefficients = self.coefficients[chart.equations]

        def fill(n: int) -> None:
            partial[0, :, n] = series[self.factors[:, 0], n]
            for i in range(1, len(partial)):
                pairs = partial[i - 1, :, : n + 1] * series[self.factors[:, i], n::-1]
                partial[i, :, n] = pairs.sum(axis=1)

        for n in range(terms):
            if n:
                fill(n)
                step = -matmul(inverse, matmul(coefficients, partial[-1, :, n]))
                series[chart.unknowns, n] = step % modulus if modulus else step
            fill(n)
        return series[:-1]


class Chart(NamedTuple):
    """Near a point, one coordinate is constant, and some equations give the others from one."""

    parameter: int
    unknowns: list[int]
    equations: list[int]


def rational_arc(model: Model, point: Sequence[SageElement], terms: int) -> list[SageElement]:
    """Return series in a local parameter at a rational point."""
    ring, count = PowerSeriesRing(QQ, "t"), len(point)
    fixed = next(i for i, x in enumerate(point) if x and model.weights[i] == 1)
    if terms == 1 or not model.equations:
        return [ring([x, int(i != fixed)], terms) for i, x in enumerate(point)]
    system = PolynomialSystem(model.equations, count)
    start = np.array([mpq(int(x.numerator()), int(x.denominator())) for x in point], object)
    jacobian, free = (
        matrix(QQ, system.jacobian(start).tolist()),
        [i for i in range(count) if i != fixed],
    )
    equations = row_relations(jacobian)[0]
    unknowns = [free[i] for i in row_relations(jacobian[equations, free].transpose())[0]]
    (parameter,) = set(free) - set(unknowns)
    inverse = np.array(
        [list(map(mpq, row)) for row in jacobian[equations, unknowns].inverse()], object
    )
    rows = system.arc(start, Chart(parameter, unknowns, equations), inverse, terms)
    return [ring(list(map(QQ, row)), terms) for row in rows.tolist()]
