"""The homology of the quotient of a curve by a finite group of automorphisms, pulled back."""

from collections.abc import Sequence
from math import gcd
from typing import cast

import numpy as np

from sage_farey.engine.topology.cosets.cusps import frame_at
from sage_farey.kernel.action import CosetAction
from sage_farey.kernel.matrix import IDENTITY, Mat2
from sage_farey.support.limits import size_guard
from sage_farey.support.points import INFINITY

from .basis import Cycles

_AUTOMORPHISM_BYTES = 600


def name_of(action: CosetAction, matrix: Mat2) -> tuple[int, Mat2]:
    """Name an automorphism by a coset and a matrix in Hermite's form, whose product induces it."""
    content = gcd(matrix.a, matrix.c)
    frame = frame_at((matrix.a // content, matrix.c // content))
    upper = cast(Mat2, (frame.adjugate() * matrix).divided_by(gcd(*matrix)))
    shift = Mat2(1, upper.b // upper.d, 0, 1)
    return action.state_of(frame * shift) >> 1, shift.adjugate() * upper


def automorphisms(action: CosetAction, generators: Sequence[Mat2]) -> list[Mat2]:
    """Return one matrix for each automorphism in the group that normalizing matrices generate."""
    guard = size_guard(_AUTOMORPHISM_BYTES, "the automorphisms found so far")
    representatives, elements = action.representatives(), [IDENTITY]
    seen = {name_of(action, IDENTITY)}
    for element in elements:
        guard(len(elements))
        for name in {name_of(action, element * generator) for generator in generators} - seen:
            seen.add(name)
            elements.append(representatives[name[0]] * name[1])
    return elements


def pulled_back(cycles: Cycles, generators: Sequence[Mat2], group: Sequence[Mat2]) -> np.ndarray:
    """Return rows that span the pullback of the homology of the quotient by a group.

    The norms of closed paths are not enough: a path from a point to its image closes below too.
    """
    open_paths = [
        cycles.class_of((w.act(INFINITY), (w * v).act(INFINITY)) for w in group) for v in generators
    ]
    return np.vstack([cycles.map_to(cycles, group), *open_paths])
