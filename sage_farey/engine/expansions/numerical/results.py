"""What users ask of a form that is not 0, to a precision that is relative to its own size."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

from sage.matrix.constructor import matrix
from sage.rings.integer import Integer
from sage.rings.real_mpfr import RealField

from sage_farey.engine.topology.polygons.reduction import into_standard_domain, moved
from sage_farey.kernel.matrix import IDENTITY, Mat2
from sage_farey.numerics.balls.arb import ball_at, without_underflow
from sage_farey.numerics.balls.contracts import (
    DECISION_BITS,
    as_zeros,
    by_entries,
    first_nonzero,
    from_leading,
)
from sage_farey.numerics.balls.errors import MoreBitsNeededError
from sage_farey.numerics.balls.rounding import BOUNDS, MOST_PLACES, log2_above
from sage_farey.numerics.precision import (
    BITS_FOR_EACH_POWER,
    bits_of_points,
    decided,
    for_all,
    to_precision,
)
from sage_farey.support.aliases import BallMatrix, RealBall, SageElement, SageVector
from sage_farey.support.points import Approximation

from .bounds import cauchy_tail
from .expressions import Expression, field_for
from .law import sturm_bound

# A value below this power of 2 underflows, as a float would.
_LEAST_EXPONENT = -MOST_PLACES // 2


def _row(balls: list[SageElement], bits: int) -> BallMatrix:
    return matrix(field_for(bits), 1, len(balls), balls)


def _start(form: Expression, frame: Mat2, terms: int, bits: int) -> BallMatrix:
    """Return some coefficients, and more if it takes the leading one to judge those."""
    most, count = form.weight * form.action.index // 6 + 2, terms
    while True:
        balls = form.expansion(frame, count, bits)
        start = next((n for n, ball in enumerate(balls) if not ball.contains_zero()), None)
        if start is not None or (terms and all(ball.is_zero() for ball in balls[:terms])):
            return _row(balls[: max(terms, (start or 0) + 1)], bits)
        if count >= most:
            raise MoreBitsNeededError("no coefficient can be told from 0")
        count = min(most, 2 * count + 2)


def coefficients(
    form: Expression, frame: Mat2, terms: int, prec: int, as_balls: bool = False
) -> SageVector:
    """Return ``terms`` coefficients or more; with none, those up to the leading one."""
    contract = partial(from_leading, unit=form.unit, weight=form.weight)
    compute = partial(_start, form, frame, terms)
    return to_precision(compute, prec, form.budget(frame, terms), contract, as_balls).row(0)


class ReducedPoint(NamedTuple):
    """A point, as the image of one of the standard domain, where ``f = factor f|frame``."""

    frame: Mat2
    height: float
    q: SageElement
    factor: SageElement


def _place(form: Expression, z: Approximation, bits: int) -> ReducedPoint:
    field, exact = field_for(bits_of_points(bits)), z(bits_of_points(bits))
    back = into_standard_domain(exact).adjugate()
    point = field(ball_at(moved(back.adjugate(), exact), bits_of_points(bits)))
    q = (2 * field.pi() * field(0, 1) * point / form.period(back)).exp()
    factor = (Integer(back.c) * point + Integer(back.d)) ** form.weight
    return ReducedPoint(
        back, float(min(point.imag().mid(), 2**40)), without_underflow(q, MOST_PLACES), factor
    )


class Value:
    """The value of a form at a point."""

    def __init__(self, form: Expression, z: Approximation, prec: int) -> None:
        self._form, self._z, self._prec, self._rough = form, z, prec, _place(form, z, 64)
        self._period = form.period(self._rough.frame)
        self._leading: tuple[int, SageElement] | None = None

    def _leading_term(self) -> tuple[int, SageElement]:
        """Return the order of the form at the nearest cusp, and the size of that coefficient."""
        if self._leading is None:
            row = coefficients(self._form, self._rough.frame, 0, self._prec)
            self._leading = len(row) - 1, RealField()(abs(row[-1]))
        return self._leading

    def _anywhere(self, bits: int) -> BallMatrix:
        return _row([self._form.value(self._z, bits)] * 2, bits)

    def _terms(self, bits: float) -> int:
        gain = BITS_FOR_EACH_POWER * (self._rough.height - 1) / self._period
        order = self._leading_term()[0]
        return order + 1 + math.ceil((bits + BITS_FOR_EACH_POWER * order / self._period) / gain)

    def _far_up(self, bits: int) -> BallMatrix:
        """Sum from the leading term on, and also from the very first."""
        (frame, _, q, factor), (order, size) = (
            _place(self._form, self._z, bits),
            self._leading_term(),
        )
        bound = BOUNDS(self._form.envelope(frame, bits).above_abs().upper())
        terms = self._terms(self._prec + 32 + max(0, log2_above(bound / size)))
        summands = [a * q**n for n, a in enumerate(self._form.expansion(frame, terms, bits))]
        tail = cauchy_tail(bound, q.above_abs(), self._period, terms)
        sums = (sum(summands[start:], field_for(bits)(0).add_error(tail)) for start in (order, 0))
        return _row([without_underflow(factor * total, MOST_PLACES) for total in sums], bits)

    def _contract(self, parts: list[RealBall], prec: int) -> tuple[list[SageElement], int]:
        """Judge the first of two entries by its own size, or as 0 by that of the leading term."""
        own = parts[:2]
        if all(
            part.is_finite() and abs(part.mid()) + part.rad() < BOUNDS(2) ** _LEAST_EXPONENT
            for part in own
        ):
            return [0] * 4, 0
        if first_nonzero(own) is None:
            (order, size), (_, _, q, factor) = self._leading_term(), self._rough
            # A point that is written with many digits may be that near to a zero.
            margin = DECISION_BITS + max(self._z(64)).bit_length()
            values, missing = as_zeros(own, size * abs((factor * q**order).mid()), prec + margin)
        else:
            values, missing = by_entries(own, prec, 0)
        return values * 2, missing

    def to_precision(self, as_balls: bool) -> SageElement:
        form, (frame, height, _, _) = self._form, self._rough
        if height > self._period * max(2, self._prec / 64):
            compute, budget = self._far_up, form.budget(frame, self._terms(self._prec + 64))
        else:
            compute, budget = self._anywhere, form.budget()
        return to_precision(compute, self._prec, budget, self._contract, as_balls)[0, int(as_balls)]


def tolerance(prec: int) -> SageElement:
    """Return the share of its terms up to which a sum is only their rounding."""
    return RealField()(1) >> max(2, prec - 3)


def agree(forms: list[Expression], entries: Sequence[SageElement], prec: int) -> bool:
    """Return whether the sum of some forms starts with some numbers, up to rounding."""

    def attempt(count: int, bits: int) -> bool:
        given = [-field_for(bits)(x) for x in entries[:count]]
        rows = (form.expansion(IDENTITY, count, bits) for form in forms)
        totals: list[SageElement] = list(map(sum, zip(given, *rows)))
        columns = zip(given, *(form.sizes(count, bits) for form in forms))
        sizes: list[RealBall] = [sum(map(abs, column)) for column in columns]
        allowed = [tolerance(prec) * size.upper() for size in sizes]
        if any(x.below_abs().lower() > most for x, most in zip(totals, allowed)):
            return False
        least = next((size.lower() for size in sizes if size > 0), 0) >> prec + DECISION_BITS
        if count == len(entries) and not all(
            x.above_abs().upper() <= max(2 * tolerance(prec) * size.lower(), least)
            for x, size in zip(totals, sizes)
        ):
            raise MoreBitsNeededError("the coefficients are too wide to compare")
        return True

    # Most forms that differ do so in their first terms.
    counts = sorted({min(8, len(entries)), len(entries)})
    budgets = (for_all(form.budget(IDENTITY, count) for form in forms) for count in counts)
    return all(decided(partial(attempt, n), prec, budget) for n, budget in zip(counts, budgets))


def cancel(forms: list[Expression], prec: int) -> bool:
    """Return whether the sum of some forms is 0, up to rounding."""
    return agree(forms, [0] * (sturm_bound(forms[0].action, forms[0].weight) + 1), prec)
