"""The forms of any group over the complex numbers.

A form remembers how it was made, and so a product is as precise as its factors.
"""

from __future__ import annotations

from collections.abc import Iterable
from functools import cache, cached_property, partial
from operator import mul

from sage.categories.rings import Rings
from sage.matrix.constructor import matrix
from sage.rings.complex_arb import ComplexBallField
from sage.rings.complex_mpfr import ComplexField, ComplexField_class
from sage.rings.rational_field import QQ
from sage.rings.real_mpfr import RealField_class
from sage.structure.coerce_actions import ActedUponAction
from sage.structure.element import ModuleElement, Vector, parent
from sage.structure.richcmp import op_EQ, op_NE

from sage_farey import storage
from sage_farey.engine.expansions.numerical.expressions import (
    Borrowed,
    Expression,
    Member,
    Product,
    Sum,
)
from sage_farey.engine.expansions.numerical.results import (
    Value,
    agree,
    cancel,
    coefficients,
    tolerance,
)
from sage_farey.engine.expansions.numerical.space import ComplexSpace, SpanBasis
from sage_farey.engine.hecke.on_forms import FormOperators, slash
from sage_farey.kernel.matrix import Mat2
from sage_farey.modules.module import Submodule
from sage_farey.modules.rounded import (
    RoundedSpan,
    rounded_eigenvalues,
    rounded_kernel,
    rounded_product,
)
from sage_farey.numerics.balls.contracts import DECISION_BITS
from sage_farey.numerics.characteristic import characteristic_polynomial
from sage_farey.numerics.precision import decided
from sage_farey.support.aliases import (
    Option,
    Polynomial,
    Reduction,
    SageElement,
    SageMatrix,
    SageParent,
    SageRing,
    SageVector,
    Self,
    Unread,
)
from sage_farey.support.interrupts import interruptible_methods
from sage_farey.support.limits import check_size
from sage_farey.support.messages import brief
from sage_farey.support.reading.numbers import is_gaussian, is_number, precision_of, read_scalar
from sage_farey.support.reading.points import read_inner_point, read_radius
from sage_farey.support.reading.scalars import read_positive
from sage_farey.support.refusals import refusal

from .context import FormContext
from .form import TERMS_SHOWN, ModularForm
from .space import FormModule, FormSpace, FormSubspace

Terms = dict[Expression, SageElement]
_OWN_BASES = "cusp", "eisenstein"


def _is_in_basis(form: Expression) -> bool:
    return isinstance(form, Member) and form.name[0] in _OWN_BASES


def _are_independent(forms: Iterable[Expression]) -> bool:
    """Return whether that is plain."""
    forms = list(forms)
    names = {form.name if isinstance(form, Member) else None for form in forms}
    if len(forms) == 1:
        return not _may_vanish(forms[0])
    return all(map(_is_in_basis, forms)) or (len(names) == 1 and None not in names)


def _may_vanish(form: Expression) -> bool:
    if isinstance(form, Sum):
        return not _are_independent(form.terms)
    if isinstance(form, Product):
        return any(map(_may_vanish, form.factors))
    return isinstance(form, Borrowed) and not form.source


def _holds_numbers(ring: Unread) -> bool:
    return ring in Rings() and is_number(ring.one())


def _recipe(form: Expression) -> tuple[object, ...]:
    if isinstance(form, Member):
        return *form.name, form.weight, form.number
    if isinstance(form, Sum):
        return "sum", form.weight, [(_recipe(term), scalar) for term, scalar in form.terms.items()]
    if isinstance(form, Product):
        return "product", *map(_recipe, form.factors)
    assert isinstance(form, Borrowed)
    return "form", form.source


@interruptible_methods
class NumericalForm(ModularForm):
    """
    A modular form over the complex numbers, with a proved error, from ``modular_forms(k, prec)``.

    Forms add, scale, and multiply across weights. ``f[n]`` is the coefficient of `q^n` at
    infinity, ``f.q_expansion(terms, cusp)`` the series at any cusp, and ``f(z)`` a value. A form
    remembers how it was made, so ``f.n(prec)`` finds more digits.

    EXAMPLES::

        sage: from sage_farey import FareySubgroup
        sage: f, g, h = FareySubgroup(Gamma(7)).cusp_forms(2, prec=20)
        sage: f.q_expansion(3, cusp=0)
        (-0.73698)*q + (-0.59101)*q^2 + O(q^3)
        sage: f(CC(0.5, 0.1)), f(CC(0, 100))
        (1.4967 + 0.72077*I, 1.0419e-39)
    """

    def __init__(self, parent: NumericalSpace, terms: Terms | SageVector) -> None:
        """The scalars are kept as Gaussian rationals. Any other becomes a part of its term."""
        ModuleElement.__init__(self, parent)
        if not isinstance(terms, dict):
            terms = {parent._member(number): scalar for number, scalar in terms.dict().items()}
        self._scalars: Terms = {}
        for form, given in terms.items():
            if not is_gaussian(scalar := given if is_gaussian(given) else read_scalar(given)):
                self._scalars[Sum(form.action, form.weight, {form: scalar})] = QQ(1)
            elif scalar:
                self._scalars[form] = scalar

    def _space(self) -> NumericalSpace:
        return self.parent()

    @cached_property
    def _sum(self) -> Sum:
        return Sum(self._space()._forms.action, self._space()._weight, self._scalars)

    def _expression(self) -> Expression:
        return self._sum

    @cached_property
    def _coordinates(self) -> SageVector:
        space = self._space()
        result = space._span.zero_vector()
        others = {form: c for form, c in self._scalars.items() if not _is_in_basis(form)}
        if others:
            result += space._core.coordinates(Sum(self._sum.action, self._sum.weight, others))
        for form, scalar in self._scalars.items():
            if isinstance(form, Member) and form not in others:
                place = form.number + space._cusp_count * _OWN_BASES.index(form.name[0])
                result[place] += self.base_ring()(scalar)
        result = result if self else 0 * result
        result.set_immutable()
        return result

    def __reduce__(self) -> Reduction:
        return storage.restore_form, (storage.FORMAT_3, self.parent(), _recipe(self._sum))

    def _with(self, terms: Terms) -> Self:
        return type(self)(self.parent(), terms)

    def _add_(self, other: Self) -> Self:
        own, theirs = self._scalars, other._scalars
        return self._with({form: own.get(form, 0) + theirs.get(form, 0) for form in own | theirs})

    def _neg_(self) -> Self:
        return self._lmul_(-1)

    def _lmul_(self, scalar: SageElement) -> Self:
        if not is_gaussian(scalar := read_scalar(scalar)):
            return self._with({self._sum: scalar} if self._scalars else {})
        return self._with({form: scalar * own for form, own in self._scalars.items()})

    def _acted_upon_(self, scalar: SageElement, self_on_left: bool) -> Self | None:
        is_scalar = is_number(scalar) or _holds_numbers(parent(scalar))
        return self._lmul_(scalar) if is_scalar else None

    def __mul__(self, other: SageElement) -> Unread:
        return self._lmul_(other) if isinstance(other, int) else super().__mul__(other)

    def __rmul__(self, other: SageElement) -> Unread:
        return self._lmul_(other) if isinstance(other, int) else super().__rmul__(other)

    @cached_property
    def _is_zero(self) -> bool:
        if _are_independent(self._scalars):
            return not self._scalars
        return cancel([self._sum], self._space()._prec + DECISION_BITS)

    def __bool__(self) -> bool:
        return not self._is_zero

    def _equals(self, other: NumericalForm) -> bool:
        own, theirs, prec = self._scalars, other._scalars, self._space()._prec
        if not (own and theirs):
            return not (self or other)
        ring = self.base_ring()
        pairs = ((ring(own.get(form, 0)), ring(theirs.get(form, 0))) for form in own | theirs)
        if all(abs(x - y) <= tolerance(prec) * (abs(x) + abs(y)) for x, y in pairs):
            return True
        if _are_independent(own | theirs):
            return False
        return cancel([self._sum, (-other)._sum], prec)

    def _richcmp_(self, other: Self, op: int) -> bool:
        return self._equals(other) == (op == op_EQ) if op in (op_EQ, op_NE) else NotImplemented

    def _row(self, frame: Mat2, terms: int, as_balls: bool) -> dict[int, SageElement]:
        prec, form = self._space()._prec, self._sum
        if not (terms and (self._scalars if as_balls else self)):
            return {}
        if self:
            row = coefficients(form, frame, terms, prec, as_balls)
        else:
            balls = decided(partial(form.expansion, frame, terms), prec, form.budget(frame, terms))
            row = list(map(ComplexBallField(prec), balls))
        return {n: a for n, a in enumerate(row[:terms]) if not a.is_zero()}

    def _entries(self, frame: Mat2, terms: int) -> tuple[SageRing, dict[int, SageElement]]:
        ring = self.base_ring()
        if (exact := self._sum.rational(frame, terms)) is not None:
            # The same few integers come again and again.
            rounded = cache(lambda entry: ring(entry))
            return ring, {power: rounded(entry) for power, entry in enumerate(exact) if entry}
        return ring, self._row(frame, terms, False)

    def _balls(self, frame: Mat2, terms: int) -> tuple[SageRing, dict[int, SageElement]]:
        return ComplexBallField(self._space()._prec), self._row(frame, terms, True)

    def _valuation(self, frame: Mat2) -> int:
        return len(coefficients(self._sum, frame, 0, self._space()._prec)) - 1

    def _numerical(self) -> Unread:
        return self

    def _value(self, z: Unread, balls: bool) -> SageElement:
        read_inner_point(z)
        if balls and read_radius(z):
            raise ValueError("with balls=True the point must be exact, not a ball with a radius")
        prec, point = self._space()._prec, partial(read_inner_point, z)
        if self:
            return Value(self._sum, point, prec).to_precision(bool(balls))
        if balls and self._scalars:
            return ComplexBallField(prec)(
                decided(partial(self._sum.value, point), prec, self._sum.budget())
            )
        return (ComplexBallField if balls else ComplexField)(prec).zero()

    def _is_cuspidal(self) -> bool:
        if not super()._is_cuspidal():
            return False
        # A coordinate may be too small to show.
        is_plain = all(map(_is_in_basis, self._scalars)) or not self
        return is_plain or all(map(self._valuation, self._space()._core.eisenstein.frames))

    def _times(self, other: Unread) -> ModularForm:
        space = self._space()._in_weight(int(self.weight() + other.weight()))
        terms = {Product(self._sum, other._sum): 1} if self._scalars and other._scalars else {}
        return space.element_class(space, terms)


@interruptible_methods
class NumericalSubspace(FormSubspace):
    """
    A subspace of modular forms over the complex numbers. Its elements are those of the whole space.

    The cusp forms and the Eisenstein series have a proved error. Other subspaces come from rounded
    coordinates, and have none.

    EXAMPLES::

        sage: from sage_farey import FareySubgroup
        sage: FareySubgroup(Gamma0(11)).modular_forms(2, 20).cuspidal_submodule().hecke_matrix(2)
        [-2.0000]
    """

    _ambient: NumericalSpace

    def _element(self, coordinates: SageVector) -> Unread:
        # From a vector of the span, Sage would check that it lies in that span.
        return super()._element(list(coordinates))

    def _restricted(self, whole: SageMatrix) -> SageMatrix:
        images = rounded_product(self._span.basis_matrix(), whole)
        if not RoundedSpan(images).is_submodule(self._span):
            raise ValueError("the operator does not preserve this submodule")
        rows = [self._span.coordinate_vector(row, check=False) for row in images]
        return matrix(self.base_ring(), self.rank(), self.rank(), rows)


@interruptible_methods
class NumericalSpace(FormSpace):
    """
    All modular forms of a weight for any subgroup of finite index, over the complex numbers.

    Get it from :meth:`~sage_farey.FareySubgroup.modular_forms`. Its basis has the cusp forms first,
    and then the Eisenstein series. Call it on coordinates, on the start of a q-expansion at
    infinity, or on a form for a larger group, be it ours or Sage's.

    EXAMPLES::

        sage: from sage_farey import FareySubgroup
        sage: M = FareySubgroup(Gamma0(11)).modular_forms(2, prec=20)
        sage: M.dimension(), M.gen(0).q_expansion(3)
        (2, 1.0000*q + (-2.0000)*q^2 + O(q^3))
    """

    Element = NumericalForm
    _submodule_class = NumericalSubspace

    def __init__(self, forms: FormContext, weight: int, prec: int) -> None:
        check_size(100 * prec, f"forms of {prec} bits")
        self._prec, surface = prec, forms.surface
        bases = surface.echelon_basis(weight, prec), surface.eisenstein_basis(weight)
        self._core = ComplexSpace(*bases, prec)
        self._echelons: dict[SageMatrix, SpanBasis] = {}
        super().__init__(forms, weight, ComplexField(prec), (forms.action, weight))

    def __reduce__(self) -> Reduction:
        arguments = self._forms.owner, self._weight, self._prec
        return storage.restore_space, (storage.FORMAT_3, *arguments)

    def _member(self, number: int) -> Member:
        if number < self._cusp_count:
            return Member(self._core.cuspidal, ("cusp", None), number)
        return Member(self._core.eisenstein, ("eisenstein", None), number - self._cusp_count)

    def _listed(self, members: list[Member]) -> list[ModularForm]:
        forms = [self.element_class(self, {member: 1}) for member in members]
        # A precision that cannot be reached shows now. Exact expansions have no such trouble.
        if members and not members[0].basis.is_exact:
            forms[0].q_expansion(TERMS_SHOWN)
        return forms

    def _cusp_forms(self) -> list[ModularForm]:
        return self._listed(list(map(self._member, range(self._cusp_count))))

    def _differential(self, owner: Unread, number: int) -> Member:
        """The owner is a homology, or another object with periods."""
        return Member(owner._differential_basis, ("differential", owner), number)

    def _expression_of(self, recipe: Unread) -> Expression:
        kind, *rest = recipe
        if kind == "sum":
            terms = {self._expression_of(term): scalar for term, scalar in rest[1]}
            return Sum(self._forms.action, rest[0], terms)
        if kind == "product":
            return Product(*map(self._expression_of, rest))
        if kind == "form":
            return Borrowed(self._forms.action, rest[0]._expression(), rest[0])
        owner, weight, number = rest
        space = self._in_weight(weight)
        if kind == "echelon":
            return space._echelon_members(owner)[1][number]
        if kind == "differential":
            return space._differential(owner, number)
        return space._member(number + space._cusp_count * _OWN_BASES.index(kind))

    def _from_recipe(self, recipe: Unread) -> ModularForm:
        return self.element_class(self, {self._expression_of(term): c for term, c in recipe[2]})

    def _over(self, ring: SageRing) -> NumericalSpace:
        if not isinstance(ring, ComplexField_class):
            raise ValueError(f"numerical forms need a ComplexField, not {brief(ring)}")
        return self._forms.space(self._weight, ring.prec())

    def _pushout_(self, other: SageParent) -> Unread:
        if isinstance(other, RealField_class | ComplexField_class):
            return self._forms.space(self._weight, min(self._prec, other.prec()))
        if isinstance(other, NumericalSpace) and other._weight == self._weight:
            prec, forms = min(self._prec, other._prec), self._forms
            is_smaller = forms.lies_in(other._forms.action, self._weight)
            return forms.space(self._weight, prec) if is_smaller else None
        return None

    def _get_action_(self, ring: Unread, operator: Option, self_on_left: bool) -> Unread:
        """Sage would round each scalar to the base ring. One with fewer bits still goes its way."""
        is_scalar = operator is mul and _holds_numbers(ring)
        if is_scalar and (precision_of(ring.one()) or self._prec) >= self._prec:
            return ActedUponAction(ring, self, not self_on_left, check=False)
        return None

    def _element_constructor_(self, x: SageElement) -> Unread:
        if isinstance(x, list | tuple | Vector) and len(x) == self.rank():
            return self.element_class(self, {self._member(i): c for i, c in enumerate(x)})
        return super()._element_constructor_(x)

    def _in_weight(self, weight: int) -> NumericalSpace:
        return self._forms.space(int(weight), self._prec)

    def _echelon_span(self, rows: SageMatrix) -> RoundedSpan:
        return RoundedSpan(rows)

    def _spanned_by(self, rows: SageMatrix) -> Submodule:
        return self._submodule(RoundedSpan(rows))

    def _product(self, left: SageMatrix, right: SageMatrix) -> SageMatrix:
        return rounded_product(left, right)

    def _left_kernel(self, rows: SageMatrix) -> SageMatrix:
        return rounded_kernel(rows)

    def _eigenvalues(self, square: SageMatrix, extend: bool) -> list[SageElement]:
        return rounded_eigenvalues(square)

    _minpoly = refusal("rounding hides the minimal polynomial; use an exact space", ValueError)

    def _from_form(self, form: Unread) -> ModularForm:
        if self._has_basis_of(form.parent()):
            return self.element_class(self, form._scalars)
        is_empty = not (form._scalars if isinstance(form, NumericalForm) else form)
        terms = {} if is_empty else {Borrowed(self._forms.action, form._expression(), form): 1}
        return self.element_class(self, terms)

    def _echelon_members(self, coordinates: SageMatrix) -> tuple[SpanBasis, list[Member]]:
        rows = coordinates.__copy__()
        rows.set_immutable()
        if rows not in self._echelons:
            self._echelons[rows] = SpanBasis([self._element(row)._sum for row in rows], self._prec)
        basis = self._echelons[rows]
        return basis, [Member(basis, ("echelon", rows), i) for i in range(basis.dimension)]

    def _echelon_forms(self, module: FormModule) -> list[ModularForm]:
        return self._listed(self._echelon_members(module.free_module().basis_matrix())[1])

    def _from_coefficients(self, entries: list[SageElement]) -> ModularForm:
        if not all(map(is_number, entries)):
            raise TypeError("the coefficients must be complex numbers")
        terms: Terms = {}
        if self.rank():
            basis, members = self._echelon_members(self._span.basis_matrix())
            if len(entries) <= (powers := basis.decided_pivots())[-1]:
                raise ValueError(f"it takes {powers[-1] + 1} terms to determine a form")
            terms = {member: entries[n] for member, n in zip(members, powers)}
        form = self.element_class(self, terms)
        least = min(precision_of(x) or self._prec for x in (self.base_ring().one(), *entries))
        given = list(map(read_scalar, entries))
        if not (agree([form._sum], given, least) if form._scalars else not any(given)):
            raise ValueError("no form of this space has that q-expansion")
        return form

    def _hecke_block(self, n: int, is_cuspidal: bool) -> SageMatrix:
        operators = FormOperators(self._forms.hecke("Hecke", self._weight), self._weight)
        return self._core.operator_matrix(is_cuspidal, partial(operators.matrix, n))

    def _action_block(self, matrix: Mat2, is_cuspidal: bool) -> SageMatrix:
        operator = partial(slash, self._forms.action, self._weight, [matrix])
        return self._core.operator_matrix(is_cuspidal, lambda matrix_of: matrix_of(operator))

    def _charpoly(self, module: FormModule, n: int, var: str) -> Polynomial:
        """The coefficients cancel, so they are found from a matrix with more bits."""
        parts = [i == 0 for i, part in enumerate(self._parts) if part.is_submodule(module)]
        if module.rank() != sum(self._parts[not part].rank() for part in parts):
            return characteristic_polynomial(module.hecke_matrix(n), var)
        operators = FormOperators(self._forms.hecke("Hecke", self._weight), self._weight)
        build = partial(operators.matrix, read_positive(n, "the index of a Hecke operator"))
        return self.base_ring()[var](self._core.charpoly(parts, build).list())
