"""A list of Siegel steps: its combinatorics, and its evaluation in large integers."""
cimport cython
from cysignals.signals cimport sig_check

from sage_farey.kernel.action cimport CosetAction
from sage_farey.kernel.arrays cimport filled
from sage_farey.kernel.chain cimport CUSP, GROW, HANDLE, ORDER_2, ORDER_3, Chain, step_length
from sage_farey.kernel.matrix cimport Mat2, as_point, local_rotation, mat2


@cython.final
cdef class Plan:
    """Steps that are checked to normalize a coset action, and the shape of their result.

    Every step but growth makes a *factor*. If ``keeps_first_arc``, the arc (oo, 0) and the
    last arc make one more, which has no step.
    """

    cdef readonly CosetAction action
    cdef readonly object steps, involution, orders
    cdef readonly bint keeps_first_arc
    # For each factor its first arc, and its place in the steps.
    cdef readonly object first_arcs, offsets
    # The cusp of the inner vertex of each parabolic factor, by vertex.
    cdef readonly dict inner_cusps
    # An estimate from above of the sum over all vertices of the bits of the denominator.
    cdef readonly double total_bits

    def __init__(self, CosetAction action not None, steps):
        self.action, self.steps, self.inner_cusps = action, steps, {}
        self.involution, self.orders = filled("i", 0, 0), filled("B", 0, 0)
        self.first_arcs, self.offsets = filled("i", 0, 0), filled("q", 0, 0)
        cdef Chain chain = Chain(action)
        self.keeps_first_arc = chain.keeps_first_arc
        if self.keeps_first_arc:
            self._add_arcs((0,), 0)
        cdef const int[::1] view = steps
        cdef unsigned char[::1] covered = filled("B", action.index, 0)
        cdef Py_ssize_t offset = 0
        while offset < view.shape[0]:
            sig_check()
            if (offset + step_length(view[offset]) > view.shape[0]
                    or not self._is_legal(chain, &view[offset], covered, offset == 0)):
                raise ValueError("a Siegel step does not fit the group")
            if view[offset] != GROW:
                self._add_factor(chain, &view[offset], offset)
            chain.apply(&view[offset])
            offset += step_length(view[offset])
        area = 3 * (len(self.involution) + self.keeps_first_arc - 2) + self.orders.count(3)
        if chain.length() != self.keeps_first_arc or area != action.index:
            raise ValueError("the Siegel steps do not use up the group")
        if self.keeps_first_arc:
            self.involution[0] = len(self.involution)
            self.involution.append(0)
            self.orders.append(0)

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

    cdef int _add_arcs(self, tuple partners, int order) except -1:
        first = len(self.involution)
        for partner in partners:
            self.involution.append(first + partner)
            self.orders.append(order)
        return 0

    cdef int _add_factor(self, Chain chain, const int* step, Py_ssize_t offset) except -1:
        cdef int first = len(self.involution)
        self.first_arcs.append(first)
        self.offsets.append(offset)
        if step[0] == HANDLE:
            self._add_arcs((2, 3, 0, 1), 0)
        elif step[0] == CUSP:
            self._add_arcs((1, 0), 0)
            self.inner_cusps[first + 1] = self.action.cusp[chain.coset_at(step[1] + 1)]
        else:
            self._add_arcs((0,), step[0])
        self.total_bits += chain.bits * (len(self.involution) - first)
        return 0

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

    cdef Plan plan
    cdef Chain chain
    cdef const int[::1] steps
    cdef Py_ssize_t offset
    cdef readonly int next_factor

    def __init__(self, Plan plan not None):
        self.plan, self.chain, self.steps = plan, Chain(plan.action), plan.steps

    cdef int advance_to(self, int factor) except -1:
        if not self.next_factor <= factor < len(self.plan.offsets):
            raise IndexError("no such factor lies ahead")
        cdef Py_ssize_t target = self.plan.offsets[factor]
        while self.offset < target:
            sig_check()
            self.chain.apply(&self.steps[self.offset])
            self.offset += step_length(self.steps[self.offset])
        self.next_factor = factor
        return 0

    cdef int cut_at(self, int factor) except -1:
        self.advance_to(factor)
        self.chain.cut(&self.steps[self.offset])
        return 0

    cdef int glue(self) except -1:
        self.chain.glue(self.steps[self.offset])
        self.offset += step_length(self.steps[self.offset])
        self.next_factor += 1
        return 0

    cdef Mat2 _reversal(self, int position):
        """Return the ``+-S`` that turns the frame of an arc into a translate of its partner's."""
        if self.plan.action.flip[self.chain.coset_at(position)]:
            return mat2(0, 1, -1, 0)
        return mat2(0, -1, 1, 0)

    cdef Mat2 _piece(self, int number):
        return self.chain.product(self.chain.pieces[number])

    def evaluate(self, int factor):
        """Return the start of each arc of a factor, and the gluing matrices of ``a`` and ``b``."""
        self.advance_to(factor)
        cdef const int* step = &self.steps[self.offset]
        cdef Mat2 turn_a = None, turn_b = None
        if step[0] == HANDLE:
            turn_a, turn_b = self._reversal(step[3]), self._reversal(step[4])
        elif step[0] == CUSP:
            turn_a = self._reversal(step[1] + 1)
        self.chain.cut(step)
        # The start of the chain, seen from the frame of the first pivot.
        cdef Mat2 head = self._piece(0)
        cdef tuple start = (head.d, -head.c)
        if step[0] == HANDLE:
            vectors, matrices = self._handle(start, turn_a, turn_b)
        elif step[0] == CUSP:
            vectors, matrices = self._cusp(start, turn_a)
        else:
            vectors, matrices = self._elliptic(start, step[0])
        self.glue()
        if not self.plan.action.odd:
            matrices = tuple([(<Mat2>matrix).with_standard_sign() for matrix in matrices])
        return [as_point(vector) for vector in vectors], matrices

    cdef tuple _elliptic(self, tuple start, int order):
        cdef Mat2 inverse = self._piece(1), frame = inverse.adjugate()
        return (frame.act(start),), (frame.times(local_rotation(order)).times(inverse),)

    cdef tuple _cusp(self, tuple start, Mat2 turn):
        cdef Mat2 second = self._piece(2).adjugate()
        cdef Mat2 first = second.times(self._piece(1).adjugate())
        cdef Mat2 gluing = first.times(_turned(second, turn).adjugate())
        return (first.act(start), (second.a, second.c)), (gluing,)

    cdef tuple _handle(self, tuple start, Mat2 turn_a, Mat2 turn_b):
        """Evaluate a handle in its reduced basis.

        The pieces U, Y and Z are the three edges of a theta graph on the new torus. The plain
        Siegel step reaches its vertices along up to five edges. After the substitution
        ``g_a, g_b -> g_b, g_b^-1 g_a^-1 g_b`` each needs a single edge.
        """
        cdef Mat2 u = self._piece(1).adjugate(), y = self._piece(2), z = self._piece(3).adjugate()
        cdef Mat2 tail = self._piece(4).adjugate()
        cdef Mat2 turned = _turned(tail, turn_b)
        cdef Mat2 past_z = tail.times(z), via_z = _turned(past_z, turn_a)
        cdef Mat2 via_y = _turned(turned.times(y), turn_a)
        cdef Mat2 via_u = turned.times(u)
        cdef tuple first = past_z.act(y.adjugate().act(u.act(start)))
        return ((first, via_z.act(start), via_y.act(start), via_u.act(start)),
                (via_z.times(via_y.adjugate()), via_y.times(via_u.adjugate())))


cdef inline Mat2 _turned(Mat2 m, Mat2 turn):
    """Return the product with ``+-S``."""
    return mat2(m.b, -m.a, m.d, -m.c) if turn.c > 0 else mat2(-m.b, m.a, -m.d, m.c)
