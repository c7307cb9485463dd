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
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


def _run(setup: Setup, height_of: Callable[[Any], int] | None, pipe: Any) -> None:
    work = setup()
    # A forked process pays for each page that it first touches; do that before the clock starts.
    gc.collect()
    before, start = _peak_megabytes(), time.perf_counter()
    result = work()
    seconds, megabytes = time.perf_counter() - start, _peak_megabytes() - before
    pipe.send(Measurement(seconds, megabytes, height_of(result) if height_of else None))


def run_once(setup: Setup, height_of: Callable[[Any], int] | None) -> Measurement:
    context = get_context("fork")
    receiver, sender = context.Pipe(duplex=False)
    process = context.Process(target=_run, args=(setup, height_of, sender))
    process.start()
    sender.close()
    try:
        return receiver.recv()
    finally:
        process.join()


def in_turns(sides: list[Callable[[], Measurement | None]], runs: int) -> list[Measurement | None]:
    """Return the median for each side. They take turns, so that a slow spell meets them all.

    A side that takes over 10 seconds, or cannot do the work, runs once.
    """
    results = [[side()] for side in sides]
    for _ in range(runs - 1):
        for side, found in zip(sides, results):
            if found[0] and found[0].seconds <= 10:
                found.append(side())
    return [statistics.median_low(found) for found in results]
