"""A list of Siegel steps: its combinatorics, and its evaluation in large integers."""
cimport cython
from cpython cimport array
from cysignals.signals cimport sig_check

from sage_farey.kernel.action cimport CosetAction
from sage_farey.kernel.arrays cimport filled
from sage_farey.kernel.chain cimport (
    CUSP, GROW, HANDLE, ORDER_2, ORDER_3, Chain, piece_count, step_length)
from sage_farey.kernel.factors cimport Evaluator
from sage_farey.kernel.packed cimport Packed

FACTORS_AT_ONCE = 64


@cython.final
cdef class Plan:
    """Steps that are checked to normalize a coset action, and the shape of their result.

    Every step but growth makes a *factor*. If ``keeps_first_arc``, the arc (oo, 0) and the
    last arc make one more, which has no step.
    """

    def __init__(self, CosetAction action not None, steps):
        cdef Chain chain = Chain(action)
        self.begin(chain, steps)
        cdef const int[::1] view = steps
        cdef unsigned char[::1] covered = filled("B", action.index, 0)
        cdef Py_ssize_t offset = 0
        while offset < view.shape[0]:
            sig_check()
            if (offset + step_length(view[offset]) > view.shape[0]
                    or not self._is_legal(chain, &view[offset], covered, offset == 0)):
                raise ValueError("a Siegel step does not fit the group")
            if view[offset] != GROW:
                self.add_factor(chain, &view[offset], offset)
            chain.apply(&view[offset])
            offset += step_length(view[offset])
        self.finish(chain)

    cdef int begin(self, Chain chain, steps) except -1:
        """With ``add_factor`` and ``finish``, this lets a sweep make its plan as it goes."""
        self.action, self.steps, self.inner_cusps = chain.action, steps, {}
        self.involution, self.orders = filled("i", 0, 0), filled("B", 0, 0)
        self.first_arcs, self.offsets = filled("i", 0, 0), filled("q", 0, 0)
        self.keeps_first_arc = chain.keeps_first_arc
        return self._add_arcs(self.keeps_first_arc, 0)

    cdef int finish(self, Chain chain) except -1:
        area = 3 * (len(self.involution) + self.keeps_first_arc - 2) + self.orders.count(3)
        if chain.length() != self.keeps_first_arc or area != self.action.index:
            raise ValueError("the Siegel steps do not use up the group")
        if self.keeps_first_arc:
            self.involution[0] = len(self.involution)
            self.involution.append(0)
            self.orders.append(0)
        return 0

    cdef bint _is_legal(self, Chain chain, const int* step, unsigned char[::1] covered,
                        bint is_first) noexcept:
        cdef int i, kind = step[0], last = -1
        for i in range(1, step_length(kind)):
            if not last < step[i] < chain.length() - (kind == CUSP):
                return False
            last = step[i]
        cdef int coset = chain.coset_at(step[1]), opposite = self.action.s[coset]
        if kind == GROW:
            if covered[opposite] or self.action.tau[opposite] == opposite:
                return False
            for i in range(3):
                covered[opposite] = True
                opposite = self.action.tau[opposite]
            return True
        if is_first and self.action.index > 2:
            return False
        if kind == HANDLE:
            return (chain.coset_at(step[3]) == opposite
                    and chain.coset_at(step[4]) == self.action.s[chain.coset_at(step[2])])
        if kind == CUSP:
            return chain.coset_at(step[1] + 1) == opposite
        if kind == ORDER_2:
            return opposite == coset
        return kind == ORDER_3 and self.action.tau[opposite] == opposite

    cdef int _add_arcs(self, int count, unsigned char order) except -1:
        """The partner of an arc is half its factor away."""
        cdef int i, partner, first = len(self.involution)
        for i in range(count):
            partner = first + (i + count // 2) % count
            array.extend_buffer(self.involution, <char*>&partner, 1)
            array.extend_buffer(self.orders, <char*>&order, 1)
        return 0

    cdef int add_factor(self, Chain chain, const int* step, long long offset) except -1:
        cdef int first = len(self.involution), count = piece_count(step[0]) - 1
        array.extend_buffer(self.first_arcs, <char*>&first, 1)
        array.extend_buffer(self.offsets, <char*>&offset, 1)
        if step[0] == CUSP:
            self.inner_cusps[first + 1] = self.action.cusp[chain.coset_at(step[1] + 1)]
        self.total_bits += chain.bits * count
        return self._add_arcs(count, step[0] if count == 1 else 0)

    def symplectic_cycles(self):
        """Yield the arcs ``a`` and ``b`` of each handle as homologous arrays of cosets.

        With the chain ``X a U b Y a* Z b* T``, they are ``U b Y`` and ``Y a* Z``.
        """
        cdef Cursor cursor = Cursor(self)
        cdef int factor, i
        for factor in range(len(self.offsets)):
            if self.steps[self.offsets[factor]] != HANDLE:
                continue
            cursor.cut_at(factor)
            pieces = [filled("i", 0, 0) for i in range(3)]
            for i in range(3):
                cursor.chain.list_cosets(cursor.chain.pieces[i + 1], pieces[i])
            cursor.glue()
            yield pieces[0][1:] + pieces[1], pieces[1][1:] + pieces[2]


@cython.final
cdef class Cursor:
    """A walk through a plan that evaluates the factors it is asked for, in increasing order.

    After an interrupt it must be thrown away.
    """

    cdef Chain chain
    cdef Evaluator evaluator
    cdef const int[::1] steps
    cdef const long long[::1] offsets
    cdef Py_ssize_t offset
    cdef readonly int next_factor

    def __init__(self, Plan plan not None):
        self.chain, self.steps, self.offsets = Chain(plan.action), plan.steps, plan.offsets

    cdef int _check(self, int first, int count) except -1:
        if not self.next_factor <= first <= self.offsets.shape[0] - count:
            raise IndexError("no such factor lies ahead")
        return 0

    cdef int _step(self) except -1 nogil:
        self.chain.apply(&self.steps[self.offset])
        self.offset += step_length(self.steps[self.offset])
        return 0

    cpdef int advance_to(self, int factor) except -1:
        self._check(factor, 1)
        while self.offset < self.offsets[factor]:
            sig_check()
            self._step()
        self.next_factor = factor
        return 0

    cdef int cut_at(self, int factor) except -1:
        self.advance_to(factor)
        self.chain.cut(&self.steps[self.offset])
        return 0

    cdef int glue(self) except -1 nogil:
        self.chain.glue(self.steps[self.offset])
        self.offset += step_length(self.steps[self.offset])
        self.next_factor += 1
        return 0

    def evaluate(self, int first, int count, Packed results=None):
        """Add up to ``FACTORS_AT_ONCE`` factors to some results or to new ones, and return those.

        Other threads run meanwhile. It heeds no interrupt, so ``advance_to`` a distant factor.
        """
        results = Packed(min(max(0, count), FACTORS_AT_ONCE)) if results is None else results
        if not 0 < count <= min(FACTORS_AT_ONCE, results.arcs.shape[0] - results.count):
            raise ValueError("too many or too few factors at once")
        self._check(first, count)
        self.evaluator, self.next_factor = self.evaluator or Evaluator(self.chain), first
        self.evaluator.results = results
        with nogil:
            while self.next_factor < first + count:
                while self.offset < self.offsets[self.next_factor]:
                    self._step()
                self.evaluator.cut_and_evaluate(&self.steps[self.offset])
                self.glue()
        return results
