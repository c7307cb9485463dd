cimport cython
from libc.stdint cimport int64_t

from sage_farey.kernel.chain cimport Chain


# The number ``mantissa * 2^exponent``, with a mantissa in [1/2, 1), or 0 with the exponent 0.
cdef struct Size:
    double mantissa
    int64_t exponent


# A matrix by rows, and a bound for the error of each entry, both times ``2^exponent``.
cdef struct Rough:
    double[4] entries, errors
    int64_t exponent


cdef inline bint exceeds(Size first, Size second) noexcept:
    if first.exponent != second.exponent:
        return first.exponent > second.exponent
    return first.mantissa > second.mantissa


@cython.final
cdef class Gauge:
    cdef Chain chain
    cdef Rough* products
    cdef int capacity

    cdef Rough _product(self, int tree) noexcept
    cdef int measure(self, int kind, Size* largest) except -1
