"""Schwarz's alternating method in machine precision. Nothing here needs to be trusted.

The real part ``h_x`` of the integral of a cusp form satisfies ``h_x(z) = h_xS(-1/z) + e_x``, with
a real constant for each edge. On a horocycle, where ``-1/z`` lies higher than ``z``, the right
side is a weighted mean of the values on the horocycles, so the system is well conditioned.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence

import numpy as np
from sage.rings.rational_field import QQ
from scipy import fft

from ..aliases import SageElement
from ..floats import float_inverse, matmul
from .krylov import bicgstab
from .layout import HEIGHT, Layout

_MOST_SLOW_MODES = 5000


def sample_points(terms: int) -> list[tuple[SageElement, SageElement]]:
    """Return the real and imaginary parts of the points at which each coset is sampled."""
    return [(QQ((2 * s + 1 - 2 * terms, 4 * terms)), HEIGHT) for s in range(2 * terms)]


def series_from_samples(
    layout: Layout,
    values: np.ndarray,
    transform: Callable[[np.ndarray], np.ndarray],
    weights: Sequence[np.ndarray],
) -> np.ndarray:
    """Transform the values round each cusp, weight the first modes, and deal them to its cosets."""
    forms, terms = len(values), values.shape[2] // 2
    result = np.empty((*values.shape[:2], terms), dtype=complex)
    for (width, places), factors in zip(layout.blocks, weights):
        cusps = values[:, places].reshape(forms, -1, 2 * terms * width)
        modes = transform(cusps)[..., : terms * width] * factors
        result[:, places] = (
            modes.reshape(forms, -1, terms, width).swapaxes(2, 3).reshape(forms, -1, terms)
        )
    return result


class Horocycles:
    """The system for ``terms`` coefficients for each coset. Values go by form, coset and point."""

    def __init__(self, layout: Layout, terms: int) -> None:
        self.layout, self.terms = layout, terms
        points = np.array([complex(x, y) for x, y in sample_points(terms)])
        phases = 2j * math.pi * (-1 / points - 1j * float(HEIGHT))
        self._powers = np.exp(np.outer(np.arange(terms), phases))
        self._shares = layout.widths[layout.residues == 0] / len(layout.cosets)
        self._fractional = 0.5 * np.exp(np.outer(layout.residues / layout.widths, phases))
        self._weights = []
        for width, _ in layout.blocks:
            modes = np.arange(terms * width)
            weights = np.exp(-2j * math.pi * modes * points[0].real / width) / (terms * width)
            weights[0] /= 2
            self._weights.append(weights)

    def coefficients(self, values: np.ndarray) -> np.ndarray:
        """Return the series whose real parts have given values on the horocycles."""
        return series_from_samples(self.layout, values, fft.rfft, self._weights)

    def defect(self, series: np.ndarray) -> np.ndarray:
        """Return the left side minus the right side, as series, plus what fixes the constant."""
        forms, samples = len(series), 2 * self.terms
        sums = matmul(series.reshape(-1, self.terms), self._powers).reshape(forms, -1, samples)
        sums *= self._fractional
        high = np.empty(sums.shape)
        for width, places in self.layout.blocks:
            block = sums[:, places].reshape(forms, -1, width, samples)
            # Twice the real part, as a sequence with half the frequencies.
            folded = block[:, :, : width // 2 + 1]
            folded[:, :, 1:] += block[:, :, : (width - 1) // 2 : -1].conj()
            folded[:, :, 0] *= 2
            high[:, places] = fft.irfft(folded, width, axis=2, norm="forward").reshape(
                forms, -1, samples
            )
        result = series - self.coefficients(high[:, self.layout.opposite])
        constants = self.layout.residues == 0
        result[:, constants, 0] += matmul(series[:, constants, 0].real, self._shares)[:, None]
        return result

    def solve(self, values: np.ndarray, bits: int, slow_modes: np.ndarray | None) -> np.ndarray:
        """Return the series that leave about ``2^-bits`` of a defect."""

        def precondition(series: np.ndarray) -> np.ndarray:
            if slow_modes is None:
                return series
            result = series.copy()
            result[..., 0] = matmul(series[..., 0].copy().view(float), slow_modes).view(complex)
            return result

        return bicgstab(self.defect, precondition, self.coefficients(values), bits)


def slow_mode_inverse(layout: Layout) -> np.ndarray | None:
    """Return the inverse of the system on the first coefficient of each coset, if it is small.

    Those modes are the slow ones, so this takes most of the work off the iteration.
    """
    size = 2 * len(layout.cosets)
    if size > _MOST_SLOW_MODES:
        return None
    coarse, rows = Horocycles(layout, 2), []
    for units in np.array_split(np.eye(size), size**2 // 2**17 + 1):
        series = np.stack([units.view(complex), np.zeros((len(units), size // 2))], axis=-1)
        rows.append(coarse.defect(series)[..., 0].copy().view(float))
    return float_inverse(np.vstack(rows))
