"""The Hauptmodul and the dessin of a curve."""

from __future__ import annotations

from sage.rings.rational_field import QQ

from sage_farey.drawing.dessins import dessin_scene
from sage_farey.drawing.render import graphics
from sage_farey.engine.belyi.hauptmodul import exact_hauptmodul, numerical_hauptmodul
from sage_farey.support.aliases import Graphics, Option, SageElement, SageRing
from sage_farey.support.interrupts import interruptible_methods
from sage_farey.support.reading.scalars import read_positive, read_precision

from .base import CurveBase
from .belyi import DEFAULT_LIMITS, read_limits


@interruptible_methods
class DessinMethods(CurveBase):
    """The Hauptmodul and the dessin, which depend on the subgroup of SL2(Z) alone."""

    def hauptmodul(
        self,
        terms: int = 6,
        prec: int | None = None,
        max_degree: int = DEFAULT_LIMITS.degree,
        max_prec: int = DEFAULT_LIMITS.bits,
    ) -> SageElement:
        r"""
        Return the generator `1/q + 0 + O(q)` of the functions on a curve of genus 0.

        Here `q = e^{2 \pi i z/w}`, for the width `w` at infinity. The coefficient of `q^n` is
        `u^{n+1}` times an element of the field of the Belyi map and that cusp, which holds `u^w`.

        INPUT:

        - ``terms`` -- (default: 6) the series ends with ``O(q^terms)``
        - ``prec`` -- (optional) for a numerical series with so many bits, which also shows which
          embedding is meant
        - ``max_degree``, ``max_prec`` -- the limits of the search, as for :meth:`j_map`

        EXAMPLES::

            sage: from sage_farey import FareySubgroup, ModularCurve
            sage: ModularCurve(2).hauptmodul(4)
            q^-1 + 276*q - 2048*q^2 + 11202*q^3 + O(q^4)
            sage: G = FareySubgroup.from_permutations("(2,4)(3,5)(6,7)", "(1,2,3)(4,5,6,7)")
            sage: h = ModularCurve(G).hauptmodul(3); h
            q^-1 + 4137*u^2*q + 10190552/117649*q^2 + O(q^3)
            sage: h.base_ring()
            Number Field in u with defining polynomial x^3 - 432/823543 with u = 0.0806490313479...?
        """
        terms, limits = (
            read_positive(terms, "the number of terms"),
            read_limits(max_degree, max_prec),
        )
        if self.genus():
            raise ValueError(f"a Hauptmodul needs genus 0, but this curve has genus {self.genus()}")
        if prec is None:
            return exact_hauptmodul(self._belyi.flat, terms, limits)
        return numerical_hauptmodul(self._belyi.flat, terms, read_precision(prec))

    def field_of_moduli(
        self, max_degree: int = DEFAULT_LIMITS.degree, max_prec: int = DEFAULT_LIMITS.bits
    ) -> SageRing:
        r"""
        Return the field of moduli of the curve together with its map to the `j`-line.

        It depends only on the subgroup of `SL_2(\ZZ)`, up to conjugacy and sign. It is proved, and
        has its embedding.

        INPUT:

        - ``max_degree``, ``max_prec`` -- the limits of the search, as for :meth:`j_map`

        EXAMPLES::

            sage: from sage_farey import FareySubgroup, ModularCurve
            sage: G = FareySubgroup.from_permutations("(2,3)(4,8)(5,6)", "(1,2,3,4,5,6,7,8)")
            sage: ModularCurve(G).field_of_moduli()
            Number Field in v with defining polynomial x^2 - 2 with v = 1.414213562373095?
        """
        limits, cover = read_limits(max_degree, max_prec), self._belyi
        return QQ if self._kind.group else cover.orbit(limits).field_of_moduli.sage

    def plot_dessin(self, *, labels: bool = True, **options: Option) -> Graphics:
        """
        Draw the preimage under `j` of the segment from 0 to 1728.

        The vertices over 0 are black. The widest cusp is at infinity, or at the corners of the
        torus. From genus 2 on, the picture is a domain in the disc, whose sides with the same
        letter are glued. No exact map is needed. The edges are the cosets up to sign, numbered as
        in ``FareySubgroup(X.group()).to_even_subgroup()``, whose ``S2()`` turns them round the
        white vertices.

        INPUT:

        - ``labels`` -- (default: ``True``) whether to number the edges, where there is room
        - ``options`` -- those of Sage's ``show``, such as ``figsize``

        EXAMPLES::

            sage: from sage_farey import ModularCurve
            sage: ModularCurve(5).plot_dessin()
            Graphics object consisting of 12 graphics primitives
        """
        return graphics(dessin_scene(self._belyi, labels), options)
