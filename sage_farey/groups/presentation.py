"""The standard presentation of a Fuchsian group, read from a normalized polygon."""

from __future__ import annotations

from sage_farey.engine.topology.polygons.polygon import POINT_BYTES, Polygon
from sage_farey.kernel.matrix import IDENTITY, Mat2
from sage_farey.support.aliases import SageParent
from sage_farey.support.interrupts import gap_call


class StandardPresentation:
    """Named generators and relators, as Tietze words, for the group of a polygon."""

    def __init__(self, polygon: Polygon, projective: bool) -> None:
        self.polygon = polygon
        self.names: list[str] = []
        # The arc of each generator that has one; the matrix of "b" is inverted.
        self.arcs: list[int] = []
        surface_relator = []
        counts = {"a": 0, "c": 0, "e": 0}
        for arcs in polygon.normalized_factors():
            letters = {1: "e", 2: "c", 4: "ab"}[len(arcs)]
            counts[letters[0]] += 1
            self.names += [f"{letter}{counts[letters[0]]}" for letter in letters]
            self.arcs += arcs[: len(letters)]
            last = len(self.names)
            surface_relator += [last - 1, last, 1 - last, -last] if len(arcs) == 4 else [last]
        self.names.append("c0")
        self.has_centre = not (projective or polygon.odd)
        self.relators = [[*surface_relator, len(self.names)]]
        centre = len(self.names) + 1
        for letter, arc in enumerate(self.arcs, 1):
            if order := polygon.orders[arc]:
                self.relators.append(
                    [letter] * order + [-centre] * (self.has_centre and order == 2)
                )
        if self.has_centre:
            self.names.append("z")
            self.relators.append([centre, centre])
            self.relators += [[letter, centre, -letter, -centre] for letter in range(1, centre - 1)]

    def group(self) -> SageParent:
        # This starts GAP, which nothing else needs.
        from sage.groups.free_group import FreeGroup

        free = gap_call(FreeGroup, self.names)
        return gap_call(free.quotient, [gap_call(free, relator) for relator in self.relators])

    def matrices(self) -> list[Mat2]:
        self.polygon.check_matrices_fit(2 * POINT_BYTES, len(self.polygon), "generators")
        gluings = list(self.polygon.gluings())
        result = [
            gluings[arc].adjugate() if name[0] == "b" else gluings[arc]
            for name, arc in zip(self.names, self.arcs)
        ]
        product = IDENTITY
        for letter in self.relators[0][:-1]:
            product *= result[letter - 1] if letter > 0 else result[-letter - 1].adjugate()
        return [*result, product.adjugate()] + [-IDENTITY] * self.has_centre
