"""Row spaces modulo a prime, grown one row at a time."""
cimport cython
from cpython cimport array
from cysignals.signals cimport sig_check
from libc.stdint cimport int64_t, uint32_t, uint64_t

from sage_farey.kernel.arrays cimport filled
from sage_farey.kernel.residues cimport mod

# With these bounds, no sum of products leaves 64 bits, and each entry is reduced only once.
PRIME_BOUND = 2**25
MAX_RANK = 2**14 - 1


cdef inline void add_multiple(uint64_t* total, const uint32_t* row, uint32_t factor,
                              Py_ssize_t start, Py_ssize_t end) noexcept:
    cdef Py_ssize_t i
    for i in range(start, end):
        total[i] += <uint64_t>factor * row[i]


@cython.final
cdef class Echelon:
    """The span of the rows that were added. With ``tracked``, each row knows its origin."""

    cdef readonly list pivots
    cdef list rows
    cdef Py_ssize_t width
    cdef uint32_t prime
    cdef bint tracked

    def __init__(self, Py_ssize_t width, int prime, bint tracked=False):
        if not 2 <= prime < PRIME_BOUND:
            raise OverflowError("the prime must be below 2^25")
        self.width, self.prime, self.tracked, self.rows, self.pivots = width, prime, tracked, [], []

    def __len__(self):
        return len(self.rows)

    cdef array.array _remainder(self, const double[::1] vector, Py_ssize_t first):
        """Clear the pivots from row ``first`` on. The origin follows the entries, if tracked."""
        if vector.shape[0] != self.width:
            raise ValueError("the vector has the wrong length")
        cdef Py_ssize_t i, pivot, length = self.width + self.tracked * (len(self.rows) + 1)
        cdef array.array row, result = filled("Q", length, 0)
        cdef uint64_t* total = <uint64_t*>result.data.as_voidptr
        cdef uint32_t factor
        for i in range(self.width):
            total[i] = mod(<int64_t>vector[i], self.prime)
        for i in range(first, len(self.rows)):
            sig_check()
            row, pivot = self.rows[i], self.pivots[i]
            factor = total[pivot] % self.prime
            if factor:
                add_multiple(total, row.data.as_uints, self.prime - factor, pivot, len(row))
        for i in range(length):
            total[i] %= self.prime
        return result

    cdef Py_ssize_t _leading(self, const unsigned long long[::1] remainder) noexcept:
        cdef Py_ssize_t i = 0
        while i < self.width and not remainder[i]:
            i += 1
        return i

    def add(self, const double[::1] vector not None):
        """Add a vector of whole numbers, and return whether it enlarged the span."""
        cdef unsigned long long[::1] remainder = self._remainder(vector, 0)
        cdef Py_ssize_t i, pivot = self._leading(remainder)
        if pivot == self.width:
            return False
        if len(self.rows) == MAX_RANK:
            raise OverflowError(f"the rank must be at most {MAX_RANK}")
        if self.tracked:
            remainder[self.width + len(self.rows)] = 1
        cdef uint64_t scale = pow(<object>remainder[pivot], -1, <object>self.prime)
        cdef array.array row = filled("I", remainder.shape[0], 0)
        for i in range(pivot, remainder.shape[0]):
            row.data.as_uints[i] = remainder[i] * scale % self.prime
        self.rows.append(row)
        self.pivots.append(pivot)
        return True

    def combination(self, const double[::1] vector not None):
        """Return the coefficients of a vector in those that enlarged the span, or ``None``."""
        if not self.tracked:
            raise ValueError("the origin of the rows is not tracked")
        remainder = self._remainder(vector, 0)
        if self._leading(remainder) < self.width:
            return None
        return [-entry % <object>self.prime for entry in remainder[self.width:len(remainder) - 1]]

    def reduced_rows(self):
        """Return the reduced echelon form, as a list of arrays."""
        rows = {pivot: self._remainder(array.array("d", self.rows[i][:self.width]), i + 1)
                for i, pivot in enumerate(self.pivots)}
        return [rows[pivot][:self.width] for pivot in sorted(rows)]
