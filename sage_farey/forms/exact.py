"""The forms of a modular curve over the rationals, and over rings that contain them."""

from __future__ import annotations

from contextlib import suppress
from functools import cached_property, partial
from operator import methodcaller

from sage.categories.rings import Rings
from sage.matrix.constructor import matrix
from sage.misc.misc_c import prod
from sage.modular.arithgroup.all import GammaH
from sage.modules.free_module_element import vector
from sage.rings.number_field.number_field import NumberField
from sage.rings.power_series_ring import PowerSeriesRing
from sage.rings.qqbar import QQbar
from sage.rings.rational_field import QQ

from sage_farey import storage
from sage_farey.engine.expansions.numerical.expressions import (
    Expression,
    Member,
    Sum,
    series_product,
)
from sage_farey.engine.expansions.rational.basis import EmbeddedBasis
from sage_farey.engine.expansions.rational.integral import IntegralForms
from sage_farey.engine.expansions.rational.newforms import NewPart, new_part
from sage_farey.engine.expansions.rational.rational_forms import RationalBasis
from sage_farey.engine.expansions.rational.space import (
    RationalSpace,
    automorphism_matrix,
    operator_matrix,
)
from sage_farey.engine.hecke.on_forms import FormOperators, slash
from sage_farey.kernel.matrix import IDENTITY, Mat2
from sage_farey.numerics.characteristic import characteristic_polynomial
from sage_farey.numerics.linear_algebra import (
    echelon_form,
    echelon_pivots,
    echelon_span,
    left_kernel,
    product,
)
from sage_farey.numerics.padics import counts, is_p_adic
from sage_farey.support._sage import cleared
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
from sage_farey.support.reading.numbers import is_number, precision_of, read_scalar

from .context import FormContext
from .form import ModularForm
from .roots import Roots, holds_rationals, is_for_reduction
from .space import FormModule, FormSpace


def _is_integral(ring: SageRing) -> bool:
    return is_for_reduction(ring) and not ring.characteristic()


@interruptible_methods
class ExactForm(ModularForm):
    """
    A modular form with exact coefficients at every cusp, from a curve's ``modular_forms``.

    Forms add, scale, and multiply across weights. ``f[n]`` is the coefficient of `q^n` at
    infinity, ``f.q_expansion(terms, cusp)`` the series at any cusp, and ``f(z)`` a value.

    EXAMPLES::

        sage: from sage_farey import ModularCurve
        sage: f = ModularCurve(11).cusp_forms(2).gen(0); f
        q - 2*q^2 - q^3 + 2*q^4 + q^5 + O(q^6)
        sage: f[7], (f * f).weight(), f.q_expansion(3, cusp=0)
        (-2, 4, -1/11*q + 2/11*q^2 + O(q^3))
    """

    def _space(self) -> ExactSpace:
        return self.parent()

    def _listed(self, frame: Mat2, roots: Roots, terms: int) -> list[SageElement]:
        expansion = self._space()._core.expansion(matrix([self.vector()]), frame, terms)
        if self.base_ring() is QQ and roots.order > 1:
            # Polynomials are far quicker to combine than the elements of a number field.
            return list(
                map(roots.ring, expansion.rows(list, roots.ring.polynomial_ring(), terms)[0])
            )
        return expansion.rows(roots.images, roots.ring, terms)[0]

    def _entries(self, frame: Mat2, terms: int) -> tuple[SageRing, dict[int, SageElement]]:
        roots = self._space()._roots_at(frame)
        return roots.ring, {
            n: a for n, a in enumerate(self._listed(frame, roots, terms)) if counts(a)
        }

    def _valuation(self, frame: Mat2) -> int:
        terms = 2
        while not (powers := [n for n, a in self._entries(frame, terms)[1].items() if a]):
            terms *= 2
        return min(powers)

    def _normalized(self, valuation: int, terms: int) -> SageElement:
        own, roots = self.base_ring(), self._space()._adjoined
        entries = self._listed(IDENTITY, roots, max(terms, valuation + 1))
        rows = [vector(own, a.list() if roots.order > 1 else [a]) for a in entries]
        leading = rows[valuation]
        place = leading.nonzero_positions()[0]
        ratios = [row[place] / leading[place] for row in rows]
        if all(row == ratio * leading for row, ratio in zip(rows, ratios)):
            return PowerSeriesRing(own, "q")(ratios, terms)
        series = self.q_expansion(len(entries))
        return (series * ~series[valuation]).add_bigoh(terms)

    def _times(self, other: Unread) -> ModularForm:
        space = self._space()._in_weight(int(self.weight() + other.weight()))
        if not (space.rank() and all(any(map(counts, f.vector())) for f in (self, other))):
            return space.zero()
        places, change = space._reading(
            any(not any(map(counts, f.vector()[f._space()._cusp_count :])) for f in (self, other))
        )
        # In odd weight, irrational coefficients may have a rational product.
        spaces = space, self._space(), other._space()
        roots = max((own._adjoined for own in spaces), key=lambda roots: roots.order)
        factors = [(partial(f._listed, IDENTITY, roots), f._space()._period) for f in (self, other)]
        entries = series_product(roots.ring, factors, places[-1].power + 1, space._period)
        return space._read(entries, places, change)

    def _acted_upon_(self, scalar: SageElement, self_on_left: bool) -> Unread:
        """Sage comes here with the scalars that do not give an exact ring."""
        if not is_number(scalar):
            return None
        if prec := precision_of(scalar):
            return self.numerical_approx(prec) * scalar
        read_scalar(scalar)
        try:
            number = QQbar(scalar)
        except (TypeError, ValueError):
            return self.numerical_approx() * scalar
        return self._space().change_ring(QQbar)(self)._lmul_(number)

    def _expression(self) -> Expression:
        space = self._space()
        terms: dict[Expression, SageElement] = {}
        for number, scalar in self.vector().dict().items():
            is_cuspidal = number < space._cusp_count
            place = number if is_cuspidal else number - space._cusp_count
            member = Member(space._embedded[not is_cuspidal], (f"exact {is_cuspidal}", None), place)
            try:
                terms[member] = scalar if self.base_ring() is QQ else QQbar(scalar)
            except (TypeError, ValueError):
                raise ValueError(
                    f"{self.base_ring()} has no embedding in the complex numbers that is chosen; "
                    "for an embedding e, take modular_forms(k, prec)(list(map(e, f.vector())))"
                ) from None
        return Sum(space._forms.action, space._weight, terms)


@interruptible_methods
class ExactSpace(FormSpace):
    r"""
    All modular forms of a weight on a curve, over `\QQ` or another exact ring.

    Get it from :meth:`~sage_farey.ModularCurve.modular_forms`. Its basis has the cusp forms first,
    and then the Eisenstein series. Call it on coordinates, on the start of a q-expansion at
    infinity, or on a form for a larger group, be it ours or Sage's.

    EXAMPLES::

        sage: from sage_farey import ModularCurve
        sage: M = ModularCurve(11).modular_forms(2)
        sage: M.dimension(), M.hecke_polynomial(2).factor()
        (2, (x - 3) * (x + 2))
    """

    Element = ExactForm

    def __init__(self, forms: FormContext, weight: int, ring: SageRing = QQ) -> None:
        self._core: RationalSpace = forms.rational_space(weight)
        self._roots: dict[int, Roots] = {}
        super().__init__(forms, weight, ring, (forms.owner, weight, "exact"))

    def __reduce__(self) -> Reduction:
        if self.base_ring() is QQ:
            return storage.restore_space, (
                storage.FORMAT_3,
                self._forms.owner,
                self._weight,
                None,
            )
        return methodcaller("change_ring", self.base_ring()), (self._over(QQ),)

    def _over(self, ring: SageRing) -> Unread:
        if not (holds_rationals(ring) or (is_for_reduction(ring) and self.base_ring() is QQ)):
            raise ValueError(
                f"exact forms need an exact ring that contains Q, not {ring}. Those over Q also go "
                "to ZZ, Z/n, a finite field or a p-adic ring; for complex numbers, use "
                "modular_forms(k, prec) or f.n(prec)"
            )
        return self._forms.space(self._weight, None, ring)

    def _rows_from(self, source: Unread, rows: SageMatrix) -> SageMatrix:
        if not isinstance(source, ExactSpace):
            rows = product(rows.change_ring(self.base_ring()), self._lattice.rows)
        return super()._rows_from(source, rows)

    @cached_property
    def _lattice(self) -> IntegralForms:
        return IntegralForms(self._core)

    def _pushout_(self, other: SageParent) -> Unread:
        is_rounded = other in Rings() and not (other.is_exact() or is_p_adic(other))
        return None if is_rounded else super()._pushout_(other)

    def _in_weight(self, weight: int) -> ExactSpace:
        return self._forms.space(int(weight), None, self.base_ring())

    def _echelon_span(self, rows: SageMatrix) -> Unread:
        return echelon_span(rows)

    @cached_property
    def _embedded(self) -> list[EmbeddedBasis]:
        return [EmbeddedBasis(self._core.cuspidal), EmbeddedBasis(self._core.eisenstein)]

    @cached_property
    def _adjoined(self) -> Roots:
        """The roots of unity at infinity, where the coordinates of a form are read."""
        return Roots.adjoined(self.base_ring(), self._core.root_order(IDENTITY))

    def _roots_at(self, frame: Mat2) -> Roots:
        if (order := self._core.root_order(frame)) not in self._roots:
            self._roots[order] = Roots.common(self.base_ring(), order)
        return self._roots[order]

    def _takes_expansions(self) -> bool:
        return self._adjoined.order == 1

    def _has_forms_of(self, other: FormSpace) -> bool:
        is_exact = isinstance(other, ExactSpace) or _is_integral(other.base_ring())
        return is_exact and self._forms.covers(other._forms, self._weight)

    def _reading(self, is_cuspidal: bool) -> tuple[list[Unread], SageMatrix]:
        """Return the places that determine a form, and the way from those to its coordinates."""
        if not is_cuspidal:
            return self._core.reading
        return self._core.cuspidal.pivots, matrix.identity(QQ, self.rank())[: self._cusp_count]

    def _read(self, entries: list[SageElement], places: list[Unread], change: SageMatrix) -> Unread:
        is_rational = all(entry.parent() is self.base_ring() for entry in entries)
        found = [entries[n] if is_rational else entries[n].list()[root] for n, root in places]
        return self._element(vector(self.base_ring(), found) * change)

    def _solved(self, entries: list[SageElement]) -> ModularForm | None:
        """Find a form by linear algebra, since the root of unity may lie in the base ring."""
        # Without LinBox, Sage's dense matrices over a cyclotomic field fail.
        listed = [form.padded_list(len(entries)) for form in self.basis()]
        rows = matrix(self._roots_at(IDENTITY).ring, listed, sparse=True)
        if rows.rank() < self.rank():
            raise ValueError(f"it takes up to {self.sturm_bound()} terms to determine a form")
        with suppress(TypeError, ValueError):
            found = rows.solve_left(vector(entries, sparse=True))
            return self._element(vector(self.base_ring(), found.list()))
        return None

    def _from_coefficients(self, entries: list[SageElement]) -> ModularForm:
        roots = self._roots_at(IDENTITY)
        try:
            entries = list(map(roots.ring, entries))
        except (TypeError, ValueError):
            raise ValueError(f"the coefficients must lie in {roots.ring}") from None
        if roots.ring is self._adjoined.ring:
            places, change = self._reading(False)
            if places and len(entries) <= places[-1].power:
                raise ValueError(f"it takes {places[-1].power + 1} terms to determine a form")
            form = self._read(entries, places, change)
        else:
            form = self._solved(entries)
        if form is None or form.padded_list(len(entries)) != entries:
            hint = "" if roots.order == 1 else f"; one over CyclotomicField({roots.order}) may"
            raise ValueError(f"no form of this space has that q-expansion{hint}")
        return form

    def _from_form(self, form: ModularForm) -> Unread:
        if self._has_basis_of(form.parent()):
            return self._element(form.vector())
        if _is_integral(form.base_ring()):
            source = form._space()._forms.space(
                self._weight, None, form.base_ring().fraction_field()
            )
            return self(source(form.vector() * source._lattice.rows))
        if not isinstance(form, ExactForm):
            raise TypeError("a reduced or numerical form cannot be made exact")
        return self._from_series(form.q_expansion(self.sturm_bound()), form._space()._period)

    def _echelon_forms(self, module: FormModule) -> list[ModularForm]:
        rows = module.free_module().basis_matrix()
        if self.base_ring() is QQ:
            return list(map(self, product(self._core.echelon(rows)[0], rows)))
        start = self._core.expansion(rows, IDENTITY, int(self.sturm_bound())).coordinates
        return list(map(self, echelon_form(start.augment(rows))[:, start.ncols() :]))

    def _integral_rows(self, module: FormModule, terms: int) -> SageMatrix:
        if self.base_ring() is not QQ:
            raise ValueError("an integral basis needs the space over Q")
        known, roots = int(self.sturm_bound()), self._adjoined
        # On a classical group the coordinates of a form in the powers of zeta are forms too.
        if roots.order > 1 and not self._forms.surface.classical_in(self._weight):
            raise ValueError(f"the forms of this curve need {roots.ring} at infinity")
        length = max(terms, known)
        listed = (form._listed(IDENTITY, roots, length) for form in module.basis())
        parts = [part for entries in listed for part in zip(*(a.list() for a in entries))]
        rows = echelon_form(matrix(QQ, len(parts), length, parts))
        if len(pivots := echelon_pivots(rows)) > module.rank():
            raise ValueError("this subspace has no basis with rational expansions at infinity")
        # By Sturm's theorem, a form is integral if its first terms are.
        lattice = cleared(rows[: len(pivots), :known])[0].saturation().hermite_form()
        change = lattice.matrix_from_columns(pivots).change_ring(QQ)
        return product(change, rows[: len(pivots), :terms])

    def _test_transformation_law(self, **options: Option) -> None:
        """A p-adic number has no complex value, so the forms over Q stand in."""
        if is_p_adic(self.base_ring()):
            self._over(QQ)._test_transformation_law()
        else:
            super()._test_transformation_law(**options)

    def _basis_of(self, is_cuspidal: bool) -> RationalBasis:
        return self._core.cuspidal if is_cuspidal else self._core.eisenstein

    def _hecke_block(self, n: int, is_cuspidal: bool) -> SageMatrix:
        operators = FormOperators(self._forms.hecke("Hecke", self._weight), self._weight)
        return operators.matrix(n, partial(operator_matrix, self._basis_of(is_cuspidal)))

    def _action_block(self, matrix: Mat2, is_cuspidal: bool) -> SageMatrix:
        operator = partial(slash, self._forms.action, self._weight, [matrix])
        return automorphism_matrix(self._basis_of(is_cuspidal), operator)

    def _charpoly(self, module: FormModule, n: int, var: str) -> Polynomial:
        return characteristic_polynomial(module.hecke_matrix(n), var)

    @cached_property
    def _new_part(self) -> NewPart:
        level, units = self._forms.as_gamma_h(self._weight)
        rational = self._over(QQ)
        return new_part(
            partial(rational._hecke_block, is_cuspidal=True),
            level,
            self._cusp_count,
            self._cusp_count and GammaH(level, units).dimension_new_cusp_forms(self._weight),
        )

    def _among_cusp_forms(self, rows: SageMatrix) -> FormModule:
        zeros = matrix(QQ, rows.nrows(), self.rank() - self._cusp_count)
        return self._spanned_by(rows.augment(zeros).change_ring(self.base_ring()))

    def _new_and_old(self) -> list[FormModule]:
        operator, factors = self._new_part
        image = operator.parent()(prod(factors, QQ["x"].one())(operator))
        return list(map(self._among_cusp_forms, (left_kernel(image), image)))

    def _newforms(self, module: FormModule, names: str) -> list[ModularForm]:
        if self.base_ring() is not QQ:
            raise ValueError("newforms need the space over Q")
        part, rest = self._new_part, [0] * (self.rank() - self._cusp_count)
        frames = (m for m in (IDENTITY, Mat2(0, -1, 1, 0)) if self._core.root_order(m) == 1)
        if (frame := next(frames, None)) is None:
            raise ValueError("the forms of this curve are rational neither at infinity nor at 0")

        def newform(factor: Polynomial, name: str) -> Unread:
            field = NumberField(factor, name) if factor.degree() > 1 else QQ
            root = -factor[0] if field is QQ else field.gen()
            form = self._over(field)([*part.eigenvector(factor, field, root), *rest])
            return form / form._entries(frame, 2)[1][1]

        def traces(factor: Polynomial) -> list[SageElement]:
            form, terms = newform(factor, "a"), int(self.sturm_bound()) + 1
            return [a.trace() for a in form._listed(frame, form._space()._roots_at(frame), terms)]

        inside = (f for f in part.factors if self._among_cusp_forms(part.rows(f)) <= module)
        return [newform(f, f"{names}{i}") for i, f in enumerate(sorted(inside, key=traces))]
