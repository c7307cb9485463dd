"""The bounds behind the proved periods. The manual's page on proofs derives each under its name."""

from __future__ import annotations

import math
from collections.abc import Sequence

from sage.rings.rational_field import QQ

from sage_farey.engine.expansions.numerical.bounds import lebesgue_constant
from sage_farey.engine.expansions.numerical.layout import HEIGHT
from sage_farey.numerics.balls.rounding import REALS, TURN, above, log2_above
from sage_farey.support.aliases import SageElement

# The arc from rho^2 to rho is z = (i - t) / (1 - i t), for real t up to 2 - sqrt(3) in size.
HALF_LENGTH = QQ((67, 250))
# On the disc |t| <= 9/10 the height is at least this, and interpolation has this rate.
LOWEST_IN_DISC, RATE = QQ((1, 19)), QQ((13, 2))
BERGMAN = QQ((61, 10))
# The heights between which a coefficient is weighed, and the number of sheets above the lower.
UPPER, LOWER, SHEETS = QQ((8, 7)), QQ((1, 16)), 35
# Just below the standard domain.
LOWEST_POINT = QQ((43, 50))


def disc_bound(sizes: Sequence[SageElement], width: int) -> SageElement:
    """``M = 2 w sum(s_k exp(2 pi (k + 1) (0.85 - 1/19)))``: the jumps for ``|t| <= 0.9``."""
    growth = above((TURN * (HEIGHT - LOWEST_IN_DISC)).exp())
    return 2 * width * sum(size * growth ** (k + 1) for k, size in enumerate(sizes))


def arc_residual(at_nodes: SageElement, in_disc: SageElement, nodes: int) -> SageElement:
    """``eps = (1 + (2/pi) log N) max |r| + 3 M / 6.5^N``: the residual on the whole arc."""
    return lebesgue_constant(nodes) * at_nodes + interpolation_error(in_disc, nodes)


def interpolation_error(in_disc: SageElement, nodes: int) -> SageElement:
    return 3 * in_disc * above(REALS(RATE) ** -nodes)


def pairing_bound(residual: SageElement, index: int) -> SageElement:
    """``lambda = 6.1 eps sqrt(n)``: the residuals against a differential of norm 1."""
    return residual * above(BERGMAN * REALS(index).sqrt())


def tau_error(
    pairing: SageElement, genus: int, inverse: SageElement, diagonal: SageElement
) -> tuple[SageElement, SageElement]:
    """``s nu`` and ``nu``, for ``s = g |A^-1| lambda`` and ``nu = s + sqrt(max |(A^-1 B)_kk|)``."""
    spread = genus * inverse * pairing
    norm = spread + diagonal.sqrt()
    return spread * norm, norm


def form_norm(genus: int, a_periods: SageElement, norm: SageElement) -> SageElement:
    """``g |A| nu``: the Petersson norm of a form with the periods of a series."""
    return genus * a_periods * norm


def primitive_error(pairing: SageElement, norm: SageElement, width: int, terms: int) -> SageElement:
    """``E``: how far a series is from the integral of its form, above the height 0.86.

    ``lambda w K exp(2 pi K (8/7 - 0.86)) + sqrt(35/pi) |f| (1 + w/d) exp(-K d)``,
    with ``d = 2 pi (0.86 - 1/16)``.
    """
    decay = TURN * (LOWEST_POINT - LOWER)
    kept = width * terms * (TURN * terms * (UPPER - LOWEST_POINT)).exp()
    left_out = (2 * SHEETS / TURN).sqrt() * (1 + width / decay) * (-terms * decay).exp()
    return pairing * above(kept) + norm * above(left_out)


def best_terms(pairing: SageElement, norm: SageElement) -> int:
    """Return the ``K`` at which the two parts of ``primitive_error`` meet. Any would be sound."""
    gap = (log2_above(norm) - log2_above(pairing)) * math.log(2)
    return max(1, round(gap / (2 * math.pi * float(UPPER - LOWER))))


def path_error(error: SageElement, edges: int) -> SageElement:
    """``2 E`` for each edge of a path, whose jump is a difference of two values."""
    return 2 * edges * error


def speed_bound(sizes: Sequence[SageElement], error: SageElement, width: int) -> SageElement:
    """``w sum(2 pi (k + 1) s_k) + 144 E``: the growth of an integral along a unit of length."""
    return width * above(TURN) * sum((k + 1) * size for k, size in enumerate(sizes)) + 144 * error


def loop_tail(growth: int, denominator: int, terms: int) -> SageElement:
    """``2 C (T + 1) r^(T + 1) / (1 - r)^2``, for ``r = exp(-2 pi / c)``."""
    decay = TURN / denominator
    return above(2 * growth * (terms + 1) * (-decay * (terms + 1)).exp() / (-decay).expm1() ** 2)
