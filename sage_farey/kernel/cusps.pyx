"""The representative of each cusp with the least denominator, and then the least numerator.

The Stern-Brocot tree is searched in bands of growing denominators. The geodesic from oo down to
a least representative is a shortest one at each of its points. So it does not cross an edge that
was met with smaller denominators at both ends, and the search stops there.
"""
cimport cython
from cpython cimport array
from cysignals.signals cimport sig_check
from libc.stdint cimport int64_t

from sage_farey.kernel.action cimport CosetAction
from sage_farey.kernel.arrays cimport filled

cdef extern from *:
    void prefetch "__builtin_prefetch" (const void*) noexcept

cdef int64_t LARGEST = 2**61
cdef Py_ssize_t AHEAD = 12


cdef struct Edge:
    int64_t left_p, left_q, right_p, right_q, coset

cdef struct Visit:
    int64_t left, right

# Denominators grow with time, so other visits to an edge beat hardly anything that these do not.
cdef struct Records:
    Visit least_sum, least_left, least_right


cdef inline bint beats(Visit old, Visit new) noexcept:
    return (old.left <= new.left and old.right <= new.right
            and old.left + old.right < new.left + new.right)


@cython.final
cdef class Search:
    cdef CosetAction action
    cdef array.array records
    cdef int64_t[::1] best_p, best_q
    cdef int missing

    def __init__(self, CosetAction action):
        self.action, self.missing = action, action.ncusps - 1
        self.records = filled("q", action.index * (sizeof(Records) // 8), LARGEST)
        self.best_p = filled("q", action.ncusps, 1)
        self.best_q = filled("q", action.ncusps, LARGEST)
        self.best_q[0] = 0

    cdef void _reach(self, int coset, int64_t p, int64_t q) noexcept:
        cdef int cusp = self.action.cusp[coset]
        if q < self.best_q[cusp] or (q == self.best_q[cusp] and p < self.best_p[cusp]):
            self.missing -= self.best_q[cusp] == LARGEST
            self.best_p[cusp], self.best_q[cusp] = p, q

    cdef bint _note_visit(self, Edge edge) noexcept:
        """Return whether a visit is not beaten. Both directions of an edge share their records."""
        cdef int64_t opposite = self.action.s[edge.coset]
        cdef Visit visit = Visit(edge.left_q, edge.right_q)
        if opposite < edge.coset or (opposite == edge.coset and visit.right < visit.left):
            visit = Visit(edge.right_q, edge.left_q)
        cdef Records* own = <Records*>self.records.data.as_voidptr + min(edge.coset, opposite)
        if (beats(own.least_sum, visit) or beats(own.least_left, visit)
                or beats(own.least_right, visit)):
            return False
        if visit.left + visit.right < own.least_sum.left + own.least_sum.right:
            own.least_sum = visit
        if visit.left < own.least_left.left or beats(visit, own.least_left):
            own.least_left = visit
        if visit.right < own.least_right.right or beats(visit, own.least_right):
            own.least_right = visit
        return True

    cdef int _cross(self, Edge edge, array.array edges) except -1:
        """Visit the mediant of an edge and list the two edges below, unless the edge is beaten."""
        cdef int64_t p = edge.left_p + edge.right_p, q = edge.left_q + edge.right_q
        if max(p, q) >= LARGEST or not self._note_visit(edge):
            return 0
        cdef int left = self.action.tau[self.action.s[edge.coset]]
        self._reach(self.action.tau[left], p, q)
        cdef Edge[2] below = [Edge(edge.left_p, edge.left_q, p, q, left),
                              Edge(p, q, edge.right_p, edge.right_q, self.action.tau[left])]
        return array.extend_buffer(edges, <char*>below, 10)

    cdef void _look_ahead(self, const Edge* edges) noexcept:
        """Have the memory fetched that the next edges need, in the order in which it is read."""
        prefetch(&self.action.s[edges[3 * AHEAD].coset])
        cdef int64_t coset = edges[2 * AHEAD].coset, opposite = self.action.s[coset]
        cdef Records* own = <Records*>self.records.data.as_voidptr + min(coset, opposite)
        prefetch(&own.least_sum)
        prefetch(&own.least_right.right)
        prefetch(&self.action.tau[opposite])
        prefetch(&self.action.tau[self.action.tau[self.action.s[edges[AHEAD].coset]]])

    cdef array.array _cross_all(self, array.array edges, int64_t bound, array.array later):
        """Return the edges below those within a bound, and add the others to ``later``."""
        cdef array.array below = filled("q", 0, 0)
        cdef Edge* listed = <Edge*>edges.data.as_voidptr
        cdef Py_ssize_t i, count = len(edges) // 5
        for i in range(count):
            sig_check()
            if i + 3 * AHEAD < count:
                self._look_ahead(listed + i)
            if listed[i].left_q + listed[i].right_q <= bound:
                self._cross(listed[i], below)
            else:
                array.extend_buffer(later, <char*>(listed + i), 5)
        return below

    cdef int run(self, guard) except -1:
        cdef array.array edges = filled("q", 0, 0), later
        cdef Edge edge
        cdef int64_t shift, bound = 2
        for shift in range(self.action.cusp_start[1]):
            edge = Edge(shift, 1, shift + 1, 1, self.action.tau[self.action.around[shift] >> 1])
            self._reach(edge.coset, shift, 1)
            array.extend_buffer(edges, <char*>&edge, 5)
        while self.missing and edges:
            guard(8 * (len(self.records) + 3 * len(edges)))
            later = filled("q", 0, 0)
            while edges:
                edges = self._cross_all(edges, bound, later)
            edges, bound = later, bound + bound // 2
        return 0


def reduced_cusps(CosetAction action not None, guard):
    """Return a point for each cusp, by number, or ``None`` if it has none below ``2^61``.

    ``guard`` hears of the bytes in use, and may raise.
    """
    guard(action.index * sizeof(Records))
    cdef Search search = Search(action)
    search.run(guard)
    return [(p, q) if q < LARGEST else None for p, q in zip(search.best_p, search.best_q)]


def cusps_by_denominators(CosetAction action not None, denominators):
    """Return the first point of each cusp among the fractions in [0, 1) with some denominators."""
    cdef list points = [(1, 0)] + [None] * (action.ncusps - 1)
    cdef int64_t p, q, x, y
    cdef int cusp, missing = action.ncusps - 1
    for q in denominators:
        for p in range(q if missing else 0):
            sig_check()
            x, y = p, q
            while y:
                x, y = y, x % y
            if x == 1:
                cusp = action.cusp[action._follow_small(p, 0, q, 0, 0, None) >> 1]
                if points[cusp] is None:
                    points[cusp], missing = (p, q), missing - 1
    return points
