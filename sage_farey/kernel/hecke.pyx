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
from sage_farey.kernel.residues cimport mod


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


# Where a coset stands in the cycle of its cusp.
cdef struct Seat:
    int start, width, offset, coset


@cython.final
cdef class EdgeHecke:
    """The operator ``T_p``, for a prime that does not divide the level."""

    cdef const int[::1] twist, s
    # The quotients of all the fractions j/p, one after another, and where each fraction starts.
    cdef array.array quotients
    cdef int64_t[::1] starts
    # The seat of each coset; and for each place in ``around`` its coset, with the seat opposite.
    cdef int[:, ::1] seats, landings

    def __init__(self, CosetAction action not None, int base, int prime, int level):
        inverse = pow(<object>prime, -1, <object>level)
        self.twist, self.s = twisted_cosets(action, base, prime, inverse), action.s
        self._expand_fractions(prime, inverse, level)
        self.seats, self.landings = (
            memoryview(filled("i", 4 * action.index, 0)).cast("B").cast("i", (action.index, 4))
            for _ in range(2))
        cdef Seat* seats = <Seat*>&self.seats[0, 0]
        cdef Seat* landings = <Seat*>&self.landings[0, 0]
        cdef int x, start
        for x in range(action.index):
            start = action.cusp_start[action.cusp[x]]
            seats[x] = Seat(start, action.cusp_start[action.cusp[x] + 1] - start,
                            action.place[x] - start, x)
        for x in range(action.index):
            landings[action.place[x]] = seats[action.s[x]]
            landings[action.place[x]].coset = x

    cdef int _expand_fractions(self, int prime, int64_t inverse, int level) except -1:
        cdef int j, a, c, quotient
        cdef int64_t count = 0
        self.quotients, self.starts = filled("i", 0, 0), filled("q", prime + 1, 0)
        for j in range(prime):
            sig_check()
            a, c = j, prime
            while c:
                # The nearest integer gives the shortest path.
                quotient = (2 * <int64_t>a + (c if (a < 0) == (c < 0) else -c)) // (2 * <int64_t>c)
                a, c = c, quotient * c - a
                if count == self.starts[j]:
                    quotient = mod(quotient - j * inverse, level)
                array.extend_buffer(self.quotients, <char*>&quotient, 1)
                count += 1
            self.starts[j + 1] = count
        return 0

    def count_image(self, const int[::1] edges not None, int64_t[::1] counts not None):
        """Add to ``counts`` how often each edge occurs in the image of a path."""
        cdef Py_ssize_t i, j, step, index = self.s.shape[0]
        if counts.shape[0] != index:
            raise ValueError("there must be a count for each edge")
        for i in range(edges.shape[0]):
            if not 0 <= edges[i] < index:
                raise IndexError("no such edge")
            counts[self.s[self.twist[self.s[edges[i]]]]] += 1
        cdef const Seat* seats = <Seat*>&self.seats[0, 0]
        cdef const Seat* landings = <Seat*>&self.landings[0, 0]
        cdef const Seat* seat
        cdef const int* quotients = self.quotients.data.as_ints
        cdef int offset
        for j in range(self.starts.shape[0] - 1):
            sig_check()
            for i in range(edges.shape[0]):
                seat = &seats[self.twist[edges[i]]]
                for step in range(self.starts[j], self.starts[j + 1]):
                    offset = seat.offset + quotients[step]
                    if <unsigned int>offset >= <unsigned int>seat.width:
                        offset %= seat.width
                        offset += seat.width if offset < 0 else 0
                    seat = &landings[seat.start + offset]
                    counts[seat.coset] += 1
