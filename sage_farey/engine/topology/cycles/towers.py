"""A quotient of a quotient, as the quotient of a single curve.

Matrices ``v`` may normalize the group ``G`` of ``X/W``, and not the subgroup ``K`` of ``X``. Then
``X`` is no Galois cover of the new quotient, but the curve of the *core* is: the intersection of
the conjugates of ``K`` by their products. All those lie in ``G``. So the core is the kernel of
a map from ``K`` to a power of ``W``, and Schreier's lemma gives its generators.
"""

from __future__ import annotations

from collections.abc import Sequence
from math import gcd
from typing import NamedTuple, cast

from sage_farey.engine.topology.cosets.generators import generated_action
from sage_farey.kernel.action import CosetAction
from sage_farey.kernel.matrix import IDENTITY, Mat2
from sage_farey.support.limits import size_guard

from .quotients import name_of

_BYTES_FOR_EACH_GENERATOR = 300


def _primitive(matrix: Mat2) -> Mat2:
    return cast(Mat2, matrix.divided_by(gcd(*matrix)))


class Core(NamedTuple):
    """The action for the core, with -1, and an element of ``K`` for each of its cosets there."""

    action: CosetAction
    cosets: list[Mat2]


class Extension:
    """The group ``G``, from the action and the generators of ``K``, and the elements of ``W``."""

    def __init__(
        self, action: CosetAction, generators: Sequence[Mat2], automorphisms: Sequence[Mat2]
    ) -> None:
        self._action, self._generators, self._automorphisms = action, generators, automorphisms
        self._names = {name_of(action, w) for w in automorphisms}

    def _holds(self, matrix: Mat2) -> bool:
        return name_of(self._action, matrix) in self._names

    def is_normalized_by(self, v: Mat2) -> bool:
        spanning = *self._generators, *self._automorphisms
        return all(self._holds(v.adjugate() * matrix * v) for matrix in spanning)

    def core(self, matrices: Sequence[Mat2]) -> Core:
        """Return the core for some matrices that normalize ``G``, and so are finite modulo it."""
        transversal = [IDENTITY]
        for start in transversal:
            for following in (_primitive(start * v) for v in matrices):
                if not any(self._holds(t.adjugate() * following) for t in transversal):
                    transversal.append(following)

        def image(matrix: Mat2) -> tuple[object, ...]:
            return tuple(name_of(self._action, t.adjugate() * matrix * t) for t in transversal)

        guard = size_guard(_BYTES_FOR_EACH_GENERATOR, "the cosets of the covering curve")
        by_image, cosets, kernel = {image(IDENTITY): IDENTITY}, [IDENTITY], [-IDENTITY]
        for coset in cosets:
            guard(len(kernel))
            for matrix in (coset * generator for generator in self._generators):
                if (known := by_image.setdefault(image(matrix), matrix)) is matrix:
                    cosets.append(matrix)
                else:
                    kernel.append(matrix * known.adjugate())
        return Core(generated_action(kernel), cosets)
