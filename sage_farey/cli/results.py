"""What the command computes beside the symbol."""

from __future__ import annotations

from itertools import count, islice
from typing import NamedTuple

from sage.arith.misc import is_prime

from ..aliases import SageGroup, SageMatrix
from ..curves.curve import ModularCurve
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
        self.riemann_matrix = NormalizedFareySymbol(group).homology().riemann_matrix(prec)
