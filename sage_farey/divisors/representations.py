"""The modules in which modular symbols take their values."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from sage.categories.fields import Fields
from sage.matrix.constructor import matrix
from sage.modules.free_module_element import vector
from sage.rings.abc import IntegerModRing
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.structure.element import Matrix

from sage_farey.engine.topology.polygons.polygon import Polygon
from sage_farey.kernel.matrix import IDENTITY, Mat2
from sage_farey.support import to_sage
from sage_farey.support.aliases import SageElement, SageMatrix, SageModule, SageRing, SageVector
from sage_farey.support.limits import check_size
from sage_farey.support.messages import brief
from sage_farey.support.progress import with_progress

from .moments import acting_matrix, is_plain

# Above this degree, FLINT is faster for each matrix than NumPy for all at once.
_MOST_ROUNDS = 20
_ENTRIES_AT_ONCE = 2**16


class Representation:
    """A left action on columns over a ring. ``arguments`` are those that give ``hom`` this.

    With a ``weight``, it is also one of matrices of other determinants, and there are operators.
    """

    weight: int | None = None

    def __init__(self, ring: SageRing, rank: int, arguments: tuple[object, ...]) -> None:
        is_field = ring in Fields() and ring.is_exact()
        if not (is_field or ring is ZZ or (isinstance(ring, IntegerModRing) and ring.order() > 1)):
            raise ValueError(
                f"the relations cannot be solved over {ring}: that needs ZZ, Z/n or an exact "
                "field; solve them over one of those, and use change_ring"
            )
        self.ring, self.rank, self.arguments = ring, rank, arguments

    def act(self, g: Mat2) -> SageMatrix:
        raise NotImplementedError

    def actions(self, matrices: Sequence[Mat2]) -> np.ndarray:
        """Return the entries of many actions, or integers that stand for them."""
        entries = [entry for g in matrices for entry in self.act(g).list()]
        return np.fromiter(entries, object, len(entries)).reshape(-1, self.rank, self.rank)

    def side_by_side(self, matrices: Sequence[Mat2]) -> SageMatrix:
        """Return the actions of some matrices, one after another in a wide matrix."""
        return matrix.block([list(map(self.act, matrices))], subdivide=False)

    def show(self, value: SageVector) -> SageElement:
        """Return a column as users see it. It may lie over another ring."""
        return vector(value)

    def check(self, polygon: Polygon) -> None:
        """Try the law of an action on the generators of a polygon."""
        if not self.act(IDENTITY).is_one():
            raise ValueError("that is not a representation: the identity does not act as 1")
        generators, act = list(polygon.generators()), self.act
        for g, h in zip(generators, generators[1:] + generators[:1]):
            for right in (h, g, g.adjugate()):
                if act(g * right) != act(g) * act(right):
                    raise ValueError(
                        f"that is not a left representation: it does not respect the product "
                        f"of {brief(g)} and {brief(right)}"
                    )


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


class Polynomials(Representation):
    """The homogeneous polynomials of degree ``weight - 2``."""

    weight: int

    def __init__(self, weight: int, ring: SageRing) -> None:
        if weight < 2:
            raise ValueError(f"the weight must be at least 2, not {weight}")
        check_size((weight - 2) ** 3, f"a matrix of weight {brief(weight)}")
        super().__init__(ring, weight - 1, (weight, None, ring))
        self.weight = weight

    def act(self, g: Mat2) -> SageMatrix:
        return matrix(self.ring, _images(self.weight - 2, g)).transpose()

    def actions(self, matrices: Sequence[Mat2]) -> np.ndarray:
        return polynomial_actions(self.weight - 2, matrices)

    def side_by_side(self, matrices: Sequence[Mat2]) -> SageMatrix:
        rows = self.actions(matrices).transpose(1, 0, 2).reshape(self.rank, -1)
        result, step = matrix(self.ring, *rows.shape), _ENTRIES_AT_ONCE // rows.shape[1] + 1
        starts = range(0, len(rows), step)
        for start in with_progress(starts, "blocks of relations written", len(starts)):
            block = to_sage.integer_array(rows[start : start + step])
            result.set_block(start, 0, block.change_ring(self.ring))
        return result

    def show(self, value: SageVector) -> SageElement:
        ring = PolynomialRing(value.base_ring(), "X,Y")
        return ring({(self.rank - 1 - j, j): entry for j, entry in enumerate(value)})


class Moments(Representation):
    """One of Sage's ``Symk``. A matrix acts here as its adjugate does there, from the right."""

    weight: int

    def __init__(self, module: SageModule) -> None:
        self._module, self.weight = module, int(module.weight()) + 2
        check_size((self.weight - 2) ** 3, f"a matrix of weight {brief(self.weight)}")
        super().__init__(module.base_ring(), self.weight - 1, (None, module))
        self.is_plain = is_plain(module)

    def act(self, g: Mat2) -> SageMatrix:
        if self.is_plain:
            return matrix(self.ring, _images(self.weight - 2, Mat2(g.a, g.c, g.b, g.d)))
        return acting_matrix(self._module, g.adjugate(), self.rank).transpose()

    def show(self, value: SageVector) -> SageElement:
        if value.base_ring() is self.ring:
            return self._module(list(value))
        # Sage's change of ring forgets a twist by the determinant.
        return self._module.change_ring(value.base_ring())(list(value)) if self.is_plain else value


class Supplied(Representation):
    """A user's function from the group to matrices."""

    def __init__(self, representation: object) -> None:
        function = getattr(representation, "representation_matrix", representation)
        if not callable(function):
            raise TypeError(f"a representation must be a function, not {brief(representation)}")
        self._function = function
        one = self.act(IDENTITY)
        super().__init__(one.base_ring(), one.nrows(), (None, representation))

    def act(self, g: Mat2) -> SageMatrix:
        image = self._function(to_sage.element(g))
        if not (isinstance(image, Matrix) and image.is_square() and image.nrows()):
            raise TypeError(f"a representation must return square matrices, not {brief(image)}")
        return image
