cimport cython
from libc.stdint cimport int64_t
from libc.stdlib cimport llabs

from sage_farey.kernel.gmp cimport Mpz

cdef extern from * nogil:
    """
    #ifdef __SIZEOF_INT128__
    typedef uint64_t farey_limb;
    typedef __int128 farey_double_limb;
    #else
    typedef uint32_t farey_limb;
    typedef int64_t farey_double_limb;
    #endif
    #define FAREY_LIMB_BITS (8 * (int)sizeof(farey_limb))
    #define FAREY_WORD_LIMIT ((double)((farey_limb)1 << (FAREY_LIMB_BITS - 2)))
    """
    ctypedef unsigned long long limb "farey_limb"
    ctypedef long long double_limb "farey_double_limb"
    const int LIMB_BITS "FAREY_LIMB_BITS"
    # The absolute values of the entries of a word matrix add up to less than this.
    const double WORD_LIMIT "FAREY_WORD_LIMIT"


cdef struct Words:
    int64_t a, b, c, d


cdef struct Wide:
    Mpz a, b, c, d


cdef enum:
    MOST_FACTORS = 384


cdef inline double magnitude(const Words* m) noexcept nogil:
    return <double>(llabs(m.a) + llabs(m.b) + llabs(m.c) + llabs(m.d))


cdef inline Words times(const Words* left, const Words* right) noexcept nogil:
    return Words(left.a * right.a + left.b * right.c, left.a * right.b + left.b * right.d,
                 left.c * right.a + left.d * right.c, left.c * right.b + left.d * right.d)


@cython.final
cdef class LongProduct:
    cdef limb[4][2 * MOST_FACTORS + 8] entries
    cdef int length
    cdef Words waiting

    cdef void reset(self) noexcept nogil
    cdef void _flush(self) noexcept nogil
    cdef void multiply(self, const Words* factor) noexcept nogil
    cdef void _write_entry(self, int number, Mpz* target) noexcept nogil
    cdef void write(self, Wide* target) noexcept nogil
