"""The paper's first lemma, for arcs that need not belong to a symbol."""

from sage.rings.rational_field import QQ

from sage_farey.kernel.matrix import Mat2, arc_matrix, scaled_gluing
from sage_farey.support import to_sage
from sage_farey.support.aliases import ListLike, SageMatrix
from sage_farey.support.interrupts import interruptible
from sage_farey.support.reading.lists import read_list
from sage_farey.support.reading.points import read_point
from sage_farey.support.reading.scalars import read_choice, read_integer


def _read_arc(arc: ListLike) -> Mat2:
    ends = list(map(read_point, read_list(arc, "an arc")))
    if len(ends) != 2 or ends[0] == ends[1]:
        raise ValueError("an arc must be a pair of different cusps")
    return arc_matrix(*ends)


@interruptible
def arc_gluing(arc: ListLike, partner: ListLike = None, order: int | None = None) -> SageMatrix:
    r"""
    Return the rational matrix that glues any two arcs, as in the paper's first lemma.

    It takes the reversed partner to the arc, and its determinant is the ratio of their widths. The
    arcs can be partners in a Farey symbol only if it lies in `\mathrm{SL}_2(\ZZ)`.

    INPUT:

    - ``arc``, ``partner`` -- pairs of cusps
    - ``order`` -- 2 or 3, in place of a partner, for the elliptic matrix of the arc

    OUTPUT: a matrix over ``QQ``, whose trace is not negative unless the order is 3

    EXAMPLES::

        sage: from sage_farey import arc_gluing
        sage: arc_gluing((0, 1/3), (1/2, 2/3))
        [ -3   2]
        [-11   7]
        sage: arc_gluing((0, 2/3), order=3)
        [   3   -2]
        [13/2   -4]
    """
    if (partner is None) == (order is None):
        raise ValueError("give either a partner or an order")
    frame = _read_arc(arc)
    other = frame if partner is None else _read_arc(partner)
    order = (
        0 if order is None else read_choice(read_integer(order, "the order"), (2, 3), "the order")
    )
    scaled = scaled_gluing(frame, other, order)
    if order != 3 and (scaled.trace(), scaled.c) < (0, 0):
        scaled = -scaled
    return to_sage.integer_matrix(scaled) / QQ(other.determinant())
