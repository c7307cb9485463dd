"""The coset action of the subgroup that given matrices generate, by folding.

Cosets are made in cycles of six under ``tau``. The orbits of ``T`` are *lines*, on which only
the known cosets are marked, each with its offset. So a large power of ``T`` costs no more than a
small one, and the time is polynomial in the number of digits of the generators.
"""
cimport cython
from cysignals.signals cimport sig_check

from sage_farey.kernel.matrix cimport Mat2

from math import gcd

from gmpy2 import t_divmod

from sage_farey.kernel.action import orbit_action


cdef inline Py_ssize_t turned(Py_ssize_t coset, int times) noexcept:
    """Multiply by a power of ``tau``."""
    return coset - coset % 6 + (coset + times) % 6


@cython.final
cdef class Line:
    # The width is 0 while the line is not known to close up.
    cdef object width
    cdef dict marked
    # Once merged: the line that took this one in, and the offset of its origin there.
    cdef Line parent
    cdef object shift

    def __init__(self, coset):
        self.width, self.marked = 0, {0: coset}

    cdef object reduce(self, offset):
        return offset % self.width if self.width else offset


@cython.final
cdef class Folding:
    # The line on which each coset was made, at offset 0.
    cdef list lines
    # Triples (x, k, y) that say x T^k = y, and pairs (x, k) that say x T^k may be a lone hole.
    cdef list facts, holes
    cdef object guard

    def __init__(self, guard):
        self.lines, self.facts, self.holes, self.guard = [], [], [], guard
        self._new_coset()

    cdef Py_ssize_t _new_coset(self) except -1:
        cdef Py_ssize_t coset, first = len(self.lines)
        if first % (6 * 4096) == 0:
            self.guard(first)
        for coset in range(first, first + 6):
            self.lines.append(Line(coset))
        return first

    cdef tuple _place(self, Py_ssize_t coset):
        cdef Line line = self.lines[coset]
        offset = 0
        while line.parent is not None:
            offset += line.shift
            line = line.parent
        return line, offset

    cdef object _known(self, Py_ssize_t coset, power):
        """Return the coset times a power of ``T``, or ``None`` if that is not marked."""
        cdef Line line
        line, offset = self._place(coset)
        return line.marked.get(line.reduce(offset + power))

    cdef Py_ssize_t _times_t(self, Py_ssize_t coset, power) except -1:
        target = self._known(coset, power)
        if target is None:
            target = self._new_coset()
            self._impose(coset, power, target)
        return target

    cdef int _mark(self, Line line, offset, Py_ssize_t coset) except -1:
        sig_check()
        offset = line.reduce(offset)
        cdef Py_ssize_t other = line.marked.setdefault(offset, coset), low, high
        if other != coset:
            self.facts.append((turned(coset, 1), 0, turned(other, 1)))
            return 0
        for side in (-1, 1):
            neighbour = line.marked.get(line.reduce(offset + side))
            if neighbour is not None:
                # Neighbours on a line share an edge, which also lies on a second line: S^2 = tau^3.
                low, high = (neighbour, coset) if side < 0 else (coset, neighbour)
                self.facts.append((turned(high, 4), 1, turned(low, 5)))
            elif line.reduce(offset + 2 * side) in line.marked:
                self.holes.append((coset, side))
        return 0

    cdef int _narrow(self, Line line, width) except -1:
        width = gcd(line.width, width)
        if width != line.width:
            marked, line.marked, line.width = line.marked, {}, width
            for offset, coset in marked.items():
                self._mark(line, offset, coset)
        return 0

    cdef int _impose(self, Py_ssize_t source, power, Py_ssize_t target) except -1:
        """Record that ``source T^power = target``, with all that follows from it."""
        cdef Line large, small
        self.facts += [(source, power, target), (turned(source, 3), power, turned(target, 3))]
        while self.facts:
            sig_check()
            source, power, target = self.facts.pop()
            large, start = self._place(source)
            small, end = self._place(target)
            shift = start + power - end
            if large is small:
                self._narrow(large, shift)
                continue
            if len(small.marked) > len(large.marked):
                large, small, shift = small, large, -shift
            self._narrow(large, small.width)
            marked, small.marked, small.parent, small.shift = small.marked, None, large, shift
            for offset, coset in marked.items():
                self._mark(large, offset + shift, coset)
        return 0

    cdef int _fill_lone_holes(self) except -1:
        # Each filled hole joins two loose ends into one, so this stops.
        while self.holes:
            coset, side = self.holes.pop()
            self._times_t(coset, side)
        return 0

    cdef int add_generator(self, Mat2 matrix) except -1:
        # Write the matrix as T^k0 / tau T^k1 / tau ... T^kn, up to sign.
        cdef list powers = []
        a, b, c, d = matrix
        while c:
            sig_check()
            quotient, remainder = t_divmod(a, c)
            a, b, c, d = c, d, -remainder, quotient * d - b
            powers.append(int(quotient) - 1)
        powers.append(int(a * b))
        # Follow what is known from the far end, so that few new cosets are needed.
        cdef Py_ssize_t head = 0, tail = 0 if a > 0 else 3
        while len(powers) > 1:
            sig_check()
            known = self._known(tail, -powers[len(powers) - 1])
            if known is None:
                break
            powers.pop()
            tail = turned(known, 1)
        last = powers.pop()
        for power in powers:
            sig_check()
            head = turned(self._times_t(head, power), 5)
        self._impose(head, last, tail)
        return self._fill_lone_holes()

    cdef bint complete(self) except -1:
        """Fill the gaps of two, and return whether that leaves none.

        Once no lone hole is left, a longer gap holds a triangle with a side that nothing meets.
        """
        cdef Line line
        cdef list gaps = []
        for line in self.lines:
            sig_check()
            if line.parent is None:
                for offset, coset in line.marked.items():
                    if line.reduce(offset + 1) not in line.marked:
                        if line.reduce(offset + 3) not in line.marked:
                            return False
                        gaps.append(coset)
        if not gaps:
            return True
        for coset in gaps:
            self._times_t(self._times_t(coset, 1), 1)
        self._fill_lone_holes()
        return self.complete()

    def images(self, coset):
        return self._known(turned(self._known(coset, -1), 5), 0), self._known(turned(coset, 1), 0)


def folded_action(matrices, guard):
    """Return the action for the group that the matrices generate; ``None`` for infinite index.

    ``guard`` is called with the number of cosets made so far, and may raise.
    """
    cdef Folding folding = Folding(guard)
    for matrix in matrices:
        folding.add_generator(matrix)
    if not folding.complete():
        return None
    return orbit_action(folding._known(0, 0), folding.images, guard)
