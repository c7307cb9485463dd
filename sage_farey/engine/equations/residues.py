"""The points of a projective curve modulo a small prime, however many its variables are."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from sage_farey.kernel.echelon import Echelon
from sage_farey.numerics.floats import matmul
from sage_farey.support.progress import reporter

from .arcs import PolynomialSystem

# A linear space is tried point by point if that takes at most so many products.
_MOST_TRIED = 2**18


class Residues:
    def __init__(self, system: PolynomialSystem, prime: int) -> None:
        self._prime, self._factors, count = prime, system.factors, system.count
        self._coefficients = (system.coefficients % prime).astype(float)
        is_quadratic = (system.factors < count).sum(axis=1) == 2
        rows = self._coefficients[~self._coefficients[:, ~is_quadratic].any(axis=1)]
        self._quadrics = np.zeros((len(rows), count, count))
        self._quadrics[(slice(None), *system.factors[is_quadratic, :2].T)] = rows[:, is_quadratic]
        self._report, self._tried = reporter(f"linear spaces searched modulo {prime}", None), 0

    def _among_all(self, space: np.ndarray) -> Iterator[np.ndarray]:
        steps = np.indices((1, *[self._prime] * (len(space) - 1))).reshape(len(space), -1).T
        steps[:, 0] = 1
        points = matmul(steps, space).astype(np.int64) % self._prime
        padded = np.hstack([points, steps[:, :1]])
        monomials = padded[:, self._factors].prod(axis=2) % self._prime
        values = matmul(monomials.astype(float), self._coefficients.T) % self._prime
        yield from points[~values.any(axis=1)]

    def _linear_equations(self, space: np.ndarray) -> np.ndarray:
        """Return the echelon basis of those that the quadrics span on a space; constants last."""
        forms = matmul(space, matmul(self._quadrics, space.T) % self._prime)
        both = np.triu(forms + forms.swapaxes(1, 2), 1) + forms * np.eye(len(space))
        rows, columns = np.triu_indices(len(space))
        entries = np.ascontiguousarray(both[:, rows[::-1], columns[::-1]])
        span = Echelon(len(rows), self._prime)
        for row in entries:
            span.add(row)
        found = [row[-len(space) :] for row in span.reduced_rows() if not any(row[: -len(space)])]
        return np.array(found, float).reshape(-1, len(space))

    def _within(self, space: np.ndarray) -> Iterator[np.ndarray]:
        """Yield the points of the form: the first row, plus a combination of the others."""
        self._report(self._tried)
        self._tried += 1
        if self._prime ** (len(space) - 1) * self._factors.size <= _MOST_TRIED or len(space) <= 2:
            yield from self._among_all(space)
        elif len(equations := self._linear_equations(space)[:, ::-1]):
            pivots = [np.flatnonzero(row)[-1] for row in equations]
            if 0 not in pivots:
                solved = (space - matmul(equations.T, space[pivots])) % self._prime
                yield from self._within(np.delete(solved, pivots, axis=0))
        else:
            for c in range(self._prime):
                yield from self._within(
                    np.vstack([(space[0] + c * space[1]) % self._prime, space[2:]])
                )

    def points(self) -> Iterator[np.ndarray]:
        """Yield each point, with 1 as its first entry that is not 0."""
        identity = np.eye(self._quadrics.shape[1])
        for first in range(len(identity)):
            yield from self._within(identity[first:])
