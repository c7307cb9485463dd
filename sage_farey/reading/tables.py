"""Read a table of curves, with a name or a JSON record on each line, as people save it."""

from __future__ import annotations

import codecs
import io
import json
import math
from collections.abc import Iterator
from typing import NamedTuple

from ..aliases import Unread
from ..messages import brief

# Up to here, a tool that reads all numbers as floats keeps an integer as it is.
MOST_SAFE_INTEGER = 2**53 - 1
_NAME_KEYS = "name", "curve", "group"


class Row(NamedTuple):
    """What a line says: the arguments of a curve, or two permutations."""

    arguments: tuple[Unread, ...]
    is_permutations: bool = False
    label: object = None


def numbered_lines(stream: io.BufferedReader) -> Iterator[tuple[int, str]]:
    """Yield the lines that are neither blank nor comments, as they come."""
    # Windows PowerShell writes UTF-16.
    is_wide = stream.peek(2)[:2] in (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)
    text = io.TextIOWrapper(stream, "utf-16" if is_wide else "utf-8", errors="replace")
    for number, line in enumerate(text, 1):
        # Files that were joined have a mark in the middle too, and a spreadsheet pads its rows.
        if (line := line.strip().strip("\ufeff\x1a,;").strip()) and not line.startswith("#"):
            yield number, line


def _row_of_record(record: dict[str, Unread]) -> Row:
    label = record.get("label")
    generators = next(
        (record[k] for k in ("gens", "generators") if record.get(k) is not None), None
    )
    if generators is not None:
        level = [record["level"]] if "level" in record else []
        return Row((*level, generators), label=label)
    if "S" in record and "T" in record:
        return Row((record["S"], record["T"]), True, label)
    for key in _NAME_KEYS:
        if record.get(key) is not None:
            return Row((record[key],), label=label)
    raise ValueError(
        f'a record needs "name", "level" and "gens", or "S" and "T", not {brief(list(record))}'
    )


def _finite(text: str) -> float | str:
    """A label is written out again, and JSON has no infinity."""
    return float(text) if math.isfinite(float(text)) else text


def read_row(line: str) -> Row:
    if not line.startswith("{"):
        return Row((line,))
    try:
        return _row_of_record(json.loads(line, parse_float=_finite, parse_constant=str))
    except (json.JSONDecodeError, RecursionError) as error:
        raise ValueError(f"the line is not a JSON record: {error}") from None
