"""The unimodular polygon that the spanning tree of a coset action unfolds."""
from cysignals.signals cimport sig_check
from libc.stdlib cimport llabs

from sage_farey.kernel.action cimport CosetAction
from sage_farey.kernel.arrays cimport filled

cdef enum:
    DEEPEST = 1024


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
    cdef bint has_first_triangle = action.tau[0] != 0
    vertices = _in_words(opened, has_first_triangle) or _vertices(opened, has_first_triangle, guard)
    return *vertices, involution, orders


cdef tuple _in_words(const int[::1] opened, bint has_first_triangle):
    """Return the vertices in arrays, or ``None`` if one is too large or lies too deep."""
    numerators, denominators = filled("q", opened.shape[0], 0), filled("q", opened.shape[0], 0)
    cdef long long[::1] tops = numerators, lows = denominators
    cdef long long[DEEPEST][2] ahead
    cdef long long p = -1, q = 0
    cdef int arc, _, depth = 1 + has_first_triangle
    ahead[0], ahead[1] = [1, 0], [1, 1]
    ahead[depth] = [0, 1]
    for arc in range(opened.shape[0]):
        sig_check()
        tops[arc], lows[arc] = p, q
        for _ in range(opened[arc]):
            if depth + 1 == DEEPEST or (llabs(ahead[depth][0]) | ahead[depth][1]) >> 60:
                return None
            ahead[depth + 1] = [p + ahead[depth][0], q + ahead[depth][1]]
            depth += 1
        p, q = ahead[depth][0], ahead[depth][1]
        if (llabs(p) | q) >> 60:
            return None
        depth -= 1
    tops[0] = 1
    return numerators, denominators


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
