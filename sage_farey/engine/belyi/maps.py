"""The Belyi map of genus 0 or 1 with a marked vertex. This object keeps what has been found."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np

from sage_farey.numerics.balls.errors import PrecisionError
from sage_farey.support.aliases import SageElement
from sage_farey.support.progress import reporter

from .certificate import MapCertificate, exact_polynomial
from .dessin import POLES, Dessin, Sketch, relabelling
from .edges import Edges, Plane
from .enclosures import flattened, nearest_root
from .fields import Field
from .formulas import Formulas
from .frames import Frame
from .newton import Approximation
from .recognition import Recognition

_FIRST_BITS = 320
# The vertices are found to so many bits more than their balls claim.
_SPARE_BITS = 32


class Limits(NamedTuple):
    degree: int = 24
    bits: int = 2**15

    def precisions(self) -> Iterator[int]:
        """Yield the bits for each attempt at an exact map, and raise after the last."""
        bits, report = _FIRST_BITS, reporter("bits of the Belyi map", None)
        while True:
            report(bits := min(bits, max(self.bits, _FIRST_BITS)))
            yield bits
            if bits >= self.bits:
                raise PrecisionError(
                    f"no exact map was found in a field of degree up to {self.degree}, from "
                    f"{bits} bits; in Sage, raise max_degree or max_prec, or give prec"
                )
            bits *= 2


class ExactMap(NamedTuple):
    """``scale`` leads to its coordinate from that of the frame. The first edge has a direction."""

    formulas: Formulas
    field: Field
    scale: SageElement
    direction: complex

    def direction_of_q(self) -> complex:
        """Return the direction of the first edge in the parameter of the exact model."""
        return self.direction / complex(self.scale / abs(self.scale))


class BelyiSolver:
    def __init__(self, dessin: Dessin) -> None:
        self.dessin = dessin
        self._exact: dict[int, ExactMap] = {}

    @cached_property
    def approximation(self) -> Approximation:
        return Approximation(self.dessin)

    @cached_property
    def plane(self) -> tuple[Plane, complex]:
        return flattened(self.approximation.at(128))

    def exact(self, limits: Limits, marked: int | None = None) -> ExactMap:
        """Return the certified map, with a vertex at infinity."""
        marked = self._best_vertex if marked is None else marked
        if marked not in self._exact:
            self._exact[marked] = self._recognized(Frame(self.dessin, marked), limits)
        return self._exact[marked]

    @cached_property
    def _best_vertex(self) -> int:
        return self.dessin.best_class()[0]

    def _recognized(self, frame: Frame, limits: Limits) -> ExactMap:
        # On a torus, the curve alone is made small.
        smallest = [1, 2] * self.dessin.genus
        recognition = Recognition(frame.weights, Field.rationals(self.dessin.degree), smallest)
        for bits in limits.precisions():
            surface = self.approximation.at(bits + _SPARE_BITS)
            scale = recognition.attempt(frame.values(surface, bits), bits, limits.degree)
            if scale is not None:
                values = (recognition.known[i] for i in range(len(frame.weights)))
                formulas = Formulas(frame, frame.unflattened(values), exact_polynomial)
                if direction := MapCertificate(
                    formulas, recognition.field, surface, scale
                ).direction(self.dessin):
                    return ExactMap(formulas, recognition.field, scale, direction)
                recognition.forget()
        raise AssertionError

    @cached_property
    def _direction(self) -> complex:
        plane, unit = self.plane
        edges = Edges(self.dessin.vertices, plane)
        if (edge := edges.base_edge(self.dessin)) is None:
            raise PrecisionError("Newton's method led to the Belyi map of another dessin")
        return edges.paths[edge][1] * unit

    def sketch(self) -> Sketch:
        """Return the preimage of the segment from 0 to 1, with the widest pole at infinity or 0."""
        (points, tau), vertices = self.plane[0], self.dessin.vertices
        # These are the edges of the reciprocal.
        turned = [vertex._replace(fibre=POLES - vertex.fibre) for vertex in reversed(vertices)]
        edges = Edges(turned, Plane(points[::-1], tau), fineness=4)
        widest = max(self.dessin.fibre(POLES), key=lambda i: vertices[i].multiplicity)
        starts = (complex(points[-1 - i] - points[widest]) for i in edges.poles.tolist())
        paths = [start + np.array(path) for start, path in zip(starts, edges.paths)]
        ours, theirs = (self.dessin.at_zeros, self.dessin.at_ones), edges.permutations()
        matches = (relabelling(ours, theirs, e) for e in range(len(paths))) if theirs else ()
        if (match := next(filter(None, matches), None)) is None:
            raise PrecisionError("Newton's method led to the Belyi map of another dessin")
        paths = [paths[match[edge]] for edge in range(len(paths))]
        return Sketch([1 / z for z in paths], None) if tau is None else Sketch(paths, complex(tau))

    def numerical(self, bits: int, factor: int) -> Formulas:
        """Return the map in balls, with the first pole at infinity as ``1 / (factor z^w)``."""
        frame = Frame(self.dessin, self.dessin.corners[POLES][0])
        surface = self.approximation.at(bits + _SPARE_BITS)
        values = frame.values(surface, bits)
        scale = nearest_root(factor / values[0], frame.width, self._direction)
        scaled = (z * scale**weight for z, weight in zip(values, frame.weights))
        ring = surface.field["x"]
        return Formulas(frame, frame.unflattened(scaled), lambda entries: ring(entries[::-1]))
