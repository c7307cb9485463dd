"""Tell apart the ways to write a homology class."""

from __future__ import annotations

import os
import sys
import warnings
from pathlib import Path
from typing import Literal

from sage.modular.cusps import Cusp
from sage.structure.element import Matrix, Vector

from sage_farey.support.aliases import Unread

from .foreign import plain, unwrapped
from .matrices import matrix_entries
from .points import read_point
from .scalars import read_integer

Kind = Literal["coordinates", "matrix", "path", "other"]

_PACKAGE = f"{Path(__file__).parents[2]}{os.sep}"


def _is_integer(value: object) -> bool:
    try:
        read_integer(value, "")
    except TypeError:
        return False
    return not isinstance(value, str | Cusp)


def _warn_user(message: str) -> None:
    """Warn at the line that called into the package."""
    level, frame = 2, sys._getframe(1)
    while frame.f_back and frame.f_code.co_filename.startswith(_PACKAGE):
        level, frame = level + 1, frame.f_back
    warnings.warn(message, stacklevel=level)


def read_class(value: object, is_integral: bool) -> tuple[Kind, Unread]:
    """Return what a value stands for, and the value in the form that this needs.

    Over other rings than the integers, any flat list that is not of cusps gives coordinates.
    """
    try:
        items = plain(value, "a homology class")
    except TypeError:
        return "other", value
    if isinstance(items, Matrix) or hasattr(type(items), "matrix"):
        return "matrix", items
    if not isinstance(items, list | tuple | Vector):
        return "other", items
    items = [unwrapped(item) for item in items]
    if len(items) == 2 and not isinstance(value, Vector):
        if all(isinstance(item, Cusp) for item in items):
            return "path", items
        if not any(isinstance(item, str) for item in items) and matrix_entries(items):
            return "matrix", items
        if is_integral and not all(map(_is_integer, items)):
            ends = list(map(read_point, items))
            _warn_user(
                "this pair is read as a path, though a pair of integers would be coordinates: "
                "write H.path(r, s)"
            )
            return "path", ends
    if not is_integral:
        return "coordinates", items
    return "coordinates", [read_integer(item, "each coordinate") for item in items]
