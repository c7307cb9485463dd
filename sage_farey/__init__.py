"""Normalized Farey symbols, symplectic bases and periods of modular curves.

EXAMPLES::

    sage: from sage_farey import NormalizedFareySymbol
    sage: NormalizedFareySymbol(Gamma0(37)).symplectic_basis()
    [a1, a2, b1, b2]
"""

import sys as _sys

from .support import _sage  # noqa: F401  (Sage must start before anything imports from it)

# isort: split
from .curves.belyi import belyi_map
from .curves.curve import ModularCurve
from .divisors import projective as _projective
from .groups.subgroup import FareySubgroup
from .homology.pairing import frobenius_basis, intersection_matrix, intersection_pairing
from .numerics.balls import errors as _errors
from .numerics.balls.errors import PrecisionError
from .support import limits as _limits
from .support.limits import TooLargeError
from .support.settings import set_memory_limit
from .symbols.arcs import arc_gluing
from .symbols.symbol import ExtendedFareySymbol, NormalizedFareySymbol

# Pickles know these modules by other names.
_sys.modules[f"{__name__}.limits"] = _limits
_sys.modules[f"{__name__}.periods.balls"] = _errors
_sys.modules[f"{__name__}.groups.projective"] = _projective

__version__ = "1.2.0"

__all__ = [
    "ExtendedFareySymbol",
    "FareySubgroup",
    "ModularCurve",
    "NormalizedFareySymbol",
    "PrecisionError",
    "TooLargeError",
    "arc_gluing",
    "belyi_map",
    "frobenius_basis",
    "intersection_matrix",
    "intersection_pairing",
    "set_memory_limit",
]
