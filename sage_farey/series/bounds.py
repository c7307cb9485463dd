"""The bounds for cusp forms. The manual's page on proofs derives each under its name."""

from __future__ import annotations

from collections.abc import Sequence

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


def truncation_error(sizes: Sequence[SageElement], width: int) -> SageElement:
    """``w sum(s_k)``, over the terms that are cut off a series."""
    return width * sum(sizes, BOUNDS(0))


def series_bound(size: SageElement, error: SageElement, width: int, terms: int) -> SageElement:
    """``F = w K s + D``: the true series on the standard domain."""
    return width * terms * size + error


def invariant_bound(series: SageElement, weight: int, width: int) -> SageElement:
    """``beta = F (1 + k w)^(k/2)``: ``y^(k/2) |f|`` in the whole half-plane, for a cusp form."""
    return series * above(REALS(1 + weight * width).sqrt() ** weight)


def growing_bound(series: SageElement, weight: int, height: RealBall) -> SageElement:
    """``beta = F y^(-k/2)``: ``y^(k/2) |f|`` on a height ``y`` up to 1, for any form."""
    return series * above(REALS(height).sqrt() ** -weight)


def aliasing_error(
    invariant: SageElement, weight: int, decay: RealBall, samples: int
) -> SageElement:
    """``N beta 8^(k/2) r / (1 - r)``, for ``r = exp(-7 N d / 8)``: the terms on one frequency."""
    later = REALS(8).sqrt() ** weight / (7 * samples * REALS(decay) / 8).expm1()
    return samples * invariant * above(later)
