cimport cython

from sage_farey.kernel.chain cimport Chain
from sage_farey.kernel.gmp cimport Mpz
from sage_farey.kernel.long_product cimport LongProduct, Wide, Words
from sage_farey.kernel.packed cimport Packed


cdef struct Column:
    Mpz p, q


@cython.final
cdef class Evaluator:
    cdef Chain chain
    cdef LongProduct long_product
    cdef Packed results
    # These own their limbs. Every ``Wide`` or ``Column`` that is passed by value only reads them.
    cdef Wide[16] scratch
    cdef Wide* products
    cdef int capacity, used

    cdef int _make_room(self) except -1 nogil
    cdef Wide* _scratch(self) noexcept nogil
    cdef Wide _times(self, Wide left, Wide right) noexcept nogil
    cdef Column _act(self, Wide m, Column vector) noexcept nogil
    cdef void _multiply_in_limbs(self, int node) noexcept nogil
    cdef Wide* _product(self, int tree) noexcept nogil
    cdef int _note_point(self, Column vector) except -1 nogil
    cdef int _note_gluing(self, Wide m) except -1 nogil
    cdef int _elliptic(self, const Wide* pieces, Column start, int order) except -1 nogil
    cdef int _cusp(self, const Wide* pieces, Column start, bint flip) except -1 nogil
    cdef int _handle(self, const Wide* pieces, Column start, bint a, bint b) except -1 nogil
    cdef int cut_and_evaluate(self, const int* step) except -1 nogil
