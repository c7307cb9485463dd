"""The vertices and gluing matrices of one factor, from the pieces into which it cuts the chain."""
cimport cython
from libc.stdlib cimport free, realloc

from sage_farey.kernel.chain cimport CUSP, HANDLE, KEPT, SMALL, Node, piece_count
from sage_farey.kernel.gmp cimport (
    Unary, mpz_add, mpz_addmul, mpz_clear, mpz_cmp_si, mpz_init, mpz_mul, mpz_set_si, negated)
from sage_farey.kernel.long_product cimport MOST_FACTORS
from sage_farey.kernel.matrix cimport Mat2, has_standard_sign, local_rotation


cdef Words in_words(Mat2 m):
    return Words(m.a, m.b, m.c, m.d)


cdef Words HALF_TURN = in_words(local_rotation(2)), THIRD_TURN = in_words(local_rotation(3))


cdef void for_each(Unary function, void* numbers, size_t size) noexcept nogil:
    cdef size_t i
    for i in range(size // sizeof(Mpz)):
        function(<Mpz*>numbers + i)


cdef inline Wide negative(Wide m) noexcept nogil:
    return Wide(negated(m.a), negated(m.b), negated(m.c), negated(m.d))


cdef inline Wide inverse(Wide m) noexcept nogil:
    return Wide(m.d, negated(m.b), negated(m.c), m.a)


cdef inline Wide turned(Wide m, bint flip) noexcept nogil:
    """Return the product with ``S``, or with ``-S``."""
    m = Wide(m.b, negated(m.a), m.d, negated(m.c))
    return negative(m) if flip else m


cdef inline void dot(Mpz* result, Mpz a, Mpz x, Mpz b, Mpz y) noexcept nogil:
    mpz_mul(result, &a, &x)
    mpz_addmul(result, &b, &y)


cdef Wide* multiply(Wide* result, Wide left, Wide right) noexcept nogil:
    dot(&result.a, left.a, right.a, left.b, right.c)
    dot(&result.b, left.a, right.b, left.b, right.d)
    dot(&result.c, left.c, right.a, left.d, right.c)
    dot(&result.d, left.c, right.b, left.d, right.d)
    return result


cdef Wide* widen(Wide* result, Words m) noexcept nogil:
    mpz_set_si(&result.a, m.a)
    mpz_set_si(&result.b, m.b)
    mpz_set_si(&result.c, m.c)
    mpz_set_si(&result.d, m.d)
    return result


@cython.final
cdef class Evaluator:
    """Keeps the exact product of a subtree until it changes. A chain has at most one."""

    def __cinit__(self):
        for_each(mpz_init, self.scratch, sizeof(self.scratch))

    def __init__(self, Chain chain not None):
        self.chain, self.long_product = chain, LongProduct.__new__(LongProduct)

    def __dealloc__(self):
        for_each(mpz_clear, self.scratch, sizeof(self.scratch))
        for_each(mpz_clear, self.products, self.capacity * sizeof(Wide))
        free(self.products)

    cdef int _make_room(self) except -1 nogil:
        cdef size_t added = self.chain.capacity - self.capacity
        if not added:
            return 0
        cdef Wide* larger = <Wide*>realloc(self.products, self.chain.capacity * sizeof(Wide))
        if larger == NULL:
            raise MemoryError
        for_each(mpz_init, larger + self.capacity, added * sizeof(Wide))
        self.products, self.capacity = larger, self.chain.capacity
        return 0

    cdef Wide* _scratch(self) noexcept nogil:
        self.used += 1
        return &self.scratch[self.used - 1]

    cdef Wide _times(self, Wide left, Wide right) noexcept nogil:
        return multiply(self._scratch(), left, right)[0]

    cdef Column _act(self, Wide m, Column vector) noexcept nogil:
        cdef Wide* result = self._scratch()
        dot(&result.a, m.a, vector.p, m.b, vector.q)
        dot(&result.c, m.c, vector.p, m.d, vector.q)
        return Column(result.a, result.c)

    cdef void _multiply_in_limbs(self, int node) noexcept nogil:
        cdef Node* own = &self.chain.nodes[node]
        if own.cached == SMALL:
            self.long_product.multiply(&self.chain.small_products[node])
            return
        cdef Words corner = self.chain.corner_matrix(node)
        self._multiply_in_limbs(own.left)
        self.long_product.multiply(&corner)
        self._multiply_in_limbs(own.right)

    cdef Wide* _product(self, int tree) noexcept nogil:
        """Return the product of the corner matrices of a settled tree."""
        cdef Node* own = &self.chain.nodes[tree]
        cdef Wide* result = &self.products[tree]
        cdef Wide left, right
        if own.cached == SMALL:
            return widen(result, self.chain.small_products[tree])
        if own.cached == KEPT:
            return result
        if own.size <= MOST_FACTORS:
            self.long_product.reset()
            self._multiply_in_limbs(tree)
            self.long_product.write(result)
        else:
            left, right = self._product(own.left)[0], self._product(own.right)[0]
            self.used = 0
            right = self._times(widen(self._scratch(), self.chain.corner_matrix(tree))[0], right)
            multiply(result, left, right)
        own.cached = KEPT
        return result

    cdef int _note_point(self, Column vector) except -1 nogil:
        if (vector.q.size or vector.p.size) < 0:
            vector = Column(negated(vector.p), negated(vector.q))
        self.results.append(vector.p)
        return self.results.append(vector.q)

    cdef int _note_gluing(self, Wide m) except -1 nogil:
        cdef Mpz* total = &self._scratch().a
        cdef int trace = -2
        if not self.chain.action.odd:
            mpz_add(total, &m.a, &m.d)
            while trace < 2 and mpz_cmp_si(total, trace) > 0:
                trace += 1
            m = m if has_standard_sign(trace, m.c.size > 0) else negative(m)
        self.results.append(m.a)
        self.results.append(m.b)
        self.results.append(m.c)
        return self.results.append(m.d)

    cdef int _elliptic(self, const Wide* pieces, Column start, int order) except -1 nogil:
        cdef Wide frame = inverse(pieces[1])
        cdef Wide rotation = widen(self._scratch(), THIRD_TURN if order == 3 else HALF_TURN)[0]
        self._note_point(self._act(frame, start))
        return self._note_gluing(self._times(self._times(frame, rotation), pieces[1]))

    cdef int _cusp(self, const Wide* pieces, Column start, bint flip) except -1 nogil:
        cdef Wide second = inverse(pieces[2]), first = self._times(second, inverse(pieces[1]))
        self._note_point(self._act(first, start))
        self._note_point(Column(second.a, second.c))
        return self._note_gluing(self._times(first, inverse(turned(second, flip))))

    cdef int _handle(self, const Wide* pieces, Column start, bint a, bint b) except -1 nogil:
        """Evaluate a handle in its reduced basis.

        The pieces U, Y and Z are the three edges of a theta graph on the new torus. The plain
        Siegel step reaches its vertices along up to five edges. After the substitution
        ``g_a, g_b -> g_b, g_b^-1 g_a^-1 g_b`` each needs a single edge.
        """
        cdef Wide u = inverse(pieces[1]), y = pieces[2], tail = inverse(pieces[4])
        cdef Wide past_z = self._times(tail, inverse(pieces[3])), via_z = turned(past_z, a)
        cdef Wide via_y = turned(self._times(turned(tail, b), y), a)
        cdef Wide via_u = self._times(turned(tail, b), u)
        self._note_point(self._act(past_z, self._act(inverse(y), self._act(u, start))))
        self._note_point(self._act(via_z, start))
        self._note_point(self._act(via_y, start))
        self._note_point(self._act(via_u, start))
        self._note_gluing(self._times(via_z, inverse(via_y)))
        return self._note_gluing(self._times(via_y, inverse(via_u)))

    cdef int cut_and_evaluate(self, const int* step) except -1 nogil:
        """Cut the chain for a step, and add its factor to the results."""
        cdef int i, kind = step[0]
        # The sign of the S that turns the frame of an arc into a translate of its partner's.
        cdef bint flip_a = False, flip_b = False
        if kind == HANDLE:
            flip_a = self.chain.action.flip[self.chain.coset_at(step[3])]
            flip_b = self.chain.action.flip[self.chain.coset_at(step[4])]
        elif kind == CUSP:
            flip_a = self.chain.action.flip[self.chain.coset_at(step[1] + 1)]
        self.chain.cut(step)
        self._make_room()
        cdef Wide[5] pieces
        for i in range(piece_count(kind)):
            self.chain.settle(self.chain.pieces[i])
            pieces[i] = self._product(self.chain.pieces[i])[0]
        self.used = 0
        self.results.begin(piece_count(kind) - 1)
        # The start of the chain, seen from the frame of the first pivot.
        cdef Column start = Column(pieces[0].d, negated(pieces[0].c))
        if kind == HANDLE:
            self._handle(pieces, start, flip_a, flip_b)
        elif kind == CUSP:
            self._cusp(pieces, start, flip_a)
        else:
            self._elliptic(pieces, start, kind)
        return 0
