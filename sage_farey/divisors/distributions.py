"""Modular symbols with values in p-adic distributions, after Pollack and Stevens.

The space has no finite basis, so a symbol is its values on the generators of the divisors. Those
are known to a precision ``n``: up to a power of ``p``, their moment ``j`` is an integer modulo
``p^(n - j)``. The matrices of ``Gamma0(p)`` and of the Hecke operators keep that filtration. So
a sum of translates of generators is evaluated by one matrix of integers, with no loss.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Iterable
from functools import cached_property
from operator import methodcaller

import numpy as np
from sage.categories.modules import Modules
from sage.misc.latex import latex
from sage.modules.module import Module
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ
from sage.structure.element import ModuleElement, parent
from sage.structure.richcmp import op_EQ, op_NE

from sage_farey import storage
from sage_farey.engine.hecke.classical import ClassicalGroup
from sage_farey.engine.hecke.indices import hecke_matrix
from sage_farey.engine.topology.cosets.cusps import image_of
from sage_farey.engine.topology.polygons.explicit import tree_polygon
from sage_farey.engine.topology.polygons.paths import ArcGenerators, Term
from sage_farey.kernel.matrix import IDENTITY, Mat2
from sage_farey.numerics.linear_algebra import product
from sage_farey.numerics.padics import is_p_adic
from sage_farey.support._sage import scaled
from sage_farey.support.aliases import (
    CuspLike,
    Option,
    Reduction,
    SageElement,
    SageMatrix,
    SageModule,
    SageVector,
    Unread,
)
from sage_farey.support.interrupts import interruptible_methods
from sage_farey.support.limits import check_size
from sage_farey.support.messages import brief
from sage_farey.support.progress import with_progress
from sage_farey.support.reading.lists import read_list
from sage_farey.support.reading.points import read_point
from sage_farey.support.reading.scalars import read_positive
from sage_farey.support.refusals import refusal
from sage_farey.support.to_sage import integer_array

from .moments import is_plain, residue_actions

_ENTRIES_AT_ONCE = 2**18


@interruptible_methods
class DistributionSymbol(ModuleElement):
    """
    An overconvergent modular symbol. Call it on the two ends of a path.

    Symbols add and scale. Two are equal if they agree to the lower of their precisions.

    EXAMPLES::

        sage: from sage_farey import ExtendedFareySymbol
        sage: D = ExtendedFareySymbol(Gamma0(5)).divisor_module()
        sage: W = D.hom(OverconvergentDistributions(0, 5, 2))
        sage: Phi = W([[1, 0], 0, 0], check=False); Phi
        Modular symbol with 2 moments of 5-adic distributions
        sage: Phi + Phi == 2 * Phi
        True
    """

    def __init__(
        self, space: DistributionSpace, moments: SageVector, scale: int, precision: int
    ) -> None:
        """The values are ``p^scale`` times some moments, with the absolute ``precision``."""
        super().__init__(space)
        prime, size = space._prime, space._size
        if scale > 0:
            moments, scale = moments * prime**scale, 0
        self._scale, self._count = scale, max(0, min(size, precision - scale))
        moduli = [prime ** max(0, self._count - j) for j in range(size)]
        self._moments = moments.parent()([x % moduli[j % size] for j, x in enumerate(moments)])

    numerical_approx = additive_order = refusal(
        "the values of this symbol are p-adic approximations", ValueError
    )

    def _space(self) -> DistributionSpace:
        return self.parent()

    def _with(self, moments: SageVector) -> DistributionSymbol:
        return type(self)(self._space(), moments, self._scale, self.precision_absolute())

    def _repr_(self) -> str:
        prime = self._space()._prime
        return f"Modular symbol with {self._count} moments of {prime}-adic distributions"

    def _latex_(self) -> str:
        return latex([value.moments() for value in self.values()])

    def __reduce__(self) -> Reduction:
        data = list(map(int, self._moments)), int(self._scale), int(self.precision_absolute())
        return storage.restore_moments, (storage.FORMAT_5, self._space(), *data)

    def _add_(self, other: DistributionSymbol) -> DistributionSymbol:
        scale, prime = min(self._scale, other._scale), self._space()._prime
        total = sum(x._moments * prime ** (x._scale - scale) for x in (self, other))
        precision = min(self.precision_absolute(), other.precision_absolute())
        return type(self)(self._space(), total, scale, precision)

    def _neg_(self) -> DistributionSymbol:
        return self._with(-self._moments)

    def _lmul_(self, scalar: SageElement) -> DistributionSymbol:
        space = self._space()
        power = min(scalar.valuation(), space._size - self._scale)
        known = min(self._count, scalar.precision_absolute() - power)
        unit = ZZ(scalar.unit_part().lift()) if scalar and power == scalar.valuation() else 0
        scale = self._scale + power
        return type(self)(space, self._moments * unit, scale, scale + known)

    def _acted_upon_(self, scalar: SageElement, self_on_left: bool) -> DistributionSymbol | None:
        """A symbol over Zp may have a denominator, as Sage's distributions may."""
        field = self.base_ring().fraction_field()
        is_scalar = is_p_adic(parent(scalar)) or parent(scalar) is QQ
        return self._lmul_(field(scalar)) if is_scalar and scalar in field else None

    def __truediv__(self, scalar: SageElement) -> DistributionSymbol:
        return self._lmul_(~self.base_ring().fraction_field()(scalar))

    def __bool__(self) -> bool:
        return bool(self._moments)

    def _richcmp_(self, other: DistributionSymbol, op: int) -> bool:
        return bool(self - other) == (op == op_NE) if op in (op_EQ, op_NE) else NotImplemented

    def _distributions(self, moments: SageVector) -> list[SageElement]:
        module, size, count = self._space()._module, self._space()._size, self._count
        ring = module.base_ring()
        rows = (moments[start : start + count] for start in range(0, len(moments), size))
        return [
            module([ring(x).add_bigoh(count - j) for j, x in enumerate(row)], ord=self._scale)
            for row in rows
        ]

    def _test_relations(self, **options: Option) -> None:
        """Check that the values on the generators are those of a modular symbol."""
        self._tester(**options).assertTrue(self._has_relations())

    def _has_relations(self) -> bool:
        return not self._with(self._moments * self._space()._relations)

    def __call__(self, r: CuspLike, s: CuspLike) -> SageElement:
        """
        Return the distribution on a path.

        INPUT:

        - ``r``, ``s`` -- the cusps at which the path starts and ends

        EXAMPLES::

            sage: from sage_farey import ExtendedFareySymbol
            sage: D = ExtendedFareySymbol(Gamma0(5)).divisor_module()
            sage: W = D.hom(OverconvergentDistributions(0, 5, 2))
            sage: W([[1, 0], 0, 0], check=False)(oo, 2)
            (1 + O(5^2), 3 + O(5))
        """
        space = self._space()
        terms = space._generators.path_terms(read_point(r), read_point(s))
        return self._distributions(self._moments * space._matrix([terms]))[0]

    def values(self) -> list[SageElement]:
        """
        Return the distributions on the generators of the divisors.

        EXAMPLES::

            sage: from sage_farey import ExtendedFareySymbol
            sage: D = ExtendedFareySymbol(Gamma0(5)).divisor_module()
            sage: W = D.hom(OverconvergentDistributions(0, 5, 2))
            sage: W([[1, 0], 0, 0], check=False).values()[0]
            (1 + O(5^2), O(5))
        """
        return self._distributions(self._moments)

    def precision_absolute(self) -> Integer:
        """
        Return the `n` for which the moment `j` of each value is known modulo `p^{n - j}`.

        EXAMPLES::

            sage: from sage_farey import ExtendedFareySymbol
            sage: D = ExtendedFareySymbol(Gamma0(5)).divisor_module()
            sage: W = D.hom(OverconvergentDistributions(0, 5, 4))
            sage: W(0).precision_absolute(), (W(0) / 5).precision_absolute()
            (4, 3)
        """
        return Integer(self._scale + self._count)

    def hecke(self, n: int) -> DistributionSymbol:
        """
        Return the image by the Hecke operator `T_n`, which is `U_p` at `p`.

        The group must be a classical one. The operator is kept, so that it is quick to iterate.

        INPUT:

        - ``n`` -- a positive integer

        EXAMPLES::

            sage: from sage_farey import ExtendedFareySymbol
            sage: D = ExtendedFareySymbol(Gamma0(5)).divisor_module()
            sage: W = D.hom(OverconvergentDistributions(0, 5, 2))
            sage: Phi = W([[1, 0], 0, 0], check=False).hecke(5).hecke(5)
            sage: Phi.hecke(5) == Phi
            True
        """
        operator = self._space()._hecke(read_positive(n, "the index of a Hecke operator"))
        return self._with(self._moments * operator)


@interruptible_methods
class DistributionSpace(Module):
    r"""
    The module `\mathrm{Hom}_\Gamma(\Delta_0, V)`, for Sage's ``OverconvergentDistributions``.

    Get it from :meth:`~sage_farey.divisors.module.DivisorModule.hom`. Call it on a value for each
    generator of the divisors: a distribution, or a list of its moments. With ``check=False`` they
    need not satisfy the relations, as at the start of an :doc:`iteration </guide/overconvergent>`.
    As in Sage, `\Phi(g r, g s) | g = \Phi(r, s)`.

    EXAMPLES::

        sage: from sage_farey import ExtendedFareySymbol
        sage: D = ExtendedFareySymbol(Gamma0(5)).divisor_module()
        sage: W = D.hom(OverconvergentDistributions(0, 5, 2)); W
        Modular symbols with values in Space of 5-adic distributions with k=0 action and precision
        cap 2
        sage: W([[1, 0], 0, 0])
        Traceback (most recent call last):
        ...
        ValueError: these values do not satisfy the relations of the polygon
    """

    Element = DistributionSymbol

    def __init__(self, divisors: Hashable, generators: ArcGenerators, module: SageModule) -> None:
        ring = module.base_ring()
        if not (is_p_adic(ring) and ring.absolute_degree() == 1):
            raise ValueError(
                f"the distributions must have their moments in Zp or Qp, not in {ring}"
            )
        if ring.prime() != module.prime() or ring.precision_cap() < module.precision_cap():
            raise ValueError(f"{ring} cannot hold the moments of {module}")
        self._divisors, self._generators, self._module = divisors, generators, module
        self._prime, self._size = Integer(module.prime()), int(module.precision_cap())
        self._operators: dict[int, SageMatrix] = {}
        super().__init__(ring, category=Modules(ring))
        # This refuses a group that does not act.
        self._relations  # noqa: B018

    gen = gens = variable_names = refusal("this space has no finite basis", ValueError)
    tensor_square = refusal("there are no tensor products of these modules")

    def _repr_(self) -> str:
        return f"Modular symbols with values in {self._module}"

    def _latex_(self) -> str:
        values = rf"\mathcal{{D}}_{{{self._module.weight()}}}({latex(self.base_ring())})"
        return rf"\mathrm{{Hom}}_\Gamma(\Delta_0, {values})"

    def _key(self) -> tuple[Hashable, SageModule]:
        return self._divisors, self._module

    def __eq__(self, other: object) -> bool:
        return isinstance(other, DistributionSpace) and self._key() == other._key()

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __hash__(self) -> int:
        return hash(self._divisors)

    def __reduce__(self) -> Reduction:
        return methodcaller("hom", self._module), (self._divisors,)

    def _matrix(self, sums: list[Iterable[Term]]) -> SageMatrix:
        """Return the map from the moments on the generators to those on each sum."""
        count, size = len(self._generators.arcs), self._size
        digits = size * self._prime.nbits() // 4
        check_size((150 + digits) * count * len(sums) * size**2, f"an operator on {size} moments")
        terms: Counter[tuple[Mat2, int, int]] = Counter()
        for column, some in enumerate(with_progress(sums, "generators mapped", len(sums))):
            for i, m, sign in some:
                terms[m.adjugate(), i, column] += sign
        kept, step = [item for item in terms.items() if item[1]], _ENTRIES_AT_ONCE // size**2 + 1
        blocks = np.zeros((count, len(sums), size, size), object)
        for start in range(0, len(kept), step):
            batch = kept[start : start + step]
            actions = residue_actions(self._module, [m for (m, _, _), _ in batch])
            for ((_, i, column), n), action in zip(batch, actions):
                blocks[i, column] += action if n == 1 else n * action
        return integer_array(blocks.swapaxes(1, 2).reshape(count * size, -1))

    @cached_property
    def _relations(self) -> SageMatrix:
        relations: list[Iterable[Term]] = list(self._generators.relations())
        minus_one = residue_actions(self._module, [-IDENTITY])[0, 0, 0]
        if minus_one != 1 and not self._generators.polygon.odd:
            count = len(self._generators.arcs)
            relations += [[(i, IDENTITY, 1), (i, -IDENTITY, -1)] for i in range(count)]
        return self._matrix(relations)

    def _sum_of(self, matrices: list[Mat2]) -> SageMatrix:
        """Return the map from ``Phi`` to the sum of the ``Phi(m D) | m``."""
        generators = self._generators

        def image(start: Unread, end: Unread) -> Iterable[Term]:
            for m in matrices:
                for i, g, sign in generators.path_terms(image_of(m, start), image_of(m, end)):
                    yield i, m.adjugate() * g, sign

        return self._matrix([image(*path) for path in generators.paths])

    @cached_property
    def _group(self) -> ClassicalGroup:
        polygon = tree_polygon(self._generators.polygon.action)
        group = ClassicalGroup.recognize(polygon)
        if not group or (polygon.odd and not group.is_exactly(polygon)):
            raise ClassicalGroup.refusal("Hecke", "this one")
        return group

    def _hecke(self, n: int) -> SageMatrix:
        group, modulus = self._group, self._prime**self._size

        def correction(prime: int) -> SageMatrix | None:
            if group.level % prime == 0:
                return None
            return scaled(self._sum_of([Mat2(prime, 0, 0, prime) * group.diamond(prime)]), prime)

        if n not in self._operators:
            self._operators[n] = hecke_matrix(
                n,
                lambda: self._sum_of([IDENTITY]),
                lambda prime: self._sum_of(group.hecke(prime)),
                correction,
                lambda left, right: product(left, right) % modulus,
            )
        return self._operators[n]

    def _symbol(self, moments: list[Integer], scale: int, precision: int) -> DistributionSymbol:
        return self.element_class(self, (ZZ ** len(moments))(moments), scale, precision)

    def _an_element_(self) -> DistributionSymbol:
        return self(0)

    def _coerce_map_from_(self, other: object) -> bool:
        is_like = isinstance(other, DistributionSpace) and other._divisors == self._divisors
        return is_like and (self == other or self._takes_moments_of(other))

    def _takes_moments_of(self, other: Unread) -> bool:
        own, theirs = self._module, other._module
        return is_plain(own) and is_plain(theirs) and own.has_coerce_map_from(theirs)

    def _read_moments(self, value: Unread) -> tuple[list[SageElement], int]:
        """Return the moments that are known, and a bound for the valuations of the others."""
        field = self.base_ring().fraction_field()
        if hasattr(value, "moment"):
            if value.parent().weight() != self._module.weight():
                raise ValueError(f"{brief(value)} is not in {self._module}")
            count = value.precision_relative()
            found = [field(value.moment(j)) for j in range(count)]
            return found, value.precision_absolute() - count
        if isinstance(value, int | Integer) and value == 0:
            return [field.zero()] * self._size, 0
        return list(map(field, read_list(value, "the moments"))), 0

    def _element_constructor_(self, values: Unread, check: bool = True) -> DistributionSymbol:
        count, size = len(self._generators.arcs), self._size
        if isinstance(values, DistributionSymbol):
            if values._space()._divisors != self._divisors:
                raise ValueError(f"{values} belongs to another polygon")
            if values._space() == self:
                return self._symbol(
                    list(values._moments), values._scale, values.precision_absolute()
                )
            values, check = values.values(), check and not self.has_coerce_map_from(values.parent())
        values = (
            [0] * count
            if isinstance(values, int | Integer) and values == 0
            else read_list(values, "the values")
        )
        if len(values) != count:
            raise ValueError(f"expected {count} values, one for each generator, not {len(values)}")
        rows, floors = zip(*map(self._read_moments, values))
        scale = min(0, *floors, *(x.valuation() for row in rows for x in row))
        precision = scale + min(size, *map(len, rows))
        known = (x.precision_absolute() + j for row in rows for j, x in enumerate(row))
        padded = ([*row, *[self.base_ring().zero()] * size][:size] for row in rows)
        moments = [ZZ((x << -scale).lift()) for row in padded for x in row]
        symbol = self._symbol(moments, int(scale), int(min([precision, *known])))
        if check and not symbol._has_relations():
            raise ValueError("these values do not satisfy the relations of the polygon")
        return symbol

    def coefficient_module(self) -> SageModule:
        """
        Return the space of distributions in which the values lie.

        EXAMPLES::

            sage: from sage_farey import ExtendedFareySymbol
            sage: V = OverconvergentDistributions(0, 5, 2)
            sage: ExtendedFareySymbol(Gamma0(5)).divisor_module().hom(V).coefficient_module() is V
            True
        """
        return self._module
