"""Any subgroup of finite index of the modular group, held as its action on cosets."""

from collections import Counter
from contextlib import suppress
from functools import cached_property
from math import lcm
from typing import Any

from sage.modular.arithgroup.arithgroup_generic import ArithmeticSubgroup
from sage.modular.arithgroup.congroup_sl2z import SL2Z
from sage.rings.integer import Integer

from .. import native, storage
from ..aliases import Self
from ..cosets import cusps
from ..cosets.congruence import congruence_action
from ..cosets.generators import conjugated, generated_action
from ..cosets.groups import PERMUTATION_TYPES, coset_action, has_type
from ..cosets.membership import DEFAULT_MAX_INDEX
from ..cosets.permutations import permutation_action, permutation_group
from ..cosets.signs import projective_action
from ..interrupts import interruptible_methods
from ..kernel.action import CosetAction
from ..kernel.matrix import Mat2
from ..limits import reserve, reserver
from ..polygons.explicit import tree_polygon
from ..polygons.swept import normalized_polygon
from ..reading.matrices import read_element, read_invertible, read_matrices
from ..reading.messages import brief
from ..reading.points import read_point
from ..reading.scalars import read_choice
from .permutation_methods import PermutationMethods
from .presentation import StandardPresentation


@interruptible_methods
class FareySubgroup(PermutationMethods, ArithmeticSubgroup):
    r"""
    A subgroup of finite index of `\mathrm{SL}_2(\ZZ)`, however it was given.

    It has all the methods of Sage's ``ArithmeticSubgroup`` and of its permutation groups, answered
    from the action on its cosets. ``==`` compares it with any of Sage's subgroups, and ``<=`` is
    containment.

    INPUT:

    - ``group`` -- a Sage subgroup, a Farey symbol, an object with ``__contains__``, or a function
      that tells whether an element of ``SL2Z`` is in the group; a matrix group of Sage or libgap,
      over the integers or modulo `N`, stands for the elements of ``SL2Z`` that it holds
    - ``max_index`` -- (default: 2000) the number of cosets at which the search with a bare
      membership test gives up

    EXAMPLES::

        sage: from sage_farey import FareySubgroup
        sage: G = FareySubgroup(lambda m: m.b() % 3 == 0 and m.c() % 5 == 0); G
        Farey subgroup of index 24 in SL(2,Z)
        sage: G.genus(), G.level(), G.cusps()
        (1, 15, [0, 3/5, 1, Infinity])
        sage: G <= Gamma0(5), G.conjugate([3, 0, 0, 1]) == Gamma0(15)
        (True, True)
        sage: TestSuite(G).run()
    """

    def __init__(self, group: Any, max_index: int = DEFAULT_MAX_INDEX) -> None:
        self._action = group if isinstance(group, CosetAction) else coset_action(group, max_index)
        super().__init__()

    @classmethod
    def from_permutations(
        cls,
        S: Any = None,
        T: Any = None,
        *,
        L: Any = None,
        R: Any = None,
        S2: Any = None,
        S3: Any = None,
    ) -> Self:
        """
        Return the stabilizer of the first point in a transitive right action.

        INPUT: how two different matrices permute the points

        - ``S``, ``T`` -- for ``[0, -1; 1, 0]`` and ``[1, 1; 0, 1]``
        - ``S2``, ``L``, ``S3``, ``R`` -- Sage's names for those two, ``[0, 1; -1, 1]`` and
          ``[1, 0; 1, 1]``

        Each is a list of images, a list of cycles, a permutation of Sage or libgap, or the text
        of one of these. The points count from 1, or from 0 if that is one of them. A flat tuple
        lists images, except under Sage's names, where it is one cycle as in Sage.

        EXAMPLES::

            sage: from sage_farey import FareySubgroup
            sage: FareySubgroup.from_permutations(S=[2, 1, 3], T="(2,3)") == Gamma0(2)
            True
            sage: FareySubgroup.from_permutations(S2=[[1, 3]], S3=(1, 2, 3)) == Gamma0(2)
            True
        """
        given = {"S": S, "T": T, "L": L, "R": R, "S2": S2, "S3": S3}
        return cls(permutation_action({name: p for name, p in given.items() if p is not None}))

    @classmethod
    def from_congruence(cls, level: int, generators: Any) -> Self:
        r"""
        Return the matrices whose reduction lies in a subgroup of `\mathrm{GL}_2(\ZZ/N)`.

        The time is about linear in the index and the level. `-1` is not added: list it among the
        generators where a table takes it for granted.

        INPUT:

        - ``level`` -- a positive integer `N`
        - ``generators`` -- a list of matrices that are invertible modulo `N`, the text of one as
          the LMFDB prints it, or a matrix group

        EXAMPLES::

            sage: from sage_farey import FareySubgroup
            sage: G = FareySubgroup.from_congruence(4, [[3, 0, 0, 3], [0, 3, 1, 3], [3, 3, 2, 1]])
            sage: G.index(), G.nu2(), G.nu3()
            (4, 2, 1)
        """
        return cls(congruence_action(level, generators))

    @classmethod
    def from_generators(cls, matrices: Any) -> Self:
        """
        Return the group that matrices generate, or raise if its index is infinite.

        INPUT:

        - ``matrices`` -- a list of integer matrices of determinant 1

        EXAMPLES::

            sage: from sage_farey import FareySubgroup
            sage: FareySubgroup.from_generators([[1, 2, 0, 1], [1, 0, 2, 1]])
            Farey subgroup of index 12 in SL(2,Z)
            sage: FareySubgroup.from_generators([[1, 3, 0, 1], [1, 0, 3, 1]])
            Traceback (most recent call last):
            ...
            ValueError: the matrices generate a subgroup of infinite index in SL2(Z)
        """
        return cls(generated_action(map(read_element, read_matrices(matrices, "the generators"))))

    def _coset_action(self) -> CosetAction:
        return self._action

    def _repr_(self) -> str:
        return f"Farey subgroup of index {self.index()} in SL(2,Z)"

    def _latex_(self) -> str:
        return rf"\Gamma \le_{{{self.index()}}} \mathrm{{SL}}_2(\mathbf{{Z}})"

    def __reduce__(self) -> tuple[Any, ...]:
        return storage.reduce(FareySubgroup, storage.group_record(self, self._action))

    @classmethod
    def _from_record(cls, record: storage.Record) -> Self:
        return cls(storage.read_group(record)[1])

    def _contains_sl2(self, a: Any, b: Any, c: Any, d: Any) -> bool:
        return self._action.contains(Mat2(int(a), int(b), int(c), int(d)))

    def __contains__(self, x: object) -> bool:
        try:
            return self._action.contains(read_element(x))
        except (TypeError, ValueError):
            # Sage also takes 1 and -1, and whole numbers that are floats.
            return not isinstance(x, str) and super().__contains__(x)

    def _element_constructor_(self, x: Any, check: bool = True) -> Any:
        with suppress(TypeError, ValueError):
            x = native.element(read_element(x))
        return super()._element_constructor_(x, check)

    def _an_element_(self) -> Any:
        return self.cusp_data(0)[0]

    def __hash__(self) -> int:
        return hash(self._action)

    def __eq__(self, other: object) -> bool:
        if isinstance(other, FareySubgroup):
            return self._action == other._action
        if not isinstance(other, ArithmeticSubgroup):
            return NotImplemented
        return self.index() == other.index() and self.is_subgroup(other)

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __le__(self, other: Any) -> bool:
        return self.is_subgroup(other) if isinstance(other, ArithmeticSubgroup) else NotImplemented

    def __ge__(self, other: Any) -> bool:
        if not isinstance(other, ArithmeticSubgroup):
            return NotImplemented
        return FareySubgroup(other).is_subgroup(self)

    def __lt__(self, other: Any) -> bool:
        return self <= other and self.index() > other.index()

    def __gt__(self, other: Any) -> bool:
        return self >= other and self.index() < other.index()

    def is_subgroup(self, right: Any) -> bool:
        """
        Return whether this group is contained in the group ``right``.

        EXAMPLES::

            sage: from sage_farey import FareySubgroup
            sage: FareySubgroup(Gamma1(14)).is_subgroup(Gamma0(7))
            True
        """
        generators = tree_polygon(self._action).generators()
        if isinstance(right, ArithmeticSubgroup) and not has_type(
            right, (*PERMUTATION_TYPES, FareySubgroup)
        ):
            return all(native.element(matrix) in right for matrix in generators)
        return all(map(coset_action(right).contains, generators))

    def is_even(self) -> bool:
        """
        Return whether the group contains `-1`.

        EXAMPLES::

            sage: from sage_farey import FareySubgroup
            sage: FareySubgroup(Gamma1(4)).is_even()
            False
        """
        return not self._action.odd

    def index(self) -> Integer:
        r"""
        Return the index in `\mathrm{SL}_2(\ZZ)`.

        EXAMPLES::

            sage: from sage_farey import FareySubgroup
            sage: G = FareySubgroup(Gamma1(4))
            sage: G.index(), G.projective_index(), G.is_even()
            (12, 6, False)
        """
        return Integer(self._action.index << self._action.odd)

    def nu2(self) -> Integer:
        """
        Return the number of elliptic points of order 2.

        EXAMPLES::

            sage: from sage_farey import FareySubgroup
            sage: FareySubgroup(Gamma0(5)).nu2()
            2
        """
        return Integer(self._action.nu2)

    def nu3(self) -> Integer:
        """
        Return the number of elliptic points of order 3.

        EXAMPLES::

            sage: from sage_farey import FareySubgroup
            sage: FareySubgroup(Gamma0(7)).nu3()
            2
        """
        return Integer(self._action.nu3)

    def ncusps(self) -> Integer:
        """
        Return the number of cusps.

        EXAMPLES::

            sage: from sage_farey import FareySubgroup
            sage: FareySubgroup(Gamma(5)).ncusps()
            12
        """
        return Integer(self._action.ncusps)

    def nirregcusps(self) -> Integer:
        """
        Return the number of irregular cusps.

        EXAMPLES::

            sage: from sage_farey import FareySubgroup
            sage: FareySubgroup(Gamma1(4)).nirregcusps()
            1
        """
        return Integer(bytes(self._action.irregular).count(1))

    def generalised_level(self) -> Integer:
        """
        Return the least common multiple of the widths of the cusps.

        EXAMPLES::

            sage: from sage_farey import FareySubgroup
            sage: FareySubgroup(Gamma0(6)).generalised_level()
            6
        """
        return Integer(lcm(*set(self._action.widths())))

    def level(self) -> Integer:
        """
        Return the least `N` such that the group contains ``Gamma(N)``.

        If there is none, return :meth:`generalised_level`.

        EXAMPLES::

            sage: from sage_farey import FareySubgroup
            sage: G = FareySubgroup.from_congruence(8, [[1, 1, 0, 1], [3, -1, 4, -1]])
            sage: G.level(), G.generalised_level()
            (8, 4)
        """
        # By Wohlfahrt's theorem, that N is the order of T on the cosets.
        order, level = cusps.order_of_translation(self._action), self.generalised_level()
        return Integer(order) if order != level and self.is_congruence() else level

    @cached_property
    def _reduced_cusps(self) -> list[Any]:
        return native.collect(map(native.cusp, cusps.reduced_points(self._action)))

    def cusps(self, algorithm: str = "default") -> list[Any]:
        """
        Return the :meth:`reduce_cusp` of each cusp, in increasing order.

        INPUT:

        - ``algorithm`` -- Sage's ``"default"`` or ``"modsym"``, which give the same list

        EXAMPLES::

            sage: from sage_farey import FareySubgroup
            sage: FareySubgroup(Gamma0(6)).cusps(algorithm="modsym")
            [0, 1/3, 1/2, Infinity]
        """
        read_choice(algorithm, ("default", "modsym"), "the algorithm")
        return list(self._sorted_cusps)

    @cached_property
    def _sorted_cusps(self) -> list[Any]:
        return sorted(self._reduced_cusps)

    def cusp_widths(self, exp: bool = False) -> list[int] | dict[int, int]:
        """
        Return the widths of the cusps in increasing order, or with ``exp`` how often each occurs.

        EXAMPLES::

            sage: from sage_farey import FareySubgroup
            sage: G = FareySubgroup(Gamma0(4))
            sage: G.cusp_widths(), G.cusp_widths(exp=True)
            ([1, 1, 4], {1: 2, 4: 1})
        """
        widths = sorted(self._action.widths())
        return dict(Counter(widths)) if exp else widths

    def reduce_cusp(self, c: Any) -> Any:
        """
        Return the equivalent cusp with the least denominator, then nonnegative numerator.

        If that needs more than 61 bits, another fixed member of the class stands in.

        EXAMPLES::

            sage: from sage_farey import FareySubgroup
            sage: G = FareySubgroup(Gamma(3))
            sage: G.reduce_cusp(2/3), G.reduce_cusp(1/2), G.reduce_cusp(3)
            (Infinity, 2, 0)
        """
        number = self._action.cusp_of(read_point(c))
        return self._reduced_cusps[number]

    def are_equivalent(self, x: Any, y: Any, trans: bool = False) -> Any:
        """
        Return whether two cusps are equivalent.

        With ``trans``, return an element that takes ``x`` to ``y`` in place of ``True``.

        EXAMPLES::

            sage: from sage_farey import FareySubgroup
            sage: FareySubgroup(Gamma0(11)).are_equivalent(0, 2/5, trans=True).acton(0)
            2/5
        """
        witness = cusps.transporter(self._action, read_point(x), read_point(y))
        return witness is not None and (native.element(witness) if trans else True)

    def cusp_data(self, c: Any) -> tuple[Any, Integer, int]:
        """
        Return a generator of the stabilizer of a cusp, its width, and -1 if it is irregular.

        EXAMPLES::

            sage: from sage_farey import FareySubgroup
            sage: FareySubgroup(Gamma1(4)).cusp_data(1/2)
            (
            [ 1 -1]
            [ 4 -3], 1, -1
            )
        """
        generator = cusps.stabilizer(self._action, read_point(c))
        return native.element(generator), self.cusp_width(c), int(generator.trace()) // 2

    def cusp_width(self, c: Any) -> Integer:
        """
        Return the width of a cusp.

        EXAMPLES::

            sage: from sage_farey import FareySubgroup
            sage: FareySubgroup(Gamma0(6)).cusp_width(1/2)
            3
        """
        return Integer(cusps.width_of(self._action, self._action.cusp_of(read_point(c))))

    def _representatives(self) -> list[Mat2]:
        """Return one matrix for each point of ``permutations()``."""
        reserve(self.index() * 2 * native.ELEMENT_BYTES, f"all {self.index()} cosets")
        matrices = self._action.representatives()
        return [m for matrix in matrices for m in (matrix, -matrix)] if self.is_odd() else matrices

    def coset_reps(self, G: Any = None) -> list[Any]:
        """
        Return representatives of the right cosets in ``G``, by default in ``SL2Z``.

        EXAMPLES::

            sage: from sage_farey import FareySubgroup
            sage: G = FareySubgroup(Gamma0(6))
            sage: len(G.coset_reps()), len(G.coset_reps(Gamma0(2)))
            (12, 4)
        """
        matrices = self._representatives()
        if G is not None:
            if not self.is_subgroup(G):
                raise ValueError(f"{brief(G)} does not contain this group")
            matrices = list(filter(coset_action(G).contains, matrices))
        return native.collect(map(native.element, matrices))

    def todd_coxeter(self, G: Any = None, on_right: bool = True) -> tuple[list[Any], ...]:
        """
        Return coset representatives, generators, and the actions of ``T`` and ``S``.

        EXAMPLES::

            sage: from sage_farey import FareySubgroup
            sage: FareySubgroup(Gamma0(2)).todd_coxeter()[2:]
            ([0, 2, 1], [2, 1, 0])
        """
        if G is not None and G != SL2Z:
            raise NotImplementedError("the cosets are enumerated in SL2Z only; see coset_reps")
        matrices = self._representatives()
        s, tau = self._action.permutations()
        if on_right:
            edges = [s[tau[image]] for image in tau], list(s)
        else:
            matrices = [matrix.adjugate() for matrix in matrices]
            edges = [tau[image] for image in s], [s[s[image]] for image in s]
        return native.collect(map(native.element, matrices)), list(self.generators()), *edges

    def farey_symbol(self) -> Any:
        """
        Return the unimodular :class:`ExtendedFareySymbol` of this group.

        EXAMPLES::

            sage: from sage_farey import FareySubgroup
            sage: FareySubgroup(Gamma0(11)).farey_symbol().fractions()
            [0, 1/3, 1/2, 2/3, 1]
        """
        # Symbols and groups each make the other, so one of the two imports has to wait.
        from ..symbols.symbol import ExtendedFareySymbol

        return ExtendedFareySymbol(self)

    def to_even_subgroup(self, relabel: bool = True) -> "FareySubgroup":
        """
        Return the group generated by this one and `-1`.

        Sage's option ``relabel`` has no effect, since the labels are always canonical.

        EXAMPLES::

            sage: from sage_farey import FareySubgroup
            sage: FareySubgroup(Gamma1(4)).to_even_subgroup() == Gamma0(4)
            True
        """
        return self if self.is_even() else FareySubgroup(projective_action(self._action))

    def as_permutation_group(self) -> Any:
        """
        Return this group as an ``ArithmeticSubgroup_Permutation``.

        EXAMPLES::

            sage: from sage_farey import FareySubgroup
            sage: FareySubgroup(Gamma0(2)).as_permutation_group().L()
            (2,3)
        """
        return permutation_group(self._action)

    def is_congruence(self) -> bool:
        """
        Return whether the group contains some ``Gamma(N)``.

        EXAMPLES::

            sage: from sage_farey import FareySubgroup
            sage: G = FareySubgroup.from_permutations(S="(1,2)(3,4)(5,6)", T="(1,2,3,5,4,7)")
            sage: G.index(), G.is_congruence()
            (7, False)
        """
        return self.as_permutation_group().is_congruence()

    def is_normal(self) -> bool:
        """
        Return whether the group is normal in ``SL2Z``.

        EXAMPLES::

            sage: from sage_farey import FareySubgroup
            sage: FareySubgroup(Gamma(5)).is_normal()
            True
        """
        s, tau = self._action.permutations()
        return all(CosetAction(s, tau, images[0]) == self._action for images in (s, tau))

    def intersection(self, other: Any) -> "FareySubgroup":
        """
        Return the intersection with another group.

        EXAMPLES::

            sage: from sage_farey import FareySubgroup
            sage: FareySubgroup(Gamma0(4)).intersection(Gamma0(6)) == Gamma0(12)
            True
        """
        guard = reserver(200, "the cosets of the intersection found so far")
        return FareySubgroup(self._action.intersection(coset_action(other), guard))

    def conjugate(self, g: Any) -> "FareySubgroup":
        r"""
        Return `g^{-1} \Gamma g`.

        INPUT:

        - ``g`` -- an invertible rational matrix for which the result lies in ``SL2Z``

        EXAMPLES::

            sage: from sage_farey import FareySubgroup
            sage: G = FareySubgroup(Gamma0(5)).conjugate([0, -1, 1, 0])
            sage: [1, 0, 1, 1] in G, [1, 1, 0, 1] in G
            (True, False)
        """
        matrix = read_invertible(g)
        if matrix.determinant() == 1:
            base = self._action.state_of(matrix) >> self.is_even()
            return FareySubgroup(CosetAction(*self._action.permutations(), base))
        images = [conjugated(m, matrix) for m in tree_polygon(self._action).generators()]
        if any(image is None for image in images):
            raise ValueError(f"the conjugate of this group by {brief(matrix)} is not in SL2(Z)")
        return FareySubgroup(generated_action(images))

    def is_conjugate(self, other: Any) -> bool:
        """
        Return whether an element of ``SL2Z`` conjugates this group to another.

        EXAMPLES::

            sage: from sage_farey import FareySubgroup
            sage: G = FareySubgroup(lambda m: m.b() % 4 == 0)
            sage: G.is_conjugate(Gamma0(4)), G.is_conjugate(Gamma(2))
            (True, False)
        """
        return self._action.is_conjugate(coset_action(other))

    def presentation(self, projective: bool = False) -> Any:
        r"""
        Return the standard presentation, as a finitely presented group.

        The generators are ``a`` and ``b`` for each handle, ``c`` for each cusp and ``e`` for each
        elliptic point, in the order of the factors of the normalized symbol, and ``z`` for `-1`
        if the group contains it. :meth:`presentation_generators` gives their matrices.

        The letters are not the classes of the same name in ``homology()``. A generator glues
        the arc that it is named after, so its loop crosses that arc: the generator ``a1`` has
        the class ``-b1``, and the generator ``b1`` the class ``-a1``.

        INPUT:

        - ``projective`` -- (default: ``False``) whether to present the image in
          `\mathrm{PSL}_2(\ZZ)`, which has no ``z``

        EXAMPLES::

            sage: from sage_farey import FareySubgroup
            sage: FareySubgroup(Gamma0(11)).presentation(projective=True)
            Finitely presented group < c1, a1, b1, c0 | c1*a1*b1*a1^-1*b1^-1*c0 >
        """
        return StandardPresentation(normalized_polygon(self._action), projective).group()

    def presentation_generators(self, projective: bool = False) -> list[Any]:
        """
        Return the matrices that the generators of :meth:`presentation` stand for.

        EXAMPLES::

            sage: from sage_farey import FareySubgroup
            sage: c1, a1, b1, c0, z = FareySubgroup(Gamma0(11)).presentation_generators()
            sage: (c1 * a1 * b1 * ~a1 * ~b1 * c0).is_one()
            True
        """
        presentation = StandardPresentation(normalized_polygon(self._action), projective)
        return native.collect(map(native.element, presentation.matrices()))
