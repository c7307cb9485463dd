"""The system on the first terms of each coset, inverted, as a preconditioner.

The series obey their law if ``c = c M``, where ``M`` carries them across each edge by ``z ->
-1/z``. That lifts a point of the horocycle, and so damps the ``n``-th term of each coset
exponentially in ``n``. In blocks for the first terms and the rest,

    1 - M  =  [A, *; small, 1 + small].

``A`` is like the Laplacian of the graph of cosets, and has its small eigenvalues: those are the
slow modes. With the inverse of ``A`` on the first terms and 1 on the rest, van der Vorst's BiCGStab
needs few steps. The integrals of a large group do without, as that inverse would cost more.

From weight 2 on, the forms are the kernel of the system, and Riemann and Roch give its dimension
``d``. With orthonormal rows ``K`` for the near kernel of ``A`` and ``C`` for its cokernel, the
*bordered* matrix ``A + K* C`` is regular, and solves ``x A = y`` whenever that has a solution.
``K`` and ``C`` come from the inverse of ``A`` plus a random matrix of rank ``d``. None of this is
trusted: the manual's page on proofs bounds the error from the result alone.
"""

from __future__ import annotations

import numpy as np

from sage_farey.numerics.floats import float_inverse, matmul
from sage_farey.support.limits import check_size
from sage_farey.support.progress import with_progress

from .krylov import bicgstab
from .law import Law
from .layout import Layout
from .system import HorocycleSystem

# A dense system of this size costs next to nothing.
_CHEAP_SIZE = 400
# Integrals can do without, and above this size they are better off so.
_MOST_FOR_INTEGRALS = 5000


class SlowModes:
    """Forms are the kernel of their system, which a border of that size makes regular."""

    def __init__(self, layout: Layout, law: Law) -> None:
        index, self._kind = len(layout.cosets), float if law.is_real else complex
        if law.is_real:
            self.terms = int(2 * index <= _MOST_FOR_INTEGRALS)
        else:
            self.terms = min(law.terms(16), max(2 + law.weight // 4, _CHEAP_SIZE // index))
        # The system of the integrals is linear over the reals only.
        size = index * self.terms * (1 + law.is_real)
        if not law.is_real:
            check_size(80 * size**2, f"the system for the cusp forms of weight {law.weight}")
        coarse, rows = (
            HorocycleSystem(layout, law, self.terms + 1),
            np.empty((size, size), self._kind),
        )
        starts = range(0, size, step := 2**17 // max(1, size) + 1)
        for start in with_progress(starts, "blocks of a system written", len(starts)):
            units = np.eye(min(step, size - start), size, start, dtype=self._kind)
            series = np.pad(self._as_series(units), [(0, 0), (0, 0), (0, 1)])
            rows[start : start + step] = self._as_rows(coarse.defect(series))
        self._border = None if law.is_real else _border(rows, law.dimension(layout.action))
        if self._border:
            rows += matmul(self._border[0].conj().T, self._border[1])
        self._inverse = float_inverse(rows)

    def _as_rows(self, series: np.ndarray) -> np.ndarray:
        slow = np.ascontiguousarray(series[..., : self.terms])
        return slow.reshape(len(series), -1).view(self._kind)

    def _as_series(self, rows: np.ndarray) -> np.ndarray:
        return np.ascontiguousarray(rows).view(complex).reshape(len(rows), -1, self.terms)

    def kernel(self) -> np.ndarray:
        """Return rough series for a basis of the forms."""
        assert self._border
        return self._as_series(self._border[0])

    def solve(self, system: HorocycleSystem, values: np.ndarray, bits: int) -> np.ndarray:
        """Return the series that leave about ``2^-bits`` of a defect."""

        def bordered(series: np.ndarray) -> np.ndarray:
            result = system.defect(series)
            if self._border:
                kernel, cokernel = self._border
                along_kernel = matmul(self._as_rows(series), kernel.conj().T)
                result[..., : self.terms] += self._as_series(matmul(along_kernel, cokernel))
            return result

        def precondition(series: np.ndarray) -> np.ndarray:
            if not self.terms:
                return series
            result = series.copy()
            result[..., : self.terms] = self._as_series(
                matmul(self._as_rows(series), self._inverse)
            )
            return result

        return bicgstab(bordered, precondition, system.coefficients(values), bits)


def _border(rows: np.ndarray, dimension: int) -> tuple[np.ndarray, np.ndarray]:
    """Return the near kernel and cokernel of a map on rows, by way of a random border."""
    shape = 2, dimension, 2 * len(rows)
    left, right = np.random.RandomState(0).standard_normal(shape).view(complex) / len(rows) ** 0.5
    inverse = float_inverse(rows + matmul(left.conj().T, right))
    kernel, cokernel = matmul(right, inverse).T, matmul(inverse, left.conj().T).conj()
    return np.linalg.qr(kernel)[0].T, np.linalg.qr(cokernel)[0].T
