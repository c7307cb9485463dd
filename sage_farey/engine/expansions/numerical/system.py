"""The law as a linear system on the horocycles, in machine precision. None of it is trusted.

On a horocycle ``-1/z`` lies higher than ``z``, so the right side of the law is a weighted mean of
the values on the horocycles, and the system is well conditioned. For the real parts of integrals,
this is Schwarz's alternating method.
"""

from __future__ import annotations

import math

import numpy as np
from sage.rings.rational_field import QQ
from scipy import fft

from sage_farey.numerics.floats import matmul
from sage_farey.support.aliases import SageElement

from .law import Law
from .layout import HEIGHT, Layout


def sample_points(terms: int) -> list[tuple[SageElement, SageElement]]:
    """Return the real and imaginary parts of the points at which each coset is sampled."""
    return [(QQ((2 * s + 1 - 2 * terms, 4 * terms)), HEIGHT) for s in range(2 * terms)]


def _real_part_round_cusps(sums: np.ndarray) -> np.ndarray:
    """Return the real parts of ``sum(sums[r] e(r j / w))``, along the last axis but one."""
    width = sums.shape[2]
    # Twice the real part is a sequence with half the frequencies.
    folded = sums[:, :, : width // 2 + 1]
    folded[:, :, 1:] += sums[:, :, : (width - 1) // 2 : -1].conj()
    folded[:, :, 1:] /= 2
    return fft.irfft(folded, width, axis=2, norm="forward")


class HorocycleSystem:
    """The system for ``terms`` coefficients for each coset. Values go by form, coset and point."""

    def __init__(self, layout: Layout, law: Law, terms: int) -> None:
        self.layout, self.law, self.terms = layout, law, terms
        points = np.array([complex(x, y) for x, y in sample_points(terms)])
        low, high = (2j * math.pi * (z - 1j * float(HEIGHT)) for z in (points, -1 / points))
        self._powers = np.exp(np.outer(np.arange(terms), high))
        self._fractional = np.exp(np.outer(layout.residues / layout.widths, high))
        self._weights = []
        for width, _ in layout.blocks:
            weights = np.exp(-np.arange(terms * width) * low[0] / width) / (2 * terms * width)
            # A real part holds half of each term but the constant.
            weights[1:] *= 1 + law.is_real
            self._weights.append(weights)
        if not law.is_real:
            shifts = (law.half_shifts(layout) / (2 * layout.widths))[:, None]
            steps = 2j * math.pi * layout.residues[:, None]
            self._first_power_inverse = np.exp(-shifts * (low + steps))
            first_power = np.exp(shifts * (high + steps))[layout.opposite]
            self._automorphy = first_power * law.signs(layout)[:, None] / points**law.weight

    def coefficients(self, values: np.ndarray) -> np.ndarray:
        """Return the series nearest to given values on the horocycles."""
        forms, terms, is_real = len(values), self.terms, self.law.is_real
        values = values if is_real else values * self._first_power_inverse
        result = np.empty((*values.shape[:2], terms), dtype=complex)
        for (width, places), weights in zip(self.layout.blocks, self._weights):
            cusps = values[:, places].reshape(forms, -1, 2 * terms * width)
            modes = (fft.rfft if is_real else fft.fft)(cusps)[..., : terms * width] * weights
            result[:, places] = (
                modes.reshape(forms, -1, terms, width).swapaxes(2, 3).reshape(forms, -1, terms)
            )
        return result

    def _across(self, series: np.ndarray) -> np.ndarray:
        """Return the right side of the law, at the sample points."""
        forms, samples, is_real = len(series), 2 * self.terms, self.law.is_real
        sums = matmul(series.reshape(-1, self.terms), self._powers).reshape(forms, -1, samples)
        sums *= self._fractional
        high = np.empty(sums.shape) if is_real else sums
        for width, places in self.layout.blocks:
            block = sums[:, places].reshape(forms, -1, width, samples)
            block = (
                _real_part_round_cusps(block)
                if is_real
                else fft.ifft(block, axis=2, norm="forward")
            )
            high[:, places] = block.reshape(forms, -1, samples)
        high = high[:, self.layout.opposite]
        return high if is_real else high * self._automorphy

    def defect(self, series: np.ndarray) -> np.ndarray:
        """Return the left side minus the right side, as series."""
        result = series - self.coefficients(self._across(series))
        if self.law.is_real:
            # An integral is known only up to a constant. Adding its mean fixes that.
            firsts = self.layout.residues == 0
            shares = self.layout.widths[firsts] / len(firsts)
            result[:, firsts, 0] += matmul(series[:, firsts, 0].real, shares)[:, None]
        return result
