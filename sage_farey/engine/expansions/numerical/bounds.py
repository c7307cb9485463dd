"""The bounds for forms. The manual's page on proofs derives each under its name."""

from __future__ import annotations

import math
from collections.abc import Sequence

from sage.rings.rational_field import QQ

from sage_farey.numerics.balls.rounding import BOUNDS, REALS, TURN, above
from sage_farey.support.aliases import RealBall, SageElement

from .layout import HEIGHT

# The lower side of the lens is the horocycle up to this real part. Round it lies an ellipse on
# which interpolation has this rate, and where z and -1/z are at least so high.
HALF_LENGTH, RATE, LOWEST_IN_ELLIPSE = QQ((527, 1000)), QQ((16, 5)), QQ((1, 12))


def derivative_error(error: SageElement, width_at_infinity: int) -> SageElement:
    """``30 w E``: the error of a form of weight 2, from that of its integral."""
    return 30 * width_at_infinity * error


def lebesgue_constant(nodes: int) -> SageElement:
    """``1 + (2/pi) log N``, for Chebyshev's nodes of the first kind."""
    return above(1 + 4 * REALS(nodes).log() / TURN)


def ellipse_bound(sizes: Sequence[SageElement], width: int, weight: int) -> SageElement:
    """``M = (1 + 12^k) w sum(s_j exp(2 pi (j + 1) (0.85 - 1/12)))``: the defect on the ellipse."""
    growth = above((TURN * (HEIGHT - LOWEST_IN_ELLIPSE)).exp())
    total = sum(s * growth ** (j + 1) for j, s in enumerate(sizes))
    return (1 + LOWEST_IN_ELLIPSE**-weight) * width * total


def lens_defect(at_nodes: SageElement, in_ellipse: SageElement, nodes: int) -> SageElement:
    """``eps = (1 + (2/pi) log N) max |d| + 4 M / 3.2^N``: the defect on the whole lens."""
    return lebesgue_constant(nodes) * at_nodes + 4 * in_ellipse * above(REALS(RATE) ** -nodes)


def form_error(
    defect: SageElement, index: int, weight: int, width: int, is_cuspidal: bool
) -> SageElement:
    """``D = 55 c eps sqrt(n) (1 + 1/sqrt(kappa)) / 0.85^(k/2 - 1)``: the distance to a true form.

    For cusp forms ``c = 1`` and ``kappa = k - 2``; else ``c = 29`` and ``kappa = k - 2 + 6/w``.
    """
    kappa = REALS(weight - 2) + (0 if is_cuspidal else REALS(6) / width)
    growth = REALS(index).sqrt() * (1 + 1 / kappa.sqrt()) / REALS(HEIGHT).sqrt() ** (weight - 2)
    return 55 * (1 if is_cuspidal else 29) * defect * above(growth)


def moment_error(error: SageElement, weight: int, width: int) -> SageElement:
    """``D (k - 2)! (1 + w)^(k - 1)``: the integrals of ``z^a f`` from ``i`` up, for a cusp form."""
    return error * math.factorial(weight - 2) * (1 + width) ** (weight - 1)


def monomial_bound(degree: int) -> SageElement:
    """``4^m``: a product of ``m`` factors ``Delta`` or ``E4^3``, above the height 1."""
    return BOUNDS(4) ** degree


def cauchy_tail(bound: SageElement, size: RealBall, period: int, terms: int) -> SageElement:
    """``B r^T / (1 - r)``, for ``r = |q| exp(2 pi / P)``: the terms from ``q^T`` on."""
    ratio = REALS(size) * (TURN / period).exp()
    return bound * above(ratio**terms / (1 - ratio))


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
