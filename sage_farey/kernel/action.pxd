cimport cython
from libc.stdint cimport int64_t

from sage_farey.kernel.matrix cimport Mat2


@cython.final
cdef class CosetAction:
    cdef readonly int index, ncusps, nu2, nu3
    cdef readonly bint odd
    cdef readonly int[::1] s, tau, cusp, cusp_start, around
    cdef readonly unsigned char[::1] flip, irregular
    cdef int[::1] place

    cdef int _relabel(self, const int[::1] s, const int[::1] tau, int base) except -1
    cdef int _find_cusps(self, const int[::1] s, const int[::1] tau, const int[::1] label,
                         const int[::1] origin) except -1
    cdef int times_s(self, int state) noexcept nogil
    cdef int times_t(self, int state, int64_t power) noexcept nogil
    cdef int _times_large_t(self, int state, power) except -1
    cdef int _follow_small(self, int64_t a, int64_t b, int64_t c, int64_t d, int state,
                           edges) except -1
    cdef int _follow(self, a, b, c, d, int state, edges) except -1
    cdef bint is_tree_entry(self, int coset) noexcept
    cpdef int state_of(self, Mat2 matrix) except -1
