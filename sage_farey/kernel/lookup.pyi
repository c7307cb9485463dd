from typing import TypeVar

import numpy as np

_Item = TypeVar("_Item")

def looked_up(table: list[_Item], numbers: np.ndarray) -> list[_Item]: ...
