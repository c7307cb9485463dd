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

from sage_farey.kernel.arrays cimport filled, prefetch

cdef enum:
    HORIZON = 8
    FAR = 100
    # When no ear is in sight, any path to the horizon will do.
    LAST_RESORT = 2 * HORIZON + 1
    CANDIDATES = 32
    # Corners are not told apart beyond this size.
    WIDEST = 255
    NO_SIDE = 3
    BARRED = -1

# The flags of a corner: it belongs to the region, or is the first or the last of its cusp.
cdef enum:
    INSIDE = 1
    FIRST = 2
    LAST = 4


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
        self.action, self.queue = action, filled("i", action.index, 0)
        self.buckets = [filled("i", 0, 0) for _ in range(LAST_RESORT + 1)]
        self.corners = filled("B", action.index, 0)
        cdef int cusp
        for cusp in range(action.ncusps):
            self.corners[action.cusp_start[cusp]] |= FIRST
            self.corners[action.cusp_start[cusp + 1] - 1] |= LAST
        self._list_triangles(keep_first_arc)

    cdef int _list_triangles(self, bint keep_first_arc) except -1:
        cdef CosetAction action = self.action
        cdef Py_ssize_t count = (action.index - action.nu3) // 3 + action.nu3
        self.space = filled("B", (count + 2) * sizeof(Triangle), 0)
        self.triangles = <Triangle*>((<size_t>self.space.data.as_voidptr | 63) + 1)
        cdef int[::1] edge_of = self.queue
        cdef int number, side, coset = 0
        cdef Triangle* own
        for number in range(count):
            own = &self.triangles[number]
            own.first_coset, own.is_elliptic = coset, action.tau[coset] == coset
            own.distance, own.way_back = FAR, NO_SIDE
            for side in range(1 if own.is_elliptic else 3):
                edge_of[coset], own.place[side] = 3 * number + side, action.place[coset]
                coset += 1
        if keep_first_arc:
            edge_of[0] = edge_of[action.s[0]] = BARRED
        for number in range(count):
            sig_check()
            own = &self.triangles[number]
            for side in range(1 if own.is_elliptic else 3):
                own.opposite[side] = edge_of[action.s[own.first_coset + side]]
        return 0

    cdef void start(self, int coset) noexcept:
        """Begin the region with the triangle of a coset, which is the first or the second."""
        cdef int number = coset != 0
        self._cover(number)
        self.triangles[number].distance = 0

    cdef int _ear_length(self, unsigned int edge) noexcept:
        """Return the length of the ear that an edge closes, or 0."""
        cdef Triangle* near = &self.triangles[edge // 3]
        if near.way_back == edge % 3:
            return 0
        cdef unsigned int opposite = near.opposite[edge % 3]
        cdef Triangle* far = &self.triangles[opposite // 3]
        if far.is_elliptic:
            return 2 * near.distance
        if far.way_back == opposite % 3:
            return 0
        if far.distance == FAR:
            return LAST_RESORT if near.distance else 0
        return near.distance + far.distance

    cdef int _spread(self) except -1:
        """Lower the distances round the triangles that were absorbed, and note new ears."""
        cdef int done = 0, edge, side, length, i
        cdef unsigned int opposite
        cdef Triangle* near
        cdef Triangle* far
        while done < self.queued:
            sig_check()
            near = &self.triangles[self.queue[done]]
            for side in range(3):
                if near.opposite[side] == BARRED:
                    continue
                edge, opposite = 3 * self.queue[done] + side, near.opposite[side]
                far = &self.triangles[opposite // 3]
                if (near.distance < HORIZON and near.distance + 1 < far.distance
                        and not far.is_elliptic):
                    far.distance, far.way_back = near.distance + 1, opposite % 3
                    self.queue[self.queued] = opposite // 3
                    self.queued += 1
                    for i in range(3):
                        prefetch(&self.triangles[far.opposite[i] // 3])
                else:
                    length = self._ear_length(edge)
                    if length:
                        array.extend_buffer(self.buckets[length], <char*>&edge, 1)
            done += 1
        self.queued = 0
        return 0

    cdef inline int _step(self, int place, int direction) noexcept:
        """Return the next corner round a cusp."""
        if not self.corners[place] & (LAST if direction > 0 else FIRST):
            return place + direction
        cdef int cusp = self.action.cusp[self.action.around[place] >> 1]
        return self.action.cusp_start[cusp + (direction < 0)] - (direction < 0)

    cdef int _fan(self, int place, int direction, bint* is_whole) noexcept:
        """Count the corners of the region that follow one round its cusp, and say if all do."""
        cdef int count = 0, other = self._step(place, direction)
        while count < WIDEST and self.corners[other] & INSIDE:
            count, other = count + 1, self._step(other, direction)
        is_whole[0] = other == place
        return count

    cdef int _cover(self, int number) noexcept:
        """Put a triangle in the region and in the queue, and return what that costs."""
        cdef Triangle* own = &self.triangles[number]
        cdef int side, left, right, cost = 0
        cdef bint is_whole
        for side in range(3):
            right = self._fan(own.place[side], 1, &is_whole)
            left = self._fan(own.place[side], -1, &is_whole)
            cost -= CORNER_COST[left]
            if not is_whole:
                cost += CORNER_COST[left + right + 1] - CORNER_COST[right]
            self.corners[own.place[side]] |= INSIDE
        own.is_inside, self.queue[self.queued] = True, number
        self.queued += 1
        return cost

    cdef int _cover_path(self, int number) noexcept:
        cdef Triangle* own = &self.triangles[number]
        if own.distance == FAR or own.is_inside:
            return 0
        cdef int side
        for side in range(3):
            prefetch(&self.corners[own.place[side]])
        cdef int cost = self._cover_path(own.opposite[own.way_back] // 3)
        return cost + self._cover(number)

    cdef int _cover_ear(self, unsigned int edge) noexcept:
        cdef int cost = self._cover_path(edge // 3)
        return cost + self._cover_path(self.triangles[edge // 3].opposite[edge % 3] // 3)

    cdef int _trial_cost(self, int edge) noexcept:
        cdef int side, cost = self._cover_ear(edge)
        cdef Triangle* own
        while self.queued:
            self.queued -= 1
            own = &self.triangles[self.queue[self.queued]]
            own.is_inside = False
            for side in range(3):
                self.corners[own.place[side]] &= ~INSIDE
        return cost

    cdef int _cheapest_ear(self, int length) except -2:
        """Return the edge that closes the chosen ear of a length, or -1 if there is none."""
        cdef array.array bucket = self.buckets[length]
        cdef int* edges = bucket.data.as_ints
        cdef int[CANDIDATES] candidates
        # Ears of one or two triangles do not lengthen the chain, so all of them will be taken.
        cdef int wanted = CANDIDATES if 2 < length < LAST_RESORT else 1
        cdef int edge, cost, i, found = 0, best = -1, least = 0
        cdef Py_ssize_t left = len(bucket)
        while left and found < wanted:
            left -= 1
            if left >= 16:
                prefetch(&self.triangles[edges[left - 16] // 3])
                edge = edges[left - 8]
                prefetch(&self.triangles[self.triangles[edge // 3].opposite[edge % 3] // 3])
            edge = edges[left]
            if self._ear_length(edge) == length:
                candidates[found] = edge
                found += 1
                cost = self._trial_cost(edge) if wanted > 1 else 0
                if best < 0 or cost < least:
                    best, least = edge, cost
        for i in range(found):
            edges[left + i] = candidates[found - 1 - i]
        array.resize_smart(bucket, left + found)
        return best

    cdef list next_ear(self):
        """Absorb an ear and return the arcs to cross, in order; none when all is absorbed."""
        cdef list crossings = []
        cdef int length, edge, i
        cdef Triangle* own
        self._spread()
        for length in range(1, LAST_RESORT + 1):
            edge = self._cheapest_ear(length) if len(<array.array>self.buckets[length]) else -1
            if edge >= 0:
                self._cover_ear(edge)
                break
        for i in range(self.queued):
            own = &self.triangles[self.queue[i]]
            edge = own.opposite[own.way_back]
            crossings.append(self.triangles[edge // 3].first_coset + edge % 3)
            prefetch(&self.action.s[own.first_coset])
            prefetch(&self.action.tau[own.first_coset])
            own.distance, own.way_back = 0, NO_SIDE
        return crossings
