"""The values of all factors of a plan at once, on two cores."""

import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

from sage_farey.kernel.matrix import Mat2
from sage_farey.kernel.packed import Packed
from sage_farey.kernel.plan import FACTORS_AT_ONCE, Cursor, Plan
from sage_farey.support.interrupts import uninterrupted
from sage_farey.support.points import Point
from sage_farey.support.progress import reporter
from sage_farey.support.to_sage import without_collection

# The start of each arc of a factor, and the gluing matrices of its leading arcs.
Values = tuple[tuple[Point, ...], tuple[Mat2, ...]]

# With fewer bits in all denominators, a second thread costs more than it saves.
_WORTH_SHARING = 2**21
_RUNS = 16


class AllValues:
    """The values of each factor. They become Python's objects only when they are asked for."""

    def __init__(self, runs: list[Packed]) -> None:
        """All runs but the last have the same length."""
        self.runs, self._unpacked = runs, dict[int, Values]()

    def __getitem__(self, factor: int) -> Values:
        if factor not in self._unpacked:
            number, place = divmod(factor, len(self.runs[0]))
            self._unpacked[factor] = self.runs[number][place]
        return self._unpacked[factor]


def all_values(plan: Plan) -> AllValues:
    """Return the values of each factor. Each thread takes the next run of them that is left."""
    count, is_shared = len(plan.first_arcs), plan.total_bits >= _WORTH_SHARING
    # A long run of factors reuses more of the products in the chain.
    size = max(1, -(-count // _RUNS) if is_shared else count)
    runs = [Packed(size) for _ in range(0, count, size)]
    waiting, has_stopped = enumerate(runs), False
    progress = reporter("factors evaluated", count)

    def work(report: Callable[[int], None]) -> None:
        cursor = Cursor(plan)
        for number, run in waiting:
            end = min(count, (number + 1) * size)
            for first in range(number * size, end, FACTORS_AT_ONCE):
                if has_stopped:
                    return
                report(first)
                cursor.evaluate(first, min(FACTORS_AT_ONCE, end - first), run)

    # The second thread must not reach Sage, not even by collecting its garbage.
    with without_collection():
        if not is_shared or os.cpu_count() == 1:
            work(progress)
            return AllValues(runs)
        with ThreadPoolExecutor(1) as pool:
            try:
                # An interrupt while a thread starts could leave one of its locks held.
                helper = uninterrupted(pool.submit, work, lambda done: None)
                work(progress)
            except BaseException:
                has_stopped = True
                raise
        helper.result()
    return AllValues(runs)
