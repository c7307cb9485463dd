"""A first plane model ``F(f, w) = 0``, for the map ``f`` and a function ``w`` in general position.

The cubic differentials that vanish at ``5g - 7`` general points are a pencil of degree
``h = g + 1``. For its ratio ``w``, the curve has the degree ``h`` in ``f`` and ``n`` in ``w``. It
is smooth at the vertices, and has ``(h - 1)(n - 1) - g`` nodes: the double roots of its
discriminant in ``f``.
"""

from __future__ import annotations

import random
from collections import Counter
from typing import NamedTuple

import numpy as np
from sage.libs.pari import pari
from sage.matrix.constructor import matrix
from sage.rings.complex_mpfr import ComplexField

from sage_farey.engine.belyi.dessin import Dessin
from sage_farey.engine.belyi.series import Series, combination
from sage_farey.numerics.floats import matmul
from sage_farey.support.aliases import PariObject, Polynomial, SageElement, SageRing
from sage_farey.support.progress import with_progress

from .generic import general, kernel
from .jets import Jets, local_value, map_from

# The general points lie at this height, where each period of terms gains 18 bits.
_HEIGHT, _BITS_OF_A_PERIOD = 2, 18
_BALANCING_STEPS = 12


class PlaneCurve(NamedTuple):
    """``rows`` multiply the powers of ``f``. At a cusp, ``w = place + slope * q + ...``."""

    rows: list[Polynomial]
    places: list[SageElement]
    slopes: dict[int, SageElement]
    nodes: list[tuple[SageElement, SageElement]]


def node_count(dessin: Dessin) -> int:
    return dessin.genus * (dessin.degree - 2)


def _cubic_differentials(basis: list[Series]) -> list[Series]:
    """Return a basis. On a hyperelliptic curve, products alone would not span."""
    genus, found = len(basis), []
    for seed in range(5 * genus - 5):
        a, b, c, d, e = (combination(basis, row) for row in general(basis[0].ring, 5, genus, seed))
        found.append(a * b * c + (d * e.theta() - e * d.theta()).starting(3))
    return found


def _balancing(samples: np.ndarray) -> np.ndarray:
    """Return a change that spreads points of the projective line evenly over the sphere.

    Roots of the discriminant that crowd together would cost more bits than the start has.
    """
    change = np.eye(2, dtype=complex)
    for _ in range(_BALANCING_STEPS):
        points = matmul(change, samples.T)
        points /= np.linalg.norm(points, axis=0)
        sizes, axes = np.linalg.eigh(matmul(points, points.T.conj()) / len(samples))
        change = matmul(matmul(axes / np.sqrt(np.maximum(sizes, 1e-20)), axes.T.conj()), change)
    return change / abs(change).max()


def _function(jets: Jets, periods: int, bits: int) -> dict[int, Series]:
    """Return the series of ``w`` at the cusps, with so many terms for each unit of multiplicity."""
    cubics, values, chooser = {}, list[list[SageElement]](), random.Random(0)
    # Points that crowd or lie evenly round one cusp would make the nodes crowd too.
    places = [cusp for cusp in jets.cusps for _ in range(jets.width(cusp))]
    count = 5 * jets.dessin.genus - 7
    chosen = [places[(2 * k + 1) * len(places) // (2 * count)] for k in range(count)]
    for cusp in jets.cusps:
        width, terms = jets.width(cusp), periods * jets.dessin.vertices[cusp].multiplicity + 2
        most = max(terms, width * (bits // _BITS_OF_A_PERIOD + 1) * (cusp in chosen))
        own = _cubic_differentials(jets.at(cusp, most, bits))
        cubics[cusp] = [f.ending(f.start + terms) for f in own]
        for _ in range(chosen.count(cusp)):
            q = (2 * own[0].ring(chooser.random(), _HEIGHT / width)).exppii()
            values.append([f.body(q) for f in own])
    pencil = kernel(matrix(values), 2)
    pairs = {cusp: [combination(own, row) for row in pencil] for cusp, own in cubics.items()}
    samples = [
        [complex(f.body(q).mid()) for f in pairs[cusp]]
        for cusp in places
        for q in [(2 * pencil.base_ring()(chooser.random(), 1 / jets.width(cusp))).exppii()]
    ]
    change = matrix(pencil.base_ring(), _balancing(np.array(samples)).tolist())
    return {
        cusp: combination(pair, change[0]) / combination(pair, change[1])
        for cusp, pair in pairs.items()
    }


def _equation(dessin: Dessin, series: dict[int, Series]) -> list[Polynomial]:
    size, equations = dessin.degree + 1, list[tuple[SageElement, ...]]()
    for cusp, w in series.items():
        value = local_value(dessin, cusp, w.ring.one(), w.end)
        f, powers = map_from(value, dessin.vertices[cusp].fibre), [w**0]
        while len(powers) < size:
            powers.append(powers[-1] * w)
        columns = [p * power for i in range(dessin.genus + 2) for p in [f**i] for power in powers]
        first = min(column.start for column in columns)
        equations += zip(*(column.terms(first, first + w.end - 1) for column in columns))
    (flat,) = kernel(matrix(equations), 1)
    return [flat.base_ring()["x"](flat[k : k + size].list()) for k in range(0, len(flat), size)]


def _in_floats(f: Polynomial) -> PariObject:
    return pari([z.mid() for z in f.list()]).Polrev()


def _clusters(f: PariObject, sizes: Counter[int], field: SageRing) -> dict[int, list[SageElement]]:
    """Return the roots by multiplicity, as the means of the tightest groups."""
    floats, found = ComplexField(field.precision()), {}
    roots = [floats(z) for z in f.polroots(precision=field.precision())]
    for size in sorted(sizes, reverse=True):
        groups = []
        for z in roots:
            near = sorted((abs(y - z), k) for k, y in enumerate(roots))[:size]
            groups.append((near[-1][0] / (1 + z.norm()), frozenset(k for _, k in near)))
        chosen = [*dict.fromkeys(g for _, g in sorted(groups, key=lambda g: g[0]))][: sizes[size]]
        found[size] = [field(sum(roots[k] for k in group) / size) for group in chosen]
        taken = set[int]().union(*chosen)
        roots = [z for k, z in enumerate(roots) if k not in taken]
    return found


def _nodes(rows: list[Polynomial], count: int) -> list[tuple[SageElement, SageElement]]:
    field = rows[0].base_ring()
    ring, degree = field["x"], 2 * (len(rows) - 2) * rows[0].degree()
    roots = pari.rootsof1(1 << int(degree).bit_length(), precision=field.precision())
    columns = pari(list(map(_in_floats, rows)))
    values = [
        columns.subst("x", w).Polrev().poldisc()
        for w in with_progress(roots, "values of a discriminant", len(roots))
    ]
    discriminant = pari(list(roots.fftinv(values))[: degree + 1]).Polrev()
    found = []
    for w in _clusters(discriminant, Counter({2: count}), field)[2]:
        (f,) = _clusters(_in_floats(ring([row(w) for row in rows])), Counter([2]), field)[2]
        found.append((f, w))
    return found


def first_curve(jets: Jets, bits: int) -> PlaneCurve:
    dessin = jets.dessin
    # A polynomial of these degrees has at most 2 n h zeros on the curve.
    periods = -(-(2 * dessin.genus + 3) // (1 if dessin.is_modular() else 3)) + 1
    series = _function(jets, periods, bits)
    rows, places = _equation(dessin, series), {i: w[0].squash() for i, w in series.items()}
    fibres: list[Polynomial] = [rows[0], sum(rows)]
    for fibre, row in enumerate(fibres * dessin.is_modular()):
        orders = {i: dessin.vertices[i].multiplicity for i in dessin.fibre(fibre)}
        roots = _clusters(_in_floats(row), Counter(orders.values()), row.base_ring())
        places |= {i: roots[order].pop() for i, order in orders.items()}
    slopes = {i: w[1] for i, w in series.items()}
    return PlaneCurve(
        rows, [places[i] for i in sorted(places)], slopes, _nodes(rows, node_count(dessin))
    )
