"""The right action of the modular group on the cosets of a subgroup of finite index.

The coset of a matrix ``A`` is the edge from ``A(oo)`` to ``A(0)`` of the Farey tessellation,
modulo the subgroup. ``x, x tau, x tau^2`` bound a triangle and ``x S`` is ``x`` reversed.

Cosets are those in PSL2(Z). If -1 is not in the subgroup, each has two lifts to SL2(Z), the
*states* ``2x`` and ``2x + 1``, chosen so that ``-tau`` keeps the last bit.
"""
cimport cython
from cpython cimport array
from cysignals.signals cimport sig_check
from libc.stdint cimport int64_t
from libc.stdlib cimport llabs

from sage_farey.kernel.arrays cimport filled, prefetch
from sage_farey.kernel.matrix cimport mat2

from zlib import crc32

from gmpy2 import t_divmod

# States must fit in a C int.
MAX_INDEX = 2**30 - 1

cdef object SMALL = 2**61


def check_permutations(const int[::1] s, const int[::1] tau):
    """Raise ``ValueError`` unless two 0-based arrays are an action of ``S`` and ``tau``."""
    cdef Py_ssize_t x, degree = s.shape[0]
    if degree == 0 or tau.shape[0] != degree:
        raise ValueError("the permutations must have the same positive degree")
    for x in range(degree):
        if not (0 <= s[x] < degree and 0 <= tau[x] < degree):
            raise ValueError("a permutation has an image outside its domain")
    for x in range(degree):
        sig_check()
        if s[s[s[s[x]]]] != x:
            raise ValueError(f"the permutations break the relation S^4 = 1 at the point {x + 1}")
        if s[s[x]] != tau[tau[tau[x]]]:
            raise ValueError(f"the permutations break the relation (S*T)^3 = S^2, "
                             f"which is S3^3 = S2^2, at the point {x + 1}")


cdef inline void _look_ahead(const int* queue, int length, const int* s, const int* tau,
                             const int* label) noexcept:
    """Fetch in stages what the search will need of the points that wait."""
    cdef int i
    for i in range(3 if length > 64 else 0):
        prefetch(&s[queue[60 + i]])
        prefetch(&label[s[queue[44 + i]]])
        prefetch(&tau[s[queue[44 + i]]])
        prefetch(&tau[tau[s[queue[28 + i]]]])
        prefetch(&label[tau[s[queue[28 + i]]]])
        prefetch(&label[tau[tau[s[queue[12 + i]]]]])
        prefetch(&s[tau[tau[s[queue[12 + i]]]]])


@cython.final
cdef class CosetAction:
    """The action on the cosets of the stabilizer of ``base``, canonically labelled.

    ``s`` and ``tau`` give a transitive action of SL2(Z) that passes ``check_permutations``.
    Triangles are numbered along the top, ``(oo, k, k + 1)`` for as long as those are new, and
    then breadth first. So equal subgroups have equal arrays, and the first coset of each
    triangle faces its parent in a spanning tree.
    """

    def __init__(self, const int[::1] s, const int[::1] tau, int base=0):
        if s.shape[0] > MAX_INDEX:
            raise OverflowError(f"the index must be at most {MAX_INDEX}")
        self.odd = s[s[base]] != base
        self._relabel(s, tau, base)

    cdef int _relabel(self, const int[::1] s, const int[::1] tau, int base) except -1:
        cdef int degree = s.shape[0]
        cdef int[::1] label = filled("i", degree, -1)
        cdef int[::1] origin = filled("i", degree, 0)
        cdef int[::1] new_tau = filled("i", degree, 0)
        cdef int count = 0, scanned = 1, entry = base, point, first, x
        cdef bint along_top = True
        while label[entry] < 0:
            sig_check()
            first, point = count, entry
            while label[point] < 0:
                origin[count] = point
                label[point] = 2 * count
                if self.odd:
                    label[s[s[point]]] = 2 * count + 1
                    point = s[s[point]]
                point = tau[point]
                new_tau[count] = count + 1
                count += 1
            new_tau[count - 1] = first
            entry = s[origin[count - 1]]
            along_top = along_top and count - first == 3 and label[entry] < 0
            if along_top:
                continue
            while scanned < count and label[s[origin[scanned]]] >= 0:
                scanned += 1
            _look_ahead(&origin[0] + scanned, count - scanned, &s[0], &tau[0], &label[0])
            # The edge (oo, 0) is crossed last, so that it stays a side whenever it can.
            entry = s[origin[scanned]] if scanned < count else s[base]
        if count << self.odd != degree:
            raise ValueError(f"the permutations are not transitive: the orbit of 1 has "
                             f"{count << self.odd} of the {degree} points")
        self.index = count
        self.tau = new_tau
        if count < degree:
            # A copy, since Cython 3.3.0 frees a slice that is assigned to an attribute.
            self.tau = filled("i", count, 0)
            self.tau[:] = new_tau[:count]
        self.s = filled("i", count, 0)
        self.flip = filled("B", count, 0)
        for x in range(count):
            sig_check()
            point = label[s[origin[x]]]
            self.s[x], self.flip[x] = point >> 1, point & 1
            self.nu2 += self.s[x] == x
            self.nu3 += self.tau[x] == x
        return self._find_cusps(s, tau, label, origin)

    cdef int _find_cusps(self, const int[::1] s, const int[::1] tau, const int[::1] label,
                         const int[::1] origin) except -1:
        """List the cycles of ``T = tau^2 S`` one after another in ``around``, as states.

        They are followed in the given numbers, in which a step most often stays near.
        """
        cdef int[::1] following = filled("i", s.shape[0], 0)
        cdef int first, point, state, x, count = 0
        for point in range(s.shape[0]):
            sig_check()
            following[point] = s[tau[tau[point]]]
        self.cusp = filled("i", self.index, -1)
        self.around = filled("i", self.index, 0)
        starts, irregular = filled("i", 1, 0), filled("B", 0, 0)
        for first in range(self.index):
            if self.cusp[first] >= 0:
                continue
            point, state = origin[first], 2 * first
            while True:
                sig_check()
                self.cusp[state >> 1], self.around[count] = self.ncusps, state
                count += 1
                point = following[point]
                state = label[point]
                if state >> 1 == first:
                    break
            starts.append(count)
            irregular.append(state & 1)
            self.ncusps += 1
        self.cusp_start, self.irregular = starts, irregular
        self.place = filled("i", self.index, 0) if self.odd else following
        for x in range(self.index):
            self.place[self.around[x] >> 1] = x
        return 0

    def __eq__(self, other):
        return isinstance(other, CosetAction) and self._key() == other._key()

    def __hash__(self):
        # Python's hash of bytes differs from run to run, and with it the order of a set.
        return crc32(self.flip, crc32(self.tau, crc32(self.s)))

    def _key(self):
        return bytes(self.s), bytes(self.tau), bytes(self.flip)

    cdef int times_s(self, int state) noexcept nogil:
        return 2 * self.s[state >> 1] + ((state & 1) ^ self.flip[state >> 1])

    cdef int times_t(self, int state, int64_t power) noexcept nogil:
        cdef int cusp = self.cusp[state >> 1], place = self.place[state >> 1]
        cdef int start = self.cusp_start[cusp]
        cdef int64_t width = self.cusp_start[cusp + 1] - start
        cdef int64_t target = place - start + power
        cdef int sign = (state ^ self.around[place]) & 1
        if not 0 <= target < width:
            if not -2 * width <= target < 2 * width:
                target %= 2 * width
            if target < 0:
                target += 2 * width
            if target >= width:
                target -= width
                sign ^= self.irregular[cusp]
        return self.around[start + target] ^ sign

    cdef int _times_large_t(self, int state, power) except -1:
        cdef int cusp = self.cusp[state >> 1]
        cdef int width = self.cusp_start[cusp + 1] - self.cusp_start[cusp]
        return self.times_t(state, power % (2 * width))

    cdef int _follow_small(self, int64_t a, int64_t b, int64_t c, int64_t d, int state,
                           edges) except -1:
        cdef int64_t quotient
        cdef int coset
        while c:
            # Division is several times faster in 32 bits.
            quotient = <int>a // <int>c if (llabs(a) | llabs(c)) >> 31 == 0 else a // c
            a, b, c, d = c, d, quotient * c - a, quotient * d - b
            state = self.times_t(state, quotient)
            if edges is not None:
                coset = state >> 1
                array.extend_buffer(edges, <char*>&coset, 1)
            state = self.times_s(state)
        return self.times_t(state, b) if a > 0 else self.times_t(state, -b) ^ 1

    cdef int _follow(self, a, b, c, d, int state, edges) except -1:
        """Multiply a state by a matrix, by Euclid's algorithm on the first column.

        With ``b = d = 0`` this follows the path from oo to ``a/c``, and lists it in ``edges``.
        """
        while not (abs(c) < SMALL and abs(a) < SMALL and abs(b) < SMALL and abs(d) < SMALL):
            sig_check()
            if not c:
                return self._times_large_t(state, b * a) ^ <bint>(a < 0)
            quotient, remainder = t_divmod(a, c)
            a, b, c, d = c, d, -remainder, quotient * d - b
            state = self._times_large_t(state, quotient)
            if edges is not None:
                edges.append(state >> 1)
            state = self.times_s(state)
        sig_check()
        return self._follow_small(a, b, c, d, state, edges)

    cdef bint is_tree_entry(self, int coset) noexcept:
        return coset != 0 and (self.tau[coset] == coset or self.tau[self.tau[coset]] == coset + 2)

    cpdef int state_of(self, Mat2 matrix) except -1:
        """Return the state of an element of SL2(Z); its last bit is 0 in an even group."""
        cdef int state = self._follow(matrix.a, matrix.b, matrix.c, matrix.d, 0, None)
        return state if self.odd else state & ~1

    def contains(self, Mat2 matrix not None):
        """Return whether an element of SL2(Z) lies in the subgroup."""
        return self.state_of(matrix) == 0

    def lift(self, Mat2 matrix not None):
        """Return the one of ``matrix`` and ``-matrix`` that the subgroup holds, or ``None``."""
        cdef int state = self.state_of(matrix)
        return None if state > 1 else -matrix if state else matrix

    def cusp_of(self, tuple point not None):
        """Return the number of the cusp of a point. Infinity has number 0."""
        p, q = point
        return self.cusp[self._follow(p, 0, q, 0, 0, None) >> 1]

    def offset(self, int coset):
        """Return the power of ``T`` that leads to ``coset`` from the first coset of its cusp."""
        if not 0 <= coset < self.index:
            raise IndexError("no such coset")
        return self.place[coset] - self.cusp_start[self.cusp[coset]]

    def widths(self):
        """Return the widths of the cusps."""
        return [self.cusp_start[cusp + 1] - self.cusp_start[cusp] for cusp in range(self.ncusps)]

    def genus(self):
        return (12 + <int64_t>self.index - 3 * <int64_t>self.nu2 - 4 * <int64_t>self.nu3
                - 6 * <int64_t>self.ncusps) // 12

    def append_path(self, array.array edges not None, p, q):
        """Append to an ``array("i")`` the edges of a path from oo to ``p/q``."""
        self._follow(p, 0, q, 0, 0, edges)

    def reverse(self, const int[::1] edges not None):
        """Return an array of the edges, each the other way round."""
        result = filled("i", edges.shape[0], 0)
        cdef int[::1] view = result
        cdef Py_ssize_t i
        for i in range(edges.shape[0]):
            if not 0 <= edges[i] < self.index:
                raise IndexError("no such edge")
            view[i] = self.s[edges[i]]
        return result

    def times(self, const int[::1] cosets not None, Mat2 matrix not None):
        """Return an array of the cosets, each multiplied by an element of SL2(Z)."""
        result = filled("i", cosets.shape[0], 0)
        cdef int[::1] view = result
        cdef Py_ssize_t i
        cdef int64_t a = 1, b = 0, c = 0, d = 1
        cdef bint is_small = max(map(abs, matrix)) < SMALL
        if is_small:
            a, b, c, d = matrix
        for i in range(cosets.shape[0]):
            sig_check()
            if not 0 <= cosets[i] < self.index:
                raise IndexError("no such coset")
            if is_small:
                view[i] = self._follow_small(a, b, c, d, 2 * cosets[i], None) >> 1
            else:
                view[i] = self._follow(
                    matrix.a, matrix.b, matrix.c, matrix.d, 2 * cosets[i], None) >> 1
        return result

    def append_hecke_paths(self, array.array edges not None, p, step, q, int64_t count):
        """Append the edges of the paths from oo to ``(p + j step)/q``, for ``0 <= j < count``."""
        cdef int64_t j, first, difference, denominator
        if abs(p) + abs(q) + abs(step) * count >= SMALL:
            for j in range(count):
                self._follow(p + j * step, 0, q, 0, 0, edges)
            return
        first, difference, denominator = p, step, q
        for j in range(count):
            sig_check()
            self._follow_small(first + j * difference, 0, denominator, 0, 0, edges)

    def representatives(self):
        """Return a matrix for each state ``2x``, read along the spanning tree."""
        cdef list matrices = [mat2(1, 0, 0, 1)]
        cdef Mat2 m
        cdef int x
        for x in range(1, self.index):
            sig_check()
            if self.is_tree_entry(x):
                m = matrices[self.s[x]]
                matrices.append(mat2(m.b, -m.a, m.d, -m.c))
            else:
                m = matrices[x - 1]
                matrices.append(mat2(m.b, -m.a - m.b, m.d, -m.c - m.d))
        return matrices

    def permutations(self, bint projective=False):
        """Return the arrays of ``S`` and ``tau`` on the cosets in SL2(Z), or in PSL2(Z)."""
        cdef int shift = self.odd and not projective
        cdef int point, degree = self.index << shift
        s, tau = filled("i", degree, 0), filled("i", degree, 0)
        cdef int[::1] s_view = s, tau_view = tau
        for point in range(degree):
            sig_check()
            if shift:
                s_view[point] = self.times_s(point)
                tau_view[point] = 2 * self.tau[point >> 1] + 1 - (point & 1)
            else:
                s_view[point], tau_view[point] = self.s[point], self.tau[point]
        return s, tau

    def is_conjugate(self, CosetAction other not None):
        """Return whether the two actions differ by the choice of the base point only."""
        if self.odd != other.odd or sorted(self.widths()) != sorted(other.widths()):
            return False
        cdef int[::1] image = filled("i", self.index, 0)
        cdef int place, cusp
        for cusp in range(other.ncusps):
            if other.cusp_start[cusp + 1] - other.cusp_start[cusp] == self.cusp_start[1]:
                for place in range(other.cusp_start[cusp], other.cusp_start[cusp + 1]):
                    image[0] = other.around[place] & ~1
                    if _extends_to_map(self, other, image):
                        return True
        return False

    def intersection(self, CosetAction other not None, guard):
        """Return the action for the intersection; ``guard`` hears of the index so far."""
        cdef int[::1] s1, tau1, s2, tau2
        s1, tau1 = self.permutations()
        s2, tau2 = other.permutations()
        cdef int64_t degree = s2.shape[0], pair

        def images(int64_t pair):
            return (s1[pair // degree] * degree + s2[pair % degree],
                    tau1[pair // degree] * degree + tau2[pair % degree])

        return orbit_action(0, images, guard)


cdef bint _extends_to_map(CosetAction source, CosetAction target, int[::1] image) except -1:
    """Carry the state ``image[0]`` along the spanning tree, and check the other edges."""
    cdef int x, moved, signs = source.odd
    for x in range(source.index):
        sig_check()
        if source.is_tree_entry(x):
            image[x] = target.times_s(image[source.s[x]]) ^ source.flip[source.s[x]]
        elif x:
            image[x] = 2 * target.tau[image[x - 1] >> 1] + (image[x - 1] & 1)
        if source.tau[x] == x and target.tau[image[x] >> 1] != image[x] >> 1:
            return False
        if source.s[x] <= x:
            moved = target.times_s(image[x]) ^ source.flip[x]
            if (moved ^ image[source.s[x]]) >> (1 - signs):
                return False
    return True


def orbit_action(base, images, guard):
    """Return the action on the orbit of ``base``, given its ``images`` under ``S`` and ``tau``.

    ``guard`` is called with the size of the orbit from time to time, and may raise.
    """
    cdef dict numbers = {base: 0}
    cdef list points = [base]
    cdef Py_ssize_t done = 0
    targets = filled("i", 0, 0), filled("i", 0, 0)
    while done < len(points):
        sig_check()
        for target, image in zip(targets, images(points[done])):
            number = numbers.setdefault(image, len(points))
            if number == len(points):
                points.append(image)
            target.append(number)
        done += 1
        if done % 4096 == 0:
            guard(len(points))
    return CosetAction(*targets)
