"""The values of all factors of a plan at once, on two cores."""

import os
from collections import deque
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

from sage_farey.kernel.matrix import Mat2
from sage_farey.kernel.plan import FACTORS_AT_ONCE, Cursor, Plan
from sage_farey.support.interrupts import uninterrupted
from sage_farey.support.points import Point
from sage_farey.support.progress import reporter
from sage_farey.support.to_sage import without_collection

# The start of each arc of a factor, and the gluing matrices of its leading arcs.
Values = tuple[tuple[Point, ...], tuple[Mat2, ...]]

# With fewer bits in all denominators, a second thread costs more than it saves.
_WORTH_SHARING = 2**21


def all_values(plan: Plan) -> list[Values]:
    """Return the values of each factor. Each thread takes the next batch that is left."""
    count = len(plan.first_arcs)
    values: list[Values] = [((), ())] * count
    batches = iter(range(0, count, FACTORS_AT_ONCE))
    progress = reporter("factors evaluated", count)

    def work(report: Callable[[int], None]) -> None:
        cursor = Cursor(plan)
        for first in batches:
            report(first)
            size = min(FACTORS_AT_ONCE, count - first)
            values[first : first + size] = cursor.evaluate(first, size)

    # The second thread must not reach Sage, not even by collecting its garbage.
    with without_collection():
        if plan.total_bits < _WORTH_SHARING or os.cpu_count() == 1:
            work(progress)
            return values
        with ThreadPoolExecutor(1) as pool:
            try:
                # An interrupt while a thread starts could leave one of its locks held.
                helper = uninterrupted(pool.submit, work, lambda done: None)
                work(progress)
            finally:
                deque(batches, maxlen=0)
        helper.result()
    return values
