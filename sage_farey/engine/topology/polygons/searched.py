"""The normalized polygon with the smallest entries that a search finds."""

from contextlib import suppress

from sage_farey.kernel.action import CosetAction
from sage_farey.kernel.plan import Plan
from sage_farey.kernel.search import Search
from sage_farey.support.limits import TooLargeError, check_size
from sage_farey.support.progress import reporter

from .least import largest_bound, least_polygon
from .polygon import Polygon
from .swept import SweptPolygon, normalized_polygon

# The work of one unit of effort, in cosets swept and in cosets annealed.
_SWEPT, _ANNEALED = 2 * 10**6, 2 * 10**7
# A run has enough trials with so many for each coset. More work goes into more runs.
_TRIALS_FOR_EACH_COSET = 100
_MOST_RUNS = 12
_COSET_BYTES = 200
# The arcs that exhaustion tries for a unit of effort: within a search, and for a proof.
_ARCS_TRIED, _ARCS_FOR_A_PROOF = 6 * 10**7, 3 * 10**9
# It is not tried if the annealing has ended so many times above its reach.
_HOPELESS = 20


def _annealed(action: CosetAction, effort: int) -> Polygon:
    """Return the best of the default polygon and the runs that an effort allows.

    A larger effort makes the same runs first, so it is never worse.
    """
    best, index = normalized_polygon(action), action.index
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
        polygon = SweptPolygon(Plan(action, search.steps))
        if (largest := polygon.largest_entry()) < least:
            best, least = polygon, largest
    return best


def searched_polygon(action: CosetAction, effort: int, must_be_least: bool = False) -> Polygon:
    """Return the least polygon if exhaustion reaches it, and else the best of some sweeps."""
    if action.nu3 == action.index:
        return normalized_polygon(action)
    best = _annealed(action, 1 if must_be_least else effort)
    reach = largest_bound(action, effort * (_ARCS_FOR_A_PROOF if must_be_least else _ARCS_TRIED))
    largest, found = best.largest_entry(), None
    if largest <= _HOPELESS * reach:
        with suppress(*[TooLargeError] * (not must_be_least)):
            found = least_polygon(action, min(reach, largest - 1))
    if must_be_least and not found and largest - 1 > reach:
        raise TooLargeError(
            f"at this effort, exhaustion reaches entries up to {reach}, but the search ended with "
            f"{best.height()} bits; the time grows as the fourth power of the entries"
        )
    return found or best
