"""The integral forms of a curve over a ring that need not hold Q: above all, modulo a prime."""

from __future__ import annotations

from functools import cached_property
from operator import methodcaller

from sage.categories.pushout import pushout
from sage.matrix.constructor import matrix
from sage.modules.free_module_element import vector
from sage.rings.finite_rings.integer_mod_ring import Zmod
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from sage_farey.engine.expansions.numerical.expressions import series_product
from sage_farey.engine.expansions.rational.integral import IntegralForms
from sage_farey.kernel.matrix import IDENTITY, Mat2
from sage_farey.modules.module import Submodule
from sage_farey.modules.summands import Summand
from sage_farey.numerics.characteristic import characteristic_polynomial
from sage_farey.numerics.linear_algebra import echelon_form, echelon_pivots
from sage_farey.numerics.padics import counts
from sage_farey.support.aliases import (
    Option,
    Polynomial,
    Reduction,
    SageElement,
    SageMatrix,
    SageParent,
    SageRing,
    Unread,
)
from sage_farey.support.interrupts import interruptible_methods
from sage_farey.support.refusals import refusal

from .context import FormContext
from .exact import ExactForm, ExactSpace
from .form import ModularForm
from .roots import Roots
from .space import FormModule, FormSpace


def _in_ring(entries: SageMatrix, ring: SageRing, what: str) -> SageMatrix:
    try:
        return matrix(ring, *entries.dimensions(), list(map(ring, entries.list())))
    except (TypeError, ValueError, ArithmeticError):
        raise ValueError(
            f"{what} is not defined over {ring}: it has the denominator {entries.denominator()}"
        ) from None


@interruptible_methods
class ReducedForm(ModularForm):
    r"""
    A modular form over a finite field, the integers modulo `n`, or another ring without `\QQ`.

    Forms add, scale, and multiply across weights. They are expanded at infinity only.

    EXAMPLES::

        sage: from sage_farey import ModularCurve
        sage: f = ModularCurve(1).cusp_forms(12).change_ring(GF(2)).gen(0)
        sage: f.q_expansion(30), (f * f).weight()
        (q + q^9 + q^25 + O(q^30), 24)
    """

    def _space(self) -> ReducedSpace:
        return self.parent()

    def _listed(self, terms: int) -> list[SageElement]:
        lattice, ring = self._space()._lattice, self._space()._series_ring
        entries, step = list(self.vector() * lattice.coefficients(terms)), lattice.degree
        if lattice.order == 1:
            return entries
        return [ring(entries[start : start + step]) for start in range(0, len(entries), step)]

    def _entries(self, frame: Mat2, terms: int) -> tuple[SageRing, dict[int, SageElement]]:
        if frame != IDENTITY:
            raise ValueError(
                "a reduced form is expanded at infinity only: at another cusp, an integral form "
                "may have denominators"
            )
        return self._space()._series_ring, {
            n: a for n, a in enumerate(self._listed(terms)) if counts(a)
        }

    def _valuation(self, frame: Mat2) -> int:
        return min(n for n, a in self._entries(frame, self._space()._lattice.terms)[1].items() if a)

    def _normalized(self, valuation: int, terms: int) -> SageElement:
        series = self.q_expansion(max(terms, valuation + 1))
        return (series * ~series[valuation]).add_bigoh(terms)

    def _times(self, other: Unread) -> ModularForm:
        space = self._space()._in_weight(int(self.weight() + other.weight()))
        if not all(any(map(counts, f.vector())) for f in (self, other)):
            return space.zero()
        # In odd weight, irrational coefficients may have a rational product.
        spaces = space, self._space(), other._space()
        ring = max(spaces, key=lambda own: own._lattice.order)._series_ring
        factors = [(f._listed, f._space()._period) for f in (self, other)]
        entries = series_product(ring, factors, space._lattice.terms, space._period)
        is_wide = ring is not space._series_ring
        return space._from_coefficients([a[0] for a in entries] if is_wide else entries)

    numerical_approx = refusal("a reduced form has no complex values", ValueError)
    character = atkin_lehner_eigenvalue = refusal(
        "for a reduced form, apply the diamond or Atkin-Lehner operator of its space"
    )


@interruptible_methods
class ReducedSpace(FormSpace):
    r"""
    The forms over `\QQ` with an integral expansion at infinity, tensored with a ring.

    Get it from ``change_ring`` of an exact space. Its basis is the reduction of the
    ``q_integral_basis`` of the cusp forms, followed by forms that are not cuspidal. Call it on
    coordinates, on an exact form, or on the start of a q-expansion.

    EXAMPLES::

        sage: from sage_farey import ModularCurve
        sage: ModularCurve(1).cusp_forms(36).change_ring(GF(2)).hecke_polynomial(3)
        x^3
    """

    Element = ReducedForm

    def __init__(self, forms: FormContext, weight: int, ring: SageRing) -> None:
        self._rational = forms.space(weight, None)
        self._lattice: IntegralForms = self._rational._lattice
        self._series_ring = Roots.adjoined(ring, self._lattice.order).ring
        super().__init__(forms, weight, ring, (forms.owner, weight, "integral"))

    def __reduce__(self) -> Reduction:
        return methodcaller("change_ring", self.base_ring()), (self._rational,)

    def _over(self, ring: SageRing) -> Unread:
        if not ring.has_coerce_map_from(self.base_ring()):
            raise ValueError(f"forms over {self.base_ring()} give none over {ring}")
        return self._rational._over(ring)

    def _pushout_(self, other: SageParent) -> Unread:
        is_exact = isinstance(other, ExactSpace) and other._has_basis_of(self._rational)
        if is_exact and not self.base_ring().characteristic():
            return other.change_ring(pushout(self.base_ring(), other.base_ring()))
        return super()._pushout_(other)

    def _rows_from(self, source: FormSpace, rows: SageMatrix) -> SageMatrix:
        if source is self._rational:
            rows = self._lattice.within(rows)
        elif not isinstance(source, ReducedSpace):
            raise ValueError("only the forms over Q have an integral basis")
        return rows.change_ring(self.base_ring())

    def _in_weight(self, weight: int) -> ReducedSpace:
        return self._forms.space(int(weight), None, self.base_ring())

    @cached_property
    def _parts(self) -> list[Submodule]:
        return [part.change_ring(self.base_ring()) for part in self._rational._parts]

    def _has_forms_of(self, other: FormSpace) -> bool:
        return isinstance(other, ReducedSpace) and self._rational._has_forms_of(other._rational)

    def _takes_expansions(self) -> bool:
        return False

    def _from_form(self, form: ModularForm) -> Unread:
        if self._has_basis_of(form.parent()):
            return self._element(form.vector())
        if isinstance(form, ReducedForm):
            return self._from_series(form.q_expansion(self.sturm_bound()), form._space()._period)
        if not (isinstance(form, ExactForm) and form.base_ring() is QQ):
            raise TypeError("only a form over Q can be reduced")
        row = self._rational(form).vector().row() * self._lattice.inverse
        return self._element(_in_ring(row, self.base_ring(), "the form").row(0))

    @cached_property
    def _reading(self) -> SageMatrix:
        """The way from the first terms of a form to its coordinates."""
        ring, start = self.base_ring(), self._lattice.coefficients(self._lattice.terms)
        if ring is not ZZ:
            residues = Zmod(ring.characteristic()) if ring.characteristic() else ring
            return Summand(start.change_ring(residues)).inverse.change_ring(ring)
        pivots = echelon_pivots(echelon_form(start.change_ring(QQ)))
        result = matrix(QQ, start.ncols(), start.nrows())
        for pivot, row in zip(pivots, start.matrix_from_columns(pivots).inverse()):
            result[pivot] = row
        return result

    def _from_coefficients(self, entries: list[SageElement]) -> ModularForm:
        lattice, ring = self._lattice, self._series_ring
        try:
            entries = list(map(ring, entries))
        except (TypeError, ValueError, ArithmeticError):
            raise ValueError(f"the coefficients must lie in {ring}") from None
        if len(entries) < lattice.terms:
            raise ValueError(f"it takes {lattice.terms} terms to determine a form")
        start = entries[: lattice.terms]
        row = start if lattice.order == 1 else [x for a in start for x in a.list()]
        found = vector(self.base_ring(), row) * self._reading
        form = self._element(found) if all(x in self.base_ring() for x in found) else None
        if form is None or form.padded_list(len(entries)) != entries:
            raise ValueError("no form of this space has that q-expansion")
        return form

    def _echelon_forms(self, module: FormModule) -> list[ModularForm]:
        if not (self.base_ring().is_field() or self.base_ring() is ZZ):
            raise ValueError("an echelon basis needs a field or ZZ")
        rows = module.free_module().basis_matrix()
        start = rows * self._lattice.coefficients(self._lattice.terms)
        return list(map(self, echelon_form(start.augment(rows))[:, start.ncols() :]))

    def _reduced(self, rational: SageMatrix, is_for_cusp_forms: bool) -> SageMatrix:
        result = self._lattice.operator(rational)
        if is_for_cusp_forms:
            result[self._cusp_count :] = 0
        return _in_ring(result, self.base_ring(), "this operator")

    def _hecke_matrix(self, n: int, is_for_cusp_forms: bool = False) -> SageMatrix:
        return self._reduced(self._rational._hecke_matrix(n, is_for_cusp_forms), is_for_cusp_forms)

    def _action_matrix(self, matrix: Mat2, is_for_cusp_forms: bool = False) -> SageMatrix:
        rational = self._rational._action_matrix(matrix, is_for_cusp_forms)
        return self._reduced(rational, is_for_cusp_forms)

    def _charpoly(self, module: FormModule, n: int, var: str) -> Polynomial:
        return characteristic_polynomial(module.hecke_matrix(n), var)

    def _new_and_old(self) -> list[FormModule]:
        raise ValueError("take the new or old forms over Q, and then use change_ring")

    def _newforms(self, module: FormModule, names: str) -> list[ModularForm]:
        raise ValueError("newforms need the space over Q")

    def _integral_rows(self, module: FormModule, terms: int) -> SageMatrix:
        raise ValueError("an integral basis needs the space over Q")

    def _test_valence_formula(self, **options: Option) -> None:
        """Check Sturm's theorem: the first terms determine a form."""
        for form in self.basis()[:1] + self.basis()[-1:]:
            self._tester(**options).assertEqual(self(form.q_expansion(self.sturm_bound())), form)

    def _test_transformation_law(self, **options: Option) -> None:
        """Check that the forms over Q have it."""
        self._rational._test_transformation_law()
