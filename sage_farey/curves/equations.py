"""The equations of a curve over Q, its j-map, and its rational points."""

from __future__ import annotations

from functools import cached_property, partial

from sage.modular.arithgroup.arithgroup_generic import ArithmeticSubgroup
from sage.rings.fraction_field_element import FractionFieldElement
from sage.rings.integer import Integer
from sage.rings.rational_field import QQ
from sage.schemes.generic.scheme import Scheme

from sage_farey.engine.belyi.cover import Map
from sage_farey.engine.belyi.presentation import J_FACTOR
from sage_farey.engine.equations.equations import is_hyperelliptic, sage_curve
from sage_farey.engine.equations.functions import j_fraction
from sage_farey.engine.equations.images import image_of_cusp
from sage_farey.engine.equations.model import Kind, Model
from sage_farey.engine.equations.search import RationalPoint, by_height, in_order, points_up_to
from sage_farey.engine.maps.origins import small_origin, with_origin
from sage_farey.engine.points.search import cusp_images
from sage_farey.engine.topology.cosets.cusps import frame_at
from sage_farey.engine.topology.cosets.groups import HasCosetAction
from sage_farey.forms.form import ModularForm
from sage_farey.support.aliases import CuspLike, Polynomial, SageElement, SageParent, Unread
from sage_farey.support.interrupts import interruptible_methods
from sage_farey.support.limits import check_range
from sage_farey.support.messages import brief
from sage_farey.support.progress import with_progress
from sage_farey.support.reading.points import (
    read_end,
    read_inner_point,
)
from sage_farey.support.reading.scalars import read_choice, read_positive, read_precision

from .base import CurveBase
from .belyi import DEFAULT_LIMITS, read_request
from .model_points import read_model_point


@interruptible_methods
class EquationMethods(CurveBase):
    """A subgroup of GL2(Z/N) gives equations over Q, and any other group a Belyi map."""

    @property
    def _model(self) -> Model:
        return self._kind.model

    @cached_property
    def _sage_curve(self) -> SageParent:
        return sage_curve(self._model)

    def _belyi_map(
        self,
        prec: int | None = None,
        max_degree: int = DEFAULT_LIMITS.degree,
        max_prec: int = DEFAULT_LIMITS.bits,
        descend: bool = False,
    ) -> Map | None:
        """Return the Belyi map, unless the model over Q is meant."""
        if isinstance(prec, HasCosetAction | ArithmeticSubgroup | Scheme):
            raise TypeError(
                f"model and j_map take a precision in bits, and no curve such as {brief(prec)}; "
                "j_map() is the map to the j-line, and map_to gives those to other curves"
            )
        request = read_request(prec, max_degree, max_prec, descend)
        if prec is None and (self._kind.group or self._above):
            return None
        return self._belyi.presented(J_FACTOR, request)

    def model(
        self,
        prec: int | None = None,
        max_degree: int = DEFAULT_LIMITS.degree,
        max_prec: int = DEFAULT_LIMITS.bits,
        *,
        descend: bool = False,
    ) -> SageParent:
        r"""
        Return the curve over `\QQ` with small equations, as one of Sage's own. They are proved.

        It is a projective line, a conic, a minimal elliptic curve, a hyperelliptic curve or a
        canonical model; :doc:`/reference/models` has the table. A curve that came without `H`
        lies over a number field: see :doc:`/guide/belyi`.

        INPUT:

        - ``prec`` -- (optional) for a numerical model with so many bits
        - ``max_degree``, ``max_prec`` -- for a curve without `H`, the degree of the field, and the
          bits, at which the search stops with a :class:`~sage_farey.PrecisionError`
        - ``descend`` -- (default: ``False``) for a curve without `H`, whether the field must be the
          :meth:`field_of_moduli`

        EXAMPLES::

            sage: from sage_farey import ModularCurve
            sage: ModularCurve(11).model()
            Elliptic Curve defined by y^2 + y = x^3 - x^2 - 10*x - 20 over Rational Field
            sage: ModularCurve("X0+(67)").model().hyperelliptic_polynomials()
            (x^5 - x, x^3 + x + 1)
            sage: ModularCurve("Xns+(13)").model().defining_polynomial()
            x^3*y - x*y^3 + 2*x^3*z + 2*x^2*y*z + 2*x*y^2*z + y^3*z - y^2*z^2 - x*z^3
        """
        found = self._belyi_map(prec, max_degree, max_prec, descend)
        return found.curve() if found else self._sage_curve

    def equations(self) -> list[Polynomial]:
        """
        Return the polynomials that vanish on the :meth:`model`, in all its coordinates.

        They are homogeneous, on a hyperelliptic curve with the weights `1, g + 1, 1`. The
        projective line has none.

        EXAMPLES::

            sage: from sage_farey import ModularCurve
            sage: [f.degree() for f in ModularCurve(38).equations()]
            [2, 3]
            sage: ModularCurve(13).equations()
            []
        """
        return list((self._belyi_map() or self._model).equations)

    def equation(self) -> Polynomial | list[Polynomial]:
        """
        Return the polynomial that defines the :meth:`model`.

        If the model has several equations, or none, it is the list of :meth:`equations`.

        EXAMPLES::

            sage: from sage_farey import ModularCurve
            sage: ModularCurve(11).equation()
            -x^3 + x^2*z + y^2*z + 10*x*z^2 + y*z^2 + 20*z^3
            sage: len(ModularCurve(38).equation())
            2
        """
        found = self.equations()
        return found[0] if len(found) == 1 else found

    def is_hyperelliptic(self) -> bool:
        r"""
        Return whether the genus is 2 or more, and the curve is a double cover of one of genus 0.

        That may be a conic without rational points.

        EXAMPLES::

            sage: from sage_farey import ModularCurve
            sage: [N for N in range(30, 40) if not ModularCurve(N).is_hyperelliptic()]
            [32, 34, 36, 38]
        """
        if self.genus() <= 2:
            return bool(self.genus() == 2)
        found = self._belyi_map()
        return max(found.weights) > 1 if found else is_hyperelliptic(self._kind.source)

    def coordinate_forms(self) -> list[ModularForm]:
        """
        Return the modular forms that are the coordinates of the :meth:`model`.

        A weighted coordinate has a multiple of the weight of the others.

        EXAMPLES::

            sage: from sage_farey import ModularCurve
            sage: X = ModularCurve(43)
            sage: forms = X.coordinate_forms(); forms[0]
            -q^2 + q^3 + q^5 + O(q^6)
            sage: terms = X.model().defining_polynomial().dict().items()
            sage: sum(c * prod(f^n for f, n in zip(forms, m) if n) for m, c in terms) == 0
            True
        """
        model, forms = self._model, self._cover._forms
        return [forms.space(f.weight, None)(model.source.coordinates(f)) for f in model.coordinates]

    def model_point(self, z: CuspLike, prec: int = 53) -> tuple[SageElement, ...]:
        r"""
        Return the coordinates on the :meth:`model` of a cusp or a point of the upper half-plane.

        Those of a cusp are exact: as in :meth:`rational_points` if it is rational, and else in a
        cyclotomic field. The others are complex, and the last that is not tiny is 1. Their error is
        `2^{-\text{prec}}` times the larger of 1 and their size.

        INPUT:

        - ``z`` -- a cusp, or a point of the upper half-plane
        - ``prec`` -- (default: 53) the precision in bits, if it is not a cusp

        EXAMPLES::

            sage: from sage_farey import ModularCurve
            sage: X = ModularCurve(11)
            sage: X.model_point(oo), X.model_point(0)
            ((0, 1, 0), (16, -61, 1))
            sage: X.model_point(CC(0, 1), 20)
            (-0.0018640, 1.0000, -6.4760e-9)
        """
        prec, end = read_precision(prec), read_end(z, 64)
        if len(end) == 2:
            return image_of_cusp(self._model, frame_at(end))
        return self._moduli.values.image(partial(read_inner_point, z), prec)

    def j_map(
        self,
        prec: int | None = None,
        max_degree: int = DEFAULT_LIMITS.degree,
        max_prec: int = DEFAULT_LIMITS.bits,
        *,
        origin: Unread = None,
        descend: bool = False,
    ) -> SageElement:
        """
        Return the map to the `j`-line, as a fraction without common factors.

        On the line it has one variable ``t``, and else it is homogeneous in the coordinates of the
        :meth:`model`. Magma and PARI read it as it prints. It is large in higher genus, and
        :meth:`j_invariant` does not need it. Without `H` it is the certified :doc:`Belyi map
        </guide/belyi>`, over a number field with an embedding.

        INPUT:

        - ``prec`` -- (optional) for a numerical map with so many bits; it has the coordinates of
          ``model(prec)``, and not those of the exact model
        - ``max_degree``, ``max_prec`` -- the degree of the field, and the bits, at which the search
          for a Belyi map stops with a :class:`~sage_farey.PrecisionError`
        - ``origin`` -- (optional) a point `O` of a model that is an elliptic curve, such as the
          :meth:`small_origin`, for the function `j(P + O)` of `P`
        - ``descend`` -- (default: ``False``) for the map on ``model(descend=True)``

        EXAMPLES::

            sage: from sage_farey import ModularCurve
            sage: ModularCurve(2).j_map().factor()
            t^-2 * (t + 256)^3
            sage: ModularCurve("Xns+(5)").j_map().denominator().factor()
            (t^2 - t - 1)^5
        """
        if origin is not None:
            if prec is not None:
                raise ValueError("another origin needs the exact model, and so no precision")
            model = self._elliptic_model()
            top, low = j_fraction(with_origin(model, read_model_point(self, model, origin)))
        elif found := self._belyi_map(prec, max_degree, max_prec, descend):
            return found.fraction()
        else:
            self._coset_action()
            top, low = self._moduli.j_fraction
        if self._model.kind is Kind.LINE:
            t = QQ["t"].gen()
            return top(t, 1) / low(t, 1)
        return FractionFieldElement(top.parent().fraction_field(), top, low, reduce=False)

    def _elliptic_model(self) -> Model:
        self._coset_action()
        if self.genus() != 1 or self._model.kind is not Kind.ELLIPTIC:
            raise ValueError("an origin needs a model that is an elliptic curve")
        return self._model

    def small_origin(self) -> RationalPoint:
        """
        Return the origin for which the :meth:`j_map` of an elliptic curve is shortest.

        It is the rational point nearest to the mean of the cusps.

        EXAMPLES::

            sage: from sage_farey import ModularCurve
            sage: X = ModularCurve("Xns+(11)")
            sage: len(str(X.j_map(origin=X.small_origin()))) < 3000
            True
        """
        return small_origin(self._elliptic_model())

    def j_invariant(self, point: Unread) -> SageElement:
        """
        Return the exact value of `j` at a point of the :meth:`model`; at a cusp, infinity.

        The point may lie over a number field, and then so does the value.

        INPUT:

        - ``point`` -- coordinates as from :meth:`rational_points`, or a point of the model; on the
          line also a value of ``t``, and for an equation in `x` and `y` also those two

        EXAMPLES::

            sage: from sage_farey import ModularCurve
            sage: X = ModularCurve(37)
            sage: sorted(X.j_invariant(P) for P in X.rational_points(10))
            [-162677523113838677, -9317, +Infinity, +Infinity]
            sage: X = ModularCurve("X1(11)")
            sage: X.j_invariant(X.model_point(oo))
            +Infinity
        """
        self._coset_action()
        return self._moduli.j(read_model_point(self, self._model, point))

    def cm_discriminant(self, point: Unread) -> Integer | None:
        """
        Return the discriminant of the endomorphisms at a point, or ``None`` without CM.

        On a quotient, it is the one nearest to 0 among the points above.

        INPUT:

        - ``point`` -- a point as for :meth:`j_invariant`

        EXAMPLES::

            sage: from sage_farey import ModularCurve
            sage: X = ModularCurve("Xns+(13)")
            sage: sorted(map(X.cm_discriminant, X.rational_points(10)))
            [-163, -67, -28, -19, -11, -8, -7]
        """
        return self._moduli.discriminant(read_model_point(self, self._model, point))

    @cached_property
    def _cusp_images(self) -> set[RationalPoint]:
        return cusp_images(self._kind)

    def _kind_of(self, point: RationalPoint) -> str:
        if point in self._cusp_images:
            return "cusp"
        return "cm" if self.cm_discriminant(point) else "other"

    def rational_points(
        self, bound: int | None = None, kind: str | None = None
    ) -> list[RationalPoint]:
        r"""
        Return all rational points of the :meth:`model`, or those up to a bound.

        Without a bound the list is complete, and :meth:`rational_points_proof` says why. If there
        are infinitely many points, a ``ValueError`` is raised, and if no method applies, a
        ``NotImplementedError``.

        Each is a tuple of coprime integers, and they are sorted by size. On a hyperelliptic curve
        `(x, y, z)` has the weights `1, g + 1, 1`, and stands for `(x/z, y/z^{g+1})`.

        INPUT:

        - ``bound`` -- (optional) for the size of the coordinates; on an elliptic or hyperelliptic
          curve, for the numerator and the denominator of `x/z`
        - ``kind`` -- (optional) ``"cusp"``, ``"cm"`` or ``"other"``, for those points alone

        EXAMPLES::

            sage: from sage_farey import ModularCurve
            sage: X = ModularCurve(11)
            sage: X.rational_points(100)
            [(0, 1, 0), (5, 5, 1), (5, -6, 1), (16, 60, 1), (16, -61, 1)]
            sage: [X.j_invariant(P) for P in X.rational_points(100, "other")]
            [-24729001, -121]
            sage: Y = ModularCurve(43)
            sage: [Y.j_invariant(P) for P in Y.rational_points()]
            [+Infinity, +Infinity, -884736000]
        """
        if bound is not None:
            check_range(bound := read_positive(bound, "the bound"), "the bound")
        if kind is not None and read_choice(kind, ("cusp", "cm", "other"), "the kind") == "cusp":
            cusps = self._cusp_images
            return by_height(self._model, cusps, bound) if bound else in_order(self._model, cusps)
        if bound:
            points = points_up_to(self._model, bound)
        else:
            points = in_order(self._model, found) if (found := self._points.points()) else []
        if kind is None:
            return points
        return [
            P
            for P in with_progress(points, "points sorted", len(points))
            if self._kind_of(P) == kind
        ]
