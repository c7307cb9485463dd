"""Progress reports for long work, under Sage's ``set_verbose``."""

import time
from collections.abc import Callable, Iterable, Iterator
from typing import TypeVar

from sage.misc.verbose import get_verbose, verbose

from sage_farey.kernel.signals import seconds_in_call

Item = TypeVar("Item")

_SECONDS_BETWEEN_REPORTS = 2.0
# Shared by all tasks, since one long call may be made of many short ones.
_last_report = -float("inf")


def _duration(seconds: float) -> str:
    for unit, length in (("days", 86400), ("h", 3600), ("min", 60)):
        if seconds >= 2 * length:
            return f"{round(seconds / length)} {unit}"
    return f"{max(1, round(seconds))} s"


def reporter(task: str, total: int | None, growth: int | None = 1) -> Callable[[int], None]:
    """Return a function that tells how much of a task is done, once the user has had to wait.

    The time is taken to grow as the power ``growth`` of what is done. ``None`` gives no estimate.
    """
    call_start = time.monotonic() - seconds_in_call()
    # The rate is measured from the end of the first step, which often sets things up.
    first_time, first_done = 0.0, 0

    def report(done: int) -> None:
        global _last_report
        nonlocal first_time, first_done
        now = time.monotonic()
        if not first_done:
            first_time, first_done = now, done
        if now - max(call_start, _last_report) >= _SECONDS_BETWEEN_REPORTS and get_verbose() >= 1:
            _last_report, message = now, f"{task}: {done}" + (f" of {total}" if total else "")
            if growth and total and first_done < done < total:
                ahead, behind = total**growth - done**growth, done**growth - first_done**growth
                message += f", about {_duration((now - first_time) * ahead / behind)} left"
            verbose(message, caller_name="sage_farey")

    return report


def with_progress(items: Iterable[Item], task: str, total: int) -> Iterator[Item]:
    """Yield the items, and report progress along the way."""
    report = reporter(task, total)
    for done, item in enumerate(items):
        report(done)
        yield item
