"""Choose the fastest way to the coset action of a group."""

import numbers
from collections.abc import Collection
from typing import Any

import numpy as np
from sage.categories.rings import Rings
from sage.categories.sets_cat import Sets
from sage.modular.arithgroup.arithgroup_generic import ArithmeticSubgroup
from sage.modular.arithgroup.arithgroup_perm import (
    EvenArithmeticSubgroup_Permutation,
    OddArithmeticSubgroup_Permutation,
)
from sage.modular.arithgroup.congroup_gamma import Gamma_class
from sage.modular.arithgroup.congroup_gamma0 import Gamma0_class
from sage.modular.arithgroup.congroup_gamma1 import Gamma1_class
from sage.modular.arithgroup.congroup_gammaH import GammaH_class
from sage.modular.arithgroup.congroup_generic import CongruenceSubgroupFromGroup
from sage.modular.arithgroup.congroup_sl2z import SL2Z_class
from sage.modular.arithgroup.farey_symbol import Farey
from sage.structure.parent import Parent

from ..kernel.action import CosetAction
from ..reading.foreign import is_gap, is_pari
from ..reading.matrices import group_generators, modulus_of, read_matrix
from ..reading.messages import brief
from ..reading.scalars import read_positive
from .congruence import classical_action, congruence_action
from .generators import generated_action
from .membership import DEFAULT_MAX_INDEX, searched_action
from .permutations import checked_action

# Types are matched exactly: a subclass may have a membership test of its own.
CLASSICAL_TYPES = (SL2Z_class, Gamma0_class, Gamma1_class, GammaH_class, Gamma_class)
PERMUTATION_TYPES = (EvenArithmeticSubgroup_Permutation, OddArithmeticSubgroup_Permutation)


def has_type(group: Any, types: tuple[type, ...]) -> bool:
    """Return whether a group is of one of the types, apart from what its category adds."""
    kind = type(group)
    return kind in types or (kind.__name__.endswith("_with_category") and kind.__base__ in types)


def group_of(source: Any) -> Any:
    """Return the group of a Farey symbol, Sage's or ours, and anything else as it is."""
    if not isinstance(source, Farey):
        return source
    # Sage's symbols show their group to pickling only.
    return source.group() if hasattr(source, "group") else source.__reduce__()[1][0]


def coset_action(group: Any, max_index: int = DEFAULT_MAX_INDEX) -> CosetAction:
    """Return the action for a group, a Farey symbol or a membership test."""
    max_index = read_positive(max_index, "max_index")
    if not hasattr(type(group), "_coset_action"):
        group = group_of(group)
    if hasattr(type(group), "_coset_action"):
        return group._coset_action()
    if has_type(group, CLASSICAL_TYPES):
        return classical_action(group)
    if has_type(group, PERMUTATION_TYPES):
        return checked_action(group._S2, group._S3)
    if has_type(group, (CongruenceSubgroupFromGroup,)):
        return congruence_action(group.level(), group.image_mod_n().gens())
    if not isinstance(group, ArithmeticSubgroup) and (generators := group_generators(group)):
        return _matrix_group_action(generators)
    # A default repr holds an address, which would make messages differ from run to run.
    name = "the group" if " at 0x" in repr(group) else brief(group)
    return searched_action(_membership_test(group), name, max_index)


def _matrix_group_action(generators: list[Any]) -> CosetAction:
    """Return the action for the elements of SL2(Z) that lie in, or reduce into, a matrix group."""
    if level := modulus_of(generators[0]):
        return congruence_action(level, generators)
    matrices = list(map(read_matrix, generators))
    for matrix in matrices:
        if abs(matrix.determinant()) != 1:
            raise ValueError(f"the matrix {brief(matrix)} is not invertible over the integers")
    special = [matrix for matrix in matrices if matrix.determinant() == 1]
    if others := [matrix for matrix in matrices if matrix.determinant() == -1]:
        # Schreier's generators for the subgroup of index 2.
        flip, inverse = others[0], -others[0].adjugate()
        special += [flip * matrix * inverse for matrix in special]
        special += [product for matrix in others for product in (matrix * inverse, flip * matrix)]
    return generated_action(special)


def _membership_test(group: Any) -> Any:
    is_container = isinstance(group, Collection) and type(group).__module__ == "builtins"
    is_ring_or_finite = isinstance(group, Parent) and (group in Rings() or group in Sets().Finite())
    is_foreign = is_gap(group) or is_pari(group) or isinstance(group, np.ndarray)
    if not (is_container or is_ring_or_finite or is_foreign):
        if hasattr(type(group), "__contains__"):
            return lambda matrix: matrix in group
        if callable(group) and not isinstance(group, type):
            return group
    hint = f"; write Gamma0({group}) for that level" if isinstance(group, numbers.Integral) else ""
    if isinstance(group, list | tuple):
        hint = "; for generators use FareySubgroup.from_generators or from_congruence"
    raise TypeError(f"expected a subgroup of SL2(Z) or a membership test, not {brief(group)}{hint}")
