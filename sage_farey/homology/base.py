"""What the parts of a homology share."""

from __future__ import annotations

from typing import NamedTuple, Protocol

import numpy as np

from sage_farey.engine.curves.surface import Computations
from sage_farey.engine.hecke.classical import ClassicalGroup, Involutions
from sage_farey.engine.hecke.operators import HeckeOperators
from sage_farey.engine.topology.cosets.gl2 import ResidueGroup
from sage_farey.engine.topology.cycles.basis import Cycles
from sage_farey.modules.module import AmbientModule
from sage_farey.support import to_sage
from sage_farey.support.aliases import SageCusp, SageElement, SageGroup, SageMatrix, SageRing
from sage_farey.support.messages import brief


class Symbol(Protocol):
    """What a homology needs of its normalized symbol."""

    def group(self) -> SageGroup: ...

    def symplectic_paths(self) -> list[tuple[SageCusp, SageCusp]]: ...


class Structure(NamedTuple):
    """The ``ModularCurve`` that a homology came from, and its subgroup of GL2(Z/N)."""

    curve: SageElement
    group: ResidueGroup


class Surface(NamedTuple):
    """A modular curve with a symplectic basis, whatever the coefficients."""

    symbol: Symbol
    group_name: str
    computations: Computations
    structure: Structure | None


class HomologyBase(AmbientModule):
    """Each part of ``Homology`` builds on this class, and on no other part."""

    def __init__(self, surface: Surface, ring: SageRing) -> None:
        self._surface, self._computations = surface, surface.computations
        self._cycles = surface.computations.cycles
        names = [(letter, i + 1) for letter in "ab" for i in range(self._cycles.genus)]
        super().__init__(ring, names, (surface.symbol,))

    def _matrix(self, entries: np.ndarray) -> SageMatrix:
        result = to_sage.integer_array(entries)
        return (
            result
            if result.base_ring() is self.base_ring()
            else result.change_ring(self.base_ring())
        )

    def _classical_group(self, kind: str) -> ClassicalGroup:
        if self._computations.classical_group is None:
            raise ClassicalGroup.refusal(kind, self._surface.group_name)
        return self._computations.classical_group

    def _involutions(self) -> ClassicalGroup | Involutions:
        _, name, computations, structure = self._surface
        return computations.involutions(structure and structure.group, name)

    def _operators_of_curve(self) -> HeckeOperators | None:
        structure = self._surface.structure
        return structure and self._computations.hecke(structure.group)

    def _cover(self) -> HomologyBase:
        """Return the homology that has the periods; a quotient curve's is another."""
        return self

    def _in_cover(self, rows: SageMatrix) -> SageMatrix:
        """Return the classes of the cover that have the periods of some rows."""
        return rows


def surface_of(value: object) -> Surface:
    """Return the curve of a homology."""
    if not isinstance(value, HomologyBase):
        raise TypeError(f"expected NormalizedFareySymbol(G).homology(), not {brief(value)}")
    return value._surface


def cycles_of(value: object) -> Cycles:
    """Return the basis of a homology as paths of edges."""
    return surface_of(value).computations.cycles
