"""What exact and numerical spaces of forms, and their subspaces, share."""

from __future__ import annotations

from functools import cached_property

from sage.matrix.constructor import matrix
from sage.misc.latex import latex
from sage.modular.modform.element import ModularForm_abstract
from sage.modular.modform.space import ModularFormsSpace
from sage.rings.complex_mpfr import ComplexField_class
from sage.rings.infinity import infinity
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.rings.power_series_ring import PowerSeriesRing
from sage.rings.power_series_ring_element import PowerSeries
from sage.rings.rational_field import QQ

from sage_farey.engine.belyi.exact_forms import ExactForms
from sage_farey.engine.belyi.maps import Limits
from sage_farey.engine.expansions.numerical.expressions import spread
from sage_farey.engine.expansions.numerical.law import Law, sturm_bound
from sage_farey.engine.hecke.classical import ClassicalGroup, Involutions
from sage_farey.engine.topology.cosets.cusps import period_of
from sage_farey.engine.topology.cosets.groups import HasCosetAction
from sage_farey.kernel.matrix import Mat2
from sage_farey.modules.base import CoordinateModule
from sage_farey.modules.module import AmbientModule, Submodule
from sage_farey.modules.morphism import CoordinateMorphism
from sage_farey.support.aliases import (
    CuspLike,
    Option,
    Polynomial,
    SageElement,
    SageGroup,
    SageMatrix,
    SageModule,
    SageParent,
    SageRing,
    Unread,
)
from sage_farey.support.interrupts import interruptible_methods
from sage_farey.support.limits import check_size
from sage_farey.support.reading.foreign import unwrapped
from sage_farey.support.reading.scalars import read_count, read_positive
from sage_farey.support.refusals import refusal

from .context import FormContext
from .form import TERMS_SHOWN, ModularForm

_LIMITS = Limits()


@interruptible_methods
class FormModule(CoordinateModule):
    """
    A space of modular forms of one weight, or a subspace. Get it from ``modular_forms``.

    The basis of a whole space is one of the cusp forms, followed by one of the Eisenstein series.
    Call it on coordinates, on the start of a q-expansion at infinity, or on a form for a larger
    group, be it ours or Sage's.

    EXAMPLES::

        sage: from sage_farey import ModularCurve
        sage: M = ModularCurve(11).modular_forms(4); M
        Modular forms of weight 4 and dimension 4 over Rational Field for Modular curve X0(11)
        of genus 1
        sage: M(ModularForms(1, 4).gen(0)).vector()
        (0, 0, 1, 240)
    """

    _ambient: FormSpace

    conjugation_matrix = refusal("complex conjugation is not a linear map on forms", ValueError)

    def weight(self) -> Integer:
        """
        Return the weight.

        EXAMPLES::

            sage: from sage_farey import ModularCurve
            sage: ModularCurve(11).modular_forms(4).weight()
            4
        """
        return Integer(self._ambient._weight)

    def level(self) -> Integer:
        """
        Return the level of the curve or the group.

        EXAMPLES::

            sage: from sage_farey import ModularCurve
            sage: ModularCurve("Xns+(11)").modular_forms(2).level()
            11
        """
        return self._ambient._forms.level()

    def group(self) -> SageGroup:
        """
        Return the subgroup of ``SL2Z``.

        EXAMPLES::

            sage: from sage_farey import ModularCurve
            sage: ModularCurve(11).modular_forms(4).group()
            Congruence Subgroup Gamma0(11)
        """
        return self._ambient._forms.group

    def sturm_bound(self) -> Integer:
        """
        Return a number of terms at infinity that determine a form.

        EXAMPLES::

            sage: from sage_farey import ModularCurve
            sage: ModularCurve(11).modular_forms(4).sturm_bound()
            5
        """
        return Integer(sturm_bound(self._ambient._forms.action, self._ambient._weight) + 1)

    def cuspidal_submodule(self) -> Unread:
        """
        Return the subspace of the cusp forms. So does ``cuspidal_subspace``.

        EXAMPLES::

            sage: from sage_farey import ModularCurve
            sage: ModularCurve(11).modular_forms(2).cuspidal_submodule().basis()
            [q - 2*q^2 - q^3 + 2*q^4 + q^5 + O(q^6)]
        """
        part = self._ambient._parts[0]
        return part if self is self._ambient else self.intersection(part)

    cuspidal_subspace = cuspidal_submodule

    def eisenstein_submodule(self) -> Unread:
        """
        Return the subspace that is orthogonal to the cusp forms. So does ``eisenstein_subspace``.

        EXAMPLES::

            sage: from sage_farey import ModularCurve
            sage: ModularCurve(11).modular_forms(2).eisenstein_submodule().q_expansion_basis(3)
            [1 + 12/5*q + 36/5*q^2 + O(q^3)]
        """
        part = self._ambient._parts[1]
        return part if self is self._ambient else self.intersection(part)

    eisenstein_subspace = eisenstein_submodule

    def eisenstein_series(self) -> list[ModularForm]:
        """
        Return the basis of the :meth:`eisenstein_submodule`.

        In an exact space it is in echelon form. In a numerical one, each has the constant term 1
        at one regular cusp of ``G.cusps()``, and 0 at the others. In weight 2 the last cusp has
        no series, and its constant terms are what the residue theorem makes them.

        EXAMPLES::

            sage: from sage_farey import FareySubgroup
            sage: E0, Eoo = FareySubgroup(Gamma0(2)).modular_forms(4, prec=10).eisenstein_series()
            sage: (E0 + Eoo).q_expansion(3)
            1.0 + 240.*q + 2200.*q^2 + O(q^3)
        """
        return self.eisenstein_submodule().basis()

    def is_cuspidal(self) -> bool:
        """
        Return whether all the forms are cusp forms.

        EXAMPLES::

            sage: from sage_farey import ModularCurve
            sage: M = ModularCurve(11).modular_forms(2)
            sage: M.is_cuspidal(), M.cuspidal_submodule().is_cuspidal()
            (False, True)
        """
        return not self._span.basis_matrix()[:, self._ambient._cusp_count :]

    def q_expansion_basis(
        self,
        terms: int = TERMS_SHOWN,
        cusp: CuspLike = infinity,
        balls: bool = False,
        *,
        prec: int | None = None,
    ) -> list[SageElement]:
        """
        Return the :meth:`~sage_farey.forms.form.ModularForm.q_expansion` of each form of the basis.

        INPUT:

        - ``terms`` -- (default: 6) the number of terms, from the constant one on
        - ``cusp`` -- (default: infinity) the cusp at which to expand
        - ``balls`` -- (default: ``False``) whether to return enclosures, in ``ComplexBallField``
        - ``prec`` -- Sage's name for ``terms``; it is not a number of bits

        EXAMPLES::

            sage: from sage_farey import ModularCurve
            sage: ModularCurve(37).modular_forms(2).cuspidal_submodule().q_expansion_basis(4, 0)
            [-1/37*q - 1/37*q^3 + O(q^4), -1/37*q + 1/37*q^2 + 1/37*q^3 + O(q^4)]
        """
        return [form.q_expansion(terms, cusp, balls, prec=prec) for form in self.basis()]

    def q_integral_basis(
        self, terms: int = TERMS_SHOWN, *, prec: int | None = None
    ) -> list[SageElement]:
        r"""
        Return the expansions at infinity that lie in `\ZZ[[q]]`, by a basis in Hermite form.

        They are power series, as in Sage, and a basis of this space over `\CC`. The space must be
        exact and over `\QQ`, and have such a basis, as for `X_0(N)`, `X_1(N)` and `X(N)`. On
        `X_1(N)`, whose forms are rational at the cusp 0, they are forms over a cyclotomic field.

        INPUT:

        - ``terms`` -- (default: 6) each series ends with ``O(q^terms)``; the basis is the same
          for any number
        - ``prec`` -- Sage's name for ``terms``

        EXAMPLES::

            sage: from sage_farey import ModularCurve
            sage: ModularCurve(11).modular_forms(2).q_integral_basis(4)
            [1 + 12*q^2 + 12*q^3 + O(q^4), q - 2*q^2 - q^3 + O(q^4)]
            sage: ModularCurve("X1(13)").cusp_forms(2).q_integral_basis()
            [q - 4*q^3 - q^4 + 3*q^5 + O(q^6), q^2 - 2*q^3 - q^4 + 2*q^5 + O(q^6)]
        """
        terms = read_count(terms if prec is None else prec, "the number of terms")
        check_size(200 * terms * self.rank(), f"{terms} terms of {self.rank()} forms")
        ring = PowerSeriesRing(ZZ, "q")
        return [ring(list(row), terms) for row in self._ambient._integral_rows(self, terms)]

    def echelon_basis(self) -> list[ModularForm]:
        """
        Return the basis whose expansions at infinity are in reduced echelon form.

        For exact forms, each coefficient counts as its coordinates in the powers of ``zeta``.

        EXAMPLES::

            sage: from sage_farey import ModularCurve
            sage: ModularCurve(11).modular_forms(2).echelon_basis()
            [1 + 12*q^2 + 12*q^3 + 12*q^4 + 12*q^5 + O(q^6),
             q - 2*q^2 - q^3 + 2*q^4 + q^5 + O(q^6)]
        """
        if self.rank() and self != self._ambient._parts[0]:
            return self._ambient._echelon_forms(self)
        return self.basis()

    def _exact_forms(self, max_degree: int, max_prec: int) -> ExactForms:
        if not isinstance(self.base_ring(), ComplexField_class):
            raise ValueError(
                "these forms are exact already; see echelon_basis and q_expansion_basis"
            )
        surface = self._ambient._forms.surface
        limits = Limits(
            read_positive(max_degree, "max_degree"), read_positive(max_prec, "max_prec")
        )
        return ExactForms(surface.belyi, surface.action, limits)

    def exact_basis(
        self,
        terms: int = TERMS_SHOWN,
        max_degree: int = _LIMITS.degree,
        max_prec: int = _LIMITS.bits,
    ) -> list[SageElement]:
        r"""
        Return the reduced echelon basis at infinity, as series in `uq` over a number field.

        The group need not be a congruence group. The field is that of its :doc:`curve
        </guide/belyi>` with the cusp infinity, and `u` is the :meth:`exact_scale`. The series that
        starts with `(uq)^n` is `u^n` times that form of the :meth:`echelon_basis`. The weight must
        be even, and the space must have all forms or all cusp forms.

        INPUT:

        - ``terms`` -- (default: 6) each series ends with ``O(uq^terms)``
        - ``max_degree``, ``max_prec`` -- the limits of the search for the curve, as for
          :meth:`ModularCurve.j_map <sage_farey.ModularCurve.j_map>`

        EXAMPLES::

            sage: from sage_farey import FareySubgroup
            sage: G = FareySubgroup.from_permutations("(2,4)(3,5)(6,7)", "(1,2,3)(4,5,6,7)")
            sage: G.modular_forms(4).cuspidal_submodule().exact_basis(5)
            [uq + 3*uq^2 - 240*uq^3 - 455965/54*uq^4 + O(uq^5)]
        """
        terms, weight = read_count(terms, "the number of terms"), self._ambient._weight
        if weight % 2:
            raise NotImplementedError("exact series need an even weight")
        if self is not self._ambient and self != self._ambient._parts[0]:
            raise ValueError("exact series need the space of all forms, or that of all cusp forms")
        forms = self._exact_forms(max_degree, max_prec)
        ring, law = PowerSeriesRing(forms.field, "uq"), Law(weight, self is not self._ambient)
        return [ring(f.terms(0, terms), terms) for f in forms.basis(law, terms)]

    def exact_scale(
        self, max_degree: int = _LIMITS.degree, max_prec: int = _LIMITS.bits
    ) -> tuple[SageElement, SageElement]:
        r"""
        Return the number `u` of :meth:`exact_basis`: its exact power `u^w`, and its complex value.

        Here `w` is the width at infinity, and `q = e^{2 \pi i z/w}`. The value has the precision of
        this space. It is the same in all weights, and in genus 0 it is the `u` of the Hauptmodul.

        INPUT:

        - ``max_degree``, ``max_prec`` -- the limits of the search, as for :meth:`exact_basis`

        EXAMPLES::

            sage: from sage_farey import FareySubgroup
            sage: G = FareySubgroup.from_permutations("(2,4)(3,5)(6,7)", "(1,2,3)(4,5,6,7)")
            sage: G.modular_forms(4, prec=20).exact_scale()
            (432/823543, 0.080649)
        """
        forms, field = self._exact_forms(max_degree, max_prec), self.base_ring()
        u = forms.scale(field.precision() + 64)
        return forms.power, field(
            *(0 if x.contains_zero() else x.mid() for x in (u.real(), u.imag()))
        )

    def hecke_operator(self, n: int) -> CoordinateMorphism:
        """
        Return `T_n` as a linear map. So does ``T``.

        INPUT:

        - ``n`` -- a positive integer

        EXAMPLES::

            sage: from sage_farey import ModularCurve
            sage: S = ModularCurve(37).modular_forms(2).cuspidal_submodule()
            sage: (S.T(2) + 2).kernel().basis()
            [q - 2*q^2 - 3*q^3 + 2*q^4 - 2*q^5 + O(q^6)]
        """
        return self.hom(self.hecke_matrix(n))

    T = hecke_operator

    def atkin_lehner_operator(self, Q: int | None = None) -> CoordinateMorphism:
        """
        Return the linear map with the :meth:`atkin_lehner_matrix`.

        INPUT:

        - ``Q`` -- (default: the level) a divisor of the level, which stands for the part of the
          level at its primes

        EXAMPLES::

            sage: from sage_farey import ModularCurve
            sage: S = ModularCurve(37).modular_forms(2).cuspidal_submodule()
            sage: (S.atkin_lehner_operator() - 1).kernel().basis()
            [q - 2*q^2 - 3*q^3 + 2*q^4 - 2*q^5 + O(q^6)]
        """
        return self.hom(self.atkin_lehner_matrix(Q))

    def diamond_bracket_operator(self, d: int) -> CoordinateMorphism:
        """
        Return the linear map with the :meth:`diamond_bracket_matrix`.

        INPUT:

        - ``d`` -- an integer that is prime to the level

        EXAMPLES::

            sage: from sage_farey import ModularCurve
            sage: S = ModularCurve("X1(13)").modular_forms(2).cuspidal_submodule()
            sage: S.diamond_bracket_operator(2).charpoly()
            x^2 - x + 1
        """
        return self.hom(self.diamond_bracket_matrix(d))

    def new_submodule(self) -> Unread:
        r"""
        Return the new cusp forms in an exact space. So does ``new_subspace``.

        The group must be `\Gamma_0(N)`, `\Gamma_1(N)` or `\Gamma_H(N)`.

        EXAMPLES::

            sage: from sage_farey import ModularCurve
            sage: ModularCurve(33).modular_forms(2).new_submodule().basis()
            [q + q^2 - q^3 - q^4 - 2*q^5 + O(q^6)]
        """
        return self.intersection(self._ambient._new_and_old()[0])

    new_subspace = new_submodule

    def old_submodule(self) -> Unread:
        """
        Return the old cusp forms in an exact space. So does ``old_subspace``.

        EXAMPLES::

            sage: from sage_farey import ModularCurve
            sage: ModularCurve(33).modular_forms(2).old_submodule().dimension()
            2
        """
        return self.intersection(self._ambient._new_and_old()[1])

    old_subspace = old_submodule

    def newforms(self, names: str = "a") -> list[ModularForm]:
        """
        Return a newform of each Galois orbit in an exact space, each over its own number field.

        They are sorted by degree and then by traces, as in the LMFDB. Each starts with `q`: at
        infinity, or if the forms of the curve are not rational there, as on `X_1(N)`, at 0. In
        either case :meth:`~sage_farey.forms.form.ModularForm.normalized_q_expansion` is the usual
        series, and :meth:`~sage_farey.forms.form.ModularForm.character` is its character.

        INPUT:

        - ``names`` -- (default: ``"a"``) the stem of the names of the generators of the fields

        EXAMPLES::

            sage: from sage_farey import ModularCurve
            sage: (f,) = ModularCurve(23).modular_forms(2).newforms(); f.q_expansion(4)
            q + a0*q^2 + (-2*a0 - 1)*q^3 + O(q^4)
            sage: f.base_ring()
            Number Field in a0 with defining polynomial x^2 + x - 1
            sage: (f,) = ModularCurve("X1(13)").modular_forms(2).newforms()
            sage: f.normalized_q_expansion(3), f.character().order()
            (q + a0*q^2 + O(q^3), 6)
        """
        return self._ambient._newforms(self, names)

    def hecke_polynomial(self, n: int, var: str = "x") -> Polynomial:
        """
        Return the characteristic polynomial of `T_n`.

        INPUT:

        - ``n`` -- a positive integer
        - ``var`` -- (default: ``"x"``) the name of the variable

        EXAMPLES::

            sage: from sage_farey import ModularCurve
            sage: ModularCurve("Xns+(13)").modular_forms(2).cuspidal_submodule().hecke_polynomial(2)
            x^3 + 2*x^2 - x - 1
        """
        return self._ambient._charpoly(self, n, var)


@interruptible_methods
class FormSubspace(FormModule, Submodule):
    """
    A subspace of modular forms, such as the cusp forms. Its elements are those of the whole space.

    It has the operators that preserve it, and subspaces and maps of its own.

    EXAMPLES::

        sage: from sage_farey import ModularCurve
        sage: S = ModularCurve(37).cusp_forms(2)
        sage: (S.T(2) + 2).kernel().basis()
        [q - 2*q^2 - 3*q^3 + 2*q^4 - 2*q^5 + O(q^6)]
    """

    def _repr_(self) -> str:
        kind = "Cuspidal subspace" if self.is_cuspidal() else "Subspace"
        return f"{kind} of dimension {self.rank()} of {self._ambient}"

    def _hecke_matrix(self, n: int) -> SageMatrix:
        return self._restricted(self._ambient._hecke_matrix(n, self.is_cuspidal()))

    def _action_matrix(self, matrix: Mat2) -> SageMatrix:
        return self._restricted(self._ambient._action_matrix(matrix, self.is_cuspidal()))


@interruptible_methods
class FormSpace(FormModule, AmbientModule):
    """All forms of a weight."""

    _submodule_class: type[Submodule] = FormSubspace

    def __init__(
        self, forms: FormContext, weight: int, ring: SageRing, key: tuple[object, ...]
    ) -> None:
        self._forms, self._weight, self._period = forms, weight, period_of(forms.action, 0, weight)
        count, self._cusp_count = (
            Law(weight, choice).dimension(forms.action) for choice in (False, True)
        )
        check_size(200 * count, "the names of a basis")
        AmbientModule.__init__(self, ring, [("f", i) for i in range(count)], key)

    def _repr_(self) -> str:
        return (
            f"Modular forms of weight {self._weight} and dimension {self.rank()} "
            f"over {self.base_ring()} for {self._forms.name}"
        )

    def _latex_(self) -> str:
        group = r"\Gamma" if isinstance(self.group(), HasCosetAction) else latex(self.group())
        return rf"M_{{{self._weight}}}({group}, {latex(self.base_ring())})"

    @cached_property
    def _parts(self) -> list[Submodule]:
        """The cusp forms and the Eisenstein series."""
        check_size(100 * self.rank() ** 2, f"a basis of rank {self.rank()}")
        one, count = matrix.identity(self.base_ring(), self.rank()), self._cusp_count
        return [self._submodule(self._echelon_span(rows)) for rows in (one[:count], one[count:])]

    def _submodule(self, span: SageModule) -> Unread:
        return self if span.rank() == self.rank() else super()._submodule(span)

    def _echelon_span(self, rows: SageMatrix) -> Unread:
        raise NotImplementedError

    def _in_weight(self, weight: int) -> FormSpace:
        """Return the space of this kind in another weight."""
        raise NotImplementedError

    def _new_and_old(self) -> list[FormModule]:
        raise ValueError("newforms need an exact space, from ModularCurve(...).modular_forms(k)")

    def _newforms(self, module: FormModule, names: str) -> list[ModularForm]:
        raise ValueError("newforms need an exact space, from ModularCurve(...).modular_forms(k)")

    def _echelon_forms(self, module: FormModule) -> list[ModularForm]:
        raise NotImplementedError

    def _integral_rows(self, module: FormModule, terms: int) -> SageMatrix:
        raise ValueError("an integral basis needs an exact space, from ModularCurve(...)")

    def _charpoly(self, module: FormModule, n: int, var: str) -> Polynomial:
        raise NotImplementedError

    def _hecke_block(self, n: int, is_cuspidal: bool) -> SageMatrix:
        """Return the operator on the cusp forms, or on the Eisenstein series."""
        raise NotImplementedError

    def _action_block(self, matrix: Mat2, is_cuspidal: bool) -> SageMatrix:
        raise NotImplementedError

    def _from_blocks(self, block: Option, argument: object, is_for_cusp_forms: bool) -> SageMatrix:
        result, count = matrix(self.base_ring(), self.rank()), self._cusp_count
        result.set_block(0, 0, block(argument, True).change_ring(self.base_ring()))
        if not is_for_cusp_forms:
            result.set_block(count, count, block(argument, False).change_ring(self.base_ring()))
        return result

    def _hecke_matrix(self, n: int, is_for_cusp_forms: bool = False) -> SageMatrix:
        return self._from_blocks(self._hecke_block, n, is_for_cusp_forms)

    def _action_matrix(self, matrix: Mat2, is_for_cusp_forms: bool = False) -> SageMatrix:
        self._forms.check_normalizes(matrix, self._weight)
        return self._from_blocks(self._action_block, matrix, is_for_cusp_forms)

    def _classical_group(self, kind: str) -> ClassicalGroup:
        return self._forms.classical_group(kind, self._weight)

    def _involutions(self) -> ClassicalGroup | Involutions:
        return self._forms.involutions(self._weight)

    def _diamond(self, d: int) -> Mat2:
        return self._forms.hecke("Diamond", self._weight).group.diamond(d)

    def _from_form(self, form: ModularForm) -> ModularForm:
        """Convert a form of this weight, for a group that contains this one."""
        raise NotImplementedError

    def _from_coefficients(self, entries: list[SageElement]) -> ModularForm:
        """Return the one form whose expansion at infinity starts so."""
        raise NotImplementedError

    def _from_series(self, series: SageElement, period: int) -> ModularForm:
        """The series has the parameter of another period, and Sturm's many terms or more."""
        step, terms = self._period // period, self.sturm_bound()
        return self._from_coefficients(spread(series.padded_list(), step, QQ(0), int(terms)))

    def _has_forms_of(self, other: FormSpace) -> bool:
        """Return whether the forms of another space of this weight are ours, but for its ring."""
        return self._forms.lies_in(other._forms.action, self._weight)

    def _coerce_map_from_(self, other: SageParent) -> bool:
        other = other.ambient_module() if isinstance(other, Submodule) else other
        if not isinstance(other, FormSpace | ModularFormsSpace) or other.weight() != self._weight:
            return False
        if not self.base_ring().has_coerce_map_from(other.base_ring()):
            return False
        if isinstance(other, FormSpace):
            return self._has_forms_of(other)
        return self._takes_expansions() and self._forms.fixes(other)

    def _takes_expansions(self) -> bool:
        """Return whether it holds each form for its group that has a rational expansion."""
        return True

    def _check_weight(self, form: SageElement) -> None:
        if form.weight() != self._weight:
            raise ValueError(f"the form has the weight {form.weight()}, not {self._weight}")

    def _element_constructor_(self, x: SageElement) -> Unread:
        x = unwrapped(x)
        if isinstance(x, ModularForm):
            self._check_weight(x)
            if not self._forms.lies_in(x._space()._forms.action, self._weight):
                names = x._space()._forms.name, self._forms.name
                raise ValueError("a form for {} is not one for {}".format(*names))
            return self._from_form(x)
        if isinstance(x, ModularForm_abstract):
            self._check_weight(x)
            if not self._forms.fixes(x.parent()):
                raise ValueError("the form is not one for this group")
            return self._from_series(x.q_expansion(self.sturm_bound()), 1)
        if isinstance(x, PowerSeries):
            if x.prec() is infinity:
                raise ValueError("the series needs an error term, such as O(q^10)")
            check_size(1000 * x.prec(), f"{x.prec()} terms of a q-expansion")
            return self._from_coefficients(x.padded_list(x.prec()))
        if isinstance(x, list | tuple) and len(x) != self.rank():
            raise ValueError(f"expected {self.rank()} coordinates, not {len(x)}")
        return super()._element_constructor_(x)

    def _test_valence_formula(self, **options: Option) -> None:
        """Check that no form has more zeros at the cusps than it has in all."""
        tester, action = self._tester(**options), self._forms.action
        for form in self.basis()[:1] + self.basis()[-1:]:
            orders = [
                form._valuation(frame) * QQ((width, period))
                for frame, width, period in self._forms.cusps(self._weight)
            ]
            tester.assertLessEqual(12 * sum(orders), self._weight * action.index)
            tester.assertEqual(form.is_cuspidal(), all(orders))

    def _test_transformation_law(self, **options: Option) -> None:
        """Check a value at each cusp against the sum of the expansion there."""
        tester, form = self._tester(**options), sum(self.basis(), self.zero())
        for frame, _, period in self._forms.cusps(self._weight)[:3] if form else ():
            numerical = form.numerical_approx(53)
            ring, entries = numerical._entries(frame, (6 + self._weight // 4) * period)
            z = ring(QQ((1, 3)), 1)
            q = (2 * ring.pi() * ring(0, 1) * z / period).exp()
            terms = [a * q**power for power, a in entries.items()]
            a, b, c, d = map(Integer, frame)
            value = numerical((a * z + b) / (c * z + d)) / (c * z + d) ** self._weight
            tester.assertLess(abs(value - sum(terms)), 1e-8 * sum(map(abs, terms)))
