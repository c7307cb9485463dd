"""Integer matrices of size two, and the matrices that the paper attaches to arcs.

A *point* of the projective line is a coprime pair ``(p, q)`` with ``q > 0``, or ``(1, 0)``.
"""
cimport cython


@cython.final
@cython.no_gc
@cython.freelist(32)
cdef class Mat2:
    """The immutable matrix ``[a, b; c, d]``."""

    def __init__(self, a, b, c, d):
        self.a, self.b, self.c, self.d = a, b, c, d

    def __repr__(self):
        return f"[{self.a}, {self.b}; {self.c}, {self.d}]"

    def __iter__(self):
        return iter((self.a, self.b, self.c, self.d))

    def __eq__(self, other):
        return isinstance(other, Mat2) and tuple(self) == tuple(other)

    def __hash__(self):
        return hash(tuple(self))

    def __neg__(self):
        return mat2(-self.a, -self.b, -self.c, -self.d)

    def __mul__(self, Mat2 other not None):
        return self.times(other)

    cdef Mat2 times(self, Mat2 other):
        return mat2(self.a * other.a + self.b * other.c, self.a * other.b + self.b * other.d,
                    self.c * other.a + self.d * other.c, self.c * other.b + self.d * other.d)

    cpdef Mat2 adjugate(self):
        """Return the determinant times the inverse."""
        return mat2(self.d, -self.b, -self.c, self.a)

    cpdef tuple act(self, tuple vector):
        """Return the product with a column vector."""
        p, q = vector
        return self.a * p + self.b * q, self.c * p + self.d * q

    def determinant(self):
        return self.a * self.d - self.b * self.c

    def trace(self):
        return self.a + self.d

    def divided_by(self, divisor):
        """Return the quotient by an integer, or ``None`` if it is not integral."""
        entries = []
        for entry in self:
            quotient, remainder = divmod(entry, divisor)
            if remainder:
                return None
            entries.append(quotient)
        return Mat2(*entries)

    def with_standard_sign(self):
        """Return this element of SL2(Z) or its negative, whichever is the usual one."""
        return self if has_standard_sign(max(-2, min(2, self.a + self.d)), self.c > 0) else -self


IDENTITY = Mat2(1, 0, 0, 1)
S = Mat2(0, -1, 1, 0)
TAU = Mat2(0, 1, -1, 1)

cdef Mat2 HALF_TURN = Mat2(0, 1, -1, 0)
cdef Mat2 THIRD_TURN = Mat2(-1, -1, 1, 0)


cdef Mat2 local_rotation(int order):
    """Return the matrix ``R`` with ``g_a = A_a R A_{a*}^-1``; ``order`` is 0 for a paired arc."""
    return THIRD_TURN if order == 3 else HALF_TURN


cpdef tuple as_point(tuple vector):
    """Return the point on which a primitive vector lies."""
    p, q = vector
    return vector if q > 0 or (q == 0 and p > 0) else (-p, -q)


cpdef Mat2 arc_matrix(tuple start, tuple end):
    """Return the matrix with two distinct points as columns and positive determinant."""
    p, q = start
    r, s = end
    return mat2(p, r, q, s) if p * s > q * r else mat2(-p, r, -q, s)


cpdef Mat2 scaled_gluing(Mat2 arc, Mat2 partner, int order):
    """Return the gluing matrix from two arc matrices, times the width of the partner."""
    return arc.times(local_rotation(order)).times(partner.adjugate())


cpdef Mat2 gluing_matrix(Mat2 arc, Mat2 partner, int order):
    """Return the gluing matrix from two arc matrices, or ``None`` if it is not in SL2(Z)."""
    width = arc.determinant()
    if partner.determinant() != width:
        return None
    cdef Mat2 scaled = scaled_gluing(arc, partner, order)
    return scaled if width == 1 else scaled.divided_by(width)


def gluing_of_arc(numerators, denominators, Py_ssize_t arc, Py_ssize_t partner, int order):
    """Return ``gluing_matrix`` for two arcs of the polygon with the given vertices."""
    cdef Py_ssize_t count = len(numerators)
    if not (0 <= arc < count and 0 <= partner < count and len(denominators) == count):
        raise IndexError("no such arc")
    cdef Py_ssize_t end = (arc + 1) % count, partner_end = (partner + 1) % count
    return gluing_matrix(
        arc_matrix((numerators[arc], denominators[arc]), (numerators[end], denominators[end])),
        arc_matrix((numerators[partner], denominators[partner]),
                   (numerators[partner_end], denominators[partner_end])), order)
