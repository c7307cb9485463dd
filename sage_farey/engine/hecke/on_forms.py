"""Operators on forms, as what they do to the expansions at the cusps."""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction
from functools import partial
from math import gcd
from typing import NamedTuple

from sage_farey.engine.topology.cosets.cusps import frame_at, period_at
from sage_farey.engine.topology.cosets.gl2 import lifted
from sage_farey.kernel.action import CosetAction
from sage_farey.kernel.matrix import IDENTITY, Mat2
from sage_farey.numerics.linear_algebra import product
from sage_farey.support.aliases import AnyMatrix

from .indices import hecke_matrix
from .operators import HeckeOperators


class Piece(NamedTuple):
    """Adds to the ``n``-th coefficient ``scalar e(m turn) a_m(f|frame)``, for ``m = n ratio``."""

    frame: Mat2
    ratio: Fraction
    scalar: Fraction = Fraction(1)
    turn: Fraction = Fraction(0)


# Gives the pieces of the image of a form, at a frame.
Operator = Callable[[Mat2], list[Piece]]


def slash(action: CosetAction, weight: int, matrices: list[Mat2], frame: Mat2) -> list[Piece]:
    """The sum of the ``det^(k - 1) (cz + d)^-k f(g z)``, over some matrices ``g``."""
    pieces = []
    for matrix in (g * frame for g in matrices):
        common = gcd(matrix.a, matrix.c)
        first = frame_at((matrix.a // common, matrix.c // common))
        a, b, _, d = map(int, first.adjugate() * matrix)
        own, other = (period_at(action, m, weight) for m in (frame, first))
        scalar = Fraction((a * d) ** (weight - 1), d**weight)
        pieces.append(Piece(first, Fraction(d * other, a * own), scalar, Fraction(b, d * other)))
    return pieces


class FormOperators:
    """The Hecke operators in one weight. In weight 2 they are those of the homology."""

    def __init__(self, hecke: HeckeOperators, weight: int) -> None:
        self._hecke, self._group, self._weight = hecke, hecke.group, weight
        # The operators of the bad primes need the classical signs too.
        classical, states = hecke.classical, (state for _, state in hecke.group.twist_states())
        has_signs = classical and classical.is_exactly(hecke.cycles.unimodular) and not any(states)
        self._classical = classical if has_signs or weight % 2 == 0 else None

    def _at_good_prime(self, prime: int, frame: Mat2) -> list[Piece]:
        level, inverse = self._group.level, pow(prime, -1, self._group.level)
        first = self._group.element(prime) * frame * Mat2(1, 0, 0, inverse)
        second = lifted(first * Mat2(inverse, 0, 0, prime), level)
        return [
            Piece(lifted(first, level), Fraction(prime)),
            Piece(second, Fraction(1, prime), Fraction(prime ** (self._weight - 1))),
        ]

    def _at_bad_prime(self, prime: int, frame: Mat2) -> list[Piece]:
        assert self._classical
        if frame == IDENTITY:
            return [Piece(frame, Fraction(prime))]
        return slash(self._group.action, self._weight, self._classical.hecke(prime), frame)

    def _at_prime(self, prime: int) -> Operator:
        if self._classical and self._classical.level % prime == 0:
            return partial(self._at_bad_prime, prime)
        self._hecke.check_good_prime(prime)
        return partial(self._at_good_prime, prime)

    def matrix(self, n: int, matrix_of: Callable[[Operator], AnyMatrix]) -> AnyMatrix:
        """Return ``T_n``, from a function that gives the matrix of an operator."""
        group, weight = self._group, self._weight

        def diamond(unit: int) -> AnyMatrix:
            return matrix_of(partial(slash, group.action, weight, [group.diamond(unit)]))

        def correction(prime: int) -> AnyMatrix | None:
            return prime ** (weight - 1) * diamond(prime) if group.level % prime else None

        return hecke_matrix(
            n, partial(diamond, 1), lambda p: matrix_of(self._at_prime(p)), correction, product
        )
