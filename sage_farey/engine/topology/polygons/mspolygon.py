"""A polygon in PARI's form."""

from __future__ import annotations

from typing import cast

from sage.libs.pari import pari
from sage.rings.integer import Integer

from sage_farey.kernel.matrix import Mat2
from sage_farey.support.aliases import PariObject

from .explicit import ExplicitPolygon
from .polygon import POINT_BYTES, Polygon


def pari_triple(polygon: Polygon) -> PariObject:
    """Return a polygon as ``mspolygon`` would: from the arc that ends at infinity on."""
    count = len(polygon)
    polygon.check_matrices_fit(2 * POINT_BYTES, 2 * count, "matrices for PARI")
    explicit = ExplicitPolygon.from_points(
        polygon.point_list(), polygon.involution, polygon.orders, None
    )
    shift = count > 2
    arcs = [(place - shift) % count for place in range(count)]
    gluings = list(polygon.gluings() if polygon.odd else map(explicit.bare_gluing, range(count)))

    def pari_matrix(matrix: Mat2) -> PariObject:
        return pari.matrix(2, 2, list(map(Integer, matrix)))

    return pari(
        [
            [pari_matrix(explicit.frame(arc)) for arc in arcs],
            pari([(polygon.involution[arc] + shift) % count + 1 for arc in arcs]).Vecsmall(),
            [pari_matrix(cast(Mat2, gluings[arc])) for arc in arcs],
        ]
    )
