"""Hecke operators on the edges of the Farey tessellation, for a congruence subgroup.

Let ``delta`` have determinant ``p`` in the subgroup of GL2(Z/N), and let ``D = diag(1, p)``. The
*twist* sends the coset of ``g`` to that of ``delta g D^-1``. Then ``T_p`` of the edge ``x`` is the
sum over ``j`` of the paths from oo to ``j/p``, started at the twist of ``x T^-j``, and one more
edge. So no matrix is ever lifted, and one continued fraction serves all edges.
"""
cimport cython
from cpython cimport array
from cysignals.signals cimport sig_check
from libc.stdint cimport int64_t

from sage_farey.kernel.action cimport CosetAction
from sage_farey.kernel.arrays cimport filled
from sage_farey.kernel.rounding cimport nearest


def twisted_cosets(CosetAction action not None, int base, int64_t unit, int64_t inverse):
    """Return the image of each coset under the twist by a unit that takes coset 0 to ``base``.

    Conjugation by ``D`` raises ``T`` to the power ``inverse``, and its transpose to ``unit``.
    """
    if not 0 <= base < action.index:
        raise IndexError("no such coset")
    result = filled("i", action.index, -1)
    cdef int[::1] image = result, waiting = filled("i", action.index, 0), s = action.s
    cdef int x, y, done = 0, found = 1
    image[0] = base
    while done < found:
        sig_check()
        x = waiting[done]
        done += 1
        y = action.times_t(2 * x, 1) >> 1
        if image[y] < 0:
            image[y], waiting[found] = action.times_t(2 * image[x], inverse) >> 1, y
            found += 1
        y = s[action.times_t(2 * s[x], 1) >> 1]
        if image[y] < 0:
            image[y], waiting[found] = s[action.times_t(2 * s[image[x]], unit) >> 1], y
            found += 1
    return result


# Where a coset stands in the cycle of its cusp, measured from the middle of that cycle.
cdef struct CuspPlace:
    double offset, width, inverse_width, middle

# The fractions are expanded, and then followed, so many side by side: that needs no branches.
cdef enum:
    LANES = 256
    MOST_STEPS = 32 * LANES
    # From this prime on, a table of at most so many turns is worth its making.
    LEAST_FOR_TABLE = 256
    MOST_TURNS = 1 << 18


cdef inline int turned(const CuspPlace* place, double power) noexcept:
    """Return the place in ``around`` of a coset times a power of ``T``."""
    cdef double offset = place.offset + power
    return <int>(place.middle + offset - place.width * nearest(offset * place.inverse_width))


cdef int expand(int prime, int first, int count, int* lanes, int* quotients) noexcept:
    """List the steps of the fractions ``(first + lane)/prime``, and return how many there are.

    Nearest integers give the shortest paths. The first quotient is 0, and is left out.
    """
    cdef double[LANES] tops, bottoms
    cdef int[LANES] waiting
    cdef double quotient, top, bottom
    cdef int i, lane, active = 0, left, total = 0
    for lane in range(count):
        tops[active], bottoms[active], waiting[active] = prime, -(first + lane), lane
        active += first + lane != 0
    while active:
        left = 0
        for i in range(active):
            top, bottom, lane = tops[i], bottoms[i], waiting[i]
            quotient = nearest(top / bottom)
            lanes[total + i], quotients[total + i] = lane, <int>quotient
            top = quotient * bottom - top
            tops[left], bottoms[left], waiting[left] = bottom, top, lane
            left += <int>top != 0
        total += active
        active = left
    return total


@cython.final
cdef class EdgeHecke:
    """The operators ``T_p``, for the primes that do not divide the level."""

    cdef CosetAction action
    cdef int level
    # For each place in ``around``, where the opposite coset stands.
    cdef array.array opposites
    # The last prime and base with their twist, since the edges come in many batches.
    cdef tuple last
    # What ``turned`` gives, by the power from ``-level`` to ``level`` and then by place.
    cdef array.array turns

    def __init__(self, CosetAction action not None, int level):
        self.action, self.level, self.opposites = action, level, filled("d", 4 * action.index, 0)
        cdef CuspPlace* opposites = <CuspPlace*>self.opposites.data.as_doubles
        cdef int x, start
        cdef double width, middle
        for x in range(action.index):
            start = action.cusp_start[action.cusp[x]]
            width = action.cusp_start[action.cusp[x] + 1] - start
            middle = start + (width - 1) / 2
            opposites[action.place[action.s[x]]] = CuspPlace(
                action.place[x] - middle, width, 1 / width, middle)

    cdef const int* _table(self, int prime) except? NULL:
        """Return the row of the power 0 in ``turns``, if there is such a table."""
        cdef int index = self.action.index, power, place
        cdef const CuspPlace* opposites = <CuspPlace*>self.opposites.data.as_doubles
        if self.turns is None:
            if prime < LEAST_FOR_TABLE or <int64_t>index * self.level > MOST_TURNS:
                return NULL
            self.turns = filled("i", (2 * self.level + 1) * index, 0)
            for power in range(-self.level, self.level + 1):
                for place in range(index):
                    self.turns.data.as_ints[(power + self.level) * index + place] = turned(
                        &opposites[place], power)
        return self.turns.data.as_ints + self.level * index

    def count_images(self, int prime, int base, const int[::1] edges not None,
                     const int[::1] rows not None, int64_t[:, ::1] counts not None, report):
        """Add the image of each edge to its row of ``counts``, which go by place in ``around``.

        ``base`` is the twist of coset 0. ``report`` is told how many of the ``j/p`` are done.
        """
        cdef Py_ssize_t i, size = edges.shape[0]
        cdef const int[::1] s = self.action.s, place = self.action.place
        if counts.shape[1] != self.action.index or rows.shape[0] != size:
            raise ValueError("there must be a row for each edge, and a count for each coset")
        cdef int64_t inverse = pow(<object>prime, -1, <object>self.level)
        if self.last is None or self.last[:2] != (prime, base):
            self.last = prime, base, twisted_cosets(self.action, base, prime, inverse)
        cdef const int[::1] twist = self.last[2]
        for i in range(size):
            if not (0 <= edges[i] < self.action.index and 0 <= rows[i] < counts.shape[0]):
                raise IndexError("no such edge")
            counts[rows[i], place[s[twist[s[edges[i]]]]]] += 1
        cdef const CuspPlace* opposites = <CuspPlace*>self.opposites.data.as_doubles
        cdef int[MOST_STEPS] lanes, quotients
        cdef int[LANES] shifts, places
        cdef int64_t* row
        cdef const int* table = self._table(prime)
        cdef double level = self.level, inverse_level = 1 / level
        cdef int index = self.action.index
        cdef int block, first, count, steps, lane, step, sign, at
        for block in range(prime // 2 // LANES + 1):
            first = block * LANES
            if block:
                report(2 * first)
            count = min(LANES, prime // 2 + 1 - first)
            steps = expand(prime, first, count, lanes, quotients)
            for step in range(steps if table else 0):
                quotients[step] = index * <int>(
                    quotients[step] - level * nearest(quotients[step] * inverse_level))
            shifts[0] = first * inverse % self.level
            for lane in range(1, count):
                shifts[lane] = shifts[lane - 1] + inverse
                shifts[lane] -= self.level if shifts[lane] >= self.level else 0
            for i in range(size):
                sig_check()
                row, at = &counts[rows[i], 0], place[s[twist[edges[i]]]]
                # The fraction -j/p has the negatives of the quotients of j/p.
                for sign in range(1, -2 if prime > 2 else 0, -2):
                    for lane in range(sign < 0 and first == 0, count):
                        places[lane] = turned(&opposites[at], -sign * shifts[lane])
                        row[places[lane]] += 1
                    for step in range(steps if table else 0):
                        lane = lanes[step]
                        places[lane] = table[sign * quotients[step] + places[lane]]
                        row[places[lane]] += 1
                    for step in range(0 if table else steps):
                        lane = lanes[step]
                        places[lane] = turned(&opposites[places[lane]], sign * quotients[step])
                        row[places[lane]] += 1
