"""Carrying in arrays of long numbers whose digits are held in floats."""
from cysignals.signals cimport sig_check

from sage_farey.kernel.rounding cimport nearest

LIMB_BITS = 20

cdef double RADIX = 2**20


def carry(double[:, ::1] limbs not None, int shift):
    """Multiply by ``2^shift``, and bring each limb but the first to at most half the radix.

    Each column is a number, with its highest limb first. The limbs must be whole numbers that
    stay below ``2^53`` when they are shifted and carried into.
    """
    cdef double[512] carries
    cdef double value, scale = 2.0**shift
    cdef double* row
    cdef Py_ssize_t block, limb, i, size
    for block in range((limbs.shape[1] + 511) // 512):
        sig_check()
        size = min(512, limbs.shape[1] - 512 * block)
        for i in range(size):
            carries[i] = 0
        for limb in range(limbs.shape[0] - 1, 0, -1):
            row = &limbs[limb, 512 * block]
            for i in range(size):
                value = row[i] * scale + carries[i]
                carries[i] = nearest(value * (1 / RADIX))
                row[i] = value - RADIX * carries[i]
        row = &limbs[0, 512 * block]
        for i in range(size):
            row[i] = row[i] * scale + carries[i]
