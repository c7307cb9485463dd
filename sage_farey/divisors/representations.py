"""The modules in which modular symbols take their values."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from sage.matrix.constructor import matrix
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.structure.element import Matrix

from sage_farey.engine.topology.polygons.polygon import Polygon
from sage_farey.kernel.matrix import IDENTITY, Mat2
from sage_farey.support import to_sage
from sage_farey.support.aliases import SageMatrix, SageRing
from sage_farey.support.limits import check_size
from sage_farey.support.messages import brief
from sage_farey.support.progress import with_progress
from sage_farey.support.reading.rings import read_ring
from sage_farey.support.reading.scalars import read_integer

# Above this degree, FLINT is faster for each matrix than NumPy for all at once.
_MOST_ROUNDS = 20
_ENTRIES_AT_ONCE = 2**16


class Representation(NamedTuple):
    """A left action on columns."""

    act: Callable[[Mat2], SageMatrix]
    # The weight if the columns stand for polynomials, and the arguments that give ``hom`` this.
    weight: int | None
    arguments: tuple[object, ...]

    def rank(self) -> int:
        return self.act(IDENTITY).nrows() if self.weight is None else self.weight - 1

    def side_by_side(self, matrices: Sequence[Mat2]) -> SageMatrix:
        """Return the actions of some matrices, one after another in a wide matrix."""
        if self.weight is None:
            return matrix.block([list(map(self.act, matrices))], subdivide=False)
        actions = polynomial_actions(self.weight - 2, matrices).transpose(1, 0, 2)
        rows = actions.reshape(len(actions), -1)
        result, step = matrix(self.arguments[2], *rows.shape), _ENTRIES_AT_ONCE // rows.shape[1] + 1
        starts = range(0, len(rows), step)
        for start in with_progress(starts, "blocks of relations written", len(starts)):
            block = to_sage.integer_array(rows[start : start + step])
            result.set_block(start, 0, block.change_ring(result.base_ring()))
        return result


def _images(degree: int, g: Mat2) -> list[list[Integer]]:
    """Return the image of each monomial by ``P(X, Y) -> P(d X - b Y, -c X + a Y)``."""
    (a, b, c, d), x = map(Integer, g), PolynomialRing(ZZ, "x").gen()
    powers = with_progress(range(degree + 1), "monomials moved", degree + 1)
    images = ((d - b * x) ** (degree - j) * (a * x - c) ** j for j in powers)
    return [image.padded_list(degree + 1) for image in images]


def polynomial_actions(degree: int, matrices: Sequence[Mat2]) -> np.ndarray:
    """Return the actions of many matrices on the polynomials of a degree."""
    if degree > _MOST_ROUNDS and matrices:
        listed = with_progress(matrices, "matrices applied", len(matrices))
        # NumPy would ask each of Sage's integers whether it is an array.
        columns = [[list(map(int, image)) for image in _images(degree, g)] for g in listed]
        return np.array(columns, dtype=object).swapaxes(1, 2)
    images = np.ones((1, 1, len(matrices)), dtype=object)
    a, b, c, d = np.array([list(map(int, m)) for m in matrices], dtype=object).reshape(-1, 4).T
    # Each round multiplies all images by that of X, and the last one by that of Y too.
    for size in range(1, degree + 1):
        larger = np.zeros((size + 1, size + 1, len(matrices)), dtype=object)
        larger[:-1, :-1], larger[:-1, -1] = images * d, images[:, -1] * -c
        larger[1:, :-1] -= images * b
        larger[1:, -1] += images[:, -1] * a
        images = larger
    return images.transpose(2, 0, 1)


def polynomials(weight: object, ring: SageRing) -> Representation:
    """Return the action on the homogeneous polynomials of degree ``weight - 2``."""
    degree = read_integer(weight, "the weight") - 2
    if degree < 0:
        raise ValueError(f"the weight must be at least 2, not {weight}")
    ring = read_ring(ring, "the base ring must be a ring")
    check_size(degree**3, f"a matrix of weight {brief(degree + 2)}")

    def act(g: Mat2) -> SageMatrix:
        return matrix(ring, _images(degree, g)).transpose()

    return Representation(act, degree + 2, (degree + 2, None, ring))


def supplied(representation: object, polygon: Polygon) -> Representation:
    """Return a user's representation, after trying it on the generators of a polygon."""
    function = getattr(representation, "representation_matrix", representation)
    if not callable(function):
        raise TypeError(f"a representation must be a function, not {brief(representation)}")

    def act(g: Mat2) -> SageMatrix:
        image = function(to_sage.element(g))
        if not (isinstance(image, Matrix) and image.is_square() and image.nrows()):
            raise TypeError(f"a representation must return square matrices, not {brief(image)}")
        return image

    if not act(IDENTITY).is_one():
        raise ValueError("that is not a representation: the identity does not act as 1")
    generators = list(polygon.generators())
    for g, h in zip(generators, generators[1:] + generators[:1]):
        for right in (h, g, g.adjugate()):
            if act(g * right) != act(g) * act(right):
                raise ValueError(
                    f"that is not a left representation: it does not respect the product "
                    f"of {brief(g)} and {brief(right)}"
                )
    return Representation(act, None, (None, representation))
