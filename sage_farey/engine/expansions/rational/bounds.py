"""The bounds for sums of exact q-expansions. The manual's page on proofs derives them."""

import math

from sage_farey.numerics.balls.rounding import REALS, above
from sage_farey.support.aliases import RealBall, SageElement


def value_tail(growth: int, size: RealBall, terms: int) -> SageElement:
    """``2 C (T + 1)^2 r^T / (1 - r)^3``: the terms after ``q^T`` of ``f / q``, for ``|q| <= r``."""
    r = REALS(size)
    return above(2 * growth * (terms + 1) ** 2 * r**terms / (1 - r) ** 3)


def trace_growth(
    level: int, modulus: int, index: int, scale: int, weight: int, sizes: tuple[int, int]
) -> SageElement:
    """``N (M^3 / n) M^2 s t l^(k + 1)``: a ``C`` with ``|a_m| <= C (m + 1)^(k + 1)`` in a trace."""
    count = level * REALS(modulus) ** 3 / index
    return above(count * modulus**2 * sizes[0] * sizes[1] * scale ** (weight + 1))


def monomial_growth(fourths: int, sixths: int) -> SageElement:
    """``300^a 600^b``: the factor that ``E4^a E6^b Delta^c`` adds to that constant."""
    return above(REALS(300) ** fourths * 600**sixths)


def series_tail(weight: int, size: RealBall, terms: int) -> SageElement:
    """``(k + 1)! (T + 1)^(k + 1) r^T / (1 - r)^(k + 2)``: the terms from ``q^T`` on, over C."""
    r, power = REALS(size), weight + 1
    return above(math.factorial(power) * (terms + 1) ** power * r**terms / (1 - r) ** (power + 1))
