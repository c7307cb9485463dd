"""All normalized symbols of Gamma0(N) with small entries, with no code from the package.

Any row of factors whose gluing matrices lie in the group bounds a fundamental domain of a subgroup.
So the least area of such a row is the index exactly if a normalized symbol exists.

For N > 1 the ends of the arc (oo, 0) are different cusps, so it lies in a parabolic factor. That
is (1, oo, 0) or (oo, 0, 1/N), and all finite vertices lie between 0 and 1.
"""

from collections import defaultdict
from fractions import Fraction
from functools import cache
from itertools import combinations
from math import gcd

INFINITY = (1, 0)
# What a factor adds to the index. The first parabolic factor adds nothing.
AREA = {"order 2": 3, "order 3": 4, "cusp": 6, "handle": 12}


class Rows:
    """The rows of factors whose vertices have no entry above a bound."""

    def __init__(self, level, bound):
        self.level = level
        fractions = {Fraction(p, q) for q in range(1, bound + 1) for p in range(q + 1)}
        self.points = [x.as_integer_ratio() for x in sorted(fractions)] + [INFINITY]
        self.coset = cache(self._coset)
        self.reversed_arcs = defaultdict(list)
        for i, j in combinations(range(len(self.points)), 2):
            self.reversed_arcs[self.orbit(j, i)].append((i, j))

    def _coset(self, c, d):
        level = self.level
        return min((c * u % level, d * u % level) for u in range(level) if gcd(u, level) == 1)

    def orbit(self, i, j):
        """Name the orbit of an arc: it is a matrix times one from oo to ``k/width`` in [0, 1)."""
        (p, q), (r, s) = self.points[i], self.points[j]
        d = pow(p, -1, q) if q else 1
        b = (p * d - 1) // q if q else 0
        k, width = d * r - b * s, p * s - q * r
        shift, k = divmod(k if width > 0 else -k, abs(width))
        return self.coset(q % self.level, (d + shift * q) % self.level), k, abs(width)

    def has_order_3(self, i, j):
        """Return whether the rotation of the ends of an arc and their mediant is in the group."""
        (p, q), (r, s) = self.points[i], self.points[j]
        width = r * q - p * s
        b, c = p * p + p * r + r * r, q * q + q * s + s * s
        return (p * s + r * s + p * q) % width == b % width == c % (width * self.level) == 0

    def factors(self, first):
        """Yield the kind and the further vertices of each factor that starts at a vertex."""
        for second in range(first + 1, len(self.points)):
            if self.has_order_3(first, second):
                yield "order 3", [second]
            for third, fourth in self.reversed_arcs.get(self.orbit(first, second), ()):
                if (third, fourth) == (first, second):
                    yield "order 2", [second]
                elif third == second:
                    yield "cusp", [second, fourth]
                elif third > second:
                    for start, end in self.reversed_arcs.get(self.orbit(second, third), ()):
                        if start == fourth:
                            yield "handle", [second, third, fourth, end]

    def least(self, start, end, most):
        """Return the row of least area between two points, unless that is above ``most``."""
        if start not in self.points:
            return None
        best = {self.points.index(start): (0, [])}
        for vertex in range(self.points.index(end)):
            if vertex in best:
                area, row = best[vertex]
                for kind, vertices in self.factors(vertex):
                    if area + AREA[kind] < best.get(vertices[-1], (most + 1,))[0]:
                        factor = kind, [self.points[i] for i in vertices]
                        best[vertices[-1]] = area + AREA[kind], [*row, factor]
        return best.get(self.points.index(end), (None, None))[1]


def symbol_with_entries_up_to(level, index, bound):
    """Return the factors after the first parabolic one, or ``None`` if no symbol is that small."""
    rows = Rows(level, bound)
    return rows.least((0, 1), (1, 1), index) or rows.least((1, level), INFINITY, index)
