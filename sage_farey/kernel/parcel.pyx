"""Large integers in memory that a child process shares, copied limb by limb.

Pickling them would take half as long as computing them again.
"""
cimport cython
from cysignals.signals cimport sig_check
from libc.stdint cimport uintptr_t
from libc.string cimport memcpy

from mmap import mmap

from gmpy2 import mpz, xmpz

cdef Py_ssize_t LIMB_BYTES = xmpz.limb_size


@cython.final
cdef class Parcel:
    """One process writes, and the other reads in the same order. Unused room costs nothing."""

    cdef unsigned char[::1] memory
    cdef Py_ssize_t used

    def __init__(self, size):
        self.memory = mmap(-1, size)

    cdef unsigned char* _advance(self, Py_ssize_t size) except NULL:
        if not 0 <= size < self.memory.shape[0] - self.used:
            raise OverflowError("the parcel is full")
        self.used += size
        return &self.memory[self.used - size]

    def write(self, integers):
        cdef Py_ssize_t limbs, signed_limbs
        for integer in integers:
            sig_check()
            number = xmpz(integer)
            limbs = number.num_limbs()
            signed_limbs = -limbs if number < 0 else limbs
            memcpy(self._advance(sizeof(limbs)), &signed_limbs, sizeof(limbs))
            memcpy(self._advance(limbs * LIMB_BYTES), <void*><uintptr_t>number.limbs_read(),
                   limbs * LIMB_BYTES)

    def read(self, int count):
        cdef Py_ssize_t limbs = 0
        cdef unsigned char* source
        cdef list integers = []
        number = xmpz()
        while len(integers) < count:
            sig_check()
            memcpy(&limbs, self._advance(sizeof(limbs)), sizeof(limbs))
            source = self._advance(max(limbs, -limbs) * LIMB_BYTES)
            memcpy(<void*><uintptr_t>number.limbs_write(max(limbs, -limbs, 1)), source,
                   max(limbs, -limbs) * LIMB_BYTES)
            number.limbs_finish(limbs)
            integers.append(mpz(number))
        return integers
