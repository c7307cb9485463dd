"""The symbols of the cusps, and the complement that belongs to the cusp forms."""

from __future__ import annotations

from itertools import count

import numpy as np
from sage.arith.misc import is_prime
from sage.matrix.constructor import matrix
from sage.rings.rational_field import QQ

from sage_farey.engine.hecke.classical import ClassicalGroup
from sage_farey.engine.hecke.indices import check_prime_fits
from sage_farey.engine.topology.cosets.cusps import frame_at, order_of_translation
from sage_farey.engine.topology.cosets.permutations import permutation_group
from sage_farey.engine.topology.cosets.signs import projective_action
from sage_farey.engine.topology.cosets.units import good_primes
from sage_farey.numerics.characteristic import minimal_polynomial
from sage_farey.numerics.linear_algebra import (
    echelon_form,
    echelon_pivots,
    echelon_span,
    product,
    saturated_span,
)
from sage_farey.support import to_sage
from sage_farey.support._sage import scaled
from sage_farey.support.aliases import SageMatrix, SageModule

from .operators import SymbolOperators
from .representations import polynomial_actions
from .solutions import Solutions


def _boundary_symbols(operators: SymbolOperators) -> SageMatrix:
    """Return the echelon basis of the symbols that are differences of a function on the cusps."""
    generators, weight = operators.generators, operators.weight
    action, points, size = generators.polygon.action, generators.polygon.point_list(), weight - 1
    frames = list(map(frame_at, points))
    # The function takes infinity to the invariant polynomial Y^(k - 2).
    images = polynomial_actions(weight - 2, frames)[:, :, -1]
    values = np.zeros((action.ncusps, len(generators.arcs), size), dtype=object)
    for i, arc in enumerate(generators.arcs):
        for vertex, sign in ((arc, -1), ((arc + 1) % len(points), 1)):
            state = action.state_of(frames[vertex])
            cusp = action.cusp[state >> 1]
            seen = action.around[action.cusp_start[cusp] + action.offset(state >> 1)]
            if not (weight % 2 and action.irregular[cusp]):
                values[cusp, i] += (-sign if weight & (state ^ seen) & 1 else sign) * images[vertex]
    free_values = to_sage.integer_array(
        values.reshape(action.ncusps, -1)[:, operators.solutions.free]
    )
    echelon = echelon_form(operators.solutions.coordinates(free_values.change_ring(QQ)))
    return echelon[: len(echelon_pivots(echelon))]


def _separating_operator(operators: SymbolOperators) -> SageMatrix | None:
    """Return a Hecke operator with no eigenvalue that both a cusp form and a cusp have."""
    # By Deligne's bound, since p^(k - 1) - 1 exceeds twice its square root from 7 on.
    prime = 7 if operators.weight == 2 else 3 if operators.weight == 3 else 2
    action = operators.generators.polygon.action
    if operators.weight % 2 == 0:
        action = projective_action(action)
    if group := operators.classical_group:
        prime = next(p for p in good_primes(group.level) if p >= prime)
    elif permutation_group(action).is_congruence():
        level = order_of_translation(action)
        # For this prime, the operator of Gamma(N) serves every group of level N.
        prime = next(p for p in count(level + 1, level) if p >= prime and is_prime(p))
        group = ClassicalGroup(level, frozenset({1}), is_principal=True)
    else:
        return None
    check_prime_fits(prime)
    return operators.sum_of(group.hecke(prime)).change_ring(QQ)


def cuspidal_span(operators: SymbolOperators) -> SageModule:
    """Return the coordinates of the complement of the boundary symbols, in characteristic 0."""
    rank, boundary = len(operators.solutions.free), _boundary_symbols(operators)
    pivots, one = echelon_pivots(boundary), matrix.identity(QQ, rank).dense_matrix()
    hecke = _separating_operator(operators) if 0 < len(pivots) < rank else None
    if hecke is None:
        conditions = one.matrix_from_rows(pivots)
    else:
        on_cusps = product(boundary, hecke).matrix_from_columns(pivots)
        *lower, _ = minimal_polynomial(on_cusps)
        killer = hecke + scaled(one, lower.pop())
        while lower:
            killer = product(killer, hecke) + scaled(one, lower.pop())
        conditions = Solutions.of(killer).matrix()
    basis = Solutions.of(conditions).matrix()
    return echelon_span(basis) if operators.ring.is_field() else saturated_span(basis)
