"""The argument of ``1/(f - 1)`` near the poles of a Belyi map, and its bound along a segment.

The function is a product over the poles and the ones of ``f``, and is -1 at each zero. The manual's
page on Belyi maps derives the bound.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from sage_farey.numerics.balls.discs import Discs
from sage_farey.numerics.balls.errors import PrecisionError

from .theta import TURN, Theta, theta

# On a torus: the longest segment, and then a bound for (log theta)'' + 1/u^2.
LONGEST, CURVATURE = 0.1, 30
# More than the relative error of a sum of positive floats, of which fewer than 2^22 fit in memory.
_ROUNDING = 2.0**-30


class Samples(NamedTuple):
    """For each path: the argument, the logarithmic derivative, and the way from each vertex."""

    arguments: Discs
    slopes: Discs
    ways: Discs


def argument_bounds(
    samples: Samples, orders: np.ndarray, steps: Discs, ends: np.ndarray | None, curvature: float
) -> np.ndarray:
    """``max(|A|, |A + Im(s h)|) + |h|^2/2 sum |m| (1/(|u| - |h|)^2 + B)``, along a segment ``h``.

    If it ends at a vertex, the factor of that vertex has a constant argument, and is left out.
    """
    lengths, slopes, rows = steps.above(), samples.slopes, np.arange(len(steps.mid))
    gaps = np.maximum(samples.ways.below() - lengths[:, None], 0)
    if ends is not None:
        slopes = slopes - ~samples.ways[rows, ends] * orders[ends]
        gaps[rows, ends] = np.inf
    squares = np.square(lengths[:, None] / gaps) + curvature * np.square(lengths[:, None])
    linear = np.maximum(
        samples.arguments.above(), (samples.arguments + (slopes * steps).imag).above()
    )
    bounds = (linear + (np.abs(orders) * squares).sum(axis=1) / 2) * (1 + _ROUNDING)
    return np.where(curvature and lengths > LONGEST, np.inf, bounds)


def check_below(bounds: np.ndarray, most: float) -> None:
    if not (bounds < most).all():
        raise PrecisionError(
            "an edge of the dessin could not be followed; its vertices may be too crowded"
        )


class Arguments:
    """The function near the pole of each edge, in the arithmetic of its tables.

    Those have a row for each edge: the ways to its pole from the factors' vertices, whose
    ``orders`` have signs, and from the zeros of the map.
    """

    def __init__(self, table: Discs, zeros: Discs, orders: np.ndarray, tau: Discs | None) -> None:
        self._table, self._orders, self._tau, self._numbers = table, orders, tau, type(table)
        self.curvature, everyone = 0 if tau is None else CURVATURE, np.arange(len(table.mid))
        self._rates = self._exponential_rates()
        nearest = -zeros[everyone, np.abs(zeros.mid).argmin(axis=1)]
        self._unit, self._half_turns, *_ = self._values(everyone, nearest)

    def _exponential_rates(self) -> np.ndarray:
        """Return the ``k`` in the factor ``e(k z)``. By Abel's theorem it is an integer."""
        if self._tau is None:
            return np.zeros(len(self._table.mid))
        balls = (self._table * self._orders).sum().imag * ~self._tau.imag
        check_below((balls - (rates := np.rint(balls.mid.real))).above(), 1 / 2)
        return rates

    def _values(self, edges: np.ndarray, offsets: Discs) -> Theta:
        """Return the whole product, in the form in which ``theta`` gives one factor."""
        orders, rates = self._orders, self._rates[edges]
        ways = self._table[edges] + offsets[:, None]
        if self._tau is None:
            factors, half_turns, slopes = ways, self._numbers(rates), (~ways * orders).sum()
        else:
            factors, turns, parts, ways = theta(ways, self._tau)
            half_turns = (turns * orders).sum() + offsets.real * (2 * rates)
            slopes = (parts * orders).sum() + TURN * rates
        return Theta(factors.direction_of_product(orders), half_turns, slopes, ways)

    def at(self, edges: np.ndarray, offsets: np.ndarray) -> Samples:
        """Return the samples at some offsets, each from the pole of an edge."""
        direction, half_turns, slopes, ways = self._values(edges, self._numbers(offsets))
        value = -direction * self._unit[edges].conjugate()
        return Samples(value.arguments(half_turns - self._half_turns[edges]), slopes, ways)

    def bounds(self, samples: Samples, steps: Discs, ends: np.ndarray | None = None) -> np.ndarray:
        return argument_bounds(samples, self._orders, steps, ends, self.curvature)
