"""An order of the triangles in which every beginning has a cheap boundary.

The cost of a region is the sum of the logarithms of its corners, as in ``ears``. Simulated
annealing finds a cheap first half, and then splits each half in the same way.
"""
cimport cython
from cysignals.signals cimport sig_check
from libc.stdint cimport int64_t, uint64_t

from sage_farey.kernel.action cimport CosetAction
from sage_farey.kernel.arrays cimport filled
from sage_farey.kernel.random_bits cimport random_bits

from sage_farey.kernel.ears import corner_costs

cdef enum:
    WIDEST = 31
    # Temperatures, and the force that keeps the halves even, in 64ths of a bit.
    HOTTEST = 45
    COLDEST = 12
    STIFFNESS = 32

cdef int[2 * WIDEST + 2] CORNER_COST = corner_costs(2 * WIDEST + 2)
# 64 times the quantiles of the exponential distribution, in exact arithmetic.
cdef int[1024] ALLOWANCE = [
    (11 * 64 - ((2 * k + 1) ** 64).bit_length()) * 69 // 100 for k in list(range(1024))]


@cython.final
cdef class Bisector:
    cdef uint64_t state
    cdef int[::1] order
    # Each corner, by its place in ``around``: the next and the last round its cusp, and that width.
    cdef int[::1] following, preceding, width, place
    cdef unsigned char[::1] inside

    def __init__(self, CosetAction action, int[::1] order, uint64_t seed):
        self.order, self.state, self.place = order, seed, action.place
        self.following, self.preceding = filled("i", action.index, 0), filled("i", action.index, 0)
        self.width, self.inside = filled("i", action.index, 0), filled("B", action.index, 0)
        cdef int cusp, first, width, i
        for cusp in range(action.ncusps):
            first = action.cusp_start[cusp]
            width = action.cusp_start[cusp + 1] - first
            for i in range(width):
                self.following[first + i] = first + (i + 1) % width
                self.preceding[first + (i + 1) % width] = first + i
                self.width[first + i] = width

    cdef inline int _fan(self, int place, const int* step) noexcept:
        cdef int count = 0
        while count < WIDEST and self.inside[step[place]]:
            place, count = step[place], count + 1
        return count

    cdef inline int _flip(self, int triangle) noexcept:
        """Move a triangle into the region or out of it, and return what that costs."""
        cdef int coset, place, left, right, cost = 0
        cdef bint was_inside = self.inside[self.place[triangle]]
        for coset in range(triangle, triangle + 3):
            place = self.place[coset]
            self.inside[place] = False
            left, right = self._fan(place, &self.preceding[0]), self._fan(place, &self.following[0])
            cost -= CORNER_COST[left]
            if left + 1 < self.width[place]:
                cost += CORNER_COST[left + right + 1] - CORNER_COST[right]
            self.inside[place] = not was_inside
        return -cost if was_inside else cost

    cdef inline void _put(self, int triangle, bint is_inside) noexcept:
        cdef int coset
        for coset in range(triangle, triangle + 3):
            self.inside[self.place[coset]] = is_inside

    cdef int _anneal(self, int first, int last, int64_t passes) except -1:
        """Choose about half of a stretch of the order, and return how many were chosen."""
        cdef int size = last - first, excess = 0, i, triangle, change, heat
        cdef int stiffness = 1 + STIFFNESS * 64 // size
        cdef int64_t done, cost
        for i in range(first, last):
            self._put(self.order[i], i < first + size // 2)
        for done in range(passes):
            heat = HOTTEST - (HOTTEST - COLDEST) * done // passes if 16 * done < 15 * passes else 4
            for i in range(first, last):
                if i & 0xFFFF == first & 0xFFFF:
                    sig_check()
                triangle = self.order[i]
                change = -1 if self.inside[self.place[triangle]] else 1
                cost = self._flip(triangle) + <int64_t>stiffness * (2 * excess * change + 1) // 4
                if 64 * cost < heat * ALLOWANCE[random_bits(&self.state) & 1023]:
                    excess += change
                else:
                    self._put(triangle, change < 0)
        return size // 2 + excess

    cdef int split(self, int first, int last, int64_t passes) except -1:
        """Order a stretch, when all before it is inside; it is then inside too."""
        cdef int i, middle = first, chosen
        if last - first < 2:
            for i in range(first, last):
                self._put(self.order[i], True)
            return 0
        chosen = self._anneal(first, last, passes)
        for i in range(first, last):
            if self.inside[self.place[self.order[i]]]:
                self.order[middle], self.order[i] = self.order[i], self.order[middle]
                middle += 1
        if not 0 < chosen < last - first:
            middle = (first + last) // 2
        for i in range(first, last):
            self._put(self.order[i], False)
        passes = max(12, passes // 3)
        self.split(first, middle, passes)
        return self.split(middle, last, passes)


def order_by_bisection(CosetAction action not None, int[::1] order not None, passes, seed):
    """Rearrange the first cosets of the triangles; the first of them stays."""
    cdef Bisector bisector = Bisector(action, order, seed)
    bisector._put(order[0], True)
    bisector.split(1, order.shape[0], passes)
