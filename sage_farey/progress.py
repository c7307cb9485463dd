"""Progress reports for long work, under Sage's ``set_verbose``."""

import time
from collections.abc import Callable, Iterable, Iterator
from typing import TypeVar

from sage.misc.verbose import get_verbose, verbose

from .kernel.signals import seconds_in_call

Item = TypeVar("Item")

_SECONDS_BETWEEN_REPORTS = 2.0
# Shared by all tasks, since one long call may be made of many short ones.
_last_report = -float("inf")


def reporter(task: str, total: int) -> Callable[[int], None]:
    """Return a function that tells how much of a task is done, once the user has had to wait."""
    start = time.monotonic() - seconds_in_call()

    def report(done: int) -> None:
        global _last_report
        now = time.monotonic()
        if get_verbose() >= 1 and now - max(start, _last_report) >= _SECONDS_BETWEEN_REPORTS:
            _last_report = now
            verbose(f"{task}: {done} of {total}", caller_name="sage_farey")

    return report


def with_progress(items: Iterable[Item], task: str, total: int) -> Iterator[Item]:
    """Yield the items, and report progress along the way."""
    report = reporter(task, total)
    for done, item in enumerate(items):
        if done % 64 == 0:
            report(done)
        yield item
