"""Pull a point or a matrix back into a fundamental polygon, and record the arcs crossed."""
cimport cython
from cysignals.signals cimport sig_check
from libc.math cimport NAN, fabs

from sage_farey.kernel.arrays cimport filled
from sage_farey.kernel.matrix cimport Mat2, arc_matrix, mat2

from gmpy2 import mpz, t_div

from sage_farey.kernel.involution import vertex_cycle


cdef double approximate(p, q) except? -1:
    """Return ``p/q`` within ``1e-15 (1 + |p/q|)``, or NaN if it is huge."""
    cdef Py_ssize_t bits = q.bit_length()
    if p.bit_length() > bits + 500:
        return NAN
    if bits > 400:
        p, q = p >> (bits - 60), q >> (bits - 60)
    return <double>float(p) / <double>float(q)


@cython.final
cdef class Reducer:
    """The walk through the translates of a polygon, towards a point of the boundary.

    ``crossings[a]`` is the gluing matrix of the arc ``a``, with either sign, and partners have
    inverse ones. A walk is a list of *moves*. The move ``a`` is that matrix, ``~a`` is its inverse
    (for order 3 only), and the pair ``(v, k)`` is ``k`` full turns about the vertex ``v``.
    """

    cdef list points, crossings, inverses
    cdef const int[::1] partner
    cdef const unsigned char[::1] orders
    cdef double[::1] values
    cdef int n
    cdef dict stabilizers

    def __init__(self, points, partner, orders, crossings):
        self.points, self.partner, self.orders = points, partner, orders
        self.n, self.stabilizers = len(points), {}
        self.crossings, self.inverses = [], []
        self.values = filled("d", self.n, 0)
        cdef Mat2 matrix
        cdef int arc
        for arc in range(self.n):
            sig_check()
            if self.partner[arc] < arc:
                self.crossings.append(self.inverses[self.partner[arc]])
                self.inverses.append(self.crossings[self.partner[arc]])
            else:
                matrix = crossings[arc]
                matrix = mat2(mpz(matrix.a), mpz(matrix.b), mpz(matrix.c), mpz(matrix.d))
                self.crossings.append(matrix)
                self.inverses.append(matrix.adjugate())
            if arc:
                self.values[arc] = approximate(points[arc][0], points[arc][1])

    cdef int _locate(self, p, q) except? -1:
        """Return the arc that hides ``p/q``, or ``~v`` if that is the vertex ``v``."""
        if not q:
            return ~0
        cdef double value = approximate(p, q), margin = 1e-13 * (1 + fabs(value))
        cdef int low = 0, high = self.n, middle
        while high - low > 1:
            middle = low + (high - low) // 2
            if value < self.values[middle] - margin:
                high = middle
            elif value > self.values[middle] + margin:
                low = middle
            else:
                r, s = self.points[middle]
                difference = p * s - q * r
                if not difference:
                    return ~middle
                if (difference > 0) == (q > 0):
                    low = middle
                else:
                    high = middle
        return low

    def turns(self, int vertex, count):
        """Return the matrix of ``count`` turns about a vertex."""
        cdef Mat2 turn = self.stabilizers.get(vertex)
        if turn is None:
            turn = mat2(1, 0, 0, 1)
            for arc in vertex_cycle(self.partner, vertex):
                sig_check()
                turn = turn.times(self.crossings[arc])
            self.stabilizers[vertex] = turn
        sign = turn.trace() // 2
        scale = count * sign
        turn = mat2(1 + scale * (turn.a - sign), scale * turn.b,
                    scale * turn.c, 1 + scale * (turn.d - sign))
        return -turn if sign < 0 and count % 2 else turn

    cdef Mat2 _skip_turns(self, Mat2 pair, int vertex, list moves):
        """Make at once all but the last of the turns about a vertex that lie ahead."""
        r, s = self.points[(vertex + 1) % self.n]
        p, q = (<Mat2>self.turns(vertex, 2)).act((pair.a, pair.c))
        # Along a horocycle, measure the point from the next vertex, in lengths of a turn.
        distance = r * pair.c - s * pair.a
        count = t_div(2 * distance, r * q - s * p - distance)
        if abs(count) < 2:
            return pair
        count -= 1 if count > 0 else -1
        moves.append((vertex, int(count)))
        return (<Mat2>self.turns(vertex, -count)).times(pair)

    cdef Mat2 _pull_back(self, Mat2 pair, list moves):
        """Carry both columns along until the first is a vertex."""
        cdef int arc = self._locate(pair.a, pair.c), following, behind
        # Where the present run of turns about the start, or the end, of the arcs began.
        cdef int forward = arc, backward = arc
        cdef bint twice
        while arc >= 0:
            sig_check()
            before, pair = pair, (<Mat2>self.inverses[arc]).times(pair)
            following = self._locate(pair.a, pair.c)
            # From the third vertex of a triangle both turns will do; the other column decides.
            twice = self.orders[arc] == 3 and arc == (
                following if following >= 0 else self._locate(pair.b, pair.d))
            if twice:
                pair = (<Mat2>self.crossings[arc]).times(before)
                following = self._locate(pair.a, pair.c)
            moves.append(~arc if twice else arc)
            behind = self.partner[arc]
            if twice or following != (behind + 1) % self.n:
                forward = -1
            if (self.orders[arc] == 3 and not twice) or following != (behind + self.n - 1) % self.n:
                backward = -1
            if following >= 0 and (following == forward or following == backward):
                pair = self._skip_turns(pair, (following + (following != forward)) % self.n, moves)
                following = self._locate(pair.a, pair.c)
                forward = backward = -1
            arc = following
            forward = arc if forward < 0 else forward
            backward = arc if backward < 0 else backward
        return pair

    def walk_to_point(self, tuple point not None):
        """Return moves and a vertex that their product takes to ``point``."""
        cdef list moves = []
        cdef Mat2 pair = self._pull_back(mat2(point[0], 0, point[1], 0), moves)
        return moves, ~self._locate(pair.a, pair.c)

    def walk_to_matrix(self, Mat2 matrix not None):
        """Return moves and the sign by which their product differs from ``matrix``.

        The sign is 0 if neither ``matrix`` nor its negative is a product of moves.
        """
        cdef list moves = []
        cdef Mat2 first_arc = arc_matrix(self.points[0], self.points[1])
        cdef Mat2 pair = self._pull_back(matrix.times(first_arc), moves)
        pair = self._pull_back(mat2(pair.b, pair.a, pair.d, pair.c), moves)
        pair = mat2(pair.b, pair.a, pair.d, pair.c)
        # Both ends of the first arc are now at vertices: at most one crossing is left.
        last = self.partner[0]
        for ending, image in (([], first_arc), ([last], self.crossings[last] * first_arc)):
            if pair == image or pair == -image:
                return moves + ending, 1 if pair == image else -1
        return moves, 0


def spell(Reducer reducer not None, list moves not None, const int[::1] letters, guard):
    """Return a walk as a reduced list of pairs (generator, exponent).

    The move ``a`` is the Tietze letter ``letters[a]``. ``guard`` hears of long words first.
    """
    cdef list word = []
    cdef int arc
    for move in moves:
        if type(move) is not tuple:
            arc = move
            _append(word, letters[arc] if arc >= 0 else -letters[~arc], 1)
            continue
        vertex, count = move
        turn = [letters[arc] for arc in vertex_cycle(reducer.partner, vertex)]
        if len(turn) == 1:
            _append(word, turn[0], count)
            continue
        guard(len(word) + abs(count) * len(turn))
        if count < 0:
            turn = [-letter for letter in reversed(turn)]
        for _ in range(abs(count)):
            for letter in turn:
                _append(word, letter, 1)
    return word


cdef inline int _append(list word, int letter, exponent) except -1:
    sig_check()
    cdef Py_ssize_t length = len(word)
    generator = abs(letter) - 1
    if letter < 0:
        exponent = -exponent
    if length and (<tuple>word[length - 1])[0] == generator:
        exponent += word.pop()[1]
    if exponent:
        word.append((generator, exponent))
    return 0


def letters_of(list word not None, guard):
    """Return syllables as a tuple of Tietze letters. ``guard`` hears of their number first."""
    guard(sum([abs(exponent) for _, exponent in word]))
    cdef list letters = []
    cdef Py_ssize_t _count
    for generator, exponent in word:
        letter = generator + 1 if exponent > 0 else -generator - 1
        for _count in range(abs(exponent)):
            sig_check()
            letters.append(letter)
    return tuple(letters)
