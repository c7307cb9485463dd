"""Make equations shorter in print, by a best-first search over small changes of coordinates."""

from __future__ import annotations

import heapq
from itertools import permutations
from math import comb

import numpy as np
from sage.matrix.constructor import matrix
from sage.rings.rational_field import QQ

from sage_farey.numerics.floats import matmul
from sage_farey.support.aliases import Polynomial, SageMatrix

from .model import Exponents, all_monomials, polynomial

# The search looks at so many coefficients, and at the neighbours of so many systems.
_MOST_WORK, _MOST_STEPS = 10**7, 150
# Below this, all its products are exact in floats.
_LARGEST = 2**24
# In ``(i, j, a, b)``, the variable ``i`` is replaced by ``a`` times itself and ``b`` times ``j``.
Move = tuple[int, int, QQ, int]


def _substitution(move: Move, places: dict[Exponents, int]) -> np.ndarray:
    """Return its matrix on the monomials, up to a factor."""
    (i, j, a, b), result = move, np.zeros((len(places),) * 2)
    top, low, degree = int(a.numerator()), int(a.denominator()), max(map(sum, places))
    for exponents, row in places.items():
        n = exponents[i]
        for k in range(n + 1 if b else 1):
            image = list(exponents)
            image[i] -= k
            image[j] += k
            result[row, places[tuple(image)]] = (
                comb(n, k) * b**k * top ** (n - k) * low ** (degree - n)
            )
    return result


def _primitive(rows: np.ndarray) -> np.ndarray:
    return rows // np.gcd.reduce(rows, axis=-1, keepdims=True)


def _costs(rows: np.ndarray, lengths: np.ndarray) -> np.ndarray:
    """Return for each row its characters, in eighths, and the bits of its entries to break ties."""
    sizes = np.abs(rows)
    bits = np.frexp(sizes)[1]
    digits = np.searchsorted(10 ** np.arange(19), sizes, side="right")
    costs = ((sizes > 0) * lengths + (sizes > 1) * (digits + 1)) * 8 + bits
    return costs.sum(axis=-1) + (sizes.max(axis=-1) > _LARGEST) * 2**40


def polished(equations: list[Polynomial], primes: list[int]) -> tuple[list[Polynomial], SageMatrix]:
    """Return equations of the same ideal in new coordinates, and the rows of those coordinates."""
    count, degrees = equations[0].parent().ngens(), [f.degree() for f in equations]
    monomials = [m for degree in sorted(set(degrees)) for m in all_monomials(count, degree)]
    places, change = {m: i for i, m in enumerate(monomials)}, matrix.identity(QQ, count)
    scales = [QQ(p) ** e for p in primes if p ** max(degrees) < _LARGEST for e in (1, -1)]
    moves: list[Move] = [
        (i, j, QQ(1), b) for i, j in permutations(range(count), 2) for b in (1, -1)
    ]
    moves += [(i, i, a, 0) for i in range(count) for a in scales]
    pairs = [(i, j) for i, j in permutations(range(len(degrees)), 2) if degrees[i] == degrees[j]]
    work = (len(moves) * len(degrees) + 2 * len(pairs)) * len(monomials)
    if (steps := min(_MOST_STEPS, _MOST_WORK // work)) < 10 or any(
        abs(c) > _LARGEST for f in equations for c in f.coefficients()
    ):
        return equations, change
    operators = np.hstack([_substitution(move, places) for move in moves])
    lengths = np.array([sum(min(2 * n, 4) for n in m) for m in monomials])
    changed, added = np.array(pairs * 2, dtype=int).reshape(-1, 2).T
    signs = np.repeat([1, -1], len(pairs))[:, None]
    first = np.array([[int(f[m]) for m in monomials] for f in equations])
    # An entry has the cost, a serial number, the rows, and the moves that led there.
    waiting = [best := (int(_costs(first, lengths).sum()), 0, first, tuple[Move, ...]())]
    seen, serial = {np.abs(first).tobytes()}, 0
    for _ in range(steps):
        cost, _, rows, path = entry = heapq.heappop(waiting)
        best = entry if cost < best[0] else best
        images = matmul(rows.astype(float), operators).astype(np.int64)
        images = _primitive(images.reshape(len(rows), len(moves), -1)).swapaxes(0, 1)
        sums = _primitive(rows[changed] + signs * rows[added])
        gains = _costs(sums, lengths) - _costs(rows, lengths)[changed]
        costs = np.concatenate([_costs(images, lengths).sum(axis=1), cost + gains])
        for k in np.argsort(costs, kind="stable")[: _MOST_STEPS // 10].tolist():
            found = (images[k] if k < len(moves) else rows).copy()
            if k >= len(moves):
                found[changed[k - len(moves)]] = sums[k - len(moves)]
            if costs[k] < 2**40 and (key := np.abs(found).tobytes()) not in seen:
                seen.add(key)
                longer = (*path, *moves[k : k + 1])
                heapq.heappush(waiting, (int(costs[k]), serial := serial + 1, found, longer))
        if not waiting:
            break
    for i, j, a, b in best[3]:
        change[i] = (change[i] - b * change[j]) / a
    return [polynomial(row, monomials) for row in best[2].tolist()], change
