"""The class of modular curves: how they are made, named and stored."""

from __future__ import annotations

import re
from collections.abc import Callable
from functools import cached_property, partial, reduce
from inspect import isfunction
from math import gcd, lcm

from sage.modular.arithgroup.arithgroup_generic import ArithmeticSubgroup
from sage.modular.arithgroup.congroup_gammaH import GammaH_class

from sage_farey import storage
from sage_farey.engine.hecke.classical import classical_atkin_lehner
from sage_farey.engine.topology.cosets.congruence import (
    check_index_fits,
    classical_action,
    congruence_action,
)
from sage_farey.engine.topology.cosets.families import FAMILIES, least_index_of_product
from sage_farey.engine.topology.cosets.generators import generated_action
from sage_farey.engine.topology.cosets.gl2 import GL2Subgroup
from sage_farey.engine.topology.cosets.groups import CLASSICAL_TYPES, coset_action, group_of
from sage_farey.engine.topology.cosets.products import (
    common_action,
    common_elements,
    coprime_product,
    is_galois_stable,
    subgroup_over,
)
from sage_farey.engine.topology.cycles.quotients import automorphisms
from sage_farey.engine.topology.cycles.towers import Extension
from sage_farey.engine.topology.polygons.explicit import tree_polygon
from sage_farey.groups.subgroup import FareySubgroup
from sage_farey.homology.quotients import read_divisors, read_transformations
from sage_farey.kernel.action import CosetAction
from sage_farey.kernel.matrix import IDENTITY, Mat2
from sage_farey.support._sage import ConstructorSignature, has_type
from sage_farey.support.aliases import ListLike, Option, Reduction, Self, Unread
from sage_farey.support.interrupts import interruptible_methods
from sage_farey.support.limits import check_range
from sage_farey.support.messages import brief
from sage_farey.support.reading.groups import CurveName, Term, parse_group, read_named
from sage_farey.support.reading.matrices import read_residue_group, read_residue_matrices

from .arithmetic import ArithmeticMethods
from .base import Covering
from .dessins import DessinMethods
from .equations import EquationMethods
from .invariants import InvariantMethods
from .names import classical_name, latex_of_name, product_name, quotient_name
from .surface import SurfaceMethods

# Releases that know only format 2 read these names.
_OLD_NAMES = re.compile(r"X(sp\+?|ns\+?|S4)\(\d+\)")


def _generators_in_sl2(action: CosetAction) -> list[Mat2]:
    gluings = [matrix for _, matrix in tree_polygon(action).leading_gluings()]
    return gluings if action.odd else [*gluings, -IDENTITY]


@interruptible_methods
class ModularCurve(
    InvariantMethods, SurfaceMethods, ArithmeticMethods, EquationMethods, DessinMethods
):
    r"""
    The modular curve `X_H` of a subgroup `H` of `\mathrm{GL}_2(\ZZ/N)`, or a quotient of it.

    Over `\CC` it depends on `H \cap \mathrm{SL}_2` only, but its Hecke operators and its points
    over finite fields depend on `H`. The group need not contain `-1`, nor be of real type.

    INPUT: one of

    - ``level``, ``generators`` -- a positive integer `N`, and matrices that are invertible modulo
      `N`, as a list or as the text that the LMFDB prints
    - a name: ``"X0(N)"``, ``"X1(2,10)"``, ``"Xns+(N)"``, ``"X0+(N)"``, ``"X0(3)*Xsp+(5)"``, or
      another from the table in :doc:`curves`
    - Sage's ``Gamma0``, ``Gamma1``, ``GammaH`` or ``Gamma``, whose `H` also holds all
      ``[1, 0; 0, u]``
    - a level alone, for `X_0(N)`
    - generators that carry their level: a matrix group or matrices modulo `N`, the text of a
      download from the LMFDB, or a group as Magma reads or prints it
    - any other subgroup of finite index in ``SL2Z``, or its symbol; then there is no `H`, and no
      structure over `\QQ`

    Wherever a subgroup of ``SL2Z`` is asked for, a curve stands for its :meth:`group`.

    EXAMPLES::

        sage: from sage_farey import ModularCurve
        sage: X = ModularCurve("Xns+(13)"); X
        Modular curve Xns+(13) of genus 3
        sage: X.count_points(2), X.frobenius_polynomial(2)
        (5, x^6 + 2*x^5 + 5*x^4 + 7*x^3 + 10*x^2 + 8*x + 8)
        sage: Y = ModularCurve(13, "[[1,12,0,11],[12,4,0,5]]"); Y
        Modular curve of level 13, index 84 and genus 2
    """

    __call__ = ConstructorSignature()

    def __init__(self, level: Unread, generators: ListLike = None) -> None:
        source: Unread = read_named(level) if generators is None else None
        if isinstance(source, CurveName):
            source = self._from_name(source)
        if generators is not None:
            self._set_generators(*read_residue_matrices(level, generators))
        elif isinstance(source, ModularCurve):
            self._take_from(source)
            self._name, self._covering = source._name, source._covering
        elif isinstance(source, GL2Subgroup):
            self._set_residues(source)
        elif has_type(source, CLASSICAL_TYPES):
            self._name, self._group = classical_name(source), source
            self._action = classical_action(source)
            self._residues = GL2Subgroup(int(source.level()), self._action, None)
        elif isinstance(group_of(source), ArithmeticSubgroup) or isfunction(source):
            self._group = FareySubgroup(source)
            self._action = coset_action(self._group)
        else:
            self._set_generators(*read_residue_group(source))

    def _set_generators(self, level: int, residues: list[Unread]) -> None:
        action = congruence_action(level, residues)
        self._set_residues(GL2Subgroup(level, action, (Mat2(*entries) for entries in residues)))

    def _set_residues(self, group: GL2Subgroup) -> None:
        self._residues, self._action, self._group = group, group.action, FareySubgroup(group.action)

    def _take_from(self, other: ModularCurve) -> None:
        self._group, self._action, self._residues = other._group, other._action, other._residues
        self._surface = other._surface

    def _named(self, name: str | None) -> Self:
        self._name = name
        return self

    @classmethod
    def _from_term(cls, term: Term) -> Self:
        if has_type(group := parse_group(str(term)), CLASSICAL_TYPES):
            return cls(group)
        return cls(term.arguments[-1], FAMILIES[term.family](*term.arguments))._named(str(term))

    @classmethod
    def _from_name(cls, name: CurveName) -> ModularCurve:
        check_range(lcm(*(term.arguments[-1] for term in name.terms)), "the level")
        check_index_fits(least_index_of_product(name.terms))
        curve: ModularCurve = reduce(cls.fiber_product, map(cls._from_term, name.terms))
        return curve.atkin_lehner_quotient(*name.involutions) if name.involutions else curve

    def _repr_(self) -> str:
        if self._name:
            return f"Modular curve {self._name} of genus {self.genus()}"
        if self._covering:
            return f"Modular curve of genus {self.genus()}, {self._title()}"
        kind = "Modular curve" if self._residues else "Complex modular curve"
        return (
            f"{kind} of level {self.level()}, index {self._action.index} and genus {self.genus()}"
        )

    def _latex_(self) -> str:
        if self._name:
            return latex_of_name(self._name)
        if self._covering:
            return f"{self._covering.curve._latex_()} / W_{{{len(self._automorphisms)}}}"
        return f"X_H({self.level()})" if self._residues else r"X_\Gamma"

    @cached_property
    def _key(self) -> tuple[object, ...]:
        key = (self._residues or self._action,)
        return (*key, frozenset(self._automorphisms)) if self._covering else key

    def __eq__(self, other: object) -> bool:
        return isinstance(other, ModularCurve) and self._key == other._key

    def __hash__(self) -> int:
        return hash(self._key)

    def _record(self) -> storage.Record:
        if self._covering:
            matrices = [list(map(int, matrix)) for matrix in self._covering.generators]
            return {
                "cover": self._covering.curve._record(),
                "automorphisms": matrices,
                "name": self._name,
            }
        if (group := self._residues) is None:
            return {"subgroup": storage.group_record(self._group, self._action)}
        if group.generators is None:
            return {"group": storage.group_record(self._group, group.action)}
        generators = [list(map(int, matrix)) for matrix in group.generators]
        return {"level": group.level, "generators": generators, "name": self._name}

    def __reduce__(self) -> Reduction:
        record = self._record()
        is_old = "group" in record or (
            "level" in record and _OLD_NAMES.fullmatch(self._name or "Xsp(1)")
        )
        return storage.reduce(ModularCurve, record, storage.FORMAT if is_old else storage.FORMAT_3)

    @classmethod
    def _from_record(cls, record: storage.Record) -> ModularCurve:
        if "group" in record:
            return cls(storage.read_group(record["group"])[0])
        if "subgroup" in record:
            return cls(FareySubgroup(storage.read_group(record["subgroup"])[1]))
        if "cover" in record:
            curve = cls._from_record(record["cover"]).quotient_curve(record["automorphisms"])
        else:
            curve = cls(record["level"], record["generators"])
        return curve._named(record["name"] and str(parse_group(str(record["name"]))))

    def _test_riemann_hurwitz(self, **options: Option) -> None:
        """Check the genus against the ramification over the j-line, or that of the cover."""
        tester, euler = self._tester(**options), 2 * self.genus() - 2
        if self._covering:
            tester.assertGreaterEqual(
                2 * self._action.genus() - 2, len(self._automorphisms) * euler
            )
        else:
            branching = 3 * self.nu2() + 4 * self.nu3() + 6 * len(self.cusps())
            tester.assertEqual(6 * euler, self.index() - branching)

    def fiber_product(self, other: Unread) -> ModularCurve:
        r"""
        Return the fibre product over the `j`-line: the curve of the intersection of the groups.

        Unless the levels are coprime, that is one component of it, which depends on the groups
        and not only on their conjugacy classes.

        EXAMPLES::

            sage: from sage_farey import ModularCurve
            sage: X = ModularCurve(3).fiber_product("Xsp+(5)"); X
            Modular curve X0(3)*Xsp+(5) of genus 3
            sage: X.count_points(7)
            5
        """
        cls, curves = type(self), (self, other := type(self)(other))
        if self._covering or other._covering or not (self._residues and other._residues):
            return cls(FareySubgroup(self).intersection(other))
        groups, name = (self._residues, other._residues), product_name(self._name, other._name)
        if gcd(self._residues.level, other._residues.level) == 1:
            check_index_fits(self._action.index * other._action.index)
            parts = [(int(curve.level()), curve._generators()) for curve in curves]
            level, entries = read_residue_matrices(*coprime_product(parts))
            # The cosets are pairs, which is far quicker than to follow the generators.
            product = GL2Subgroup(level, common_action(*groups), (Mat2(*m) for m in entries))
            return cls(product)._named(name)
        action, level = common_action(*groups), lcm(*(group.level for group in groups))
        matrices = [*common_elements(*groups, action), *_generators_in_sl2(action)]
        residues = dict.fromkeys(tuple(int(x % level) for x in matrix) for matrix in matrices)
        return cls(level, list(residues))._named(name)

    def covering_curve(self) -> ModularCurve:
        """
        Return the curve of a subgroup of which this is a quotient; for such a curve, itself.

        EXAMPLES::

            sage: from sage_farey import ModularCurve
            sage: ModularCurve("X0+(67)").covering_curve()
            Modular curve X0(67) of genus 5
        """
        return self._covering.curve if self._covering else self

    def _enlarged(self, generators: list[Mat2]) -> ModularCurve:
        """Return the quotient by elements of SL2(Z), which is the curve of a larger group."""
        group, elements = self._residues, automorphisms(self._action, generators)
        if len(elements) == 1:
            return self
        if group and is_galois_stable(group, generators, elements):
            return type(self)(group.level, [*self._generators(), *generators])
        action = generated_action([*_generators_in_sl2(self._action), *generators])
        return type(self)(FareySubgroup(action))

    def _divided_by(self, matrices: list[Mat2]) -> ModularCurve:
        """Return the quotient by matrices that normalize the group of the covering curve."""
        above, known = self._covering or (self, [])
        if all(matrix.determinant() == 1 for matrix in known + matrices):
            return above._enlarged(known + matrices)
        quotient = type(self)(above)._named(None)
        quotient._covering = Covering(above, known + matrices)
        return quotient

    def _is_normalized_above(self, matrix: Mat2) -> bool:
        cycles = self._surface.cycles
        return cycles.conjugate_lies_in(cycles, matrix)

    @cached_property
    def _extension(self) -> Extension:
        return Extension(self._action, _generators_in_sl2(self._action), self._automorphisms)

    def _is_normalized_by(self, matrix: Mat2) -> bool:
        return self._is_normalized_above(matrix) or self._extension.is_normalized_by(matrix)

    def _divided_further(self, matrix: Mat2) -> ModularCurve:
        """Return the quotient by one automorphism, of a larger covering curve if need be."""
        if not self._covering or self._is_normalized_above(matrix):
            return self._divided_by([matrix])
        action, cosets = self._extension.core(matrix)
        group = self._residues and subgroup_over(
            self._residues, action, _generators_in_sl2(action), cosets
        )
        cover = type(self)(*group) if group else type(self)(FareySubgroup(action))
        return cover._divided_by([*cosets[1:], *self._covering.generators, matrix])

    def quotient_curve(self, matrices: ListLike) -> ModularCurve:
        r"""
        Return the quotient by the automorphisms that some matrices generate.

        Its arithmetic needs that group to be defined over `\QQ`. If the matrices lie in ``SL2Z``,
        the result is the curve of a larger group. A quotient adds them to those that it has.

        A matrix may also normalize only the group that this curve and the other matrices generate.
        The :meth:`covering_curve` of the result then lies above that of this one.

        INPUT:

        - ``matrices`` -- rational matrices of positive determinant that normalize the group

        EXAMPLES::

            sage: from sage_farey import ModularCurve
            sage: Y = ModularCurve(37).quotient_curve([[0, -1, 37, 0]])
            sage: Y == ModularCurve("X0+(37)"), Y.count_points(2)
            (True, 5)
            sage: ModularCurve("X0(100)/w25").quotient_curve([[65, -3, -100, 5]]).genus()
            2
        """
        curve, waiting = self, read_transformations(matrices)
        while not all(map(curve._is_normalized_above, waiting)):
            if (matrix := next(filter(curve._is_normalized_by, waiting), None)) is None:
                raise ValueError(f"the matrix {brief(waiting[0])} does not normalize the group")
            curve = curve._divided_further(matrix)
            waiting.remove(matrix)
        return curve._divided_by(waiting)

    def atkin_lehner_quotient(self, *Qs: Unread) -> ModularCurve:
        """
        Return the quotient by some Atkin-Lehner operators, or with no argument by all of them.

        The curve must be `X_0(N)`, `X_1(N)` or `X_H(N)`, or the fibre product of an `X_0(N)` with
        a curve whose level is prime to `N`.

        INPUT:

        - ``Qs`` -- divisors of `N`, each for the part of `N` at its primes; or a list of them

        EXAMPLES::

            sage: from sage_farey import ModularCurve
            sage: ModularCurve(85).atkin_lehner_quotient()
            Modular curve X0*(85) of genus 2
            sage: ModularCurve("X0(3)*Xns+(7)").atkin_lehner_quotient(3)
            Modular curve X0(3)*Xns+(7)/w3 of genus 2
        """
        if isinstance(self._group, GammaH_class):
            # To recognize this group would take far longer than to find the genus.
            level = int(self._group.level())
            matrix_for: Callable[[int], Mat2] = partial(classical_atkin_lehner, level)
        else:
            group = self._surface.involutions(self._residues, self._title())
            level, matrix_for = group.level, group.atkin_lehner
        if not (parts := [part for part in read_divisors(level, Qs) if part > 1]):
            return self
        quotient = self._divided_by(list(map(matrix_for, parts)))
        return quotient._named(quotient_name(self._name, parts))
