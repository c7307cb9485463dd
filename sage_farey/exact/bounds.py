"""The bound for sums of exact q-expansions. The manual's page on proofs derives it."""

from ..aliases import RealBall, SageElement
from ..balls.rounding import REALS, above


def value_tail(growth: int, size: RealBall, terms: int) -> SageElement:
    """``2 C (T + 1)^2 r^T / (1 - r)^3``: the terms after ``q^T`` of ``f / q``, for ``|q| <= r``."""
    r = REALS(size)
    return above(2 * growth * (terms + 1) ** 2 * r**terms / (1 - r) ** 3)
