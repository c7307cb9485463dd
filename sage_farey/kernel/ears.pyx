"""The order in which the sweep adds triangles: along a shortest ear.

An *ear* is a path of new triangles that leaves the region and touches it again, or runs into
itself or an elliptic point. Each triangle knows its distance from the region and its way back.
An edge that is no way back closes an ear. Distances only fall and are cut off at a horizon,
so the whole search takes linear time.

The height of the symbol is near the peak of the sum of ``log k`` over the corners of the region.
So among the newest of the shortest ears, the one that adds least to that sum is taken.
"""
cimport cython
from cpython cimport array
from cysignals.signals cimport sig_check

from sage_farey.kernel.arrays cimport filled

cdef enum:
    HORIZON = 8
    FAR = 100
    # When no ear is in sight, any path to the horizon will do.
    LAST_RESORT = 2 * HORIZON + 1
    CANDIDATES = 32
    # Corners are not told apart beyond this size.
    WIDEST = 255


def corner_costs(count):
    """Return ``64 log2(k - 2/5)``, since neighbouring corners take a little off each factor.

    Exact arithmetic keeps the choices the same on every machine.
    """
    return [0] + [((5 * k - 2) ** 64).bit_length() - 149 for k in list(range(1, count))]


cdef int[2 * WIDEST + 2] CORNER_COST = corner_costs(2 * WIDEST + 2)


@cython.final
cdef class EarFinder:
    """The search for ears. If ``keep_first_arc``, no ear crosses the edge (oo, 0)."""

    def __init__(self, CosetAction action not None, bint keep_first_arc):
        self.action = action
        self.barred = 0 if keep_first_arc else -1
        self.distance = filled("B", action.index, FAR)
        # For each place in ``action.around``, whether that corner belongs to the region.
        self.inside = filled("B", action.index, 0)
        self.way_back = filled("i", action.index, -1)
        self.queue = filled("i", action.index, 0)
        self.buckets = [filled("i", 0, 0) for _ in range(LAST_RESORT + 1)]

    cdef int triangle(self, int coset) noexcept:
        """Return the first coset of a triangle, which stands for it."""
        cdef int following = self.action.tau[coset]
        return min(coset, following, self.action.tau[following])

    cdef void start(self, int coset) noexcept:
        """Begin the region with the triangle of a coset."""
        self._cover(self.triangle(coset))
        self.distance[self.triangle(coset)] = 0

    cdef int _ear_length(self, int coset) noexcept:
        """Return the length of the ear that an edge closes, or 0."""
        cdef int opposite = self.action.s[coset]
        cdef int near = self.triangle(coset), far = self.triangle(opposite)
        if self.action.tau[opposite] == opposite:
            return 2 * self.distance[near]
        if self.way_back[near] == coset or self.way_back[far] == opposite:
            return 0
        if self.distance[far] == FAR:
            return LAST_RESORT if self.distance[near] else 0
        return self.distance[near] + self.distance[far]

    cdef int _spread(self) except -1:
        """Lower the distances round the triangles that were absorbed, and note new ears."""
        cdef int done = 0, near, far, coset, opposite, length
        while done < self.queued:
            sig_check()
            near = self.queue[done]
            done += 1
            for coset in range(near, near + 3):
                opposite = self.action.s[coset]
                if coset == self.barred or opposite == self.barred:
                    continue
                far = self.triangle(opposite)
                if (self.distance[near] < HORIZON and self.distance[near] + 1 < self.distance[far]
                        and self.action.tau[opposite] != opposite):
                    self.distance[far], self.way_back[far] = self.distance[near] + 1, opposite
                    self.queue[self.queued] = far
                    self.queued += 1
                else:
                    length = self._ear_length(coset)
                    if length:
                        array.extend_buffer(self.buckets[length], <char*>&coset, 1)
        self.queued = 0
        return 0

    cdef int _fan(self, int coset, int direction) noexcept:
        """Count the corners of the region that follow a coset round its cusp."""
        cdef int cusp = self.action.cusp[coset], place = self.action.place[coset], count = 0
        cdef int first = self.action.cusp_start[cusp], last = self.action.cusp_start[cusp + 1] - 1
        while count < WIDEST:
            place += direction
            place = first if place > last else last if place < first else place
            if not self.inside[place]:
                break
            count += 1
        return count

    cdef int _cover(self, int triangle) noexcept:
        """Put a triangle in the region and in the queue, and return what that costs."""
        cdef int coset, cusp, left, right, cost = 0
        for coset in range(triangle, triangle + 3):
            left, right, cusp = self._fan(coset, -1), self._fan(coset, 1), self.action.cusp[coset]
            cost -= CORNER_COST[left]
            if left + 1 < self.action.cusp_start[cusp + 1] - self.action.cusp_start[cusp]:
                cost += CORNER_COST[left + right + 1] - CORNER_COST[right]
            self.inside[self.action.place[coset]] = True
        self.queue[self.queued] = triangle
        self.queued += 1
        return cost

    cdef int _cover_path(self, int triangle) noexcept:
        if (self.action.tau[triangle] == triangle or self.distance[triangle] == FAR
                or self.inside[self.action.place[triangle]]):
            return 0
        cdef int cost = self._cover_path(self.triangle(self.action.s[self.way_back[triangle]]))
        return cost + self._cover(triangle)

    cdef int _cover_ear(self, int coset) noexcept:
        cdef int cost = self._cover_path(self.triangle(coset))
        return cost + self._cover_path(self.triangle(self.action.s[coset]))

    cdef int _trial_cost(self, int coset) noexcept:
        cdef int cost = self._cover_ear(coset)
        while self.queued:
            self.queued -= 1
            for coset in range(self.queue[self.queued], self.queue[self.queued] + 3):
                self.inside[self.action.place[coset]] = False
        return cost

    cdef int _cheapest_ear(self, int length) except -2:
        """Return the edge that closes the chosen ear of a length, or -1 if there is none."""
        cdef array.array bucket = self.buckets[length]
        cdef int[CANDIDATES] candidates
        # Ears of one or two triangles do not lengthen the chain, so all of them will be taken.
        cdef int wanted = CANDIDATES if 2 < length < LAST_RESORT else 1
        cdef int coset, cost, i, found = 0, best = -1, least = 0
        cdef Py_ssize_t left = len(bucket)
        while left and found < wanted:
            left -= 1
            coset = bucket.data.as_ints[left]
            if self._ear_length(coset) == length:
                candidates[found] = coset
                found += 1
                cost = self._trial_cost(coset) if wanted > 1 else 0
                if best < 0 or cost < least:
                    best, least = coset, cost
        for i in range(found):
            bucket.data.as_ints[left + i] = candidates[found - 1 - i]
        array.resize_smart(bucket, left + found)
        return best

    cdef list next_ear(self):
        """Absorb an ear and return the arcs to cross, in order; none when all is absorbed."""
        cdef list crossings = []
        cdef int length, coset, i, triangle
        self._spread()
        for length in range(1, LAST_RESORT + 1):
            coset = self._cheapest_ear(length) if len(<array.array>self.buckets[length]) else -1
            if coset >= 0:
                self._cover_ear(coset)
                break
        for i in range(self.queued):
            triangle = self.queue[i]
            crossings.append(self.action.s[self.way_back[triangle]])
            self.distance[triangle], self.way_back[triangle] = 0, -1
        return crossings
