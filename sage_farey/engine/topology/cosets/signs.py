"""Add -1 to a group, or take it away."""

from array import array

from sage_farey.kernel.action import CosetAction
from sage_farey.kernel.tree import boundary_cosets


def projective_action(action: CosetAction) -> CosetAction:
    """Return the action for the group that a subgroup and -1 generate."""
    return CosetAction(action.s, action.tau) if action.odd else action


def free_rank(action: CosetAction) -> int:
    """Return the number of independent generators of infinite order."""
    return 2 * action.genus() + action.ncusps - 1


def odd_action(action: CosetAction, signs: int) -> CosetAction:
    """Return the action for a subgroup of index 2 without -1, of a group without order 4.

    The bits of ``signs`` choose the signs of the generators of infinite order.
    """
    s, tau = action.s, action.tau
    flips = [x > image for x, image in enumerate(s)]
    for x in boundary_cosets(action)[0]:
        if x < s[x] and tau[x] != x and tau[s[x]] != s[x]:
            signs, flip = divmod(signs, 2)
            flips[x], flips[s[x]] = bool(flip), not flip
    states = [(x, sign) for x in range(action.index) for sign in (0, 1)]
    return CosetAction(
        array("i", (2 * s[x] + (sign ^ flips[x]) for x, sign in states)),
        array("i", (2 * tau[x] + 1 - sign for x, sign in states)),
    )
