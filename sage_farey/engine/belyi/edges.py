"""Follow the edges of a map from its vertices alone, with a proof of where they lead.

The function ``1/(1 - f)`` is a product over the poles and the ones of ``f``, and is negative
exactly on the edges. A path on which the argument of its negative stays small is as good as an
edge. Each step is chosen from midpoints, and then bounded in balls.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from sage_farey.numerics.balls.discs import Discs
from sage_farey.numerics.balls.errors import MoreBitsNeededError, PrecisionError
from sage_farey.support.aliases import SageElement
from sage_farey.support.limits import check_size
from sage_farey.support.progress import reporter

from .dessin import POLES, ZEROS, Dessin, Vertex, relabelling
from .theta import TURN, Theta, theta

_TURN = 2 * np.pi
# The argument must stay below this. The rest of pi/2 tells the sectors at a vertex apart.
_MOST_ARGUMENT, _MOST_UNCERTAIN = 1.25, 0.31
# On a torus: the longest segment, and then a bound for (log theta)'' + 1/u^2.
_LONGEST, _CURVATURE = 0.1, 30
_MOST_SEGMENTS = 20000
# More than the relative error of a sum of positive floats, of which fewer than 2^22 fit in memory.
_ROUNDING = 2.0**-30


class Plane(NamedTuple):
    """The vertices as balls; on a torus, modulo 1 and a reduced ``tau``."""

    points: list[SageElement]
    tau: SageElement | None = None

    def difference(self, first: int, second: int) -> SageElement:
        """Return a short one, with a relative error below ``2^-50``."""
        if first == second:
            return self.points[first].parent().zero()
        z = self.points[first] - self.points[second]
        if self.tau is not None and z.rad() < 1:
            z -= self.tau * round(complex(z).imag / complex(self.tau).imag)
            z -= round(complex(z).real)
        if z.accuracy() < 54:
            raise MoreBitsNeededError("two vertices are not told apart")
        return z


class _Samples(NamedTuple):
    """For each path: the argument, the logarithmic derivative, and the way from each vertex."""

    arguments: Discs
    slopes: Discs
    ways: Discs


def argument_bounds(
    samples: _Samples, orders: np.ndarray, steps: Discs, ends: np.ndarray | None, curvature: float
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
    return np.where(curvature and lengths > _LONGEST, np.inf, bounds)


class Edges:
    """``paths`` lead from the pole of each edge, as offsets; ``ends`` are their last vertices."""

    def __init__(self, vertices: Sequence[Vertex], plane: Plane, fineness: float = 1) -> None:
        """The vertices come by fibre, from the zeros to the poles."""
        self._vertices, degree = vertices, sum(v.multiplicity for v in vertices) // 3
        poles = [i for i, vertex in enumerate(vertices) if vertex.fibre == POLES]
        check_size(800 * degree * len(vertices), "the edges of the dessin")
        self._tau = None if plane.tau is None else Discs.from_arb(plane.tau)
        self._curvature = 0 if self._tau is None else _CURVATURE
        self._used = [i for i, vertex in enumerate(vertices) if vertex.fibre != ZEROS]
        signed = [(2 * (v.fibre == POLES) - 1) * v.multiplicity for v in vertices]
        self._orders, widths = np.array(signed)[self._used], [signed[p] for p in poles]
        self._repeats = [k for k, i in enumerate(self._used) for _ in range(abs(signed[i]))]
        self.poles, self._everyone = np.repeat(poles, widths), np.arange(degree)
        self._own = self.poles - self._used[0]
        self.paths: list[list[complex]] = [[0] for _ in self.poles]
        self.ends, self._arrivals = np.zeros(degree, int), Discs(*np.zeros((2, degree)))
        differences = [[plane.difference(p, i) for i in range(len(vertices))] for p in poles]
        # An overflow, or a division by a ball round 0, gives a bound that fails its check.
        with np.errstate(all="ignore"):
            table = Discs.from_arb(differences)[np.repeat(range(len(poles)), widths)]
            self._table, zeros = table[:, self._used], table[:, : self._used[0]]
            self._rates = self._exponential_rates()
            # The function is 1 at a zero of the map.
            nearest = -zeros[self._everyone, np.abs(zeros.mid).argmin(axis=1)]
            self._unit, self._half_turns, *_ = self._values(self._everyone, nearest)
            starts = self._first_points(np.concatenate(list(map(np.arange, widths))))
            self._follow(starts, fineness)

    def _exponential_rates(self) -> np.ndarray:
        """Return the ``k`` in the factor ``e(k z)``. By Abel's theorem it is an integer."""
        if self._tau is None:
            return np.zeros(len(self.poles))
        balls = (self._table * self._orders).sum().imag * ~self._tau.imag
        self._check((balls - (rates := np.rint(balls.mid.real))).above(), 1 / 2)
        return rates

    def _values(self, edges: np.ndarray, offsets: Discs) -> Theta:
        """Return the whole product, in the form in which ``theta`` gives one factor."""
        orders, rates, ways = (
            self._orders,
            self._rates[edges],
            self._table[edges] + offsets[:, None],
        )
        if self._tau is None:
            factors, half_turns, slopes = ways, Discs(rates), (~ways * orders).sum()
        else:
            factors, turns, parts, ways = theta(ways, self._tau)
            half_turns = (turns * orders).sum() + offsets.real * (2 * rates)
            slopes = (parts * orders).sum() + TURN * rates
        repeated = factors.conjugate(orders < 0)[:, self._repeats]
        return Theta(repeated.direction_of_product(), half_turns, slopes, ways)

    def _sample(self, edges: np.ndarray, offsets: np.ndarray) -> _Samples:
        direction, half_turns, slopes, ways = self._values(edges, Discs(offsets))
        value = -direction * self._unit[edges].conjugate()
        return _Samples(value.arguments(half_turns - self._half_turns[edges]), slopes, ways)

    def _bounds(
        self, samples: _Samples, steps: Discs, ends: np.ndarray | None = None
    ) -> np.ndarray:
        return argument_bounds(samples, self._orders, steps, ends, self._curvature)

    def _check(self, bounds: np.ndarray, most: float = _MOST_ARGUMENT) -> None:
        if not (bounds < most).all():
            raise PrecisionError(
                "an edge of the dessin could not be followed; its vertices may be too crowded"
            )

    def _first_points(self, numbers: np.ndarray) -> np.ndarray:
        distances = np.where(self._table.mid, np.abs(self._table.mid), np.inf)
        radii = 0.1 / (np.abs(self._orders) * (1 / distances + self._curvature / 3)).sum(axis=1)
        turns = _TURN * numbers - self._sample(self._everyone, radii).arguments.mid.real
        offsets = radii * np.exp(1j * turns / self._orders[self._own])
        self._check(self._bounds(self._sample(self._everyone, offsets), Discs(-offsets), self._own))
        return offsets

    def _follow(self, offsets: np.ndarray, fineness: float) -> None:
        edges, report = self._everyone, reporter("edges followed", len(offsets), None)
        for _ in range(_MOST_SEGMENTS):
            report(len(self.paths) - len(edges))
            samples = self._sample(edges, offsets)
            distances, slopes = np.abs(samples.ways.mid), samples.slopes.mid
            ends = np.where(self._orders < 0, distances, np.inf).argmin(axis=1)
            arrivals = samples.ways[range(len(edges)), ends]
            is_done = self._bounds(samples, -arrivals, ends) < min(1, 1 / fineness**2)
            for edge, offset, way, has_ended in zip(edges, offsets, arrivals.mid, is_done):
                self.paths[edge] += [offset, offset - way] if has_ended else [offset]
            self.ends[edges] = ends + self._used[0]
            self._arrivals.mid[edges], self._arrivals.rad[edges] = arrivals.mid, arrivals.rad
            bend = (np.abs(self._orders) * (distances**-2 + self._curvature)).sum(axis=1)
            lengths = np.minimum(bend**-0.5 / 2, distances.min(axis=1) / 4) / fineness
            following = offsets + (lengths * np.abs(slopes) - 1j * samples.arguments.mid) / slopes
            self._check(self._bounds(samples, Discs(following) - offsets)[~is_done])
            edges, offsets = edges[~is_done], following[~is_done]
            if not len(edges):
                return
        raise PrecisionError("an edge of the dessin could not be followed")

    def permutations(self) -> Sequence[Sequence[int]] | None:
        """Return the permutations at the poles and the ones, unless two paths share a sector."""
        result, departures = [], Discs([path[1] for path in self.paths])
        for ends, ways in ((self.poles, departures), (self.ends, self._arrivals)):
            around, images, angles = defaultdict(list), [0] * len(ends), ways.arguments()
            sizes = np.array([self._vertices[vertex].multiplicity for vertex in ends])
            self._check(angles.rad * sizes, _MOST_UNCERTAIN)
            for edge, vertex in enumerate(ends):
                around[vertex].append((angles.mid[edge].real, edge))
            for vertex, some in around.items():
                ordered, edges = zip(*sorted(some))
                sectors = np.diff([*ordered, ordered[0] + _TURN]) / _TURN
                if (np.rint(sectors * self._vertices[vertex].multiplicity) != 1).any():
                    return None
                for edge, following in zip(edges, edges[1:] + edges[:1]):
                    images[edge] = following
            result.append(images)
        return result

    def base_edge(self, dessin: Dessin) -> int | None:
        """Return the path that is the first edge of the dessin, or ``None`` if this is another."""
        if found := self.permutations():
            for edge in np.flatnonzero(self.poles == dessin.corners[POLES][0]).tolist():
                if relabelling((dessin.at_poles, dessin.at_ones), found, edge):
                    return edge
        return None
