"""Linear algebra in balls whose radii are ignored, made square by rows in general position."""

from __future__ import annotations

import random

from sage.matrix.constructor import matrix

from sage_farey.numerics.balls.arb import solve
from sage_farey.numerics.linear_algebra import product
from sage_farey.support.aliases import BallMatrix, SageRing


def general(field: SageRing, rows: int, columns: int, seed: int = 0) -> BallMatrix:
    draw = random.Random(seed).randrange
    entries = [field(draw(-99, 100), draw(-99, 100)) >> 6 for _ in range(rows * columns)]
    return matrix(field, rows, columns, entries)


def squashed(balls: BallMatrix) -> BallMatrix:
    return matrix(balls.base_ring(), *balls.dimensions(), [z.squash() for z in balls.list()])


def solution(rows: BallMatrix, right: BallMatrix) -> BallMatrix:
    """Return a solution for independent rows. Further rows on the right pick among all."""
    field, size = rows.base_ring(), rows.ncols()
    square = squashed(rows).stack(general(field, size - rows.nrows(), size))
    padded = squashed(right).stack(matrix(field, size - right.nrows(), right.ncols()))
    return squashed(solve(square, padded))


def kernel(rows: BallMatrix, dimension: int) -> BallMatrix:
    """Return rows that span a kernel of known dimension. The best known equations count most."""
    field, rank = rows.base_ring(), rows.ncols() - dimension
    if rows.nrows() > rank:
        weighted = matrix([row / field(max(z.rad() for z in row)) for row in rows])
        rows = product(general(field, rank, rows.nrows(), 1), squashed(weighted))
    right = matrix(field, rank, dimension).stack(matrix.identity(field, dimension))
    return solution(rows, right).transpose()
