"""All forms of one weight over the rationals: their coordinates, and the matrices of operators."""

from __future__ import annotations

from functools import cached_property, partial
from math import lcm

import numpy as np
from sage.matrix.constructor import matrix
from sage.rings.number_field.number_field import CyclotomicField
from sage.rings.rational_field import QQ

from sage_farey.engine.expansions.numerical.law import sturm_bound
from sage_farey.engine.hecke.on_forms import Operator, Piece, slash
from sage_farey.engine.topology.cycles.signatures import Signature
from sage_farey.kernel.matrix import IDENTITY, Mat2
from sage_farey.numerics.linear_algebra import echelon_form, echelon_pivots, product, row_relations
from sage_farey.numerics.padics import counts, is_p_adic
from sage_farey.support.aliases import Polynomial, SageElement, SageMatrix

from .rational_forms import (
    CoefficientPlace,
    Expansion,
    RationalBasis,
    check_dimension,
    echelon_start,
    place_of,
)


class NotRationalError(ValueError):
    def __init__(self) -> None:
        super().__init__("this operator is not defined over Q; modular_forms(k, prec) has it")


class RationalSpace:
    """All forms of a weight. The basis has the cusp forms first, and then the Eisenstein series."""

    def __init__(self, cuspidal: RationalBasis, eisenstein: RationalBasis) -> None:
        self.cuspidal, self.eisenstein = cuspidal, eisenstein
        self.dimension = cuspidal.dimension + eisenstein.dimension

    def root_order(self, frame: Mat2) -> int:
        """Return the order of the root of unity in the coefficients at a cusp, or 1 for none."""
        if not self.dimension or self.cuspidal.has_shortcut_at(frame):
            return 1
        descent = self.cuspidal.descent
        orbit, position = descent.locate(frame)
        return 1 if orbit.is_rational_at(position) else descent.level

    def expansion(self, rows: SageMatrix, frame: Mat2, terms: int) -> Expansion:
        """Return the expansion of the forms with some coordinates, perhaps in a larger ring."""
        count, found = self.cuspidal.dimension, []
        for basis, weights in (
            (self.cuspidal, rows[:, :count]),
            (self.eisenstein, rows[:, count:]),
        ):
            if weights or (is_p_adic(rows.base_ring()) and any(map(counts, weights.list()))):
                part = basis.expansion(frame, terms)
                own = part.coordinates.change_ring(rows.base_ring())
                found.append(part._replace(coordinates=product(weights, own)))
        if not found:
            return Expansion(range(0), rows[:, :0], [], 1)
        return found[-1]._replace(coordinates=sum(part.coordinates for part in found))

    def echelon(self, rows: SageMatrix) -> tuple[SageMatrix, SageMatrix]:
        """Return the change from independent rational forms to echelon form, and its start."""
        return echelon_start(lambda terms: self.expansion(rows, IDENTITY, terms).coordinates, 2)

    @cached_property
    def reading(self) -> tuple[list[CoefficientPlace], SageMatrix]:
        """The first places at infinity that determine a form, and the way to its coordinates."""
        if not self.eisenstein.dimension:
            return self.cuspidal.pivots, matrix.identity(QQ, self.dimension)
        change, start = self.echelon(matrix.identity(QQ, self.dimension))
        orbit = self.cuspidal.descent.orbits[0]
        return [place_of(orbit, column) for column in echelon_pivots(start)], change


def _turned(basis: RationalBasis, piece: Piece, terms: int) -> Expansion:
    """Return the expansion that a piece reads, with its scalar and its roots of unity."""
    if piece.ratio.denominator == 1:
        found = basis.expansion(piece.frame, terms, piece.ratio.numerator)
    else:
        found = basis.expansion(piece.frame, int((terms - 1) * piece.ratio) + 1)
    scalar = QQ((piece.scalar.numerator, piece.scalar.denominator))
    found = found._replace(coordinates=found.coordinates * scalar)
    if piece.turn.denominator == 1:
        return found
    descent = basis.descent
    # A root of unity of odd order comes with its negative.
    sign, steps = 1, piece.turn * descent.level
    if steps.denominator == 2 and descent.level % 2:
        sign, steps = -1, (2 * steps + descent.level) / 2
    if steps.denominator != 1:
        raise NotRationalError

    def turn(power: int, b: Polynomial) -> Polynomial:
        exponents = np.arange(b.degree() + 1) + power * steps.numerator % descent.level
        return sign**power * descent.reduced(exponents, b.list())

    pairs = zip(found.powers, found.bases)
    return found._replace(bases=[[turn(power, b) for b in some] for power, some in pairs])


def operator_matrix(basis: RationalBasis, operator: Operator) -> SageMatrix:
    """Return the matrix of an operator that preserves a basis's span."""
    result = matrix(QQ, basis.dimension)
    for piece in operator(IDENTITY) if basis.dimension else ():
        read = _turned(basis, piece, basis.pivots[-1].power + 1)
        for column, (power, root) in enumerate(basis.pivots):
            if (m := power * piece.ratio).denominator == 1:
                result[:, column] += read.at(CoefficientPlace(m.numerator, root))
    return result


def automorphism_matrix(basis: RationalBasis, operator: Operator) -> SageMatrix:
    """Return the matrix of an automorphism of the curve, after checking that it is rational."""
    result, terms = operator_matrix(basis, operator), sturm_bound(basis.action, basis.weight) + 1
    if basis.dimension:
        own, ring = basis.expansion(IDENTITY, terms), QQ["x"]
        expected = own._replace(coordinates=product(result, own.coordinates))
        found = _turned(basis, operator(IDENTITY)[0], terms)
        if found.rows(list, ring, terms) != expected.rows(list, ring, terms):
            raise NotRationalError
    return result


def _defects(basis: RationalBasis, w: Mat2) -> SageMatrix:
    """Return the rational coordinates of ``f|w - f``, as far as they determine it."""
    (piece,) = slash(basis.action, basis.weight, [w], IDENTITY)
    terms = sturm_bound(basis.action, basis.weight) + 1
    field = CyclotomicField(order := lcm(basis.descent.level, piece.turn.denominator))

    def coefficients(frame: Mat2, count: int) -> list[list[SageElement]]:
        found = basis.expansion(frame, count)
        root = field.gen() ** (order // found.level)
        return found.rows(lambda some: [b(root) for b in some], field, count)

    scalar = QQ(piece.scalar.as_integer_ratio()) / int(w.determinant()) ** (basis.weight // 2 - 1)
    turn, rows = field.gen() ** int(piece.turn * order), []
    images = coefficients(piece.frame, int((terms - 1) * piece.ratio) + 1)
    for own, image in zip(coefficients(IDENTITY, terms), images):
        for n in range(0, terms, piece.ratio.denominator):
            own[n] -= scalar * turn ** (m := int(n * piece.ratio)) * image[m]
        rows.append([x for c in own for x in c.list()])
    return matrix(QQ, rows)


def _moved(basis: RationalBasis, w: Mat2) -> SageMatrix:
    """Return the matrix of ``f|w - f``. It is square if the automorphism is rational."""
    if w not in basis.moved:
        try:
            action = automorphism_matrix(basis, partial(slash, basis.action, basis.weight, [w]))
            basis.moved[w] = action - int(w.determinant()) ** (basis.weight // 2 - 1)
        except NotRationalError:
            # Galois may keep their group and move each of them.
            basis.moved[w] = _defects(basis, w)
    return basis.moved[w]


def rows_by_signs(space: RationalSpace, automorphisms: list[Mat2]) -> list[SageMatrix]:
    """Return the forms of weight 2 for each choice of a sign for each rational automorphism."""
    found = [matrix.identity(QQ, space.dimension)]
    for w in automorphisms:
        parts = [_moved(basis, w) for basis in (space.cuspidal, space.eisenstein)]
        if not all(part.is_square() for part in parts):
            return []
        moved = matrix.block_diagonal(*parts, subdivide=False)
        kernels = (
            product(row_relations(product(rows, moved + shift))[1], rows)
            for rows in found
            for shift in (0, 2)
        )
        found = [echelon_form(rows) for rows in kernels if rows.nrows()]
    return found


def fixed_rows(basis: RationalBasis, automorphisms: list[Mat2], dimension: int) -> SageMatrix:
    """Return the reduced echelon basis of the forms that some automorphisms fix.

    They must have the ``dimension`` that those over the complex numbers have.
    """
    rows = matrix.identity(QQ, basis.dimension)
    for w in automorphisms:
        rows = product(row_relations(product(rows, _moved(basis, w)))[1], rows)
    check_dimension(rows.nrows(), dimension)
    return echelon_form(rows)


def fixed_forms(space: RationalSpace, automorphisms: list[Mat2], below: Signature) -> SageMatrix:
    """Return the fixed forms of a whole space: the cusp forms, and then the Eisenstein series."""
    every, cuspidal = (below.dimension(space.cuspidal.weight, choice) for choice in (False, True))
    return matrix.block_diagonal(
        fixed_rows(space.cuspidal, automorphisms, cuspidal),
        fixed_rows(space.eisenstein, automorphisms, every - cuspidal),
        subdivide=False,
    )
