"""Run one piece of work in a process of its own, so that no cache is warm."""

import gc
import resource
import statistics
import time
from collections.abc import Callable
from multiprocessing import get_context
from typing import Any, NamedTuple

# Prepares untimed, and returns the work to time. That returns something to take a height from.
Setup = Callable[[], Callable[[], Any]]


class Measurement(NamedTuple):
    seconds: float
    megabytes: float
    height: int | None


def _peak_megabytes() -> float:
    # Long library calls run in children, which start with the pages of their parent.
    processes = (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN)
    return max(resource.getrusage(who).ru_maxrss for who in processes) / 1024


def _run(setup: Setup, height_of: Callable[[Any], int] | None, pipe: Any) -> None:
    work = setup()
    # A forked process pays for each page that it first touches; do that before the clock starts.
    gc.collect()
    before, start = _peak_megabytes(), time.perf_counter()
    result = work()
    seconds, megabytes = time.perf_counter() - start, _peak_megabytes() - before
    pipe.send(Measurement(seconds, megabytes, height_of(result) if height_of else None))


def measure(setup: Setup, height_of: Callable[[Any], int] | None = None) -> Measurement:
    """Return the median of five runs, or a single run if that takes over 10 seconds."""
    context, runs = get_context("fork"), []
    while len(runs) < 5 and not (runs and runs[0].seconds > 10):
        receiver, sender = context.Pipe(duplex=False)
        process = context.Process(target=_run, args=(setup, height_of, sender))
        process.start()
        sender.close()
        runs.append(receiver.recv())
        process.join()
    return statistics.median_low(runs)
