"""Upper bounds for the vertices of a plan, in floats with an error and a wide exponent."""
cimport cython
from cpython.mem cimport PyMem_Free, PyMem_Realloc
from cysignals.signals cimport sig_check
from libc.math cimport fabs, frexp, ldexp

from sage_farey.kernel.action cimport CosetAction
from sage_farey.kernel.arrays cimport filled
from sage_farey.kernel.chain cimport CUSP, GROW, HANDLE, KEPT, SMALL, Node, piece_count, step_length
from sage_farey.kernel.long_product cimport Words

# Several times what a few operations can round by, or lose below the smallest float.
cdef double ROUNDING = 2.0**-50, UNDERFLOW = 2.0**-500, RESCALED = 2.0**100


cdef inline Rough rough(Words m) noexcept:
    cdef Rough result
    cdef int i
    result.entries[0], result.entries[1], result.entries[2], result.entries[3] = m.a, m.b, m.c, m.d
    for i in range(4):
        result.errors[i] = ROUNDING * fabs(result.entries[i])
    result.exponent = 0
    return result


cdef inline double bound(const Rough* m, int i) noexcept:
    return fabs(m.entries[i]) + m.errors[i]


cdef inline Rough times(Rough left, Rough right) noexcept:
    cdef Rough result
    cdef double largest = 0
    cdef int i, j, row, column, shift
    for row in range(2):
        for column in range(2):
            i, j = 2 * row, column
            result.entries[i + j] = (
                left.entries[i] * right.entries[j] + left.entries[i + 1] * right.entries[j + 2])
            result.errors[i + j] = UNDERFLOW + (1 + 4 * ROUNDING) * (
                _term_error(&left, i, &right, j) + _term_error(&left, i + 1, &right, j + 2))
            largest = max(largest, bound(&result, i + j))
    result.exponent = left.exponent + right.exponent
    if largest > RESCALED or largest < 1 / RESCALED:
        frexp(largest, &shift)
        result.exponent += shift
        for i in range(4):
            result.entries[i] = ldexp(result.entries[i], -shift)
            result.errors[i] = ldexp(result.errors[i], -shift) + UNDERFLOW
    return result


cdef inline double _term_error(const Rough* left, int i, const Rough* right, int j) noexcept:
    return (bound(left, i) * (right.errors[j] + ROUNDING * fabs(right.entries[j]))
            + left.errors[i] * fabs(right.entries[j]))


cdef inline Rough inverse(Rough m) noexcept:
    m.entries[0], m.entries[1], m.entries[2], m.entries[3] = (
        m.entries[3], -m.entries[1], -m.entries[2], m.entries[0])
    m.errors[0], m.errors[3] = m.errors[3], m.errors[0]
    return m


cdef inline void note_first_column(Rough m, Size* largest) noexcept:
    cdef int shift
    cdef Size size
    size.mantissa = frexp(max(bound(&m, 0), bound(&m, 2)) * (1 + ROUNDING), &shift)
    size.exponent = m.exponent + shift
    if exceeds(size, largest[0]):
        largest[0] = size


@cython.final
cdef class Gauge:
    """Measures the factors of a chain whose exact products are never asked for."""

    def __init__(self, Chain chain not None):
        self.chain = chain

    def __dealloc__(self):
        PyMem_Free(self.products)

    cdef Rough _product(self, int tree) noexcept:
        cdef Node* own = &self.chain.nodes[tree]
        if own.cached == SMALL:
            return rough(self.chain.small_products[tree])
        if own.cached != KEPT:
            self.products[tree] = times(self._product(own.left), times(
                rough(self.chain.corner_matrix(tree)), self._product(own.right)))
            own.cached = KEPT
        return self.products[tree]

    cdef int measure(self, int kind, Size* largest) except -1:
        """Bound the vertices that ``factors`` finds for a chain that is cut for a step."""
        cdef Rough* larger
        if self.capacity < self.chain.capacity:
            larger = <Rough*>PyMem_Realloc(self.products, self.chain.capacity * sizeof(Rough))
            if larger == NULL:
                raise MemoryError
            self.products, self.capacity = larger, self.chain.capacity
        cdef Rough[5] inverses
        cdef int i, count = piece_count(kind)
        for i in range(count):
            self.chain.settle(self.chain.pieces[i])
            inverses[i] = inverse(self._product(self.chain.pieces[i]))
        cdef Rough first = inverses[0], turn = rough(Words(0, -1, 1, 0)), turned, tail
        for i in range(1, count):
            first = times(inverses[i], first)
        largest[0] = Size(0, 0)
        note_first_column(first, largest)
        if kind == CUSP:
            note_first_column(inverses[2], largest)
        elif kind == HANDLE:
            turned, tail = times(turn, inverses[0]), times(inverses[4], turn)
            note_first_column(times(inverses[4], times(inverses[3], turned)), largest)
            note_first_column(times(tail, times(inverse(inverses[2]), turned)), largest)
            note_first_column(times(tail, times(inverses[1], inverses[0])), largest)
        return 0


def bits_of_factors(CosetAction action not None, const int[::1] steps not None):
    """Return for each factor of a checked plan a bound for the bits of its vertices' entries."""
    cdef Chain chain = Chain(action)
    cdef Gauge gauge = Gauge(chain)
    cdef Py_ssize_t offset = 0
    cdef Size size
    bits = filled("q", 0, 0)
    while offset < steps.shape[0]:
        sig_check()
        if steps[offset] == GROW:
            chain.apply(&steps[offset])
        else:
            chain.cut(&steps[offset])
            gauge.measure(steps[offset], &size)
            chain.glue(steps[offset])
            bits.append(size.exponent)
        offset += step_length(steps[offset])
    return bits
