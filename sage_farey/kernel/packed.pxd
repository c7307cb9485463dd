cimport cython

from sage_farey.kernel.gmp cimport Mpz


@cython.final
cdef class Packed:
    cdef char* space
    cdef size_t used, capacity
    # For each factor, where its numbers start and how many arcs it has.
    cdef size_t[::1] starts
    cdef unsigned char[::1] arcs
    cdef int count

    cdef void begin(self, int arcs) noexcept nogil
    cdef int append(self, Mpz number) except -1 nogil
    cdef Mpz _read(self, size_t* place) noexcept
