cimport cython
from cpython cimport array

from sage_farey.kernel.action cimport CosetAction
from sage_farey.kernel.long_product cimport Words


# The kinds of step. Their values are part of the stored format.
cdef enum:
    GROW = 0
    CUSP = 1
    ORDER_2 = 2
    ORDER_3 = 3
    HANDLE = 4


# What is known of the product of a subtree: nothing; the product, in words; that it is larger than
# that; or the value that the user of the chain keeps for it.
cdef enum:
    STALE, SMALL, WIDE, KEPT


cdef struct Node:
    # ``before`` is the size of the left subtree, so that a walk reads one node at each level.
    int left, right, parent, size, before
    unsigned int priority
    int coset, corner
    int bracket, depth, least_depth
    int cached


@cython.final
cdef class Chain:
    cdef CosetAction action
    cdef Node* nodes
    # Apart from the nodes, since a sweep without a gauge reads none of them.
    cdef Words* small_products
    cdef int capacity, used, free_list, root
    cdef unsigned int seed
    cdef bint keeps_first_arc
    cdef double bits
    cdef int[5] pieces
    cdef int[4] touched

    cdef int _enlarge(self) except -1 nogil
    cdef int _new_node(self, int coset, int corner) except -1 nogil
    cdef void _refresh(self, int node) noexcept nogil
    cdef int _join(self, int left, int right) noexcept nogil
    cdef void _split(self, int node, int count, int* left, int* right) noexcept nogil
    cdef void _refresh_upwards(self, int node) noexcept nogil
    cdef int _widen_last(self, int tree, int extra) noexcept nogil
    cdef void _widen(self, int node, int extra) noexcept nogil
    cdef void _rotate_up(self, int node) noexcept nogil
    cdef int _behead(self, int tree, int* corner) except -1 nogil
    cdef int _first_drop(self, int node, int start, int* depth) noexcept nogil

    cdef int length(self) noexcept nogil
    cdef int node_at(self, int position) noexcept nogil
    cdef int coset_at(self, int position) noexcept nogil
    cdef int position(self, int node) noexcept nogil
    cdef int following(self, int node) noexcept nogil
    cdef void set_bracket(self, int node, int bracket) noexcept nogil
    cdef int enclosing_bracket(self, int position) noexcept nogil
    cdef int grow(self, int node) except -1 nogil
    cdef void cut(self, const int* step) noexcept nogil
    cdef int glue(self, int kind) except -1 nogil
    cdef int apply(self, const int* step) except -1 nogil
    cdef Words corner_matrix(self, int node) noexcept nogil
    cdef void settle(self, int tree) noexcept nogil
    cdef int list_cosets(self, int tree, array.array cosets) except -1


cdef inline int step_length(int kind) noexcept nogil:
    return 5 if kind == HANDLE else 2


cdef inline int piece_count(int kind) noexcept nogil:
    return 5 if kind == HANDLE else 3 if kind == CUSP else 2
