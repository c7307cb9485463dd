from array import array

import numpy as np

from .action import CosetAction

def twisted_cosets(action: CosetAction, base: int, unit: int, inverse: int) -> array[int]: ...

class EdgeHecke:
    def __init__(self, action: CosetAction, base: int, prime: int, level: int) -> None: ...
    def count_image(self, edges: array[int], counts: np.ndarray) -> None: ...
