"""The one place that chooses the working precision, and raises it until a result is good enough.

The *working precision* is the number of places to which series are found, by the solver or by
summing q-expansions. The layers below take it as it is.

All results are judged by their radii. So a poor budget costs time, or at worst raises an error,
and never gives a wrong number. The same holds for each ``bits + k`` in those layers, which keeps a
rounding below the radius that is there anyway. Beside the bounds and the ball arithmetic, these
margins do bear on results: ``POINT_MARGIN`` in ``balls/arb.py``; and in ``balls/contracts.py``,
``ROUNDING_MARGIN``, and ``GUARD_BITS`` and ``DECISION_BITS`` for what comes as 0.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable
from typing import NamedTuple, TypeVar

from sage.matrix.constructor import matrix
from sage.rings.complex_arb import ComplexBallField
from sage.rings.complex_mpfr import ComplexField

from sage_farey.support.aliases import BallMatrix, SageElement, SageMatrix

from .balls.contracts import GUARD_BITS, Contract
from .balls.errors import MoreBitsNeededError, PrecisionError

# What the coefficient of q^w loses at a cusp of width w, if it is read off at the height 1.
BITS_FOR_EACH_POWER = 2 * math.pi / math.log(2)
# Later terms are read lower down, so that they lose at most this share of the places.
MOST_SHARE_FOR_LATE_TERMS = 1 / 4
# Of the places to which integrals are right on the arcs, the share that is proved elsewhere.
_PROVED_SHARE = 0.73
# What the constants in the bound for a series cost, in any weight.
_BOUND_BITS = 16
_ATTEMPTS = 4

Result = TypeVar("Result")


class Budget(NamedTuple):
    """An estimate of what is lost on the way from the working precision to a result."""

    # Up to this working precision, earlier work answers.
    known: int
    loss: float = 0
    # The share of the working precision that is left before those losses.
    share: float = 1
    # For each reading of coefficients, the last exponent over the width of the cusp.
    reaches: tuple[float, ...] = ()
    # The places that a numerical decision needs, whatever is asked.
    least: int = 0

    def with_terms(self, reach: float, weight: int) -> Budget:
        growth = weight / 2 * math.log2(1 + reach)
        return self._replace(loss=self.loss + growth, reaches=(*self.reaches, reach))

    def deciding(self, bits: int) -> Budget:
        return self._replace(least=bits + _BOUND_BITS)

    def working_bits(self, places: int) -> int:
        """Return the working precision for a result that is right to some places."""
        places = max(places, self.least)
        late = places * MOST_SHARE_FOR_LATE_TERMS / (1 - MOST_SHARE_FOR_LATE_TERMS)
        terms = sum(min(BITS_FOR_EACH_POWER * reach, late) for reach in self.reaches)
        bits = math.ceil((places + terms + self.loss) / self.share)
        # Many small rises would cost more than one large one.
        return bits if bits <= self.known else max(bits, self.known * 9 // 8)


def for_loop_periods(lost_bits: int, genus: int, known: int) -> Budget:
    """For q-expansions, whose changes of basis lose ``lost_bits``; ``tau`` needs an inverse."""
    return Budget(known, lost_bits + 2 * genus.bit_length())


def for_solved_periods(genus: int, known: int) -> Budget:
    """The proof loses a power of the genus, and the smallest entries fall with it too."""
    return Budget(known, 5 * max(0, genus.bit_length() - 2))


def for_integrals(genus: int, known: int) -> Budget:
    return Budget(known, for_solved_periods(genus, known).loss + _BOUND_BITS, _PROVED_SHARE)


def for_forms(weight: int, genus: int, known: int) -> Budget:
    return for_integrals(genus, known) if weight == 2 else Budget(known, _BOUND_BITS)


def for_eisenstein_series(weight: int, width: int, known: int) -> Budget:
    """Eisenstein series grow faster, and their Petersson products are sums of large numbers."""
    return Budget(known, 2 * _BOUND_BITS + weight * math.log2(2 + 2 * width))


def for_exact_forms(known: int) -> Budget:
    return Budget(known, _BOUND_BITS)


def for_all(budgets: Iterable[Budget]) -> Budget:
    """For a result that is made of several."""
    budgets = list(budgets)
    dearest = max(budgets, key=lambda budget: budget._replace(known=0).working_bits(64))
    return dearest._replace(
        known=min(budget.known for budget in budgets), least=max(budget.least for budget in budgets)
    )


def bits_of_points(bits: int) -> int:
    """Return to how many bits a point is read. Twice as many serve far up in a cusp too."""
    return 2 * bits + 32


def _judged(balls: BallMatrix, prec: int, contract: Contract) -> tuple[list[SageElement], int]:
    parts, width = [x for z in balls.list() for x in (z.real(), z.imag())], 2 * balls.ncols()
    rows = [contract(parts[i : i + width], prec) for i in range(0, len(parts), width or 1)]
    return [x for row, _ in rows for x in row], max((missing for _, missing in rows), default=0)


def decided(attempt: Callable[[int], Result], prec: int, budget: Budget) -> Result:
    """Raise the working precision until a function of it no longer asks for more."""
    places, attempts, step = prec + GUARD_BITS, 0, 16
    while attempts < _ATTEMPTS:
        bits = budget.working_bits(places)
        # Where earlier work answers, an attempt gains nothing, and does not count.
        attempts += bits > budget.known
        try:
            return attempt(bits)
        except MoreBitsNeededError as error:
            missing = min(error.missing or max(places, 64), 2 * places + 64)
        places, step = places + missing + step, 2 * step
    raise PrecisionError(f"the result could not be found to {prec} bits")


def to_precision(
    compute: Callable[[int], BallMatrix],
    prec: int,
    budget: Budget,
    contract: Contract,
    as_balls: bool = False,
) -> SageMatrix:
    """Return a matrix to ``prec`` bits, from a function of the working precision."""

    def attempt(bits: int) -> SageMatrix:
        balls = compute(bits)
        values, missing = _judged(balls, prec, contract)
        if missing > 0:
            raise MoreBitsNeededError("the balls are too wide", missing)
        if as_balls:
            return balls.change_ring(ComplexBallField(prec))
        field = ComplexField(prec)
        return matrix(field, *balls.dimensions(), list(map(field, values[::2], values[1::2])))

    return decided(attempt, prec, budget)
