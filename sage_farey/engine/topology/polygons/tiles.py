"""The translates of the triangle (oo, 0, rho) that fill a unimodular polygon."""

from collections.abc import Iterator

from sage_farey.kernel.matrix import TAU, Mat2, S, as_point

from .polygon import Polygon


def tiles(polygon: Polygon) -> Iterator[Mat2]:
    """Yield one matrix from each right coset, starting at the triangle on the first arc."""
    vertices = set(polygon.point_list())
    if len(polygon) > 2:
        yield polygon.frame(0)
        waiting = [polygon.frame(0) * TAU * TAU, polygon.frame(0) * TAU]
        while waiting:
            frame = waiting.pop()
            yield frame
            behind = frame * S
            if as_point(behind.act((1, 1))) in vertices:
                yield behind
                waiting += [behind * TAU * TAU, behind * TAU]
    for arc, order in enumerate(polygon.orders):
        if order == 3:
            yield polygon.frame(arc) * S
