"""Normalized Farey symbols, symplectic bases and periods of modular curves.

EXAMPLES::

    sage: from sage_farey import NormalizedFareySymbol
    sage: NormalizedFareySymbol(Gamma0(37)).symplectic_basis()
    [a1, a2, b1, b2]
"""

from . import _sage  # noqa: F401  (Sage must start before anything imports from it)
from .groups.subgroup import FareySubgroup
from .homology.pairing import frobenius_basis, intersection_matrix, intersection_pairing
from .limits import TooLargeError
from .periods.balls import PrecisionError
from .settings import set_memory_limit
from .symbols.symbol import ExtendedFareySymbol, NormalizedFareySymbol

__version__ = "1.0.0"

__all__ = [
    "ExtendedFareySymbol",
    "FareySubgroup",
    "NormalizedFareySymbol",
    "PrecisionError",
    "TooLargeError",
    "frobenius_basis",
    "intersection_matrix",
    "intersection_pairing",
    "set_memory_limit",
]
