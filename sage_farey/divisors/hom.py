"""Modular symbols with values in a representation, for any subgroup of finite index."""

from __future__ import annotations

from functools import cached_property
from itertools import accumulate, pairwise
from operator import methodcaller

from sage.arith.functions import lcm
from sage.misc.latex import latex
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from sage_farey.engine.hecke.classical import ClassicalGroup
from sage_farey.engine.topology.polygons.paths import ArcGenerators
from sage_farey.kernel.matrix import Mat2
from sage_farey.modules.base import CoordinateModule
from sage_farey.modules.element import CoordinateElement
from sage_farey.modules.module import AmbientModule
from sage_farey.support.aliases import (
    CuspLike,
    Reduction,
    SageElement,
    SageMatrix,
    SageRing,
    SageVector,
    Unread,
)
from sage_farey.support.interrupts import interruptible_methods
from sage_farey.support.messages import brief
from sage_farey.support.reading.points import read_point

from .cuspidal import cuspidal_span
from .operators import SymbolOperators
from .representations import Moments, Polynomials, Representation
from .solutions import solve_relations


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

    def __init__(self, parent: HomSpace, coordinates: SageVector) -> None:
        if not parent._solutions.is_free():
            coordinates = parent._solutions.reduced(coordinates.row()).row(0)
        super().__init__(parent, coordinates)

    def _space(self) -> HomSpace:
        return self.parent()

    def _additive_order(self) -> SageElement:
        if self._space()._solutions.is_free():
            return super()._additive_order()
        return lcm(
            n // n.gcd(c.lift()) for n, c in zip(self._space().invariants(), self._coordinates)
        )

    def __call__(self, r: CuspLike, s: CuspLike) -> SageElement:
        """
        Return the value on a path.

        INPUT:

        - ``r``, ``s`` -- the cusps at which the path starts and ends

        EXAMPLES::

            sage: from sage_farey import ExtendedFareySymbol
            sage: ExtendedFareySymbol(Gamma0(11)).divisor_module().hom(2).gen(1)(0, 1/3)
            1
        """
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
        row = space._solutions.values(self._coordinates)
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
        divisors: Unread,
        generators: ArcGenerators,
        values: Representation,
        original: HomSpace | None = None,
        ring: SageRing | None = None,
    ) -> None:
        """With ``original``, make its base change to ``ring``."""
        self._divisors, self._generators, self._values = divisors, generators, values
        self._original = self if original is None else original
        self._degree = values.rank
        if original is None:
            self._solutions = solve_relations(generators, values)
            key: tuple[object, ...] = divisors, values.arguments, self._solutions
        else:
            self._solutions, key = original._solutions.over(ring), original._key
        names = [("phi", i) for i in range(self._solutions.rank)]
        super().__init__(self._solutions.ring, names, key)

    def _in_own_ring(self, entries: SageMatrix) -> SageMatrix:
        try:
            return entries if self._original is self else entries.change_ring(self.base_ring())
        except (TypeError, ZeroDivisionError) as error:
            raise ValueError(f"this matrix is not defined over {self.base_ring()}") from error

    def _act(self, matrix: Mat2) -> SageMatrix:
        return self._in_own_ring(self._values.act(matrix))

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

    @cached_property
    def _operators(self) -> SymbolOperators:
        if self._original is not self:
            return self._original._operators
        if not isinstance(self._values, Polynomials | Moments):
            raise ValueError("this needs the polynomials of a weight, not a representation")
        return SymbolOperators(self._generators, self._values, self._solutions)

    def _check_polynomials(self) -> None:
        if not isinstance(self._values, Polynomials):
            raise ValueError("this needs the polynomials of a weight, not a representation or Symk")

    def _check_free(self) -> None:
        if not self._solutions.is_free():
            raise ValueError(
                f"submodules and linear maps need a free module, and this one has the invariants "
                f"{brief(self.invariants())}"
            )

    def _classical_group(self, kind: str) -> ClassicalGroup:
        if self._operators.classical_group is None:
            raise ClassicalGroup.refusal(kind, "this one")
        return self._operators.classical_group

    def _hecke_matrix(self, n: int) -> SageMatrix:
        return self._in_own_ring(self._operators.hecke(self._classical_group("Hecke"), n))

    def _action_matrix(self, matrix: Mat2) -> SageMatrix:
        return self._in_own_ring(self._operators.automorphism(matrix))

    def invariants(self) -> tuple[Integer, ...]:
        r"""
        Return the additive order of each element of the basis, with 0 for infinity.

        Over `\ZZ/n` the module need not be free. It is then the direct sum of the cyclic modules
        that the basis generates, and a coordinate counts only modulo its invariant.

        EXAMPLES::

            sage: from sage_farey import ExtendedFareySymbol
            sage: D = ExtendedFareySymbol(Gamma0(13)).divisor_module()
            sage: D.hom(2, base_ring=Zmod(12)).invariants()
            (12, 6)
        """
        return tuple(map(Integer, self._solutions.orders))

    def petersson_matrix(self) -> SageMatrix:
        """
        Return the matrix of the algebraic Petersson pairing, for any group.

        This is the pairing of Bernardi and Perrin-Riou's *Symboles modulaires et produit de
        Petersson*, as in PARI's ``mspetersson``. It is alternating in even weight and symmetric in
        odd weight, and its kernel is spanned by the symbols of the cusps.

        EXAMPLES::

            sage: from sage_farey import ExtendedFareySymbol
            sage: ExtendedFareySymbol(Gamma0(11)).divisor_module().hom(2).petersson_matrix()
            [ 0  0  0]
            [ 0  0 -1]
            [ 0  1  0]
        """
        self._check_polynomials()
        return self._in_own_ring(self._operators.petersson())

    def cuspidal_submodule(self) -> CoordinateModule:
        """
        Return a complement of the symbols of the cusps, with twice the dimension of the cusp forms.

        For a congruence group it is the one that the periods of the cusp forms span. For other
        groups that span is in general not defined over the rationals, and this is the complement
        on which the pivot coordinates of those symbols vanish.

        EXAMPLES::

            sage: from sage_farey import ExtendedFareySymbol
            sage: V = ExtendedFareySymbol(SL2Z).divisor_module().hom(12)
            sage: V.cuspidal_submodule().hecke_matrix(2)
            [-24   0]
            [  0 -24]
        """
        self._check_polynomials()
        if self._original is not self:
            return self._original.cuspidal_submodule().change_ring(self.base_ring())
        if self.base_ring().characteristic():
            raise ValueError(
                "the cusp forms have no complement in positive characteristic; "
                "take the cuspidal submodule over ZZ or QQ, and use change_ring"
            )
        if self.base_ring() in (ZZ, QQ):
            return self._submodule(cuspidal_span(self._operators))
        # The echelon basis is the same over each field.
        rational = self._divisors.hom(self._values.weight).cuspidal_submodule()
        return self.submodule(rational.free_module().basis_matrix())

    def _show(self, value: SageVector) -> SageElement:
        return self._values.show(value)

    def _latex_(self) -> str:
        values = f"{latex(self.base_ring())}^{{{self._degree}}}"
        return rf"\mathrm{{Hom}}_\Gamma(\Delta_0, {values})"

    def _repr_(self) -> str:
        size = f"of rank {self.rank()}"
        if not self._solutions.is_free():
            size = f"with invariants {self.invariants()}"
        return (
            f"Modular symbols {size} over {self.base_ring()} "
            f"with values in a module of rank {self._degree}"
        )
