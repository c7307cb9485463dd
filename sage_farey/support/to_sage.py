"""Make Sage objects from plain integers, skipping the checks that they are known to pass."""

from __future__ import annotations

import gc
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import TypeVar

import numpy as np
from sage.matrix.constructor import matrix
from sage.modular.arithgroup.arithgroup_element import ArithmeticSubgroupElement
from sage.modular.cusps import Cusp
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ

from sage_farey.kernel.lookup import looked_up
from sage_farey.kernel.matrix import Mat2

from ._sage import unchecked_element
from .aliases import SageMatrix
from .points import Point

Item = TypeVar("Item")

# What one object costs besides its digits, in bytes.
CUSP_BYTES = 400
ELEMENT_BYTES = 300


def cusp(point: Point) -> Cusp:
    """Return a point as a ``Cusp``."""
    return Cusp(Integer(point[0]), Integer(point[1]), None, False)


def element(entries: Mat2) -> ArithmeticSubgroupElement:
    """Return a matrix as an element of ``SL2Z``, the parent of all elements of its subgroups."""
    return unchecked_element(list(map(Integer, entries)))


def paired_elements(
    leading: Iterable[tuple[int, Mat2]], partners: Sequence[int]
) -> list[ArithmeticSubgroupElement]:
    """Return the elements at given places, and their inverses at the partners of those."""
    elements = [None] * len(partners)
    with without_collection():
        for place, entries in leading:
            a, b, c, d = map(Integer, entries)
            elements[partners[place]] = unchecked_element([d, -b, -c, a])
            elements[place] = unchecked_element([a, b, c, d])
    return elements


def integer_matrix(entries: Mat2) -> SageMatrix:
    """Return a matrix of any determinant as a Sage matrix."""
    return matrix(ZZ, 2, 2, list(map(Integer, entries)))


def integer_array(entries: np.ndarray) -> SageMatrix:
    """Return a two-dimensional NumPy array of integers as a Sage matrix."""
    least, most = int(entries.min(initial=0)), int(entries.max(initial=0))
    if most - least >= min(entries.size, 2**24):
        return matrix(ZZ, *entries.shape, list(map(Integer, entries.ravel().tolist())))
    # Few values occur, so each is converted once. Sage takes rows three times faster than a list.
    values = list(map(Integer, [*range(most + 1), *range(least, 0)]))
    result = matrix(ZZ, *entries.shape)
    for i, row in enumerate(entries):
        result[i] = looked_up(values, np.ascontiguousarray(row, dtype=np.intc))
    return result


@contextmanager
def without_collection() -> Iterator[None]:
    """Pause the garbage collector, which would scan many new objects over and over."""
    was_enabled = gc.isenabled()
    try:
        gc.disable()
        yield
    finally:
        if was_enabled:
            gc.enable()


def collect(objects: Iterable[Item]) -> list[Item]:
    """Return a list of new objects."""
    with without_collection():
        return list(objects)
