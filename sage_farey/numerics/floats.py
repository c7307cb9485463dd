"""Products and inverses of NumPy's matrices."""

import numpy as np
from scipy.linalg import get_lapack_funcs

from sage_farey.support.aliases import SparseArray
from sage_farey.support.progress import with_progress

# Matrices up to this size are inverted in a moment, and larger ones so many columns at a time.
_SMALL, _COLUMNS_AT_ONCE = 1000, 192


def matmul(left: np.ndarray | SparseArray, right: np.ndarray) -> np.ndarray:
    """Return a product, without the false warnings that Apple's Accelerate causes on an M4."""
    with np.errstate(all="ignore"):
        return left @ right


def float_inverse(square: np.ndarray) -> np.ndarray:
    """Return the inverse, by Gauss-Jordan steps between which Ctrl-C is heeded."""
    if (size := len(square)) <= _SMALL:
        return np.linalg.inv(square)
    work, order = square.copy(), np.arange(size)
    (factorize,), starts = get_lapack_funcs(["getrf"], [work]), range(0, size, _COLUMNS_AT_ONCE)
    for start in with_progress(starts, "blocks of a system solved", len(starts)):
        block = slice(start, start + _COLUMNS_AT_ONCE)
        for row, pivot in enumerate(start + factorize(work[start:, block])[1], start):
            work[[row, pivot]], order[[row, pivot]] = work[[pivot, row]], order[[pivot, row]]
        column, corner = work[:, block].copy(), np.linalg.inv(work[block, block])
        column[block] = work[:, block] = 0
        work[block, block] = np.eye(len(corner))
        work[block] = matmul(corner, work[block])
        work -= matmul(column, work[block])
    return work[:, np.argsort(order)]
