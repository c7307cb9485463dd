"""The genus, cusps and elliptic points of a quotient ``X/W``, from fixed points alone.

Let ``G`` be the group that a subgroup of index ``n`` and ``W`` generate. Its elliptic elements are
primitive integer matrices ``M`` with ``tr(M)^2 / det(M)`` equal to 0, 1, 2 or 3, for the orders 2,
3, 4 and 6. Up to sign and conjugacy in SL2(Z), there is one for each reduced binary form of the
discriminant ``tr(M)^2 - 4 det(M)``. As in the trace formula of Eichler and Selberg, count the
cosets ``g`` with ``g M g^-1`` in ``G``, and divide by ``|W|`` and by the number of automorphisms of
the form. A point of order ``e`` on the quotient then gets ``1/e`` for each rotation round it, and
the formula of Riemann and Hurwitz reads

    2 genus - 2  =  n / (6 |W|)  -  cusps  -  sum (1 - 1/e).

Few cosets need to be tried. With ``D = diag(det M, 1)``, write ``M = u D v^-1`` and an automorphism
as ``w = u' D v'^-1``, in SL2(Z). If ``g M g^-1`` induces ``w``, then ``g = v' h v^-1`` for an ``h``
in Gamma0(det M), and the condition is that ``v' h v^-1 u`` and ``u' D h D^-1`` lie in one coset.

For an Atkin-Lehner matrix ``w_Q`` of Gamma0(N), no coset needs to be tried. They are the points of
the projective line modulo ``N``. Modulo ``Q`` exactly one serves, if ``Q`` divides the trace; and
modulo each other prime power, the zeros of the form do.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cache
from itertools import count
from math import gcd, isqrt
from random import Random
from typing import NamedTuple, cast

import numpy as np
from sage.arith.misc import divisors, factor
from sage.modular.arithgroup.all import Gamma0

from sage_farey.engine.topology.cosets.cusps import frame_at, orbits_under, reduced_points
from sage_farey.kernel.action import CosetAction
from sage_farey.kernel.matrix import Mat2
from sage_farey.support.points import Point
from sage_farey.support.progress import with_progress

# By the square of the trace over the determinant.
_ORDERS = 2, 3, 4, 6


class Signature(NamedTuple):
    """The genus of a curve, its number of cusps, and that of its elliptic points of each order."""

    genus: int
    cusps: int
    elliptic: dict[int, int]

    def dimension(self, weight: int, is_cuspidal: bool) -> int:
        """Return the number of forms of an even weight from 2 on, by Riemann and Roch."""
        half = weight // 2
        at_points = sum(n * (half * (e - 1) // e) for e, n in self.elliptic.items())
        every = (weight - 1) * (self.genus - 1) + half * self.cusps + at_points
        return every - self.cusps + (weight == 2) if is_cuspidal else every


class _Rotation(NamedTuple):
    """A class of elliptic matrices, with its order and the automorphisms of its form."""

    order: int
    matrix: Mat2
    symmetries: int


def _smith_form(matrix: Mat2) -> tuple[Mat2, Mat2]:
    """Return the ``u`` and ``v`` of a primitive matrix."""
    size = matrix.determinant()
    columns = (matrix.adjugate().act((1, k)) for k in count())
    p, q = next(column for column in columns if gcd(*column, size) == 1)
    v = frame_at((p // gcd(p, q), q // gcd(p, q)))
    return cast(Mat2, (matrix * v * Mat2(1, 0, 0, size)).divided_by(size)), v


def _reduced_forms(size: int) -> Iterator[tuple[int, int, int]]:
    """Yield the positive ones of discriminant ``-size``, primitive or not."""
    for a in range(1, isqrt(size // 3) + 1):
        middles = np.arange(1 - a, a + 1)
        for b in middles[(middles * middles + size) % (4 * a) == 0].tolist():
            if (c := (b * b + size) // (4 * a)) > a or (c == a and b >= 0):
                yield a, b, c


def _rotations(determinant: int) -> list[_Rotation]:
    found = []
    for ratio, order in enumerate(_ORDERS):
        if (trace := isqrt(ratio * determinant)) ** 2 != ratio * determinant:
            continue
        for a, b, c in _reduced_forms((4 - ratio) * determinant):
            symmetries = 1 if a != c else 2 if b == 0 else 3 if b == a else 1
            for t in {trace, -trace}:
                if gcd(*(matrix := Mat2((t - b) // 2, -c, a, (t + b) // 2))) == 1:
                    found.append(_Rotation(order, matrix, symmetries))
    return found


def _paired_cosets(action: CosetAction, w: Mat2) -> tuple[np.ndarray, np.ndarray]:
    """Return the cosets of all ``v' h``, and beside them those of ``u' D h D^-1``.

    Their number is known, and each random ``h`` about doubles what has been found.
    """
    size, chooser = int(w.determinant()), Random(0)
    right, left = (np.array([action.state_of(m) >> 1], np.intc) for m in _smith_form(w))
    total, is_found = action.index // int(Gamma0(size).index()), np.zeros(action.index, bool)
    is_found[left], patience = True, 0
    while len(left) < total:
        # Euclid's algorithm is short on these, and the translation does most of the mixing.
        patience += 1
        a, c = chooser.randrange(1, 4 + patience), chooser.randrange(1, 2 + patience // 16)
        if gcd(a, c * size) == 1:
            h = Mat2(1, chooser.randrange(action.index), 0, 1) * frame_at((a, c * size))
            images = np.asarray(action.times(left, h))
            is_new, conjugate = ~is_found[images], Mat2(h.a, h.b * size, h.c // size, h.d)
            is_found[images] = True
            left = np.append(left, images[is_new])
            right = np.append(right, np.asarray(action.times(right[is_new], conjugate)))
    return left, right


def _counts_by_cosets(action: CosetAction, w: Mat2, matrices: list[Mat2]) -> list[int]:
    """Return for each matrix the number of cosets that conjugate it to an automorphism."""
    left, right = _paired_cosets(action, w)
    turns = (v.adjugate() * u for u, v in map(_smith_form, matrices))
    return [int(np.count_nonzero(np.asarray(action.times(left, k)) == right)) for k in turns]


def _counts_by_primes(level: int, part: int, matrices: list[Mat2]) -> list[int]:
    """Return the same numbers for the Atkin-Lehner involution of a part of a level."""
    counts = np.array([m.trace() % part == 0 for m in matrices], np.int64)
    for prime, exponent in factor(level // part):
        modulus = int(prime**exponent)
        x, forms = np.arange(modulus), [(m.c, m.d - m.a, -m.b) for m in matrices]
        a, b, c = (np.array(forms, object).reshape(-1, 3).T[..., None] % modulus).astype(np.int64)
        # The points (x : 1), and (1 : y) for the multiples y of the prime.
        charts = (a, c, x), (c, a, x[:: int(prime)])
        values = (((first * t + b) % modulus * t + last) % modulus for first, last, t in charts)
        counts *= sum(np.count_nonzero(some == 0, axis=1) for some in values)
    return counts.tolist()


def _is_atkin_lehner(level: int, w: Mat2) -> bool:
    part = int(w.determinant())
    is_exact = level % part == 0 and gcd(part, level // part) == 1
    return is_exact and w.c % level == 0 and w.a % part == w.d % part == 0


def _cusps_of_gamma0(action: CosetAction, level: int) -> list[Point]:
    """Return a point of each cusp, by number: ``a/d``, with ``a`` modulo ``gcd(d, N/d)``."""
    found = {}
    for d in map(int, divisors(level)):
        step = gcd(d, level // d)
        for unit in (u for u in range(1, step + 1) if gcd(u, step) == 1):
            point = next(a for a in count(unit, step) if gcd(a, d) == 1), d
            found[action.cusp_of(point)] = point
    return [found[cusp] for cusp in range(action.ncusps)]


def signature(
    action: CosetAction,
    generators: Sequence[Mat2],
    automorphisms: Sequence[Mat2],
    gamma0_level: int | None = None,
) -> Signature:
    """Return the signature of the quotient by primitive matrices, the identity first.

    The caller may know that the group is Gamma0 of a level.
    """
    rotations, degree = cache(_rotations), len(automorphisms)
    sixths = Counter({2: 3 * action.nu2, 3: 4 * action.nu3})
    for w in with_progress(automorphisms[1:], "fixed points of automorphisms", degree - 1):
        some = rotations(size := int(w.determinant()))
        matrices = [rotation.matrix for rotation in some]
        if gamma0_level and _is_atkin_lehner(gamma0_level, w):
            counts = _counts_by_primes(gamma0_level, size, matrices)
        else:
            counts = _counts_by_cosets(action, w, matrices)
        for (order, _, symmetries), fixed in zip(some, counts):
            sixths[order] += 6 // symmetries * fixed
    two, three, four, six = (Fraction(sixths[order], 6 * degree) for order in _ORDERS)
    # A point of order 4 or 6 has rotations of lower orders too.
    points = {2: 2 * two - four - six, 3: 3 * (three - six) / 2, 4: 2 * four, 6: 3 * six}
    ends = _cusps_of_gamma0(action, gamma0_level) if gamma0_level else reduced_points(action)
    cusps = len(orbits_under(action, ends, generators))
    genus = 1 + (Fraction(action.index, 6 * degree) - cusps - two - three - four - six) / 2
    if any(n < 0 or n.denominator > 1 for n in (genus, *points.values())):
        raise ArithmeticError("the fixed points break the formula of Riemann and Hurwitz")
    return Signature(int(genus), cusps, {order: int(n) for order, n in points.items()})
