"""Modular symbols with values in a representation, for any subgroup of finite index."""

from __future__ import annotations

from collections.abc import Hashable
from functools import cached_property
from itertools import accumulate, pairwise
from operator import methodcaller

from sage.categories.fields import Fields
from sage.matrix.constructor import matrix
from sage.modules.free_module_element import vector
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing

from ..aliases import CuspLike, Reduction, SageElement, SageMatrix, SageRing, SageVector
from ..interrupts import interruptible_methods, library_call
from ..kernel.matrix import IDENTITY, Mat2
from ..limits import check_size
from ..modules.element import CoordinateElement
from ..modules.module import AmbientModule
from ..polygons.paths import ArcGenerators
from ..reading.points import read_point
from .representations import Representation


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

    def _space(self) -> HomSpace:
        return self.parent()

    def __call__(self, r: CuspLike, s: CuspLike) -> SageElement:
        space, to_vertex = self._space(), self._to_vertex
        total = 0 * to_vertex[0]
        for sign, translate, start, end in space._generators.legs(read_point(r), read_point(s)):
            total += sign * (space._act(translate) * (to_vertex[end] - to_vertex[start]))
        return space._show(total)

    def values(self) -> list[SageElement]:
        """
        Return the values on the generators of the divisors.

        EXAMPLES::

            sage: from sage_farey import ExtendedFareySymbol
            sage: ExtendedFareySymbol(Gamma0(11)).divisor_module().hom(2).gen(1).values()
            [0, 1, 0]
        """
        return list(map(self._space()._show, self._on_generators()))

    def _on_generators(self) -> list[SageVector]:
        space = self._space()
        row = self._coordinates * space._solutions
        return [row[start:end] for start, end in pairwise(range(0, len(row) + 1, space._degree))]

    @cached_property
    def _to_vertex(self) -> list[SageVector]:
        """The value on the path from infinity to each vertex."""
        space = self._space()
        generators, values = space._generators, {}
        for arc, gluing, value in zip(generators.arcs, generators.gluings, self._on_generators()):
            values[generators.polygon.involution[arc]] = -(space._act(gluing.adjugate()) * value)
            values[arc] = value
        return list(accumulate((values[arc] for arc in range(len(values))), initial=0 * values[0]))


@interruptible_methods
class HomSpace(AmbientModule):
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
        self,
        divisors: Hashable,
        generators: ArcGenerators,
        values: Representation,
        original: HomSpace | None = None,
        ring: SageRing | None = None,
    ) -> None:
        """With ``original``, make its base change to ``ring``."""
        self._divisors, self._generators, self._values = divisors, generators, values
        self._original = self if original is None else original
        self._degree = values.act(IDENTITY).nrows()
        if original is None:
            self._solutions = self._solve()
            key: tuple[object, ...] = divisors, values.arguments, self._solutions
        else:
            self._solutions, key = original._solutions.change_ring(ring), original._key
        names = [("phi", i) for i in range(self._solutions.nrows())]
        super().__init__(self._solutions.base_ring(), names, key)

    def _act(self, matrix: Mat2) -> SageMatrix:
        image = self._values.act(matrix)
        return image if self._original is self else image.change_ring(self.base_ring())

    def _over(self, ring: SageRing) -> HomSpace:
        original = self._original
        if ring is original.base_ring():
            return original
        try:
            return HomSpace(self._divisors, self._generators, self._values, original, ring)
        except (TypeError, ZeroDivisionError) as error:
            raise ValueError(
                f"the basis is not defined over {ring}: give base_ring to hom"
            ) from error

    def __reduce__(self) -> Reduction:
        if self._original is self:
            return methodcaller("hom", *self._values.arguments), (self._divisors,)
        return methodcaller("change_ring", self.base_ring()), (self._original,)

    def _solve(self) -> SageMatrix:
        """Return the echelon basis, as the values at the generators."""
        one = self._act(IDENTITY)
        ring = one.base_ring()
        if ring is not ZZ and not (ring in Fields() and ring.is_exact()):
            raise ValueError(
                f"the values must be defined over ZZ or an exact field, not over {ring}"
            )
        equations = self._relation_matrix(one)
        return library_call(
            100 * equations.ncols() ** 3, lambda: equations.right_kernel_matrix(basis="echelon")
        )

    def _relation_matrix(self, one: SageMatrix) -> SageMatrix:
        """Return the equations on the values at the generators."""
        generators, size = self._generators, self._degree
        count, polygon = len(generators.arcs), generators.polygon
        check_size(
            50 * (count * size) ** 2, f"a basis of modular symbols of rank near {count * size}"
        )
        first_row, blocks = [], []
        sign = one - one if polygon.odd else one - self._act(-IDENTITY)
        for i, (arc, gluing) in enumerate(zip(generators.arcs, generators.gluings)):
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

    def _show(self, value: SageVector) -> SageElement:
        """Return a value as a polynomial if it stands for one, and otherwise as a vector."""
        if self._values.weight is None:
            return vector(value)
        polynomials = PolynomialRing(self.base_ring(), "X,Y")
        return polynomials({(self._degree - 1 - j, j): entry for j, entry in enumerate(value)})

    def _repr_(self) -> str:
        return (
            f"Modular symbols of rank {self.rank()} over {self.base_ring()} "
            f"with values in a module of rank {self._degree}"
        )
