"""Modular symbols with values in a representation, for any subgroup of finite index."""

from collections.abc import Callable
from functools import cached_property
from itertools import accumulate, pairwise
from operator import methodcaller
from typing import Any

from sage.categories.fields import Fields
from sage.matrix.constructor import matrix
from sage.modules.free_module_element import vector
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.structure.element import Matrix

from .. import native
from ..aliases import Self
from ..coordinates import CoordinateElement, CoordinateModule
from ..interrupts import interruptible_methods, library_call
from ..kernel.matrix import IDENTITY, Mat2
from ..limits import reserve
from ..reading.messages import brief
from ..reading.points import read_point
from ..reading.scalars import read_integer


@interruptible_methods
class HomElement(CoordinateElement):
    """
    A modular symbol with values in a representation. Call it on the two ends of a path.

    EXAMPLES::

        sage: from sage_farey import ExtendedFareySymbol
        sage: phi = ExtendedFareySymbol(SL2Z).divisor_module().hom(12).gen(0)
        sage: phi(oo, 0)
        X^10 - Y^10
        sage: phi(0, 1/3) + phi(1/3, oo) == phi(0, oo)
        True
    """

    def __call__(self, r: Any, s: Any) -> Any:
        space = self.parent()
        total = 0 * self._to_vertex[0]
        for point, sign in ((read_point(r), -1), (read_point(s), 1)):
            for translate, start, end in space._divisors._symbol._word_solver.legs(point):
                total += sign * (
                    space._act(translate) * (self._to_vertex[end] - self._to_vertex[start])
                )
        return space._show(total)

    def values(self) -> list[Any]:
        """
        Return the values on the generators of the divisors.

        EXAMPLES::

            sage: from sage_farey import ExtendedFareySymbol
            sage: ExtendedFareySymbol(Gamma0(11)).divisor_module().hom(2).gen(1).values()
            [0, 1, 0]
        """
        return list(map(self.parent()._show, self._on_generators()))

    def _on_generators(self) -> list[Any]:
        space = self.parent()
        row = self._coordinates * space._solutions
        return [row[start:end] for start, end in pairwise(range(0, len(row) + 1, space._degree))]

    @cached_property
    def _to_vertex(self) -> list[Any]:
        """The value on the path from infinity to each vertex."""
        space = self.parent()
        divisors, values = space._divisors, {}
        for arc, gluing, value in zip(divisors._arcs, divisors._gluings, self._on_generators()):
            values[divisors._polygon.involution[arc]] = -(space._act(gluing.adjugate()) * value)
            values[arc] = value
        return list(accumulate((values[arc] for arc in range(len(values))), initial=0 * values[0]))


@interruptible_methods
class HomSpace(CoordinateModule):
    r"""
    The module `\mathrm{Hom}_\Gamma(\Delta_0, V)`, with an echelon basis ``phi0, phi1, ...``.

    Get it from :meth:`~sage_farey.divisors.module.DivisorModule.hom`. Its elements satisfy
    `\varphi(g r, g s) = g \varphi(r, s)`.

    EXAMPLES::

        sage: from sage_farey import ExtendedFareySymbol
        sage: V = ExtendedFareySymbol(Gamma0(11)).divisor_module().hom(4); V
        Modular symbols of rank 6 over Rational Field with values in a module of rank 3
        sage: V.gen(0) - 2 * V.gen(3)
        phi0 - 2*phi3
    """

    Element = HomElement

    def __init__(
        self, divisors: Any, act: Callable[[Mat2], Any], arguments: tuple[Any, ...]
    ) -> None:
        self._divisors, self._act, self._arguments = divisors, act, arguments
        one = act(IDENTITY)
        self._degree = one.nrows()
        ring = one.base_ring()
        if ring is not ZZ and not (ring in Fields() and ring.is_exact()):
            raise ValueError(
                f"the values must be defined over ZZ or an exact field, not over {ring}"
            )
        equations = self._relation_matrix(one)
        self._solutions = library_call(
            100 * equations.ncols() ** 3, lambda: equations.right_kernel_matrix(basis="echelon")
        )
        super().__init__(ring, self._solutions.nrows())

    @classmethod
    def of_weight(cls, divisors: Any, weight: Any, ring: Any) -> Self:
        degree = read_integer(weight, "the weight") - 2
        if degree < 0:
            raise ValueError(f"the weight must be at least 2, not {weight}")
        reserve(degree**3, f"a matrix of weight {brief(degree + 2)}")
        x = PolynomialRing(ZZ, "x").gen()

        def act(g: Mat2) -> Any:
            a, b, c, d = map(Integer, g)
            images = ((d - b * x) ** (degree - j) * (a * x - c) ** j for j in range(degree + 1))
            return matrix(ring, [image.padded_list(degree + 1) for image in images]).transpose()

        return cls(divisors, act, (degree + 2, None, ring))

    @classmethod
    def of_representation(cls, divisors: Any, representation: Any) -> Self:
        function = getattr(representation, "representation_matrix", representation)
        if not callable(function):
            raise TypeError(f"a representation must be a function, not {brief(representation)}")

        def act(g: Mat2) -> Any:
            image = function(native.element(g))
            if not (isinstance(image, Matrix) and image.is_square() and image.nrows()):
                raise TypeError(f"a representation must return square matrices, not {brief(image)}")
            return image

        if not act(IDENTITY).is_one():
            raise ValueError("that is not a representation: the identity does not act as 1")
        generators = list(divisors._polygon.generators())
        for g, h in zip(generators, generators[1:] + generators[:1]):
            for right in (h, g, g.adjugate()):
                if act(g * right) != act(g) * act(right):
                    raise ValueError(
                        f"that is not a left representation: it does not respect the product "
                        f"of {brief(g)} and {brief(right)}"
                    )
        return cls(divisors, act, (None, representation))

    def _relation_matrix(self, one: Any) -> Any:
        """Return the equations on the values at the generators."""
        divisors, size = self._divisors, self._degree
        count, polygon = len(divisors._arcs), divisors._polygon
        reserve(50 * (count * size) ** 2, f"a basis of modular symbols of rank near {count * size}")
        first_row, blocks = [], []
        sign = one - one if polygon.odd else one - self._act(-IDENTITY)
        for i, (arc, gluing) in enumerate(zip(divisors._arcs, divisors._gluings)):
            order = polygon.orders[arc]
            first_row.append(one if order else one - self._act(gluing.adjugate()))
            if order:
                image = self._act(gluing)
                blocks.append((i, one + image if order == 2 else one + image + image * image))
            if sign:
                blocks.append((i, sign))
        equations = matrix(one.base_ring(), (1 + len(blocks)) * size, count * size)
        for i, block in enumerate(first_row):
            equations.set_block(0, i * size, block)
        for row, (i, block) in enumerate(blocks, 1):
            equations.set_block(row * size, i * size, block)
        return equations

    def _show(self, value: Any) -> Any:
        """Return a value as a polynomial if it stands for one, and otherwise as a vector."""
        if self._arguments[0] is None:
            return vector(value)
        polynomials = PolynomialRing(self.base_ring(), "X,Y")
        return polynomials({(self._degree - 1 - j, j): entry for j, entry in enumerate(value)})

    def _key(self) -> tuple[Any, ...]:
        return self._divisors, self._arguments, self._solutions

    def _basis_name(self, i: int) -> tuple[str, int]:
        return "phi", i

    def _repr_(self) -> str:
        return (
            f"Modular symbols of rank {self.rank()} over {self.base_ring()} "
            f"with values in a module of rank {self._degree}"
        )

    def __reduce__(self) -> tuple[Any, ...]:
        return methodcaller("hom", *self._arguments), (self._divisors,)
