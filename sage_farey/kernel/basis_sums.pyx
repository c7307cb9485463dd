"""The sums of a cocycle along the symplectic basis of a plan, with no product of matrices.

The basis is made of pieces of the chain. So its tree keeps the sum of each subtree, and a handle
costs a logarithm of additions.
"""
cimport cython
from cysignals.signals cimport sig_check
from libc.string cimport memcpy

from sage_farey.kernel.action cimport CosetAction
from sage_farey.kernel.arrays cimport filled
from sage_farey.kernel.chain cimport HANDLE, KEPT, STALE, Chain, Node, step_length

from array import array

# The columns are taken so many at a time, which stay near the cache.
cdef enum:
    LANES = 128

COLUMNS_AT_ONCE = LANES


cdef struct Row:
    unsigned int[LANES] lanes


def sides(CosetAction action not None):
    """Return one coset for each pair of edges outside the spanning tree. They fix a cocycle."""
    return array("i", [
        x for x in range(action.index) if x < action.s[x]
        and not (action.is_tree_entry(x) or action.is_tree_entry(action.s[x]))])


@cython.final
cdef class Summation:
    """The sums along the basis that the steps of a checked plan give."""

    cdef const int[::1] steps, sides
    cdef CosetAction action
    cdef Chain chain
    # The value of each coset, and after those the sum of each node.
    cdef unsigned int[::1] memory
    cdef Row* values
    cdef Row* sums
    cdef unsigned int bits_seen

    def __init__(self, CosetAction action not None, const int[::1] steps not None):
        self.steps, self.sides = steps, sides(action)
        # A chain has at most one arc for each triangle, and two more.
        self.action = action
        self.memory = filled("I", LANES * (<size_t>action.index + action.index // 3 + 4), 0)
        self.values = <Row*>&self.memory[0]
        self.sums = self.values + action.index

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

    cdef Row* _sum(self, int tree) noexcept:
        cdef Node* own = &self.chain.nodes[tree]
        cdef Row* total = &self.sums[tree]
        if own.cached != STALE:
            return total
        cdef const Row* left = self._sum(own.left)
        cdef const Row* right = self._sum(own.right)
        cdef const Row* value = &self.values[own.coset]
        cdef int i
        for i in range(LANES):
            total.lanes[i] = left.lanes[i] + value.lanes[i] + right.lanes[i]
        own.cached = KEPT
        return total

    cdef void _arc(self, int piece, int pivot, int* target, int count) noexcept:
        """Add up two pieces in a row, without the pivot with which the first begins."""
        cdef const Row* first = self._sum(self.chain.pieces[piece])
        cdef const Row* second = self._sum(self.chain.pieces[piece + 1])
        cdef int i
        for i in range(count):
            target[i] = first.lanes[i] + second.lanes[i] - self.values[pivot].lanes[i]

    cdef int _replay(self, int[:, ::1] result, int first, int count) except -1:
        cdef Py_ssize_t offset = 0, handle = 0, genus = result.shape[0] // 2
        cdef const int* step
        cdef int a, b
        self.chain = Chain(self.action)
        while offset < self.steps.shape[0]:
            sig_check()
            step = &self.steps[offset]
            offset += step_length(step[0])
            if step[0] != HANDLE:
                self.chain.apply(step)
                continue
            a, b = self.chain.coset_at(step[1]), self.chain.coset_at(step[2])
            self.chain.cut(step)
            self._arc(1, a, &result[handle, first], count)
            self._arc(2, b, &result[genus + handle, first], count)
            self.chain.glue(HANDLE)
            handle += 1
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
        self._replay(result, first, count)
        return True
