"""Products of many word matrices, in limbs. On numbers this short, calling gmpy2 costs the most."""
cimport cython
from cpython.bytes cimport PyBytes_AS_STRING, PyBytes_FromStringAndSize

from sage_farey.kernel.matrix cimport mat2

from gmpy2 import from_binary


cdef inline bint is_negative(limb top) noexcept:
    return top >> (LIMB_BITS - 1)


@cython.final
cdef class LongProduct:
    """A matrix in two's complement, times a word matrix that waits until it is full.

    It has room for ``2 * MOST_FACTORS + 1`` factors.
    """

    cdef void reset(self) noexcept:
        self.entries[0][0] = self.entries[3][0] = 1
        self.entries[1][0] = self.entries[2][0] = 0
        self.length, self.waiting = 1, Words(1, 0, 0, 1)

    cdef void _flush(self) noexcept:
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

    cdef void multiply(self, const Words* factor) noexcept:
        if magnitude(&self.waiting) * magnitude(factor) < WORD_LIMIT:
            self.waiting = times(&self.waiting, factor)
        else:
            self._flush()
            self.waiting = factor[0]

    cdef object _entry(self, int number):
        """Return an entry, through gmpy2's portable format: a type, a sign, and bytes upwards."""
        cdef limb* limbs = self.entries[number]
        cdef bytes text = PyBytes_FromStringAndSize(NULL, 2 + self.length * sizeof(limb))
        cdef unsigned char* target = <unsigned char*>PyBytes_AS_STRING(text)
        cdef limb value, carry = is_negative(limbs[self.length - 1]), flip = -carry
        cdef int i, byte
        target[0], target[1] = 1, 1 + carry
        for i in range(self.length):
            value = (limbs[i] ^ flip) + carry
            carry &= value == 0
            for byte in range(<int>sizeof(limb)):
                target[2 + i * sizeof(limb) + byte] = <unsigned char>(value >> 8 * byte)
        return from_binary(text)

    cdef Mat2 result(self):
        self._flush()
        return mat2(self._entry(0), self._entry(1), self._entry(2), self._entry(3))
