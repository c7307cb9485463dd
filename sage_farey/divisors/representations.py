"""The modules in which modular symbols take their values."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from sage.matrix.constructor import matrix
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.structure.element import Matrix

from .. import native
from ..aliases import SageMatrix, SageRing
from ..kernel.matrix import IDENTITY, Mat2
from ..limits import check_size
from ..polygons.polygon import Polygon
from ..reading.messages import brief
from ..reading.scalars import read_integer


class Representation(NamedTuple):
    """A left action on columns."""

    act: Callable[[Mat2], SageMatrix]
    # The weight if the columns stand for polynomials, and the arguments that give ``hom`` this.
    weight: int | None
    arguments: tuple[object, ...]


def polynomials(weight: object, ring: SageRing) -> Representation:
    """Return the action on the homogeneous polynomials of degree ``weight - 2``."""
    degree = read_integer(weight, "the weight") - 2
    if degree < 0:
        raise ValueError(f"the weight must be at least 2, not {weight}")
    check_size(degree**3, f"a matrix of weight {brief(degree + 2)}")
    x = PolynomialRing(ZZ, "x").gen()

    def act(g: Mat2) -> SageMatrix:
        a, b, c, d = map(Integer, g)
        images = ((d - b * x) ** (degree - j) * (a * x - c) ** j for j in range(degree + 1))
        return matrix(ring, [image.padded_list(degree + 1) for image in images]).transpose()

    return Representation(act, degree + 2, (degree + 2, None, ring))


def supplied(representation: object, polygon: Polygon) -> Representation:
    """Return a user's representation, after trying it on the generators of a polygon."""
    function = getattr(representation, "representation_matrix", representation)
    if not callable(function):
        raise TypeError(f"a representation must be a function, not {brief(representation)}")

    def act(g: Mat2) -> SageMatrix:
        image = function(native.element(g))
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
