cimport cython
from cpython cimport array

from sage_farey.kernel.action cimport CosetAction
from sage_farey.kernel.chain cimport Chain


@cython.final
cdef class Plan:
    cdef readonly CosetAction action
    cdef readonly object steps
    cdef readonly array.array involution, orders
    cdef readonly bint keeps_first_arc
    # For each factor its first arc, and its place in the steps.
    cdef readonly array.array first_arcs, offsets
    # The cusp of the inner vertex of each parabolic factor, by vertex.
    cdef readonly dict inner_cusps
    # An estimate from above of the sum over all vertices of the bits of the denominator.
    cdef readonly double total_bits

    cdef int begin(self, Chain chain, steps) except -1
    cdef int finish(self, Chain chain) except -1
    cdef bint _is_legal(self, Chain chain, const int* step, unsigned char[::1] covered,
                        bint is_first) noexcept
    cdef int _add_arcs(self, int count, unsigned char order) except -1
    cdef int add_factor(self, Chain chain, const int* step, long long offset) except -1
