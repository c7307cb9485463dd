"""The coset action of a group that is given by generators."""

from collections.abc import Iterable

from sage_farey.kernel.action import CosetAction
from sage_farey.kernel.folding import folded_action
from sage_farey.kernel.matrix import Mat2
from sage_farey.support.limits import size_guard

_FOLDED_COSET_BYTES = 350


def generated_action(matrices: Iterable[Mat2]) -> CosetAction:
    """Return the action for the subgroup of SL2(Z) that the matrices generate."""
    guard = size_guard(_FOLDED_COSET_BYTES, "the cosets that the generators pass through")
    action = folded_action(matrices, guard)
    if action is None:
        raise ValueError("the matrices generate a subgroup of infinite index in SL2(Z)")
    return action


def conjugated(matrix: Mat2, by: Mat2) -> Mat2 | None:
    """Return ``by^-1 matrix by``, or ``None`` if that is not integral."""
    return (by.adjugate() * matrix * by).divided_by(by.determinant())
