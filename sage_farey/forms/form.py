"""What exact and numerical forms share."""

from __future__ import annotations

from typing import NoReturn, Protocol

from sage.misc.latex import latex
from sage.modular.modform.element import ModularForm_abstract
from sage.rings.complex_mpfr import ComplexField, ComplexField_class
from sage.rings.infinity import infinity
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.rings.power_series_ring import PowerSeriesRing
from sage.rings.rational_field import QQ
from sage.structure.element import get_coercion_model

from sage_farey.engine.expansions.rational.space import NotRationalError
from sage_farey.engine.hecke.classical import ClassicalGroup, Involutions
from sage_farey.engine.topology.cosets.cusps import least_frame_at
from sage_farey.engine.topology.cosets.units import unit_generators
from sage_farey.kernel.matrix import IDENTITY, Mat2
from sage_farey.modules.element import CoordinateElement
from sage_farey.support.aliases import (
    CuspLike,
    Option,
    SageElement,
    SageGroup,
    SageMatrix,
    SageRing,
    Unread,
)
from sage_farey.support.interrupts import interruptible_methods
from sage_farey.support.limits import check_size
from sage_farey.support.reading.lists import read_list
from sage_farey.support.reading.numbers import precision_of, read_scalar
from sage_farey.support.reading.points import read_point
from sage_farey.support.reading.scalars import read_count, read_digits, read_positive
from sage_farey.support.refusals import refusal

from .characters import character_of, involution_eigenvalue
from .context import FormContext
from .roots import is_for_reduction

TERMS_SHOWN = 6


class SpaceOfForms(Protocol):
    """What a form needs of its parent."""

    _forms: FormContext
    _weight: int
    _cusp_count: int

    def __call__(self, form: ModularForm) -> ModularForm: ...

    def _in_weight(self, weight: int) -> SpaceOfForms: ...

    def _diamond(self, d: int) -> Mat2: ...

    def _involutions(self) -> ClassicalGroup | Involutions: ...

    def _action_matrix(self, matrix: Mat2, is_for_cusp_forms: bool = False) -> SageMatrix: ...

    def weight(self) -> Integer: ...

    def level(self) -> Integer: ...

    def group(self) -> SageGroup: ...


@interruptible_methods
class ModularForm(CoordinateElement):
    r"""
    An element of a space from ``modular_forms``. Call it at a point of the upper half-plane.

    Forms add, scale, and multiply across weights. ``f[n]`` is the coefficient of `q^n` at
    infinity, and ``f.vector()`` has the coordinates in the basis of the space.

    EXAMPLES::

        sage: from sage_farey import FareySubgroup, ModularCurve
        sage: f, g = ModularCurve(37).modular_forms(2).cuspidal_submodule().basis()
        sage: f - 2 * g
        q - 2*q^2 - 3*q^3 + 2*q^4 - 2*q^5 + O(q^6)
        sage: (f * g).weight(), (f * g)[5]
        (4, -1)
        sage: (Delta,) = FareySubgroup(SL2Z).cusp_forms(12, prec=20); Delta
        1.0000*q + (-24.000)*q^2 + 252.00*q^3 + (-1472.0)*q^4 + 4830.0*q^5 + O(q^6)
        sage: Delta(CC(0, 0.5)), Delta(8 * I)
        (0.014283, 1.4790e-22)
    """

    def _space(self) -> SpaceOfForms:
        return self.parent()

    def _entries(self, frame: Mat2, terms: int) -> tuple[SageRing, dict[int, SageElement]]:
        """Return the ring of the coefficients, and those that are not 0 by their powers."""
        raise NotImplementedError

    def _valuation(self, frame: Mat2) -> int:
        """Return the order of vanishing at a cusp, of a form that is not 0."""
        raise NotImplementedError

    def _finer_bits(self) -> int:
        return 2 * self.base_ring().prec() + 32

    def _normalized(self, valuation: int, terms: int) -> SageElement:
        finer = self.numerical_approx(self._finer_bits())
        return self._space()(finer / finer[valuation]).q_expansion(terms)

    def _times(self, other: Unread) -> ModularForm:
        """Return the product with a form of the same group and ring."""
        raise NotImplementedError

    def _repr_(self) -> str:
        return repr(self.q_expansion(TERMS_SHOWN))

    def _latex_(self) -> str:
        terms = []
        for power, coefficient in sorted(self._entries(IDENTITY, TERMS_SHOWN)[1].items()):
            text, name = str(latex(coefficient)), {0: "", 1: "q"}.get(power, f"q^{{{power}}}")
            if name and (" + " in text or " - " in text):
                text = rf"\left({text}\right)"
            terms.append(
                text[:-1] + name if name and text in ("1", "-1") else f"{text} {name}".strip()
            )
        return " + ".join([*terms, f"O(q^{{{TERMS_SHOWN}}})"]).replace("+ -", "- ")

    def __hash__(self) -> int:
        # Forms of several groups and precisions may be equal.
        return hash(self._space()._weight)

    def __getitem__(self, power: Unread) -> SageElement:
        if isinstance(power, slice):
            if power.stop is None:
                raise ValueError("a slice of coefficients needs an end")
            return self.padded_list(power.stop)[power]
        return self.coefficient(power)

    def __iter__(self) -> NoReturn:
        raise TypeError("a form has endless coefficients; use padded_list(terms) or vector()")

    def __mul__(self, other: SageElement) -> Unread:
        if isinstance(other, ModularForm_abstract):
            other = self._space()._in_weight(other.weight())(other)
        if not isinstance(other, ModularForm):
            return super().__mul__(other)
        try:
            ring = get_coercion_model().common_parent(self.base_ring(), other.base_ring())
        except TypeError:
            raise TypeError(
                f"no ring contains {self.base_ring()} and {other.base_ring()}"
            ) from None
        # The product is a form for the smaller group.
        forms = max((form._space()._forms for form in (self, other)), key=lambda own: own.size())
        kind = (ring.prec(), QQ) if isinstance(ring, ComplexField_class) else (None, ring)
        first, second = (forms.space(f._space()._weight, *kind) for f in (self, other))
        if not (first._has_forms_of(self._space()) and second._has_forms_of(other._space())):
            raise ValueError(
                f"of {self._space()._forms.name} and {other._space()._forms.name}, neither covers "
                "the other; convert both forms to the spaces of one that covers both"
            )
        return first(self)._times(second(other))

    def __truediv__(self, scalar: SageElement) -> Unread:
        if isinstance(scalar, ModularForm):
            raise TypeError("a quotient of forms has poles; divide their values or q-expansions")
        if not scalar:
            raise ZeroDivisionError("division of a form by zero")
        if is_for_reduction(ring := self.base_ring()) and ring is not ZZ:
            return self * ring(scalar).inverse_of_unit()
        if not (prec := precision_of(scalar)):
            return self * (Integer(1) / scalar)
        # The inverse of a float would be rounded.
        return self * ComplexField(prec).one() * ~read_scalar(scalar)

    def __pow__(self, exponent: Unread) -> ModularForm:
        exponent = read_count(exponent, "the exponent")
        if exponent < 2:
            return self if exponent else Integer(1)
        self._space()._in_weight(exponent * self._space()._weight)
        root = self ** (exponent // 2)
        return root * root * self if exponent % 2 else root * root

    subs = substitute = refusal("substitute in the q_expansion, or call the form at a point")

    def weight(self) -> Integer:
        """
        Return the weight.

        EXAMPLES::

            sage: from sage_farey import FareySubgroup
            sage: FareySubgroup(Gamma1(7)).cusp_forms(3)[0].weight()
            3
        """
        return self._space().weight()

    def level(self) -> Integer:
        """
        Return the level of the curve or the group.

        EXAMPLES::

            sage: from sage_farey import FareySubgroup
            sage: FareySubgroup(Gamma1(7)).cusp_forms(3)[0].level()
            7
        """
        return self._space().level()

    def group(self) -> SageGroup:
        """
        Return the subgroup of ``SL2Z``.

        EXAMPLES::

            sage: from sage_farey import ModularCurve
            sage: ModularCurve(11).modular_forms(2).gen(0).group()
            Congruence Subgroup Gamma0(11)
        """
        return self._space().group()

    def change_ring(self, ring: SageRing) -> ModularForm:
        """
        Return this form in the space over another ring, such as its reduction modulo a prime.

        INPUT:

        - ``ring`` -- a ring that ``change_ring`` of the space takes

        EXAMPLES::

            sage: from sage_farey import ModularCurve
            sage: ModularCurve(11).cusp_forms(2).gen(0).change_ring(GF(2))
            q + q^3 + q^5 + O(q^6)
        """
        return self.parent().change_ring(ring)(self)

    def q_expansion(
        self,
        terms: int = TERMS_SHOWN,
        cusp: CuspLike = infinity,
        balls: bool = False,
        *,
        prec: int | None = None,
    ) -> SageElement:
        r"""
        Return the expansion at a cusp, as a power series with the error `O(q^{\text{terms}})`.

        At `a/c` it is that of `(cz + d)^{-k} f((az + b)/(cz + d))`, with `ad - bc = 1` and
        `0 \le d < c`. For the width `w`, the parameter is `q = e^{2 \pi i z/w}`. At an irregular
        cusp in odd weight it is `e^{\pi i z/w}`, and only its odd powers occur.

        An exact form has its coefficients in ``CyclotomicField(N)``, or in `\QQ` at a cusp where
        that holds for the curve. For the usual series of a newform, see
        :meth:`normalized_q_expansion`.

        INPUT:

        - ``terms`` -- (default: 6) the number of terms, from the constant one on
        - ``cusp`` -- (default: infinity) the cusp at which to expand
        - ``balls`` -- (default: ``False``) whether to return enclosures, in ``ComplexBallField``
        - ``prec`` -- Sage's name for ``terms``; it is not a number of bits

        EXAMPLES::

            sage: from sage_farey import FareySubgroup, ModularCurve
            sage: (f,) = FareySubgroup(Gamma1(4)).cusp_forms(5, prec=20)
            sage: f.q_expansion(5)
            1.0000*q + (-4.0000)*q^2 + 16.000*q^4 + O(q^5)
            sage: f.q_expansion(6, cusp=1/2)
            (-0.25000)*q + 3.5000*q^5 + O(q^6)
            sage: f.q_expansion(2, cusp=0, balls=True)[1].imag().contains_exact(-1/32)
            True
            sage: ModularCurve(11).modular_forms(2).gen(0).q_expansion(3, cusp=0)
            -1/11*q + 2/11*q^2 + O(q^3)
        """
        terms = read_count(terms if prec is None else prec, "the number of terms")
        frame = least_frame_at(read_point(cusp))
        check_size(1000 * terms, f"{terms} terms of a q-expansion")
        ring, entries = (self._numerical()._balls if balls else self._entries)(frame, terms)
        # A dense series of floats would print its zeros.
        is_complex = balls or isinstance(ring, ComplexField_class)
        return PowerSeriesRing(ring, "q", sparse=is_complex)(entries, terms)

    qexp = q_expansion

    def normalized_q_expansion(self, terms: int = TERMS_SHOWN) -> SageElement:
        """
        Return the expansion at infinity, divided by its leading coefficient.

        For one of the ``newforms()`` of a space, that is the series that Sage, PARI and the LMFDB
        show. It lies over the field of the newform, also where the form itself needs roots of
        unity at infinity.

        INPUT:

        - ``terms`` -- (default: 6) the series ends with ``O(q^terms)``

        EXAMPLES::

            sage: from sage_farey import ModularCurve
            sage: (f,) = ModularCurve("X1(7)").modular_forms(3).newforms()
            sage: f[1], f.normalized_q_expansion()
            (-14*zeta7^4 - 14*zeta7^2 - 14*zeta7 - 7, q - 3*q^2 + 5*q^4 + O(q^6))
        """
        terms = read_count(terms, "the number of terms")
        if not self:
            raise ZeroDivisionError("the form 0 has no leading coefficient")
        check_size(1000 * terms, f"{terms} terms of a q-expansion")
        return self._normalized(self._valuation(IDENTITY), terms)

    def character(self) -> SageElement:
        r"""
        Return the Dirichlet character `\chi` with `f | \langle d \rangle = \chi(d) f`.

        Its modulus is the :meth:`level`. For a classical group, `\langle d \rangle` is a matrix of
        `\Gamma_0(N)` whose last entry is `d`, as in Sage and PARI. Other curves have the diamond
        operators of their `H`.

        OUTPUT: a character with values in the ring of an exact form, and in a cyclotomic field for
        a numerical one; a ``ValueError`` is raised if the form has none

        EXAMPLES::

            sage: from sage_farey import ModularCurve
            sage: (f,) = ModularCurve("X1(7)").modular_forms(3).newforms()
            sage: chi = f.character(); chi
            Dirichlet character modulo 7 of conductor 7 mapping 3 |--> -1
            sage: chi(2), chi(3)
            (1, -1)
        """
        if not self:
            raise ValueError("the form 0 has every character")
        # Too few bits would not tell the roots of unity apart.
        prec = precision_of(self.base_ring().one())
        form = self.numerical_approx(self._finer_bits()) if prec else self
        space, level = form._space(), int(self.level())
        classical = space._forms.surface.classical_in(space._weight)
        diamond = classical.diamond if classical else space._diamond
        operators = {
            unit: space._action_matrix(diamond(unit), self.is_cuspidal())
            for unit in unit_generators(level)
        }
        return character_of(form.vector(), level, operators, prec)

    def atkin_lehner_eigenvalue(self, d: int | None = None) -> SageElement:
        """
        Return the eigenvalue of the Atkin-Lehner operator `W_d`, scaled to be a root of unity.

        That is the eigenvalue of ``atkin_lehner_matrix(d)`` over `d^{k/2 - 1}`, as for Sage's
        newforms, and is `\\pm 1` without a character.

        INPUT:

        - ``d`` -- (default: the level) a divisor of the level, which stands for the part of the
          level at its primes

        OUTPUT: an exact number; a ``ValueError`` is raised if the form is no eigenvector

        EXAMPLES::

            sage: from sage_farey import ModularCurve
            sage: [f.atkin_lehner_eigenvalue() for f in ModularCurve(37).cusp_forms().newforms()]
            [1, -1]
            sage: (f,) = ModularCurve(6).cusp_forms(4).newforms()
            sage: [f.atkin_lehner_eigenvalue(d) for d in (2, 3, 6)]
            [1, 1, 1]
        """
        group = self._space()._involutions()
        involution = group.atkin_lehner(read_positive(group.level if d is None else d, "d"))
        if not self:
            raise ValueError("the form 0 has every eigenvalue")
        prec = precision_of(self.base_ring().one())
        form = self.numerical_approx(self._finer_bits()) if prec else self
        try:
            operator = form._space()._action_matrix(involution, self.is_cuspidal())
        except NotRationalError:
            raise ValueError(
                "this operator is not defined over Q; try f.n(53).atkin_lehner_eigenvalue()"
            ) from None
        scale = involution.determinant() ** (self._space()._weight - 2)
        return involution_eigenvalue(form.vector(), operator, int(scale), int(self.level()), prec)

    def padded_list(self, terms: int) -> list[SageElement]:
        """
        Return the first coefficients at infinity, from the constant term on.

        INPUT:

        - ``terms`` -- the number of coefficients

        EXAMPLES::

            sage: from sage_farey import ModularCurve
            sage: ModularCurve(11).modular_forms(2).gen(0).padded_list(4)
            [0, 1, -2, -1]
        """
        terms = read_count(terms, "the number of terms")
        check_size(1000 * terms, f"{terms} terms of a q-expansion")
        ring, entries = self._entries(IDENTITY, terms)
        return [entries.get(power, ring.zero()) for power in range(terms)]

    def coefficients(self, powers: Unread) -> list[SageElement]:
        """
        Return the coefficients of some powers of `q` at infinity; ``n`` stands for 1 to ``n``.

        INPUT:

        - ``powers`` -- a list of exponents, or an integer

        EXAMPLES::

            sage: from sage_farey import ModularCurve
            sage: f = ModularCurve(11).modular_forms(2).gen(0)
            sage: f.coefficients(3), f.coefficients([0, 13])
            ([1, -2, -1], [0, 4])
        """
        try:
            return self.padded_list(read_count(powers, "the number of terms") + 1)[1:]
        except TypeError:
            wanted = [read_count(n, "a power of q") for n in read_list(powers, "the powers of q")]
        known = self.padded_list(max(wanted, default=-1) + 1)
        return [known[power] for power in wanted]

    def coefficient(self, power: int) -> SageElement:
        """
        Return the coefficient of a power of `q` at infinity, as ``f[power]`` does.

        INPUT:

        - ``power`` -- the exponent, an integer from 0 on

        EXAMPLES::

            sage: from sage_farey import ModularCurve
            sage: ModularCurve(11).modular_forms(2).gen(0).coefficient(13)
            4
        """
        return self.coefficients([power])[0]

    def valuation(self, cusp: CuspLike = infinity) -> SageElement:
        """
        Return the least power of `q` in the :meth:`q_expansion` at a cusp, or infinity for 0.

        INPUT:

        - ``cusp`` -- (default: infinity) the cusp at which to expand

        EXAMPLES::

            sage: from sage_farey import FareySubgroup
            sage: forms = FareySubgroup(Gamma0(5)).cusp_forms(36)
            sage: forms[0].valuation(cusp=0), forms[-1].valuation()
            (1, 17)
        """
        frame = least_frame_at(read_point(cusp))
        return Integer(self._valuation(frame)) if self else infinity

    def is_cuspidal(self) -> bool:
        """
        Return whether the form vanishes at all cusps.

        EXAMPLES::

            sage: from sage_farey import ModularCurve
            sage: [f.is_cuspidal() for f in ModularCurve(11).modular_forms(2).basis()]
            [True, False]
        """
        return self._is_cuspidal()

    def _is_cuspidal(self) -> bool:
        return not self.vector()[self._space()._cusp_count :]

    def _numerical(self) -> Unread:
        return self.numerical_approx()

    def numerical_approx(
        self, prec: int | None = None, digits: int | None = None, algorithm: Option = None
    ) -> Unread:
        """
        Return this form as one of ``modular_forms(k, prec)``. So does ``n``.

        No digit is lost on the way: a higher precision finds more of them.

        INPUT:

        - ``prec`` -- (default: 53) the precision in bits
        - ``digits`` -- (optional) the precision in decimal digits, in place of ``prec``
        - ``algorithm`` -- ignored

        EXAMPLES::

            sage: from sage_farey import ModularCurve
            sage: ModularCurve(11).modular_forms(2).gen(0).n(10)
            1.0*q + (-2.0)*q^2 + (-1.0)*q^3 + 2.0*q^4 + 1.0*q^5 + O(q^6)
        """
        space = self._space()
        return space._forms.space(space._weight, read_digits(prec, digits))(self)

    def __call__(self, z: Unread, balls: bool = False) -> SageElement:
        """
        Return the value at a point, or with ``balls=True`` an enclosure.

        An exact form gives 53 bits; for more, take ``f.n(prec)(z)``.

        INPUT:

        - ``z`` -- a point of the upper half-plane
        - ``balls`` -- (default: ``False``) whether to return an enclosure, in ``ComplexBallField``

        EXAMPLES::

            sage: from sage_farey import ModularCurve
            sage: E4 = ModularCurve(1).modular_forms(4).gen(0)
            sage: E4(CC(0, 1)), E4.n(80)(CC(0, 1))
            (1.45576289226871, 1.4557628922687093224624)
        """
        return self._numerical()._value(z, balls)


# Programs may know the class by this name.
CuspForm = ModularForm
