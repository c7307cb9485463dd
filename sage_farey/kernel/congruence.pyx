"""The coset action of a subgroup H of GL2(Z/N) that is given by generators.

A coset ``H g`` gets a canonical form from a chain of stabilizers: first the column of ``g``
as a point of the projective line, then the entries ``a``, ``d`` and ``b`` of what is left.
Only cosets of matrices of determinant 1 are visited, so H need not be cut down to SL2.
"""
from cysignals.signals cimport sig_check
from libc.stdint cimport int64_t

from sage_farey.kernel.arrays cimport filled
from sage_farey.kernel.residues cimport ProjectiveLine, Residues

from math import gcd

from sage_farey.kernel.action import orbit_action


cdef inline tuple packed(Residues m):
    return m.a, m.b, m.c, m.d


cdef inline Residues unpacked(tuple m):
    return Residues(m[0], m[1], m[2], m[3])


cdef inline int64_t diagonal(Residues m, int which) noexcept:
    return m.d if which else m.a


cdef class TriangularGroup:
    """A group of upper triangular matrices, grown one generator at a time."""

    cdef ProjectiveLine line
    # For each value of a, and for each value of d with a = 1, an element that has it.
    cdef tuple transversals
    # For each a, and each d, that was met, an element that takes it to the first of its class.
    cdef tuple reducers
    cdef list generators
    # The group meets [1, *; 0, 1] in the multiples of this.
    cdef int64_t shift

    def __init__(self, ProjectiveLine line):
        self.line, self.shift, self.generators = line, line.level, []
        self.transversals = {1: (1, 0, 0, 1)}, {1: (1, 0, 0, 1)}
        self.reducers = {}, {}

    cdef int add(self, Residues m) except -1:
        cdef int which
        cdef dict transversal
        for which in range(2):
            transversal = self.transversals[which]
            if diagonal(m, which) not in transversal:
                m = self._extend(m, which)
            m = self.line.product(self.line.invert(unpacked(transversal[diagonal(m, which)])), m)
        self.shift = gcd(self.shift, m.b)
        return 0

    cdef Residues _extend(self, Residues m, int which) except *:
        """Enlarge a transversal by ``m``, and return the first power of ``m`` that it had."""
        cdef dict transversal = self.transversals[which]
        cdef Residues power = m, other
        cdef list known = list(transversal.values())
        while diagonal(power, which) not in transversal:
            for element in known:
                sig_check()
                other = self.line.product(power, unpacked(element))
                transversal[diagonal(other, which)] = packed(other)
            power = self.line.product(power, m)
        for element in self.generators:
            other = unpacked(element)
            # Up to a unit, this is the corner entry of the commutator.
            corner = self.line.product(m, other).b - self.line.product(other, m).b
            self.shift = gcd(self.shift, corner)
        self.generators.append(packed(m))
        return power

    cdef Residues canonical(self, Residues m) except *:
        """Return the chosen element of the coset of a triangular matrix."""
        cdef int which
        cdef dict reducer
        cdef Residues element
        for which in range(2):
            reducer = self.reducers[which]
            if diagonal(m, which) not in reducer:
                for stored in self.transversals[which].values():
                    sig_check()
                    element = unpacked(stored)
                    reducer[diagonal(element, which) * diagonal(m, which) % self.line.level] = (
                        packed(self.line.invert(element)))
            m = self.line.product(unpacked(reducer[diagonal(m, which)]), m)
        m.b %= self.shift
        return m


cdef class CosetNamer:
    """Names the coset ``H frame m`` by the orbit of the frame and the triangular ``m``."""

    cdef ProjectiveLine line
    cdef list generators, frames, stabilizers
    cdef int[::1] orbit_of
    # For each point, the inverse of an element of H times the frame of its orbit.
    cdef list returns

    def __init__(self, ProjectiveLine line, generators):
        self.line, self.generators = line, generators
        self.frames, self.stabilizers = [], []
        self.orbit_of = filled("i", line.size, -1)
        self.returns = [None] * line.size

    cdef int _explore_orbit(self, Residues frame) except -1:
        cdef TriangularGroup stabilizer = TriangularGroup(self.line)
        cdef list waiting = [packed(frame)]
        cdef Residues m
        cdef int64_t point
        while waiting:
            sig_check()
            m = unpacked(waiting.pop())
            point = self.line.number(m.c, m.a)
            if self.orbit_of[point] >= 0:
                stabilizer.add(self.line.product(unpacked(self.returns[point]), m))
                continue
            self.orbit_of[point] = len(self.frames)
            self.returns[point] = packed(self.line.invert(m))
            for generator in self.generators:
                waiting.append(packed(self.line.product(unpacked(generator), m)))
        self.frames.append(packed(frame))
        self.stabilizers.append(stabilizer)
        return 0

    cdef tuple name(self, Residues m):
        cdef int64_t point = self.line.number(m.c, m.a)
        if self.orbit_of[point] < 0:
            self._explore_orbit(m)
        cdef TriangularGroup stabilizer = self.stabilizers[self.orbit_of[point]]
        m = stabilizer.canonical(self.line.product(unpacked(self.returns[point]), m))
        return self.orbit_of[point], m.a, m.b, m.d

    def images(self, tuple name):
        orbit, a, b, d = name
        cdef Residues m = self.line.product(unpacked(self.frames[orbit]), Residues(a, b, 0, d))
        cdef int64_t minus_one = self.line.level - 1
        return (self.name(self.line.product(m, Residues(0, minus_one, 1, 0))),
                self.name(self.line.product(m, Residues(0, 1, minus_one, 1))))


def preimage_action(ProjectiveLine line not None, list generators not None, guard):
    """Return the action for the preimage in SL2(Z) of a subgroup of GL2(Z/N), for N > 1.

    ``generators`` are invertible matrices, as 4-tuples of least residues.
    """
    cdef CosetNamer namer = CosetNamer(line, generators)
    return orbit_action(namer.name(Residues(1, 0, 0, 1)), namer.images, guard)
