"""The bounds for cusp forms. The manual's page on proofs derives each under its name."""

from __future__ import annotations

from ..aliases import RealBall, SageElement
from ..balls.rounding import BOUNDS, REALS, above


def derivative_error(error: SageElement, width_at_infinity: int) -> SageElement:
    """``30 w E``: the error of a form of weight 2, from that of its integral."""
    return 30 * width_at_infinity * error


def estimated_error(defect: SageElement, condition: float) -> SageElement:
    """``256 kappa defect``, in weight 3 and above. This one is not proved."""
    return 256 * BOUNDS(condition) * defect


def coefficient_error(error: SageElement, count: int, width: int) -> SageElement:
    """``D exp(m / (9 w))``, for the first ``m`` coefficients of a series with the error ``D``."""
    return error * above((REALS(count) / (9 * width)).exp())


def invariant_bound(
    size: SageElement, error: SageElement, weight: int, width: int, terms: int
) -> SageElement:
    """``beta = (w K s + D) (1 + k w)^(k/2)``: ``y^(k/2) |f|`` in the whole half-plane."""
    return (width * terms * size + error) * above(REALS(1 + weight * width).sqrt() ** weight)


def aliasing_error(
    invariant: SageElement, weight: int, decay: RealBall, samples: int
) -> SageElement:
    """``N beta 8^(k/2) r / (1 - r)``, for ``r = exp(-7 N d / 8)``: the terms on one frequency."""
    later = REALS(8).sqrt() ** weight / (7 * samples * REALS(decay) / 8).expm1()
    return samples * invariant * above(later)
