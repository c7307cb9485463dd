"""From forms over a cyclotomic field to forms over the rationals, cusp by cusp.

GL2(Z/N) acts on the forms of level ``N`` over ``Q(zeta)``: SL2 by the slash, and ``diag(1, d)`` on
the coefficients, by ``sigma_d: zeta -> zeta^d``. The forms over Q of a subgroup with all
determinants are those that it fixes; for those of the curve ``X_H``, that subgroup is the ``dual``
of ``H``. Let ``h`` in it have the determinant ``d``, let ``g`` be a matrix at a cusp, and write ``h
g = g' diag(1, d)``. Then a fixed form has

    f|g = sigma_d(f|g').

So one cusp of each Galois orbit gives the expansions at all others. If ``g'`` is ``+-g T^k`` modulo
the group, the identity is a condition on the coefficient of ``q^n`` at the cusp itself: ``a =
+-sigma_d(e(n k / w) a)``, for the period ``w``. By Hilbert's theorem 90, the solutions at an orbit
of ``r`` cusps are a subspace of ``Q(zeta)`` of dimension ``r`` over Q, which the twisted traces of
the powers of zeta span. Each coefficient is held as ``r`` rational coordinates there, and not as
``phi(N)``. Zywina (arXiv:2206.14959) uses the same action and traces.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property
from math import gcd, lcm, log
from typing import NamedTuple

import numpy as np
from sage.arith.misc import divisors
from sage.matrix.constructor import matrix
from sage.rings.rational_field import QQ

from sage_farey.engine.topology.cosets.cusps import period_of, width_of
from sage_farey.engine.topology.cosets.gl2 import GL2Subgroup
from sage_farey.engine.topology.cycles.basis import exact_product
from sage_farey.kernel.eisenstein import add_conjugate
from sage_farey.kernel.matrix import Mat2
from sage_farey.numerics.linear_algebra import echelon_form, echelon_pivots
from sage_farey.support.aliases import Polynomial, SageElement
from sage_farey.support.limits import check_size

from .bounds import trace_growth
from .traces import Counters, Product, Traces

_POLYNOMIALS = QQ["x"]

Grouping = tuple[list[tuple[np.ndarray, np.ndarray]], np.ndarray]


class Position(NamedTuple):
    """A matrix, as ``sign`` times the first coset of a cusp times ``T^offset``."""

    cusp: int
    offset: int
    sign: int


class Subspace(NamedTuple):
    """Where the coefficients of one power of ``q`` lie, and how a trace leads there."""

    # For each power of zeta, a class and a sign; the trace of the class has these coordinates.
    classes: np.ndarray
    coordinates: np.ndarray
    # The reduced echelon basis, as polynomials in zeta, and its pivots.
    basis: list[Polynomial]
    pivots: list[int]


class Conjugates(NamedTuple):
    """Some powers of ``q`` in the trace of a product, at each cusp of an orbit."""

    powers: range
    counters: Counters


class Descent:
    """The cusps of a group with all determinants, for the weights of one parity."""

    def __init__(self, group: GL2Subgroup, parity: int) -> None:
        self.action, self.parity = group.action, parity
        # There is no series of weight 1 below level 3.
        self.group = group if group.level > 2 else GL2Subgroup(4, group.action, None)
        level = self.level = self.group.level
        # By Wohlfahrt's theorem, and that of Kiming, Schuett and Verrill for the signs.
        least = gcd(level, lcm(*self.action.widths()) << parity)
        modulus = next(int(m) for m in divisors(level) if m > 2 and m % least == 0)
        self.traces = Traces(self.action, modulus)
        check_size(100 * level * len(self.action.irregular), f"the roots of unity of order {level}")
        self.cyclotomic = _POLYNOMIALS.cyclotomic_polynomial(level)

    def position(self, state: int) -> Position:
        action = self.action
        cusp, offset = action.cusp[state >> 1], action.offset(state >> 1)
        is_flipped = self.parity & (state ^ action.around[action.cusp_start[cusp] + offset])
        return Position(cusp, offset, 1 - 2 * is_flipped)

    @cached_property
    def orbits(self) -> list[CuspOrbit]:
        """The orbits, in the order of their least cusps. That of infinity comes first."""
        found: list[CuspOrbit] = []
        seen: set[int] = set()
        for cusp in range(self.action.ncusps):
            if cusp not in seen:
                found.append(CuspOrbit(self, cusp))
                seen.update(found[-1].members)
        return found

    def locate(self, frame: Mat2) -> tuple[CuspOrbit, Position]:
        position = self.position(self.action.state_of(frame))
        return next(o for o in self.orbits if position.cusp in o.members), position

    @cached_property
    def largest_in_roots(self) -> int:
        """The largest coordinate of a power of zeta."""
        power, largest = _POLYNOMIALS.one(), 1
        for _ in range(self.level):
            power = power.shift(1) % self.cyclotomic
            largest = max(largest, *map(abs, power.coefficients()))
        return int(largest)

    def trace_growth(self, product: Product, period: int) -> SageElement:
        """Return a ``C`` with ``|a_m| <= C (m + 1)^(k + 1)`` in the traces, at a cusp's period."""
        (first, second), traces = product, self.traces
        sizes = traces.sizes(first.weight).largest(1), traces.sizes(second.weight).largest(1)
        scale, weight = traces.modulus // period, first.weight + second.weight
        return trace_growth(self.level, traces.modulus, self.action.index, scale, weight, sizes)

    def reduced(self, exponents: np.ndarray, sizes: list[SageElement]) -> Polynomial:
        """Return a sum of multiples of powers of zeta."""
        # Not in NumPy, which would turn the fractions into floats.
        entries = [0] * self.level
        for exponent, size in zip((exponents % self.level).tolist(), sizes):
            entries[exponent] += size
        return _POLYNOMIALS(entries) % self.cyclotomic


class CuspOrbit:
    """A Galois orbit of cusps. Expansions are taken at the first coset of its first cusp.

    Their parameter is ``e(z / period)``, and at an irregular cusp only its odd powers occur.
    """

    _last_grouping: tuple[range, Grouping] | None = None

    def __init__(self, descent: Descent, cusp: int) -> None:
        self._descent, group, frame = descent, descent.group, descent.traces.frame(cusp)
        self.width = width_of(descent.action, cusp)
        self.period = period_of(descent.action, cusp, descent.parity)
        # For each cusp, a unit d and a matrix g with f|frame = sigma_d(f|g) for all fixed f.
        self.members: dict[int, tuple[int, Position]] = {}
        stabilizer = []
        for unit in (d for d in range(1, descent.level) if gcd(d, descent.level) == 1):
            position = descent.position(group.state(group.element(unit) * frame))
            self.members.setdefault(position.cusp, (unit, position))
            if position.cusp == cusp:
                stabilizer.append((unit, position.offset, position.sign))
        self._units, self._offsets, self._signs = np.array(stabilizer, dtype=np.int64).T
        # Which powers have the same subspace.
        self.repeat = self.period // gcd(self.period, *self._offsets.tolist())
        self._subspaces: dict[int, Subspace] = {}
        self._bases: dict[tuple[int, int, int, int], list[Polynomial]] = {}

    @property
    def degree(self) -> int:
        return len(self.members)

    def is_rational_at(self, position: Position) -> bool:
        """Return whether the coefficients there are rational, whatever the power."""
        first = (self.basis_at(position, power)[0] for power in self.powers(4)[:2])
        return self.degree == 1 and all(number.is_constant() for number in first)

    def root_among_first(self) -> int | None:
        """Return a power of zeta that lies where the coefficients of ``q`` do, in even weight."""
        level, shifts = self._descent.level, self._shift(1) * self._offsets
        return next(
            (s for s in range(level) if not ((self._units * (s + shifts) - s) % level).any()), None
        )

    def powers(self, terms: int) -> range:
        """Return the powers of ``q`` below a bound that can occur."""
        stride = self.period // self.width
        return range(stride - 1, terms, stride)

    def _shift(self, power: int) -> int:
        """Return the power of zeta by which ``T`` multiplies a power of ``q``."""
        return power * (self._descent.level // self.period) % self._descent.level

    def subspace(self, power: int) -> Subspace:
        if (key := power % self.repeat) not in self._subspaces:
            self._subspaces[key] = self._new_subspace(self._shift(power))
        return self._subspaces[key]

    def _new_subspace(self, shift: int) -> Subspace:
        descent, level = self._descent, self._descent.level
        rows: list[list[SageElement]] = []
        classes, size = np.full((level, 2), -1, dtype=np.intc), descent.cyclotomic.degree()
        check_size(200 * self.degree * size, f"a subfield of the cyclotomic field of level {level}")
        for root in range(level):
            if classes[root, 0] < 0:
                images = self._units * ((root + shift * self._offsets) % level) % level
                classes[images, 0], classes[images, 1] = len(rows), self._signs
                classes[root, 1] = 1
                rows.append(descent.reduced(images, self._signs.tolist()).padded_list(size))
        echelon = echelon_form(matrix(QQ, rows))[: self.degree]
        pivots = echelon_pivots(echelon)
        coordinates = np.array([[int(row[i]) for i in pivots] for row in rows])
        return Subspace(classes, coordinates, [_POLYNOMIALS(row.list()) for row in echelon], pivots)

    def basis_at(self, position: Position, power: int) -> list[Polynomial]:
        """Return the basis in which a coefficient at another matrix has the same coordinates."""
        (unit, first), descent = self.members[position.cusp], self._descent
        shift = self._shift(power) * (position.offset - first.offset) % descent.level
        sign = position.sign * first.sign
        if (unit, shift, sign) == (1, 0, 1):
            return self.subspace(power).basis
        if (key := (power % self.repeat, unit, shift, sign)) not in self._bases:
            inverse = pow(unit, -1, descent.level)
            self._bases[key] = [
                sign * descent.reduced(np.arange(b.degree() + 1) * inverse + shift, b.list())
                for b in self.subspace(power).basis
            ]
        return self._bases[key]

    def conjugates(self, product: Product, powers: range) -> Conjugates:
        """Return what the traces of a product need, for some powers that start below their step."""
        scale = self._descent.traces.modulus // self.period
        exponents = range(powers.start * scale, powers.stop * scale, powers.step * scale)
        return Conjugates(
            powers, self._descent.traces.counters(product, list(self.members), exponents)
        )

    def work(self, terms: int) -> float:
        """Estimate the nanoseconds that ``conjugates`` takes for a product of two series."""
        traces = self._descent.traces
        scale, count = traces.modulus // self.period, sum(map(traces.column_count, self.members))
        return 6 * count * (terms * scale * log(terms * scale) / traces.modulus) ** 2 / scale

    def _grouped(self, powers: range) -> Grouping:
        """Return the places and shifts of the powers that share a subspace, and the way back."""
        if self._last_grouping is None or self._last_grouping[0] != powers:
            places = defaultdict(list)
            for place, power in enumerate(powers):
                places[power % self.repeat].append(place)
            shifts = np.array([self._shift(power) for power in powers], np.int64)
            groups = [(np.array(some, np.int64), shifts[some]) for some in places.values()]
            order = np.argsort(np.concatenate(list(places.values())))
            self._last_grouping = powers, (groups, order)
        return self._last_grouping[1]

    def traces(self, conjugates: Conjugates, twists: Sequence[int]) -> np.ndarray:
        """Return the coordinates of the trace of ``zeta^j`` times a product, for each twist ``j``.

        A row has ``degree`` of them for each power.
        """
        powers, (by_cusp, bits) = conjugates
        limbs, parts = by_cusp[0].shape[-1], []
        check_size(
            len(twists) * len(powers) * self.degree * (80 + 32 * limbs),
            f"{len(powers)} exact terms of {len(twists)} forms",
        )
        groups, order = self._grouped(powers)
        for some, shifts in groups:
            classes, coordinates, _, _ = self.subspace(powers[some[0]])
            sums = np.zeros((len(some), len(twists), len(coordinates), limbs), np.uint64)
            turns = np.array(twists, np.int64)
            for counters, (unit, (_, offset, sign)) in zip(by_cusp, self.members.values()):
                add_conjugate(counters, some, shifts * offset, turns, unit, sign, classes, sums)
            by_limb = sums.view(np.int64).reshape(-1, len(coordinates), limbs)
            total = exact_product(by_limb[..., -1], coordinates)
            for limb in reversed(range(limbs - 1)):
                total = (total.astype(object) << bits) + exact_product(
                    by_limb[..., limb], coordinates
                )
            parts.append(total.reshape(len(some), len(twists), -1))
        whole = np.concatenate(parts)[order].swapaxes(0, 1).reshape(len(twists), -1)
        # Each matrix of the kernel stands for so many, which differ by a translation.
        return whole.astype(object) * (self._descent.traces.modulus // self.width)
