"""A curve of genus 0 from any complete linear system on it: as a line if it has a point.

That curve may also be the quotient of a hyperelliptic one, whose differentials are such a system.
"""

from __future__ import annotations

import random
from itertools import combinations_with_replacement

from sage.matrix.constructor import matrix
from sage.modules.free_module_element import vector
from sage.rings.rational_field import QQ

from sage_farey.numerics.linear_algebra import row_relations

from .embedded import relations_among
from .model import all_monomials, polynomial
from .sections import Bracket, Section, Sum, combinations_of
from .source import CurveForms


def _anticanonical(source: CurveForms, forms: list[Section]) -> list[Section]:
    """Return the system of degree 2, times a common factor, from one of a larger degree ``m``.

    Products have the degree ``2m`` and brackets ``2m - 2``. If two brackets have no common zero,
    the products that their quotient takes to products are the multiples of one of them.
    """
    products = [f * g for f, g in combinations_with_replacement(forms, 2)]
    products, chooser = [products[i] for i in source.relations(products)[0]], random.Random(0)
    while True:
        rows = matrix(QQ, 4, len(forms), lambda *_: chooser.randrange(3) - 1)
        if rows.rank() == 4:
            f, g, h, k = (Sum(row, forms) for row in rows)
            found = source.multipliers(products, (Bracket(f, g), Bracket(h, k)), products)[0]
            if len(found) == 3:
                return found


def line_or_conic(source: CurveForms, forms: list[Section], sheets: int) -> list[Section]:
    """Return two forms whose quotient is a parameter, or else three that give a pointless conic.

    The curve of the forms covers that of genus 0 with so many sheets.
    """
    forms = source.reduced(_anticanonical(source, forms) if len(forms) > 3 else forms)
    if len(forms) == 2:
        return forms
    conic = polynomial(relations_among(source, forms, 2 * sheets, 2)[0], all_monomials(3, 2))
    variables = conic.parent().gens()
    gram = matrix(QQ, [[conic.derivative(x).derivative(y) for x in variables] for y in variables])
    if (point := (gram * gram.denominator()).__pari__().qfsolve()).type() == "t_INT":
        return forms
    column = vector(QQ, point.Vec().sage()).column()
    return source.reduced(combinations_of(row_relations(column)[1], forms))
