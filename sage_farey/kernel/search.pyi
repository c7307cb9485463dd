from array import array

from .action import CosetAction

class Search:
    steps: array[int]
    def __init__(self, action: CosetAction) -> None: ...
    def run(self, passes: int, trials: int, seed: int) -> None: ...
