"""The paper's surgery on a polygon with explicit vertices, and its Algorithm 1."""
cimport cython
from cysignals.signals cimport sig_check

from sage_farey.kernel.arrays cimport filled
from sage_farey.kernel.matrix cimport Mat2, arc_matrix, as_point, gluing_matrix

from gmpy2 import mpz

from sage_farey.kernel.involution import normalized_run, paper_pivots

# The label that stands for the whole normalized part W while a Siegel step runs.
cdef int W = -1

# Each step as the paper's sequence of cuts: the pivot that moves, and the two ends of its piece.
# Capitals are the partners of a and b; "<x" is the start of x, and "x>" its end.
STEPS = {
    ("parabolic", "a"): ["A <A <W"],
    ("parabolic", "b"): ["a W> a>"],
    # The last cut is that of the paper's worked example.
    ("hyperbolic", "a"): ["B <A <W", "A <b <B", "b <b <A", "A <A <B"],
    ("hyperbolic", "b"): ["b W> <A", "A <b <B", "B <A B>", "a <B b>"],
    ("hyperbolic", "c"): ["A b> <B", "B <A <W", "a W> <b", "B <A B>", "a <B b>"],
    ("hyperbolic", "d"): ["a W> a>", "b <a A>", "A b> A>"],
}


@cython.final
cdef class Necklace:
    """A polygon under surgery: a cyclic word of labelled arcs, with the start of each.

    Labels are the numbers that the arcs had at first. A cut inherits the labels of its pivots.
    """

    cdef list labels, starts, hidden_labels, hidden_starts
    cdef object partner, orders
    # The ends of the first cut, if one was made; None as an end stands for an elliptic point.
    cdef readonly tuple first_cut

    def __init__(self, points, partner, orders):
        self.starts = [(mpz(p), mpz(q)) for p, q in points]
        self.labels = list(range(len(self.starts)))
        self.partner, self.orders = partner, orders
        self.hidden_labels, self.hidden_starts = [], []

    cdef int _rotate(self, Py_ssize_t first) except -1:
        self.labels = self.labels[first:] + self.labels[:first]
        self.starts = self.starts[first:] + self.starts[:first]
        return 0

    cdef Mat2 _arc(self, label):
        cdef Py_ssize_t place = self.labels.index(label)
        return arc_matrix(self.starts[place], self.starts[(place + 1) % len(self.starts)])

    cdef Mat2 _gluing(self, label):
        return gluing_matrix(self._arc(label), self._arc(self.partner[label]), self.orders[label])

    def cut_and_glue(self, pivot, Py_ssize_t start, Py_ssize_t end):
        """Move the piece between two vertices, which holds ``pivot``, behind its partner.

        ``X1 a X2 | X3 a* X4`` becomes ``a X3 X2 a* X1 X4``.
        """
        cdef Py_ssize_t n = len(self.labels), size = (end - start + n) % n
        self._rotate(start % n)
        cdef Mat2 move = self._gluing(pivot).adjugate()
        partner = self.partner[pivot]
        cdef list labels = self.labels, starts = self.starts
        cdef Py_ssize_t own = labels.index(pivot), other = labels.index(partner)
        self.first_cut = self.first_cut or (starts[0], starts[size])
        self.labels = ([pivot] + labels[size:other] + labels[own + 1:size]
                       + [partner] + labels[:own] + labels[other + 1:])
        self.starts = (starts[:1] + starts[size:other] + _moved(move, starts[own + 1:size + 1])
                       + _moved(move, starts[:own]) + starts[other + 1:])

    def cut_and_glue_elliptic(self, pivot, Py_ssize_t vertex, bint move_before):
        """Cut from the elliptic point of ``pivot`` to a vertex, and turn one piece about it.

        ``X1 a X2`` becomes ``a X1 X2`` if ``X1`` moves, and otherwise ``X1 X2 a``.
        """
        self._rotate(vertex % len(self.labels))
        cdef Mat2 turn = self._gluing(pivot)
        cdef list labels = self.labels, starts = self.starts
        cdef Py_ssize_t own = labels.index(pivot)
        self.first_cut = self.first_cut or (starts[0], None)
        if move_before:
            self.labels = [pivot] + labels[:own] + labels[own + 1:]
            self.starts = starts[:1] + _moved(turn.adjugate(), starts[:own]) + starts[own + 1:]
        else:
            self.labels = labels[:own] + labels[own + 1:] + [pivot]
            self.starts = starts[:own] + _moved(turn, starts[own + 1:] + starts[:1])

    def siegel_step(self, Py_ssize_t start, Py_ssize_t length, tuple pivots, str variant):
        """Apply a Siegel step that leaves the ``length`` arcs from ``start`` on in place."""
        self._rotate(start)
        self.hidden_labels, self.hidden_starts = self.labels[:length], self.starts[:length]
        self.labels[:length] = [W]
        self.starts[:length] = self.starts[:1]
        if self.orders[pivots[0]]:
            self.cut_and_glue_elliptic(pivots[0], variant == "b", variant == "b")
        else:
            self._follow_cuts(pivots, variant)
        self._rotate(self.labels.index(W))
        self.labels[:1], self.starts[:1] = self.hidden_labels, self.hidden_starts

    cdef int _follow_cuts(self, tuple pivots, str variant) except -1:
        names = {"W": W}
        for name, pivot in zip("ab", pivots):
            names[name], names[name.upper()] = pivot, self.partner[pivot]
        cdef Py_ssize_t n = len(self.labels), start, end
        for cut in STEPS["parabolic" if len(pivots) == 1 else "hyperbolic", variant]:
            name, *ends = cut.split()
            start, end = [self.labels.index(names[text.strip("<>")]) + text.endswith(">")
                          for text in ends]
            # Moving the other piece instead only translates the polygon, and keeps W in place.
            if (self.labels.index(W) - start + n) % n < (end - start + n) % n:
                self.cut_and_glue(self.partner[names[name]], end, start)
            else:
                self.cut_and_glue(names[name], start, end)
        return 0

    def polygon(self):
        """Return the vertices from oo on, the involution and the orders; ``None`` without oo."""
        cdef Py_ssize_t i, n = len(self.labels)
        for i in range(n):
            if not self.starts[i][1]:
                self._rotate(i)
                break
        else:
            return None
        involution, orders = filled("i", n, 0), filled("B", n, 0)
        cdef int[::1] place = filled("i", n, 0)
        for i in range(n):
            place[<int>self.labels[i]] = i
        for i in range(n):
            involution[i] = place[<int>self.partner[self.labels[i]]]
            orders[i] = self.orders[self.labels[i]]
        self.labels, self.partner, self.orders = list(range(n)), involution, orders
        return self.starts, involution, orders

    def next_step(self, bint keep_first_arc):
        """Return the arguments of the next step of Algorithm 1, or ``None`` at the end.

        With ``keep_first_arc``, the first arc rides along at the end of W until its partner
        joins it. Its ends must be different cusps.
        """
        cdef int n = len(self.labels)
        start, length = normalized_run(self.partner)
        if length == n:
            return None
        if keep_first_arc and (start + length) % n == 0:
            length += 1
        pivots = paper_pivots(self.partner, start, length)
        adjacent = len(pivots) == 1 or pivots[1] == (pivots[0] + 1) % n
        return start, length, pivots, "a" if adjacent else "c"

    def normalize(self, bint keep_first_arc, report):
        """Run Algorithm 1; ``report`` hears of the length of W before each step."""
        while (step := self.next_step(keep_first_arc)) is not None:
            report(step[1])
            self.siegel_step(*step)
            self.polygon()
        return self.polygon()


cdef list _moved(Mat2 matrix, list points):
    cdef list result = []
    for point in points:
        sig_check()
        result.append(as_point(matrix.act(point)))
    return result
