"""Van der Vorst's BiCGStab, for many right sides at once.

SciPy's would make all of them share one polynomial, and names its options by version.
"""

from collections.abc import Callable

import numpy as np

# On complex arrays by form, coset and term. It need only be linear over the reals.
Operator = Callable[[np.ndarray], np.ndarray]


def _dot(left: np.ndarray, right: np.ndarray) -> np.ndarray:
    return np.einsum("fxk,fxk->f", left.view(float), right.view(float))[:, None, None]


def _quotient(top: np.ndarray, bottom: np.ndarray) -> np.ndarray:
    return top / np.where(bottom == 0, np.inf, bottom)


def bicgstab(
    operator: Operator, precondition: Operator, right: np.ndarray, bits: int
) -> np.ndarray:
    """Solve to about ``2^-bits`` of the right side; ``precondition`` is near the inverse."""
    rest = direction = right
    target = 4.0**-bits * _dot(rest, rest).max()
    shadow = np.random.RandomState(0).standard_normal(rest.view(float).shape).view(complex)
    total, overlap = np.zeros_like(rest), _dot(shadow, rest)
    for _ in range(100 + 4 * right.shape[1]):
        if not _dot(rest, rest).max() > target:
            break
        image = operator(precondition(direction))
        alpha = _quotient(overlap, _dot(shadow, image))
        rest = rest - alpha * image
        smoothed = operator(precondition(rest))
        omega = _quotient(_dot(smoothed, rest), _dot(smoothed, smoothed))
        total += alpha * direction + omega * rest
        rest -= omega * smoothed
        previous, overlap = overlap, _dot(shadow, rest)
        beta = _quotient(overlap * alpha, previous * omega)
        direction = rest + beta * (direction - omega * image)
    return precondition(np.nan_to_num(total))
