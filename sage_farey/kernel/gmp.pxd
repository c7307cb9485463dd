# GMP's integer, whose layout is part of its binary interface. The sign is that of ``size``.
cdef struct Mpz:
    int allocated, size
    void* limbs

ctypedef void (*Unary)(Mpz*) noexcept nogil
ctypedef void (*Copy)(Mpz*, const Mpz*) noexcept nogil
ctypedef void (*Binary)(Mpz*, const Mpz*, const Mpz*) noexcept nogil
ctypedef void (*SetWord)(Mpz*, long) noexcept nogil
ctypedef int (*CompareWord)(const Mpz*, long) noexcept nogil
ctypedef void (*Import)(Mpz*, size_t, int, size_t, int, size_t, const void*) noexcept nogil

cdef Unary mpz_init, mpz_clear
cdef Copy mpz_set
cdef Binary mpz_add, mpz_mul, mpz_addmul
cdef SetWord mpz_set_si
cdef CompareWord mpz_cmp_si
cdef Import mpz_import

cdef size_t LIMB_BYTES

cdef object to_python(Mpz number)
cdef object new_carrier()
cdef object lent(Mpz number, own)


cdef inline Mpz negated(Mpz number) noexcept nogil:
    """Return the negative, for reading only: it shares the limbs."""
    number.size = -number.size
    return number
