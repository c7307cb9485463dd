"""The one object that owns what is computed for a curve.

A ``FareySubgroup``, the symbols and the homology that are made from it, and a ``ModularCurve`` all
hold the same one. Nothing else does, so it is freed with them.
"""

from __future__ import annotations

from functools import cached_property, partial

from sage.modular.arithgroup.all import GammaH

from .aliases import BallMatrix
from .balls.pivots import DECISION_BITS
from .cosets.congruence import classical_action
from .cosets.gl2 import ResidueGroup
from .cosets.groups import HasCosetAction
from .cycles.basis import Cycles
from .exact.basis import ClassicalBasis
from .exact.pari_forms import PariForms
from .exact.values import Sums
from .hecke.classical import ClassicalGroup
from .hecke.operators import HeckeOperators
from .hecke.q_expansions import QExpansions
from .kernel.action import CosetAction
from .kernel.matrix import Mat2
from .periods.loops import LoopPeriods
from .periods.matrices import Periods
from .periods.primitives import PrimitiveSolver
from .polygons.polygon import Polygon
from .polygons.swept import normalized_polygon
from .series.bases import Basis, EchelonBasis, NormalizedBasis
from .series.cusp_series import CuspSeries, SpanningForms
from .series.law import Law
from .series.layout import Layout
from .series.multiples import LEAST_WEIGHT, Multiples
from .series.solver import Solver


class Computations:
    """The cycles, Hecke operators, periods and forms of a curve, each made when first needed.

    The symplectic basis is that of ``polygon``, by default the group's own.
    """

    def __init__(self, action: CosetAction, polygon: Polygon | None = None) -> None:
        self.action, self._polygon = action, polygon
        self._operators: dict[object, HeckeOperators] = {}
        self._solvers: dict[Law, Solver] = {}
        self._bases: dict[tuple[int, int], Basis] = {}

    def for_polygon(self, polygon: Polygon) -> Computations:
        """Return those in the basis of a normalized polygon: these, if it is the default."""
        if not polygon.is_default:
            return Computations(self.action, polygon)
        if self._polygon is None:
            self._polygon = polygon
        return self

    @cached_property
    def cycles(self) -> Cycles:
        return Cycles(normalized_polygon(self.action) if self._polygon is None else self._polygon)

    @cached_property
    def classical_group(self) -> ClassicalGroup | None:
        return ClassicalGroup.recognize(self.cycles.unimodular)

    def hecke(self, group: ResidueGroup | None = None) -> HeckeOperators:
        """Return the operators of a subgroup of GL2(Z/N), or else those of the classical group."""
        if group is None:
            assert self.classical_group
            group = ResidueGroup(self.classical_group.level, self.action, None)
        key = group.level, None if group.generators is None else group.twist_states()
        if key not in self._operators:
            classical = self.classical_group if group.has_all_diagonals() else None
            self._operators[key] = HeckeOperators(self.cycles, group, classical)
        return self._operators[key]

    @cached_property
    def _q_expansions(self) -> QExpansions:
        """Those of weight 2, for a classical group of positive genus."""
        group = self.classical_group
        if not (group and group.is_principal):
            return QExpansions(self.hecke())
        # z -> z/N takes the curve of Gamma(N) to that of a GammaH of level N^2.
        image = classical_action(GammaH(group.level**2, [group.level + 1, -1]))
        return Computations(image)._q_expansions

    def _loop_periods(self) -> LoopPeriods | None:
        if not (self.cycles.genus and (group := self.classical_group)):
            return None
        forms, shrink = self._q_expansions, Mat2(1, 0, 0, group.level)
        change = self.cycles.map_to(forms.cycles, [shrink]) if group.is_principal else None
        return LoopPeriods(forms, change)

    @cached_property
    def _layout(self) -> Layout:
        return Layout(self.action)

    @cached_property
    def primitives(self) -> PrimitiveSolver:
        return PrimitiveSolver(self.cycles, self._layout)

    @cached_property
    def periods(self) -> Periods:
        loops = self._loop_periods()
        return Periods(self.cycles.genus, self.primitives, loops, self.hecke() if loops else None)

    def solver(self, law: Law) -> Solver:
        """Return the solver for the forms of a weight from 3 on."""
        if law not in self._solvers:
            self._solvers[law] = Solver(self._layout, law)
        return self._solvers[law]

    def _cusp_forms(self, weight: int, bits: int) -> SpanningForms:
        if weight == 2:
            return self.primitives.at(bits).forms(bits)
        degree = max(0, (weight - LEAST_WEIGHT) // 12)
        forms = self.solver(Law(weight - 12 * degree, is_cuspidal=True)).forms(bits)
        return Multiples(forms, degree) if degree else forms

    def _new_echelon_basis(self, weight: int, decision_bits: int) -> Basis:
        common = self.action, weight, partial(self._cusp_forms, weight), decision_bits
        # This refuses what is too large, before anything else is made.
        numerical = EchelonBasis(*common)
        if not (numerical.dimension and (group := self.classical_group)):
            return numerical
        if weight == 2:
            forms = self._q_expansions
            return ClassicalBasis(*common, forms.rational, Sums(forms, self.action.cusp_start[1]))
        if weight % 2 and not group.is_exactly(self.cycles.unimodular):
            return numerical
        level, units = group.as_gamma_h(self.cycles.unimodular if weight % 2 else None)
        return ClassicalBasis(*common, PariForms(level, units, weight).coefficients, None)

    def echelon_basis(self, weight: int, prec: int) -> Basis:
        """Return the basis of the cusp forms whose pivots are decided to ``prec`` bits or more."""
        if (key := (weight, max(prec, DECISION_BITS))) not in self._bases:
            self._bases[key] = self._new_echelon_basis(*key)
        return self._bases[key]

    def _normalized_forms(self, bits: int) -> tuple[CuspSeries, BallMatrix]:
        return self.primitives.at(bits).normalized_forms(bits)

    @cached_property
    def _normalized_basis(self) -> Basis:
        return NormalizedBasis(self.action, self._normalized_forms)

    def differentials(self, prec: int) -> Basis:
        """Return the forms that give the rows of the period matrix."""
        return self.echelon_basis(2, prec) if self.classical_group else self._normalized_basis


class HasComputations(HasCosetAction):
    """Our groups, symbols and curves."""

    _computations: Computations


def computations_of(source: object, action: CosetAction) -> Computations:
    """Return those that a group, symbol or curve of ours holds, and else new ones."""
    return source._computations if isinstance(source, HasComputations) else Computations(action)
