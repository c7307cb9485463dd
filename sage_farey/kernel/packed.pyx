"""The vertices and gluing matrices of some factors, as one block of limbs.

So a thread can write them without Python's lock, and each is copied only once, into Sage's number.
"""
cimport cython
from cysignals.signals cimport sig_check
from libc.stdint cimport int64_t
from libc.stdlib cimport abs, free, realloc
from libc.string cimport memcpy

from sage_farey.kernel.arrays cimport filled
from sage_farey.kernel.gmp cimport LIMB_BYTES, lent, new_carrier, to_python
from sage_farey.kernel.matrix cimport mat2


@cython.final
cdef class Packed:
    """A factor has two numbers for each arc, and then four for each leading arc."""

    def __init__(self, int most):
        self.starts, self.arcs = filled("L", most, 0), filled("B", most, 0)

    def __dealloc__(self):
        free(self.space)

    def __len__(self):
        return self.count

    cdef void begin(self, int arcs) noexcept nogil:
        self.starts[self.count], self.arcs[self.count] = self.used, arcs
        self.count += 1

    cdef int append(self, Mpz number) except -1 nogil:
        cdef size_t length = abs(number.size) * LIMB_BYTES
        cdef size_t end = self.used + length + sizeof(int64_t)
        cdef int64_t size = number.size
        cdef char* larger
        if end > self.capacity:
            larger = <char*>realloc(self.space, 2 * end)
            if larger == NULL:
                raise MemoryError
            self.space, self.capacity = larger, 2 * end
        memcpy(self.space + self.used, &size, sizeof(int64_t))
        memcpy(self.space + self.used + sizeof(int64_t), number.limbs, length)
        self.used = end
        return 0

    cdef Mpz _read(self, size_t* place) noexcept:
        cdef int64_t size
        memcpy(&size, self.space + place[0], sizeof(int64_t))
        cdef Mpz number = Mpz(0, size, self.space + place[0] + sizeof(int64_t))
        place[0] += sizeof(int64_t) + abs(number.size) * LIMB_BYTES
        return number

    def __getitem__(self, int factor):
        """Return the start of each arc of a factor, and the gluings of its leading arcs."""
        if not 0 <= factor < self.count:
            raise IndexError("no such factor")
        cdef size_t place = self.starts[factor]
        cdef int i, arcs = self.arcs[factor]
        numbers = [to_python(self._read(&place)) for i in range(2 * arcs + (arcs + 1) // 2 * 4)]
        points = [(numbers[i], numbers[i + 1]) for i in range(0, 2 * arcs, 2)]
        gluings = [mat2(numbers[i], numbers[i + 1], numbers[i + 2], numbers[i + 3])
                   for i in range(2 * arcs, len(numbers), 4)]
        return tuple(points), tuple(gluings)

    def fleeting_points(self):
        """Yield the vertices. The numbers of one change into those of the next."""
        cdef size_t place
        cdef int factor, _
        p, q = new_carrier(), new_carrier()
        for factor in range(self.count):
            sig_check()
            place = self.starts[factor]
            for _ in range(self.arcs[factor]):
                first = lent(self._read(&place), p)
                yield first, lent(self._read(&place), q)

    def fleeting_gluings(self, int arc):
        """Yield each leading arc and its gluing, likewise. The first arc has a given number."""
        cdef size_t place
        cdef int factor, i
        carriers = [new_carrier() for i in range(4)]
        for factor in range(self.count):
            sig_check()
            place = self.starts[factor]
            for i in range(2 * self.arcs[factor]):
                self._read(&place)
            for i in range((self.arcs[factor] + 1) // 2):
                a = lent(self._read(&place), carriers[0])
                b = lent(self._read(&place), carriers[1])
                c = lent(self._read(&place), carriers[2])
                yield arc + i, mat2(a, b, c, lent(self._read(&place), carriers[3]))
            arc += self.arcs[factor]
