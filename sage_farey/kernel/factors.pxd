cimport cython

from sage_farey.kernel.chain cimport Chain
from sage_farey.kernel.gmp cimport Mpz
from sage_farey.kernel.long_product cimport LongProduct, Wide, Words
from sage_farey.kernel.matrix cimport Mat2


cdef enum:
    MOST_RESULTS = 16


cdef struct Column:
    Mpz p, q


cdef struct Result:
    Column[4] points
    Wide[2] gluings


# These own their limbs. Every ``Wide`` or ``Column`` that is passed by value only reads them.
cdef struct Workspace:
    Wide[16] scratch
    Result[MOST_RESULTS] results


@cython.final
cdef class Evaluator:
    cdef Chain chain
    cdef LongProduct long_product
    cdef Workspace space
    cdef Wide* products
    cdef int capacity, used, count
    cdef int[MOST_RESULTS] arcs

    cdef int _make_room(self) except -1 nogil
    cdef Wide* _scratch(self) noexcept nogil
    cdef Wide _times(self, Wide left, Wide right) noexcept nogil
    cdef Column _act(self, Wide m, Column vector) noexcept nogil
    cdef void _multiply_in_limbs(self, int node) noexcept nogil
    cdef Wide* _product(self, int tree) noexcept nogil
    cdef void _note_point(self, Column vector) noexcept nogil
    cdef void _note_gluing(self, int arc, Wide m) noexcept nogil
    cdef void _elliptic(self, const Wide* pieces, Column start, int order) noexcept nogil
    cdef void _cusp(self, const Wide* pieces, Column start, bint flip) noexcept nogil
    cdef void _handle(self, const Wide* pieces, Column start, bint a, bint b) noexcept nogil
    cdef int cut_and_evaluate(self, const int* step) except -1 nogil
    cdef list take_results(self)
