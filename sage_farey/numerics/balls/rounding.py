"""Numbers that are rounded up, for radii and bounds."""

from sage.rings.real_arb import RealBallField
from sage.rings.real_mpfr import RealField

from sage_farey.support.aliases import RealBall, SageElement

# Sums and products of these are upper bounds, and they never underflow.
BOUNDS = RealField(53, rnd="RNDU")
# For the formulas that also subtract or divide.
REALS = RealBallField(64)
TURN = 2 * REALS.pi()
# MPFR's exponents end at 2^62.
MOST_PLACES = 2**60
_TINY = REALS(1) >> MOST_PLACES


def above(ball: RealBall) -> SageElement:
    return BOUNDS((_TINY if 0 < ball.above_abs() < _TINY else ball).upper())


def log2_above(bound: SageElement) -> int:
    """Return an integer whose power of 2 exceeds a bound."""
    return int(bound.log2().floor()) + 1 if bound else -(10**9)
