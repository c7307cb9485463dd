"""The search for a sweep with small vertices.

Each coset has a *time*, and the sweep always crosses the earliest arc of its chain. The times
start from ``bisection``, and are then annealed against the sizes of the vertices themselves.
"""
cimport cython
from cpython cimport array
from cysignals.signals cimport sig_check
from libc.math cimport ldexp
from libc.stdint cimport int64_t, uint64_t

from sage_farey.kernel.action cimport CosetAction
from sage_farey.kernel.arrays cimport filled
from sage_farey.kernel.gauge cimport Gauge, Size, exceeds
from sage_farey.kernel.random_bits cimport below
from sage_farey.kernel.sweep cimport Sweep, first_coset

from sage_farey.kernel.bisection import order_by_bisection

cdef enum:
    # The times of two triangles in a row differ by this.
    TICKS = 16


@cython.final
cdef class Search:
    """The best sweep so far is ``steps``. The group must have a triangle that is not fixed."""

    cdef CosetAction action
    cdef uint64_t state
    cdef int[::1] triangles
    cdef int64_t[::1] times
    cdef int[::1] heap
    cdef int waiting
    cdef array.array sizes, covered
    cdef Size smallest
    cdef readonly array.array steps

    def __init__(self, CosetAction action not None):
        cdef int first = first_coset(action)
        if action.tau[first] == first:
            raise ValueError("there is no triangle to start from")
        self.action, self.triangles = action, array.array("i", [first] + [
            x for x in range(action.index) if action.tau[action.tau[x]] == x + 2 and x != first])
        self.times, self.heap = filled("q", action.index, 0), filled("i", action.index + 1, 0)
        self.sizes = filled("B", (action.index + 1) * sizeof(Size), 0)
        self.covered = filled("B", action.index, 0)

    cdef void _push(self, int coset) noexcept:
        self.waiting += 1
        cdef int place = self.waiting
        while place > 1 and self.times[self.heap[place // 2]] > self.times[coset]:
            self.heap[place], place = self.heap[place // 2], place // 2
        self.heap[place] = coset

    cdef int _pop(self) noexcept:
        cdef int first = self.heap[1], last = self.heap[self.waiting], place = 1, child
        self.waiting -= 1
        while (child := 2 * place) <= self.waiting:
            child += child < self.waiting and (
                self.times[self.heap[child + 1]] < self.times[self.heap[child]])
            if self.times[self.heap[child]] >= self.times[last]:
                break
            self.heap[place], place = self.heap[child], child
        self.heap[place] = last
        return first

    cdef void _cover(self, int coset, bint keeps_first_arc) noexcept:
        """Mark a triangle, and let the cosets of its neighbours wait."""
        cdef int _side, opposite
        for _side in range(3):
            coset = self.action.tau[coset]
            self.covered.data.as_uchars[coset], opposite = True, self.action.s[coset]
            if self.action.tau[opposite] != opposite and not (
                    keeps_first_arc and min(coset, opposite) == 0):
                self._push(opposite)

    cdef int _try(self, Size* cost) except -1:
        """Sweep by the times, and find the sum of the squares of the sizes of the factors."""
        cdef Sweep sweep = Sweep(self.action)
        sweep.gauge, sweep.sizes = Gauge(sweep.chain), <Size*>self.sizes.data.as_voidptr
        array.zero(self.covered)
        sweep.start()
        self.waiting = 0
        self._cover(self.triangles[0], sweep.chain.keeps_first_arc)
        cdef int coset, i
        while self.waiting:
            sig_check()
            coset = self._pop()
            if not self.covered.data.as_uchars[coset]:
                sweep.cross(self.action.s[coset])
                self._cover(coset, sweep.chain.keeps_first_arc)
        cdef Size largest = Size(0, 0)
        for i in range(sweep.factors):
            largest = sweep.sizes[i] if exceeds(sweep.sizes[i], largest) else largest
        if self.steps is None or exceeds(self.smallest, largest):
            self.steps, self.smallest = sweep.steps, largest
        cost[0] = Size(0, 2 * largest.exponent)
        for i in range(sweep.factors):
            cost.mantissa += ldexp(sweep.sizes[i].mantissa * sweep.sizes[i].mantissa,
                                   max(-200, 2 * (sweep.sizes[i].exponent - largest.exponent)))
        return 0

    def run(self, int64_t passes, int64_t trials, uint64_t seed):
        """Bisect with so many passes over the triangles, and then try so many changes."""
        order = array.array("i", self.triangles)
        order_by_bisection(self.action, order, passes, seed)
        cdef int count = len(order), i, triangle, reach
        self.state = ~seed
        for i in range(count):
            for triangle in range(order[i], order[i] + 3):
                self.times[triangle] = TICKS * <int64_t>i + below(&self.state, TICKS)
        cdef Size cost, other
        cdef int64_t trial, time
        cdef int64_t[3] before
        cdef double allowance
        self._try(&cost)
        for trial in range(trials):
            triangle = self.triangles[below(&self.state, count)]
            reach = 1 + below(&self.state, count)
            time = self.times[triangle] + TICKS * <int64_t>(below(&self.state, 2 * reach) - reach)
            for i in range(3):
                before[i] = self.times[triangle + i]
                self.times[triangle + i] = (
                    min(max(time, 0), TICKS * <int64_t>count) + below(&self.state, 2 * TICKS))
            self._try(&other)
            allowance = 1 + <double>(trials - trial) / trials * below(&self.state, 1024) / 1024
            if ldexp(other.mantissa, min(200, other.exponent - cost.exponent)) <= (
                    cost.mantissa * allowance * allowance):
                cost = other
            else:
                for i in range(3):
                    self.times[triangle + i] = before[i]
