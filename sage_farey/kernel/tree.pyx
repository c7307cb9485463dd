"""The unimodular polygon that the spanning tree of a coset action unfolds."""
from cysignals.signals cimport sig_check

from sage_farey.kernel.action cimport CosetAction
from sage_farey.kernel.arrays cimport filled


def boundary_cosets(CosetAction action not None):
    """Return the cosets of the arcs, and for each the number of triangles that it opens.

    Walking round the tree, an arc *opens* the triangles entered since the arc before it.
    """
    cdef int[::1] s = action.s, tau = action.tau
    cdef int count = (action.index - action.nu3) // 3 + 2
    cosets, opened = filled("i", count, 0), filled("i", count, 0)
    cdef int[::1] coset_of = cosets, opened_by = opened, waiting = filled("i", count, 0)
    cdef int x, arc = 0, size = 2
    waiting[0] = s[0]
    if tau[0] != 0:
        waiting[0], waiting[1], size = 2, 1, 3
    while size:
        sig_check()
        size -= 1
        x = waiting[size]
        if action.is_tree_entry(s[x]) and tau[s[x]] != s[x]:
            waiting[size], waiting[size + 1] = s[x] + 2, s[x] + 1
            size += 2
            opened_by[arc] += 1
        else:
            coset_of[arc] = x
            arc += 1
    return cosets, opened


def unfold(CosetAction action not None, guard):
    """Return the numerators, denominators, involution and elliptic orders of the polygon.

    ``guard`` is called with the number of bytes in large entries, and may raise.
    """
    cdef const int[::1] cosets, opened
    cosets, opened = boundary_cosets(action)
    cdef int arc, x, count = cosets.shape[0]
    cdef int[::1] arc_of = filled("i", action.index, 0)
    for arc in range(count):
        arc_of[cosets[arc]] = arc
    involution, orders = filled("i", count, 0), filled("B", count, 0)
    cdef int[::1] partner = involution
    cdef unsigned char[::1] order = orders
    for arc in range(count):
        sig_check()
        x = action.s[cosets[arc]]
        order[arc] = 3 if action.tau[x] == x else 2 if x == cosets[arc] else 0
        partner[arc] = arc if order[arc] else arc_of[x]
    if action.index == 1:
        order[0] = 2
    return *_vertices(opened, action.tau[0] != 0, guard), involution, orders


cdef tuple _vertices(const int[::1] opened, bint has_first_triangle, guard):
    cdef list numerators = [], denominators = []
    cdef list ahead = [(1, 0), (1, 1), (0, 1)] if has_first_triangle else [(1, 0), (0, 1)]
    cdef Py_ssize_t arc, large_bytes = 0, next_report = 1 << 24
    cdef int _
    p, q = -1, 0
    for arc in range(opened.shape[0]):
        numerators.append(p)
        denominators.append(q)
        r, s = ahead.pop()
        for _ in range(opened[arc]):
            sig_check()
            ahead.append((r, s))
            r, s = p + r, q + s
            if len(ahead) > 32:
                large_bytes += (r.bit_length() + s.bit_length()) // 8
                if large_bytes > next_report:
                    guard(large_bytes)
                    next_report += 1 << 24
        p, q = r, s
    numerators[0] = 1
    return numerators, denominators
