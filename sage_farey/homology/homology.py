"""The first homology of a modular curve, as a Sage parent with a symplectic basis."""

from functools import cached_property, reduce
from operator import methodcaller
from typing import Any

import numpy as np
from sage.modular.modsym.element import ModularSymbolsElement
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ

from .. import native
from ..coordinates import CoordinateElement, CoordinateModule
from ..cosets.generators import conjugated
from ..cycles.basis import Cycles, exact_product
from ..cycles.hecke import HeckeGroup, hecke_factors
from ..interrupts import interruptible_methods
from ..kernel.matrix import IDENTITY, Mat2
from ..limits import reserve
from ..periods.matrices import Periods
from ..reading.classes import read_class
from ..reading.matrices import read_element, read_invertible
from ..reading.messages import brief
from ..reading.points import INFINITY, read_point
from ..reading.scalars import read_integer, read_positive
from .modular_symbols import sage_space


@interruptible_methods
class HomologyClass(CoordinateElement):
    """
    An element of :class:`Homology`.

    EXAMPLES::

        sage: from sage_farey import NormalizedFareySymbol
        sage: H = NormalizedFareySymbol(Gamma0(37)).homology()
        sage: a1, a2, b1, b2 = H.basis()
        sage: x = 2 * a1 - b2; x, x.vector()
        (2*a1 - b2, (2, 0, 0, -1))
    """

    def paths(self) -> list[tuple[Integer, tuple[Any, Any]]]:
        """
        Return this class as a sum of short closed paths, each with its coefficient.

        EXAMPLES::

            sage: from sage_farey import NormalizedFareySymbol
            sage: H = NormalizedFareySymbol(Gamma0(37)).homology()
            sage: paths = H.gen(1).paths(); paths
            [(-1, (4/7, 0)), (1, (1/2, 1/3))]
            sage: sum(n * H.path(r, s) for n, (r, s) in paths)
            a2
        """
        cycles = self.parent()._cycles
        used = self._coordinates.nonzero_positions()
        row = np.array([[int(self._coordinates[i]) for i in used]], dtype=object)
        counts = exact_product(row, cycles.basis_in_loops[used])[0].tolist()
        return [
            (Integer(count), (native.cusp(start), native.cusp(end)))
            for count, (start, end) in zip(counts, cycles.loops)
            if count
        ]

    def modular_symbol(self, M: Any) -> Any:
        """
        Return this class as an element of ``M = ModularSymbols(G, 2)`` or of a subspace.

        EXAMPLES::

            sage: from sage_farey import NormalizedFareySymbol
            sage: H = NormalizedFareySymbol(Gamma0(11)).homology()
            sage: M = ModularSymbols(11)
            sage: H.path(0, 1/3).modular_symbol(M) == M.modular_symbol([0, 1/3])
            True
        """
        return self.parent()._modular_symbols([self], M)[0]


@interruptible_methods
class Homology(CoordinateModule):
    r"""
    `H_1(X, \ZZ)` of a modular curve, with the basis `a_1, \dots, a_g, b_1, \dots, b_g`.

    Get it from :meth:`~sage_farey.NormalizedFareySymbol.homology`. The basis is symplectic:
    `a_i \cdot b_i = 1`. As everywhere in Sage, the matrix of an operator acts on rows.

    Call it to make a class. One rule says how the argument is read:

    - a flat list of integers gives coordinates;
    - any other form of matrix, such as ``[[a, b], [c, d]]``, is an element of the group;
    - a pair of ``Cusp`` objects is a path;
    - a cuspidal modular symbol of weight 2 stands for itself.

    A pair such as ``[1/2, 0]`` is a path too, but gives a warning, since ``[1, 0]`` is not: use
    :meth:`path`.

    EXAMPLES::

        sage: from sage_farey import NormalizedFareySymbol
        sage: S = NormalizedFareySymbol(Gamma0(11))
        sage: H = S.homology()
        sage: H([2, 1]), H(S.symplectic_paths()[0]), H(Gamma0(11)([7, -2, 11, -3]))
        (2*a1 + b1, a1, b1)
        sage: H(ModularSymbols(11).modular_symbol([0, 1/3]))
        a1
        sage: TestSuite(H).run()
    """

    Element = HomologyClass

    def __init__(self, symbol: Any) -> None:
        self._symbol = symbol
        self._cycles = Cycles(symbol._polygon)
        self._bases_in_sage: dict[Any, Any] = {}
        super().__init__(ZZ, 2 * self._cycles.genus)

    def _key(self) -> tuple[Any, ...]:
        return (self._symbol,)

    def _basis_name(self, i: int) -> tuple[str, int]:
        return "ab"[i // self._cycles.genus], i % self._cycles.genus + 1

    def _repr_(self) -> str:
        return (
            f"Homology of rank {self.rank()} of the modular curve of {self._symbol._group_name()}"
        )

    def _latex_(self) -> str:
        return rf"H_1(X, \mathbf{{Z}}) \cong \mathbf{{Z}}^{{{self.rank()}}}"

    def __reduce__(self) -> tuple[Any, ...]:
        return methodcaller("homology"), (self._symbol,)

    def _element_constructor_(self, x: Any) -> Any:
        if isinstance(x, ModularSymbolsElement):
            x = sage_space(x.parent()).coordinates(x, self._cycles)
            if not all(entry in ZZ for entry in x):
                raise ValueError("the modular symbol is not in the integral homology")
        elif not isinstance(x, CoordinateElement):
            kind, x = read_class(x)
            if kind == "matrix":
                return self.class_of(x)
            if kind == "path":
                return self.path(*x)
            if kind == "coordinates" and len(x) != self.rank():
                raise ValueError(
                    f"expected {self.rank()} coordinates, not {len(x)}; "
                    "for a path use path(r, s), and for a matrix class_of(g)"
                )
        return super()._element_constructor_(x)

    def _test_symplectic_basis(self, **options: Any) -> None:
        """Check that the arcs of the handles, followed from their ends, are the basis."""
        tester = self._tester(**options)
        paths = self._symbol.symplectic_paths()
        tester.assertEqual([self.path(*ends) for ends in paths], self.basis())

    def group(self) -> Any:
        """
        Return the group of the modular curve.

        EXAMPLES::

            sage: from sage_farey import NormalizedFareySymbol
            sage: H = NormalizedFareySymbol(Gamma0(37)).homology()
            sage: H.group()
            Congruence Subgroup Gamma0(37)
        """
        return self._symbol.group()

    def farey_symbol(self) -> Any:
        """
        Return the normalized symbol whose handles are the basis.

        EXAMPLES::

            sage: from sage_farey import NormalizedFareySymbol
            sage: H = NormalizedFareySymbol(Gamma0(37)).homology()
            sage: H.farey_symbol().homology() is H
            True
        """
        return self._symbol

    def genus(self) -> Integer:
        """
        Return the genus, which is half the rank.

        EXAMPLES::

            sage: from sage_farey import NormalizedFareySymbol
            sage: H = NormalizedFareySymbol(Gamma0(37)).homology()
            sage: H.genus()
            2
        """
        return Integer(self._cycles.genus)

    def intersection_matrix(self) -> Any:
        """
        Return the matrix of the intersection pairing.

        EXAMPLES::

            sage: from sage_farey import NormalizedFareySymbol
            sage: NormalizedFareySymbol(Gamma0(11)).homology().intersection_matrix()
            [ 0  1]
            [-1  0]
        """
        reserve(24 * self.rank() ** 2, f"a matrix of size {self.rank()}")
        return native.integer_array(
            np.kron([[0, 1], [-1, 0]], np.eye(self._cycles.genus, dtype=int))
        )

    def path(self, r: Any, s: Any) -> Any:
        """
        Return the class of the path from a cusp to an equivalent one.

        EXAMPLES::

            sage: from sage_farey import NormalizedFareySymbol
            sage: H = NormalizedFareySymbol(Gamma0(11)).homology()
            sage: H.path(0, 1/2)
            a1 + b1
            sage: H.path(0, oo)
            Traceback (most recent call last):
            ...
            ValueError: the path is not closed: the cusps 0 and +Infinity are not equivalent
        """
        start, end = read_point(r), read_point(s)
        action = self._cycles.action
        if action.cusp_of(start) != action.cusp_of(end):
            raise ValueError(
                f"the path is not closed: the cusps {brief(r)} and {brief(s)} are not equivalent"
            )
        return self(self._cycles.class_of([(start, end)]).tolist())

    def class_of(self, g: Any) -> Any:
        """
        Return the class of the path from any point to its image by an element of the group.

        EXAMPLES::

            sage: from sage_farey import NormalizedFareySymbol
            sage: NormalizedFareySymbol(Gamma0(11)).homology().class_of([8, -3, 11, -4])
            -a1
        """
        matrix = read_element(g)
        if self._cycles.action.lift(matrix) is None:
            raise ValueError(f"the matrix {brief(matrix)} is not in the group")
        return self(self._cycles.class_of([(INFINITY, (matrix.a, matrix.c))]).tolist())

    def _modular_symbols(self, classes: list[Any], space: Any) -> list[Any]:
        view = sage_space(space)
        if view.ambient not in self._bases_in_sage:
            self._bases_in_sage[view.ambient] = view.basis_rows(self._cycles)
        ambient, rows = space.ambient_module(), self._bases_in_sage[view.ambient]
        vectors = [x.vector() * rows for x in classes]
        if space is not ambient and not all(vector in space.free_module() for vector in vectors):
            raise ValueError("the class does not lie in that subspace of modular symbols")
        return [ambient(vector) for vector in vectors]

    @cached_property
    def _hecke_group(self) -> HeckeGroup:
        group = HeckeGroup.recognize(self._cycles.unimodular)
        if group is None:
            raise ValueError(
                "Hecke, diamond and Atkin-Lehner operators need a group Gamma0, Gamma1 or GammaH, "
                f"not {self._symbol._group_name()}"
            )
        return group

    def hecke_matrix(self, n: int) -> Any:
        """
        Return the matrix of the Hecke operator `T_n`, for ``Gamma0``, ``Gamma1`` or ``GammaH``.

        EXAMPLES::

            sage: from sage_farey import NormalizedFareySymbol
            sage: NormalizedFareySymbol(Gamma0(37)).homology().hecke_matrix(2).charpoly().factor()
            x^2 * (x + 2)^2
        """
        n, group, cycles = (
            read_positive(n, "the index of a Hecke operator"),
            self._hecke_group,
            self._cycles,
        )
        factors = []
        for prime, exponent in hecke_factors(n):
            current = first = cycles.map_to(cycles, group.hecke(prime))
            previous = np.eye(len(first), dtype=np.int64)
            for _ in range(exponent - 1):
                following = exact_product(current, first).astype(object)
                if group.level % prime:
                    diamond = cycles.map_to(cycles, [group.diamond(prime)])
                    following -= exact_product(previous, prime * diamond)
                previous, current = current, following
            factors.append(current)
        return native.integer_array(
            reduce(exact_product, factors or [np.eye(self.rank(), dtype=int)])
        )

    def diamond_bracket_matrix(self, d: int) -> Any:
        r"""
        Return the matrix of the diamond operator `\langle d \rangle`.

        EXAMPLES::

            sage: from sage_farey import NormalizedFareySymbol
            sage: NormalizedFareySymbol(Gamma1(13)).homology().diamond_bracket_matrix(2).minpoly()
            x^2 - x + 1
        """
        return self.action_matrix(self._hecke_group.diamond(read_integer(d, "d")))

    def atkin_lehner_matrix(self, Q: int | None = None) -> Any:
        """
        Return the matrix of the Atkin-Lehner operator `W_Q`, with Sage's normalization.

        INPUT:

        - ``Q`` -- (default: the level) a divisor of the level, which stands for the part of the
          level at its primes

        EXAMPLES::

            sage: from sage_farey import NormalizedFareySymbol
            sage: NormalizedFareySymbol(Gamma0(11)).homology().atkin_lehner_matrix()
            [-1  0]
            [ 0 -1]
        """
        group = self._hecke_group
        return self.action_matrix(
            group.atkin_lehner(read_positive(group.level if Q is None else Q, "Q"))
        )

    def conjugation_matrix(self) -> Any:
        r"""
        Return the matrix of complex conjugation `z \mapsto -\bar z`, if the group allows it.

        EXAMPLES::

            sage: from sage_farey import NormalizedFareySymbol
            sage: NormalizedFareySymbol(Gamma0(11)).homology().conjugation_matrix().charpoly()
            x^2 - 1
        """
        return self.action_matrix([-1, 0, 0, 1])

    def action_matrix(self, g: Any) -> Any:
        """
        Return the matrix by which a rational matrix that normalizes the group acts.

        EXAMPLES::

            sage: from sage_farey import NormalizedFareySymbol
            sage: H = NormalizedFareySymbol(Gamma(7)).homology()
            sage: H.action_matrix([1, 1, 0, 1]).charpoly()
            x^6 + x^5 + x^4 + x^3 + x^2 + x + 1
        """
        matrix = read_invertible(g)
        if not self._lies_in(self, matrix):
            raise ValueError(f"the matrix {brief(matrix)} does not normalize the group")
        return native.integer_array(self._cycles.map_to(self._cycles, [matrix]))

    def _lies_in(self, other: "Homology", by: Mat2 = IDENTITY) -> bool:
        """Return whether a conjugate of this group lies in another, up to sign."""
        images = (conjugated(m, by) for _, m in self._cycles.unimodular.leading_gluings())
        return all(m is not None and other._cycles.action.lift(m) is not None for m in images)

    def pushforward_matrix(self, target: "Homology") -> Any:
        """
        Return the matrix of the map to the homology of a larger group.

        EXAMPLES::

            sage: from sage_farey import NormalizedFareySymbol
            sage: H, K = (NormalizedFareySymbol(Gamma0(N)).homology() for N in (22, 11))
            sage: K.pullback_matrix(H) * H.pushforward_matrix(K)
            [3 0]
            [0 3]
        """
        if not self._lies_in(_homology(target)):
            raise ValueError("the group of the target must contain this group")
        return native.integer_array(self._cycles.map_to(target._cycles, [IDENTITY]))

    def pullback_matrix(self, target: "Homology") -> Any:
        """
        Return the matrix of the map to the homology of a smaller group: the sum of all lifts.

        EXAMPLES::

            sage: from sage_farey import NormalizedFareySymbol
            sage: H, K = (NormalizedFareySymbol(G).homology() for G in (Gamma0(11), Gamma1(11)))
            sage: H.pullback_matrix(K).det()
            5
        """
        if not _homology(target)._lies_in(self):
            raise ValueError("the group of the target must be contained in this group")
        lifts = map(self._cycles.action.lift, target._cycles.action.representatives())
        cosets = [matrix for matrix in lifts if matrix is not None]
        return native.integer_array(self._cycles.map_to(target._cycles, cosets))

    @cached_property
    def _periods(self) -> Periods:
        return Periods(self._cycles)

    def period_matrix(self, prec: int = 53) -> Any:
        r"""
        Return the integrals of a basis of holomorphic differentials along the basis.

        The result `[A \mid B]` has a row for each differential `f(q)\, dq/q`. For ``Gamma0``,
        ``Gamma1``, ``GammaH`` and ``Gamma``, the `f` are the cusp forms of weight 2 whose
        expansions at infinity are in reduced echelon form, and the error is proved. For other
        groups they are the forms with `A = 1`, and the error is estimated.

        INPUT:

        - ``prec`` -- (default: 53) the precision in bits

        OUTPUT: a `g \times 2g` matrix over ``ComplexField(prec)``; a
        :class:`~sage_farey.PrecisionError` is raised if that precision is not reached

        EXAMPLES::

            sage: from sage_farey import NormalizedFareySymbol
            sage: NormalizedFareySymbol(Gamma0(11)).homology().period_matrix(30)
            [-0.63460465 + 1.4588166*I -0.63460465 - 1.4588166*I]
        """
        return self._periods.period_matrix(prec)

    def riemann_matrix(self, prec: int = 53) -> Any:
        r"""
        Return `\tau = A^{-1} B`, which is symmetric with positive definite imaginary part.

        See :meth:`period_matrix` for the input and the error.

        EXAMPLES::

            sage: from sage_farey import NormalizedFareySymbol
            sage: tau = NormalizedFareySymbol(Gamma0(11)).homology().riemann_matrix(80)
            sage: elliptic_j(tau[0, 0]).real().nearby_rational(max_denominator=10^7)
            -122023936/161051
        """
        return self._periods.riemann_matrix(prec)


def _homology(value: Any) -> Homology:
    if not isinstance(value, Homology):
        raise TypeError(f"expected NormalizedFareySymbol(G).homology(), not {brief(value)}")
    return value
