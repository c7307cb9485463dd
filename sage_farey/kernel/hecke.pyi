from array import array
from collections.abc import Callable

import numpy as np

from .action import CosetAction

def twisted_cosets(action: CosetAction, base: int, unit: int, inverse: int) -> array[int]: ...

class EdgeHecke:
    def __init__(self, action: CosetAction, level: int) -> None: ...
    def count_images(
        self,
        prime: int,
        base: int,
        edges: np.ndarray,
        rows: np.ndarray,
        counts: np.ndarray,
        report: Callable[[int], None],
    ) -> None: ...
