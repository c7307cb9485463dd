"""The sums of a cocycle along the symplectic basis of a plan, with no product of matrices.

The basis is made of pieces of the chain. So its tree keeps the sum of each subtree, and a handle
costs a logarithm of additions. Those are listed once, and then serve every batch of columns.
"""
cimport cython
from cpython cimport array
from cysignals.signals cimport sig_check
from libc.string cimport memcpy

from sage_farey.kernel.action cimport CosetAction
from sage_farey.kernel.arrays cimport filled
from sage_farey.kernel.chain cimport HANDLE, KEPT, STALE, Chain, Node, step_length

# The columns are taken so many at a time, which stay near the cache.
cdef enum:
    LANES = 128

COLUMNS_AT_ONCE = LANES


cdef struct Row:
    unsigned int[LANES] lanes


# Three rows to add up for the row ``target``. A negative target stands for the element ``~target``
# of the basis, and then the third row is subtracted.
cdef struct Addition:
    int target, first, second, third


cdef sides(CosetAction action):
    """Return one coset for each pair of edges outside the spanning tree. They fix a cocycle."""
    return array.array("i", [
        x for x in range(action.index) if x < action.s[x]
        and not (action.is_tree_entry(x) or action.is_tree_entry(action.s[x]))])


@cython.final
cdef class Summation:
    """The sums along the basis that the steps of a checked plan give."""

    cdef readonly const int[::1] sides
    cdef CosetAction action
    cdef Chain chain
    cdef array.array additions
    # The value of each coset, and after those the sum of each node.
    cdef unsigned int[::1] memory
    cdef Row* values
    cdef unsigned int bits_seen

    def __init__(self, CosetAction action not None, const int[::1] steps not None):
        self.action, self.sides, self.chain = action, sides(action), Chain(action)
        self.additions = filled("i", 0, 0)
        self._list_additions(steps)
        self.memory = filled("I", LANES * (<size_t>action.index + self.chain.used), 0)
        self.values = <Row*>&self.memory[0]

    cdef void _reverse(self, int coset) noexcept:
        """Give the opposite coset its value, and note how large that is."""
        cdef Row* source = &self.values[coset]
        cdef Row* target = &self.values[self.action.s[coset]]
        cdef unsigned int seen = 0
        cdef int i
        for i in range(LANES):
            target.lanes[i] = -source.lanes[i]
            seen |= source.lanes[i] ^ -(source.lanes[i] >> 31)
        self.bits_seen |= seen

    cdef int _spread(self) except -1:
        """Find the values on the tree, from those on the sides: a triangle adds up to 0."""
        cdef int x, i
        cdef Row* row
        for x in range(self.action.index - 1, 0, -1):
            if self.action.is_tree_entry(x) and self.action.tau[x] != x:
                sig_check()
                row = &self.values[x]
                for i in range(LANES):
                    row.lanes[i] = -row[1].lanes[i] - row[2].lanes[i]
                self._reverse(x)
        return 0

    cdef int _note(self, Addition addition) except -1:
        return array.extend_buffer(self.additions, <char*>&addition, 4)

    cdef int _sum(self, int tree) except -1:
        """Return the row that holds the sum of a tree."""
        cdef Node* own = &self.chain.nodes[tree]
        cdef int row = self.action.index + tree
        if own.cached == STALE:
            if own.size == 1:
                return own.coset
            self._note(Addition(row, self._sum(own.left), self._sum(own.right), own.coset))
            own.cached = KEPT
        return row

    cdef int _list_additions(self, const int[::1] steps) except -1:
        cdef Py_ssize_t offset = 0
        cdef const int* step
        cdef const int* pieces = self.chain.pieces
        cdef int a, b, middle, handle = 0, genus = self.action.genus()
        while offset < steps.shape[0]:
            sig_check()
            step = &steps[offset]
            offset += step_length(step[0])
            if step[0] != HANDLE:
                self.chain.apply(step)
                continue
            a, b = self.chain.coset_at(step[1]), self.chain.coset_at(step[2])
            self.chain.cut(step)
            # An arc is two pieces in a row, without the pivot with which the first begins.
            middle = self._sum(pieces[2])
            self._note(Addition(~handle, self._sum(pieces[1]), middle, a))
            self._note(Addition(~(genus + handle), middle, self._sum(pieces[3]), b))
            self.chain.glue(HANDLE)
            handle += 1
        return 0

    cdef int _add(self, int[:, ::1] result, int start, int count) except -1:
        cdef Addition* additions = <Addition*>self.additions.data.as_voidptr
        cdef Addition step
        cdef Row* rows = self.values
        cdef int* arc
        cdef int i
        for step in additions[:len(self.additions) // 4]:
            if step.target >= 0:
                for i in range(LANES):
                    rows[step.target].lanes[i] = (rows[step.first].lanes[i]
                        + rows[step.second].lanes[i] + rows[step.third].lanes[i])
                continue
            sig_check()
            arc = &result[~step.target, start]
            for i in range(count):
                arc[i] = (rows[step.first].lanes[i] + rows[step.second].lanes[i]
                          - rows[step.third].lanes[i])
        return 0

    def fill(self, const int[:, ::1] values not None, int[:, ::1] result not None, int first):
        """Fill some columns from ``first`` on, and return whether they could not overflow.

        ``values`` has a row for each of the ``sides``, and ``result`` for each class of the basis.
        """
        cdef int count = values.shape[1], i
        if not (values.shape[0] == self.sides.shape[0] and 0 < count <= LANES
                and result.shape[0] == 2 * self.action.genus()
                and 0 <= first <= result.shape[1] - count):
            raise ValueError("there must be a value for each side, and a sum for each class")
        for i in range(self.sides.shape[0]):
            memcpy(&self.values[self.sides[i]], &values[i, 0], count * sizeof(int))
            self._reverse(self.sides[i])
        self._spread()
        # An element of the basis has each coset at most once.
        if (self.bits_seen + 1.0) * self.action.index >= 2.0**31:
            return False
        self._add(result, first, count)
        return True
