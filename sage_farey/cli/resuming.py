"""The file of ``--resume``, which one run at a time goes on writing."""

from __future__ import annotations

import fcntl
import io
import json
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO

from sage_farey.support.reading.tables import Lines


def _lock(file: IO[bytes], path: str) -> None:
    """Hold the file until it is closed, or the process ends in any way."""
    try:
        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        raise OSError(
            f"another run is writing to {path}, though it may be suspended; let it finish or end it"
        ) from None
    except OSError as error:
        # Some network file systems have no locks.
        print(f"warning: {path} cannot be locked: {error.strerror}", file=sys.stderr)


def _is_record_of(number: int, text: object, line: tuple[int, str] | None) -> bool:
    # In older records, this sign stands for the bytes that were not UTF-8.
    return line is not None and number == line[0] and (text == line[1] or "\ufffd" in str(text))


def _skip_done(done: IO[bytes], path: str, lines: Lines) -> None:
    """Pass over the lines that have a record, and cut off one that was not written whole."""
    done.seek(length := 0)
    for count, text in enumerate(done, 1):
        if not text.endswith(b"\n") and b'{"line": '.startswith(text[:9]):
            break
        try:
            # It may hold integers that are too long for Python to read.
            record = json.loads(text, parse_int=str)
            given = int(record["line"]), record["input"]
        except (ValueError, TypeError, KeyError):
            raise ValueError(f"line {count} of {path} is not a record of a batch") from None
        if not _is_record_of(*given, next(lines, None)):
            raise ValueError(f"record {count} of {path} belongs to another input")
        length += len(text)
    done.seek(done.truncate(length))


@contextmanager
def resumed(path: str, lines: Lines) -> Iterator[IO[str]]:
    """Open the file for further records, and take from the lines those that have theirs."""
    with open(path, "ab+") as file:
        _lock(file, path)
        _skip_done(file, path, lines)
        with io.TextIOWrapper(file, "utf-8") as output:
            yield output
