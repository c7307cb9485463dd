"""What the command prints for programs: one JSON object, with nothing left out."""

from __future__ import annotations

import json
import sys

from ..aliases import SageCusp, SageGroup
from ..curves.curve import ModularCurve
from ..symbols.symbol import NormalizedFareySymbol
from .results import Results


def _cusp(cusp: SageCusp) -> str:
    return "oo" if cusp.is_infinity() else str(cusp)


def as_json(group: SageGroup, curve: ModularCurve | None, results: Results) -> str:
    symbol = NormalizedFareySymbol(group)
    record: dict[str, object] = {
        "level": curve and int(curve.level()),
        "index": symbol.index(),
        "genus": symbol.genus(),
        "cusps": len(symbol.cusp_widths()),
        "nu2": symbol.nu2(),
        "nu3": symbol.nu3(),
        "vertices": list(map(_cusp, symbol.vertices())),
        "involution": symbol.involution(),
        "orders": symbol.elliptic_orders(),
        "generators": [list(map(int, matrix)) for matrix in symbol.generators()],
        "symplectic_paths": [list(map(_cusp, ends)) for ends in symbol.symplectic_paths()],
    }
    if results.factors is not None:
        record["factors"] = [factor._asdict() for factor in results.factors]
    if results.points is not None:
        record["points"] = results.points
    if results.riemann_matrix is not None:
        # As text, since most readers of JSON would round them.
        record["riemann_matrix"] = results.riemann_digits
        record["precision"] = int(results.riemann_matrix.base_ring().precision())
    digits = sys.get_int_max_str_digits()
    try:
        sys.set_int_max_str_digits(0)
        return json.dumps(record)
    finally:
        sys.set_int_max_str_digits(digits)
