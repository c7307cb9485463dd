"""The part of the polygon that the sweep has not yet normalized: a chain of unimodular arcs.

Each arc carries its coset and its *corner*, the number ``k`` of triangles at its end. The frame
of the next arc is its own times ``[0, 1; -1, k]``, and the frame after the last arc is the
identity. The arcs are the nodes of a treap, so that a step costs a logarithm. Products of
corner matrices are made only when asked for, and kept until their subtree changes.

A *step* is its kind followed by the positions of its pivots: ``a, b, a*, b*`` for a handle,
and one position otherwise.
"""
cimport cython
from libc.math cimport log2
from libc.stdlib cimport free, realloc
from libc.string cimport memset

from sage_farey.kernel.long_product cimport WORD_LIMIT, magnitude, times


cdef double[64] SMALL_BITS = [log2(max(k, 1)) for k in list(range(64))]


cdef inline double corner_bits(int corner) noexcept nogil:
    return log2(corner) if corner >= 64 else SMALL_BITS[max(corner, 0)]


@cython.final
cdef class Chain:
    """The chain at the start of a sweep: the sides of the edge (oo, 0).

    If oo and 0 are different cusps, the side from oo to 0 is kept out of the chain.
    """

    def __init__(self, CosetAction action not None):
        self.action = action
        # Node 0 is the empty tree.
        cdef int empty = self._new_node(0, 0)
        self.nodes[empty].size = 0
        self.nodes[empty].cached = SMALL
        self.small_products[empty] = Words(1, 0, 0, 1)
        self.keeps_first_arc = action.cusp[action.s[0]] != 0
        self.root = self._new_node(action.s[0], 0)
        if not self.keeps_first_arc:
            self.root = self._join(self._new_node(0, 0), self.root)

    def __dealloc__(self):
        free(self.nodes)
        free(self.small_products)

    cdef int _enlarge(self) except -1 nogil:
        cdef size_t capacity = 2 * <size_t>self.used + 16
        cdef void* larger = realloc(self.nodes, capacity * sizeof(Node))
        if larger != NULL:
            self.nodes = <Node*>larger
            larger = realloc(self.small_products, capacity * sizeof(Words))
        if larger == NULL:
            raise MemoryError
        self.small_products, self.capacity = <Words*>larger, capacity
        return 0

    cdef int _new_node(self, int coset, int corner) except -1 nogil:
        cdef int node = self.free_list
        if node:
            self.free_list = self.nodes[node].left
        else:
            if self.used == self.capacity:
                self._enlarge()
            node = self.used
            self.used += 1
        memset(&self.nodes[node], 0, sizeof(Node))
        self.seed = self.seed * 1664525u + 1013904223u
        self.nodes[node].priority = (self.seed ^ self.seed >> 15) * 2246822519u
        self.nodes[node].coset, self.nodes[node].corner, self.nodes[node].size = coset, corner, 1
        self.bits += corner_bits(corner)
        return node

    cdef void _refresh(self, int node) noexcept nogil:
        cdef Node* own = &self.nodes[node]
        cdef Node* left = &self.nodes[own.left]
        cdef Node* right = &self.nodes[own.right]
        left.parent = right.parent = node
        own.before, own.size = left.size, left.size + 1 + right.size
        own.depth = left.depth + own.bracket + right.depth
        own.least_depth = min(left.least_depth, left.depth + own.bracket + right.least_depth)
        own.cached = STALE

    cdef void _refresh_upwards(self, int node) noexcept nogil:
        while node:
            self._refresh(node)
            node = self.nodes[node].parent

    cdef int _join(self, int left, int right) noexcept nogil:
        cdef int top
        if not left or not right:
            top = left or right
        elif self.nodes[left].priority > self.nodes[right].priority:
            top = left
            self.nodes[top].right = self._join(self.nodes[top].right, right)
            self._refresh(top)
        else:
            top = right
            self.nodes[top].left = self._join(left, self.nodes[top].left)
            self._refresh(top)
        self.nodes[top].parent = 0
        return top

    cdef void _split(self, int node, int count, int* left, int* right) noexcept nogil:
        cdef Node* own = &self.nodes[node]
        own.parent = 0
        if count == 0:
            left[0], right[0] = 0, node
        elif count == own.size:
            left[0], right[0] = node, 0
        elif count <= own.before:
            self._split(own.left, count, left, &own.left)
            self._refresh(node)
            right[0] = node
        else:
            self._split(own.right, count - own.before - 1, &own.right, right)
            self._refresh(node)
            left[0] = node

    cdef int _widen_last(self, int tree, int extra) noexcept nogil:
        """Add to the last corner of a tree, and return its node."""
        if not tree:
            return 0
        self.nodes[tree].cached = STALE
        while self.nodes[tree].right:
            tree = self.nodes[tree].right
            self.nodes[tree].cached = STALE
        self._widen(tree, extra)
        return tree

    cdef void _widen(self, int node, int extra) noexcept nogil:
        self.bits -= corner_bits(self.nodes[node].corner)
        self.nodes[node].corner += extra
        self.bits += corner_bits(self.nodes[node].corner)

    cdef int _behead(self, int tree, int* corner) except -1 nogil:
        """Drop the first arc of a tree, report its corner, and return the rest."""
        cdef int head, rest
        self._split(tree, 1, &head, &rest)
        corner[0] = self.nodes[head].corner
        self.bits -= corner_bits(corner[0])
        self.nodes[head].left, self.free_list = self.free_list, head
        return rest

    cdef int length(self) noexcept nogil:
        return self.nodes[self.root].size

    cdef int node_at(self, int position) noexcept nogil:
        cdef int node = self.root, before
        while True:
            before = self.nodes[node].before
            if position == before:
                return node
            if position < before:
                node = self.nodes[node].left
            else:
                node, position = self.nodes[node].right, position - before - 1

    cdef int coset_at(self, int position) noexcept nogil:
        return self.nodes[self.node_at(position)].coset

    cdef int position(self, int node) noexcept nogil:
        cdef int result = self.nodes[node].before, parent
        while node != self.root:
            parent = self.nodes[node].parent
            result += (self.nodes[parent].right == node) * (self.nodes[parent].before + 1)
            node = parent
        return result

    cdef int following(self, int node) noexcept nogil:
        """Return the node of the next arc, or 0."""
        if self.nodes[node].right:
            node = self.nodes[node].right
            while self.nodes[node].left:
                node = self.nodes[node].left
            return node
        while node != self.root and self.nodes[self.nodes[node].parent].right == node:
            node = self.nodes[node].parent
        return self.nodes[node].parent if node != self.root else 0

    cdef void set_bracket(self, int node, int bracket) noexcept nogil:
        """Mark an arc as opening (1) or closing (-1) a pair that waits to be glued."""
        self.nodes[node].bracket = bracket
        self._refresh_upwards(node)

    cdef int enclosing_bracket(self, int position) noexcept nogil:
        """Return the node that closes the innermost waiting pair round a position, or 0."""
        cdef int depth = 0
        return self._first_drop(self.root, position, &depth)

    cdef int _first_drop(self, int node, int start, int* depth) noexcept nogil:
        cdef Node* own = &self.nodes[node]
        if start >= own.size or not node:
            return 0
        if start <= 0 and depth[0] + own.least_depth >= 0:
            depth[0] += own.depth
            return 0
        cdef int found = self._first_drop(own.left, start, depth)
        if found:
            return found
        if start <= own.before:
            depth[0] += own.bracket
            if depth[0] < 0:
                return node
        return self._first_drop(own.right, start - own.before - 1, depth)

    cdef int grow(self, int node) except -1 nogil:
        """Add the triangle behind an arc, and return its position. The new arcs are ``touched``."""
        cdef int first = self._new_node(0, 1), previous = 0, position = 0
        cdef int below = first, parent = node
        cdef int* link = &self.nodes[node].left
        cdef Node* own
        cdef bint is_right
        while link[0]:
            parent, link = link[0], &self.nodes[link[0]].right
        link[0], self.nodes[first].parent = first, parent
        # Both neighbours of a new leaf are above it, so their products go stale with it. The way
        # up turns at random, so it has no branches.
        while parent:
            own = &self.nodes[parent]
            is_right = own.right == below
            position += is_right * (own.before + 1)
            previous += (is_right & (previous == 0)) * parent
            own.size, own.before, own.cached = own.size + 1, own.before + 1 - is_right, STALE
            below, parent = parent, own.parent
        cdef int coset = self.action.tau[self.action.s[self.nodes[node].coset]]
        self.nodes[first].coset, self.nodes[node].coset = coset, self.action.tau[coset]
        self.touched[0], self.touched[1] = first, node
        self._widen(node, 1)
        if previous:
            self._widen(previous, 1)
        while (parent := self.nodes[first].parent) and (
                self.nodes[parent].priority < self.nodes[first].priority):
            self._rotate_up(first)
        return position

    cdef void _rotate_up(self, int node) noexcept nogil:
        cdef int parent = self.nodes[node].parent, above = self.nodes[parent].parent
        if self.nodes[parent].left == node:
            self.nodes[parent].left, self.nodes[node].right = self.nodes[node].right, parent
        else:
            self.nodes[parent].right, self.nodes[node].left = self.nodes[node].left, parent
        self._refresh(parent)
        self._refresh(node)
        self.nodes[node].parent = above
        if not above:
            self.root = node
        elif self.nodes[above].left == parent:
            self.nodes[above].left = node
        else:
            self.nodes[above].right = node

    cdef void cut(self, const int* step) noexcept nogil:
        """Cut the chain into ``pieces`` in front of each pivot, ready for ``glue``."""
        cdef int i, position, rest = self.root
        for i in range(piece_count(step[0]) - 1, 0, -1):
            position = step[1] + i - 1 if step[0] == CUSP else step[i]
            self._split(rest, position, &rest, &self.pieces[i])
        self.pieces[0] = rest

    cdef int glue(self, int kind) except -1 nogil:
        """Drop the pivots and join the pieces. The arcs in front of the seams are ``touched``."""
        cdef int i, corner, piece, joined = self.pieces[0]
        # X aU bY a*Z b*T becomes X Z Y U T.
        cdef int[4] order = [3, 2, 1, 4]
        cdef int count = 4 if kind == HANDLE else 1
        if kind == CUSP:
            self._behead(self.pieces[1], &corner)
            order[0] = 2
        elif kind != HANDLE:
            order[0] = 1
        memset(self.touched, 0, sizeof(self.touched))
        for i in range(count):
            piece = self._behead(self.pieces[order[i]], &corner)
            self.touched[i] = self._widen_last(joined, corner + (kind == ORDER_3))
            joined = self._join(joined, piece)
        self.root = joined
        return 0

    cdef int apply(self, const int* step) except -1 nogil:
        if step[0] == GROW:
            self.grow(self.node_at(step[1]))
            return 0
        self.cut(step)
        return self.glue(step[0])

    cdef Words corner_matrix(self, int node) noexcept nogil:
        """Return it with the sign that makes every frame lie in an even state."""
        cdef Node* own = &self.nodes[node]
        if self.action.odd and not self.action.times_t(
                self.action.times_s(2 * own.coset), -own.corner) & 1:
            return Words(0, -1, 1, -own.corner)
        return Words(0, 1, -1, own.corner)

    cdef void settle(self, int tree) noexcept nogil:
        """Find the products that fit in words, so that no node of a piece is stale."""
        cdef Node* own = &self.nodes[tree]
        if own.cached != STALE:
            return
        self.settle(own.left)
        self.settle(own.right)
        cdef Words* left = &self.small_products[own.left]
        cdef Words* right = &self.small_products[own.right]
        cdef Words product
        own.cached = WIDE
        if self.nodes[own.left].cached == self.nodes[own.right].cached == SMALL and (
                magnitude(left) * magnitude(right) * (own.corner + 2.0) < WORD_LIMIT):
            product = self.corner_matrix(tree)
            product = times(&product, right)
            self.small_products[tree], own.cached = times(left, &product), SMALL

    cdef int list_cosets(self, int tree, array.array cosets) except -1:
        """Append the cosets of a piece to an array, in order."""
        if tree:
            self.list_cosets(self.nodes[tree].left, cosets)
            array.extend_buffer(cosets, <char*>&self.nodes[tree].coset, 1)
            self.list_cosets(self.nodes[tree].right, cosets)
        return 0
