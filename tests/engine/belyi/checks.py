"""Checks of a Belyi map that use no code from the package."""

import numpy as np

from tests.sage_names import ComplexField, pari

CC = ComplexField(400)
# Not 1/2, over which a symmetric map has two points with each x.
BASE = 0.43 + 0.11j


def embedded(f):
    return CC["x"]([CC(c) for c in f.list()])


def shape(top, low):
    """Return invariants of a rational function under changes of its variable.

    They are power sums of the Schwarzian derivative of its inverse, over one fibre.
    """
    value = CC(700, 300)
    f, values = top - value * low, []
    slope = top.derivative() * low - top * low.derivative()
    for x in map(CC, pari(f).polroots(precision=400)):
        first, second = (
            (slope.derivative(n)(x) / slope(x), low.derivative(n)(x) / low(x)) for n in (1, 2)
        )
        u = first[0] - 2 * first[1]
        du = second[0] - first[0] ** 2 - 2 * (second[1] - first[1] ** 2)
        values.append((du - u * u / 2) * (value * low(x) ** 2 / slope(x)) ** 2)
    return [complex(sum(s**n for s in values)) for n in (2, 3, 4)]


def pencil(belyi):
    """Return the coefficients in ``w`` of the polynomial whose roots are ``x`` on the fibre."""
    top, low = belyi.numerator(), belyi.denominator()
    if top.parent().ngens() == 1:
        return [top, -low]
    ring, curve = belyi.base_ring()["x"], belyi.domain()
    u, whole, low = (ring(f(ring.gen(), y, 1)) for f, y in ((top, 0), (top, 1), (low, 0)))
    norm = u * u - (whole - u) ** 2 * ring([curve.a6(), curve.a4(), 0, 1])
    common = norm.gcd(u * low).gcd(low * low)
    return [f // common for f in (norm, -2 * u * low, low * low)]


def from_0(pair):
    return [[int(edge) - 1 for edge in permutation.tuple()] for permutation in pair]


def monodromy_on_double_cover(belyi):
    """For a map that is not one of ``x`` alone."""
    x, f = CC["x"].gen(), embedded(belyi.domain().hyperelliptic_polynomials()[0])

    def part(form, power):
        return sum(CC(c) * x ** m[0] for m, c in form.dict().items() if m[1] == power) + 0 * x

    u, v, low = part(belyi.numerator(), 0), part(belyi.numerator(), 1), part(belyi.denominator(), 0)
    parts = [(u * u - v * v * f) // low, -2 * u, low]
    degree = belyi.degree()
    return _followed([[complex(g[k]) for k in range(degree, -1, -1)] for g in parts], 2000)


def monodromy(belyi, steps=600):
    rows = (f.padded_list(belyi.degree() + 1)[::-1] for f in pencil(belyi))
    return _followed([[complex(CC(c)) for c in row] for row in rows], steps)


def _followed(parts, steps):
    """Follow the roots anticlockwise round 0 and round 1."""

    def roots(w):
        return np.roots(sum(np.array(f) * w**n for n, f in enumerate(parts)))

    found = []
    for centre in (0, 1):
        start = now = roots(BASE)
        for turn in np.exp(2j * np.pi * np.arange(1, steps + 1) / steps):
            following = roots(centre + (BASE - centre) * turn)
            now = following[abs(now[:, None] - following).argmin(axis=1)]
        found.append(abs(now[:, None] - start).argmin(axis=1).tolist())
    return found


def are_conjugate(ours, theirs):
    def labels(pair, first):
        order = [first]
        for point in order:
            order += [
                p[point]
                for k, p in enumerate(pair)
                if p[point] not in [*order, *[pair[0][point]] * k]
            ]
        return [[order.index(p[point]) for point in order] for p in pair]

    return any(labels(ours, 0) == labels(theirs, first) for first in range(len(theirs[0])))
