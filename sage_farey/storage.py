"""The stored form of groups and symbols: a format number and zlib-compressed JSON.

A record holds data only, never the name of an algorithm to run again. See the manual's page on
formats before changing anything here: every format that was released must stay readable.
"""

from __future__ import annotations

import json
import zlib
from array import array
from collections.abc import Callable
from typing import Protocol

from gmpy2 import gcd
from sage.modular.arithgroup.all import Gamma, Gamma0, Gamma1
from sage.modular.arithgroup.congroup_gamma import Gamma_class
from sage.modular.arithgroup.congroup_gamma0 import Gamma0_class
from sage.modular.arithgroup.congroup_gamma1 import Gamma1_class

from sage_farey.engine.topology.cosets.congruence import classical_action
from sage_farey.engine.topology.cosets.groups import CLASSICAL_TYPES, PERMUTATION_TYPES
from sage_farey.engine.topology.cosets.permutations import checked_action, permutation_group
from sage_farey.engine.topology.polygons.adopted import AdoptedPolygon
from sage_farey.engine.topology.polygons.polygon import POINT_BYTES, Polygon
from sage_farey.engine.topology.polygons.swept import SweptPolygon
from sage_farey.engine.topology.polygons.validation import checked_polygon
from sage_farey.kernel.action import CosetAction
from sage_farey.kernel.matrix import as_point
from sage_farey.kernel.plan import Plan
from sage_farey.support._sage import has_type, unit_generators_of
from sage_farey.support.aliases import Reduction, SageGroup, Unread
from sage_farey.support.limits import check_range
from sage_farey.support.reading.groups import checked_gamma_h
from sage_farey.support.reading.matrices import read_element
from sage_farey.support.reading.scalars import read_choice, read_integer, read_positive
from sage_farey.support.reading.symbols import SymbolData, read_orders

# Each object has the oldest format that can hold it, so that older releases open all they can.
FORMAT, FORMAT_3, FORMAT_4, FORMAT_5 = 2, 3, 4, 5
NEWEST_FORMAT = FORMAT_5
Record = dict[str, Unread]


class Stored(Protocol):
    """A class whose objects are stored as records."""

    @classmethod
    def _from_record(cls, record: Record) -> Stored: ...


_FAMILIES: dict[str, Callable[..., SageGroup]] = {
    "Gamma0": Gamma0,
    "Gamma1": Gamma1,
    "GammaH": checked_gamma_h,
    "Gamma": Gamma,
}
_CHUNK = 2**20


def reduce(cls: type, record: Record, version: int = FORMAT) -> Reduction:
    """Return the value of ``__reduce__`` for an object that ``cls._from_record`` makes again."""
    text = json.dumps(record, separators=(",", ":")).encode()
    compressor = zlib.compressobj()
    # In pieces, so that Ctrl-C gets through.
    parts = [compressor.compress(text[i : i + _CHUNK]) for i in range(0, len(text), _CHUNK)]
    return restore, (cls, version, b"".join(parts) + compressor.flush())


def _refuse_newer(version: object) -> None:
    if isinstance(version, int) and version > NEWEST_FORMAT:
        raise ValueError(
            f"this pickle has format {version}, from a newer sage_farey; "
            f"this one reads formats up to {NEWEST_FORMAT}, so please upgrade"
        )


def restore(cls: type[Stored], version: object, payload: bytes) -> Stored:
    """Open a pickle. Pickles name this function, since each Sage pickles methods its own way."""
    _refuse_newer(version)
    try:
        if version not in range(1, NEWEST_FORMAT + 1):
            raise ValueError(f"there is no format {version!r}")
        # Each format only adds to what a record may hold.
        return cls._from_record(json.loads(zlib.decompress(payload)))
    except (
        zlib.error,
        ValueError,
        TypeError,
        LookupError,
        ArithmeticError,
        RecursionError,
    ) as error:
        raise ValueError(f"this sage_farey pickle is damaged: {error}") from error


def restore_item(owner: object, method: str, arguments: tuple[int, ...], number: int) -> object:
    """Open a cusp form of format 2, as an item in the list that a public method returns."""
    return getattr(owner, method)(*arguments)[number]


def restore_space(version: object, owner: Unread, weight: int, prec: int | None) -> object:
    """Open the pickle of a space of forms, which belongs to a group, a curve or a homology."""
    _refuse_newer(version)
    return owner._forms.space(weight, prec)


def restore_form(version: object, space: Unread, recipe: Unread) -> object:
    """Open the pickle of a numerical form."""
    _refuse_newer(version)
    return space._from_recipe(recipe)


def restore_moments(version: object, space: Unread, *arguments: Unread) -> object:
    """Open the pickle of an overconvergent symbol."""
    _refuse_newer(version)
    return space._symbol(*arguments)


def group_record(group: SageGroup, action: CosetAction) -> Record:
    """Describe a group by name if it is a classical one, and otherwise by its permutations."""
    if not has_type(group, CLASSICAL_TYPES):
        s, tau = action.permutations()
        kind = "permutation" if has_type(group, PERMUTATION_TYPES) else "farey"
        return {"family": kind, "s": s.tolist(), "tau": tau.tolist()}
    level = int(group.level())
    for name, kind_of_group in (
        ("Gamma0", Gamma0_class),
        ("Gamma1", Gamma1_class),
        ("Gamma", Gamma_class),
    ):
        if isinstance(group, kind_of_group):
            return {"family": name, "arguments": [level]}
    return {"family": "GammaH", "arguments": [level, unit_generators_of(group)]}


def read_group(record: Record) -> tuple[SageGroup, CosetAction]:
    """Return Sage's group, or ``None`` where a ``FareySubgroup`` stands for it, and the action."""
    if record["family"] in _FAMILIES:
        level, *units = record["arguments"]
        check_range(read_positive(level, "the level"), "the level")
        group = _FAMILIES[record["family"]](level, *units)
        return group, classical_action(group)
    read_choice(record["family"], ("permutation", "farey"), "the family of the group")
    action = checked_action(record["s"], record["tau"])
    return permutation_group(action) if record["family"] == "permutation" else None, action


def polygon_record(polygon: Polygon) -> Record:
    """Describe a polygon by its Siegel steps if it has them, and otherwise by its vertices."""
    if isinstance(polygon, SweptPolygon):
        return {"steps": polygon.plan.steps.tolist()}
    polygon.check_points_fit(POINT_BYTES)
    record: Record = {
        "vertices": [f"{int(p):x}/{int(q):x}" for p, q in polygon.points()],
        "involution": polygon.involution.tolist(),
        "orders": [[arc, order] for arc, order in enumerate(polygon.orders) if order],
    }
    if isinstance(polygon, AdoptedPolygon):
        record["labels"] = polygon.labels()
        record["cosets"] = [list(map(int, matrix)) for matrix in polygon.cosets or ()]
    return record


def read_stored_polygon(record: Record, action: CosetAction | None) -> Polygon:
    """Return the polygon of a record, checked against the action of its group."""
    if "steps" in record and action is not None:
        return SweptPolygon(Plan(action, array("i", record["steps"])))
    fractions = (str.partition(vertex, "/") for vertex in record["vertices"])
    points = [(int(p, 16), int(q, 16)) for p, _, q in fractions]
    if any(gcd(*point) != 1 or as_point(point) != point for point in points):
        raise ValueError("a vertex is not in lowest terms with a positive denominator")
    partners = [read_integer(partner, "a partner") for partner in record["involution"]]
    polygon = checked_polygon(
        SymbolData(points, partners, read_orders(dict(record["orders"]))), action
    )
    if "labels" not in record:
        return polygon
    labels = [read_integer(label, "a label") for label in record["labels"]]
    adopted = AdoptedPolygon(points, labels, list(map(read_element, record["cosets"])), action)
    if (adopted.involution, adopted.orders) != (polygon.involution, polygon.orders):
        raise ValueError("the labels do not fit the involution")
    return adopted
