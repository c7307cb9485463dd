"""What the parts of a homology share."""

from __future__ import annotations

from typing import NamedTuple, Protocol

import numpy as np

from .. import to_sage
from ..aliases import SageCusp, SageElement, SageGroup, SageMatrix, SageRing
from ..computations import Computations
from ..cosets.gl2 import ResidueGroup
from ..cycles.basis import Cycles
from ..hecke.classical import ClassicalGroup
from ..kernel.matrix import Mat2
from ..messages import brief
from ..modules.module import AmbientModule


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

    def _check_normalizes(self, matrix: Mat2) -> None:
        if not self._cycles.conjugate_lies_in(self._cycles, matrix):
            raise ValueError(f"the matrix {brief(matrix)} does not normalize the group")


def surface_of(value: object) -> Surface:
    """Return the curve of a homology."""
    if not isinstance(value, HomologyBase):
        raise TypeError(f"expected NormalizedFareySymbol(G).homology(), not {brief(value)}")
    return value._surface


def cycles_of(value: object) -> Cycles:
    """Return the basis of a homology as paths of edges."""
    return surface_of(value).computations.cycles
