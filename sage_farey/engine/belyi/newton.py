"""Newton's method for the vertices of a dessin, with no linear system.

Given places for the zeros and poles, the map is ``f = c prod (z - a)^m``, or on a torus the
elliptic function with that divisor. It is the Belyi map if ``log f`` vanishes to the order ``m`` at
each vertex ``b`` over 1. Let ``r`` be the terms of ``log f`` below that order at ``b``: these are
the residuals. The fibres can trade places, and that with the least multiplicities is put over 1.

Move each zero and pole along a vector field ``v``. To first order, ``log f`` changes by ``-v
f'/f``, plus a function that can have poles only where ``v f'/f`` has. But ``f'/f`` vanishes to the
order ``m - 1`` at ``b``, so ``v`` may have a pole of that order there, and the function is still a
constant. So the residuals go away if

    v = r / (f'/f) + (a regular part)     near each b.

On the sphere, the sum of the polar parts of these quotients is such a field; on a torus, the sum of
their residues also moves the periods. The regular part at ``b`` moves ``b`` itself. A step takes
about ``n^2`` products for degree ``n``, more on a torus with high multiplicities, and doubles the
digits. Berghaus, Monien and Radchenko (arXiv:2207.13365) also refine Hejhal's start by Newton's
method. An exact map is checked by ``certificate``, but the digits of a numerical one rest on this
convergence.
"""

from __future__ import annotations

from sage_farey.numerics.balls.errors import PrecisionError
from sage_farey.support.aliases import SageElement
from sage_farey.support.limits import check_size
from sage_farey.support.progress import with_progress

from .dessin import ONES, POLES, ZEROS, Dessin
from .start import first_approximation
from .surfaces import Divisor, Sphere, Surface, Torus, dot

# The terms of the first approximation, at each attempt.
_TERMS = 5, 8
_GUARD_BITS, _MOST_SLOW_STEPS = 48, 8


def divisor(dessin: Dessin, fibre: int) -> Divisor:
    return [(i, dessin.vertices[i].multiplicity) for i in dessin.fibre(fibre)]


def bits_below_1(size: SageElement) -> int:
    if not size.is_finite():
        return -(2**30)
    return -int(size.upper().log2()) if size.upper() else 2**30


def _quotient(top: list[SageElement], low: list[SageElement]) -> list[SageElement]:
    found: list[SageElement] = []
    for n, c in enumerate(top):
        found.append(((c - dot(found, low[n:0:-1])) / low[0]).squash())
    return found


def _step(dessin: Dessin, surface: Surface, rough_bits: int) -> tuple[Surface, list[SageElement]]:
    """Return the better surface and the steps. Only the residuals need the whole precision."""
    # Any fibre can be that over 1. High multiplicities there would need a far better start.
    fibres = (divisor(dessin, fibre) for fibre in (ONES, ZEROS, POLES))
    ones, zeros, poles = sorted(fibres, key=lambda some: max(2, *(m for _, m in some)))
    surface = surface.principal(zeros, poles)
    rough, others = surface.at(rough_bits), [i for i, _ in zeros + poles]
    orders = [surface.field(m) for _, m in zeros] + [surface.field(-m) for _, m in poles]
    rough_orders, middle = list(map(rough.field, orders)), [i for i, _ in ones]
    values, constant = surface.function(zeros, poles, middle)
    steps, residue = [rough.field.zero()] * len(dessin.vertices), rough.field.zero()
    task = f"vertices of a Belyi map at {surface.field.precision()} bits"
    for (vertex, order), value in with_progress(zip(ones, values), task, len(ones)):
        rows = rough.kernel(vertex, others, 2 * order - 1)
        slopes = (
            [dot(row, orders) for row in surface.kernel(vertex, others, order - 1)]
            if order > 1
            else []
        )
        slopes += [dot(row, rough_orders) for row in rows[order - 1 :]]
        slopes[0] += slopes[0].parent()(constant)
        low = [value / values[0] - 1, *(c / n for n, c in enumerate(slopes[: order - 1], 1))]
        *polar, shift = _quotient(
            list(map(rough.field, low)), list(map(rough.field, slopes[order - 1 :]))
        )
        steps[vertex] -= shift
        if polar:
            residue += polar[-1]
            for c, row, rest in zip(reversed(polar), rows, rough.kernel(vertex, middle, order - 1)):
                for i, entry in zip(others + middle, row + rest):
                    steps[i] -= c * entry
    return surface.moved(steps, residue), steps


class Approximation:
    """The vertices, right to ``bits`` places in units of the distance to their neighbours."""

    def __init__(self, dessin: Dessin) -> None:
        self.dessin = dessin
        for terms in _TERMS:
            points, periods = first_approximation(dessin, terms)
            self.surface: Surface = (
                Torus.from_lattice(points, periods, 256) if periods else Sphere(points)
            )
            self._measure()
            self.bits = 0
            if self._converges(64):
                return
        raise PrecisionError(
            "Newton's method did not find the Belyi map from a start in machine precision; this "
            "happens if all three fibres have a vertex of very high multiplicity"
        )

    def _measure(self) -> None:
        surface, self._nearest, spread = self.surface.at(256), [], 0
        for vertex in range(len(surface.points)):
            sizes = [size.upper() for size in surface.distances(vertex)]
            least = min(filter(None, sizes[:vertex] + sizes[vertex + 1 :]))
            self._nearest.append(surface.field.base_ring()(least))
            spread = max(spread, int((max(*sizes, least) / least).log2()))
        self._guard = (
            _GUARD_BITS + spread * (1 + 2 * self.dessin.genus) + 2 * self.dessin.degree.bit_length()
        )

    def _converges(self, bits: int) -> bool:
        slow = 0
        while self.bits < bits and slow < _MOST_SLOW_STEPS:
            have, aim = max(self.bits, 32), bits
            while aim > 2 * have - 16:
                aim = aim // 2 + 16
            aim = max(aim, 96, min(bits, have + 32))
            precise = self.surface.at(aim + self._guard)
            surface, steps = _step(self.dessin, precise, aim - self.bits + self._guard)
            size = min(bits_below_1(s.above_abs() / d) for s, d in zip(steps, self._nearest))
            # A longer step might lead to another dessin.
            if size < 3:
                return False
            found = max(0, min(aim, 2 * size - 2 * self.dessin.degree.bit_length()))
            slow += found <= self.bits + 8
            self.surface, self.bits = surface, found
        return self.bits >= bits

    def at(self, bits: int) -> Surface:
        """Return the surface to so many bits, and some more."""
        check_size(
            self.dessin.degree * bits * (8 + max(v.multiplicity for v in self.dessin.vertices)),
            f"a Belyi map to {bits} bits",
        )
        if not self._converges(bits):
            raise PrecisionError(f"Newton's method for the Belyi map stopped at {self.bits} bits")
        return self.surface.at(bits + self._guard)
