"""Products of many word matrices, in limbs. On numbers this short, calling GMP costs the most."""
cimport cython

from sage_farey.kernel.gmp cimport mpz_import, negated


cdef inline bint is_negative(limb top) noexcept nogil:
    return top >> (LIMB_BITS - 1)


@cython.final
cdef class LongProduct:
    """A matrix in two's complement, times a word matrix that waits until it is full.

    It has room for ``2 * MOST_FACTORS + 1`` factors.
    """

    cdef void reset(self) noexcept nogil:
        self.entries[0][0] = self.entries[3][0] = 1
        self.entries[1][0] = self.entries[2][0] = 0
        self.length, self.waiting = 1, Words(1, 0, 0, 1)

    cdef void _flush(self) noexcept nogil:
        cdef Words m = self.waiting
        cdef double_limb first, second, x, y
        cdef limb* left
        cdef limb* right
        cdef int row, i, length = self.length
        cdef bint is_longer = False
        for row in range(2):
            left, right, first, second = self.entries[2 * row], self.entries[2 * row + 1], 0, 0
            x, y = -is_negative(left[length - 1]), -is_negative(right[length - 1])
            for i in range(length):
                first += <double_limb>left[i] * m.a + <double_limb>right[i] * m.c
                second += <double_limb>left[i] * m.b + <double_limb>right[i] * m.d
                left[i], right[i] = <limb>first, <limb>second
                first >>= LIMB_BITS
                second >>= LIMB_BITS
            first += x * m.a + y * m.c
            second += x * m.b + y * m.d
            left[length], right[length] = <limb>first, <limb>second
            is_longer |= (first != -is_negative(left[length - 1])
                          or second != -is_negative(right[length - 1]))
        self.length += is_longer

    cdef void multiply(self, const Words* factor) noexcept nogil:
        if magnitude(&self.waiting) * magnitude(factor) < WORD_LIMIT:
            self.waiting = times(&self.waiting, factor)
        else:
            self._flush()
            self.waiting = factor[0]

    cdef void _write_entry(self, int number, Mpz* target) noexcept nogil:
        cdef limb* limbs = self.entries[number]
        cdef limb carry = is_negative(limbs[self.length - 1]), flip = -carry
        cdef int i
        for i in range(self.length):
            limbs[i] = (limbs[i] ^ flip) + carry
            carry &= limbs[i] == 0
        mpz_import(target, self.length, -1, sizeof(limb), 0, 0, limbs)
        if flip:
            target[0] = negated(target[0])

    cdef void write(self, Wide* target) noexcept nogil:
        """Hand over the product, which spoils it here."""
        self._flush()
        self._write_entry(0, &target.a)
        self._write_entry(1, &target.b)
        self._write_entry(2, &target.c)
        self._write_entry(3, &target.d)
