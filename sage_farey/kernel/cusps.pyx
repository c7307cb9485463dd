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

cdef int64_t LARGEST = 2**61
# Near a narrow cusp an edge is met very often, and the later visits beat hardly anything.
cdef int MOST_RECORDS = 24


cdef struct Edge:
    int64_t left_p, left_q, right_p, right_q, coset


@cython.final
cdef class Search:
    cdef CosetAction action
    # For each coset a linked list in ``records``: the two denominators, and the next record.
    cdef int64_t[::1] first_record
    cdef array.array records
    cdef unsigned char[::1] record_count
    cdef int64_t[::1] best_p, best_q
    cdef int missing

    def __init__(self, CosetAction action):
        self.action, self.missing = action, action.ncusps - 1
        self.first_record, self.records = filled("q", action.index, 0), filled("q", 1, 0)
        self.record_count = filled("B", action.index, 0)
        self.best_p = filled("q", action.ncusps, 1)
        self.best_q = filled("q", action.ncusps, LARGEST)
        self.best_q[0] = 0

    cdef void _reach(self, int coset, int64_t p, int64_t q) noexcept:
        cdef int cusp = self.action.cusp[coset]
        if q < self.best_q[cusp] or (q == self.best_q[cusp] and p < self.best_p[cusp]):
            self.missing -= self.best_q[cusp] == LARGEST
            self.best_p[cusp], self.best_q[cusp] = p, q

    cdef bint _was_met_below(self, int coset, int64_t left, int64_t right) noexcept:
        cdef long long* records = self.records.data.as_longlongs
        cdef int64_t at = self.first_record[coset]
        while at:
            if records[at] <= left and records[at + 1] <= right and (
                    records[at] < left or records[at + 1] < right):
                return True
            at = records[at + 2]
        return False

    cdef int _cross(self, Edge edge, array.array edges) except -1:
        """Visit the mediant of an edge and list the two edges below, unless the edge is beaten."""
        cdef int64_t p = edge.left_p + edge.right_p, q = edge.left_q + edge.right_q
        cdef int opposite = self.action.s[edge.coset], left = self.action.tau[opposite]
        if (max(p, q) >= LARGEST or self._was_met_below(edge.coset, edge.left_q, edge.right_q)
                or self._was_met_below(opposite, edge.right_q, edge.left_q)):
            return 0
        cdef int64_t[3] record = [edge.left_q, edge.right_q, self.first_record[edge.coset]]
        if self.record_count[edge.coset] < MOST_RECORDS:
            self.record_count[edge.coset] += 1
            self.first_record[edge.coset] = len(self.records)
            array.extend_buffer(self.records, <char*>record, 3)
        self._reach(self.action.tau[left], p, q)
        cdef Edge[2] below = [Edge(edge.left_p, edge.left_q, p, q, left),
                              Edge(p, q, edge.right_p, edge.right_q, self.action.tau[left])]
        return array.extend_buffer(edges, <char*>below, 10)

    cdef int run(self, guard) except -1:
        cdef array.array edges = filled("q", 0, 0), later
        cdef Edge edge
        cdef int64_t shift, bound = 2
        cdef Py_ssize_t done
        for shift in range(self.action.cusp_start[1]):
            edge = Edge(shift, 1, shift + 1, 1, self.action.tau[self.action.around[shift] >> 1])
            self._reach(edge.coset, shift, 1)
            array.extend_buffer(edges, <char*>&edge, 5)
        while self.missing and edges:
            guard(8 * (len(self.records) + 3 * len(edges)))
            later, done = filled("q", 0, 0), 0
            while 5 * done < len(edges):
                sig_check()
                edge = (<Edge*>edges.data.as_voidptr)[done]
                done += 1
                if edge.left_q + edge.right_q <= bound:
                    self._cross(edge, edges)
                else:
                    array.extend_buffer(later, <char*>&edge, 5)
            edges, bound = later, bound + bound // 2
        return 0


def reduced_cusps(CosetAction action not None, guard):
    """Return a point for each cusp, by number, or ``None`` if it has none below ``2^61``.

    ``guard`` hears of the bytes in use, and may raise.
    """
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
