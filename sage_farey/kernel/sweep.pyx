"""The sweep: Siegel steps in an order that keeps the numbers small.

A region grows triangle by triangle, and arcs on its boundary are glued as soon as they form a
factor of a normalized symbol. The result is a list of steps; no large integer is involved.
"""
cimport cython
from cpython cimport array
from cysignals.signals cimport sig_check

from sage_farey.kernel.action cimport CosetAction
from sage_farey.kernel.arrays cimport filled
from sage_farey.kernel.chain cimport CUSP, GROW, HANDLE, ORDER_2, ORDER_3, Chain, step_length
from sage_farey.kernel.ears cimport EarFinder
from sage_farey.kernel.plan cimport Plan


@cython.final
cdef class Sweep:
    """A sweep under way. With a ``gauge``, it lists the size of each factor."""

    def __init__(self, CosetAction action):
        self.action, self.chain = action, Chain(action)
        self.steps, self.seams = filled("i", 0, 0), []
        self.node_of = filled("i", action.index, 0)

    cdef int _take(self, int kind, int first, int second=0, int third=0, int fourth=0) except -1:
        cdef int[5] step = [kind, first, second, third, fourth]
        if self.plan is not None:
            self.plan.add_factor(self.chain, step, len(self.steps))
        array.extend_buffer(self.steps, <char*>step, step_length(kind))
        if self.gauge is None:
            self.chain.apply(step)
        else:
            self.chain.cut(step)
            self.gauge.measure(kind, &self.sizes[self.factors])
            self.chain.glue(kind)
            self.factors += 1
        cdef int i, node
        for i in range(4):
            node = self.chain.touched[i]
            if node and self.chain.nodes[node].bracket > 0:
                self.seams.append(self.chain.nodes[node].coset)
        return 0

    cdef int _place(self, int coset) noexcept:
        return self.chain.position(self.node_of[coset])

    cdef void _forget_pair(self, int coset) noexcept:
        self.node_of[coset] = self.node_of[self.action.s[coset]] = 0

    cdef int _grow(self, int node) except -1:
        self.node_of[self.chain.nodes[node].coset] = 0
        cdef int[2] step = [GROW, self.chain.grow(node)]
        array.extend_buffer(self.steps, <char*>step, step_length(GROW))
        cdef int first = self.chain.touched[0], second = self.chain.touched[1]
        self._admit(first)
        self._admit(second)
        return 0

    cdef int _admit(self, int node) except -1:
        """Glue whatever a new arc allows."""
        cdef int coset = self.chain.nodes[node].coset, opposite = self.action.s[coset]
        if opposite == coset:
            self._take(ORDER_2, self.chain.position(node))
        elif self.action.tau[opposite] == opposite:
            self._take(ORDER_3, self.chain.position(node))
        else:
            self.node_of[coset] = node
            if self.node_of[opposite]:
                self._pair(coset)
        while self.seams:
            coset = self.seams.pop()
            node = self.node_of[coset]
            if node and self.chain.following(node) == self.node_of[self.action.s[coset]]:
                self._take(CUSP, self._place(coset))
                self._forget_pair(coset)
        return 0

    cdef int _pair(self, int coset) except -1:
        """Make a handle of a new pair of arcs and a waiting pair that it links, or let it wait.

        Waiting pairs nest like brackets. Taking the innermost linked one keeps that so.
        """
        cdef int start = self._place(coset), end = self._place(self.action.s[coset])
        if start > end:
            start, end, coset = end, start, self.action.s[coset]
        cdef int round_start = self.chain.enclosing_bracket(start)
        cdef int round_end = self.chain.enclosing_bracket(end)
        if round_start == round_end:
            self.chain.set_bracket(self.node_of[coset], 1)
            self.chain.set_bracket(self.node_of[self.action.s[coset]], -1)
            self.seams.append(coset)
            return 0
        cdef bint comes_first = round_start and self.chain.position(round_start) < end
        cdef int linked = self.chain.nodes[round_start if comes_first else round_end].coset
        cdef int opening = self._place(self.action.s[linked]), closing = self._place(linked)
        if comes_first:
            self._take(HANDLE, opening, start, closing, end)
        else:
            self._take(HANDLE, start, opening, end, closing)
        self._forget_pair(coset)
        self._forget_pair(linked)
        return 0

    cdef int start(self) except -1:
        """Add the first triangle."""
        if self.chain.keeps_first_arc:
            return self._grow(self.chain.node_at(0))
        cdef bint on_the_right = first_coset(self.action) == 0
        cdef int other_side = self.chain.node_at(0 if on_the_right else 1)
        self._grow(self.chain.node_at(on_the_right))
        return self._admit(other_side)

    cdef int cross(self, int coset) except -1:
        """Add the triangle behind an arc of the chain."""
        return self._grow(self.node_of[coset])

    cdef array.array run(self, report):
        cdef EarFinder ears = EarFinder(self.action, self.chain.keeps_first_arc)
        cdef int coset, cosets_done = 3
        if self.action.nu3 == self.action.index:
            self._take(ORDER_2 if self.action.nu2 else ORDER_3, 0)
            self._take(ORDER_3, 0)
            return self.steps
        ears.start(first_coset(self.action))
        self.start()
        while crossings := ears.next_ear():
            for coset in crossings:
                sig_check()
                self.cross(coset)
                cosets_done += 3
                if cosets_done % 196608 == 0:
                    report(cosets_done)
        return self.steps


def sweep(CosetAction action not None, report):
    """Return the plan that normalizes; ``report`` hears now and then of the cosets done."""
    cdef Sweep own = Sweep(action)
    own.plan = Plan.__new__(Plan)
    own.plan.begin(own.chain, own.steps)
    own.run(report)
    own.plan.finish(own.chain)
    return own.plan
