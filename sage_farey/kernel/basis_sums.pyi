from array import array

import numpy as np

from .action import CosetAction

COLUMNS_AT_ONCE: int

class Summation:
    sides: array[int]
    def __init__(self, action: CosetAction, steps: array[int]) -> None: ...
    def fill(self, values: np.ndarray, result: np.ndarray, first: int) -> bool: ...
