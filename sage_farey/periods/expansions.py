"""Periods for ``GammaH`` from q-expansions, with a proved bound on the error.

For a homology class ``x``, each coordinate of ``sum (T_n x) q^n`` is a cusp form of weight 2,
and such forms span. They are integrated along loops from oo to ``a/c`` with ``c`` small.
"""

from __future__ import annotations

import math
from array import array
from collections import defaultdict
from functools import cached_property
from itertools import count

import numpy as np
from sage.matrix.constructor import matrix
from sage.rings.complex_arb import ComplexBallField
from sage.rings.fast_arith import prime_range
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.rings.real_arb import RealBallField

from ..aliases import BallMatrix, RealBall, SageElement, SageMatrix
from ..cycles.basis import Cycles, edges_of, exact_product
from ..cycles.classical import ClassicalGroup
from ..cycles.hecke import HeckeOperators
from ..limits import check_size
from ..linear_algebra import independent_rows, product, rational_inverse
from ..progress import with_progress
from ..reading.points import INFINITY, Point


class Expansions:
    """A basis of cusp forms and a basis of short loops, for a curve of positive genus."""

    def __init__(self, cycles: Cycles, group: ClassicalGroup) -> None:
        self.cycles, self.group = cycles, group
        self.hecke = HeckeOperators.of_classical(cycles, group)
        self._operators: dict[int, tuple[np.ndarray, np.ndarray]] = {}

    @cached_property
    def _loops(self) -> tuple[list[Point], SageMatrix]:
        """The ends of loops from oo that are a rational basis, and the inverse of their classes."""
        level, rank = self.group.level, 2 * self.cycles.genus
        ends: list[Point] = []
        rows: list[np.ndarray] = []
        for c in count(level, level):
            for a in range(1, c):
                if a % level in self.group.units and math.gcd(a, c) == 1:
                    ends.append((a, c))
                    rows.append(self.cycles.class_of([(INFINITY, (a, c))]))
            if len(rows) >= rank:
                places = independent_rows(np.array(rows))
                ends, rows = [ends[i] for i in places], [rows[i] for i in places]
                if len(rows) == rank:
                    break
        return ends, rational_inverse(np.array(rows))

    def _series(self, end: Point, terms: int) -> np.ndarray:
        """Return ``T_n x`` in row ``n``, up to ``terms``, for the loop ``x`` from oo to ``end``."""
        cycles, group, (a, c) = self.cycles, self.group, end
        series = np.zeros((terms + 1, 2 * cycles.genus), dtype=np.int64)
        series[1] = cycles.class_of([(INFINITY, end)])
        # The n whose prime factors have all been dealt with, from the largest prime down.
        known = np.array([1])
        primes = list(map(int, reversed(prime_range(terms + 1))))
        for prime in with_progress(primes, "Hecke operators applied", len(primes)):
            edges = array("i")
            cycles.action.append_hecke_paths(edges, a, c, prime)
            if group.level % prime:
                diamond = group.diamond(prime)
                last = (diamond.act(INFINITY), diamond.act((prime * a, c)))
                edges += edges_of(cycles.action, [last])
            series[prime] = cycles.class_of_edges(edges)
            if prime * prime > terms:
                known = np.append(known, prime)
                continue
            hecke, correction = self._prime_operators(prime)
            multiples = known
            for power in count(1):
                multiples = multiples[multiples * prime <= terms]
                if not len(multiples):
                    break
                series[multiples * prime] = exact_product(series[multiples], hecke)
                if power > 1:
                    series[multiples * prime] -= exact_product(
                        series[multiples // prime], correction
                    )
                multiples = multiples * prime
                known = np.concatenate([known, multiples])
        return series

    def _prime_operators(self, prime: int) -> tuple[np.ndarray, np.ndarray]:
        """Return ``T_p``, and ``T_p^2 - T_(p^2)``."""
        if prime not in self._operators:
            self._operators[prime] = self.hecke.at_prime(prime), self.hecke.correction(prime)
        return self._operators[prime]

    @cached_property
    def _forms(self) -> tuple[dict[Point, list[int]], SageMatrix]:
        """The coordinates of which series are a basis, and the change to the echelon basis."""
        sturm_bound = self.cycles.action.index // 6
        chosen: dict[Point, list[int]] = {}
        forms = np.zeros((0, sturm_bound + 1), dtype=np.int64)
        # One loop is enough if no newform vanishes on it, so try the most fruitful first.
        ends = self._loops[0]
        series = {end: self._series(end, sturm_bound).T for end in ends[:8]}
        ranks = {end: len(independent_rows(rows)) for end, rows in series.items()}
        for end in sorted(ends, key=lambda end: -ranks.get(end, 0)):
            known = len(forms)
            rows = series[end] if end in series else self._series(end, sturm_bound).T
            forms = np.vstack([forms, rows])
            places = independent_rows(forms)
            forms = forms[places]
            if len(places) > known:
                chosen[end] = [place - known for place in places[known:]]
            if len(forms) == self.cycles.genus:
                break
        pivots = forms[:, independent_rows(forms.T)]
        return chosen, rational_inverse(pivots)

    @cached_property
    def _growth(self) -> int:
        """A constant ``K`` with ``|a_n| <= K n^2`` for the coefficients of the series.

        ``T_n x`` is at most ``n (1 + log n)`` paths to fractions with denominators up to ``n c``,
        each of at most ``2 + 2 log2(n c)`` edges.
        """
        largest = int(np.abs(self.cycles.table).max())
        return largest * (10 + 4 * max(c for _, c in self._forms[0]).bit_length())

    def _terms(self, c: int, bits: int) -> int:
        """Return enough terms for a tail below ``2^-bits`` at height ``1/c``."""
        reach = bits * math.log(2) + math.log(self._growth * c**3 * bits)
        return math.ceil(reach * c / (2 * math.pi))

    def periods(self, bits: int) -> BallMatrix:
        """Return the period matrix of the echelon basis, in balls of radius near ``2^-bits``."""
        (ends, to_basis), (chosen, to_echelon) = self._loops, self._forms
        for change in (to_basis, to_echelon):
            bits += math.ceil(max(row.norm(1) for row in change)).bit_length()
        genus, terms = self.cycles.genus, self._terms(ends[-1][1], bits)
        check_size(terms * genus * (150 + bits // 4), f"{terms} terms of {genus} q-expansions")
        forms = np.hstack([self._series(end, terms)[:, places] for end, places in chosen.items()])
        numerators = defaultdict(list)
        for a, c in ends:
            numerators[c].append(a)
        rows = []
        for c, group in numerators.items():
            rows += self._integrals(forms[: self._terms(c, bits) + 1], c, group, bits)
        field = ComplexBallField(bits + 64)
        integrals = matrix(field, rows)
        along_basis = product(to_basis.change_ring(field), integrals).transpose()
        return product(to_echelon.change_ring(field), along_basis)

    def _integrals(
        self, forms: np.ndarray, c: int, numerators: list[int], bits: int
    ) -> list[SageElement]:
        """Integrate the forms from oo to each ``a/c``, that is from ``(i - d)/c`` to ``(i + a)/c``.

        The sums are exact, over weights and roots of unity that are rounded to ``2^-places``.
        """
        terms, genus = len(forms) - 1, forms.shape[1]
        coefficient_sum = self._growth * terms**3
        places = bits + coefficient_sum.bit_length()
        reals, unit = RealBallField(places + 64), Integer(2) ** places

        def fixed(value: RealBall) -> int:
            return int((value * unit).mid().round())

        angle = 2 * reals.pi() / c
        weights = [0] + [fixed((-n * angle).exp() / n) for n in range(1, terms + 1)]
        folded = matrix(
            ZZ,
            c,
            genus,
            [
                np.array(weights[residue::c], dtype=object)
                .dot(forms[residue::c].astype(object))
                .tolist()
                for residue in range(c)
            ],
        )
        parts = []
        for wave in ("cos", "sin"):
            table = [fixed(getattr(n * angle, wave)()) for n in range(c)]
            ends = ((a, -pow(a, -1, c)) for a in numerators)
            rows = [
                [table[n * end % c] - table[n * start % c] for n in range(c)] for end, start in ends
            ]
            parts.append(product(matrix(ZZ, rows), folded))
        ratio = (-angle).exp()
        tail = self._growth * (terms + 1) * ratio ** (terms + 1) / (1 - ratio) ** 2
        error = 2 * tail + reals(5 * coefficient_sum) / unit
        field = ComplexBallField(places + 64)
        return [
            [field(*((reals(x) / unit**2).add_error(error) for x in entry)) for entry in zip(*rows)]
            for rows in zip(*parts)
        ]
