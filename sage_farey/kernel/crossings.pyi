from array import array

import numpy as np

from .action import CosetAction

def fill_crossings(action: CosetAction, paths: list[array[int]], table: np.ndarray) -> None: ...
def add_rows(table: np.ndarray, edges: array[int], total: np.ndarray) -> None: ...
def add_counted_rows(
    table: np.ndarray, edges: np.ndarray, counts: np.ndarray, totals: np.ndarray
) -> None: ...
