"""Choose the fastest way to the coset action of a group."""

from __future__ import annotations

import numbers
from collections.abc import Callable, Collection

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

from sage_farey.kernel.action import CosetAction
from sage_farey.support._sage import group_of_symbol, has_type, permutations_of
from sage_farey.support.aliases import GroupElement, MatrixLike, Unread
from sage_farey.support.messages import brief
from sage_farey.support.reading.foreign import is_gap, is_pari
from sage_farey.support.reading.matrices import (
    group_generators,
    modulus_of,
    read_matrix,
    read_residue_matrices,
)
from sage_farey.support.reading.scalars import read_positive

from .congruence import classical_action, congruence_action
from .generators import generated_action
from .membership import DEFAULT_MAX_INDEX, searched_action
from .permutations import checked_action

# Types are matched exactly: a subclass may have a membership test of its own.
CLASSICAL_TYPES = (SL2Z_class, Gamma0_class, Gamma1_class, GammaH_class, Gamma_class)
PERMUTATION_TYPES = (EvenArithmeticSubgroup_Permutation, OddArithmeticSubgroup_Permutation)


class HasCosetAction:
    """Our own groups, symbols and curves, which need no search."""

    def _coset_action(self) -> CosetAction:
        raise NotImplementedError


def group_of(source: Unread) -> Unread:
    """Return the group of a curve or of any Farey symbol, and anything else as it is."""
    if isinstance(source, ArithmeticSubgroup) or not isinstance(source, Farey | HasCosetAction):
        return source
    return source.group() if hasattr(source, "group") else group_of_symbol(source)


def coset_action(group: Unread, max_index: object = DEFAULT_MAX_INDEX) -> CosetAction:
    """Return the action for a group, a Farey symbol or a membership test."""
    max_index = read_positive(max_index, "max_index")
    if not isinstance(group, HasCosetAction):
        group = group_of(group)
    if isinstance(group, HasCosetAction):
        return group._coset_action()
    if has_type(group, CLASSICAL_TYPES):
        return classical_action(group)
    if has_type(group, PERMUTATION_TYPES):
        return checked_action(*permutations_of(group))
    if has_type(group, (CongruenceSubgroupFromGroup,)):
        return congruence_action(*read_residue_matrices(group.level(), group.image_mod_n().gens()))
    if not isinstance(group, ArithmeticSubgroup) and (generators := group_generators(group)):
        return _matrix_group_action(generators)
    # A default repr holds an address, which would make messages differ from run to run.
    name = "the group" if " at 0x" in repr(group) else brief(group)
    return searched_action(_membership_test(group), name, max_index)


def _matrix_group_action(generators: list[MatrixLike]) -> CosetAction:
    """Return the action for the elements of SL2(Z) that lie in, or reduce into, a matrix group."""
    if level := modulus_of(generators[0]):
        return congruence_action(*read_residue_matrices(level, generators))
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


def _membership_test(group: Unread) -> Callable[[GroupElement], object]:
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
