"""What the command computes beside the symbol."""

from __future__ import annotations

import math
from itertools import count, islice
from typing import NamedTuple

from sage.arith.misc import is_prime

from ..aliases import SageGroup, SageMatrix
from ..curves.curve import ModularCurve
from ..reading.scalars import read_precision
from ..symbols.symbol import NormalizedFareySymbol

_TRACES = 10


class FactorSummary(NamedTuple):
    dimension: int
    multiplicity: int
    traces: dict[int, int]
    proved: bool


class Results:
    """Each result is ``None`` unless it was asked for."""

    def __init__(self) -> None:
        self.primes: list[int] = []
        self.factors: list[FactorSummary] | None = None
        self.points: dict[int, int] | None = None
        self.riemann_matrix: SageMatrix | None = None
        self.riemann_digits: list[list[list[str]]] = []

    def add_factors(self, curve: ModularCurve) -> None:
        self.primes = list(
            islice((p for p in count(2) if is_prime(p) and curve.level() % p), _TRACES)
        )
        self.factors = [
            FactorSummary(
                int(factor.rank() // (2 * factor.multiplicity())),
                int(factor.multiplicity()),
                {p: int(factor.hecke_trace(p)) for p in self.primes},
                factor.is_proved(),
            )
            for factor in curve.decomposition()
        ]

    def add_points(self, curve: ModularCurve, sizes: list[int]) -> None:
        self.points = {q: int(curve.count_points(q)) for q in sizes}

    def add_riemann_matrix(self, group: SageGroup, prec: int) -> None:
        homology, prec = NormalizedFareySymbol(group).homology(), read_precision(prec)
        # The digits that tell apart all numbers of this precision are not all right in one of them.
        digits, finer = 1 + math.ceil(prec * math.log10(2)), homology.riemann_matrix(prec + 16)
        self.riemann_digits = [[[x.str(digits=digits) for x in z] for z in row] for row in finer]
        self.riemann_matrix = homology.riemann_matrix(prec)
