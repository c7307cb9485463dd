from array import array

import numpy as np

from .action import CosetAction

COLUMNS_AT_ONCE: int

def sides(action: CosetAction) -> array[int]: ...

class Summation:
    def __init__(self, action: CosetAction, steps: array[int]) -> None: ...
    def fill(self, values: np.ndarray, result: np.ndarray, first: int) -> bool: ...
