from array import array
from collections.abc import Callable

from .action import CosetAction

def sweep(action: CosetAction, report: Callable[[int], None]) -> array[int]: ...
