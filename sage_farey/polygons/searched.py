"""The normalized polygon with the smallest entries that a search finds."""

from ..kernel.action import CosetAction
from ..kernel.search import Search
from ..limits import check_size
from ..progress import reporter
from .polygon import Polygon
from .swept import SweptPolygon, normalized_polygon

# The work of one unit of effort, in cosets swept and in cosets annealed.
_SWEPT, _ANNEALED = 2 * 10**6, 2 * 10**7
# A run has enough trials with so many for each coset. More work goes into more runs.
_TRIALS_FOR_EACH_COSET = 100
_MOST_RUNS = 12
_COSET_BYTES = 200


def searched_polygon(action: CosetAction, effort: int) -> Polygon:
    """Return the best of the default polygon and the runs that an effort allows.

    A larger effort makes the same runs first, so it is never worse.
    """
    best, index = normalized_polygon(action), action.index
    if action.nu3 == index:
        return best
    check_size(_COSET_BYTES * index, f"a search among {index} cosets")
    trials = min(_SWEPT // index, _TRIALS_FOR_EACH_COSET * index)
    runs = min(_MOST_RUNS, max(1, _SWEPT // (index * max(1, trials))))
    if 4 * trials < index:
        # So few would change nothing, and further bisections do better.
        trials, runs = 0, 3
    passes = max(100, min(index, _ANNEALED // index))
    least, report = best.largest_entry(), reporter("runs of the search done", effort * runs)
    for seed in range(effort * runs):
        report(seed)
        search = Search(action)
        search.run(passes, trials, seed)
        polygon = SweptPolygon(action, search.steps)
        if (largest := polygon.largest_entry()) < least:
            best, least = polygon, largest
    return best
