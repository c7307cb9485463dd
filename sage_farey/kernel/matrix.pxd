cimport cython


@cython.final
@cython.no_gc
cdef class Mat2:
    cdef readonly object a, b, c, d

    cdef Mat2 times(self, Mat2 other)
    cpdef Mat2 adjugate(self)
    cpdef tuple act(self, tuple vector)


cdef inline Mat2 mat2(a, b, c, d):
    cdef Mat2 result = Mat2.__new__(Mat2)
    result.a, result.b, result.c, result.d = a, b, c, d
    return result


cdef inline bint has_standard_sign(int trace, bint c_is_positive) noexcept nogil:
    """A positive trace is usual, but order 3 goes before order 6, and ``c > 0`` breaks a tie."""
    return c_is_positive if trace == 0 else trace > 1 or trace == -1


cpdef tuple as_point(tuple vector)
cpdef Mat2 arc_matrix(tuple start, tuple end)
cpdef Mat2 gluing_matrix(Mat2 arc, Mat2 partner, int order)
cdef Mat2 local_rotation(int order)
