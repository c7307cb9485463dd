"""Numerical decisions: whether a ball stands for 0, and where an echelon form has its pivots."""

from contextlib import suppress

from sage.matrix.constructor import matrix
from sage.rings.complex_mpfr import ComplexField

from sage_farey.numerics.linear_algebra import product
from sage_farey.support.aliases import BallMatrix, SageElement

from .arb import rough_inverse, solve
from .contracts import DECISION_BITS
from .errors import MoreBitsNeededError


def is_negligible(ball: SageElement, bits: int = DECISION_BITS) -> bool:
    """Decide whether a ball stands for 0, or ask for a narrower one."""
    if not ball.contains_zero():
        return False
    if ball.rad() << bits > 1:
        raise MoreBitsNeededError("the ball is too wide")
    return True


def _likely_pivots(balls: BallMatrix, rank: int) -> list[tuple[int, int]]:
    """Eliminate on the midpoints, with a threshold halfway between their sizes and radii."""
    field = ComplexField(balls.base_ring().precision())
    rest = matrix(field, *balls.dimensions(), [z.mid() for z in balls.list()])
    waiting, found = list(range(balls.nrows())), []
    for place, column in enumerate(balls.columns()):
        size = max(1, *(abs(z.mid()) for z in column))
        threshold = (size * (max(z.rad() for z in column) + field(size).real().ulp())).sqrt()
        best = max(waiting, key=lambda row: abs(rest[row, place]))
        if abs(rest[best, place]) > threshold:
            found.append((best, place))
            if len(found) == rank:
                return found
            waiting.remove(best)
            for row in waiting:
                rest.add_multiple_of_row(row, best, -rest[row, place] / rest[best, place], place)
    raise MoreBitsNeededError("the rank seems too small")


def _check_invertible(square: BallMatrix) -> None:
    solve(product(rough_inverse(square), square), square[:, :1])


def pivots(balls: BallMatrix, rank: int, bits: int = DECISION_BITS) -> tuple[list[int], list[int]]:
    """Return rows that span a matrix of known rank, and the pivots of its echelon form.

    What stands in front of the pivots is 0 to ``bits`` places.
    """
    if balls.nrows() == rank:
        # Balls that invert prove the earliest pivots, long before elimination can trust its own.
        with suppress(MoreBitsNeededError):
            _check_invertible(balls[:, :rank])
            return list(range(rank)), list(range(rank))
    rows, columns = map(list, zip(*_likely_pivots(balls, rank)))
    gaps = sorted(set(range(columns[-1])) - set(columns))
    square, skipped = (balls.matrix_from_rows_and_columns(rows, c) for c in (columns, gaps))
    if not gaps:
        _check_invertible(square)
    for pivot, row in zip(columns, solve(square, skipped) if gaps else ()):
        if not all(is_negligible(z, bits) for z, gap in zip(row, gaps) if gap < pivot):
            raise MoreBitsNeededError("a small pivot was missed")
    return rows, columns
