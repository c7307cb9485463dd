"""The groups just above a given one, as systems of blocks of its cosets (Atkinson's method)."""
from cysignals.signals cimport sig_check

from sage_farey.kernel.arrays cimport filled

from sage_farey.kernel.action import CosetAction


cdef inline int least_of_block(int* parent, int point) noexcept:
    while parent[point] != point:
        parent[point] = parent[parent[point]]
        point = parent[point]
    return point


cdef bint merge(const int[::1] s, const int[::1] tau, int point, int* parent, int* pairs) noexcept:
    """Find the finest blocks that join a point to 0. Give up if they join an earlier point to 0."""
    cdef Py_ssize_t done = 0, count = 2
    cdef int i, x, y
    for i in range(s.shape[0]):
        parent[i] = i
    parent[point], pairs[0], pairs[1] = 0, 0, point
    while done < count:
        for i in range(2):
            x = least_of_block(parent, s[pairs[done]] if i else tau[pairs[done]])
            y = least_of_block(parent, s[pairs[done + 1]] if i else tau[pairs[done + 1]])
            x, y = min(x, y), max(x, y)
            if x != y:
                if x == 0 and y < point:
                    return False
                parent[y], pairs[count], pairs[count + 1] = x, x, y
                count += 2
        done += 2
    return True


def coarser_actions(action, report):
    """Return the actions of some larger groups, with all the least ones among them."""
    cdef int[::1] s, tau
    s, tau = action.permutations()
    cdef Py_ssize_t size = s.shape[0]
    cdef int[::1] parent = filled("i", size, 0), pairs = filled("i", 2 * size, 0)
    cdef int[::1] label = filled("i", size, 0), block_s, block_tau
    cdef int point, x, least, blocks
    found = []
    for point in range(1, size):
        sig_check()
        report(point)
        if merge(s, tau, point, &parent[0], &pairs[0]):
            blocks = 0
            for x in range(size):
                least = least_of_block(&parent[0], x)
                label[x] = blocks if least == x else label[least]
                blocks += least == x
            block_s, block_tau = filled("i", blocks, 0), filled("i", blocks, 0)
            for x in range(size):
                block_s[label[x]], block_tau[label[x]] = label[s[x]], label[tau[x]]
            found.append(CosetAction(block_s, block_tau))
    return found
