"""The transformation law in weight 3 or more, as a linear system on the horocycles.

The form seen from the coset ``x`` satisfies ``f_x(z) = +-z^-k f_xS(-1/z)``. It is the series of
``periods.series`` times the *first power* ``e(shift (z + j - i HEIGHT) / w)``, where the shift is
1, or 1/2 at an irregular cusp in odd weight. The cusp forms are the kernel of the system.
"""

from __future__ import annotations

import math
from functools import partial

import numpy as np
from scipy import fft

from ..floats import float_inverse, matmul
from ..limits import check_size
from .horocycle import sample_points, series_from_samples
from .krylov import bicgstab
from .layout import HEIGHT, Layout

# A dense system of this size costs next to nothing.
_CHEAP_SIZE = 400


def half_shifts(layout: Layout, weight: int) -> np.ndarray:
    """Return twice the shift of each coset."""
    action = layout.action
    return 2 - weight % 2 * np.asarray(action.irregular)[np.asarray(action.cusp)[layout.cosets]]


def crossing_signs(layout: Layout, weight: int) -> np.ndarray:
    """Return the sign in the transformation law of each coset."""
    flips = np.asarray(layout.action.flip)[layout.cosets]
    return (1 - 2 * (weight & (layout.states ^ layout.states[layout.opposite] ^ flips) & 1))[
        layout.opposite
    ]


def terms_in_weight(weight: int, bits: int) -> int:
    """Return the ``K`` at which Hecke's bound for the terms falls below ``2^-bits``."""
    decay = 2 * math.pi * float(HEIGHT)
    terms = math.ceil(max(bits * math.log(2), weight) / decay)
    for _ in range(8):
        growth = weight / 2 * math.log(4 * math.pi * math.e * terms / weight)
        terms = math.ceil((bits * math.log(2) + growth) / decay)
    return terms


class Transformation:
    """The system for ``terms`` coefficients for each coset. Values go by form, coset and point."""

    def __init__(self, layout: Layout, weight: int, terms: int) -> None:
        self.layout, self.terms = layout, terms
        points = np.array([complex(x, y) for x, y in sample_points(terms)])
        low, high = (2j * math.pi * (z - 1j * float(HEIGHT)) for z in (points, -1 / points))
        shifts = half_shifts(layout, weight)[:, None] / (2 * layout.widths[:, None])
        steps = 2j * math.pi * layout.residues[:, None]
        self._powers = np.exp(np.outer(np.arange(terms), high))
        self._fractional = np.exp(np.outer(layout.residues / layout.widths, high))
        self._undo_first_power = np.exp(-shifts * (low + steps))
        self._automorphy = (
            np.exp(shifts * (high + steps))[layout.opposite]
            * crossing_signs(layout, weight)[:, None]
            / points**weight
        )
        self._weights = [
            np.exp(-np.arange(terms * width) * low[0] / width) for width, _ in layout.blocks
        ]

    def coefficients(self, values: np.ndarray) -> np.ndarray:
        """Return the series nearest to given values of the forms on the horocycles."""
        values, transform = values * self._undo_first_power, partial(fft.fft, norm="forward")
        return series_from_samples(self.layout, values, transform, self._weights)

    def defect(self, series: np.ndarray) -> np.ndarray:
        """Return the left side minus the right side, as series."""
        forms, samples = len(series), 2 * self.terms
        high = matmul(series.reshape(-1, self.terms), self._powers).reshape(forms, -1, samples)
        high *= self._fractional
        for width, places in self.layout.blocks:
            block = high[:, places].reshape(forms, -1, width, samples)
            high[:, places] = fft.ifft(block, axis=2, norm="forward").reshape(forms, -1, samples)
        return series - self.coefficients(high[:, self.layout.opposite] * self._automorphy)


class SlowModes:
    """The system on the first terms of each coset, made regular by a border and inverted."""

    def __init__(self, layout: Layout, weight: int, dimension: int) -> None:
        index = len(layout.cosets)
        self.terms = min(terms_in_weight(weight, 16), max(2 + weight // 4, _CHEAP_SIZE // index))
        size = index * self.terms
        check_size(80 * size**2, f"the system for the cusp forms of weight {weight}")
        coarse, rows = Transformation(layout, weight, self.terms + 1), []
        for units in np.array_split(np.eye(size), size**2 // 2**17 + 1):
            series = np.pad(units.reshape(-1, index, self.terms), [(0, 0), (0, 0), (0, 1)])
            rows.append(coarse.defect(series + 0j)[..., :-1].reshape(-1, size))
        self._kernel, self._cokernel, self._inverse = _bordered(np.vstack(rows), dimension)
        # By how much the error can exceed the defect.
        self.condition = max(1.0, float(np.abs(self._inverse).sum(axis=0).max()))

    def first_guess(self) -> np.ndarray:
        """Return rough series for a basis."""
        return self._kernel.reshape(len(self._kernel), -1, self.terms)

    def solve(self, system: Transformation, values: np.ndarray, bits: int) -> np.ndarray:
        """Return the series that leave about ``2^-bits`` of a defect."""
        shape = len(values), -1, self.terms

        def slow(series: np.ndarray) -> np.ndarray:
            return series[..., : self.terms].reshape(len(series), -1)

        def bordered(series: np.ndarray) -> np.ndarray:
            result, border = system.defect(series), matmul(slow(series), self._kernel.conj().T)
            result[..., : self.terms] += matmul(border, self._cokernel).reshape(shape)
            return result

        def precondition(series: np.ndarray) -> np.ndarray:
            result = series.copy()
            result[..., : self.terms] = matmul(slow(series), self._inverse).reshape(shape)
            return result

        return bicgstab(bordered, precondition, system.coefficients(values), bits)


def _bordered(rows: np.ndarray, dimension: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Return the near kernel and cokernel of a map on rows, and its inverse once they are tied."""
    shape = 2, dimension, 2 * len(rows)
    kernel, cokernel = (
        np.random.RandomState(0).standard_normal(shape).view(complex) / len(rows) ** 0.5
    )
    inverse = float_inverse(rows + matmul(kernel.conj().T, cokernel))
    kernel, cokernel = (
        np.linalg.qr(columns)[0].T
        for columns in (matmul(cokernel, inverse).T, matmul(inverse, kernel.conj().T).conj())
    )
    return kernel, cokernel, float_inverse(rows + matmul(kernel.conj().T, cokernel))
