"""The rational class of a path between any two cusps, by the theorem of Manin and Drinfeld."""

from __future__ import annotations

from collections import Counter
from itertools import count
from math import gcd

from sage.arith.misc import is_prime
from sage.rings.rational_field import QQ

from ..aliases import SageMatrix
from ..hecke.operators import HeckeOperators
from ..kernel.matrix import Mat2, as_point
from ..points import Point
from ..to_sage import integer_array


def _image(matrix: Mat2, point: Point) -> Point:
    p, q = matrix.act(point)
    return as_point((p // gcd(p, q), q // gcd(p, q)))


def rational_class(hecke: HeckeOperators, start: Point, end: Point) -> SageMatrix:
    """Return the row of the class along which each cusp form has the integral of a path.

    For a suitable prime, such as any that is 1 modulo the level, ``T_p - p - 1`` closes the path.
    By Weil's bound that operator is invertible on homology.
    """
    cycles, group = hecke.cycles, hecke.classical
    assert group
    if cycles.action.cusp_of(start) == cycles.action.cusp_of(end):
        return integer_array(cycles.class_of([(start, end)])[None]).change_ring(QQ)
    for prime in (p for p in count(2) if p % group.level in group.units and is_prime(p)):
        hecke.check_good_prime(prime)
        paths = [(_image(m, start), _image(m, end)) for m in group.hecke(prime)]
        paths += [(end, start)] * (prime + 1)
        starts, ends = (Counter(map(cycles.action.cusp_of, points)) for points in zip(*paths))
        if starts == ends:
            break
    operator = integer_array(hecke.at_prime(prime)) - (prime + 1)
    closed = integer_array(cycles.class_of(paths)[None])
    return operator.change_ring(QQ).solve_left(closed.change_ring(QQ), check=False)
