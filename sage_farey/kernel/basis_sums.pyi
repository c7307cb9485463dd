from array import array

import numpy as np

from .action import CosetAction

def sides(action: CosetAction) -> array[int]: ...
def sum_along_basis(
    action: CosetAction, steps: array[int], values: np.ndarray, result: np.ndarray
) -> bool: ...
