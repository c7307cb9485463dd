cimport cython
from cpython cimport array

from sage_farey.kernel.action cimport CosetAction
from sage_farey.kernel.chain cimport Chain
from sage_farey.kernel.gauge cimport Gauge, Size
from sage_farey.kernel.plan cimport Plan


@cython.final
cdef class Sweep:
    cdef CosetAction action
    cdef Chain chain
    cdef array.array steps
    # The node of each coset on the chain, and 0 for the others.
    cdef int[::1] node_of
    # Cosets in front of a seam, where a waiting pair may have come together.
    cdef list seams
    cdef Plan plan
    cdef Gauge gauge
    cdef Size* sizes
    cdef int factors

    cdef int _take(self, int kind, int first, int second=*, int third=*, int fourth=*) except -1
    cdef int _place(self, int coset) noexcept
    cdef void _forget_pair(self, int coset) noexcept
    cdef int _grow(self, int node) except -1
    cdef int _admit(self, int node) except -1
    cdef int _pair(self, int coset) except -1
    cdef int start(self) except -1
    cdef int cross(self, int coset) except -1
    cdef array.array run(self, report)


cdef inline int first_coset(CosetAction action) noexcept:
    """Return a coset of the first triangle: on the right of (oo, 0), unless ``tau`` fixes that."""
    return 0 if action.tau[0] != 0 else action.s[0]
