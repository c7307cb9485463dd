"""Jacobi's odd theta function in balls, as far as the edges of a dessin on a torus need it.

With ``x = e(v)`` and ``q = e(tau)``, it is a constant times
``x^(-1/2) (1 - x) prod (1 - q^n x) (1 - q^n / x)``. The manual's page on Belyi maps derives the
bounds.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from sage_farey.numerics.balls.discs import PI, Discs
from sage_farey.numerics.balls.errors import PrecisionError

TURN = PI * 2j
# A reduced point may be so far outside the lattice's rectangle, which has at least this height.
OVERHANG, LEAST_HEIGHT = 0.001, 0.85
# The first factor that is left out differs from 1 by less than 2^-27, and all by less than this.
TAIL = 2.0**-25


class Theta(NamedTuple):
    """The function is a constant times ``factors * exp(i pi half_turns)``, up to a positive one."""

    factors: Discs
    half_turns: Discs
    # The logarithmic derivative, and the variable modulo the lattice.
    slopes: Discs
    reduced: Discs


def pairs_needed(height: float) -> int:
    """Return an ``n`` with ``exp(-2 pi ((n + 1/2) height - OVERHANG)) <= 2^-27``."""
    return math.ceil(2.99 / height - 0.5)


def theta(u: Discs, tau: Discs) -> Theta:
    rows = np.rint(u.mid.imag / tau.mid.imag)
    columns = np.rint((u.mid - rows * tau.mid).real)
    near, height = u - tau * rows - columns, float(tau.imag.below())
    is_inside = (near.real.above() < 1 / 2 + OVERHANG) & (near.imag.above() < height / 2 + OVERHANG)
    if not (tau.mid.imag > 0 and height > LEAST_HEIGHT and is_inside.all()):
        raise PrecisionError("a point of the dessin could not be placed on its torus")
    signs = np.where(near.mid.imag < 0, -1, 1)
    v = near * signs
    x, difference = (v * TURN).exponentials()
    product, slope = -difference, ~difference + 1 / 2
    if count := pairs_needed(height):
        power = q = (tau * TURN).exponentials()[0]
        inverse = ~x
        even, odd = x + inverse, x - inverse
        for _ in range(count):
            pair = power * power + 1 - even * power
            product, slope, power = product * pair, slope - odd * power * ~pair, power * q
    return Theta(
        product * Discs(signs, TAIL),
        -v.real - (tau * rows + near * 2).real * rows + (rows + columns),
        (slope.widened(TAIL) * signs - rows) * TURN,
        near,
    )
