cimport cython
from cpython cimport array

from sage_farey.kernel.action cimport CosetAction


# All that a step needs of a triangle lies in one line of the cache. An *edge* is three times the
# number of its triangle, plus its side.
cdef struct Triangle:
    # For each side the opposite edge, and the place of its coset in ``action.around``.
    int[3] opposite, place
    int first_coset
    unsigned char distance, way_back, is_elliptic, is_inside


@cython.final
cdef class EarFinder:
    cdef CosetAction action
    cdef array.array space
    cdef Triangle* triangles
    cdef unsigned char[::1] corners
    cdef int[::1] queue
    cdef int queued
    cdef list buckets

    cdef int _list_triangles(self, bint keep_first_arc) except -1
    cdef int _ear_length(self, unsigned int edge) noexcept
    cdef int _spread(self) except -1
    cdef int _step(self, int place, int direction) noexcept
    cdef int _fan(self, int place, int direction, bint* is_whole) noexcept
    cdef int _cover(self, int number) noexcept
    cdef int _cover_path(self, int number) noexcept
    cdef int _cover_ear(self, unsigned int edge) noexcept
    cdef int _trial_cost(self, int edge) noexcept
    cdef int _cheapest_ear(self, int length) except -2
    cdef void start(self, int coset) noexcept
    cdef list next_ear(self)
